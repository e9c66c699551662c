"""`resample` and `resize`: they turn their arguments into a request, and run it on whatever kind of image they got."""

import operator
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._arrays import Array, KernelLike, as_kernel, engine_type, readable
from ._core import Error, Kernel, Plan
from ._grid import Grid
from ._headers import header_of
from ._images import Image, Info, grid_of, is_chunked, is_placed, view_of
from ._job import Request
from ._parts import Setting
from ._threads import thread_count
from ._transform import Chain, Transform
from ._warnings import show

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
    channel_axis: int | None = None,
    chunks: Any = None,
    threads: int | None = None,
) -> ImageT:
    """Samples `image` at transform(p), for each point p of the output's grid.

    Lists by axis follow the image's own library: x first for images, and the order of `shape` for arrays.
    The fourth axis of an image is time, which only a fourth value or a 4-D transform reaches into.

    Args:
        image: An image of ITK, SimpleITK, nibabel or ANTsPy, a CPU tensor, or a NumPy, Dask or Zarr array. The result
            is of the same kind, but a lazy Dask array for Zarr.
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
        channel_axis: The axis of an array that holds components or frames, which never mix.
        chunks: The chunks of a Dask result.
        threads: By default `get_threads()`, or one for each task of a Dask result.

    Raises:
        Error: For bad input. It is a ValueError.

    Warns:
        ResampleWarning: For a result that may be unexpected.
    """
    source = view_of(image, channel_axis)
    if positions is not None:
        source.place_slices(positions)
    if reorient and source.is_ras:
        raise Error(
            "nibabel does not say which axes the components follow; read the file with SimpleITK to reorient it."
        )
    known = _mask_of(mask, source)
    request = common_request(source, kernel, boundary, dtype, labels, known, fill).with_options(
        size=_by_axis(size, source, _whole),
        spacing=_by_axis(spacing, source, source.length),
        shape=_by_axis(shape, source, _whole),
        fit=bool(fit),
        upright=bool(upright),
        orientation="" if orient is None else str(orient),
        clamp=bool(clamp),
        bounded=bool(bounded),
        reorient=bool(reorient),
        modulate=bool(modulate),
        antialias=None if antialias is None else bool(antialias),
    )
    request = replace(
        request,
        reference=None if reference is None else _reference_of(reference, source),
        component_axes=[] if source.x_first else np.eye(source.grid.dimension)[::-1].tolist(),
    )
    if transform is not None:
        transform = Transform(transform).inverse() if invert else Transform(transform)
        setting = Setting(source.x_first, source.is_ras, request.output_grid())
        header = header_of(image, request.input)
        target = header_of(reference, request.reference) if request.reference else header
        request = replace(request, chain=Chain.of(transform, setting, header, target, may_tabulate=True))
    return cast(ImageT, _run(request, source, dtype, known, chunks, threads, reference))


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
    channel_axis: int | None = None,
    chunks: Any = None,
    threads: int | None = None,
) -> ImageT:
    """Puts `image` on a finer or coarser grid with the same centre and direction.

    Give one of `size`, `spacing` and `factor`, which multiplies the size. An axis with one sample stays as it is.
    The method "auto" is the least-squares fit along the axes that shrink, and interpolation along the others;
    "oblique" is cheaper than that fit, and nearly as close. "area" is the mean over each output pixel, which is never
    negative; with `labels` it takes the majority. The other arguments are those of `resample`.
    """
    source = view_of(image, channel_axis)
    if positions is not None:
        source.place_slices(positions)
    if size is None and spacing is None and factor is None:
        raise Error("Give the new size, spacing or factor.")
    if size is not None and spacing is not None:
        raise Error("Give only one of size and spacing; `resample` takes both, and cuts or pads the image.")
    known = _mask_of(mask, source)
    request = common_request(source, kernel, boundary, dtype, labels, known, "extend").with_options(
        size=_by_axis(size, source, _whole),
        spacing=_by_axis(spacing, source, source.length),
        size_factors=_by_axis(factor, source, float),
        method=str(method),
        clamp=bool(clamp),
        bounded=bool(bounded),
    )
    return cast(ImageT, _run(request, source, dtype, known, chunks, threads))


