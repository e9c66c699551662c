"""The parts of a Transform. Each gives the engine's Content, once it knows the images that it stands between."""

import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from . import _core, _libraries
from ._arrays import Array, unmasked
from ._axes import Axes, whole_box
from ._core import Content, Error
from ._grid import Grid
from ._images import (
    RAS_SIGNS,
    Image,
    grid_of,
    is_chunked,
    is_from,
    is_itk,
    is_ngff,
    is_nibabel,
    is_placed,
    is_simpleitk,
    view_of,
)
from ._itk_transforms import dimension_of, steps_on
from ._ngff import NgffView, matrices_of
from ._steps import Affine, Displacements, Step, chain, is_homogeneous
from ._warnings import show


class Setting(NamedTuple):
    """What gives a bare matrix its meaning, and where a library's transform must hold."""

    x_first: bool
    is_ras: bool
    grid: Grid
    #: The input, if there is one.
    image: Image | None = None


class Settled(Protocol):
    """It can be pickled."""

    def content(self) -> Content: ...


class Part(Protocol):
    def settle(self, setting: Setting, may_tabulate: bool) -> Settled: ...


def _require_itks_axes(setting: Setting) -> None:
    if isinstance(setting.image, NgffView) and not setting.image.has_itks_axes:
        raise Error(
            "The transform acts in ITK's space, but the NgffImage's axes have another order or orientation. "
            "Convert it with ngff_zarr.itk_transform_to_ngff_transform."
        )


@dataclass(frozen=True)
class Maps:
    """One list of steps, or one for each frame."""

    frames: Sequence[Sequence[Step]]
    dimension: int

    def settle(self, setting: Setting, may_tabulate: bool) -> Settled:
        _require_itks_axes(setting)
        return self

    def content(self) -> Content:
        return Content([chain(steps) for steps in self.frames], self.dimension)


class File:
    """It is read at once. A pickle holds only the names, so a copy reads the file again."""

    def __init__(self, path: str, kind: str, moving: str, fixed: str, stacklevel: int | None = None) -> None:
        self._content, warnings = _core.parse_transform(path, kind, moving, fixed, _libraries)
        self._names = (os.path.abspath(path), kind, *(name and os.path.abspath(name) for name in (moving, fixed)))
        if stacklevel:
            show((("", text) for text in warnings), stacklevel + 1)

    def __reduce__(self) -> tuple[Any, ...]:
        return File, self._names

    def __dask_tokenize__(self) -> tuple[Any, ...]:
        return self._names, id(self._content)

    def settle(self, setting: Setting, may_tabulate: bool) -> Settled:
        _require_itks_axes(setting)
        return self

    def content(self) -> Content:
        return self._content


@dataclass(frozen=True)
class Matrices:
    """One, or one for each frame."""

    stack: Array

    def settle(self, setting: Setting, may_tabulate: bool) -> Settled:
        first, n = self.stack[0], setting.grid.dimension
        if len(self.stack) > 1 and not setting.x_first:
            raise Error("One matrix for each frame needs an image with time; resample an array's frames one by one.")
        # The matrix of a series may be that of one frame. A 4 x 4 one is, if it has a homogeneous last row.
        if setting.x_first and n == 4 and (first.shape in ((3, 3), (3, 4)) or is_homogeneous(first, 3)):
            n = 3
        elif n == 4 and is_homogeneous(first, 3) and setting.image:
            _question_homogeneous(first, setting.image)
        steps = [Affine.of_matrix(matrix, n) for matrix in self.stack]
        if setting.is_ras:
            steps = [step.from_ras() for step in steps]
        return Maps([[step if setting.x_first else step.with_axes_reversed()] for step in steps], n)


