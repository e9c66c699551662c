"""Which tasks share one read of a store."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from .._arrays import Array
from .._axes import Box
from .boxes import Index

MOST_SHARED_BYTES = 360e6
#: Asking for a single chunk of the result reads the input of its whole group.
MOST_TASKS = 8
#: A worker may start the next read before the tasks of the last have run, and those need room too.
SHARE_OF_A_THREADS_MEMORY = 0.25


def shared_bytes() -> float:
    """Less than usual if the current cluster's workers are small."""
    limits = [MOST_SHARED_BYTES]
    if distributed := sys.modules.get("distributed"):
        with suppress(ValueError):  # there is no cluster
            workers = distributed.default_client().scheduler_info()["workers"].values()
            limits += [
                SHARE_OF_A_THREADS_MEMORY * w["memory_limit"] / w["nthreads"] for w in workers if w["memory_limit"]
            ]
    return min(limits)


def groups_of(boxes: dict[Index, Box], chunk: Sequence[int], item_bytes: int) -> Iterator[tuple[Box, list[Index]]]:
    """The hull and the members of each group of several. The output is halved until each part's hull fits, each time
    along the axis that leaves the fewest chunks to decode."""
    budget = shared_bytes() / item_bytes
    indices = np.array(list(boxes))
    starts = np.array([[span.start for span in box] for box in boxes.values()])
    stops = np.array([[span.stop for span in box] for box in boxes.values()])

    def chunks_touched(members: Array) -> float:
        return float(np.prod(-(-stops[members].max(0) // chunk) - starts[members].min(0) // chunk, dtype=float))

    pending = [np.arange(len(indices))]
    while pending:
        members = pending.pop()
        if len(members) == 1:
            continue
        low, high = starts[members].min(0), stops[members].max(0)
        in_hull = np.prod(high - low, dtype=float)
        is_worth_it = in_hull <= 2 * np.prod(stops[members] - starts[members], 1, float).sum()
        if in_hull <= budget and is_worth_it and len(members) <= MOST_TASKS:
            yield tuple(map(slice, low.tolist(), high.tolist())), list(map(tuple, indices[members].tolist()))
            continue
        sides = [2 * along <= along.min() + along.max() for along in indices[members].T if np.ptp(along) > 0]
        first = min(sides, key=lambda side: chunks_touched(members[side]) + chunks_touched(members[~side]))
        pending += [members[first], members[~first]]
