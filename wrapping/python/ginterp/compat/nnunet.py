"""nnU-Net's resampling. `python -m ginterp.compat.nnunet on` makes nnU-Net use it, and `off` undoes that."""

import functools
import importlib.metadata
import importlib.util
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays import Array, readable
from .._core import Error
from .._images import view_of
from .._job import LinearVoting, plain_request, run_drop_in
from .._resample import resample
from .._threads import get_threads

__all__ = ["logits_to_labels", "resample_data_or_seg_to_shape"]

#: The bytes of resampled logits that are held at a time.
_BLOCK_BYTES = 8 << 20


def resample_data_or_seg_to_shape(
    data: Any,
    new_shape: Sequence[int],
    current_spacing: Sequence[float],
    new_spacing: Sequence[float],
    is_seg: bool = False,
    order: int = 3,
    order_z: int = 0,
    force_separate_z: bool | None = False,
    separate_z_anisotropy_threshold: float = 3,
) -> Array:
    """Resizes `data`, of shape (c, x, y, z), over the same extent. The arguments and the result are nnU-Net's."""
    array, shape = _checked(data, new_shape, order, order_z)
    axis = _separate_axis(current_spacing, new_spacing, force_separate_z, separate_z_anisotropy_threshold)
    if array.shape[1:] == shape:
        return array
    result = np.empty((len(array), *shape), array.dtype)
    for volume, target in zip(array, result, strict=True):
        if is_seg and order == 1 and (axis is None or order_z == 0) and readable(volume).dtype == volume.dtype:
            source = np.ascontiguousarray(volume)
            voting = LinearVoting(_needs_half(), None if axis is None else 2 - axis)
            run_drop_in(replace(plain_request(source, target), nnunet=voting), source, target, get_threads())
        elif axis is None:
            target[...] = _labels(volume, shape, order) if is_seg else _zoomed(volume, shape, order)
        else:
            _by_slices(volume, target, axis, is_seg, order, order_z)
    return result


