"""The transforms of ITK and SimpleITK, as steps."""

import sys
from functools import partial
from typing import Any

import numpy as np

from ._arrays import Array
from ._core import Error, Mapping
from ._grid import Grid
from ._images import Image, is_simpleitk, view_of
from ._steps import Affine, Displacements, Spline, Step, chain, grid_in


def dimension_of(transform: Any) -> int:
    return int(transform.GetDimension() if is_simpleitk(transform) else transform.GetInputSpaceDimension())


def steps_on(transform: Any, grid: Grid, may_tabulate: bool) -> list[Step]:
    """The steps that give the transform on a grid, in the order in which they act."""
    n = dimension_of(transform)
    steps = unpacked(transform, n)
    if n > grid.dimension:
        if steps is None:
            raise Error(f"The transform is {n}-D, but the input is {grid.dimension}-D.")
        return steps
    # Scattered points show what a transform's name hides, such as a subclass's own way of moving them.
    grid = grid.leading(n)
    indices = grid.start + np.random.default_rng(0).random((32, n)) * np.subtract(grid.size, 1)
    if steps is not None and _agrees(chain(steps), transform, grid, indices):
        return steps
    if not may_tabulate:
        raise Error(
            "Only linear, B-spline and linearly interpolated field transforms can be inverted, move points, or follow "
            "another transform. Make a displacement field of this one with its own library."
        )
    return [Displacements.of(view_of(_tabulated(transform, grid)))]


def unpacked(transform: Any, n: int) -> list[Step] | None:
    """None if the engine has no form of its own for the transform or for a part of it."""
    if transform.IsLinear():
        return [Affine.probed(partial(_moved, transform), n)]
    transform = transform.Downcast() if is_simpleitk(transform) else sys.modules["itk"].down_cast(transform)
    name = transform.GetName() if is_simpleitk(transform) else transform.GetNameOfClass()
    if name == "CompositeTransform":
        # The transform added last acts first.
        parts = [unpacked(transform.GetNthTransform(i), n) for i in range(transform.GetNumberOfTransforms())][::-1]
        return None if None in parts else [step for part in parts for step in part or []]
    if name == "DisplacementFieldTransform" and n in (2, 3):
        field = view_of(transform.GetDisplacementField())
        step = Displacements.of(field)
        return [step] if _agrees(step(), transform, field.grid, _beside_extremes(field)) else None
    degree = transform.GetOrder() if hasattr(transform, "GetOrder") else 3
    if name == "BSplineTransform" and n in (2, 3) and degree > 0:
        grid = grid_in(np.array(list(transform.GetFixedParameters())), n)
        return [Spline(np.reshape(list(transform.GetParameters()), (n, *grid.shape)), grid, degree)]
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
