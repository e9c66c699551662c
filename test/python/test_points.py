"""`sample` and `Interpolator`, against polynomials that the kernels reproduce."""

import nibabel as nib
import numpy as np
import pytest
import SimpleITK as sitk
from scipy import ndimage
from support import OBLIQUE, TILT, bounded_spline, noise, to_itk

import ginterp


def test_the_indices_of_an_array():
    array, points = noise((7, 8, 9), np.float64), 6 * noise((4, 5, 3), np.float64)
    expected = ndimage.map_coordinates(array, np.moveaxis(points, -1, 0), mode="mirror")
    np.testing.assert_allclose(ginterp.sample(array, points, kernel="bspline3"), expected, atol=1e-12)


def test_bounded_values_and_their_gradients():
    array, points = noise((7, 8), np.float64), 6 * noise((200, 2), np.float64)
    expected = bounded_spline(array, points.T)
    plain, slopes = ginterp.sample(array, points, "bspline3", gradient=True)
    held = np.abs(plain - expected) > 1e-9
    assert 0 < held.sum() < len(points)
    np.testing.assert_allclose(ginterp.sample(array, points, "bspline3", bounded=True), expected, atol=1e-12)

    interpolator = ginterp.Interpolator(array, "bspline3", bounded=True)
    array[:] = 0  # the interpolator has its own corners
    values, gradients = interpolator(points, gradient=True)
    np.testing.assert_allclose(values, expected, atol=1e-12)
    np.testing.assert_allclose(gradients, np.where(held[:, None], 0, slopes), atol=1e-12)


@pytest.mark.parametrize("library", ["nibabel", "SimpleITK"])
def test_exact_gradients_at_physical_points(library):
    def function(p):
        return p[..., 0] ** 2 * p[..., 1] + 3 * p[..., 2]

    values = function(nib.affines.apply_affine(OBLIQUE, np.moveaxis(np.indices((50, 50, 50)), 0, -1)))
    image = nib.Nifti1Image(values, OBLIQUE) if library == "nibabel" else to_itk(values)
    if library == "SimpleITK":
        image.SetSpacing([1, 1.5, 2])
        image.SetOrigin(OBLIQUE[:3, 3])
        image.SetDirection(TILT.ravel())
    points = nib.affines.apply_affine(OBLIQUE, 23 + 3 * noise((9, 3), np.float64))
    found, gradients = ginterp.sample(image, points, gradient=True)
    x, y, _ = points.T
    np.testing.assert_allclose(found, function(points), rtol=1e-8)
    np.testing.assert_allclose(gradients, np.column_stack([2 * x * y, x**2, 3 + 0 * x]), atol=1e-5)


def test_frames_channels_and_the_outside():
    series = np.broadcast_to([1.0, 2, 3], (4, 4, 4, 3)).copy()
    interpolator = ginterp.Interpolator(nib.Nifti1Image(series, np.eye(4)), fill=np.nan)
    series[...] = 0
    values, gradients = interpolator([[1.5, 2, 3.4], [9, 0, 0], [np.nan, 0, 0]], gradient=True)
    np.testing.assert_allclose(values, [[1, 2, 3], [np.nan] * 3, [np.nan] * 3])
    np.testing.assert_allclose(gradients, np.zeros((3, 3, 3)), atol=1e-12)
    assert ginterp.sample(series + 1, [-7, 0, 0], channel_axis=-1, fill="extend") == pytest.approx([1, 1, 1])
    assert ginterp.sample(sitk.Image([3, 3], sitk.sitkUInt8), np.zeros((0, 2))).shape == (0,)
    with pytest.raises(ginterp.Error, match="must hold 3 numbers"):
        interpolator([1, 2])


def test_a_label_image_gives_only_its_labels():
    image = nib.Nifti1Image(np.repeat(np.int16([0, 48]), 4)[:, None, None] + np.zeros((8, 8, 8), "i2"), np.eye(4))
    image.header.set_intent("label")
    points = [[3.4, 4, 4], [3.6, 4, 4]]
    assert ginterp.sample(image, points).tolist() == [0, 48]
    assert ginterp.sample(image, points, "linear", labels=False) == pytest.approx([0.4 * 48, 0.6 * 48])
    with pytest.warns(ginterp.ResampleWarning, match="labels-jump"):
        assert not ginterp.sample(image, points, gradient=True)[1].any()
    with pytest.raises(ginterp.Error, match="16777217 does not fit float32"):
        ginterp.sample(np.full((3, 3), 2**24 + 1), [1, 1], labels=True, dtype=np.float32)


def test_the_gradient_of_a_kernel_that_jumps_gets_a_warning():
    with pytest.warns(ginterp.ResampleWarning, match="kernel-jumps"):
        ginterp.sample(noise((5, 5), np.float64), [1.2, 2.3], "omoms2", gradient=True)
