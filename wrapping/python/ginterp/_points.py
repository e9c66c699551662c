"""Points that move with a picture."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, unmasked
from ._core import Error
from ._grid import Grid
from ._headers import Header, header_of
from ._images import RAS_SIGNS, Info, grid_of, is_nibabel, is_placed
from ._job import Request
from ._parts import Setting
from ._threads import thread_count
from ._transform import Chain, Transform, has_field
from ._warnings import show


def move_points(
    points: ArrayLike,
    transform: Any,
    backward: bool = False,
    *,
    ras: bool | None = None,
    image: Any = None,
    reference: Any = None,
    threads: int | None = None,
) -> Array:
    """Moves points as `resample(image, transform)` moves the picture: a mark in the input arrives where its point does.

    Args:
        points: Their last axis holds the coordinates. They are physical, or an array's indices if `image` is an array
            or the transform has a Field.
        transform: As in `resample`.
        backward: Go from the output to the input instead, as ITK's TransformPoint and ANTs do.
        ras: The points, and any matrix, are in RAS and not in LPS. By default, only if `image` is of nibabel.
        image: The input of `resample`. Only the transforms of FSL and AFNI need it, and those of ITK on an array.
        reference: Likewise its reference.
        threads: By default `get_threads()`.

    Warns:
        ResampleWarning: Names the points at which a warp has no inverse. They become NaN.
    """
    given, transform = unmasked(points), Transform(transform)
    if given.ndim == 0 or given.shape[-1] not in range(1, 5) or given.dtype.kind not in "iuf":
        raise Error(f"The points have shape {given.shape}; their last axis must hold the coordinates.")
    n = given.shape[-1]
    x_first = not has_field(transform) if image is None else is_placed(image)
    is_ras = is_nibabel(image) if ras is None else ras
    if is_ras and not x_first:
        raise Error("The points are an array's indices, which are not in RAS; leave ras out.")
    order, signs = slice(None, None, 1 if x_first else -1), RAS_SIGNS[:n] if is_ras else np.ones(n)
    rows = np.ascontiguousarray(given.reshape(-1, n)[:, order] * signs, float)

    grid = _grid_around(rows)
    images = _header_of(image), _header_of(image if reference is None else reference)
    chain = Chain.of(transform, Setting(x_first, is_ras, grid), *images, may_tabulate=False)
    request = Request(Info(grid), {}, "transform", has_geometry=x_first, chain=chain)
    show(request.resolve(stacklevel=2).move_points(rows, bool(backward), thread_count(threads)), stacklevel=2)
    return np.reshape((rows * signs)[:, order], given.shape)


def _header_of(image: Any) -> Header | None:
    return header_of(image, Info(grid_of(image))) if is_placed(image) else None


def _grid_around(rows: Array) -> Grid:
    grid, finite = Grid.of_shape([2] * rows.shape[1]), rows[np.isfinite(rows).all(axis=1)]
    if len(finite) == 0:
        return grid
    return grid._replace(origin=finite.min(axis=0).tolist(), spacing=np.clip(np.ptp(finite, axis=0), 1, 1e6).tolist())
