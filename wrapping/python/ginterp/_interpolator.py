"""Values and gradients at scattered points."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._arrays import Array, readable, unmasked
from ._core import Error, Reader
from ._images import RAS_SIGNS, is_chunked, view_of
from ._resample import Boundary, Kernels, common_request
from ._threads import thread_count
from ._warnings import show


class Interpolator:
    """An image as a continuous function. It computes the coefficients once, and later changes to the image do not
    reach it. Threads may share it, and it can be pickled, for which it keeps a copy of the samples.

    `dtype` is that of the results, float64 or the quicker float32. The other arguments are those of `resample`.
    """

    _keeps_samples = True

    def __init__(
        self,
        image: Any,
        kernel: Kernels = "omoms3",
        *,
        boundary: Boundary = "mirror",
        fill: float | Sequence[float] | Literal["extend"] = 0,
        dtype: DTypeLike = np.float64,
        bounded: bool = False,
        labels: bool | None = None,
        channel_axis: int | None = None,
        threads: int | None = None,
    ) -> None:
        view = view_of(image, channel_axis)
        self._dtype = np.dtype(dtype)
        if is_chunked(view.data) or view.data.dtype.kind == "c" or np.iscomplexobj(fill) or self._dtype.kind != "f":
            raise Error("Sampling takes a real image in memory, and gives floats; load it, or sample its parts.")
        request = replace(common_request(view, kernel, boundary, dtype, labels, None, fill), product="function")
        request = request.with_options(double_precision=self._dtype.itemsize > 4, bounded=bool(bounded))
        samples = readable(view.channels_first(view.data))
        self._shape: tuple[int, ...] = () if view.channel_axis is None else (view.channels,)
        self._dimension = view.grid.dimension
        if view.x_first and self._dimension == 4:
            # The frames of a series are sampled together, as channels.
            self._dimension, self._shape = 3, (view.grid.size[3], *self._shape)
            samples = samples.swapaxes(0, 1).reshape(-1, *samples.shape[2:])
            request = replace(request, input=request.input._replace(grid=view.grid.leading(3), channels=len(samples)))
        self._order = slice(None, None, 1 if view.x_first else -1)
        self._signs = RAS_SIGNS[: self._dimension] if view.is_ras else np.ones(self._dimension)
        self._threads = threads
        self._request = request
        self._samples = samples.copy(order="K") if self._keeps_samples else samples
        self._prepare()

    def _prepare(self) -> None:
        plan = self._request.resolve()
        self._gradient_warnings = plan.find_gradient_warnings()
        self._reader = Reader(plan, self._samples, thread_count(self._threads))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_reader"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._prepare()

    def __call__(self, points: ArrayLike, gradient: bool = False) -> Any:
        """The values at `points`, whose last axis holds the coordinates: physical ones, in RAS for a nibabel image, or
        the indices of an array. Frames and components are further axes of the result.

        With `gradient`, also the exact derivatives by those coordinates, on one more axis. They are 0 outside, and
        where `bounded` changes the value.
        """
        given = unmasked(points)
        if given.shape[-1:] != (self._dimension,) or given.dtype.kind not in "iuf":
            raise Error(f"The points have shape {given.shape}; their last axis must hold {self._dimension} numbers.")
        rows = np.ascontiguousarray(given.reshape(-1, self._dimension)[:, self._order] * self._signs, np.float64)
        values: Array = np.empty((*given.shape[:-1], *self._shape))
        gradients = np.empty((*values.shape, self._dimension) if gradient else 0)
        if gradient:
            show(self._gradient_warnings, stacklevel=2)
        self._reader.read(rows, values.reshape(-1), gradients, thread_count(self._threads))
        values = values.astype(self._dtype, copy=False)[()]
        return (values, (gradients * self._signs)[..., self._order].astype(self._dtype)) if gradient else values


class _InterpolatorForOneCall(Interpolator):
    _keeps_samples = False


def sample(image: Any, points: ArrayLike, kernel: Kernels = "omoms3", gradient: bool = False, **options: Any) -> Any:
    """`Interpolator(image, kernel, **options)(points, gradient)`. Keep an Interpolator to sample an image again."""
    return _InterpolatorForOneCall(image, kernel, **options)(points, gradient)
