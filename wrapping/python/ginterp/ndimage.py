"""The interpolation functions of scipy.ndimage, with its signatures and results, many times faster.

Each also takes `kernel=`, a name, a kernel file or a Kernel, in the place of the B-spline of degree `order`.
Every other name of scipy.ndimage is passed on to SciPy, so `from ginterp import ndimage` can replace its import.
"""

import importlib
import importlib.util
import itertools
import math
import operator
import warnings
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._arrays import MAXIMUM_DIMENSION, Array, KernelLike, as_kernel, unmasked
from ._core import Error, Kernel
from ._sampling import NEAREST, Interpolation, Lattice, Points, parts, prefilter_into

_OWN_NAMES = [
    "affine_transform",
    "geometric_transform",
    "map_coordinates",
    "rotate",
    "shift",
    "spline_filter",
    "spline_filter1d",
    "zoom",
]

Output: TypeAlias = Array | DTypeLike | None


def __getattr__(name: str) -> Any:
    if name == "__all__":  # on demand, since SciPy is optional, and slow to import
        if importlib.util.find_spec("scipy") is None:
            return _OWN_NAMES
        return importlib.import_module("scipy.ndimage").__all__
    if name.startswith("_"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module("scipy.ndimage"), name)


def affine_transform(
    input: ArrayLike,
    matrix: ArrayLike,
    offset: ArrayLike = 0.0,
    output_shape: Sequence[int] | None = None,
    output: Output = None,
    order: int = 3,
    mode: str = "constant",
    cval: complex = 0.0,
    prefilter: bool = True,
    *,
    kernel: KernelLike | None = None,
) -> Array:
    """Samples `input` at matrix @ index + offset. The matrix may also be its diagonal, or be homogeneous."""
    how = _interpolation(kernel, order, mode, cval, prefilter)
    array = unmasked(input)
    if output_shape is None:
        output_shape = output.shape if isinstance(output, np.ndarray) else array.shape
    if _beyond_engine(kernel, array.ndim, len(output_shape)):
        return _scipy("affine_transform")(array, matrix, offset, output_shape, output, order, mode, cval, prefilter)
    result = _output(output, array, output_shape)

    n = array.ndim
    linear = np.asarray(matrix, np.float64)
    if linear.ndim not in (1, 2) or len(linear) == 0:
        raise RuntimeError("no proper affine matrix provided")
    if linear.shape in ((n, n + 1), (n + 1, n + 1)):
        if len(linear) > n and not np.array_equal(linear[n], np.eye(n + 1)[n]):
            raise ValueError(f"The last row of a homogeneous matrix must be 0, ..., 0, 1, not {linear[n]}")
        linear, offset = linear[:n, :n], linear[:n, n]
    if len(linear) != n:
        raise RuntimeError("affine matrix has wrong number of rows")
    if linear.shape[-1] != result.ndim:
        raise RuntimeError("affine matrix has wrong number of columns")
    after, before = _per_axis(offset, n), np.zeros(result.ndim)
    if linear.ndim == 1:
        if linear.all():
            after, before = before, after / linear
        linear = np.diag(linear)
    return how.run(array, Lattice(linear, after, before), result)


def map_coordinates(
    input: ArrayLike,
    coordinates: ArrayLike,
    output: Output = None,
    order: int = 3,
    mode: str = "constant",
    cval: complex = 0.0,
    prefilter: bool = True,
    *,
    kernel: KernelLike | None = None,
) -> Array:
    """Samples `input` at the given positions. coordinates[a] holds those along axis a, in the output's shape."""
    how = _interpolation(kernel, order, mode, cval, prefilter)
    array, positions = unmasked(input), unmasked(coordinates)
    if positions.dtype.kind == "c":
        raise TypeError("Complex type not supported")
    if _beyond_engine(kernel, array.ndim, min(positions.ndim - 1, 1)):
        return _scipy("map_coordinates")(array, positions, output, order, mode, cval, prefilter)
    if len(positions) != array.ndim:
        raise RuntimeError("invalid shape for coordinate array")
    result = _output(output, array, positions.shape[1:])
    if result.ndim > MAXIMUM_DIMENSION or np.may_share_memory(result, positions):
        flat = how.run(array, Points(positions.reshape(array.ndim, -1)), np.empty(result.size, result.dtype))
        result[...] = flat.reshape(result.shape)
        return result
    return how.run(array, Points(positions), result)


