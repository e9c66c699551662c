"""Displacement fields that stay in their stores. The engine asks for the samples that it needs, a page at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from .._core import Content, Mapping
from .._job import Request
from .._parts import Settled, StoredField
from .._steps import chain

#: The first index and the size of some samples, x first, and their map.
Page: TypeAlias = tuple[Sequence[int], Sequence[int], Mapping]
Fetch: TypeAlias = Callable[[Sequence[int], Sequence[int]], Page]


@dataclass(frozen=True)
class Paged:
    field: StoredField
    fetch: Fetch

    def content(self) -> Content:
        return Content([Mapping.paged_field(self.field.grid, self.fetch)], self.field.grid.dimension)


def stored_in(request: Request) -> list[StoredField]:
    return [part for part, _ in request.chain.parts if isinstance(part, StoredField)] if request.chain else []


def with_fields(request: Request, others: Sequence[Settled]) -> Request:
    """The request with others in the places of its stored fields."""
    if not request.chain:
        return request
    rest = iter(others)
    parts = [(next(rest) if isinstance(part, StoredField) else part, inverse) for part, inverse in request.chain.parts]
    return replace(request, chain=replace(request.chain, parts=parts))


def left_out(request: Request) -> Request:
    """For planning that reads nothing: the stored fields are still warps, but move no point."""

    def blank(field: StoredField) -> Paged:
        return Paged(field, lambda start, size: (field.grid.start, field.grid.size, Mapping()))

    return with_fields(request, [blank(field) for field in stored_in(request)])


def with_stretches(request: Request) -> Request:
    """Anti-aliasing probes a warp at some hundred points all over the output. That is done here, for all pieces."""
    if not (stored_in(request) and request.options.get("antialias")):
        return request
    probed = with_fields(request, [Paged(field, Probes(field).fetch) for field in stored_in(request)])
    return replace(request, stretches=probed.with_options(antialias=False).resolve().find_stretches())


def _read_page(field: StoredField, low: Sequence[int], high: Sequence[int], margin: int) -> Page:
    start = np.maximum(np.subtract(low, margin), 0).tolist()
    size = (np.minimum(np.add(high, margin), field.grid.size) - start).tolist()
    return start, size, chain(field.read(start, size).frames[0])


def _holds(page: Page, start: Sequence[int], size: Sequence[int]) -> bool:
    return all(a <= b and b + m <= a + n for a, n, b, m in zip(page[0], page[1], start, size, strict=True))


class Probes:
    """Small pages, which are all kept."""

    def __init__(self, field: StoredField) -> None:
        self.field = field
        self.pages: list[Page] = []

    def fetch(self, start: Sequence[int], size: Sequence[int]) -> Page:
        n = self.field.grid.dimension
        start, size = start[:n], size[:n]
        if found := next((page for page in self.pages if _holds(page, start, size)), None):
            return found
        self.pages.append(_read_page(self.field, start, np.add(start, size).tolist(), margin=4))
        return self.pages[-1]


class Window:
    """One page for a piece of the output. A rehearsal notes what it should hold, and it grows if that falls short."""

    def __init__(self, field: StoredField, margin: int) -> None:
        self.field, self.margin = field, margin
        self.low, self.high = list(field.grid.size), [0] * field.grid.dimension
        self.page: Page | None = None

    def _include(self, start: Sequence[int], size: Sequence[int]) -> None:
        self.low = list(map(min, self.low, start))
        self.high = list(map(max, self.high, map(sum, zip(start, size, strict=True))))

    def rehearse(self, start: Sequence[int], size: Sequence[int]) -> Page:
        self._include(start, size)
        return self.low, np.subtract(self.high, self.low).tolist(), Mapping()

    def fetch(self, start: Sequence[int], size: Sequence[int]) -> Page:
        n = self.field.grid.dimension
        if self.page is None or not _holds(self.page, start[:n], size[:n]):
            self._include(start, size)
            self.page = None  # makes room for the next
            self.page = _read_page(self.field, self.low, self.high, self.margin)
            self.margin = 2 * self.margin + 8  # so that few pages are read in vain
        return self.page
