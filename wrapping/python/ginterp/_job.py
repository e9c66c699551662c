"""A request as the engine takes it. The engine checks it, and decides everything that it leaves open."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from . import _core
from ._arrays import Array, readable, writable
from ._core import Plan
from ._grid import Grid
from ._images import Info
from ._transform import Chain
from ._warnings import show


class SciPyCall(NamedTuple):
    """What a function of scipy.ndimage adds to a request. The fields are those of the engine's SciPyCall."""

    mode: str
    strict: bool = False
    matrix: Sequence[Sequence[float]] = ()
    offset: Sequence[float] = ()
    before: Sequence[float] = ()
    table: Array | None = None
    shift_scales: Sequence[float] | None = None


class LinearVoting(NamedTuple):
    """What nnU-Net's resizing of labels adds."""

    needs_half: bool
    nearest_axis: int | None


@dataclass(frozen=True)
class Request:
    """The extension reads the fields by name. Lists by axis start with x. Unlike a Plan, a request can be pickled."""

    input: Info
    #: By the names that the engine's Options have. `fill` is real.
    options: dict[str, Any]
    product: Literal["image", "coefficients", "function", "transform"] = "image"
    has_geometry: bool = False
    #: Whether a picture that does not move is anti-aliased unasked.
    antialiases: bool = True
    #: Whether the input is known to hold no NaN and no infinity, which take wider margins.
    is_finite: bool = False
    fetches_footprints: bool = False
    stretches: Sequence[tuple[float, int]] = ()
    largest_label: float | None = None
    mask: Info | None = None
    chain: Chain | None = None
    reference: Info | None = None
    exact_grid: Info | None = None
    component_axes: Sequence[Sequence[float]] = ()
    imaginary_fill: Sequence[float] = ()
    scipy: SciPyCall | None = None
    nnunet: LinearVoting | None = None

    def with_options(self, **options: Any) -> "Request":
        return replace(self, options=self.options | options)

    def resolve(self, ranges: Array | None = None, stacklevel: int | None = None) -> Plan:
        """`ranges` holds each channel's lowest and highest value, where the input is not at hand as a whole.

        With a `stacklevel`, it issues the warnings about the chain's files.
        """
        links, warnings = self.chain.link() if self.chain else ([], [])
        if stacklevel:
            show((("", text) for text in warnings), stacklevel + 1)
        plan = Plan(self, links)
        if ranges is not None:
            plan.include_in_ranges(ranges, (), None, ())
        return plan

    def output_grid(self) -> Grid:
        """The grid that the output would have without the transform."""
        return Grid(*_core.output_grid(self))

    def run(
        self,
        plan: Plan,
        source: "Pixels",
        target: "Pixels",
        threads: int,
        mask: "Pixels | None" = None,
        ranges: Array | None = None,
    ) -> list[tuple[str, str]]:
        """Fills `target` by this request's plan, and returns the warnings of the work.

        `ranges` are as in `resolve`, for each of the `parts_of` the target.
        """
        known, mask_start = mask_arguments(mask)
        found = []
        for n, part in enumerate(parts_of(target.array.dtype)):
            if n > 0 or ranges is not None:
                # The imaginary parts are an image with a fill value of its own.
                request = self.with_options(fill=self.imaginary_fill) if n > 0 else self
                plan = request.resolve(None if ranges is None else ranges[n])
            with writable(part(target.array)) as output:
                samples = readable(part(source.array))
                found += plan.run(samples, source.start, known, mask_start, output, target.start, threads)
        return found


class Pixels(NamedTuple):
    """Some pixels of an image, with their channels first, and the index of the first."""

    array: Array
    start: Sequence[int]


def mask_arguments(mask: Pixels | None) -> tuple[Array | None, Sequence[int]]:
    """The pixels and their start, as a Plan takes an optional mask."""
    return (readable(mask.array), mask.start) if mask else (None, ())


def parts_of(dtype: np.dtype[Any]) -> list[Callable[[Array], Array]]:
    """The real images that an output of this type is made from."""
    return [np.real, np.imag] if dtype.kind == "c" else [np.real]


def run_drop_in(request: Request, samples: Array, output: Array, threads: int) -> None:
    """Runs a request between two plain arrays of the engine's types. Like the program it replaces, it never warns."""
    request.resolve().run(samples[None], (), None, (), output[None], (), threads)


def plain_request(samples: Array, output: Array, **options: Any) -> Request:
    """The request for `run_drop_in`, whose output has a grid of its own."""
    return Request(
        Info(Grid.of_shape(samples.shape), samples.dtype.name),
        options | {"output_type": output.dtype.name},
        exact_grid=Info(Grid.of_shape(output.shape)),
    )