def geometric_transform(
    input: ArrayLike,
    mapping: Callable[..., Sequence[float]],
    output_shape: Sequence[int] | None = None,
    output: Output = None,
    order: int = 3,
    mode: str = "constant",
    cval: complex = 0.0,
    prefilter: bool = True,
    extra_arguments: tuple[Any, ...] = (),
    extra_keywords: dict[str, Any] | None = None,
    *,
    kernel: KernelLike | None = None,
) -> Array:
    """Samples `input` at mapping(index). One Python call for each pixel is slow; prefer `map_coordinates`."""
    array = unmasked(input)
    shape = array.shape if output_shape is None else tuple(output_shape)
    if kernel is None and not callable(mapping):  # a scipy.LowLevelCallable
        arguments = (shape, output, order, mode, cval, prefilter, extra_arguments, extra_keywords)
        return _scipy("geometric_transform")(array, mapping, *arguments)
    positions = np.empty((*shape, array.ndim))
    for index in itertools.product(*map(range, shape)):
        positions[index] = mapping(index, *extra_arguments, **(extra_keywords or {}))[: array.ndim]
    return map_coordinates(array, np.moveaxis(positions, -1, 0), output, order, mode, cval, prefilter, kernel=kernel)


def shift(
    input: ArrayLike,
    shift: ArrayLike,
    output: Output = None,
    order: int = 3,
    mode: str = "constant",
    cval: complex = 0.0,
    prefilter: bool = True,
    *,
    kernel: KernelLike | None = None,
) -> Array:
    """Moves `input` by `shift` samples, the same along all axes or given for each."""
    array = unmasked(input)
    offset = -_per_axis(shift, array.ndim)
    diagonal = np.ones(array.ndim)
    return affine_transform(array, diagonal, offset, array.shape, output, order, mode, cval, prefilter, kernel=kernel)


def zoom(
    input: ArrayLike,
    zoom: ArrayLike,
    output: Output = None,
    order: int = 3,
    mode: str = "constant",
    cval: complex = 0.0,
    prefilter: bool = True,
    *,
    grid_mode: bool = False,
    kernel: KernelLike | None = None,
) -> Array:
    """Scales `input`. The first and last samples keep their place, or with `grid_mode` the outer edges of their pixels.

    Like SciPy's, it does nothing against aliasing; `ginterp.resize` does.
    """
    how = _interpolation(kernel, order, mode, cval, prefilter)
    array = unmasked(input)
    if _beyond_engine(kernel, array.ndim):
        return _scipy("zoom")(array, zoom, output, order, mode, cval, prefilter, grid_mode=grid_mode)
    # SciPy multiplies in the factors' own type, so a float32 can round the other way.
    given: Any = list(zoom) if np.iterable(zoom) else [zoom] * array.ndim
    factors = _per_axis(given, array.ndim)
    result = _output(
        output, array, [round(np.asarray(n * factor).item()) for n, factor in zip(array.shape, given, strict=True)]
    )
    if prefilter and (factors == 1).all():
        result[...] = array
        return result
    if grid_mode and mode in ("constant", "wrap"):
        warnings.warn(f"It is recommended to use mode = grid-{mode} instead of {mode} with grid_mode.", stacklevel=2)
    ends = 0 if grid_mode else 1
    steps = [(n - ends) / (m - ends) if m != ends else 1.0 for n, m in zip(array.shape, result.shape, strict=True)]
    half = np.full(array.ndim, 0.5 if grid_mode else 0.0)
    return how.run(array, Lattice(np.diag(steps), -half, half), result)


def rotate(
    input: ArrayLike,
    angle: float,
    axes: Sequence[int] = (1, 0),
    reshape: bool = True,
    output: Output = None,
    order: int = 3,
    mode: str = "constant",
    cval: complex = 0.0,
    prefilter: bool = True,
    *,
    kernel: KernelLike | None = None,
) -> Array:
    """Turns `input` by `angle` degrees in the plane of two axes. With `reshape`, the output grows to hold it all."""
    how = _interpolation(kernel, order, mode, cval, prefilter)
    array = unmasked(input)
    n = array.ndim
    if n < 2:
        raise ValueError("input array should be at least 2D")
    axes = list(axes)
    plane = sorted({int(axis) % n for axis in axes if float(axis).is_integer() and -n <= axis < n})
    if len(plane) != 2 or len(axes) != 2:
        raise ValueError(f"axes must be two different axes of the array, not {axes}")
    if _beyond_engine(kernel, n):
        return _scipy("rotate")(array, angle, axes, reshape, output, order, mode, cval, prefilter)

    cosine, sine = _cosine_and_sine(float(angle))
    turn = np.array([[cosine, sine], [-sine, cosine]])
    shape = np.array(array.shape)
    before = shape[plane]
    if reshape:
        shape[plane] = np.abs(turn * before).sum(axis=1) + 0.5
    matrix, offset = np.eye(n), np.zeros(n)
    matrix[np.ix_(plane, plane)] = turn
    offset[plane] = (before - 1) / 2 - turn @ ((shape[plane] - 1) / 2)
    return how.run(array, Lattice(matrix, offset, np.zeros(n)), _output(output, array, shape.tolist()), plane)


