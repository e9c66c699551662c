"""One view of NumPy, SimpleITK, ITK and chunked images. A library is only imported by those who hold its objects."""

import ctypes
import operator
import re
import sys
from typing import Any, NamedTuple

import numpy as np

from ._arrays import MAXIMUM_DIMENSION, Array, engine_type, unmasked
from ._core import Error
from ._grid import Grid


def is_simpleitk(thing: object) -> bool:
    return any(base.__module__.startswith("SimpleITK") for base in type(thing).__mro__)


def is_itk(thing: object) -> bool:
    return hasattr(thing, "GetNameOfClass")


def is_chunked(thing: object) -> bool:
    # An xarray object always has this method, but has no graph while its data is in memory.
    graph = getattr(thing, "__dask_graph__", lambda: None)()
    return graph is not None or type(thing).__module__.startswith("zarr")


def grid_of(image: Any) -> Grid:
    """The grid of an ITK or SimpleITK image, without a look at its pixels."""
    if is_simpleitk(image):
        start, size, direction = [0] * image.GetDimension(), image.GetSize(), image.GetDirection()
    else:
        image.UpdateOutputInformation()
        region = image.GetLargestPossibleRegion()
        start, size = list(region.GetIndex()), list(region.GetSize())
        direction = sys.modules["itk"].array_from_matrix(image.GetDirection())
    rows = np.reshape(direction, (len(size), len(size))).tolist()
    return Grid(start, size, list(image.GetSpacing()), list(image.GetOrigin()), rows)


class Info(NamedTuple):
    """An image without its pixels. The extension reads the fields by name."""

    grid: Grid
    type: str = "uint8"
    channels: int = 1
    #: "vector", "tensor", "alpha" for colours whose last component is their opacity, or "" for any other.
    kind: str = ""


class Image:
    """A NumPy array, or anything with its shape and type. Subclasses add the geometry of other libraries."""

    #: Whether the user's lists by axis start with x, as ours do.
    x_first = False
    kind = ""

    def __init__(self, data: Any, channel_axis: int | None) -> None:
        shape = list(data.shape)
        if channel_axis is not None:
            if not -len(shape) <= operator.index(channel_axis) < len(shape):
                raise Error(f"channel_axis is {channel_axis}, but the image has {len(shape)} axes.")
            channel_axis %= len(shape)
        self.data = data
        self.channel_axis = channel_axis
        self.channels: int = 1 if channel_axis is None else shape.pop(channel_axis)
        if not 1 <= len(shape) <= MAXIMUM_DIMENSION or self.channels == 0:
            raise Error(f"The image has shape {data.shape}; it needs one to four axes, and one more with channel_axis.")
        self.grid = Grid.of_shape(shape)

    def info(self) -> Info:
        return Info(self.grid, engine_type(np.dtype(self.data.dtype)).name, self.channels, self.kind)

    def channels_first(self, array: Array) -> Array:
        """A view, in the engine's order, of an array that is laid out like this image."""
        return array[np.newaxis] if self.channel_axis is None else np.moveaxis(array, self.channel_axis, 0)

    def with_channels(self, by_axis: tuple[Any, ...], entry: Any) -> tuple[Any, ...]:
        """`by_axis`, with `entry` inserted in the place of the channel axis."""
        axis = self.channel_axis
        return by_axis if axis is None else (*by_axis[:axis], entry, *by_axis[axis:])

    def allocate(self, grid: Grid, dtype: np.dtype[Any]) -> tuple[Any, Array]:
        """A new image of this kind, and a writable view of its pixels."""
        array = np.empty(self.with_channels(grid.shape, self.channels), dtype)
        return array, array


class PlacedImage(Image):
    x_first = True

    def __init__(self, image: Any, view: Array) -> None:
        grid = grid_of(image)
        super().__init__(view, -1 if view.ndim > grid.dimension else None)
        self.grid = grid

    def one_pixel(self, dtype: np.dtype[Any]) -> Array:
        return np.zeros(self.with_channels((1,) * self.grid.dimension, self.channels), dtype)


class SimpleItkImage(PlacedImage):
    kind = "vector"  # its only type with components

    def __init__(self, image: Any) -> None:
        self.sitk = sys.modules["SimpleITK"]
        self.image = image  # the view does not keep it alive
        super().__init__(image, self.sitk.GetArrayViewFromImage(image))

    def allocate(self, grid: Grid, dtype: np.dtype[Any]) -> tuple[Any, Array]:
        is_vector = self.channel_axis is not None
        pixel_id = self.sitk.GetImageFromArray(self.one_pixel(dtype), isVector=is_vector).GetPixelID()
        image = self.sitk.Image(list(grid.size), pixel_id, self.channels if is_vector else 0)
        image.SetOrigin(grid.position(grid.start))  # its indices start at 0
        image.SetSpacing(grid.spacing)
        image.SetDirection(np.ravel(grid.direction).tolist())
        # Its views are read-only because images may share pixels. This one shares none yet.
        view = self.sitk.GetArrayViewFromImage(image)
        memory = (ctypes.c_byte * view.nbytes).from_address(view.ctypes.data)
        return image, np.frombuffer(memory, view.dtype).reshape(view.shape)


class ItkImage(PlacedImage):
    def __init__(self, image: Any) -> None:
        self.itk = sys.modules["itk"]
        self.image = image
        super().__init__(image, np.asarray(self.itk.array_view_from_image(image)))
        patterns = {"alpha": "itkImageRGBA", "tensor": "itkImage(SSRT|DT)", "vector": "itkImageC?V|itkVectorImage"}
        self.kind = next((kind for kind, pattern in patterns.items() if re.match(pattern, type(image).__name__)), "")

    def allocate(self, grid: Grid, dtype: np.dtype[Any]) -> tuple[Any, Array]:
        like = self.image
        if dtype != self.data.dtype:
            like = self.itk.image_view_from_array(self.one_pixel(dtype), is_vector=self.channel_axis is not None)
        image = type(like).New()
        image.SetRegions(self.itk.ImageRegion[grid.dimension](list(grid.start), list(grid.size)))
        image.SetOrigin(list(grid.origin))
        image.SetSpacing(list(grid.spacing))
        image.SetDirection(self.itk.matrix_from_array(np.array(grid.direction)))
        image.SetNumberOfComponentsPerPixel(like.GetNumberOfComponentsPerPixel())
        image.Allocate()
        return image, np.asarray(self.itk.array_view_from_image(image))


def view_of(image: Any, channel_axis: int | None = None) -> Image:
    if not is_simpleitk(image) and not is_itk(image):
        data = getattr(image, "data", image) if hasattr(image, "dims") else image  # xarray wraps an array
        data = data if is_chunked(data) else unmasked(data)
        if data.ndim == 0:
            raise Error(f"Expected an ITK or SimpleITK image or an array, but got a {type(image).__name__}.")
        view = Image(data, channel_axis)
        if getattr(image, "mode", None) in ("RGBA", "LA") and view.channel_axis == 2:  # a picture of Pillow
            view.kind = "alpha"
        return view
    if channel_axis is not None:
        raise Error("channel_axis is for arrays; an ITK or SimpleITK image knows its own components.")
    if not hasattr(image, "GetOrigin"):
        raise Error(f"Expected an image, but got a {type(image).__name__}.")
    return SimpleItkImage(image) if is_simpleitk(image) else ItkImage(image)
