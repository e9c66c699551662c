"""SimpleITK's images and transforms, against its own resampler."""

import numpy as np
import pytest
import SimpleITK as sitk
from numpy.testing import assert_allclose

import ginterp

RANDOM = np.random.default_rng(0)


def placed(array, vector=False, angle=0.3):
    image = sitk.GetImageFromArray(array, isVector=vector)
    image.SetSpacing((1, 1.5, 2))
    image.SetOrigin((3, -2, 1))
    image.SetDirection(sitk.Euler3DTransform((0, 0, 0), angle, 0.1, -0.2).GetMatrix())
    return image


IMAGE = placed(RANDOM.random((9, 12, 14)))
RIGID = sitk.Euler3DTransform((8, 6, 9), 0.1, 0.15, 0.2, (1, -1, 0.5))


def field(interpolator=sitk.sitkLinear):
    transform = sitk.DisplacementFieldTransform(placed(RANDOM.normal(size=(8, 9, 10, 3)), True, 0.2))
    transform.SetInterpolator(interpolator)
    return transform


def bspline(order):
    transform = sitk.BSplineTransformInitializer(placed(np.zeros((8, 11, 13)), angle=0.25), (2, 3, 2), order)
    transform.SetParameters(RANDOM.normal(size=transform.GetNumberOfParameters()))
    return transform


TRANSFORMS = {
    "rigid": RIGID,
    "generic": sitk.Transform(RIGID),
    "field": field(),
    "nearest field": field(sitk.sitkNearestNeighbor),
    "bspline0": bspline(0),
    "bspline2": bspline(2),
    "composite": sitk.CompositeTransform([RIGID, bspline(3), field()]),
}


def assert_same(ours, theirs, tolerance):
    assert ours.GetPixelID() == theirs.GetPixelID()
    for geometry in ("GetSize", "GetOrigin", "GetSpacing", "GetDirection"):
        assert_allclose(getattr(ours, geometry)(), getattr(theirs, geometry)(), atol=1e-12)
    assert_allclose(sitk.GetArrayViewFromImage(ours), sitk.GetArrayViewFromImage(theirs), rtol=0, atol=tolerance)


@pytest.mark.parametrize("name", TRANSFORMS)
def test_transforms(name):
    reference = placed(np.zeros((7, 10, 11), np.uint8), angle=0.4)
    ours = ginterp.resample(IMAGE, TRANSFORMS[name], reference=reference, kernel="bspline3", fill=-1)
    assert_same(ours, sitk.Resample(IMAGE, reference, TRANSFORMS[name], sitk.sitkBSpline, -1), 1e-8)


def test_vector_pixels_and_another_type():
    image = placed(RANDOM.integers(0, 255, (9, 12, 14, 3), np.uint8), True)
    theirs = sitk.Resample(image, RIGID, sitk.sitkLinear, 0, sitk.sitkVectorFloat32)
    assert_same(ginterp.resample(image, RIGID, kernel="linear", boundary="clamp", dtype="f4"), theirs, 1e-3)


def test_lists_start_with_x_and_the_centre_stays():
    ours = ginterp.resize(IMAGE, spacing=(0.5, 1.5, 1), kernel="bspline3")
    assert ours.GetSize() == (28, 12, 18)
    assert_allclose(ours.GetOrigin(), IMAGE.TransformContinuousIndexToPhysicalPoint((-0.25, 0, -0.25)))
    assert_same(ours, sitk.Resample(IMAGE, ours, sitk.Transform(), sitk.sitkBSpline), 1e-8)


def test_a_matrix_acts_on_physical_points_and_a_transform_on_an_array():
    matrix = np.column_stack([np.reshape(RIGID.GetMatrix(), (3, 3)), RIGID.TransformPoint((0, 0, 0))])
    assert_same(ginterp.resample(IMAGE, matrix), ginterp.resample(IMAGE, RIGID), 1e-9)
    array = sitk.GetArrayFromImage(IMAGE)
    theirs = sitk.GetArrayFromImage(sitk.Resample(sitk.GetImageFromArray(array), RIGID, sitk.sitkBSpline))
    assert_allclose(ginterp.resample(array, RIGID, kernel="bspline3"), theirs, atol=1e-8)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"transform": sitk.Euler2DTransform()}, "is 2-D"),
        ({"transform": IMAGE}, "reference="),
        ({"reference": np.ones((3, 3, 3))}, "both be arrays"),
        ({"mask": placed(np.ones((9, 12, 14), np.uint8), angle=0)}, "input's grid"),
        ({"channel_axis": 0}, "own components"),
    ],
)
def test_mismatches_are_refused(options, message):
    with pytest.raises(ginterp.Error, match=message):
        ginterp.resample(IMAGE, **options)
