"""ginterp.ndimage beside SciPy, on seeded random arguments. GINTERP_RANDOM_JOBS sets how many calls are compared."""

import os
import warnings

import numpy as np
from scipy import ndimage as scipy

from ginterp import ndimage

JOBS = int(os.environ.get("GINTERP_RANDOM_JOBS", "1500"))
MODES = ["constant", "grid-constant", "nearest", "mirror", "reflect", "grid-mirror", "wrap", "grid-wrap"]
TYPES = ["f8", "f8", "f4", ">f4", "c8", "c16", "u1", "i1", "i2", ">u2", "i4", "u4", "i8"]
FUNCTIONS = ["shift", "zoom", "rotate", "affine_transform", "map_coordinates", "geometric_transform"]
FILTERS = ["spline_filter", "spline_filter1d"]

#: On shorter axes, SciPy's prefilter for the mode `reflect` is inexact.
LONG_AXIS = 15


class Call:
    """One call, drawn anew for each module, so that no iterator or output is shared."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.name = self.pick(*FUNCTIONS * 3, *FILTERS)
        self.options = {"order": self.pick(0, 1, 1, 2, 3, 3, 4, 5, np.int64(3)), "mode": self.pick(*MODES)}
        self.input = self.draw_input()
        self.is_complex = self.input.dtype.kind == "c"
        self.options |= getattr(self, self.name)(self.input.ndim)
        if self.name in FILTERS:
            self.options["output"] = self.pick("c16", "c8") if self.is_complex else self.pick("f8", "f4")
        else:
            self.options["cval"] = self.pick(0, 0.0, 7, -3.25, np.float64(120), np.float32(1.5), True)
            if self.is_complex:
                self.options["cval"] += self.pick(0, 2j)
            self.options["prefilter"] = self.pick(True, True, False, 0, 1)
            self.options["output"] = self.pick(None, None, None, float, np.float32, "f8", np.dtype("i2"), "u1")
        if self.name in ("shift", *FILTERS) and self.pick(False, False, True):
            self.options["output"] = np.zeros(self.input.shape[::-1], "c16" if self.is_complex else ">f8").T

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def draw_input(self):
        rank = self.pick(1, 2, 2, 2, 3, 3, 4)
        if self.options["mode"] in ("reflect", "grid-mirror") and self.options["order"] > 1:
            shape = self.random.integers(LONG_AXIS, LONG_AXIS + 3, min(rank, 2))
        else:
            shape = self.random.integers(1, 9 if rank < 4 else 4, rank)
        if self.options["mode"] in ("nearest", "grid-constant"):
            shape = shape[:3]  # SciPy pads each axis by 24, which is slow in 4-D
        if self.name in FILTERS and self.options["mode"] == "nearest":
            shape = shape[:2] + LONG_AXIS
        dtype = np.dtype(self.pick(*TYPES))
        values = self.random.uniform(0, 100, shape)
        if dtype.kind == "c":
            values = values + 1j * self.random.uniform(0, 100, shape)
        array = values.astype(dtype)
        return self.pick(array, array, array.T, array[::-1], np.broadcast_to(array[:1], array.shape))

    def numbers(self, low, high, shape):
        """Often whole numbers or halves, where ties and edges lie."""
        values = self.random.uniform(low, high, shape)
        return self.pick(values, values, np.round(values), np.round(2 * values) / 2, values.astype("f4"))

    def per_axis(self, low, high, rank):
        values = self.numbers(low, high, rank)
        forms = [values, values.tolist(), tuple(values), values[0], np.array(values[0]), int(values[0])]
        if not self.is_complex:  # SciPy would use it up on the real part
            forms.append(iter(values))
        return self.pick(*forms * 3, [*values, 1])

    def output_shape(self, rank):
        shape = self.random.integers(self.pick(0, 1, 1, 1, 1, 1), 7, rank)
        if self.is_complex:  # SciPy then takes only a tuple
            return tuple(shape)
        return self.pick(None, tuple(shape), shape.tolist(), shape)

    def shift(self, rank):
        return {"shift": self.per_axis(*self.pick((-2, 2), (-30, 30)), rank)}

    def zoom(self, rank):
        # SciPy ignores grid_mode for complex numbers.
        return {"zoom": self.per_axis(0.2, 2.4, rank), "grid_mode": self.pick(False, not self.is_complex)}

    def rotate(self, rank):
        axes = self.random.permutation(max(rank, 2))[:2] - self.pick(0, rank)
        return {
            "angle": self.pick(self.random.uniform(-400, 400), 0, 90, -180, 270.0, np.float64(33)),
            "axes": self.pick(tuple(axes), axes.tolist(), axes, iter(axes)),
            "reshape": self.pick(True, False),
        }

    def affine_transform(self, rank):
        full = self.numbers(-1.5, 1.5, (rank, rank + 1))
        homogeneous = np.vstack([full, np.eye(rank + 1)[rank]])
        diagonal = np.where(full[:, 0] == 0, 1, full[:, 0])  # a zero can crash SciPy
        matrix = self.pick(full[:, :rank], full[:, :rank].tolist(), diagonal, full, homogeneous)
        return {"matrix": matrix, "offset": self.per_axis(-3, 6, rank), "output_shape": self.output_shape(rank)}

    def map_coordinates(self, rank):
        points = self.numbers(*self.pick((-2, 9), (-60, 60)), (rank, *self.pick((20,), (4, 5), (0,), (2, 1, 3))))
        # In the other modes, a NaN can crash SciPy.
        share = 0.1 if self.options["mode"] == "constant" else 0
        holed = np.where(self.random.random(points.shape) < share, np.nan, points)
        return {"coordinates": self.pick(points, points.tolist(), list(points), points.astype("i2"), holed)}

    def geometric_transform(self, rank):
        offset = self.numbers(-3, 3, rank)
        return {
            "mapping": lambda index, scale: tuple(scale * np.array(index) + offset),
            "extra_arguments": (self.pick(1, 0.5, -0.7),),
            "output_shape": self.output_shape(rank),
        }

    def spline_filter(self, _):
        return {}

    def spline_filter1d(self, rank):
        return {"axis": self.random.integers(-rank, rank + 1)}

    def run(self, module, **changes):
        """The result, or the error."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                image = self.input.tolist() if self.pick(*[False] * 9, True) else self.input
                return getattr(module, self.name)(image, **(self.options | changes))
            except (RuntimeError, ValueError, TypeError) as error:
                return error


