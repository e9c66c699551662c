"""An elastix with our two components, in the folder that GINTERP_ELASTIX names, on two of ITK's brain slices."""

import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
import SimpleITK as sitk
from support import ITK_DATA, load

FIXED = ITK_DATA / "BrainProtonDensitySliceBorder20.png"
MOVING = ITK_DATA / "BrainProtonDensitySliceR10X13Y17.png"
PARAMETERS = Path(__file__).with_name("rigid.txt")


def run(program, *arguments):
    command = [Path(os.environ["GINTERP_ELASTIX"], program), *arguments, "-out", "."]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_a_real_pair_is_registered_and_resampled():
    result = run("elastix", "-f", FIXED, "-m", MOVING, "-p", PARAMETERS)
    assert result.returncode == 0, result.stdout
    entries = dict(re.findall(r"^\((\w+) (.*)\)", Path("TransformParameters.0.txt").read_text(), re.MULTILINE))
    angle, *shift = map(float, entries["TransformParameters"].split())
    assert np.degrees(angle) == pytest.approx(10, abs=0.02)

    # SimpleITK has the quintic B-spline too, which is no default of either program.
    transform = sitk.Euler2DTransform([float(x) for x in entries["CenterOfRotationPoint"].split()], angle, shift)
    fixed, moving = (sitk.ReadImage(path, sitk.sitkFloat32) for path in (FIXED, MOVING))
    expected = sitk.GetArrayFromImage(sitk.Resample(moving, fixed, transform, sitk.sitkBSpline5)).T
    assert run("transformix", "-in", MOVING, "-tp", "TransformParameters.0.txt").returncode == 0
    for name in ("result.0.mha", "result.mha"):
        np.testing.assert_allclose(load(name), expected, atol=0.02)  # the file rounds the angle to six digits


def test_an_unknown_kernel_is_named():
    Path("wrong.txt").write_text(PARAMETERS.read_text() + '(InterpolatorKernel "omom3")\n')
    result = run("elastix", "-f", FIXED, "-m", MOVING, "-p", "wrong.txt")
    assert result.returncode != 0
    assert "omom3" in result.stdout