def spline_filter(
    input: ArrayLike,
    order: int = 3,
    output: Output = np.float64,
    mode: str = "mirror",
    *,
    kernel: KernelLike | None = None,
) -> Array:
    """The coefficients of `input`, which the other functions take with prefilter=False and the same kernel and mode."""
    array = unmasked(input)
    return _filter(array, range(array.ndim), _kernel(kernel, order, lowest=2), output, mode)


def spline_filter1d(
    input: ArrayLike,
    order: int = 3,
    axis: int = -1,
    output: Output = np.float64,
    mode: str = "mirror",
    *,
    kernel: KernelLike | None = None,
) -> Array:
    """`spline_filter` along one axis."""
    array = unmasked(input)
    if kernel is None and order in (0, 1):  # SciPy copies, and does not look at the axis
        return _filter(array, [], NEAREST, output, mode)
    if not -array.ndim <= axis < array.ndim:
        raise np.exceptions.AxisError(axis, array.ndim)
    return _filter(array, [axis % array.ndim], _kernel(kernel, order), output, mode)


def _filter(array: Array, axes: Sequence[int], kernel: Kernel, output: Output, mode: str) -> Array:
    result = _output(output, array, array.shape)
    if array.size == 0 or array.ndim == 0 or (result.dtype.kind == "c" and array.dtype.kind != "c"):
        result[...] = array
    for part in parts(array, result) if array.size > 0 and array.ndim > 0 else []:
        source, target = part(array), part(result)
        if array.ndim <= MAXIMUM_DIMENSION:
            prefilter_into(target, source, [kernel if axis in axes else NEAREST for axis in range(array.ndim)], mode)
            continue
        for axis in axes:
            lines = source.reshape(math.prod(array.shape[:axis]), array.shape[axis], -1)
            source = np.empty(lines.shape)
            prefilter_into(source, lines, [NEAREST, kernel, NEAREST], mode)
        target[...] = source.reshape(array.shape)
    return result


def _kernel(kernel: KernelLike | None, order: int, lowest: int = 0) -> Kernel:
    if kernel is not None:
        return as_kernel(kernel)
    if not lowest <= operator.index(order) <= 5:
        raise RuntimeError(f"spline order not supported: {order}; for any other degree, use kernel='bspline{order}'")
    return Kernel(f"bspline{order:d}") if order > 0 else NEAREST


def _interpolation(kernel: KernelLike | None, order: int, mode: str, cval: complex, prefilter: bool) -> Interpolation:
    return Interpolation(_kernel(kernel, order), mode, cval, bool(prefilter), strict=kernel is None)


def _beyond_engine(kernel: KernelLike | None, *ranks: int) -> bool:
    """Whether the call has too many axes for the engine, and is SciPy's to do."""
    if min(ranks) < 1:
        raise RuntimeError("input and output rank must be > 0")
    if max(ranks) > MAXIMUM_DIMENSION and kernel is not None:
        raise Error(f"kernel= takes up to {MAXIMUM_DIMENSION} axes, not {max(ranks)}; loop over the others.")
    return max(ranks) > MAXIMUM_DIMENSION


def _scipy(name: str) -> Callable[..., Array]:
    function: Callable[..., Array] = __getattr__(name)
    return function


def _per_axis(values: ArrayLike, count: int) -> Array:
    given: Any = values
    array = np.asarray(list(given) if np.iterable(given) else given, np.float64)
    if array.shape not in ((), (count,)):
        raise RuntimeError("sequence argument must have length equal to input rank")
    return np.broadcast_to(array, count)


def _output(output: Output, input: Array, shape: Sequence[int]) -> Array:
    is_complex = input.dtype.kind == "c"
    if isinstance(output, np.ndarray):
        if output.shape != tuple(shape):
            raise RuntimeError(f"output shape not correct: {output.shape} instead of {tuple(shape)}")
        dtype = output.dtype
    else:
        dtype = input.dtype.newbyteorder("=") if output is None else np.dtype(output)
    if is_complex and dtype.kind != "c":
        if isinstance(output, np.ndarray | str):
            raise RuntimeError("output must have complex dtype")
        warnings.warn("promoting specified output dtype to complex", stacklevel=3)
        dtype = np.promote_types(dtype, np.complex64)
    if dtype.kind not in "biufc":
        raise RuntimeError("output must have numeric dtype")
    return output if isinstance(output, np.ndarray) else np.empty(shape, dtype)


def _cosine_and_sine(degrees: float) -> tuple[float, float]:
    """Exact at quarter turns."""
    quarters = math.floor(abs(degrees) / 90 + 0.5)
    rest = math.radians(abs(degrees) - 90 * quarters)
    turned = complex(math.cos(rest), math.sin(rest)) * (1, 1j, -1, -1j)[quarters % 4]
    return turned.real, math.copysign(1, degrees) * turned.imag
