"""Dask and Zarr arrays: one task for each chunk of the output, which reads its own box of the input and no more."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import dask.array as da
import numpy as np
from dask.base import tokenize
from dask.highlevelgraph import HighLevelGraph

from ._arrays import Array, unmasked
from ._core import Plan
from ._grid import Grid
from ._images import Image
from ._job import Request

Box = tuple[slice, ...]

# A default chunk covers no more pixels than this, in the input or the output, besides the prefilter's margin.
DEFAULT_CHUNK_PIXELS = 256**3


@dataclass(frozen=True)
class Piece:
    """The task for one chunk. Its boxes are in the order of the array's axes, with the channel axis."""

    request: Request
    channel_axis: int | None
    #: The box of the input that it needs, and the smaller one that will do if all values there are finite.
    source: Box
    finite_source: Box
    target: Box
    dtype: np.dtype[Any]
    threads: int

    def __call__(self, read: Callable[[Box], Array], ranges: Array | None) -> Array:
        request, box = replace(self.request, is_finite=True), self.finite_source
        pixels = read(box)
        if pixels.dtype.kind in "fc" and not np.isfinite(pixels).all():
            request = self.request
            if box != self.source:
                del pixels  # makes room for the larger box
                box = self.source
                pixels = read(box)
        image = Image(pixels, self.channel_axis)
        chunk = np.empty(_shape(self.target), self.dtype)
        source, target = _start(box, self.channel_axis), _start(self.target, self.channel_axis)
        plan = request.resolve(ranges)
        request.run(plan, image.channels_first(pixels), source, image.channels_first(chunk), target, self.threads)
        return chunk


def resample_chunked(
    image: Image, request: Request, plan: Plan, dtype: np.dtype[Any], chunks: Any, threads: int
) -> Any:
    data, axis = image.data, image.channel_axis
    grid = Grid(*plan.output_grid())
    shape = image.with_channels(grid.shape, image.channels)
    chunks = _chunks(chunks, shape, axis, request, grid)
    name = "resample-" + tokenize(data, request, axis, dtype, chunks)

    is_dask = isinstance(data, da.Array)
    dependencies = [data] if is_dask else []
    ranges = None
    finite_plan = replace(request, is_finite=True).resolve()
    if plan.needs_ranges():
        # The boxes do not depend on the ranges, only on their being known.
        for each in plan, finite_plan:
            each.include_in_ranges(np.zeros((image.channels, 2)))
        dependencies.append(_ranges(image))
        ranges = (dependencies[-1].name, *[0] * dependencies[-1].ndim)

    graph = {}
    edges = _edges(chunks)
    input_edges = _edges(data.chunks) if is_dask else []
    for index in np.ndindex(*map(len, chunks)):
        target = _box(edges, index)
        source, finite_source = _footprint(plan, image, target), _footprint(finite_plan, image, target)
        read = _gathering(data, input_edges, source) if is_dask else Read(data)
        graph[(name, *index)] = (Piece(request, axis, source, finite_source, target, dtype, threads), read, ranges)
    return da.Array(HighLevelGraph.from_collections(name, graph, dependencies), name, chunks, dtype=dtype)


def parts_of(image: Image) -> Iterator[tuple[Array, list[int]]]:
    """Reads the whole array now, a part at a time, each with its first index."""
    data = image.data
    wanted = {axis: -1 if axis == image.channel_axis else "auto" for axis in range(data.ndim)}
    chunks = da.core.normalize_chunks(wanted, data.shape, dtype=data.dtype, previous_chunks=data.chunks)
    for index in np.ndindex(*map(len, chunks)):
        box = _box(_edges(chunks), index)
        yield Read(data)(box), _start(box, image.channel_axis)


