"""Runs a request on an image of any kind, at once or lazily."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ._arrays import Array, readable
from ._axes import Axes
from ._core import Error, Kernel, Plan
from ._grid import Grid
from ._images import Image, is_chunked
from ._job import Pixels, Request, mask_arguments
from ._threads import thread_count
from ._warnings import show


def masks_for(axes: Axes, shape: tuple[int, ...], mask: tuple[Axes, Array, Any] | None) -> list[Pixels | None]:
    """For each image in an array with these axes and this shape. `mask` has its own axes, pixels and first index."""
    if mask is None:
        return [None] * int(np.prod([shape[axis] for axis in axes.apart]))
    own_axes, array, start = mask
    return [Pixels(each, start) for each in own_axes.masks_in(array, axes, shape)]


def _whole_masks(image: Image, mask: Image | None) -> list[Pixels | None]:
    return masks_for(
        image.axes, image.data.shape, (mask.axes, np.asarray(mask.data), mask.grid.start) if mask else None
    )


def surveyed(plan: Plan, image: Image, mask: Image | None) -> Kernel:
    """What "auto" chooses: once for all chunks and frames, and for both parts of complex numbers."""
    if is_chunked(image.data):
        from ._lazy.graph import parts_to_scan  # Dask is optional

        parts = parts_to_scan(plan, image, mask)
    else:
        sources = [Pixels(each, image.grid.start) for each in image.axes.images_in(image.data)]
        parts = iter(zip(sources, _whole_masks(image, mask), strict=True))
    for source, known in parts:
        hidden, start = mask_arguments(known)
        plan.include_in_survey(readable(source.array.real), source.start, hidden, start)
    return plan.chosen_kernel()


def run(
    request: Request,
    image: Image,
    dtype: DTypeLike | None,
    mask: Image | None,
    chunks: Any,
    threads: int | None,
    reference: Any = None,
) -> Any:
    input_type = np.dtype(image.data.dtype)
    output_type = input_type if dtype is None else np.dtype(dtype)
    if output_type.kind != "c" and (input_type.kind == "c" or request.imaginary_fill):
        raise Error(f"The image or the fill value is complex, which an output of type {output_type} cannot hold.")
    is_lazy = is_chunked(image.data)
    if is_lazy:
        from ._lazy import fields, graph  # Dask is optional
    elif chunks is not None:
        raise Error("chunks is for Dask and Zarr arrays; wrap this one with dask.array.from_array.")

    plan = (fields.left_out(request) if is_lazy else request).resolve(stacklevel=3)
    if plan.needs_survey():
        request = request.with_options(kernels=[surveyed(plan, image, mask)])
    # Without its stored fields, a chain may well miss the input.
    doubtful = "no-overlap" if is_lazy and fields.stored_in(request) else None
    show((warning for warning in plan.find_warnings() if warning[0] != doubtful), stacklevel=3)
    grid = Grid(*plan.output_grid())
    if is_lazy:
        threads = thread_count(1 if threads is None else threads)
        return image.finish(graph.lazy_result(request, image, mask, output_type, chunks, threads), grid, reference)

    result, pixels = image.allocate(grid, output_type)
    found = []
    for source, target, known in zip(
        image.axes.images_in(image.data), image.axes.images_in(pixels), _whole_masks(image, mask), strict=True
    ):
        found += request.run(
            plan, Pixels(source, image.grid.start), Pixels(target, grid.start), thread_count(threads), known
        )
    show(found, stacklevel=3)
    return image.finish(result, grid, reference)
