"""Slicer's slice views, without the application. Run it to time scrolling, and to draw the manual's picture."""

import os
import sys
import time
from pathlib import Path

import numpy as np
import slicer
import vtk
from SharpViewsLib import SharpViewsLogic
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy

MRI = Path(os.environ.get("GINTERP_MRI_DIR", "/usr/share/mricron/templates"))


class Settings(dict):
    value = dict.get
    setValue = dict.__setitem__


class Application:
    def __init__(self, **settings):
        self.scene, self.views = slicer.vtkMRMLScene(), vtk.vtkCollection()
        self.logic = slicer.vtkMRMLApplicationLogic()
        self.logic.SetMRMLScene(self.scene)
        self.logic.SetSliceLogics(self.views)
        self.grey = self.scene.AddNewNodeByClass("vtkMRMLColorTableNode")
        self.grey.SetTypeToGrey()
        self.settings, self.timers = Settings({f"SharpViews/{key}": value for key, value in settings.items()}), []
        self.sharp = SharpViewsLogic(self.logic, self.settings, lambda _, call: self.timers.append(call))
        self.sharp.restore()

    def add_view(self, volume, centre, field, size=96, normal=(0.3, 0.2, 0.93)):
        """As the application does, it announces the view before that has a scene."""
        view = slicer.vtkMRMLSliceLogic()
        self.views.AddItem(view)
        view.SetMRMLScene(self.scene)
        node = view.AddSliceNode(f"View{self.views.GetNumberOfItems()}")
        view.ResizeSliceNode(size, size)
        node.SetSliceToRASByNTP(*normal, 1, 0, -normal[0] / normal[2], *centre, 0)
        node.SetFieldOfView(field, field, 1)
        view.GetSliceCompositeNode().SetBackgroundVolumeID(volume.GetID())
        return view

    def add_volume(self, values, kind="vtkMRMLScalarVolumeNode"):
        image = vtk.vtkImageData()
        image.SetDimensions(values.shape[::-1])
        image.GetPointData().SetScalars(numpy_to_vtk(values.ravel(), deep=True))
        volume = self.scene.AddNewNodeByClass(kind)
        volume.SetAndObserveImageData(image)
        return self._displayed(volume)

    def load(self, path):
        storage = self.scene.AddNewNodeByClass("vtkMRMLVolumeArchetypeStorageNode")
        storage.SetFileName(str(path))
        volume = self.scene.AddNewNodeByClass("vtkMRMLScalarVolumeNode")
        assert storage.ReadData(volume)
        return self._displayed(volume)

    def _displayed(self, volume):
        volume.CreateDefaultDisplayNodes()
        volume.GetDisplayNode().SetAndObserveColorNodeID(self.grey.GetID())
        return volume


def output_of(algorithm):
    algorithm.Update()
    image = algorithm.GetOutputDataObject(0)
    return vtk_to_numpy(image.GetPointData().GetScalars()).reshape(*image.GetDimensions()[1::-1], -1).squeeze().copy()


def picture(view):
    """What the application would draw, in RGBA."""
    return output_of(view.GetImageDataConnection().GetProducer())


def seconds_to_scroll(view):
    times = []
    for _ in range(25):
        start = time.perf_counter()
        view.SetSliceOffset(view.GetSliceOffset() + 0.4)
        view.GetImageDataConnection().GetProducer().Update()
        times.append(time.perf_counter() - start)
    view.SetSliceOffset(view.GetSliceOffset() - 10)
    return np.median(times)


def time_scrolling():
    for name, normal in {"axial": (0, 0, 1), "oblique": (0.3, 0.2, 0.93)}.items():
        for size, field in (1024, 60), (1024, 220), (512, 220):
            application = Application()
            view = application.add_view(application.load(MRI / "ch2.nii.gz"), (0, -17, 5), field, size, normal)
            rounds = []
            for on in [False, True] * 3:
                application.sharp.switch(on)
                rounds.append(seconds_to_scroll(view))
            linear, sharp = min(rounds[::2]), min(rounds[1::2])
            print(f"{name:8} {size} pixels over {field:3} mm: {1000 * sharp:4.1f} ms, {sharp / linear:.2f} of linear")


def draw(output, path, centre, field, *choices):
    """One panel for each dictionary of settings."""
    panels = []
    for settings in choices:
        application = Application(**settings)
        panels.append(picture(application.add_view(application.load(path), centre, field, 480))[..., 0])
    pixels = np.hstack([np.pad(panel, ((0, 0), (2, 2)), constant_values=255) for panel in panels])
    image = vtk.vtkImageData()
    image.SetDimensions(*pixels.shape[::-1], 1)
    image.GetPointData().SetScalars(numpy_to_vtk(pixels.ravel(), deep=True))
    writer = vtk.vtkPNGWriter(file_name=output, input_data=image)
    writer.Write()


if __name__ == "__main__":
    time_scrolling()
    if len(sys.argv) > 1:
        draw(sys.argv[1], MRI / "ch2.nii.gz", (0, -60, -28), 60, {}, {"Enabled": "true"})
