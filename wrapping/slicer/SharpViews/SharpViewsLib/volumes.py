"""The interpolator of each volume, which all its views share."""

import time
from collections.abc import Callable, Iterable
from typing import Any

import vtk
from vtkGeneralizedInterpolation import vtkGeneralizedImageInterpolator

#: A volume that changes twice within this time keeps changing, as in a sequence that plays.
SETTLING_SECONDS = 2.0


def bytes_for(image: Any) -> int:
    """Of the coefficients, and of the copy of the samples that gives the bounds."""
    scalar = image.GetScalarSize()
    coefficient = 4 if scalar <= 2 or image.GetScalarType() == vtk.VTK_FLOAT else 8
    return int(image.GetNumberOfPoints() * image.GetNumberOfScalarComponents() * (scalar + coefficient))


class Volume:
    def __init__(self, node: Any) -> None:
        self.node = node
        #: Ours, or None while the volume does without coefficients.
        self.sharp: Any = None
        self.last_change = self.busy_until = -float("inf")

    def note_change(self) -> bool:
        """Returns whether the volume keeps changing."""
        now = time.monotonic()
        if now - self.last_change < SETTLING_SECONDS:
            self.busy_until = now + SETTLING_SECONDS
        self.last_change = now
        return self.is_busy

    @property
    def is_busy(self) -> bool:
        return time.monotonic() < self.busy_until

    @property
    def bytes(self) -> int:
        image = self.node.GetImageData()
        return bytes_for(image) if image else 0


def make_sharp(kernel: str, bounded: bool) -> Any:
    interpolator = vtkGeneralizedImageInterpolator()
    interpolator.SetKernel(kernel)
    interpolator.SetBounded(bounded)
    return interpolator


def make_cubic() -> Any:
    """VTK's cubic is Keys' kernel. It reads the samples where they lie, and so needs no prefilter and no memory."""
    interpolator = vtk.vtkImageInterpolator()
    interpolator.SetInterpolationModeToCubic()
    return interpolator


def share_memory(shown: list[Volume], others: Iterable[Volume], limit: float, make: Callable[[], Any]) -> None:
    """Volumes in view come first, and among them those that have their coefficients. Others keep theirs if they fit."""
    for volume in [*sorted(shown, key=lambda each: each.sharp is None), *others]:
        if volume.is_busy or volume.bytes > limit or (volume.sharp is None and volume not in shown):
            volume.sharp = None
        else:
            volume.sharp = volume.sharp or make()
            limit -= volume.bytes
