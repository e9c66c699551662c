"""`resample` and `resize`: they turn their arguments into a job, and run it on whatever kind of image they got."""

import operator
import os
import warnings
from collections.abc import Sequence
from typing import Any, Literal, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import DTypeLike

from ._arrays import Array, KernelLike, as_kernel, engine_type
from ._core import Error, Kernel, Method
from ._grid import Grid
from ._images import Image, grid_of, is_chunked, is_itk, is_simpleitk, view_of
from ._job import Job
from ._threads import thread_count
from ._transforms import is_affine, steps_of

ImageT = TypeVar("ImageT")
Boundary: TypeAlias = Literal["mirror", "reflect", "clamp", "periodic"]
Sizes: TypeAlias = int | Sequence[int]
Reals: TypeAlias = float | Sequence[float]
Kernels: TypeAlias = KernelLike | Sequence[KernelLike]


def resample(
    image: ImageT,
    transform: Any = None,
    *,
    reference: Any = None,
    size: Sizes | None = None,
    spacing: Reals | None = None,
    shape: Sizes | None = None,
    kernel: Kernels = "omoms3",
    boundary: Boundary = "mirror",
    fill: complex | Sequence[complex] | Literal["extend"] = 0,
    dtype: DTypeLike | None = None,
    clamp: bool = False,
    labels: bool = False,
    antialias: bool | None = None,
    mask: Any = None,
    channel_axis: int | None = None,
    chunks: Any = None,
    threads: int | None = None,
) -> ImageT:
    """Samples `image` at transform(p), for each point p of the output's grid.

    Lists by axis follow the image's own library: x first for ITK and SimpleITK, the order of `shape` for arrays.

    Args:
        image: An itk.Image, a SimpleITK image, or a NumPy, Dask or Zarr array. The result is of the same kind, but
            a lazy Dask array for Zarr.
        transform: From the output's space to the input's: a transform of ITK or SimpleITK, or a matrix, which may
            have a column of offsets or be homogeneous. It acts on physical points, or on an array's indices.
        reference: An image whose grid the output takes. By default it takes the input's.
        size: Instead, a grid with this many samples over the input's extent.
        spacing: Instead, a grid with this spacing and the input's centre. An array has a spacing of 1.
        shape: Instead, the input's grid, cut or continued to this size, like SciPy's `output_shape`.
        kernel: A name, a kernel file or a Kernel; one for all axes or one for each.
        boundary: How the samples continue beyond the image.
        fill: The value outside the input, one for all channels or one for each; "extend" follows `boundary`.
        dtype: The output's type; the input's by default. Integers are rounded and saturated.
        clamp: Keep the values within the range of the input's.
        labels: Treat the values as labels, and invent none.
        antialias: Remove the detail that a coarser grid would alias. By default, only without a transform.
        mask: An image on the input's grid. Samples where it is zero affect nothing.
        channel_axis: The axis of an array that holds components or frames, which never mix.
        chunks: The chunks of a Dask result.
        threads: By default all cores, or one for each task of a Dask result.

    Raises:
        Error: For bad input. It is a ValueError.
    """
    source = view_of(image, channel_axis)
    grid = _output_grid(source, reference=reference, size=size, spacing=spacing, shape=shape)
    extend = isinstance(fill, str)
    if fill != "extend" if extend else np.asarray(fill).dtype.kind not in "biufc":
        raise Error(f'fill is {fill!r}; give a number, one for each channel, or "extend".')
    antialias = transform is None if antialias is None else antialias
    job = Job(
        input=source.grid,
        output=grid,
        steps=steps_of(transform, source, grid),
        kernels=_kernels(kernel, source),
        boundary=str(boundary),
        method=Method.auto if antialias else Method.interpolation,
        fill=[] if extend else np.ravel(fill).tolist(),
        extend=extend,
        labels=bool(labels),
        clamp=bool(clamp),
    )
    return cast(ImageT, _run(job, source, dtype, mask, chunks, threads))


def resize(
    image: ImageT,
    size: Sizes | None = None,
    *,
    spacing: Reals | None = None,
    factor: Reals | None = None,
    method: Literal["auto", "interpolation", "least_squares", "oblique"] = "auto",
    kernel: Kernels = "omoms3",
    boundary: Boundary = "mirror",
    dtype: DTypeLike | None = None,
    clamp: bool = False,
    labels: bool = False,
    mask: Any = None,
    channel_axis: int | None = None,
    chunks: Any = None,
    threads: int | None = None,
) -> ImageT:
    """Puts `image` on a finer or coarser grid with the same centre and direction.

    Give one of `size`, `spacing` and `factor`, which multiplies the size. An axis with one sample stays as it is.
    The method "auto" is the least-squares fit along the axes that shrink, and interpolation along the others;
    "oblique" is cheaper than that fit, and nearly as close. The other arguments are those of `resample`.
    """
    source = view_of(image, channel_axis)
    if size is None and spacing is None and factor is None:
        raise Error("Give the new size, spacing or factor.")
    if method not in Method.__members__:
        raise Error(f"method is {method!r}; choose one of {', '.join(Method.__members__)}.")
    job = Job(
        input=source.grid,
        output=_output_grid(source, size=size, spacing=spacing, factor=factor),
        steps=[],
        kernels=_kernels(kernel, source),
        boundary=str(boundary),
        method=Method[method],
        fill=[],
        extend=True,
        labels=bool(labels),
        clamp=bool(clamp),
    )
    return cast(ImageT, _run(job, source, dtype, mask, chunks, threads))


