"""`resample` and `resize`: they turn their arguments into a request, and run it on whatever kind of image they got."""

import operator
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._arrays import KernelLike, as_kernel, engine_type
from ._axes import ChannelAxis
from ._core import Error, Kernel
from ._grid import Grid
from ._headers import header_of
from ._images import Image, Info, grid_of, is_ngff, is_placed, view_of
from ._job import Request
from ._ngff import NgffView
from ._parts import Setting
from ._run import run, surveyed
from ._transform import Chain, Transform

ImageT = TypeVar("ImageT")
Boundary: TypeAlias = Literal["mirror", "reflect", "clamp", "periodic"]
Method: TypeAlias = Literal["auto", "automatic", "interpolation", "least_squares", "least-squares", "oblique", "area"]
Sizes: TypeAlias = int | Sequence[int]
Reals: TypeAlias = float | Sequence[float]
Lengths: TypeAlias = float | str | Sequence[float | str]
Kernels: TypeAlias = KernelLike | Sequence[KernelLike]


def resample(
    image: ImageT,
    transform: Any = None,
    *,
    invert: bool = False,
    reference: Any = None,
    size: Sizes | None = None,
    spacing: Lengths | None = None,
    shape: Sizes | None = None,
    fit: bool = False,
    upright: bool = False,
    orient: str | None = None,
    kernel: Kernels = "omoms3",
    boundary: Boundary = "mirror",
    fill: complex | Sequence[complex] | Literal["extend"] | None = None,
    dtype: DTypeLike | None = None,
    clamp: bool = False,
    bounded: bool = False,
    labels: bool | None = None,
    reorient: bool = False,
    modulate: bool = False,
    antialias: bool | None = None,
    mask: Any = None,
    positions: ArrayLike | None = None,
    channel_axis: ChannelAxis = None,
    chunks: Any = None,
    threads: int | None = None,
) -> ImageT:
    """Samples `image` at transform(p), for each point p of the output's grid.

    Lists by axis follow the image's own library: x first for images, and the order of `shape` for arrays.
    The fourth axis of an image is time, which only a fourth value or a 4-D transform reaches into.

    Args:
        image: An image of ITK, SimpleITK, nibabel, ANTsPy or ngff-zarr, a CPU tensor, or a NumPy, Dask or Zarr array.
            The result is of the same kind, but a lazy Dask array for Zarr.
        transform: From the output's space to the input's: a Transform, or anything that one is made of, such as a
            file or a list of files. A matrix may have a column of offsets or be homogeneous. It acts on physical
            points, in RAS for a nibabel image, or on an array's indices.
        invert: Use the transform's inverse.
        reference: An image whose grid the output takes. By default it takes the input's.
        size: Instead, a grid with this many samples over the input's extent.
        spacing: Instead, a grid with this spacing and the input's centre. An array has 1; 0 keeps an axis.
            An image takes "0.1um" too. With `size`, it is a box about that centre; it goes with `fit` too.
        shape: Instead, the input's grid, cut or continued to this size, like SciPy's `output_shape`.
        fit: Instead, the smallest grid with the input's spacing and direction that holds the moved image.
        upright: First turn the grid's axes onto the patient's, and enlarge it to hold the image.
        orient: Such as "RAS": first reorder and flip the axes, so that they point most nearly to these sides.
        kernel: A name, a kernel file or a Kernel; one for all axes or one for each. "auto" chooses for the image.
        boundary: How the samples continue beyond the image.
        fill: The value outside the input, one for all channels or one for each; "extend" follows `boundary`.
            By default it is 0, with a warning if the input looks like a CT.
        dtype: The output's type; the input's by default. Integers are rounded and saturated.
        clamp: Keep the values within the range of the input's.
        bounded: Keep each value within the range of the samples around it, as "linear" does, so that nothing
            overshoots and a flat background stays flat. It implies `clamp`.
        labels: Treat the values as labels, and invent none. By default, only for a NIfTI image that says so.
        reorient: Turn vectors and tensors with the picture. Their components are in the order of the lists by axis.
        modulate: Multiply by the transform's Jacobian determinant, so that the total of a density survives.
        antialias: Remove the detail that a coarser grid would alias. By default, only without a transform.
            Labels take the majority, but only when it is True.
        mask: An image on the input's grid. Samples where it is zero or NaN affect nothing.
        positions: Where each slice lies, if they are uneven: along an array's first axis, or an image's third.
            By default the output starts on the first slice, and has the finest usual step.
        channel_axis: The axis of an array that holds components or frames, which never mix. With a tuple of axes,
            such as time and channels, each index along them is a separate image.
        chunks: The chunks of a Dask result, each of which is one task. By default they follow the input's.
        threads: By default `get_threads()`, or one for each task of a Dask result.

    Raises:
        Error: For bad input. It is a ValueError.

    Warns:
        ResampleWarning: For a result that may be unexpected.
    """
    source = _view_with_slices(image, channel_axis, positions)
    if reorient and source.is_ras:
        raise Error(
            "nibabel does not say which axes the components follow; read the file with SimpleITK to reorient it."
        )
    known = mask_of(mask, source)
    request = common_request(source, kernel, boundary, dtype, labels, known, fill).with_options(
        clamp=bool(clamp),
        bounded=bool(bounded),
        reorient=bool(reorient),
        modulate=bool(modulate),
        antialias=None if antialias is None else bool(antialias),
        **_grid_options(source, size, spacing, shape, fit, upright, orient),
    )
    request = with_placement(request, image, source, transform, invert, reference)
    return cast(ImageT, run(request, source, dtype, known, chunks, threads, reference))


