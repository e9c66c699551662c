"""Boxes in arrays, and the chunks that they touch."""

import bisect
import itertools
from collections.abc import Iterator, Sequence

from .._axes import Box

#: Along each axis, where each chunk starts, and where the last one ends.
Edges = list[list[int]]
#: Of a chunk.
Index = tuple[int, ...]


def edges_of(chunks: Sequence[Sequence[int]]) -> Edges:
    return [list(itertools.accumulate(lengths, initial=0)) for lengths in chunks]


def even_edges(chunk: Sequence[int], shape: Sequence[int]) -> Edges:
    return [[*range(0, length, step), length] for step, length in zip(chunk, shape, strict=True)]


def chunks_in(edges: Edges) -> Iterator[tuple[Index, Box]]:
    """The index and the box of each."""
    spans = [list(enumerate(itertools.starmap(slice, itertools.pairwise(along)))) for along in edges]
    for chunk in itertools.product(*spans):
        yield tuple(index for index, _ in chunk), tuple(span for _, span in chunk)


def touched_by(box: Box, edges: Edges) -> list[range]:
    """The indices of the chunks along each axis."""
    return [
        range(bisect.bisect_right(along, span.start) - 1, bisect.bisect_left(along, span.stop))
        for along, span in zip(edges, box, strict=True)
    ]


def shared_by(first: Box, second: Box) -> Box:
    return tuple(slice(max(a.start, b.start), min(a.stop, b.stop)) for a, b in zip(first, second, strict=True))


def within(part: Box, whole: Box) -> Box:
    """`part`, counted from the start of `whole`."""
    return tuple(slice(a.start - b.start, a.stop - b.start) for a, b in zip(part, whole, strict=True))
