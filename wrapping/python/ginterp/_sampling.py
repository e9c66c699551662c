"""The common end of the functions in ginterp.ndimage: SciPy's boundary modes and rounding, on the engine."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from . import _core
from ._arrays import Array, engine_type, readable, writable
from ._core import Kernel
from ._threads import get_threads


class Mode(NamedTuple):
    """The engine's boundary rules for one of SciPy's modes."""

    prefilter: str
    taps: str


MODES = {
    "constant": Mode("mirror", "mirror"),
    "wrap": Mode("mirror", "mirror"),
    "mirror": Mode("mirror", "mirror"),
    "reflect": Mode("reflect", "reflect"),
    "grid-mirror": Mode("reflect", "reflect"),
    "grid-wrap": Mode("periodic", "periodic"),
    "nearest": Mode("reflect", "clamp"),
    "grid-constant": Mode("mirror", "clamp"),
}

#: SciPy has no exact prefilter for the modes whose taps are clamped, and pads by this many samples instead.
SCIPY_PADDING = 12

NEAREST = Kernel("nearest")


@dataclass(frozen=True)
class Rule:
    """What the extension reads. Lists start with the array's last axis."""

    kernels: list[Kernel]
    mode: str
    boundary: str
    value: float
    prefilter: bool
    precise: bool
    padding: list[float]
    slack: float


class Lattice(NamedTuple):
    """The positions offset + matrix @ (index + before)."""

    matrix: Array
    offset: Array
    before: Array

    def sample(self, rule: Rule, samples: Array, output: Array) -> None:
        lists = self.matrix[::-1, ::-1].tolist(), self.offset[::-1].tolist(), self.before[::-1].tolist()
        _core.sample_lattice(rule, *lists, samples[None], output[None], get_threads())

    def overshoot(self, samples: Array, output: Array) -> float:
        """How far beyond the samples a position may lie."""
        half = (np.array(output.shape) - 1) / 2
        centre = (np.array(samples.shape) - 1) / 2
        distance = np.abs(self.offset + self.matrix @ (half + self.before) - centre) + np.abs(self.matrix) @ half
        return float((distance - centre).max())


class Points(NamedTuple):
    """One position for each output pixel; coordinates[a] holds those along axis a."""

    coordinates: Array

    def sample(self, rule: Rule, samples: Array, output: Array) -> None:
        positions = np.require(self.coordinates, "f4" if self.coordinates.dtype == np.float32 else "f8", "A")
        _core.sample_positions(rule, positions[::-1], samples[None], output[None], get_threads())

    def overshoot(self, samples: Array, output: Array) -> float:
        return np.inf


class MovedPoints(NamedTuple):
    """The positions motion @ point + shift * scales, in three dimensions."""

    #: The coordinates along the last axis, the middle one and the first, then the shift; with contiguous rows.
    table: Array
    motion: Array
    scales: Array
    threads: int

    def sample(self, rule: Rule, samples: Array, output: Array) -> None:
        lists = self.motion[2::-1, 2::-1].tolist(), self.motion[2::-1, 3].tolist(), self.scales[::-1].tolist()
        _core.sample_moved_positions(rule, self.table, *lists, samples[None], output[None], self.threads)

    def overshoot(self, samples: Array, output: Array) -> float:
        return np.inf


Sampler: TypeAlias = Lattice | Points | MovedPoints


def check_mode(mode: str) -> Mode:
    if mode not in MODES:
        raise RuntimeError(f"boundary mode not supported: {mode!r}; choose one of {', '.join(MODES)}")
    return MODES[mode]


def parts(input: Array, output: Array) -> list[Callable[[Any], Any]]:
    """The real arrays that complex ones are interpolated as."""
    if output.dtype.kind != "c":
        return [np.real]
    return [np.real, np.imag] if input.dtype.kind == "c" else [np.real]


def prefilter_into(output: Array, input: Array, kernels: Sequence[Kernel], mode: str) -> None:
    """`kernels` is in the order of the array's axes."""
    samples = readable(input)
    dtype = np.dtype(np.float32 if output.dtype == np.float32 else np.float64)
    with writable(output, samples, dtype=dtype) as target:
        _core.prefilter(kernels[::-1], check_mode(mode).prefilter, samples[None], target[None], get_threads())