def _question_homogeneous(matrix: Array, image: Image) -> None:
    """For four axes of space, a 4 x 4 matrix is linear. But its user has more likely meant it for three."""
    has_five_axes, has_shift = image.axes.count > 4, matrix[:3, 3].any()
    message = (
        "The 4 x 4 matrix looks like a homogeneous one for three axes, but the array has four besides channel_axis. "
        "Name time there too, as in channel_axis=(0, 1); or, for all four axes, add a column of offsets."
    )
    if has_five_axes and has_shift:
        raise Error(message)
    if has_shift or (has_five_axes and not np.array_equal(matrix, np.eye(4))):
        show([("time-blended", f"{message} [time-blended]")], stacklevel=6)


@dataclass(frozen=True)
class OfItk:
    transform: Any

    def settle(self, setting: Setting, may_tabulate: bool) -> Settled:
        _require_itks_axes(setting)
        return Maps([steps_on(self.transform, setting.grid, may_tabulate)], dimension_of(self.transform))


@dataclass(frozen=True)
class StoredField:
    """Displacements in any kind of array. A lazy job reads them in parts, and any other whole."""

    data: Any
    axes: Axes
    grid: Grid
    #: What to multiply each component by, x first.
    factors: Sequence[float]

    def read(self, start: Sequence[int], size: Sequence[int]) -> Maps:
        (array,) = self.axes.images_in(unmasked(self.data[self.axes.box_at(start, size, whole_box(self.data.shape))]))
        # The engine wants the components of a sample together, with x first.
        vectors = np.stack(list(array[::-1]), -1, dtype=np.float32 if array.dtype == np.float32 else float)
        if any(factor != 1 for factor in self.factors):
            vectors *= self.factors
        return _field_part(np.moveaxis(vectors, -1, 0), self.grid._replace(start=start, size=size))

    def content(self) -> Content:
        return self.read(self.grid.start, self.grid.size).content()


@dataclass(frozen=True)
class NgffField:
    """As in OME-Zarr, component i moves along the i-th axis of space, in that axis's unit."""

    view: NgffView

    def settle(self, setting: Setting, may_tabulate: bool) -> Settled:
        view, n = self.view, self.view.grid.dimension
        types = (view.image.axes_types or {}).values()
        if [view.data.shape[axis] for axis in view.axes.apart] != [n] or n < 2 or "coordinate" in types:
            raise Error(
                f"Expected a transform, but this NgffImage of shape {view.data.shape} is no field of displacements "
                "with a component for each of its axes. A grid goes in reference=."
            )
        image = setting.image or view
        if not isinstance(image, NgffView):
            raise Error("A field in an NgffImage moves only another NgffImage; for an array, pass ginterp.Field.")
        axes = Axes(view.axes.count, view.axes.apart[0])
        return StoredField(view.data, axes, view.grid_for(image), view.factors_to(image.unit_name).tolist())


class Field:
    """A warp of an array or a tensor: it takes the index p to p + displacements[:, p / spacing].

    Args:
        displacements: An array or a CPU tensor of shape (ndim, *grid), in pixels, for two or three axes. Both the
            components and the grid are in the array's own order of axes. The first sample lies at index 0.
            A Dask or Zarr array is read in parts if the image is one too.
        spacing: How many pixels apart the samples lie; one value, or one for each axis.

    It is interpolated linearly. As in ITK, it moves nothing more than half a spacing beyond its samples, so let it
    cover the output.
    """

    def __init__(self, displacements: Any, spacing: float | Sequence[float] = 1) -> None:
        is_special = is_from("torch", displacements) or is_chunked(displacements)
        array = view_of(displacements, 0).data if is_special else unmasked(displacements)
        n = array.ndim - 1
        if n not in (2, 3) or array.shape[0] != n or 0 in array.shape or array.dtype.kind not in "iuf":
            raise Error(f"The displacements have shape {array.shape}; give numbers of shape (2, a, b) or (3, a, b, c).")
        if np.shape(spacing) not in ((), (n,)) or not np.all(np.isfinite(spacing) & (np.asarray(spacing) > 0)):
            raise Error(f"The spacing is {spacing}; give one positive number, or {n}.")
        grid = Grid.of_shape(array.shape[1:])._replace(spacing=np.broadcast_to(spacing, n)[::-1].astype(float).tolist())
        stored = StoredField(array, Axes(n + 1, 0), grid, [1.0] * n)
        self._settled: Settled = stored if is_chunked(array) else stored.read(grid.start, grid.size)

    def settle(self, setting: Setting, may_tabulate: bool) -> Settled:
        """For the package's own use."""
        if setting.x_first or (setting.image and setting.image.has_place):
            raise Error(
                "A Field counts in an array's indices. For an image with a place in space, pass a vector image."
            )
        return self._settled


