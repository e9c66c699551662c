"""The levels of an OME-Zarr. ngff-zarr makes all of the metadata."""

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ._core import Error
from ._images import is_ngff, view_of
from ._ngff import NgffView
from ._resample import Kernels, Reals, resize

#: For an image that is not stored in chunks: the side of one, by the number of axes of space.
USUAL_CHUNK = {2: 1024, 3: 128}


def pyramid(
    image: Any,
    levels: int | Sequence[Reals],
    *,
    kernel: Kernels = "omoms3",
    bounded: bool = False,
    labels: bool = False,
    store: str | os.PathLike[str] | None = None,
) -> Any:
    """Lazy NgffMultiscales, for `ngff_zarr.to_ome_zarr`. The first level is the image, and each other is projected from
    the one before. All cover the same extent, and have the same sum times a pixel's volume.

    Args:
        image: An NgffImage, or an array of two or three axes.
        levels: How many, with the first. Each halves every axis of space, and rounds an odd size up. Or, for each
            further level, the factor by which it is smaller than the first: one for all axes of space, or one for each.
        kernel: As in `resample`. "linear" gives the mean over each pixel.
        bounded: As in `resample`.
        labels: Each pixel takes the label that covers most of it.
        store: A new folder, to write the levels to now. Each is then made from the stored one before, and is not
            computed again for every smaller one. Unlike `to_ome_zarr`, this also runs on a cluster.
    """
    try:
        import ngff_zarr
    except ImportError:
        raise Error("A pyramid needs ngff-zarr; install it with pip.") from None

    images = [_first_level(image)]
    for size in _sizes_of(NgffView(images[0]).grid.shape, levels):
        images.append(_shrunk(images[-1], size, kernel, bounded, labels))
    multiscales = _multiscales_of(images)
    if store is None:
        return multiscales

    import dask.array as da
    import zarr

    from ._lazy.supply import readable_anywhere

    if os.path.exists(store):
        raise Error(f"{os.fspath(store)!r} exists; remove it, or choose another name.")
    ngff_zarr.to_ome_zarr(store, multiscales, metadata_only=True)
    level = images[0]
    for dataset, planned in zip(multiscales.metadata.datasets, images, strict=True):
        if planned is not level:
            level = _shrunk(level, NgffView(planned).grid.shape, kernel, bounded, labels)
        target = zarr.open_array(os.fspath(store), path=dataset.path, mode="r+")
        da.store(readable_anywhere(level.data).rechunk(target.chunks), target, lock=False)
        level = replace(level, data=da.from_zarr(target))
    return ngff_zarr.from_ome_zarr(store)


def _first_level(image: Any) -> Any:
    import dask.array as da
    import ngff_zarr

    if not is_ngff(image):
        view = view_of(image)
        if view.has_place or view.grid.dimension not in USUAL_CHUNK:
            raise Error("A pyramid takes an array of two or three axes; for any other image, pass an NgffImage.")
        data = view.data
        chunks = getattr(data, "chunks", USUAL_CHUNK[data.ndim])
        image = ngff_zarr.to_ngff_image(data if isinstance(data, da.Array) else da.from_array(data, chunks))
    # This puts the axes in OME-Zarr's order, and evens the chunks out.
    view = NgffView(image)
    chunk = view.data.chunksize if isinstance(view.data, da.Array) else view.data.chunks
    return ngff_zarr.to_multiscales(image, [], chunks=tuple(chunk), cache=False).images[0]


def _sizes_of(shape: tuple[int, ...], levels: int | Sequence[Reals]) -> list[list[int]]:
    if isinstance(levels, int | np.integer) and levels < 1:
        raise Error(f"levels is {levels}; it counts the image itself, and so is at least 1.")
    sizes = [list(shape)]
    for factor in [2**level for level in range(1, levels)] if isinstance(levels, int | np.integer) else levels:
        if np.shape(factor) not in ((), (len(shape),)) or not np.all(np.asarray(factor) >= 1):
            raise Error(f"A level has the factor {factor}; give one number of at least 1, or {len(shape)}.")
        sizes.append([math.ceil(length) for length in np.divide(shape, factor)])
        if np.any(np.greater(sizes[-1], sizes[-2])):
            raise Error(
                f"The level with the factor {factor} is larger than the one before; factors count from the first."
            )
    return sizes[1:]


def _shrunk(image: Any, size: Sequence[int], kernel: Kernels, bounded: bool, labels: bool) -> Any:
    level = resize(image, size, method="area" if labels else "auto", kernel=kernel, bounded=bounded, labels=labels)
    return replace(level, data=level.data.rechunk(image.data.chunksize))


def _multiscales_of(images: list[Any]) -> Any:
    """ngff-zarr describes each level as the first of a pyramid. Those descriptions get their own paths here."""
    import ngff_zarr

    singles = [ngff_zarr.to_multiscales(image, [], chunks=image.data.chunksize, cache=False) for image in images]
    datasets = []
    for level, single in enumerate(singles):
        (dataset,) = single.metadata.datasets
        (transform,) = dataset.coordinateTransformations
        path, name = (text.replace("scale0", f"scale{level}", 1) for text in (dataset.path, transform.name))
        transform = replace(transform, name=name, input=replace(transform.input, path=path))
        datasets.append(replace(dataset, path=path, coordinateTransformations=[transform]))
    # Without a method, ngff-zarr writes the levels as they are, and does not credit them to its Gaussian.
    return ngff_zarr.NgffMultiscales(images, replace(singles[0].metadata, datasets=datasets, type=None, metadata=None))