def logits_to_labels(
    logits: Any,
    new_shape: Sequence[int],
    current_spacing: Sequence[float],
    new_spacing: Sequence[float],
    *,
    force_separate_z: bool | None = None,
    separate_z_anisotropy_threshold: float = 3,
) -> Array:
    """The class with the highest logit at each voxel of `new_shape`, as nnU-Net's default plans export it.

    The logits, of shape (classes, x, y, z), are resampled linearly and rounded to their own type, and the lowest class
    wins a tie. Only a few rows of them are ever held. The result is uint8, or uint16 for more than 255 classes.
    """
    array, shape = _checked(logits, new_shape, 1, 0)
    if array.dtype.kind != "f" or len(array) > 1 << 16:
        raise Error(f"The logits are {len(array)} classes of {array.dtype}; give up to 65536, of a float type.")
    axis = _separate_axis(current_spacing, new_spacing, force_separate_z, separate_z_anisotropy_threshold)
    positions = [
        _positions(old, new, a == axis) for a, (old, new) in enumerate(zip(array.shape[1:], shape, strict=True))
    ]
    labels = np.empty(shape, np.uint8 if len(array) < 256 else np.uint16)
    real = np.promote_types(array.dtype, np.float32)
    for box in _blocks(shape, _BLOCK_BYTES // (real.itemsize * len(array))):
        wanted = [along[span] for along, span in zip(positions, box, strict=True)]
        part = array[(slice(None), *(slice(int(along[0]), int(along[-1]) + 2) for along in wanted))]
        labels[box] = _highest(
            part.astype(real, order="C"), [along - int(along[0]) for along in wanted], axis, array.dtype
        )
    return labels


def _highest(logits: Array, positions: list[Array], nearest_axis: int | None, stored: np.dtype[Any]) -> Array:
    """The winning class at each point of the lattice that `positions` spans."""
    # Linear interpolation stays within the samples' range, so a class that is everywhere below another cannot win.
    flat = logits.reshape(len(logits), -1)
    classes = np.flatnonzero(~(flat.max(axis=1).astype(stored) < flat.min(axis=1).max()))
    logits = logits if len(classes) == len(logits) else logits[classes]
    if nearest_axis is not None:
        logits = np.take(logits, positions[nearest_axis].astype(int), axis=1 + nearest_axis)
        positions[nearest_axis] = np.arange(len(positions[nearest_axis]))
    scores = _on_lattice(logits, positions)
    # The scores that round to the highest are those beyond halfway to the number below it.
    top = scores.max(axis=0).astype(stored)
    least = (
        top
        if stored == scores.dtype
        else top.astype(scores.dtype) / 2 + np.nextafter(top, -np.inf).astype(scores.dtype) / 2
    )
    winners = np.zeros(top.shape, np.uint16)
    for label, score in zip(classes[::-1], scores[::-1], strict=True):
        np.copyto(winners, np.uint16(label), where=score >= least)
    return winners


def _on_lattice(logits: Array, positions: list[Array]) -> Array:
    steps = [along[1] - along[0] if len(along) > 1 else 1 for along in positions]
    matrix = np.column_stack([np.diag(steps), [along[0] for along in positions]])
    options: dict[str, Any] = {"boundary": "clamp", "fill": "extend", "antialias": False, "channel_axis": 0}
    return resample(logits, matrix, shape=[len(along) for along in positions], kernel="linear", **options)


def _blocks(shape: tuple[int, ...], voxels: int) -> Iterator[tuple[slice, ...]]:
    """Boxes of whole rows, about as high as deep, so that they share few samples."""
    side = max(int(np.sqrt(voxels / shape[2])), 1)
    for x in range(0, shape[0], side):
        for y in range(0, shape[1], side):
            yield slice(x, x + side), slice(y, y + side), slice(None)


def _positions(samples: int, outputs: int, nearest: bool) -> Array:
    positions = (np.arange(outputs) + 0.5) * (samples / outputs) - 0.5
    return np.clip(np.floor(positions + 0.5), 0, samples - 1) if nearest else positions


def _checked(data: Any, new_shape: Sequence[int], order: int, order_z: int) -> tuple[Array, tuple[int, ...]]:
    array, shape = view_of(data.detach() if hasattr(data, "detach") else data).data, tuple(map(int, new_shape))
    if array.ndim != 4 or len(shape) != 3 or min(shape) < 1 or array.size == 0:
        raise Error(
            f"The data has shape {array.shape} and new_shape is {shape}; they must be (c, x, y, z) and (x, y, z)."
        )
    if order not in range(6) or order_z not in range(6):
        raise Error(f"The orders are {order} and {order_z}; they must be 0 to 5.")
    return array, shape


def _separate_axis(current: Sequence[float], new: Sequence[float], force: bool | None, threshold: float) -> int | None:
    """The one coarsest axis of the first spacing that is anisotropic enough."""
    if len(current) != 3 or len(new) != 3 or not np.min([current, new]) > 0:
        raise Error(f"The spacings are {current} and {new}; each needs three positive numbers.")
    for spacing in map(np.asarray, (current, new)):
        if force or (force is None and spacing.max() / spacing.min() > threshold):
            return int(spacing.argmax()) if np.count_nonzero(spacing == spacing.max()) == 1 else None
    return None


def _zoomed(volume: Array, shape: Sequence[int], order: int, apart: int | None = None, clips: bool = True) -> Array:
    """As scikit-image's `resize`. The slices across the axis `apart` do not mix, and each is clipped by itself."""
    axes = [axis for axis in range(3) if axis != apart]
    if order == 0:
        for axis in axes:
            if volume.shape[axis] != shape[axis]:
                volume = np.take(volume, _positions(volume.shape[axis], shape[axis], True).astype(int), axis)
        return volume
    steps = np.array([volume.shape[axis] / shape[axis] for axis in axes])
    # nnU-Net computes in double and truncates, so in float an integer would often come out lower by one.
    is_single = volume.dtype.kind == "b" or (volume.dtype.kind == "f" and volume.itemsize <= 4)
    return resample(
        volume,
        np.column_stack([np.diag(steps), steps / 2 - 0.5]),
        shape=[shape[axis] for axis in axes],
        kernel=f"bspline{order}",
        boundary="clamp",
        fill="extend",
        dtype=np.float32 if is_single else np.float64,
        clamp=clips and order > 1,
        antialias=False,
        channel_axis=apart,
    )


def _by_slices(volume: Array, target: Array, axis: int, is_seg: bool, order: int, order_z: int) -> None:
    if order_z == 0:
        used, places = np.unique(
            _positions(volume.shape[axis], target.shape[axis], True).astype(int), return_inverse=True
        )
        volume = volume if len(used) == volume.shape[axis] else np.take(volume, used, axis)
    slices = _labels(volume, target.shape, order, axis) if is_seg else _zoomed(volume, target.shape, order, axis)
    if order_z == 0:
        np.take(slices.astype(target.dtype, copy=False), places, axis, target, mode="clip")
    elif is_seg:
        target[...] = 0
        for label in np.unique(slices):
            target[_zoomed(slices == label, target.shape, order_z, clips=False) > 0.5] = label
    else:
        target[...] = _zoomed(slices, target.shape, order_z, clips=False)


def _labels(volume: Array, shape: Sequence[int], order: int, apart: int | None = None) -> Array:
    """Resizes the indicator of each label."""
    nearest = _zoomed(volume, shape, 0, apart)
    if order == 0:
        return nearest
    result = np.zeros_like(nearest)
    best = np.full(nearest.shape, np.nextafter(np.float32(0.5), 0) if _needs_half() else -np.inf, np.float32)
    for label in np.unique(volume):
        score = _zoomed(volume == label, shape, order, apart)
        wins = score > best
        if not _needs_half():
            wins |= (score == best) & (nearest == label)
            np.maximum(best, score, out=best)
        np.copyto(result, label, where=wins)
    return result


@functools.cache
def _needs_half() -> bool:
    """nnU-Net's labels are those of batchgenerators. Up to 0.25.3, a label had to reach one half; since then, the
    highest wins. Without that package, the older rule applies."""
    try:
        version = importlib.metadata.version("batchgenerators")
    except importlib.metadata.PackageNotFoundError:
        return True
    return tuple(map(int, re.findall(r"\d+", version)[:3])) <= (0, 25, 3)


def _switch(arguments: list[str]) -> str | None:
    """nnU-Net takes the first function of a name in its own folder, in each of its processes. Returns any failure."""
    package = importlib.util.find_spec("nnunetv2")
    if arguments not in (["on"], ["off"]):
        return "Usage: python -m ginterp.compat.nnunet on|off"
    if package is None or not package.submodule_search_locations:
        return f"nnunetv2 is not installed for {sys.executable}; run this with the Python that has it."
    module = Path(package.submodule_search_locations[0], "preprocessing", "resampling", "_ginterp.py")
    try:
        if arguments == ["on"]:
            module.write_text("from ginterp.compat.nnunet import resample_data_or_seg_to_shape\n")
        else:
            module.unlink(missing_ok=True)
    except OSError as error:
        return f"Cannot change {module}: {error.strerror}."
    print(f"{'Wrote' if arguments == ['on'] else 'Removed'} {module}")
    return None


if __name__ == "__main__":
    sys.exit(_switch(sys.argv[1:]))