class OutputGrid(NamedTuple):
    """Where the pixels of a result lie. Its lists are in the order of the lists by axis, without any channel_axis."""

    shape: tuple[int, ...]
    #: For an array, in the input's pixels; negative along an axis that runs backwards.
    spacing: tuple[float, ...]
    #: The position of the first pixel: for an array, among the input's indices.
    origin: tuple[float, ...]


def output_grid(
    image: Any,
    transform: Any = None,
    *,
    invert: bool = False,
    reference: Any = None,
    size: Sizes | None = None,
    spacing: Lengths | None = None,
    factor: Reals | None = None,
    shape: Sizes | None = None,
    fit: bool = False,
    positions: ArrayLike | None = None,
    channel_axis: ChannelAxis = None,
) -> OutputGrid:
    """The grid that `resample` or `resize` gives an array or an NgffImage with these arguments. It reads no pixel."""
    source = _view_with_slices(image, channel_axis, positions)
    if source.x_first:
        raise Error("The result of such an image holds its own grid; output_grid is for arrays.")
    options = _grid_options(source, size, spacing, shape, fit) | {"size_factors": _by_axis(factor, source, float)}
    request = Request(source.info(), options, has_geometry=source.has_place)
    # Only a fitted grid depends on the transform.
    grid = Grid(
        *with_placement(request, image, source, transform if fit else None, invert, reference).resolve().output_grid()
    )
    steps = np.diag(grid.direction) * grid.spacing
    return OutputGrid(grid.shape, tuple(steps.tolist()[::-1]), tuple(grid.origin[::-1]))


def _view_with_slices(image: Any, channel_axis: ChannelAxis, positions: ArrayLike | None) -> Image:
    view = view_of(image, channel_axis)
    if positions is not None:
        view.place_slices(positions)
    return view


def _grid_options(
    image: Image,
    size: Sizes | None,
    spacing: Lengths | None,
    shape: Sizes | None,
    fit: bool,
    upright: bool = False,
    orient: str | None = None,
) -> dict[str, Any]:
    if orient is not None and isinstance(image, NgffView):
        raise Error("An NgffImage cannot hold the direction of its axes that orient gives; leave it out.")
    return {
        "size": _by_axis(size, image, _whole),
        "spacing": _by_axis(spacing, image, image.length),
        "shape": _by_axis(shape, image, _whole),
        "fit": bool(fit),
        "upright": bool(upright),
        "orientation": "" if orient is None else str(orient),
    }


