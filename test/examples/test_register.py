"""examples/Register.cxx on two of ITK's slices with a known motion, and its transform in `ginterp resample`."""

from pathlib import Path

import numpy
import pytest
import SimpleITK as sitk
from conftest import run

ITK_DATA = Path("/usr/share/doc/insighttoolkit5-examples/examples/Data")
FIXED = ITK_DATA / "BrainProtonDensitySliceBorder20.png"
MOVING = ITK_DATA / "BrainProtonDensitySliceR10X13Y17.png"


@pytest.mark.skipif(not MOVING.exists(), reason="Debian's insighttoolkit5-examples is not installed")
def test_register_finds_the_motion_and_resample_undoes_it(programs, prefix, tmp_path):
    found, aligned = tmp_path / "found.tfm", tmp_path / "aligned.png"
    run(programs / "Register", FIXED, MOVING, found)
    transform = sitk.ReadTransform(found)
    assert numpy.degrees(transform.GetParameters()[0]) == pytest.approx(10, abs=0.02)

    run(prefix / "bin" / "ginterp", "resample", MOVING, aligned, "--transform", found, "--reference", FIXED)
    images = (sitk.ReadImage(path, sitk.sitkFloat32) for path in (FIXED, MOVING, aligned))
    fixed, before, after = map(sitk.GetArrayFromImage, images)
    assert numpy.mean((after - fixed) ** 2) < numpy.mean((before - fixed) ** 2) / 50
