"""The common end of the functions in ginterp.ndimage: it words each call as a request to the engine."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ._arrays import Array, readable, writable
from ._core import Kernel, scipy_modes
from ._job import SciPyCall, plain_request, run_drop_in
from ._threads import get_threads

MODES = scipy_modes()

NEAREST = Kernel("nearest")


class Lattice(NamedTuple):
    """The positions offset + matrix @ (index + before)."""

    matrix: Array
    offset: Array
    before: Array

    def fields(self) -> dict[str, Any]:
        return {
            "matrix": self.matrix[::-1, ::-1].tolist(),
            "offset": self.offset[::-1].tolist(),
            "before": self.before[::-1].tolist(),
        }


class Points(NamedTuple):
    """One position for each output pixel; coordinates[a] holds those along axis a."""

    coordinates: Array

    def fields(self) -> dict[str, Any]:
        return {
            "table": np.require(self.coordinates, "f4" if self.coordinates.dtype == np.float32 else "f8", "A")[::-1]
        }


class MovedPoints(NamedTuple):
    """The positions motion @ point + shift * scales, in three dimensions."""

    #: The coordinates along the last axis, the middle one and the first, then the shift; with contiguous rows.
    table: Array
    motion: Array
    scales: Array

    def fields(self) -> dict[str, Any]:
        return {
            "table": self.table,
            "matrix": self.motion[2::-1, 2::-1].tolist(),
            "offset": self.motion[2::-1, 3].tolist(),
            "shift_scales": self.scales[::-1].tolist(),
        }


#: Each gives its fields of a SciPyCall.
Positions: TypeAlias = Lattice | Points | MovedPoints


def check_mode(mode: str) -> None:
    if mode not in MODES:
        raise RuntimeError(f"boundary mode not supported: {mode!r}; choose one of {', '.join(MODES)}")


def parts(input: Array, output: Array) -> list[Callable[[Any], Any]]:
    """The real arrays that complex ones are interpolated as."""
    if output.dtype.kind != "c":
        return [np.real]
    return [np.real, np.imag] if input.dtype.kind == "c" else [np.real]


def prefilter_into(output: Array, input: Array, kernels: Sequence[Kernel], mode: str) -> None:
    """`kernels` is in the order of the array's axes."""
    check_mode(mode)
    samples = readable(input)
    dtype = np.dtype(np.float32 if output.dtype == np.float32 else np.float64)
    with writable(output, samples, dtype=dtype) as target:
        request = plain_request(samples, target, kernels=kernels[::-1])
        run_drop_in(replace(request, product="coefficients", scipy=SciPyCall(mode)), samples, target, get_threads())


@dataclass(frozen=True)
class Interpolation:
    kernel: Kernel
    mode: str
    cval: complex
    prefilter: bool
    #: Whether to follow SciPy's arithmetic, in which even round-off can push a position beyond the last sample.
    strict: bool
    #: By default, `get_threads()`.
    threads: int | None = None

    def run(self, input: Array, positions: Positions, output: Array, axes: Sequence[int] | None = None) -> Array:
        """Only `axes`, by default all, are interpolated; on the others, positions are those of samples."""
        check_mode(self.mode)
        if output.size > 0:
            kernels = [self.kernel if axes is None or axis in axes else NEAREST for axis in range(input.ndim)]
            call = SciPyCall(self.mode, self.strict, **positions.fields())
            if output.dtype.kind == "c" and input.dtype.kind != "c":
                output.imag = 0
            for part in parts(input, output):
                self._run_real(readable(part(input)), float(part(self.cval)), kernels, call, part(output))
        return output

    def _run_real(self, samples: Array, cval: float, kernels: list[Kernel], call: SciPyCall, output: Array) -> None:
        # The engine has no booleans. SciPy truncates a double to make one.
        is_boolean = output.dtype.kind == "b"
        with writable(output, samples, dtype=np.dtype(np.float64) if is_boolean else None) as target:
            request = plain_request(samples, target, kernels=kernels[::-1], fill=[cval], blurs=not self.prefilter)
            run_drop_in(replace(request, scipy=call), samples, target, self.threads or get_threads())
            if is_boolean:
                np.trunc(target, out=target)
