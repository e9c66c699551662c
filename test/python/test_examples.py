"""The examples need Zarr and SimpleITK, so the wheels' test leaves this file out."""

import runpy
from pathlib import Path

import pytest
import SimpleITK as sitk

EXAMPLES = Path(__file__).parents[2] / "examples/python"


# in_itk.py needs our files inside the package `itk`, so test_itk_names.py runs it.
@pytest.mark.parametrize("example", sorted({*EXAMPLES.glob("*.py")} - {EXAMPLES / "in_itk.py"}), ids=str)
def test_examples_run(example, capsys):
    sitk.WriteImage(sitk.GaussianSource(size=(30, 30, 30)), "brain.nii.gz")
    runpy.run_path(str(example))
    assert capsys.readouterr().out


@pytest.mark.filterwarnings("error")
def test_a_light_sheet_takes_two_steps():
    found = runpy.run_path(str(EXAMPLES / "light_sheet.py"))
    assert found["two_steps"] > 40
    assert found["two_steps"] > 20 + max(found["two_linear_steps"], found["one_step"])