def _footprint(plan: Plan, image: Image, target: Box) -> Box:
    size = [length for axis, length in enumerate(_shape(target)) if axis != image.channel_axis][::-1]
    start, size = plan.footprint(_start(target, image.channel_axis), size)
    spans = [slice(start[axis], start[axis] + size[axis]) for axis in range(image.grid.dimension)]
    return image.with_channels(tuple(spans[::-1]), slice(0, image.channels))


@dataclass(frozen=True)
class Read:
    array: Any

    def __call__(self, box: Box) -> Array:
        return unmasked(self.array[box])


@dataclass(frozen=True)
class Blocks:
    """Some blocks of a Dask array, by their places in it."""

    places: list[Box]
    #: The type that the array declares, which the margin was chosen for. Its blocks may have another.
    dtype: np.dtype[Any]

    def __call__(self, blocks: list[Array]) -> Callable[[Box], Array]:
        return partial(self.cut, blocks)

    def cut(self, blocks: list[Array], box: Box) -> Array:
        result = np.empty(_shape(box), self.dtype)
        for block, place in zip(blocks, self.places, strict=True):
            shared = [slice(max(a.start, b.start), min(a.stop, b.stop)) for a, b in zip(place, box, strict=True)]
            if all(span.start < span.stop for span in shared):
                result[_within(shared, box)] = unmasked(block[_within(shared, place)])
        return result


def _gathering(array: Any, edges: list[Array], box: Box) -> tuple[Blocks, list[tuple[Any, ...]]]:
    """The task that gives a reader of the blocks which `box` touches."""
    touched = (
        range(np.searchsorted(along, span.start, "right") - 1, np.searchsorted(along, span.stop))
        for along, span in zip(edges, box, strict=True)
    )
    indices = list(itertools.product(*touched))
    places = [_box(edges, index) for index in indices]
    return Blocks(places, array.dtype), [(array.name, *index) for index in indices]


def _chunks(chunks: Any, shape: tuple[int, ...], channel_axis: int | None, request: Request, output: Grid) -> Any:
    """Dask's normal form, with the channels kept together."""
    wanted = dict.fromkeys(range(len(shape)), "auto") if chunks is None else chunks
    if chunks is None and channel_axis is not None:
        wanted[channel_axis] = -1
    scales = [np.linalg.det(link.mapping.first_matrix()) for link in request.chain.link()[0]] if request.chain else []
    shrinking = abs(np.prod([*output.spacing, *scales]) / np.prod(request.input.grid.spacing))
    limit = max(int(DEFAULT_CHUNK_PIXELS / max(shrinking, 1)), 1)
    normal = list(da.core.normalize_chunks(wanted, shape, limit=limit, dtype=np.uint8))
    if channel_axis is not None:
        normal[channel_axis] = (shape[channel_axis],)
    return tuple(normal)


def _ranges(image: Image) -> Any:
    """The lowest and highest finite value of each channel, in one block."""
    data = da.asarray(image.data).astype(float)
    axes = tuple(axis for axis in range(data.ndim) if axis != image.channel_axis)
    lowest = da.where(da.isfinite(data), data, np.inf).min(axes)
    highest = da.where(da.isfinite(data), data, -np.inf).max(axes)
    return da.stack([lowest, highest], axis=-1).rechunk(-1)


def _edges(chunks: Any) -> list[Array]:
    return [np.cumsum((0, *lengths)) for lengths in chunks]


def _box(edges: list[Array], index: tuple[int, ...]) -> Box:
    return tuple(slice(int(along[i]), int(along[i + 1])) for along, i in zip(edges, index, strict=True))


def _shape(box: Box) -> list[int]:
    return [span.stop - span.start for span in box]


def _start(box: Box, channel_axis: int | None) -> list[int]:
    """As the engine lists it: x first, and no channel."""
    return [span.start for axis, span in enumerate(box) if axis != channel_axis][::-1]


def _within(part: list[slice], whole: Box) -> Box:
    return tuple(slice(a.start - b.start, a.stop - b.start) for a, b in zip(part, whole, strict=True))
