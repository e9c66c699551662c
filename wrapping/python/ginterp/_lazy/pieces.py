"""What the tasks do."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._arrays import Array, readable
from .._axes import Axes, Box, shape_of, whole_box
from .._core import Plan
from .._job import Pixels, Request, mask_arguments, parts_of
from .._run import masks_for
from .._warnings import show
from . import fields
from .supply import Reader, Source


@dataclass(frozen=True)
class Layout:
    """The axes of the input and the output, and those of the mask with its shape."""

    axes: Axes
    mask: tuple[Axes, tuple[int, ...]] | None

    def footprint(self, plan: Plan, target: Box) -> Box:
        return self.axes.box_at(*plan.footprint(*self.axes.start_and_size(target)), target)

    def mask_box(self, plan: Plan, box: Box) -> Box:
        assert self.mask
        axes, shape = self.mask
        others = tuple(box[a] if a in axes.apart and shape[a] > 1 else span for a, span in enumerate(whole_box(shape)))
        return axes.box_at(*plan.mask_footprint(*self.axes.start_and_size(box)), others)

    def images(
        self, plan: Plan, pixels: Array, box: Box, mask: Reader | Source | None
    ) -> Iterator[tuple[Pixels, Pixels | None]]:
        """Each of those in the pixels of a box, with its mask."""
        known = None
        if self.mask and mask:
            mask_box = self.mask_box(plan, box)
            known = self.mask[0], mask[mask_box], self.mask[0].start_and_size(mask_box)[0]
        sources = [Pixels(each, self.axes.start_and_size(box)[0]) for each in self.axes.images_in(pixels)]
        return zip(sources, masks_for(self.axes, pixels.shape, known), strict=True)


class Job:
    """What all tasks of one result share. It is one entry of the graph, so a field travels to each worker once."""

    def __init__(self, request: Request, layout: Layout, dtype: np.dtype[Any], threads: int) -> None:
        self.request, self.layout, self.dtype, self.threads = request, layout, dtype, threads

    def request_for(self, target: Box) -> Request:
        """With a window on each stored field."""
        # A determinant is found from two more samples on each side.
        margin = 3 if self.request.options.get("modulate") else 0
        windows = [fields.Window(field, margin) for field in fields.stored_in(self.request)]
        if windows:
            rehearsal = plan_of(fields.with_fields(self.request, [fields.Paged(w.field, w.rehearse) for w in windows]))
            start, size = self.layout.axes.start_and_size(target)
            for corner in itertools.product(*[(a, a + n - 1) for a, n in zip(start, size, strict=True)]):
                rehearsal.footprint(corner, ())
        return fields.with_fields(self.request, [fields.Paged(w.field, w.fetch) for w in windows])


def plan_of(request: Request) -> Plan:
    """For finding boxes. Those do not depend on the ranges, only on their being known."""
    return request.resolve(np.zeros((request.input.channels, 2)) if request.options["clamp"] else None)


@dataclass(frozen=True)
class Piece:
    """The task for one chunk of the output."""

    target: Box
    #: The box of the input that it needs if all values there are finite; None if it must find that itself.
    finite_box: Box | None

    def __call__(self, job: Job, source: Reader, mask: Reader | None, ranges: Array | None) -> Array:
        layout = job.layout
        request = replace(job.request_for(self.target), is_finite=True)
        plan = plan_of(request)
        box = self.finite_box or layout.footprint(plan, self.target)
        pixels = source[box]
        if pixels.dtype.kind in "fc" and not np.isfinite(pixels).all():
            request = replace(request, is_finite=False)
            plan = plan_of(request)
            if (wider := layout.footprint(plan, self.target)) != box:
                del pixels  # makes room for the larger box
                box, pixels = wider, source[wider]

        chunk = np.empty(shape_of(self.target), job.dtype)
        start, _ = layout.axes.start_and_size(self.target)
        for n, ((image, known), output) in enumerate(
            zip(layout.images(plan, pixels, box, mask), layout.axes.images_in(chunk), strict=True)
        ):
            own = None if ranges is None else ranges[n]
            show(request.run(plan, image, Pixels(output, start), job.threads, known, own), stacklevel=1)
        return chunk


@dataclass(frozen=True)
class FindRanges:
    """The task that gives the lowest and highest value in a box of the input: by image, real part and channel."""

    box: Box

    def __call__(self, job: Job, source: Reader, mask: Reader | None) -> Array:
        request = Request(job.request.input, {}, has_geometry=job.request.has_geometry, mask=job.request.mask)
        ranges = []
        for image, known in job.layout.images(request.resolve(), source[self.box], self.box, mask):
            hidden, start = mask_arguments(known)
            samples = [readable(part(image.array)) for part in parts_of(job.dtype)]
            ranges.append([request.resolve().include_in_ranges(each, image.start, hidden, start) for each in samples])
        return np.array(ranges)


def join_ranges(parts: list[Array]) -> Array:
    """A range that is unbounded stands for no value at all."""
    stack = np.array(parts)
    lowest = np.where(np.isfinite(stack[..., 0]), stack[..., 0], np.inf).min(axis=0)
    highest = np.where(np.isfinite(stack[..., 1]), stack[..., 1], -np.inf).max(axis=0)
    return np.stack([lowest, highest], axis=-1)
