"""A resampling job without its pixels. The extension reads its fields by name."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from . import _core
from ._arrays import Array, engine_type, readable, writable
from ._core import Kernel, Mapping, Method
from ._grid import Grid
from ._transforms import Step, chain


@dataclass(frozen=True)
class Job:
    input: Grid
    output: Grid
    steps: list[Step]
    kernels: list[Kernel]
    boundary: str
    method: Method
    fill: Sequence[complex]
    extend: bool
    labels: bool
    clamp: bool
    #: For `clamp`, each channel's lowest and highest value, where the input is not at hand as a whole.
    ranges: Sequence[Sequence[float]] = ()

    def mapping(self) -> Mapping:
        return chain(self.steps)

    def validate(self) -> None:
        _core.validate(self.without_fill())

    def required_box(self, dtype: np.dtype[Any], start: list[int], size: list[int]) -> tuple[list[int], list[int]]:
        """The start and size of the part of the input that this box of the output depends on."""
        first, count = _core.required_box(self.without_fill(), np.empty((1, 1), engine_type(dtype)), start, size)
        return first[: self.input.dimension], count[: self.input.dimension]

    def without_fill(self) -> "Job":
        """For questions that the fill value has no say in; the extension takes no complex one."""
        return replace(self, fill=[])

    def run(
        self,
        source: Array,
        source_start: Sequence[int],
        target: Array,
        target_start: Sequence[int],
        threads: int,
        mask: Array | None = None,
    ) -> int:
        """Fills `target`, and returns how many of its pixels lie inside the input. Both have their channels first."""
        inside = 0
        for part in (np.real, np.imag) if target.dtype.kind == "c" else (np.real,):
            job = replace(self, fill=[part(value) for value in self.fill])
            pixels = readable(part(source))
            with writable(part(target)) as output:
                inside = _core.resample(job, pixels, source_start, output, target_start, threads, mask)
        return inside
