"""Sharp Views on Slicer's own slice logic, pixel by pixel. SciPy gives the values of the cubic B-spline."""

import gc
import itertools

import numpy as np
import pytest
import slicer
import vtk
from scipy import ndimage

pytest.importorskip("SharpViewsLib", reason="the extension was not built here")
from SharpViewsLib import volumes
from views import Application, output_of, picture

NOISE = np.random.default_rng(0).random((30, 32, 34), np.float32)
PLACE = {"centre": (16.3, 15.1, 14.2), "field": 14}


def started(**settings):
    application = Application(**{"Enabled": "true", "Kernel": "bspline3"} | settings)
    volume = application.add_volume(NOISE)
    return application, volume, application.add_view(volume, **PLACE)


def assert_sharp(layer, values=NOISE, uvw=False):
    """The layer holds the spline, within the range of the corners of each point's cell."""
    reslice = layer.GetResliceUVW() if uvw else layer.GetReslice()
    shown = output_of(reslice)
    to_index = reslice.GetResliceTransform().TransformPoint
    points = np.array([to_index(x, y, 0)[::-1] for y, x in np.ndindex(shown.shape)]).T
    inside = np.all((points.T > 0) & (np.subtract(values.shape, 1) > points.T), axis=1)
    points = points[:, inside]
    corners = [values[cell] for cell in itertools.product(*[(np.int64(x), np.int64(np.ceil(x))) for x in points])]
    expected = ndimage.map_coordinates(values, points, mode="mirror").clip(np.min(corners, 0), np.max(corners, 0))
    assert inside.mean() > 0.3
    np.testing.assert_allclose(shown.ravel()[inside], expected, atol=1e-4)


def test_every_view_and_layer_also_those_made_later():
    application, volume, first = started()
    later, other = application.add_view(volume, **PLACE, normal=(0, 0, 1)), application.add_volume(1 - NOISE)
    later.GetSliceCompositeNode().SetForegroundVolumeID(other.GetID())
    later.GetSliceCompositeNode().SetNthLayerVolumeID(3, other.GetID())
    assert_sharp(first.GetBackgroundLayer())
    assert_sharp(later.GetBackgroundLayer())
    assert_sharp(later.GetForegroundLayer(), 1 - NOISE)
    assert_sharp(later.GetNthLayer(3), 1 - NOISE)


def test_the_slice_in_the_3d_view():
    _, _, view = started()
    view.GetSliceNode().SetSliceResolutionMode(slicer.vtkMRMLSliceNode.SliceFOVMatchVolumesSpacingMatch2DView)
    assert_sharp(view.GetBackgroundLayer(), uvw=True)


def test_under_a_warp():
    application, volume, view = started()
    source, target = vtk.vtkPoints(), vtk.vtkPoints()
    for point in np.random.default_rng(1).uniform(0, 30, (8, 3)):
        source.InsertNextPoint(point)
        target.InsertNextPoint(point + np.sin(point[::-1]))
    transform = application.scene.AddNewNodeByClass("vtkMRMLTransformNode")
    transform.SetAndObserveTransformFromParent(
        vtk.vtkThinPlateSplineTransform(source_landmarks=source, target_landmarks=target)
    )
    volume.SetAndObserveTransformNodeID(transform.GetID())
    assert_sharp(view.GetBackgroundLayer())


def test_switching_off_the_tick_interpolate_and_label_maps_give_slicers_own_pictures():
    def pictures(enabled):
        application, volume, view = started(Enabled=enabled)
        found = {"smooth": picture(view)}
        volume.GetDisplayNode().SetInterpolate(False)
        found["nearest"] = picture(view)
        volume.GetDisplayNode().SetInterpolate(True)
        found["smooth again"] = picture(view)
        labels = application.add_volume(np.uint8(NOISE * 4) * 60, "vtkMRMLLabelMapVolumeNode")
        view.GetSliceCompositeNode().SetBackgroundVolumeID(labels.GetID())
        found["labels as the background"] = picture(view)
        view.GetSliceCompositeNode().SetBackgroundVolumeID(volume.GetID())
        application.sharp.switch(False)
        found["off"] = picture(view)
        return found

    ours, theirs = pictures("true"), pictures("false")
    assert [name for name in ours if not np.array_equal(ours[name], theirs[name])] == ["smooth", "smooth again"]
    assert np.array_equal(ours["smooth"], ours["smooth again"])


def test_the_tick_is_remembered():
    application, _, view = started(Enabled=None)
    redrawn = []
    view.AddObserver("ModifiedEvent", lambda *_: redrawn.append(1))
    assert not application.sharp.is_on
    application.sharp.switch(True)
    assert redrawn
    assert_sharp(started(Enabled=application.settings["SharpViews/Enabled"])[2].GetBackgroundLayer())


def interpolator_of(view):
    return view.GetBackgroundLayer().GetReslice().GetInterpolator()


def test_views_share_coefficients_which_go_with_the_volume():
    application, volume, view = started()
    assert interpolator_of(view) is interpolator_of(application.add_view(volume, **PLACE))
    picture(view)
    deleted = []
    interpolator_of(view).AddObserver("DeleteEvent", lambda *_: deleted.append(1))
    application.scene.RemoveNode(volume)
    gc.collect()
    assert deleted


def is_keys(view):
    interpolator = interpolator_of(view)
    return interpolator.IsA("vtkImageInterpolator") and interpolator.GetInterpolationModeAsString() == "Cubic"


def test_the_memory_limit():
    application, _, view = started(MemoryLimitMB=1.5 * 8 * NOISE.size / 1e6)
    other = application.add_volume(1 - NOISE)
    assert is_keys(application.add_view(other, **PLACE))
    assert_sharp(view.GetBackgroundLayer())
    view.GetSliceCompositeNode().SetBackgroundVolumeID(other.GetID())
    assert_sharp(view.GetBackgroundLayer(), 1 - NOISE)


def test_a_volume_that_keeps_changing(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(volumes.time, "monotonic", lambda: clock[0])
    application, volume, view = started()
    pixels = vtk.util.numpy_support.vtk_to_numpy(volume.GetImageData().GetPointData().GetScalars())
    for change in range(3):
        pixels[:] = 1 - pixels
        volume.GetImageData().Modified()
        clock[0] += 0.1
        if change == 0:
            assert_sharp(view.GetBackgroundLayer(), 1 - NOISE)
    assert is_keys(view)
    while application.timers:
        clock[0] += 0.5
        application.timers.pop()()
    assert_sharp(view.GetBackgroundLayer(), 1 - NOISE)


def test_the_default_draws_no_halo():
    application = Application(Enabled="true")
    bone = np.where(np.indices(NOISE.shape).sum(axis=0) > 46, 1500, -1000).astype(np.int16)
    shown = output_of(application.add_view(application.add_volume(bone), **PLACE).GetBackgroundLayer().GetReslice())
    assert (shown.min(), shown.max()) == (-1000, 1500)
