"""Follows the views, their layers and the volumes, and keeps the right interpolator in each layer."""

from collections.abc import Callable, Iterator
from typing import Any

import slicer
import vtk

from .volumes import SETTLING_SECONDS, Volume, make_cubic, make_sharp, share_memory

#: The application's settings, with their defaults. Bounds keep the kernel from drawing a halo around bone and skin.
DEFAULTS = {"Enabled": "false", "Kernel": "omoms3", "Bounded": "true", "MemoryLimitMB": "2000"}
MODIFIED = vtk.vtkCommand.ModifiedEvent


class SharpViewsLogic:
    """`settings` is like a QSettings, and `later(milliseconds, call)` like QTimer.singleShot."""

    def __init__(self, application_logic: Any, settings: Any, later: Callable[[int, Callable[[], None]], None]) -> None:
        self.is_on = False
        self._application, self._settings, self._later = application_logic, settings, later
        self._volumes: dict[Any, Volume] = {}
        self._cubic = make_cubic()
        #: The interpolator that we have put into each reslice, and the tag of each observer by its object and event.
        self._placed: dict[Any, Any] = {}
        self._observers: dict[tuple[Any, int], int] = {}
        self._is_refreshing = self._is_waiting = False
        self._kernel, self._bounded, self._limit = DEFAULTS["Kernel"], True, 0.0

    def restore(self) -> None:
        """Does as the settings say."""
        self.is_on = self._setting("Enabled") == "true"
        self._kernel = str(self._settings.value("SharpViews/Kernel") or DEFAULTS["Kernel"])
        self._bounded, self._limit = self._setting("Bounded") == "true", 1e6 * float(self._setting("MemoryLimitMB"))
        self._volumes.clear()
        self._refresh()

    def switch(self, on: bool) -> None:
        """It is remembered."""
        self._settings.setValue("SharpViews/Enabled", "true" if on else "false")
        self.restore()

    def close(self) -> None:
        """Leaves the views before they are destroyed, when they would still call us. The settings stay."""
        self.is_on = False
        self._observe([])

    __del__ = close

    def _setting(self, name: str) -> str:
        value = self._settings.value(f"SharpViews/{name}")
        return str(DEFAULTS[name] if value is None else value).lower()

    def _refresh(self, *_: Any) -> None:
        """Any event leads here, so nothing depends on the order in which Slicer builds a view."""
        if self._is_refreshing:
            return
        self._is_refreshing = True
        try:
            collection = self._application.GetSliceLogics()
            views = [collection.GetItemAsObject(n) for n in range(collection.GetNumberOfItems())] if collection else []
            layers = [layer for view in views for layer in _layers_of(view)]
            self._place_interpolators(layers)
            self._observe([self._application, collection, *views, *layers])
        finally:
            self._is_refreshing = False

    def _place_interpolators(self, layers: list[Any]) -> None:
        smooth = {layer: layer.GetVolumeNode() for layer in layers if self.is_on and _interpolates(layer)}
        scene = self._application.GetMRMLScene()
        self._volumes = {node: each for node, each in self._volumes.items() if scene.IsNodePresent(node)}
        shown = [self._volumes.setdefault(node, Volume(node)) for node in dict.fromkeys(smooth.values())]
        hidden = [volume for volume in self._volumes.values() if volume not in shown]
        share_memory(shown, hidden, self._limit, lambda: make_sharp(self._kernel, self._bounded))

        # The second reslice draws the slice in the 3-D view, if that has a resolution of its own.
        before, self._placed = self._placed, {}
        changed = []
        for layer in layers:
            wanted = (self._volumes[smooth[layer]].sharp or self._cubic) if layer in smooth else None
            for reslice in layer.GetReslice(), layer.GetResliceUVW():
                if wanted:
                    self._placed[reslice] = wanted
                if before.pop(reslice, None) is not wanted:
                    reslice.SetInterpolator(wanted)  # for None, it makes its own again
                    changed.append(layer)
        for reslice in before:  # of a view that has left
            reslice.SetInterpolator(None)
        for layer in dict.fromkeys(changed):
            layer.Modified()  # draws the view again

    def _observe(self, modified: list[Any]) -> None:
        wanted: dict[tuple[Any, int], Callable[..., None]] = {}
        if self.is_on:
            wanted = {(each, MODIFIED): self._refresh for each in modified if each is not None}
            wanted[self._application.GetMRMLScene(), slicer.vtkMRMLScene.NodeRemovedEvent] = self._refresh
            wanted |= {
                (node, slicer.vtkMRMLVolumeNode.ImageDataModifiedEvent): self._on_change for node in self._volumes
            }
        for key in self._observers.keys() - wanted.keys():
            key[0].RemoveObserver(self._observers.pop(key))
        for key in wanted.keys() - self._observers.keys():
            # We come before Slicer's own observers, which may draw at once.
            self._observers[key] = key[0].AddObserver(key[1], wanted[key], 1.0)

    def _on_change(self, node: Any, _: str) -> None:
        if node in self._volumes and self._volumes[node].note_change():
            self._wait_for_rest()
        self._refresh()

    def _wait_for_rest(self) -> None:
        def look() -> None:
            self._is_waiting = False
            self._refresh()
            if any(volume.is_busy for volume in self._volumes.values()):
                self._wait_for_rest()

        if not self._is_waiting:
            self._is_waiting = True
            self._later(round(1000 * SETTLING_SECONDS / 4), look)


def _layers_of(view: Any) -> Iterator[Any]:
    """A new view may have none yet. Older versions of Slicer have only the first three."""
    yield from filter(None, (view.GetBackgroundLayer(), view.GetForegroundLayer(), view.GetLabelLayer()))
    if hasattr(view, "GetNthLayer") and (composite := view.GetSliceCompositeNode()):
        yield from filter(None, (view.GetNthLayer(3 + n) for n in range(composite.GetNumberOfAdditionalLayers())))


def _interpolates(layer: Any) -> bool:
    """Slicer asks for the nearest sample for label maps, and without the tick Interpolate. Tensors stay linear, which
    keeps them positive."""
    node = layer.GetVolumeNode()
    if not node or not node.GetScene() or not node.GetImageData() or node.IsA("vtkMRMLDiffusionTensorVolumeNode"):
        return False
    return bool(layer.GetReslice().GetInterpolationMode() != vtk.VTK_RESLICE_NEAREST)