def _field_part(vectors: Array, grid: Grid, owner: Image | None = None) -> Maps:
    if not np.isfinite(vectors).all():
        raise Error("The displacement field holds values that are not finite (NaN or infinity).")
    return Maps([[Displacements(vectors, grid, owner)]], grid.dimension)


def _of_vector_image(image: Any) -> Maps:
    view = view_of(image)
    is_nifti = is_nibabel(image) and "intent_code" in image.header
    info, vectors = _libraries.vectors_of(view, int(image.header["intent_code"]) if is_nifti else 0)
    if info.channels != info.grid.dimension or info.channels not in (2, 3):
        raise Error(
            f"Expected a transform, but this {type(image).__name__} is no field with a component for each of its axes. "
            "A grid goes in reference=, and a field of FSL by its file's name."
        )
    return _field_part(vectors, info.grid, view)


def _of_nitransforms(transform: Any) -> list[Part]:
    """They act on RAS, in ITK's direction."""
    if hasattr(transform, "transforms"):
        return [part for each in transform.transforms for part in _of_nitransforms(each)]
    if hasattr(transform, "matrix"):
        return [Maps([[Affine.of_matrix(each, 3).from_ras()] for each in np.reshape(transform.matrix, (-1, 4, 4))], 3)]
    if hasattr(transform, "to_field"):
        transform = transform.to_field()
    if not hasattr(transform, "_field"):
        raise Error(f"A {type(transform).__name__} of nitransforms is not supported; pass an affine one, or a field.")
    # Only that attribute holds where the grid's points go, in every version.
    shape, affine = transform.reference.shape, transform.reference.affine
    points = np.moveaxis(np.indices(shape), 0, -1) @ affine[:3, :3].T + affine[:3, 3]
    grid = grid_of(sys.modules["nibabel"].Nifti1Image(np.broadcast_to(np.uint8(0), shape), affine))
    return [_field_part(((transform._field - points) * RAS_SIGNS[:3]).T, grid)]


def parts_of(given: Any) -> list[Part]:
    """For anything but a file, a list of parts and a Transform."""
    if isinstance(given, Field):
        return [given]
    if is_ngff(given):
        return [NgffField(NgffView(given))]
    if is_from("ngff_zarr", given):
        return [Matrices(matrix[np.newaxis]) for matrix in matrices_of(given)]
    if is_chunked(given) and given.ndim > 2:
        raise Error(f"An array of shape {given.shape} is no matrix. If it holds displacements, pass ginterp.Field(it).")
    if is_from("nitransforms", given):
        return _of_nitransforms(given)
    if is_from("ants", given) and hasattr(given, "apply_to_point"):
        return [Maps([[_libraries.step_of_ants(given)]], given.dimension)]
    if (is_simpleitk(given) or is_itk(given)) and hasattr(given, "TransformPoint"):
        return [OfItk(given)]
    if is_placed(given):
        return [_of_vector_image(given)]
    try:
        array = np.array(unmasked(given))
    except (TypeError, ValueError, RuntimeError) as error:
        raise Error(f"Expected a transform, but this {type(given).__name__} is no matrix: {error}") from None
    if array.ndim > 3 or (array.ndim == 3 and max(array.shape[1:]) > 5):
        raise Error(f"An array of shape {array.shape} is no matrix. If it holds displacements, pass ginterp.Field(it).")
    return [Matrices(array if array.ndim == 3 and len(array) else array[np.newaxis])]
