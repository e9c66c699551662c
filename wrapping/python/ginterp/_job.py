"""A request as the engine takes it. The engine checks it, and decides everything that it leaves open."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ._arrays import Array, readable, writable
from ._core import Job, Kernel
from ._grid import Grid
from ._images import Info
from ._transforms import Step, chain


class ResampleWarning(UserWarning):
    """Something about a result that may be unexpected. `code`, such as "no-overlap", is the same in every release."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


@dataclass(frozen=True)
class Request:
    """The extension reads the fields by name. Lists by axis start with x. Unlike a Job, a request can be pickled."""

    input: Info
    has_geometry: bool
    output_type: str
    largest_label: float | None
    kernels: Sequence[Kernel]
    boundary: str
    clamp: bool
    labels: bool
    mask: Info | None
    steps: Sequence[Step] = ()
    transform_dimension: int | None = None
    reference: Info | None = None
    spacing: Sequence[float] = ()
    size: Sequence[int] = ()
    factor: Sequence[float] = ()
    shape: Sequence[int] = ()
    antialias: bool | None = None
    method: str = "auto"
    fill: Sequence[complex] = ()
    extend: bool = False
    fit: bool = False
    upright: bool = False
    reorient: bool = False
    component_axes: Sequence[Sequence[float]] = ()

    def resolve(self, ranges: Array | None = None, imaginary: bool = False) -> Job:
        """`ranges` holds each channel's lowest and highest value, where the input is not at hand as a whole."""
        job = Job(self, chain(self.steps), [value.imag if imaginary else value.real for value in self.fill])
        if ranges is not None:
            job.include_in_ranges(ranges.reshape(-1, 2))
        return job

    def output_grid(self) -> Grid:
        return Grid(*self.resolve().output_grid())

    def run(
        self,
        source: Array,
        source_start: Sequence[int],
        target: Array,
        target_start: Sequence[int],
        threads: int,
        mask: Array | None = None,
        ranges: Array | None = None,
    ) -> None:
        """Fills `target`. All three images have their channels first, and the mask is whole."""
        mask_start = self.mask.grid.start if self.mask else ()
        for part in (np.real, np.imag) if target.dtype.kind == "c" else (np.real,):
            job = self.resolve(ranges, imaginary=part is np.imag)
            with writable(part(target)) as output:
                job.run(readable(part(source)), source_start, mask, mask_start, output, target_start, threads)
