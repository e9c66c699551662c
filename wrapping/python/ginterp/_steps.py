"""The kinds of map that the engine has a form for. Unlike a Mapping, they can be pickled."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeAlias

import numpy as np

from ._arrays import Array, readable
from ._core import Error, Mapping
from ._grid import Grid
from ._images import RAS_SIGNS, Image

#: Makes one map of a chain.
Step: TypeAlias = Callable[[], Mapping]


def chain(steps: Sequence[Step]) -> Mapping:
    return reduce(Mapping.then, (step() for step in steps), Mapping())


@dataclass(frozen=True)
class Affine:
    matrix: Array
    offset: Array

    def __call__(self) -> Mapping:
        return Mapping.affine(self.matrix.tolist(), self.offset.tolist())

    @staticmethod
    def probed(move: Callable[[Array], Any], n: int) -> "Affine":
        reach = 1024.0  # far probes keep a large offset from swamping the digits of the matrix
        offset, *ends = (np.array(move(point)) for point in reach * np.eye(n + 1, n, -1))
        return Affine((np.array(ends) - offset).T / reach, offset)

    @staticmethod
    def of_matrix(given: Array, n: int) -> "Affine":
        if given.dtype.kind not in "iuf" or not (is_homogeneous(given, n) or given.shape in ((n, n), (n, n + 1))):
            raise Error(
                "A transform is a file, an object of another library, or a matrix of shape "
                f"({n}, {n}), ({n}, {n + 1}), "
                f"or ({n + 1}, {n + 1}) with a last row of 0, ..., 0, 1; this has shape {given.shape}."
            )
        return Affine(given[:n, :n].astype(float), given[:n, n].astype(float) if given.shape[1] > n else np.zeros(n))

    def from_ras(self) -> "Affine":
        signs = RAS_SIGNS[: len(self.offset)]
        return Affine(np.outer(signs, signs) * self.matrix, signs * self.offset)

    def with_axes_reversed(self) -> "Affine":
        return Affine(self.matrix[::-1, ::-1], self.offset[::-1])


def is_homogeneous(matrix: Array, n: int) -> bool:
    numeric = matrix.shape == (n + 1, n + 1) and matrix.dtype.kind in "iuf"
    return numeric and np.allclose(matrix[n], np.eye(n + 1)[n], rtol=0, atol=1e-12)


@dataclass(frozen=True)
class Displacements:
    #: In the engine's order: the components first, and x last.
    vectors: Array
    grid: Grid
    #: The image that the vectors are a view of.
    owner: Any = None

    def __call__(self) -> Mapping:
        return Mapping.field(readable(self.vectors), self.grid)

    def __reduce__(self) -> tuple[Any, ...]:
        return Displacements, (self.vectors, self.grid)

    @staticmethod
    def of(field: Image) -> "Displacements":
        return Displacements(field.channels_first(field.data), field.grid, field)


@dataclass(frozen=True)
class Spline:
    coefficients: Array
    grid: Grid
    degree: int

    def __call__(self) -> Mapping:
        return Mapping.bspline(self.coefficients, self.grid, self.degree)


def grid_in(fixed: Array, n: int) -> Grid:
    """That of a field or a B-spline, from ITK's fixed parameters."""
    size, origin, spacing, *rows = np.reshape(fixed, (n + 3, n)).tolist()
    return Grid([0] * n, [round(count) for count in size], spacing, origin, rows)