def with_placement(request: Request, image: Any, view: Image, transform: Any, invert: bool, reference: Any) -> Request:
    """The request with its reference and its chain."""
    request = replace(
        request,
        reference=None if reference is None else _reference_of(reference, view, moves=transform is not None),
        component_axes=[] if view.x_first else np.eye(view.grid.dimension)[::-1].tolist(),
    )
    if transform is None:
        return request
    transform = Transform(transform).inverse() if invert else Transform(transform)
    setting = Setting(view.x_first, view.is_ras, request.output_grid(), view)
    header = header_of(image, request.input)
    target = header_of(reference, request.reference) if request.reference else header
    return replace(request, chain=Chain.of(transform, setting, header, target, may_tabulate=True))


def resize(
    image: ImageT,
    size: Sizes | None = None,
    *,
    spacing: Lengths | None = None,
    factor: Reals | None = None,
    method: Method = "auto",
    kernel: Kernels = "omoms3",
    boundary: Boundary = "mirror",
    dtype: DTypeLike | None = None,
    clamp: bool = False,
    bounded: bool = False,
    labels: bool | None = None,
    mask: Any = None,
    positions: ArrayLike | None = None,
    channel_axis: ChannelAxis = None,
    chunks: Any = None,
    threads: int | None = None,
) -> ImageT:
    """Puts `image` on a finer or coarser grid with the same centre and direction.

    Give one of `size`, `spacing` and `factor`, which multiplies the size. An axis with one sample stays as it is.
    The method "auto" is the least-squares fit along the axes that shrink, and interpolation along the others;
    "oblique" is cheaper than that fit, and nearly as close. "area" is the mean over each output pixel, which is never
    negative; with `labels` it takes the majority. The other arguments are those of `resample`.
    """
    source = _view_with_slices(image, channel_axis, positions)
    if size is None and spacing is None and factor is None:
        raise Error("Give the new size, spacing or factor.")
    if size is not None and spacing is not None:
        raise Error("Give only one of size and spacing; `resample` takes both, and cuts or pads the image.")
    known = mask_of(mask, source)
    request = common_request(source, kernel, boundary, dtype, labels, known, "extend").with_options(
        size=_by_axis(size, source, _whole),
        spacing=_by_axis(spacing, source, source.length),
        size_factors=_by_axis(factor, source, float),
        method=str(method),
        clamp=bool(clamp),
        bounded=bool(bounded),
    )
    return cast(ImageT, run(request, source, dtype, known, chunks, threads))


def choose_kernel(
    image: Any, kernel: Kernels = "auto", *, mask: Any = None, channel_axis: ChannelAxis = None
) -> Kernel:
    """The kernel that "auto" or "auto6" chooses for `image`, with a function for each axis.

    In their place it gives the same result, bit for bit. Its name tells the choice, x first, and `write` saves it.
    """
    source = view_of(image, channel_axis)
    known = mask_of(mask, source)
    request = common_request(source, kernel, "mirror", None, False, known, 0)
    return surveyed(request.resolve(), source, known)


def _fill_values(fill: Any) -> list[complex]:
    """Empty for "extend" and for None."""
    if fill is None:
        return []
    if fill != "extend" if isinstance(fill, str) else np.asarray(fill).dtype.kind not in "biufc":
        raise Error(f'fill is {fill!r}; give a number, one for each channel, or "extend".')
    return [] if isinstance(fill, str) else list(np.ravel(fill).tolist())


