"""Warps of arrays, against SciPy."""

import pickle

import numpy as np
import pytest
import SimpleITK as sitk
from scipy import ndimage

import ginterp
from ginterp.compat.batchgenerators import SpatialTransform

RANDOM = np.random.default_rng(0)


@pytest.mark.parametrize(("shape", "spacing"), [((20, 26), 1), ((21, 26), (4, 5)), ((13, 16, 19), 3)])
def test_a_field_is_in_the_arrays_own_order(shape, spacing):
    n, image = len(shape), RANDOM.random(np.add(shape, 14))
    samples = RANDOM.uniform(-1, 1, (n, *(np.subtract(shape, 1) // spacing + 1))) * np.min(spacing) / 5
    matrix = np.column_stack([np.eye(n) + RANDOM.normal(0, 0.03, (n, n)), np.arange(n) + 5])
    indices = np.indices(shape)
    bent = indices + [ndimage.map_coordinates(each, (indices.T / spacing).T, order=1) for each in samples]
    points = np.tensordot(matrix, [*bent, np.ones(shape)], 1)

    transform = pickle.loads(pickle.dumps(ginterp.Transform(ginterp.Field(samples, spacing), matrix)))
    result = ginterp.resample(image, transform, shape=shape, kernel="bspline3")
    np.testing.assert_allclose(result, ndimage.map_coordinates(image, points, mode="mirror"), atol=1e-8)
    np.testing.assert_allclose(ginterp.move_points(indices.T, transform, backward=True), points.T, atol=1e-9)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ginterp.Field(np.zeros((5, 5, 2))), r"shape \(2, a, b\)"),
        (lambda: ginterp.Field(np.full((2, 5, 5), np.nan)), "not finite"),
        (lambda: ginterp.Field(np.zeros((2, 5, 5)), 0), "positive"),
        (lambda: ginterp.resample(np.ones((5, 5)), np.zeros((2, 9, 9))), "ginterp.Field"),
        (lambda: ginterp.resample(np.ones((5, 5, 5)), ginterp.Field(np.zeros((2, 5, 5)))), "2-D"),
        (
            lambda: ginterp.resample(sitk.Image(5, 5, sitk.sitkFloat32), ginterp.Field(np.zeros((2, 5, 5)))),
            "vector image",
        ),
        (lambda: ginterp.Transform(np.eye(3), kind="fsl"), "describe files"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ginterp.Error, match=message):
        call()


def test_an_image_whose_affine_would_be_lost_is_refused():
    class OfTorchIO(dict):
        affine = np.eye(4)

        def __array__(self, dtype=None, copy=None):
            return np.ones((1, 4, 4, 4))

    with pytest.raises(ginterp.Error, match="affine"):
        ginterp.resize(OfTorchIO(), spacing=0.5, channel_axis=0)


def test_an_interpolator_can_be_pickled():
    image, points = RANDOM.random((9, 8)), RANDOM.uniform(0, 7, (5, 2))
    expected = ndimage.map_coordinates(image, points.T, mode="mirror")
    interpolator = ginterp.Interpolator(image, "bspline3")
    image[:] = 0
    np.testing.assert_allclose(pickle.loads(pickle.dumps(interpolator))(points), expected, atol=1e-9)


def test_augmentation_moves_an_image_and_its_labels_alike():
    """The image holds its own indices, and the labels a code of theirs. test/pipelines compares with the real class."""
    indices = np.indices((30, 32, 34))
    labels = np.stack([indices[0], 50 * indices[1] + indices[2]]).astype(np.int16)
    np.random.seed(1)
    step = SpatialTransform(
        (12, 10, 8), 14, True, 1, (0.2, 0.3), (1, 2), p_rotation=1, p_scaling=1, mode_seg="nearest", kernel="linear"
    )
    sample = step(image=np.float32(indices), segmentation=labels, keys="kept")
    nearest = np.round(sample["image"])
    assert sample["keys"] == "kept"
    assert np.ptp(np.diff(sample["image"][0], axis=0)) > 0.1
    np.testing.assert_array_equal(sample["segmentation"], [nearest[0], 50 * nearest[1] + nearest[2]])
