"""GeneralizedResample, called as 3D Slicer calls it. test/slicer does so between Slicer's own libraries."""

import os
import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pytest
import SimpleITK as sitk
from ctk_cli import CLIModule
from support import GINTERP, assert_same_grid, load, noise, resample, run, save

MODULE = os.environ.get("GINTERP_SLICER_MODULE", str(Path(GINTERP).with_name("GeneralizedResample")))


@pytest.fixture(autouse=True)
def _volume(_scratch_folder):
    save("in.nrrd", noise((12, 13, 14), np.int16), oblique=True)
    sitk.WriteTransform(sitk.Euler3DTransform((8, -10, 40), 0.1, -0.2, 0.3), "t.h5")


@pytest.fixture(scope="module")
def parameters():
    return {parameter.name: parameter for parameter in CLIModule(MODULE).parameters()}


def command(parameters, output="out.nrrd", **values):
    """Slicer passes every parameter that has a value, defaults too, and a true boolean as its flag alone."""
    words = [MODULE]
    values = {"inputVolume": "in.nrrd", "outputVolume": output, **values}
    for name, parameter in parameters.items():
        value = values.pop(name, parameter.default)
        if parameter.typ == "boolean":
            words += [parameter.longflag] * value
        elif parameter.longflag and value is not None:
            words += [parameter.longflag, ",".join(map(str, value)) if isinstance(value, list) else str(value)]
    assert not values
    return words


def call(*arguments, **values):
    return subprocess.run(command(*arguments, **values), capture_output=True, text=True, timeout=60, check=False)


def test_the_description(caplog):
    result = subprocess.run([MODULE, "--xml"], capture_output=True, text=True, timeout=5, check=True)
    assert result.stdout.startswith("<?xml")
    assert result.stderr == ""
    module = CLIModule(MODULE)
    images = [(each.name, each.channel) for each in module.parameters() if each.typ == "image"]
    assert images[:2] == [("inputVolume", "input"), ("outputVolume", "output")]
    # ctk-cli logs whatever departs from the schema, which lacks Slicer's attribute `reference`.
    assert all("'reference' attribute" in message for message in caplog.messages)
    assert run("--version").stdout.split() == ["ginterp", module.version]


@pytest.mark.parametrize(
    ("values", "flags"),
    [
        ({}, ""),
        ({"spacing": [2.5, 0, 1]}, "--spacing 2.5,1.5,1"),
        ({"spacing": [3, 3, 3], "antialias": "off"}, "--spacing 3 --antialias off"),
        ({"transform": "t.h5", "fillValue": -7, "clamp": True}, "--transform t.h5 --fill -7 --clamp"),
        ({"transform": "t.h5", "modulate": True}, "--transform t.h5 --modulate"),
        ({"transform": "t.h5", "bounded": True}, "--transform t.h5 --bounded"),
        ({"transform": "t.h5", "inverse": True, "fit": True}, "--transform [t.h5,1] --fit"),
        ({"transform": "t.h5", "labelMap": True}, "--transform t.h5 --labels"),
        ({"referenceVolume": "grid.nrrd", "kernel": "keys"}, "--reference grid.nrrd --kernel keys"),
        ({"transform": "t.h5", "kernelName": "somoms4"}, "--transform t.h5 --kernel somoms4"),
        ({"transform": "t.h5", "kernelFile": "my, kernel.json"}, "--transform t.h5 --kernel bspline2"),
    ],
)
def test_the_module_agrees_with_ginterp(parameters, values, flags):
    save("grid.nrrd", noise((5, 6, 7)), oblique=True)
    assert run("design", "--copy", "bspline2", "--output", "my, kernel.json").returncode == 0
    result = call(parameters, **values)
    assert (result.returncode, result.stderr) == (0, "")
    resample("in.nrrd", "expected.nrrd", *flags.split())
    assert_same_grid(sitk.ReadImage("out.nrrd"), sitk.ReadImage("expected.nrrd"))
    np.testing.assert_array_equal(load("out.nrrd"), load("expected.nrrd"))


def test_every_choice_on_the_panel_works(parameters):
    for kernel in parameters["kernel"].elements:
        assert call(parameters, transform="t.h5", kernel=kernel).returncode == 0
    for name in parameters["outputType"].elements:
        assert call(parameters, outputType=name).returncode == 0
        assert load("out.nrrd").dtype == ("int16" if name == "input" else name)


def test_progress(parameters):
    tags = list(ET.fromstring(f"<all>{call(parameters, transform='t.h5', spacing=[0.2] * 3).stdout}</all>"))
    assert [tags[0].tag, tags[-1].tag] == ["filter-start", "filter-end"]
    fractions = [float(tag.text) for tag in tags[1:-1]]
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)
    assert len(fractions) > 5


def test_progress_arrives_in_time_to_cancel(parameters):
    words = command(parameters, transform="t.h5", spacing=[0.04] * 3, kernelName="bspline11")
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        assert any(line.startswith("<filter-progress>0.") for line in process.stdout)
        process.kill()
    assert not Path("out.nrrd").exists()
    (staging,) = Path().glob(".ginterp-*")  # a killed process cannot remove it
    staging.rmdir()


def test_the_output_may_be_the_input(parameters):
    assert call(parameters, "in.nrrd", spacing=[0.5, 0, 0]).returncode == 0
    assert load("in.nrrd").shape == (24, 13, 14)


@pytest.mark.parametrize(
    ("values", "says"),
    [
        ({"spacing": [1, 1, 1], "referenceVolume": "in.nrrd"}, "only one of"),
        ({"spacing": [-1, 1, 1]}, "spacing"),
        ({"kernelName": "omom3"}, "omoms3"),
        ({"kernelFile": "absent.json"}, "absent.json"),
    ],
)
def test_a_failure_is_one_line_and_a_status(parameters, values, says):
    result = call(parameters, **values)
    assert result.returncode > 0
    assert result.stderr.count("\n") == 1
    assert says in result.stderr
    assert not Path("out.nrrd").exists()


def test_a_label_map_node_needs_no_tick_and_the_volumes_need_no_flags():
    Path("in.nrrd").rename("BCD_vtkMRMLLabelMapVolumeNodeB.nrrd")
    subprocess.run([MODULE, "--transform", "t.h5", "BCD_vtkMRMLLabelMapVolumeNodeB.nrrd", "out.nrrd"], check=True)
    resample("BCD_vtkMRMLLabelMapVolumeNodeB.nrrd", "labels.nrrd", "--transform", "t.h5", "--labels")
    np.testing.assert_array_equal(load("out.nrrd"), load("labels.nrrd"))
