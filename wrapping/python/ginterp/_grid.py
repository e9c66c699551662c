"""Where an image's samples lie."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike


class Grid(NamedTuple):
    """As in ITK: x comes first, `origin` is the position of index 0, and column a of `direction` is axis a."""

    start: Sequence[int]
    size: Sequence[int]
    spacing: Sequence[float]
    origin: Sequence[float]
    direction: Sequence[Sequence[float]]

    @staticmethod
    def of_shape(shape: Sequence[int]) -> "Grid":
        """The grid of an array, whose last axis is x."""
        n = len(shape)
        identity = [[float(row == column) for column in range(n)] for row in range(n)]
        return Grid([0] * n, shape[::-1], [1.0] * n, [0.0] * n, identity)

    @property
    def dimension(self) -> int:
        return len(self.size)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.size[::-1])

    def position(self, index: ArrayLike) -> list[float]:
        return [float(x) for x in np.add(self.origin, np.dot(self.direction, np.multiply(index, self.spacing)))]

    def leading(self, n: int) -> "Grid":
        """The first n axes."""
        return Grid(
            self.start[:n], self.size[:n], self.spacing[:n], self.origin[:n], [row[:n] for row in self.direction[:n]]
        )