def choose_kernel(image: Any, kernel: Kernels = "auto", *, mask: Any = None, channel_axis: int | None = None) -> Kernel:
    """The kernel that "auto" or "auto6" chooses for `image`, with a function for each axis.

    In their place it gives the same result, bit for bit. Its name tells the choice, x first, and `write` saves it.
    """
    source = view_of(image, channel_axis)
    known = _mask_of(mask, source)
    request = common_request(source, kernel, "mirror", None, False, known, 0)
    return _surveyed(request.resolve(), source, known)


def _surveyed(plan: Plan, image: Image, mask: Image | None) -> Kernel:
    known = None if mask is None else readable(mask.channels_first(np.asarray(mask.data)))
    parts: Iterable[tuple[Array, Sequence[int]]] = [(image.data, image.grid.start)]
    if is_chunked(image.data):
        from ._chunked import parts_of  # Dask is optional

        parts = parts_of(image)
    for pixels, start in parts:
        plan.include_in_survey(
            readable(image.channels_first(pixels).real), start, known, mask.grid.start if mask else ()
        )
    return plan.chosen_kernel()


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
        has_geometry=image.x_first,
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


def _reference_of(reference: Any, image: Image) -> Info:
    if is_placed(reference) != image.x_first:
        raise Error("The image and the reference must both be arrays, or both have a place in physical space.")
    if image.x_first:
        return Info(grid_of(reference))
    return Info(view_of(np.ma.getdata(reference) if np.ma.isMA(reference) else reference, image.channel_axis).grid)


def _mask_of(mask: Any, image: Image) -> Image | None:
    if mask is None:
        return None
    view = view_of(np.ma.filled(mask, 0) if np.ma.isMA(mask) else mask)
    if view.data.dtype.kind == "c":
        view.data = np.abs(view.data)
    if not (view.x_first and image.x_first):
        # One of the two has no place in space, so they correspond by their indices.
        grid = image.grid.leading(view.grid.dimension)
        view.grid = grid._replace(size=view.grid.size[: grid.dimension])
        if view.grid.shape != grid.shape or view.data.size != view.channels * np.prod(grid.shape):
            raise Error(f"The mask has shape {view.data.shape}, but the input's grid has {image.grid.shape}.")
    if image.slices and image.slices[0] < view.grid.dimension:
        view.slices = image.slices
    return view


def _run(
    request: Request,
    image: Image,
    dtype: DTypeLike | None,
    mask: Image | None,
    chunks: Any,
    threads: int | None,
    reference: Any = None,
) -> Any:
    input_type = np.dtype(image.data.dtype)
    output_type = input_type if dtype is None else np.dtype(dtype)
    if output_type.kind != "c" and (input_type.kind == "c" or request.imaginary_fill):
        raise Error(f"The image or the fill value is complex, which an output of type {output_type} cannot hold.")
    if is_chunked(image.data):
        needs_range = request.options["clamp"] and not request.options["bounded"]
        is_affine = not request.chain or all(link.mapping.is_affine() for link in request.chain.link()[0])
        if mask is not None or not is_affine or (needs_range and input_type.kind == "c"):
            raise Error("A Dask or Zarr array takes only a linear transform and no mask, and if complex, no clamp.")
    elif chunks is not None:
        raise Error("chunks is for Dask and Zarr arrays; wrap this one with dask.array.from_array.")

    plan = request.resolve(stacklevel=3)
    if plan.needs_survey():
        # "auto" chooses once, for all chunks and for both parts of complex numbers.
        request = request.with_options(kernels=[_surveyed(plan, image, mask)])
    show(plan.find_warnings(), stacklevel=3)
    if is_chunked(image.data):
        from ._chunked import resample_chunked  # Dask is optional

        threads = thread_count(1 if threads is None else threads)
        return resample_chunked(image, request, plan, output_type, chunks, threads)

    grid = Grid(*plan.output_grid())
    result, pixels = image.allocate(grid, output_type)
    known = None if mask is None else readable(mask.channels_first(np.asarray(mask.data)))
    source, target = image.channels_first(image.data), image.channels_first(pixels)
    show(request.run(plan, source, image.grid.start, target, grid.start, thread_count(threads), known), stacklevel=3)
    return image.finish(result, grid, reference)