def _by_axis(name: str, values: Any, image: Image) -> list[Any]:
    """One value for each axis, x first."""
    n = image.grid.dimension
    if isinstance(values, str | os.PathLike) or not np.iterable(values):
        return [values] * n
    values = list(values)
    if len(values) != n:
        raise Error(f"{name} has {len(values)} values for a {n}-D image; give one, or one for each axis.")
    return list(values if image.x_first else values[::-1])


def _kernels(kernel: Kernels, image: Image) -> list[Kernel]:
    return [as_kernel(each) for each in _by_axis("kernel", kernel, image)]


def _output_grid(image: Image, **choices: Any) -> Grid:
    given = [name for name, value in choices.items() if value is not None]
    if len(given) > 1:
        raise Error(f"Give only one of {' and '.join(given)}.")
    if not given:
        return image.grid
    name = given[0]
    if name == "reference":
        return _reference_grid(choices[name], image)
    values = _by_axis(name, choices[name], image)
    if not all(0 < value < 2**62 for value in values):
        raise Error(f"{name} is {choices[name]}; it must be positive and finite.")
    if name == "spacing":
        return image.grid.with_spacing([float(value) for value in values])
    if name == "factor":
        values = [min(max(1, int(n * value + 0.5)), 2**62) for n, value in zip(image.grid.size, values, strict=True)]
    sizes = [operator.index(value) for value in values]
    return image.grid._replace(size=sizes) if name == "shape" else image.grid.with_size(sizes)


def _reference_grid(reference: Any, image: Image) -> Grid:
    if (is_simpleitk(reference) or is_itk(reference)) != image.x_first:
        raise Error("The image and the reference must both be arrays, or both have a place in physical space.")
    grid = grid_of(reference) if image.x_first else view_of(reference, image.channel_axis).grid
    if grid.dimension != image.grid.dimension:
        raise Error(f"The reference is {grid.dimension}-D, but the image is {image.grid.dimension}-D.")
    return grid


def _mask_of(mask: Any, image: Image) -> Array:
    view = view_of(mask)
    grid, wanted = view.grid, image.grid
    fits = view.channels == 1 and grid.shape == wanted.shape
    if fits and view.x_first and image.x_first:
        corners = [np.zeros(grid.dimension), *np.diag(grid.size)]
        ours, theirs = ([g.position(np.add(g.start, corner)) for corner in corners] for g in (grid, wanted))
        fits = np.allclose(ours, theirs, rtol=0, atol=1e-3 * np.abs(wanted.spacing).min())
    if not fits:
        raise Error("The mask is not one scalar image on the input's grid; resample it first, with labels=True.")
    pixels = view.channels_first(np.asarray(view.data))
    return pixels.view(np.uint8) if pixels.itemsize == 1 else np.not_equal(pixels, 0).view(np.uint8)


def _check_values(fill: Sequence[complex], image: Image, output_type: np.dtype[Any]) -> None:
    for dtype in (image.data.dtype, output_type):
        engine_type(dtype)  # refuses what is no number
    if output_type.kind != "c" and (image.data.dtype.kind == "c" or np.iscomplexobj(fill)):
        raise Error(f"The image or the fill value is complex, which an output of type {output_type} cannot hold.")
    if len(fill) not in (0, 1, image.channels):
        raise Error(f"fill has {len(fill)} values for {image.channels} channels; give one, or one for each.")
    for value in fill if output_type.kind in "iu" else []:
        if not np.isfinite(value):
            raise Error(f"The fill value {value} does not fit {output_type}; add dtype='float32'.")
        if not np.iinfo(output_type).min <= value.real <= np.iinfo(output_type).max:
            warnings.warn(f"The fill value {value} does not fit {output_type}, and is saturated.", stacklevel=4)


def _run(job: Job, image: Image, dtype: DTypeLike | None, mask: Any, chunks: Any, threads: int | None) -> Any:
    input_type = np.dtype(image.data.dtype)
    output_type = input_type if dtype is None else np.dtype(dtype)
    _check_values(job.fill, image, output_type)
    job.validate()

    if is_chunked(image.data):
        if mask is not None or not is_affine(job.steps) or (job.clamp and input_type.kind == "c"):
            raise Error("A Dask or Zarr array takes only a linear transform and no mask, and if complex, no clamp.")
        from ._chunked import resample_chunked  # Dask is optional

        return resample_chunked(image, job, output_type, chunks, thread_count(1 if threads is None else threads))
    if chunks is not None:
        raise Error("chunks is for Dask and Zarr arrays; wrap this one with dask.array.from_array.")

    known = None if mask is None else _mask_of(mask, image)
    result, pixels = image.allocate(job.output, output_type)
    source, target = image.channels_first(image.data), image.channels_first(pixels)
    inside = job.run(source, job.input.start, target, job.output.start, thread_count(threads), known)
    if inside == 0 and not job.extend:
        warnings.warn("The output lies wholly outside the input; check the transform's direction.", stacklevel=3)
    return result
