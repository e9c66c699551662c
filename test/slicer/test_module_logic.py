"""The resampling module, started by Slicer's own vtkSlicerCLIModuleLogic."""

import ctypes
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
import slicer
from test_mrml import ENVIRONMENT, MODULE, voxels, with_voxels

Node = slicer.vtkMRMLCommandLineModuleNode


@pytest.fixture(scope="module")
def describe(tmp_path_factory):
    """It is linked to the libraries that this process has loaded."""
    loaded = {line.split()[-1] for line in Path("/proc/self/maps").read_text().splitlines()}
    libraries = [path for path in loaded if "libModuleDescriptionParser" in path or "libvtkSlicerBaseLogic" in path]
    output, source = tmp_path_factory.mktemp("describe") / "libdescribe.so", Path(__file__).with_name("Describe.cxx")
    flags = ["-shared", "-fPIC", "-D_GLIBCXX_USE_CXX11_ABI=0"]
    subprocess.run(["c++", *flags, source, *libraries, "-o", output], check=True)
    return ctypes.CDLL(str(output)).Describe


@pytest.fixture
def logic(describe, tmp_path_factory, monkeypatch):
    """Its temporary folder is not the test's own, because a module that is killed leaves its unfinished output."""
    monkeypatch.setenv("LD_LIBRARY_PATH", ENVIRONMENT["LD_LIBRARY_PATH"])
    scene, application = slicer.vtkMRMLScene(), slicer.vtkSlicerApplicationLogic()
    scene.RegisterNodeClass(Node())
    scene.SetCacheManager(slicer.vtkCacheManager())
    application.SetMRMLScene(scene)
    application.SetTemporaryPath(str(tmp_path_factory.mktemp("slicer")))
    application.CreateProcessingThread()
    logic = slicer.vtkSlicerCLIModuleLogic()
    logic.SetMRMLApplicationLogic(application)
    logic.SetMRMLScene(scene)
    address = ctypes.c_void_p(int(logic.GetAddressAsString("vtkObject").removeprefix("Addr="), 16))
    assert describe(address, subprocess.check_output([MODULE, "--xml"]), MODULE.encode()) == 0
    yield logic
    application.TerminateProcessingThread()


def start(logic, values, kind="vtkMRMLScalarVolumeNode", **parameters):
    scene, node = logic.GetMRMLScene(), logic.CreateNodeInScene()
    output = scene.AddNewNodeByClass(kind)
    node.SetParameterAsNode("inputVolume", with_voxels(scene.AddNewNodeByClass(kind), values))
    node.SetParameterAsNode("outputVolume", output)
    for name, value in parameters.items():
        assert node.SetParameterAsString(name, value)
    logic.Apply(node, False)
    return node, output


def progress_of(logic, node):
    """Does the work of the application's event loop until the module has ended."""
    deadline = time.monotonic() + 120
    while node.IsBusy():
        assert time.monotonic() < deadline
        logic.GetApplicationLogic().ProcessModified()
        logic.GetApplicationLogic().ProcessReadData()
        yield node.GetProgress()
        time.sleep(0.005)


def test_the_result_arrives_in_its_node(logic):
    ramp = np.indices((8, 9, 10), np.float32)[0]
    node, output = start(logic, ramp, spacing="1,1,2", kernel="linear")
    list(progress_of(logic, node))
    assert node.GetStatus() == Node.Completed, node.GetErrorText()
    np.testing.assert_allclose(voxels(output).T, ramp[::2] + 0.5, atol=1e-5)


def test_a_label_map_needs_no_tick(logic):
    labels = np.kron(np.random.default_rng(0).choice([0, 9], (3, 3, 3)), np.ones((4, 4, 4))).astype(np.uint8)
    node, output = start(logic, labels, "vtkMRMLLabelMapVolumeNode", spacing="0.7,0.7,0.7")
    list(progress_of(logic, node))
    assert set(np.unique(voxels(output))) == {0, 9}


def test_an_error_reaches_the_node(logic):
    node, _ = start(logic, np.ones((4, 4, 4), np.float32), kernelName="omoms33")
    list(progress_of(logic, node))
    assert node.GetStatus() == Node.CompletedWithErrors
    assert "omoms33" in node.GetErrorText()


def test_progress_and_cancelling(logic):
    noise = np.random.default_rng(0).integers(0, 255, (300, 300, 300), np.uint8)
    node, output = start(logic, noise, spacing="0.3,0.3,0.3", kernelName="bspline11", bounded="true")
    seen = set()
    for percent in progress_of(logic, node):
        seen.add(percent)
        if len(seen - {0, 100}) >= 2:
            node.Cancel()
    assert node.GetStatus() == Node.Cancelled, seen
    assert output.GetImageData() is None