def common_request(
    image: Image,
    kernel: Kernels,
    boundary: Boundary,
    dtype: DTypeLike | None,
    labels: bool | None,
    mask: Image | None,
    fill: Any,
) -> Request:
    """The part of a request that every function has."""
    output_type = np.dtype(image.data.dtype if dtype is None else dtype)
    # The engine writes these two types through wider ones.
    largest_label = {"bool": 1, "float16": 2048}.get(output_type.name) if output_type != image.data.dtype else None
    values = _fill_values(fill)
    options = {
        "output_type": engine_type(output_type).name,
        "kernels": _by_axis(kernel, image, as_kernel),
        "boundary": str(boundary),
        "labels": image.declares_labels if labels is None else bool(labels),
        "fill": [value.real for value in values],
        "extend": isinstance(fill, str),
    }
    return Request(
        image.info(),
        options,
        has_geometry=image.has_place,
        largest_label=largest_label,
        mask=None if mask is None else mask.info(),
        imaginary_fill=[value.imag for value in values] if np.iscomplexobj(values) else (),
    )


def _whole(value: Any) -> int:
    """Within the engine's integers. It refuses the sizes that are changed here anyway."""
    return min(max(operator.index(value), -1), 2**62)


def _by_axis(values: Any, image: Image, convert: Callable[[Any], Any]) -> list[Any]:
    """A list that starts with x. It is empty for None, and has one entry for a single value."""
    if values is None:
        return []
    if isinstance(values, str | os.PathLike) or not np.iterable(values):
        return [convert(values)]
    if not (converted := [convert(value) for value in values]):
        raise Error("A list by axis is empty; give one value, or one for each axis.")
    if image.is_flat and len(converted) == 2:
        converted.append(1 if convert is _whole else converted[-1])
    return converted if image.x_first else converted[::-1]


def _reference_of(reference: Any, image: Image, moves: bool) -> Info:
    if is_placed(reference) != image.x_first or is_ngff(reference) != isinstance(image, NgffView):
        raise Error(
            "The image and the reference must both be arrays, both NgffImages, or both have a place in physical space."
        )
    if isinstance(image, NgffView):
        view = NgffView(reference)
        if not moves and view.orientations and image.orientations and view.orientations != image.orientations:
            raise Error("The image and the reference have other axes_orientations; give the transform between them.")
        return Info(view.grid_for(image))
    if image.x_first:
        return Info(grid_of(reference))
    data = np.ma.getdata(reference) if np.ma.isMA(reference) else reference
    is_only_space = image.axes.apart and np.ndim(data) == image.grid.dimension
    return Info(view_of(data, None if is_only_space else image.axes.apart or image.channel_axis).grid)


def mask_of(mask: Any, image: Image) -> Image | None:
    if mask is None:
        return None
    data = np.ma.filled(mask, 0) if np.ma.isMA(mask) else mask
    has_frames = image.axes.apart and not is_ngff(mask) and np.ndim(data) == image.axes.count
    view = view_of(data, image.axes.apart if has_frames else None)
    if view.data.dtype.kind == "c":
        view.data = abs(view.data if hasattr(view.data, "__abs__") else view.data[...])
    if view.axes.apart and not (
        view.axes == image.axes
        and all(view.data.shape[axis] in (1, image.data.shape[axis]) for axis in view.axes.apart)
    ):
        raise Error(
            f"The mask has shape {view.data.shape}, and the input {image.data.shape}. Give it only the axes of space, "
            "or all axes, with 1 or the input's length along the others."
        )
    if isinstance(view, NgffView) and isinstance(image, NgffView):
        view.grid = view.grid_for(image)
    elif not (view.x_first and image.x_first):
        # One of the two has no place in space, so they correspond by their indices.
        grid = image.grid.leading(view.grid.dimension)
        has_more_axes = np.prod(view.grid.size[grid.dimension :]) > 1
        view.grid = grid._replace(size=view.grid.size[: grid.dimension])
        if view.grid.shape != grid.shape or has_more_axes:
            raise Error(f"The mask has shape {view.data.shape}, but the input's grid has {image.grid.shape}.")
    if image.slices and image.slices[0] < view.grid.dimension:
        view.slices = image.slices
    return view
