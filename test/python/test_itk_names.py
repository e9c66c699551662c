"""The functions that the plain wheel adds to the package `itk`, against itk.resample_image_filter."""

import subprocess
import sys
from pathlib import Path

import itk
import numpy as np
import pytest
from numpy.testing import assert_allclose

import ginterp
from ginterp._itk_filters import generalized_resample_image_filter, generalized_resize_image_filter

IMAGE = itk.image_from_array(np.random.default_rng(0).random((20, 24), np.float32))
IMAGE.SetSpacing([0.8, 1.3])


def turn():
    transform = itk.AffineTransform[itk.D, 2].New()
    transform.Rotate2D(0.2)
    return transform


def test_itk_loads_them_when_they_are_first_used():
    installed, ours = Path(itk.__file__).parent, Path(__file__).parents[2] / "wrapping/python/for_itk"
    folders = ["Configuration", "support"]
    for folder in folders:
        Path("itk", folder).mkdir(parents=True)
    for root in installed, ours:
        for file in [*root.iterdir(), *root.glob("Configuration/*"), *root.glob("support/*")]:
            if file.name not in (*folders, "__pycache__"):
                Path("itk", file.relative_to(root)).symlink_to(file)
    for libraries in installed.parent.glob("itk*.libs"):
        Path(libraries.name).symlink_to(libraries)
    Path("itkConfig.py").write_text((installed.parent / "itkConfig.py").read_text())
    code = """if True:
        import sys, itk, numpy
        assert "ginterp" not in sys.modules and "generalized_resample_image_filter" in dir(itk)
        assert itk.generalized_resize_image_filter(numpy.ones((8, 8), "f4"), scale_factors=0.5).shape == (4, 4)"""
    example = Path(__file__).parents[2] / "examples/python/in_itk.py"
    subprocess.run([sys.executable, "-c", f"{code}\n{example.read_text()}"], check=True)


@pytest.mark.parametrize(
    "grid",
    [
        {"reference_image": IMAGE, "use_reference_image": True},
        {"output_parameters_from_image": IMAGE, "output_origin": [1.1, 2.2]},
        {"size": [9, 8], "OutputSpacing": [1.1, 0.7], "output_start_index": [2, 1], "default_pixel_value": -1},
        {"size": itk.size(IMAGE), "output_direction": itk.matrix_from_array(np.array([[0.0, 1], [1, 0]]))},
    ],
)
def test_one_name_changes(grid):
    spline = itk.BSplineInterpolateImageFunction[type(IMAGE), itk.D, itk.F].New()
    theirs = itk.resample_image_filter(IMAGE, transform=turn(), interpolator=spline, **grid)
    for choice in {"interpolator": spline}, {"kernel": "bspline3"}:
        ours = generalized_resample_image_filter(IMAGE, transform=turn(), **choice, **grid)
        assert_allclose(ours, theirs, atol=1e-5)
        assert ours.GetLargestPossibleRegion() == theirs.GetLargestPossibleRegion()
        assert (ours.GetOrigin(), ours.GetDirection()) == (theirs.GetOrigin(), theirs.GetDirection())


def test_another_interpolator_goes_to_itks_filter():
    settings = {"interpolator": itk.GaussianInterpolateImageFunction.New(IMAGE), "size": [5, 5]}
    with pytest.warns(ginterp.ResampleWarning, match="stock-filter"):
        assert_allclose(
            generalized_resample_image_filter(IMAGE, **settings), itk.resample_image_filter(IMAGE, **settings)
        )
    with pytest.raises(ginterp.Error, match="no bounded"):
        generalized_resample_image_filter(IMAGE, bounded=True, **settings)


def test_resizing_by_area():
    result = generalized_resize_image_filter(
        IMAGE, scale_factors=0.5, method="area", ttype=[type(IMAGE), itk.Image[itk.D, 2]]
    )
    assert_allclose(result, np.reshape(IMAGE, (10, 2, 12, 2)).mean((1, 3), float), strict=True)


@pytest.mark.parametrize(("settings", "says"), [({"reference_image": IMAGE}, "no size"), ({"kernal": 1}, "'kernal'")])
def test_refusals(settings, says):
    with pytest.raises(ginterp.Error, match=says):
        generalized_resample_image_filter(IMAGE, **settings)
