"""What each axis of an array is for, and boxes in it."""

import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

import numpy as np

from ._arrays import Array
from ._core import Error

T = TypeVar("T")
#: A part of an array, with a slice for each axis.
Box: TypeAlias = tuple[slice, ...]
ChannelAxis: TypeAlias = int | Sequence[int] | None


@dataclass(frozen=True)
class Axes:
    """An array is one image, perhaps with components, or a separate image for each index along the axes `apart`."""

    count: int
    channel: int | None = None
    apart: tuple[int, ...] = ()

    @staticmethod
    def of(count: int, channel_axis: ChannelAxis) -> "Axes":
        if channel_axis is None:
            return Axes(count)
        given: list[Any] = list(channel_axis) if isinstance(channel_axis, Iterable) else [channel_axis]
        if not all(-count <= operator.index(axis) < count for axis in given):
            raise Error(f"channel_axis is {channel_axis}, but the image has {count} axes.")
        axes = tuple(sorted({operator.index(axis) % count for axis in given}))
        if len(axes) < len(given):
            raise Error(f"channel_axis is {channel_axis}, which names an axis twice.")
        return Axes(count, apart=axes) if isinstance(channel_axis, Iterable) else Axes(count, axes[0])

    @property
    def space(self) -> list[int]:
        return [axis for axis in range(self.count) if axis != self.channel and axis not in self.apart]

    def in_space(self, by_axis: Sequence[T]) -> list[T]:
        """The entries of space, as the engine lists them: x first."""
        return [by_axis[axis] for axis in reversed(self.space)]

    def with_space(self, by_axis: Sequence[T], in_space: Sequence[T]) -> tuple[T, ...]:
        """The converse: `by_axis` with other entries for space."""
        others = dict(zip(reversed(self.space), in_space, strict=False))
        return tuple(others.get(axis, entry) for axis, entry in enumerate(by_axis))

    def start_and_size(self, box: Box) -> tuple[list[int], list[int]]:
        return self.in_space([span.start for span in box]), self.in_space(shape_of(box))

    def box_at(self, start: Sequence[int], size: Sequence[int], others: Box) -> Box:
        """The converse, with the slices of `others` along the axes that are not space."""
        return self.with_space(others, [slice(first, first + count) for first, count in zip(start, size, strict=True)])

    def images_in(self, array: Array) -> list[Array]:
        """Views in the engine's order, with the channels first."""
        if self.channel is not None:
            return [np.moveaxis(array, self.channel, 0)]
        stack = np.moveaxis(array, self.apart, range(len(self.apart)))
        return [stack[index][np.newaxis] for index in np.ndindex(stack.shape[: len(self.apart)])]

    def masks_in(self, mask: Array, image_axes: "Axes", image_shape: Sequence[int]) -> list[Array]:
        """For the axes of a mask: a view for each of the image's `images_in`."""
        if self.apart:
            return self.images_in(np.broadcast_to(mask, self.with_space(image_shape, self.in_space(mask.shape))))
        return self.images_in(mask) * int(np.prod([image_shape[axis] for axis in image_axes.apart]))


def shape_of(box: Box) -> list[int]:
    return [span.stop - span.start for span in box]


def whole_box(shape: Sequence[int]) -> Box:
    return tuple(slice(0, length) for length in shape)