def disagreement(seed):
    ours, theirs = (Call(seed).run(module) for module in (ndimage, scipy))
    if isinstance(ours, Exception) or isinstance(theirs, Exception):
        return None if isinstance(ours, type(theirs)) else f"{ours!r:.90} against {theirs!r:.90}"
    if (ours.shape, ours.dtype) != (theirs.shape, theirs.dtype):
        return f"{ours.shape} {ours.dtype} against {theirs.shape} {theirs.dtype}"
    if theirs.dtype.kind in "iu":
        # Round-off decides halfway between two integers, and the processor decides what a NaN becomes.
        exact = Call(seed).run(scipy, output=float)
        wrong = (ours != theirs) & (np.abs(exact % 1 - 0.5) > 1e-6 + 1e-12 * np.abs(exact))
    else:
        is_single = np.finfo(theirs.dtype).bits == 32
        scale = np.nanmax(np.abs(theirs), initial=100)
        wrong = ~np.isclose(ours, theirs, rtol=0, atol=scale * (2e-5 if is_single else 1e-8), equal_nan=True)
    return f"{wrong.sum()} values, such as {ours[wrong][0]} against {theirs[wrong][0]}" if wrong.any() else None


def test_random_calls_agree():
    faults = []
    for seed in range(JOBS):
        if fault := disagreement(seed):
            call = Call(seed)
            faults.append(f"seed {seed}, {call.name}, {call.options['mode']}, order {call.options['order']}: {fault}")
    assert not faults, "\n".join(faults)