@dataclass(frozen=True)
class Interpolation:
    kernel: Kernel
    mode: str
    cval: complex
    prefilter: bool
    #: Whether to follow SciPy's arithmetic, to which even round-off can push a position beyond the last sample.
    strict: bool

    def run(self, input: Array, sampler: Sampler, output: Array, axes: Sequence[int] | None = None) -> Array:
        """Only `axes`, by default all, are interpolated; on the others, positions are those of samples."""
        check_mode(self.mode)
        if output.size > 0:
            active = [axes is None or axis in axes for axis in range(input.ndim)]
            if output.dtype.kind == "c" and input.dtype.kind != "c":
                output.imag = 0
            for part in parts(input, output):
                self._run_real(readable(part(input)), float(part(self.cval)), active, sampler, part(output))
        return output

    def _run_real(self, samples: Array, cval: float, active: list[bool], sampler: Sampler, output: Array) -> None:
        kernels = [self.kernel if is_active else NEAREST for is_active in active]
        kernels = _core.settled(kernels[::-1], samples[None], self.prefilter)[::-1]
        # SciPy computes in double. In float, an integer would now and then come out different by one.
        precise = engine_type(output.dtype) != np.float32 and (self.strict or output.itemsize > 2)
        prefilter = self.prefilter or self.kernel.interpolating  # or else the samples are the coefficients
        boundary, padding = MODES[self.mode].taps, 0
        margin = self.kernel.support // 2 + 1
        if boundary == "clamp" and self.prefilter and not self.kernel.interpolating:
            taps_leave_padding = not sampler.overshoot(samples, output) + margin <= SCIPY_PADDING
            samples, padding = self._pad(samples, SCIPY_PADDING, active, cval), SCIPY_PADDING
            if taps_leave_padding:
                padded, prefilter = samples, False
                samples = np.empty(padded.shape, np.float64 if precise or self.kernel.support > 4 else np.float32)
                prefilter_into(samples, padded, kernels, self.mode)
            else:
                boundary = MODES[self.mode].prefilter
        if boundary == "clamp" and (self.mode == "grid-constant" or self.kernel.support > 4):
            # The engine's taps stop moving one sample beyond the edge, so all of them must be outside by then.
            samples, padding = self._pad(self._holding(samples, cval), margin, active, cval), padding + margin

        paddings = [float(padding * is_active) for is_active in active]
        slack = 0 if self.strict else 1e-9
        rule = Rule(kernels[::-1], self.mode, boundary, cval, prefilter, precise, paddings[::-1], slack)
        # SciPy rounds halves away from zero and the engine to even, which shows where halves are common.
        copies_integers = self.kernel.support == 1 and samples.dtype.kind in "iu"
        has_halves = (self.kernel.support <= 2 and not copies_integers) or cval % 1 == 0.5
        if output.dtype.kind == "b" or (output.dtype.kind in "iu" and has_halves):
            with writable(output, samples, dtype=np.dtype(np.float64)) as reals:
                sampler.sample(rule, samples, reals)
                _round_as_scipy(reals, output.dtype)
        else:
            with writable(output, samples) as target:
                sampler.sample(rule, samples, target)

    def _holding(self, samples: Array, cval: float) -> Array:
        """`samples` in a type that has room for the constant."""
        if self.mode != "grid-constant" or samples.dtype.kind == "f":
            return samples
        limits = np.iinfo(samples.dtype)
        return samples if cval.is_integer() and limits.min <= cval <= limits.max else samples.astype(np.float64)

    def _pad(self, samples: Array, width: int, active: list[bool], cval: float) -> Array:
        widths = [(width * is_active,) * 2 for is_active in active]
        if self.mode == "nearest":
            return np.pad(samples, widths, "edge")
        return np.pad(samples, widths, constant_values=cval)


def _round_as_scipy(values: Array, dtype: np.dtype[Any]) -> None:
    if dtype.kind != "b":
        limits = np.iinfo(dtype)
        values += np.copysign(0.5, values) if dtype.kind == "i" else 0.5
        np.nan_to_num(values, copy=False)
        np.clip(values, limits.min, np.nextafter(limits.max + 1.0, 0), out=values)
    np.trunc(values, out=values)
