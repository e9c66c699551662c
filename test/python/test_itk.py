"""The images and transforms of PyPI's itk, against its own resampler."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ginterp

itk = pytest.importorskip("itk", reason="the package itk is not installed")
RANDOM = np.random.default_rng(0)


def placed(array, vector=False):
    image = itk.image_from_array(array, is_vector=vector)
    image.SetRegions(itk.ImageRegion[3]([5, -3, 2], list(array.shape[2::-1])))
    image.SetSpacing([1, 1.5, 2])
    image.SetOrigin([-5, 4, -4])
    image.SetDirection(itk.matrix_from_array(np.array([[0.8, -0.6, 0], [0.6, 0.8, 0], [0, 0, 1]])))
    return image


def rigid():
    transform = itk.Euler3DTransform[itk.D].New()
    transform.SetRotation(0.1, 0.15, 0.2)
    transform.SetTranslation([1, -1, 0.5])
    return transform


def bspline():
    transform = itk.BSplineTransform[itk.D, 3, 3].New()
    transform.SetTransformDomainOrigin([-20, -5, -3])
    transform.SetTransformDomainPhysicalDimensions([35, 30, 25])
    transform.SetParametersByValue(itk.OptimizerParameters[itk.D](RANDOM.normal(size=192).tolist()))
    return transform


def field():
    transform = itk.DisplacementFieldTransform[itk.D, 3].New()
    vectors = itk.Image[itk.Vector[itk.D, 3], 3].New()
    vectors.SetRegions([14, 12, 9])
    vectors.SetOrigin([-12.03, 0.07, 0.01])
    vectors.Allocate()
    itk.array_view_from_image(vectors)[...] = RANDOM.normal(size=(9, 12, 14, 3))
    transform.SetDisplacementField(vectors)
    return transform


def composite():
    transform = itk.CompositeTransform[itk.D, 3].New()
    for part in (rigid(), bspline()):
        transform.AddTransform(part)
    return transform


def fan():
    """The engine has no form of its own for it, and it wrongly says that it is linear."""
    transform = itk.AzimuthElevationToCartesianTransform[itk.D, 3].New()
    transform.SetAzimuthElevationToCartesianParameters(1.0, 0.0, 1, 1)
    return transform


@pytest.mark.parametrize("make", [rigid, bspline, field, composite, fan])
def test_transforms(make):
    image, transform = placed(RANDOM.random((9, 12, 14), np.float32)), make()
    ours = ginterp.resample(image, transform, kernel="linear", boundary="clamp")
    theirs = itk.resample_image_filter(image, transform=transform, use_reference_image=True, reference_image=image)
    assert type(ours) is type(image)
    assert ours.GetLargestPossibleRegion() == image.GetLargestPossibleRegion()
    assert ours.TransformIndexToPhysicalPoint([1, 2, 3]) == image.TransformIndexToPhysicalPoint([1, 2, 3])
    assert itk.array_from_image(theirs).any()
    assert_allclose(itk.array_from_image(ours), itk.array_from_image(theirs), atol=1e-5)


@pytest.mark.parametrize("dtype", [None, np.float32])
def test_resizing_colour_pixels(dtype):
    array = RANDOM.integers(0, 255, (9, 12, 14, 3), np.uint8)
    image = placed(array, True)
    ours = ginterp.resize(image, (28, 12, 9), dtype=dtype)
    assert (type(ours) is type(image)) == (dtype is None)
    assert_allclose(
        itk.array_from_image(ours), ginterp.resize(array, (9, 12, 28), channel_axis=-1, dtype=dtype), atol=1e-3
    )
    assert_allclose(
        list(ours.GetOrigin()), [-5 + 0.8 * 4.75 + 0.6 * 4.5, 4 + 0.6 * 4.75 - 0.8 * 4.5, 0], atol=1e-12
    )  # index (4.75, -3, 2)


def test_sampling_weighs_colours_by_alpha():
    pixels = np.zeros((8, 8, 4), np.uint8)
    pixels[:, :4] = 255
    image = itk.image_from_array(pixels, ttype=itk.Image[itk.RGBAPixel[itk.UC], 2])
    assert ginterp.sample(image, [3.5, 4], "linear") == pytest.approx([255, 255, 255, 127.5])
