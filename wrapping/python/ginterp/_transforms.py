"""Matrices and the transforms of ITK and SimpleITK, as the engine's mappings."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any, TypeAlias

import numpy as np

from ._arrays import Array
from ._core import Error, Mapping
from ._grid import Grid
from ._images import RAS_SIGNS, Image, is_itk, is_simpleitk, view_of


@dataclass(frozen=True)
class Affine:
    matrix: Array
    offset: Array

    def __call__(self) -> Mapping:
        return Mapping.affine(self.matrix.tolist(), self.offset.tolist())


@dataclass(frozen=True)
class InverseWarp:
    steps: "Sequence[Step]"

    def __call__(self) -> Mapping:
        return chain(self.steps).inverse()


#: Makes one link of a chain. Unlike a Mapping, an Affine can be pickled.
Step: TypeAlias = Callable[[], Mapping]


def chain(steps: Sequence[Step]) -> Mapping:
    return reduce(Mapping.then, (step() for step in steps), Mapping())


def is_affine(steps: Sequence[Step]) -> bool:
    return all(isinstance(step, Affine) for step in steps)


def inverse_of(steps: Sequence[Step]) -> list[Step]:
    affines = [step for step in steps if isinstance(step, Affine)]
    if not all(
        np.isfinite(step.matrix).all() and np.linalg.matrix_rank(step.matrix) == len(step.matrix) for step in affines
    ):
        raise Error("The transform is singular or not finite, so it has no inverse.")
    if len(affines) < len(steps):
        return [InverseWarp(steps)]
    return [Affine(np.linalg.inv(a.matrix), -np.linalg.solve(a.matrix, a.offset)) for a in reversed(affines)]


def steps_of(transform: Any, image: Image, output: Grid, may_tabulate: bool) -> tuple[list[Step], int]:
    """The links from the output's space to the input's, in the order in which they act, and their dimension."""
    if is_simpleitk(transform) or is_itk(transform):
        return _from_library(transform, output, may_tabulate)
    # The matrix of a series may be that of one frame. A 4 x 4 one is, if it has the last row of a homogeneous matrix.
    given = np.asarray(transform)
    of_a_frame = given.shape in ((3, 3), (3, 4)) or _is_homogeneous(given, 3)
    n = 3 if image.x_first and output.dimension == 4 and of_a_frame else output.dimension
    step = _from_matrix(given, n, image.x_first)
    signs = RAS_SIGNS[:n] if image.is_ras else np.ones(n)
    return [Affine(np.outer(signs, signs) * step.matrix, signs * step.offset)], n


def _from_library(transform: Any, output: Grid, may_tabulate: bool) -> tuple[list[Step], int]:
    if not hasattr(transform, "TransformPoint"):
        raise Error(f"Expected a transform, but got a {type(transform).__name__}; a grid goes in reference=.")
    n = transform.GetDimension() if is_simpleitk(transform) else transform.GetInputSpaceDimension()
    steps = _unpacked(transform, n)
    if n > output.dimension:
        if steps is None:
            raise Error(f"The transform is {n}-D, but the input is {output.dimension}-D.")
        return steps, n
    # Scattered points show what a transform's name hides, such as a subclass's own way of moving them.
    grid = output.leading(n)
    indices = grid.start + np.random.default_rng(0).random((32, n)) * np.subtract(grid.size, 1)
    if steps is None or not _agrees(chain(steps), transform, grid, indices):
        if not may_tabulate:
            raise Error("Only linear, B-spline and linearly interpolated field transforms can be inverted.")
        steps = [_from_field(view_of(_tabulated(transform, grid)))]
    return steps, n


def _is_homogeneous(matrix: Array, n: int) -> bool:
    numeric = matrix.shape == (n + 1, n + 1) and matrix.dtype.kind in "iuf"
    return numeric and np.allclose(matrix[n], np.eye(n + 1)[n], rtol=0, atol=1e-12)


def _from_matrix(given: Array, n: int, x_first: bool) -> Affine:
    if given.dtype.kind not in "iuf" or not (_is_homogeneous(given, n) or given.shape in ((n, n), (n, n + 1))):
        raise Error(
            f"A transform is one of ITK or SimpleITK, or a matrix of shape ({n}, {n}), ({n}, {n + 1}), "
            f"or ({n + 1}, {n + 1}) with a last row of 0, ..., 0, 1; this has shape {given.shape}."
        )
    matrix = given[:n, :n].astype(float)
    offset = given[:n, n].astype(float) if given.shape[1] > n else np.zeros(n)
    return Affine(matrix, offset) if x_first else Affine(matrix[::-1, ::-1], offset[::-1])


def _from_field(field: Image) -> Step:
    return lambda: Mapping.field(field.channels_first(field.data), field.grid)


def _unpacked(transform: Any, n: int) -> list[Step] | None:
    """None if the engine has no form of its own for the transform or for a part of it."""
    if transform.IsLinear():
        reach = 1024.0  # far probes keep a large offset from swamping the digits of the matrix
        offset, *ends = (_moved(transform, point) for point in reach * np.eye(n + 1, n, -1))
        return [Affine((np.array(ends) - offset).T / reach, offset)]
    transform = transform.Downcast() if is_simpleitk(transform) else sys.modules["itk"].down_cast(transform)
    name = transform.GetName() if is_simpleitk(transform) else transform.GetNameOfClass()
    if name == "CompositeTransform":
        # The transform added last acts first.
        parts = [_unpacked(transform.GetNthTransform(i), n) for i in range(transform.GetNumberOfTransforms())][::-1]
        return None if None in parts else [step for part in parts for step in part or []]
    if name == "DisplacementFieldTransform" and n in (2, 3):
        field = view_of(transform.GetDisplacementField())
        step = _from_field(field)
        return [step] if _agrees(step(), transform, field.grid, _beside_extremes(field)) else None
    degree = transform.GetOrder() if hasattr(transform, "GetOrder") else 3
    if name == "BSplineTransform" and n in (2, 3) and degree > 0:
        size, origin, spacing, *rows = np.reshape(list(transform.GetFixedParameters()), (-1, n)).tolist()
        grid = Grid([0] * n, [round(count) for count in size], spacing, origin, rows)
        coefficients = np.reshape(list(transform.GetParameters()), (n, *grid.shape))
        return [partial(Mapping.bspline, coefficients, grid, degree)]
    return None


def _moved(transform: Any, point: Array) -> Array:
    return np.array(list(transform.TransformPoint(point.tolist())))


def _beside_extremes(field: Image) -> Array:
    """Indices at which any interpolator but the linear one gives itself away, however local the deformation is.

    SimpleITK does not tell a field's interpolator. Just before the first of the lowest or of the highest components,
    the field is not constant, unless it is so everywhere."""
    shape = field.data.shape
    extremes = [np.unravel_index(find(field.data), shape)[-2::-1] for find in (np.argmin, np.argmax)]
    return np.array([np.add(field.grid.start, index) + side for index in extremes for side in (-0.3, 0.3)])


def _agrees(mapping: Mapping, transform: Any, grid: Grid, indices: Array) -> bool:
    points = np.array([grid.position(index) for index in indices])
    ours = [mapping(point.tolist())[: grid.dimension] for point in points]
    theirs = [_moved(transform, point) for point in points]
    return np.allclose(ours, theirs, rtol=1e-6, atol=1e-4 * np.abs(grid.spacing).min(), equal_nan=True)


def _tabulated(transform: Any, grid: Grid) -> Any:
    """The transform's displacement at each point of the grid, from its own library."""
    origin = grid.position(grid.start)
    if is_simpleitk(transform):
        sitk = sys.modules["SimpleITK"]
        direction = np.ravel(grid.direction).tolist()
        return sitk.TransformToDisplacementField(
            transform, sitk.sitkVectorFloat64, grid.size, origin, grid.spacing, direction
        )
    itk = sys.modules["itk"]
    if transform.IsLinear():
        # ITK reports this transform as linear although it is not, so the filter would take its affine shortcut.
        # Adding an identity B-spline turns the shortcut off.
        parts = transform, itk.BSplineTransform[itk.D, grid.dimension, 3].New()
        transform = itk.CompositeTransform[itk.D, grid.dimension].New()
        for part in parts:
            transform.AddTransform(part)
    field_type = itk.Image[itk.Vector[itk.F, grid.dimension], grid.dimension]
    tabulate = itk.TransformToDisplacementFieldFilter[field_type, itk.D].New()
    tabulate.SetTransform(transform)
    tabulate.SetSize(list(grid.size))
    tabulate.SetOutputOrigin(origin)
    tabulate.SetOutputSpacing(list(grid.spacing))
    tabulate.SetOutputDirection(itk.matrix_from_array(np.array(grid.direction)))
    tabulate.Update()
    return tabulate.GetOutput()
