"""The graph of a lazy result."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import dask.array as da
import numpy as np
from dask.base import tokenize
from dask.highlevelgraph import HighLevelGraph

from .._axes import Box
from .._core import Plan
from .._grid import Grid
from .._images import Image, is_store
from .._job import Pixels, Request
from .._ngff import NgffView
from . import fields
from .boxes import Index, chunks_in, edges_of, even_edges
from .pieces import FindRanges, Job, Layout, Piece, join_ranges, plan_of
from .sharing import shared_bytes
from .supply import Graph, Source, StoresInUse, Supply

#: What a default task may take, with the box that it reads.
TASK_BYTES = 200e6
#: Under a warp, finding the tasks' boxes beforehand takes mapping each pixel. This many take a few seconds.
MOST_PIXELS_TO_MAP = 2**31
#: Frames and channels that are stored in one chunk stay in one task, up to this many.
MOST_IMAGES_PER_TASK = 16


def lazy_result(
    request: Request, image: Image, mask: Image | None, dtype: np.dtype[Any], chunks: Any, threads: int
) -> Any:
    graph: Graph = {}
    supplies = [Supply(each.data, graph) for each in (image, mask) if each]
    request = fields.with_fields(request, [replace(each, data=Source(each.data)) for each in fields.stored_in(request)])
    request = fields.with_stretches(replace(request, fetches_footprints=True))
    job = Job(request, _layout_of(image, mask), dtype, threads)

    finite_plan = plan_of(fields.left_out(replace(request, is_finite=True)))
    grid = Grid(*finite_plan.output_grid())
    shape, stored = image.shape_on(grid), supplies[0].source.chunk
    wanted = _default_chunks(job, finite_plan, grid, shape, stored) if chunks is None else chunks
    normal = list(da.core.normalize_chunks(wanted, shape, dtype=dtype))
    if image.channel_axis is not None:
        normal[image.channel_axis] = (image.channels,)
    token = tokenize([supply.key for supply in supplies], request, job.layout, dtype, normal, shared_bytes())
    name = f"resample-{token}"
    graph[job_key := f"job-{token}"] = job

    needs_ranges = finite_plan.needs_ranges()
    targets = dict(chunks_in(edges_of(normal)))
    pieces = _pieces_with_readers(job, finite_plan, supplies, targets, token)
    for index, (piece, source, known) in zip(targets, pieces, strict=True):
        ranges = _add_ranges(graph, job_key, image, supplies, piece.target) if needs_ranges else None
        graph[(name, *index)] = (piece, job_key, source, known, ranges)

    arrays = [supply.source.array for supply in supplies] + [each.data.array for each in fields.stored_in(request)]
    graph[f"stores-{token}"] = StoresInUse(filter(is_store, arrays))
    dependencies = [array for array in arrays if isinstance(array, da.Array)]
    result = da.Array(HighLevelGraph.from_collections(name, graph, dependencies), name, tuple(normal), dtype=dtype)
    # ngff-zarr stores the chunks that it is given, and viewers want them no larger than they were.
    if chunks is None and isinstance(image, NgffView):
        return result.rechunk(
            tuple(own if task % own == 0 else task for task, own in zip(result.chunksize, stored, strict=True))
        )
    return result


def parts_to_scan(plan: Plan, image: Image, mask: Image | None) -> Iterator[tuple[Pixels, Pixels | None]]:
    """Reads the whole input now, a part at a time."""
    layout, source = _layout_of(image, mask), Source(image.data)
    known = Source(mask.data) if mask else None
    for box in _boxes_to_scan(image, source, None):
        yield from layout.images(plan, source[box], box, known)


def _layout_of(image: Image, mask: Image | None) -> Layout:
    return Layout(image.axes, (mask.axes, tuple(mask.data.shape)) if mask else None)


def _boxes_to_scan(image: Image, source: Source, frames: Box | None) -> list[Box]:
    """Of all the input, or of the frames that a box has."""
    chunk = list(source.chunk)
    if image.channel_axis is not None:
        chunk[image.channel_axis] = image.channels
    for axis in image.axes.space[::-1] * 4:
        chunk[axis] *= 2 if 8 * math.prod(map(min, chunk, source.shape)) * source.dtype.itemsize < TASK_BYTES else 1
    edges = even_edges(chunk, source.shape)
    if frames:
        for axis in image.axes.apart:
            edges[axis] = [frames[axis].start, frames[axis].stop]
    return [box for _, box in chunks_in(edges)]


def _default_chunks(job: Job, plan: Plan, grid: Grid, shape: tuple[int, ...], stored: tuple[int, ...]) -> Any:
    axes = job.layout.axes
    images = math.prod(stored[axis] for axis in axes.apart)
    others = stored if images <= MOST_IMAGES_PER_TASK else (1,) * len(shape)
    # A field's window is held twice while its components are put together.
    of_fields = sum(
        2 * grid.dimension * field.data.dtype.itemsize * abs(np.prod(grid.spacing) / np.prod(field.grid.spacing))
        for field in fields.stored_in(job.request)
    )
    budget = TASK_BYTES / math.prod(others[axis] for axis in axes.apart)
    return axes.with_space(others, plan.chunk_size(axes.in_space(stored), budget, of_fields))


def _pieces_with_readers(
    job: Job, finite_plan: Plan, supplies: list[Supply], targets: dict[Index, Box], token: str
) -> Iterator[tuple[Piece, Any, Any]]:
    """For each chunk, with the tasks that give its readers of the input and of the mask."""
    layout, (source, *masks) = job.layout, supplies
    if not _can_plan_boxes(job.request, finite_plan):
        readers = source.unplanned(), masks[0].unplanned() if masks else None
        return ((Piece(target, None), *readers) for target in targets.values())

    finite = wide = {index: layout.footprint(finite_plan, target) for index, target in targets.items()}
    # A task that meets a NaN reads a wider box from a store itself, but a Dask array must give it beforehand.
    if source.source.dtype.kind in "fc" and any(supply.is_dask for supply in supplies):
        wide_plan = plan_of(job.request)
        wide = {index: layout.footprint(wide_plan, target) for index, target in targets.items()}
    of_input = source.planned(wide if source.is_dask else finite, f"read-{token}")
    of_mask = {}
    if masks and masks[0].is_dask:
        of_mask = masks[0].planned({index: layout.mask_box(finite_plan, box) for index, box in wide.items()}, "")
    elif masks:
        of_mask = dict.fromkeys(targets, masks[0].unplanned())
    return ((Piece(target, finite[index]), of_input[index], of_mask.get(index)) for index, target in targets.items())


def _can_plan_boxes(request: Request, plan: Plan) -> bool:
    """Not if that takes reading a field, or too long."""
    if fields.stored_in(request):
        return False
    is_affine = not request.chain or all(link.mapping.is_affine() for link in request.chain.link()[0])
    return is_affine or math.prod(Grid(*plan.output_grid()).size) <= MOST_PIXELS_TO_MAP


def _add_ranges(graph: Graph, job_key: str, image: Image, supplies: list[Supply], target: Box) -> tuple[Any, ...]:
    """The key of the ranges of the target's frames. Their tasks share no block with the others, which would all have
    to stay in memory until the ranges are known."""
    key = (f"ranges-{job_key}", *(target[axis].start for axis in image.axes.apart), 0)
    if key not in graph:
        readers = [supply.unplanned() for supply in supplies] + [None]
        boxes = _boxes_to_scan(image, supplies[0].source, target)
        parts = {
            (f"scan-{job_key}", *key[1:], n): (FindRanges(box), job_key, *readers[:2]) for n, box in enumerate(boxes)
        }
        graph |= parts | {key: (join_ranges, list(parts))}
    return key
