"""A made-up subject whose true registration is known: MRIcron's `ch2`, bent, shaded and noisy."""

from pathlib import Path

import numpy as np
import SimpleITK as sitk

TEMPLATES = Path("/usr/share/mricron/templates")
CENTRE = (0, 17, 19)


def true_transform():
    """Takes a point of the subject to the template."""
    affine = sitk.AffineTransform((1.03, -0.07, 0.04, 0.06, 0.97, -0.08, -0.05, 0.09, 1.02), (-3, 2.5, 4), CENTRE)
    bend = sitk.BSplineTransform(3)
    bend.SetTransformDomainOrigin(np.subtract(CENTRE, 140).tolist())
    bend.SetTransformDomainPhysicalDimensions([280] * 3)
    bend.SetTransformDomainMeshSize([9] * 3)
    bend.SetParameters(np.random.default_rng(5).normal(0, 5, bend.GetNumberOfParameters()).tolist())
    return sitk.CompositeTransform([affine, bend])


def with_noise(image, seed):
    return sitk.Abs(sitk.AdditiveGaussianNoise(image, standardDeviation=3, seed=seed))


def make(folder, spacing):
    """Writes the template, the subject and what the pipelines need beside them, with this spacing in mm."""
    folder.mkdir(parents=True)
    head, brain, atlas = (sitk.ReadImage(TEMPLATES / f"{name}.nii.gz") for name in ("ch2", "ch2bet", "aal"))
    head = sitk.SmoothingRecursiveGaussian(sitk.Cast(head, sitk.sitkFloat32), 0.4 * spacing)
    size = [int(length / spacing) for length in head.GetSize()]
    geometry = (size, head.GetOrigin(), [spacing] * 3, head.GetDirection())
    grid = sitk.PhysicalPointSource(sitk.sitkVectorFloat32, *geometry)
    x, y, z = (sitk.VectorIndexSelectionCast(grid, axis) for axis in range(3))
    shading = sitk.Cast(sitk.Exp(0.0012 * x - 0.00002 * y * y + 0.00002 * x * z), sitk.sitkFloat32)
    still, truth = sitk.Transform(), true_transform()

    images = {
        "template": sitk.Resample(head, grid, still),
        "subject": with_noise(sitk.Resample(head, grid, truth) * shading, 1),
        "labels": sitk.Resample(atlas, grid, truth, sitk.sitkNearestNeighbor),
        "warp": sitk.TransformToDisplacementField(truth, sitk.sitkVectorFloat32, *geometry),
    }
    for name, transform in (("template", still), ("subject", truth)):
        inside = sitk.Resample(brain > 0, grid, transform, sitk.sitkNearestNeighbor)
        images[f"{name}-brain"] = sitk.Mask(images[name], inside)
    if spacing >= 3:
        poses = np.random.default_rng(6).normal(0, [0.01] * 3 + [0.7] * 3, (20, 6))
        motions = [sitk.Euler3DTransform(CENTRE, *pose[:3], pose[3:].tolist()) for pose in poses]
        frames = [with_noise(sitk.Resample(head, grid, motion), 2 + n) for n, motion in enumerate(motions)]
        images |= {"series": sitk.JoinSeries(frames), "frame": frames[0]}
    for name, image in images.items():
        sitk.WriteImage(image, folder / f"{name}.nii")
    sitk.WriteTransform(sitk.Euler3DTransform(CENTRE, 0.05, -0.08, 0.1, (1.2, -0.7, 2.1)), folder / "turn.tfm")


def registration_error(folder, transform):
    """The RMS distance in mm by which a transform from the template to the subject misses, within the brain."""
    brain, truth = sitk.ReadImage(folder / "template-brain.nii"), true_transform()
    inside = np.argwhere(sitk.GetArrayViewFromImage(brain) > 0)[:, ::-1]
    points = [brain.TransformIndexToPhysicalPoint(index.tolist()) for index in inside[:: len(inside) // 5000 + 1]]
    returned = [truth.TransformPoint(transform.TransformPoint(point)) for point in points]
    return np.sqrt(np.mean(np.sum(np.subtract(returned, points) ** 2, axis=1)))
