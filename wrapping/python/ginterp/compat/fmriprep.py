"""In the place of `fmriprep.interfaces.resampling.resample_series`."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._arrays import Array, KernelLike, as_kernel, unmasked
from .._core import Error, Kernel
from .._resample import choose_kernel
from .._sampling import MODES, Interpolation, MovedPoints
from .._threads import thread_count

__all__ = ["resample_series"]


def resample_series(
    data: Array,
    coordinates: Array,
    pe_info: Sequence[tuple[int, float]],
    jacobian: bool,
    hmc_xfms: Sequence[Array] | None,
    fmap_hz: Array,
    output_dtype: DTypeLike | None = None,
    order: int = 3,
    mode: str = "constant",
    cval: float = 0.0,
    prefilter: bool = True,
    nthreads: int = 1,
    kernel: KernelLike | None = None,
) -> Array:
    """Samples each frame of `data` at `coordinates`, moved by its head motion and shifted by the field map.

    The arguments and the result are fMRIPrep's. `kernel` takes the place of the B-spline of degree `order`.
    """
    data, coordinates = unmasked(data), unmasked(coordinates)
    series = data if data.ndim != 3 else data[..., np.newaxis]
    motions = [np.eye(4)] * series.shape[-1] if hmc_xfms is None or len(hmc_xfms) == 0 else hmc_xfms
    _check(series, coordinates, pe_info, motions, fmap_hz)
    if mode not in MODES or order not in range(6):
        raise Error(f"The mode is {mode!r} and the order {order}; choose one of {', '.join(MODES)}, and 0 to 5.")
    chosen = Kernel(f"bspline{order}" if order > 0 else "nearest") if kernel is None else as_kernel(kernel)
    chosen = choose_kernel(series.T, chosen, channel_axis=0) if prefilter and kernel is not None else chosen
    interpolation = Interpolation(chosen, mode, cval, prefilter, strict=False, threads=1)

    # The result is in Fortran's order, so all the work runs on transposed views.
    dtype = np.dtype((data.dtype if data.ndim == 3 else float) if output_dtype is None else output_dtype)
    shape = coordinates.shape[1:]
    result = np.empty((*shape, series.shape[-1]), dtype, order="F")
    is_single = np.result_type(coordinates, fmap_hz) == np.float32
    table = np.empty((4, *shape[::-1]), np.float32 if is_single else np.float64)
    table[:3], table[3] = coordinates.transpose(0, 3, 2, 1), np.broadcast_to(fmap_hz, shape).T
    factors = {
        (axis, time): _stretch(table[3], axis, time, dtype) for axis, time in {(a, t) for a, t in pe_info} if jacobian
    }
    reverse = [2, 1, 0, 3]

    def resample_frame(frame: int) -> None:
        axis, time = pe_info[frame]
        motion = np.asarray(motions[frame], float)[reverse][:, reverse]
        points = MovedPoints(table, motion, time * np.eye(3)[axis, ::-1])
        target = interpolation.run(series[..., frame].T, points, result[..., frame].T)
        if jacobian:
            target *= factors[axis, time]

    with ThreadPoolExecutor(thread_count(nthreads)) as pool:
        list(pool.map(resample_frame, range(series.shape[-1])))
    return result if data.ndim == 4 else result[..., 0]


def _stretch(transposed_map: Array, axis: int, time: float, dtype: np.dtype[Any]) -> Array:
    """The determinant of the distortion's Jacobian."""
    if dtype.kind not in "fc" or transposed_map.shape[2 - axis] < 2:
        raise Error("jacobian=True needs a float output, and two or more voxels along the phase-encoding axis.")
    return np.asarray(1 + np.gradient(transposed_map * time, axis=2 - axis), dtype)


def _check(
    series: Array, coordinates: Array, pe_info: Sequence[tuple[int, float]], motions: Sequence[Array], fmap_hz: Array
) -> None:
    if series.ndim != 4 or coordinates.ndim != 4 or len(coordinates) != 3:
        raise Error(
            f"The data has shape {series.shape} and the coordinates {coordinates.shape}; "
            "give a volume or a series, and an array of shape (3, x, y, z)."
        )
    if np.shape(fmap_hz) not in ((), coordinates.shape[1:]):
        raise Error(f"fmap_hz has shape {np.shape(fmap_hz)}, but the target has {coordinates.shape[1:]}.")
    if min(len(pe_info), len(motions)) < series.shape[-1]:
        raise Error(f"pe_info and hmc_xfms need an entry for each of the {series.shape[-1]} frames.")
    if any(np.shape(motion) != (4, 4) for motion in motions) or any(axis not in range(3) for axis, _ in pe_info):
        raise Error("Each of hmc_xfms must be a 4 x 4 matrix, and each axis in pe_info 0, 1 or 2.")
