"""How a task gets its pixels: from blocks that other tasks have read, or by reading them itself."""

import itertools
import sys
from dataclasses import dataclass
from typing import Any

import dask.array as da
import numpy as np
from dask.base import tokenize

from .._arrays import Array, unmasked
from .._axes import Box, shape_of
from .._images import is_store
from .boxes import Edges, Index, chunks_in, edges_of, shared_by, touched_by, within
from .sharing import groups_of

Graph = dict[Any, Any]


class Source:
    """An array that a task can read any box of. Dask does not look into it."""

    def __init__(self, array: Any) -> None:
        self.token = tokenize(array)
        self.shape, self.ndim, self.dtype = tuple(array.shape), len(array.shape), np.dtype(array.dtype)
        #: The shape of the largest.
        self.chunk = tuple(getattr(array, "chunksize", getattr(array, "chunks", self.shape)))
        self.array = _store_behind(array)

    def __dask_tokenize__(self) -> str:
        return str(self.token)

    def __getstate__(self) -> dict[str, Any]:
        """ngff-zarr's arrays cannot be pickled, so a worker opens the same store with Zarr."""
        if getattr(self.array, "node_path", None) is None:
            return vars(self)
        import zarr

        store = zarr.open_array(str(self.array.store_path.resolve()), path=self.array.node_path, mode="r")
        return vars(self) | {"array": store}

    def __getitem__(self, box: Box) -> Array:
        part = self.array[box]
        if not isinstance(part, da.Array):
            return unmasked(part)
        if (distributed := sys.modules.get("distributed")) and distributed.futures_of(part):
            with distributed.worker_client() as client:  # the array was persisted on the cluster
                return unmasked(client.compute(part).result())
        return unmasked(part.compute(scheduler="synchronous"))


def _store_behind(array: Any) -> Any:
    """The store that a Dask array only wraps, or else the array itself."""
    if isinstance(array, da.Array) and set(array.dask.layers) == {array.name, key := f"original-{array.name}"}:
        return original if is_store(original := array.dask[key]) else array
    return array


def readable_anywhere(array: Any) -> Any:
    """The same Dask array, in a form that can be pickled even if ngff-zarr has opened it."""
    source = Source(array)
    return da.from_array(source, array.chunks, fancy=False) if is_store(source.array) else array


class StoresInUse(tuple[Any, ...]):
    """No task needs this entry of a graph. By it, ngff-zarr sees that it must not overwrite these stores."""

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, ()


@dataclass(frozen=True)
class Reader:
    """Gives any box: from the blocks if they hold it, and else from the source."""

    source: Source | None
    blocks: list[Array]
    edges: Edges
    #: The type that the array declares, which the margin was chosen for. Its blocks may have another.
    dtype: np.dtype[Any]

    def __getitem__(self, box: Box) -> Array:
        held = tuple(slice(along[0], along[-1]) for along in self.edges)
        if self.source and not (self.blocks and shared_by(box, held) == box):
            return self.source[box]
        if len(self.blocks) == 1:
            return unmasked(self.blocks[0][within(box, held)]).astype(self.dtype, copy=False)
        result = np.empty(shape_of(box), self.dtype)
        for block, (_, place) in zip(self.blocks, chunks_in(self.edges), strict=True):
            if min(shape_of(shared := shared_by(place, box))) > 0:
                result[within(shared, box)] = unmasked(block[within(shared, place)])
        return result


@dataclass(frozen=True)
class MakeReader:
    edges: Edges
    dtype: np.dtype[Any]

    def __call__(self, source: Source | None, blocks: list[Array]) -> Reader:
        return Reader(source, blocks, self.edges, self.dtype)


@dataclass(frozen=True)
class ReadBox:
    box: Box

    def __call__(self, source: Source) -> Array:
        return source[self.box]


class Supply:
    """Adds to a graph what its tasks need to read one array. Each method gives tasks that make a Reader."""

    def __init__(self, array: Any, graph: Graph) -> None:
        self.source, self.graph = Source(array), graph
        self.key = f"source-{self.source.token}"
        self.is_dask = isinstance(self.source.array, da.Array)

    def unplanned(self) -> tuple[Any, ...]:
        """For a box that only the task itself will know."""
        self.graph[self.key] = self.source
        return MakeReader([], self.source.dtype), self.key, []

    def planned(self, boxes: dict[Index, Box], name: str) -> dict[Index, tuple[Any, ...]]:
        """For the box of each chunk of the output."""
        if self.is_dask:
            edges = edges_of(self.source.array.chunks)
            return {index: self._gather(box, edges) for index, box in boxes.items()}
        tasks = dict.fromkeys(boxes, self.unplanned())
        if is_store(self.source.array):
            # Neighbours share one read, so that fewer stored chunks are decoded twice. With a task for each stored
            # chunk none would be, but Dask would then choose an order that holds whole slabs of the array in memory.
            for n, (hull, members) in enumerate(groups_of(boxes, self.source.chunk, self.source.dtype.itemsize)):
                self.graph[name, n] = ReadBox(hull), self.key
                reader = MakeReader([[span.start, span.stop] for span in hull], self.source.dtype)
                tasks |= dict.fromkeys(members, (reader, self.key, [(name, n)]))
        return tasks

    def _gather(self, box: Box, edges: Edges) -> tuple[Any, ...]:
        touched = touched_by(box, edges)
        own_edges = [along[indices.start : indices.stop + 1] for along, indices in zip(edges, touched, strict=True)]
        return (
            MakeReader(own_edges, self.source.dtype),
            None,
            list(itertools.product([self.source.array.name], *touched)),
        )
