"""examples/vtk, built against the installed package and rendered on a virtual display."""

import os
import shutil
from pathlib import Path

import numpy
import pytest
from conftest import SOURCE, run
from PIL import Image


def test_the_rendered_slice_is_sharper_with_our_kernel(prefix, tmp_path):
    if not list(prefix.rglob("GeneralizedInterpolationVTKTargets.cmake")) or not shutil.which("xvfb-run"):
        pytest.skip("needs VTK and xvfb-run")
    flags = "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror"
    run("cmake", "-S", SOURCE / "examples/vtk", "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}", flags)
    run("cmake", "--build", tmp_path)
    brain = Path(os.environ["GINTERP_MRI_DIR"]) / "ch2.nii.gz"
    run("xvfb-run", "-a", tmp_path / "RenderSlice", brain, tmp_path / "slice.png")

    picture = numpy.asarray(Image.open(tmp_path / "slice.png").convert("L"), float)
    linear, ours = picture[:, :390], picture[:, 404:794]
    assert numpy.corrcoef(linear.ravel(), ours.ravel())[0, 1] > 0.99
    assert numpy.diff(ours).std() > 1.05 * numpy.diff(linear).std()
