"""The files of a made-up registration, with SimpleITK's transform as their meaning."""

import numpy as np
import SimpleITK as sitk
from support import TILT, to_itk

CHAIN = ["--transform", "warp.nii.gz", "--transform", "affine.mat"]
AFFINE = sitk.AffineTransform((TILT.T @ np.diag([1.1, 0.9, 1.2]) @ TILT).ravel() + 0.03, (1, -2, 0.5), (2, 1, 0))


def centred(array, spacing, direction=TILT, vector=False):
    image = to_itk(array, vector)
    image.SetSpacing(spacing)
    image.SetDirection(np.ravel(direction))
    image.SetOrigin(-direction @ (np.multiply(spacing, np.subtract(image.GetSize(), 1)) / 2))
    return image


def positions(image):
    """Of each pixel, indexed [x, y, z, coordinate]."""
    steps = np.reshape(image.GetDirection(), (3, 3)) * image.GetSpacing()
    return np.moveaxis(np.indices(image.GetSize()), 0, -1) @ steps.T + image.GetOrigin()


def waves(points, height=2.5):
    return height * np.sin(np.roll(points, 1, -1) / 9 + [0.3, 1, 2]) + 0.3 * height * np.sin(points / 7)


def wave_determinants(points, height=2.5):
    across, along = height / 9 * np.cos(np.roll(points, 1, -1) / 9 + [0.3, 1, 2]), 0.3 * height / 7 * np.cos(points / 7)
    return np.prod(1 + along, -1) + np.prod(across, -1)


def write_files(height=2.5):
    """Writes fixed.nii, moving.nii, which is a blob, and the two transforms."""
    fixed = centred(np.zeros((40, 42, 38), np.float32), (1.5, 1.5, 1.5))
    grid = centred(np.zeros((36, 34, 32)), (1.6, 1.8, 2), TILT.T)
    blob = 100 * np.exp(-np.sum((positions(grid) - [3, -2, 1]) ** 2, -1) / (2 * 5**2))
    field = centred(waves(positions(fixed), height), fixed.GetSpacing(), vector=True)
    for name, image in {"fixed.nii": fixed, "moving.nii": centred(np.float32(blob), grid.GetSpacing(), TILT.T)}.items():
        sitk.WriteImage(image, name)
    sitk.WriteImage(field, "warp.nii.gz")
    sitk.WriteTransform(AFFINE, "affine.mat")
    return sitk.CompositeTransform([AFFINE, sitk.DisplacementFieldTransform(sitk.ReadImage("warp.nii.gz"))])


def moved(transform, points):
    return np.array([transform.TransformPoint(point) for point in np.reshape(points, (-1, 3)).tolist()]).reshape(
        np.shape(points)
    )


def total_of(image):
    return sitk.GetArrayFromImage(image).sum(dtype=float) * np.prod(image.GetSpacing())


def centre_of_mass(image):
    values = sitk.GetArrayFromImage(image).T.astype(float)
    return np.tensordot(values, positions(image), 3) / values.sum()
