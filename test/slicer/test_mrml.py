"""The module between Slicer's own libraries: MRML writes its inputs, loads its output, and says where that belongs.

scripts/check/slicer runs this in an environment with slicer-core.
"""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import slicer
import vtk
from lxml import etree
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy

MODULE = os.environ["GINTERP_SLICER_MODULE"]
ENVIRONMENT = {**os.environ, "LD_LIBRARY_PATH": os.environ.get("GINTERP_SLICER_LIBRARIES", "")}
MRI = Path(os.environ.get("GINTERP_MRI_DIR", "/usr/share/mricron/templates"))


@pytest.fixture
def scene(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return slicer.vtkMRMLScene()


def read(scene, path, kind="vtkMRMLScalarVolumeNode", storage=None):
    node = scene.AddNewNodeByClass(kind)
    storage = scene.AddNode(storage or node.CreateDefaultStorageNode())
    storage.SetFileName(str(Path(path).absolute()))
    assert storage.ReadData(node)
    return node


def storage_of(node):
    return node.GetScene().CreateNodeByClass(node.GetDefaultStorageNodeClassName(None))


def write(node, path):
    """As vtkSlicerCLIModuleLogic does before it starts a module."""
    storage = storage_of(node)
    storage.ConfigureForDataExchange()
    storage.SetScene(node.GetScene())
    storage.SetFileName(str(Path(path).absolute()))
    assert storage.WriteData(node)
    return path


def run(node, *flags, kind="Volume"):
    extension = ".nrrd" if kind == "Volume" else ".seq.nrrd"
    files = [f"--input{kind}", write(node, f"BCD_{node.GetID()}{extension}"), f"--output{kind}", f"out{extension}"]
    subprocess.run([MODULE, *flags, *files], check=True, stdout=subprocess.DEVNULL, env=ENVIRONMENT)
    return read(node.GetScene(), files[-1], node.GetClassName(), storage_of(node))


def voxels(volume):
    image = volume.GetImageData()
    return vtk_to_numpy(image.GetPointData().GetScalars()).reshape(image.GetDimensions()[::-1]).T


def ijk_to_ras(volume):
    matrix = vtk.vtkMatrix4x4()
    volume.GetIJKToRASMatrix(matrix)
    return np.reshape(matrix.GetData(), (4, 4))


def linear():
    transform = vtk.vtkTransform()
    transform.RotateWXYZ(20, 1, 2, 3)
    transform.Translate(7, -11, 5)
    transform.Scale(1.1, 0.9, 1)
    return transform


def vectors():
    """Smooth displacements of a few millimetres, on a grid that reaches well beyond the head."""
    z, y, x = np.indices((15, 15, 15))
    values = 5 * np.stack([np.sin(y), np.cos(z), np.sin(x + 1)], axis=-1)
    image = vtk.vtkImageData()
    image.SetDimensions(15, 15, 15)
    image.SetSpacing(30, 30, 30)
    image.SetOrigin(-210, -210, -210)
    image.GetPointData().SetScalars(numpy_to_vtk(values.reshape(-1, 3), deep=True))
    return image


def grid():
    transform = slicer.vtkOrientedGridTransform()
    transform.SetDisplacementGridData(vectors())
    return transform


def bspline():
    transform = slicer.vtkOrientedBSplineTransform()
    transform.SetCoefficientData(vectors())
    return transform


def landmarks():
    random = np.random.default_rng(1)
    before = random.uniform(-90, 90, (10, 3))
    source, target = vtk.vtkPoints(), vtk.vtkPoints()
    source.SetData(numpy_to_vtk(before, deep=True))
    target.SetData(numpy_to_vtk(before + random.uniform(-8, 8, before.shape), deep=True))
    transform = vtk.vtkThinPlateSplineTransform()
    transform.SetBasisToR()
    transform.SetSourceLandmarks(source)
    transform.SetTargetLandmarks(target)
    return transform


def composite():
    transform = vtk.vtkGeneralTransform()
    for part in (linear(), grid(), bspline().GetInverse()):
        transform.Concatenate(part)
    return transform


def oblique_reference(scene):
    image = vtk.vtkImageData()
    image.SetDimensions(40, 45, 30)
    image.AllocateScalars(vtk.VTK_UNSIGNED_CHAR, 1)
    image.GetPointData().GetScalars().Fill(0)
    place = vtk.vtkTransform()
    place.RotateWXYZ(15, 3, -1, 2)
    place.Translate(55, 40, -30)
    place.Scale(-3, -2.5, 3.5)  # right-handed, or Slicer would reverse the slices on loading
    reference = scene.AddNewNodeByClass("vtkMRMLScalarVolumeNode")
    reference.SetAndObserveImageData(image)
    reference.SetIJKToRASMatrix(place.GetMatrix())
    return reference


def worst_difference(result, volume):
    """Between voxels of the result and what Slicer shows at their places in the world, under the volume's transform."""
    from_world = vtk.vtkGeneralTransform()
    slicer.vtkMRMLTransformNode.GetTransformBetweenNodes(None, volume.GetParentTransformNode(), from_world)
    interpolator = vtk.vtkImageInterpolator()
    interpolator.SetOutValue(np.nan)
    interpolator.Initialize(volume.GetImageData())
    values, to_world, to_index = voxels(result), ijk_to_ras(result), np.linalg.inv(ijk_to_ras(volume))
    differences = []
    for index in np.random.default_rng(1).integers(0, values.shape, (2000, 3)):
        point = to_index @ [*from_world.TransformPoint((to_world @ [*index, 1])[:3]), 1]
        differences.append(abs(interpolator.Interpolate(*point[:3], 0) - values[tuple(index)]))
    assert np.isfinite(differences).mean() > 0.3
    return np.nanmax(differences)


LINEAR = ["--kernel", "linear", "--antialias", "off", "--outputType", "float32"]
TOLERANCE = 0.5  # of 254 grey levels; Slicer's own inverses stop within 0.01 mm


@pytest.mark.parametrize("direction", ["FromParent", "ToParent"])
@pytest.mark.parametrize("make", [linear, grid, bspline, landmarks, composite])
def test_the_result_lies_where_slicer_shows_the_volume(scene, make, direction):
    volume, reference = read(scene, MRI / "ch2.nii.gz"), oblique_reference(scene)
    transform = scene.AddNewNodeByClass("vtkMRMLTransformNode")
    getattr(transform, "SetAndObserveTransform" + direction)(make())
    transform.GetTransformFromParent().Update()  # an inverse is empty until then
    flags = [*LINEAR, "--referenceVolume", write(reference, "reference.nrrd"), "--transform", write(transform, "t.h5")]
    result, inverse = run(volume, *flags), run(volume, *flags, "--inverse")
    np.testing.assert_allclose(ijk_to_ras(result), ijk_to_ras(reference), atol=1e-9)
    assert worst_difference(result, volume) > 50  # so the transform matters

    volume.SetAndObserveTransformNodeID(transform.GetID())
    forward = worst_difference(result, volume)
    transform.Inverse()
    backward = worst_difference(inverse, volume)
    print(f"Worst difference: {forward:.4f}, and {backward:.4f} when inverted")
    assert max(forward, backward) < TOLERANCE


def test_a_new_spacing_of_an_oblique_volume(scene):
    volume = read(scene, MRI / "ch2.nii.gz")
    volume.ApplyTransform(linear())
    result = run(volume, *LINEAR, "--spacing", "2,0,3")
    assert result.GetSpacing() == pytest.approx((2, volume.GetSpacing()[1], 3))
    assert worst_difference(result, volume) < TOLERANCE


def test_a_label_map_stays_one(scene):
    atlas = read(scene, MRI / "aal.nii.gz", "vtkMRMLLabelMapVolumeNode")
    result = run(atlas, "--spacing", "1.7,1.7,1.7")
    assert voxels(result).dtype == voxels(atlas).dtype
    assert set(np.unique(voxels(result))) == set(np.unique(voxels(atlas)))

    def centre(volume, label):
        return ijk_to_ras(volume) @ [*np.argwhere(voxels(volume) == label).mean(axis=0), 1]

    np.testing.assert_allclose(centre(result, 1), centre(atlas, 1), atol=0.3)


def with_voxels(volume, values):
    """`values` is indexed [z, y, x], with any components last."""
    image = vtk.vtkImageData()
    image.SetDimensions(values.shape[2::-1])
    image.GetPointData().SetScalars(numpy_to_vtk(values.reshape(-1, *values.shape[3:]), deep=True))
    volume.SetAndObserveImageData(image)
    return volume


def test_a_vector_volume(scene):
    ramp = np.indices((8, 9, 10), np.float32).transpose(1, 2, 3, 0)
    result = run(with_voxels(scene.AddNewNodeByClass("vtkMRMLVectorVolumeNode"), ramp), *LINEAR, "--spacing", "1,1,2")
    values = vtk_to_numpy(result.GetImageData().GetPointData().GetScalars()).reshape(4, 9, 10, 3)
    np.testing.assert_allclose(values, (ramp[::2] + ramp[1::2]) / 2, atol=1e-5)


def test_a_sequence(scene):
    sequence = scene.AddNewNodeByClass("vtkMRMLSequenceNode")
    sequence.SetIndexName("delay")
    sequence.SetIndexUnit("ms")
    times, ramp = ["0", "1.5", "7"], np.indices((8, 9, 10), np.float32)[0]
    for time in times:
        sequence.SetDataNodeAtValue(with_voxels(slicer.vtkMRMLScalarVolumeNode(), ramp + float(time)), time)
    result = run(sequence, *LINEAR, "--spacing", "1,1,2", kind="Sequence")
    assert (result.GetIndexName(), result.GetIndexUnit()) == ("delay", "ms")
    assert [result.GetNthIndexValue(n) for n in range(result.GetNumberOfDataNodes())] == times
    for time in times:
        np.testing.assert_allclose(voxels(result.GetDataNodeAtValue(time)).T, ramp[::2] + 0.5 + float(time), atol=1e-5)


def test_a_segmentation_keeps_its_segments(scene):
    labels = np.zeros((20, 21, 22), np.uint8)
    labels[3:9, 4:12, 5:11], labels[10:16, 4:12, 9:19] = 1, 2
    atlas = with_voxels(scene.AddNewNodeByClass("vtkMRMLLabelMapVolumeNode"), labels)
    segmentation = scene.AddNewNodeByClass("vtkMRMLSegmentationNode")
    logic = slicer.vtkSlicerSegmentationsModuleLogic
    assert logic.ImportLabelmapToSegmentationNode(atlas, segmentation)
    result = run(segmentation, "--spacing", "0.5,0.5,0.5")
    assert result.GetSegmentation().GetSegmentIDs() == segmentation.GetSegmentation().GetSegmentIDs()
    for label, name in enumerate(result.GetSegmentation().GetSegmentIDs(), 1):
        image = slicer.vtkOrientedImageData()
        assert result.GetBinaryLabelmapRepresentation(name, image)
        volume = np.count_nonzero(vtk_to_numpy(image.GetPointData().GetScalars())) * np.prod(image.GetSpacing())
        assert volume == pytest.approx(np.sum(labels == label), rel=0.05)


def test_the_plug_in_loads_beside_mrml():
    plugin = Path(MODULE).parents[2] / "GeneralizedInterpolation/plugin/libginterp-plugin.so"
    if not plugin.exists():
        pytest.skip("this module is not part of an extension")
    code = "import ctypes, sys, slicer; ctypes.CDLL(sys.argv[1]); print(open('/proc/self/maps').read())"
    result = subprocess.run([sys.executable, "-c", code, plugin], env=ENVIRONMENT, capture_output=True, text=True)
    assert "libginterp-factory" in result.stdout, result.stderr


def test_the_description_against_the_schema():
    if not os.environ.get("GINTERP_SLICER_SCHEMA"):
        pytest.skip("no schema was given")
    # As published, the schema has a pattern in Perl's syntax, and lacks Slicer's <transform>, which is a kind of file.
    text = Path(os.environ["GINTERP_SLICER_SCHEMA"]).read_text().replace("(?:", "(")
    file = '<xsd:element name="file" type="fileType"/>'
    schema = etree.XMLSchema(etree.XML(text.replace(file, file + file.replace('"file"', '"transform"')).encode()))
    schema.assertValid(etree.XML(subprocess.check_output([MODULE, "--xml"], env=ENVIRONMENT)))
