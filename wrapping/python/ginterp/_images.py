"""One view of every kind of image. A library is only imported by those who hold its objects."""

import ctypes
import re
import sys
from typing import Any, NamedTuple

import numpy as np

from ._arrays import MAXIMUM_DIMENSION, Array, engine_type, unmasked
from ._axes import Axes, ChannelAxis
from ._core import Error, directions_beside, parse_length
from ._grid import Grid


def is_simpleitk(thing: object) -> bool:
    return is_from("SimpleITK", thing)


def is_itk(thing: object) -> bool:
    return hasattr(thing, "GetNameOfClass")


def is_from(library: str, thing: object) -> bool:
    return any(base.__module__.partition(".")[0] == library for base in type(thing).__mro__)


def is_nibabel(thing: object) -> bool:
    return is_from("nibabel", thing) and hasattr(thing, "affine") and hasattr(thing, "dataobj")


def is_ngff(thing: object) -> bool:
    return is_from("ngff_zarr", thing) and hasattr(thing, "dims")


def is_placed(thing: object) -> bool:
    return is_simpleitk(thing) or is_itk(thing) or is_nibabel(thing) or is_from("ants", thing)


def is_chunked(thing: object) -> bool:
    # An xarray object always has this method, but has no graph while its data is in memory.
    graph = getattr(thing, "__dask_graph__", lambda: None)()
    return graph is not None or is_store(thing)


def is_store(thing: object) -> bool:
    """Whether it is an array of Zarr's, or the like that ngff-zarr has."""
    return (is_from("zarr", thing) or is_from("ngff_zarr", thing)) and hasattr(thing, "dtype")


def grid_of(image: Any) -> Grid:
    """The grid of an image that has a place in space, without a look at its pixels."""
    if is_nibabel(image):
        return _nibabel_grid(image)
    if is_from("ants", image):
        return Grid([0] * image.dimension, image.shape, image.spacing, image.origin, image.direction.tolist())
    if is_simpleitk(image):
        start, size, direction = [0] * image.GetDimension(), image.GetSize(), image.GetDirection()
    else:
        image.UpdateOutputInformation()
        region = image.GetLargestPossibleRegion()
        start, size = list(region.GetIndex()), list(region.GetSize())
        direction = sys.modules["itk"].array_from_matrix(image.GetDirection())
    rows = np.reshape(direction, (len(size), len(size))).tolist()
    return Grid(start, size, list(image.GetSpacing()), list(image.GetOrigin()), rows)


#: Between nibabel's RAS and ITK's LPS, either way.
RAS_SIGNS = np.array([-1.0, -1.0, 1.0, 1.0])


def _nibabel_grid(image: Any) -> Grid:
    """A picture is one slice of a volume, since its affine places it in three dimensions."""
    if image.affine is None or not np.isfinite(image.affine).all() or not image.affine[:3, :3].any(axis=0).all():
        raise Error("The nibabel image's affine is missing, singular or not finite.")
    size = [*image.shape, 1, 1][: max(3, min(len(image.shape), 4))]
    axes, origin = np.eye(4), np.zeros(4)
    axes[:3, :3], origin[:3] = image.affine[:3, :3], image.affine[:3, 3]
    if len(size) == 4 and image.header.get_zooms()[3] > 0:
        axes[3, 3] = image.header.get_zooms()[3]
    spacing = np.linalg.norm(axes, axis=0)
    direction = RAS_SIGNS[:, None] * axes / spacing
    return Grid([0] * 4, size, spacing.tolist(), (RAS_SIGNS * origin).tolist(), direction.tolist()).leading(len(size))


class Info(NamedTuple):
    """An image without its pixels. The extension reads the fields by name."""

    grid: Grid
    type: str = "uint8"
    channels: int = 1
    #: "vector", "tensor", "alpha" for colours whose last component is their opacity, or "" for any other.
    kind: str = ""
    #: The number of the engine's Directions.
    directions: int = 0
    #: An axis, and the position of each slice along it, in place of the grid's spacing.
    slices: tuple[int, tuple[float, ...]] | None = None


class Image:
    """A NumPy array, or anything with its shape and type. Subclasses add the geometry of other libraries."""

    #: Whether the user's lists by axis start with x, as ours do.
    x_first = False
    #: Whether it has a place in physical space.
    has_place = False
    kind = ""
    #: Whether the user's points and matrices are in RAS.
    is_ras = False
    declares_labels = False
    directions = 0
    #: Whether it is a picture to its user, and one slice of a volume to us.
    is_flat = False
    #: The millimetres in its unit of length.
    unit = 1.0
    slices: tuple[int, tuple[float, ...]] | None = None

    def __init__(self, data: Any, channel_axis: ChannelAxis) -> None:
        self.data = data
        self.axes = Axes.of(len(data.shape), channel_axis)
        self.channel_axis = self.axes.channel
        self.channels: int = 1 if self.channel_axis is None else data.shape[self.channel_axis]
        shape = [data.shape[axis] for axis in self.axes.space]
        if not 1 <= len(shape) <= MAXIMUM_DIMENSION or (0 in data.shape and 0 not in shape):
            raise Error(f"The image has shape {data.shape}; it needs one to four axes, besides those in channel_axis.")
        self.grid = Grid.of_shape(shape)

    def info(self) -> Info:
        type_name = engine_type(np.dtype(self.data.dtype)).name
        return Info(self.grid, type_name, self.channels, self.kind, self.directions, self.slices)

    def place_slices(self, positions: Any) -> None:
        """Along an array's first axis, as its coordinates. An image's first slice stays, and its third axis too."""
        values = np.asarray(positions)
        if values.ndim != 1 or values.dtype.kind not in "iuf" or not values.size:
            raise Error("positions must list one number for each slice.")
        values = values.astype(float)
        axis = (min(self.grid.dimension, 3) if self.x_first else self.grid.dimension) - 1
        self.slices = axis, tuple(values.tolist())
        if not self.has_place:
            direction = np.eye(self.grid.dimension)
            direction[axis, axis] = -1 if values[-1] < values[0] else 1
            self.grid = self.grid._replace(origin=[0.0] * axis + [float(values[0])], direction=direction.tolist())

    def length(self, value: float | str) -> float:
        """In the image's own unit."""
        if not isinstance(value, str) or not value.strip()[-1:].isalpha():
            return float(value)
        if not self.has_place:
            raise Error(f"An array has no unit, so {value!r} means nothing; its samples lie 1 apart.")
        return parse_length(value) / self.unit

    def channels_first(self, array: Array) -> Array:
        """A view, in the engine's order, of an array that is laid out like this image."""
        if self.axes.apart:
            raise Error("Only resample and resize keep several axes apart; give channel_axis a single one.")
        return self.axes.images_in(array)[0]

    def shape_on(self, grid: Grid) -> tuple[int, ...]:
        return self.axes.with_space(self.data.shape, grid.size)

    def allocate(self, grid: Grid, dtype: np.dtype[Any]) -> tuple[Any, Array]:
        """A new image of this kind, and a writable view of its pixels."""
        array = np.empty(self.shape_on(grid), dtype)
        return array, array

    def finish(self, result: Any, grid: Grid, reference: Any) -> Any:
        """The user's result, from what `allocate` made, once it is filled."""
        return result


class Tensor(Image):
    def __init__(self, tensor: Any, channel_axis: ChannelAxis) -> None:
        if tensor.device.type != "cpu" or tensor.requires_grad or "bfloat" in str(tensor.dtype):
            raise Error(
                "A tensor must be on the CPU, need no gradient and have a type of NumPy; use .detach().cpu().float()."
            )
        super().__init__(tensor.resolve_conj().numpy(), channel_axis)

    def finish(self, result: Any, grid: Grid, reference: Any) -> Any:
        return sys.modules["torch"].from_numpy(result)


class NibabelImage(Image):
    x_first = has_place = True
    is_ras = True

    def __init__(self, image: Any) -> None:
        grid = grid_of(image)
        if len(image.shape) > 5:
            raise Error(f"The image has shape {image.shape}; it may have time and one axis of components, but no more.")
        array = np.asarray(image.dataobj)
        pixels = array.reshape(*grid.size, *image.shape[4:], order="A").T
        self.colours = array.dtype if array.dtype.names in (("R", "G", "B"), ("R", "G", "B", "A")) else None
        if self.colours is not None and array.ndim < 5:
            super().__init__(pixels[..., np.newaxis].view(np.uint8), -1)
        else:
            super().__init__(pixels, 0 if array.ndim == 5 else None)
        self.is_flat = array.ndim == 2
        if hasattr(image.header, "get_xyzt_units"):
            self.unit = {"micron": 1e-3, "meter": 1e3}.get(image.header.get_xyzt_units()[0], 1)
        self.image, self.grid = image, grid
        if grid.dimension == 4 and image.get_filename():
            self.directions = directions_beside(str(image.get_filename()), grid.size[3])
        intent = image.header.get_intent()[0] if hasattr(image.header, "get_intent") else ""
        self.declares_labels = intent in ("label", "neuroname")
        self.kind = {"vector": "vector", "displacement vector": "vector", "symmetric matrix": "tensor"}.get(intent, "")
        if self.colours is not None:
            self.kind = "alpha" if self.channels == 4 else ""

    def allocate(self, grid: Grid, dtype: np.dtype[Any]) -> tuple[Any, Array]:
        if self.colours is not None and dtype != np.uint8:
            raise Error(f"NIfTI's colours are bytes, and cannot be {dtype}; leave dtype out.")
        return super().allocate(grid, dtype)

    def finish(self, result: Any, grid: Grid, reference: Any) -> Any:
        result = result if self.colours is None else result.view(self.colours)[..., 0]
        array, space = result.T, grid.leading(3)
        is_picture = self.image.ndim < 3 and space.size[2] == 1
        array = array.reshape(array.shape[: self.image.ndim]) if is_picture else array
        affine = np.eye(4)
        affine[:3, :3], affine[:3, 3] = np.multiply(space.direction, space.spacing), space.position(space.start)
        affine *= RAS_SIGNS[:, None]
        header = self.image.header.copy()
        header.set_data_dtype(array.dtype)
        image = type(self.image)(array, affine, header)
        if grid.dimension == 4:
            zooms = image.header.get_zooms()
            image.header.set_zooms((*zooms[:3], grid.spacing[3], *zooms[4:]))
        if hasattr(image, "set_sform"):
            # nibabel would call the new affine "aligned", whatever space it is in. A qform cannot hold a shear.
            placed = reference.header if is_nibabel(reference) and hasattr(reference, "set_sform") else header
            is_sheared = not np.allclose(np.transpose(space.direction) @ space.direction, np.eye(3), atol=1e-4)
            image.header.set_qform(affine, 0 if is_sheared else int(placed["qform_code"]))
            image.header.set_sform(affine, int(placed["sform_code"] or placed["qform_code"] or 2))
        return image


class AntsImage(Image):
    x_first = has_place = True
    kind = "vector"

    def __init__(self, image: Any) -> None:
        super().__init__(image.numpy().T, 0 if image.has_components else None)
        self.grid = grid_of(image)

    def allocate(self, grid: Grid, dtype: np.dtype[Any]) -> tuple[Any, Array]:
        if dtype.name not in ("uint8", "uint32", "float32", "float64"):
            raise Error(f"An ANTsImage cannot hold {dtype}; choose uint8, uint32, float32 or float64.")
        return super().allocate(grid, dtype)

    def finish(self, result: Any, grid: Grid, reference: Any) -> Any:
        place = grid.position(grid.start), list(grid.spacing), np.array(grid.direction)
        return sys.modules["ants"].from_numpy(result.T, *place, has_components=self.channel_axis is not None)


class PlacedImage(Image):
    x_first = has_place = True

    def __init__(self, image: Any, view: Array) -> None:
        grid = grid_of(image)
        super().__init__(view, -1 if view.ndim > grid.dimension else None)
        self.grid = grid

    def one_pixel(self, dtype: np.dtype[Any]) -> Array:
        return np.zeros(self.axes.with_space(self.data.shape, [1] * self.grid.dimension), dtype)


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


def view_of(image: Any, channel_axis: ChannelAxis = None) -> Image:
    if is_ngff(image) and channel_axis is None:
        from ._ngff import NgffView  # which is a subclass of Image

        return NgffView(image)
    if (is_from("zarr", image) or is_from("ngff_zarr", image)) and not (is_store(image) or is_ngff(image)):
        raise Error(
            f"A {type(image).__name__} holds several images; pass one of its arrays. For OME-Zarr, "
            "ngff_zarr.from_ome_zarr(path).images[0] keeps the scales too."
        )
    if hasattr(image, "affine") and not is_nibabel(image):
        raise Error(
            f"The affine of this {type(image).__name__} would be ignored. Pass a nibabel image, or only the pixels: "
            "`.as_tensor()` of MONAI's MetaTensor, or `.data` of TorchIO's image, with labels=True for a label map."
        )
    if is_from("torch", image):
        return Tensor(image, channel_axis)
    if not is_placed(image) and not is_ngff(image):
        data = getattr(image, "data", image) if hasattr(image, "dims") else image  # xarray wraps an array
        data = data if is_chunked(data) else unmasked(data)
        if data.ndim == 0:
            raise Error(
                f"Expected an array or an image of ITK, SimpleITK, nibabel or ANTsPy, not a {type(image).__name__}."
            )
        view = Image(data, channel_axis)
        if getattr(image, "mode", None) in ("RGBA", "LA") and view.channel_axis == 2:  # a picture of Pillow
            view.kind = "alpha"
        return view
    if channel_axis is not None:
        raise Error("channel_axis is for arrays; an image knows its own components.")
    if is_nibabel(image):
        return NibabelImage(image)
    if hasattr(image, "has_components"):
        return AntsImage(image)
    if not hasattr(image, "GetOrigin"):
        raise Error(f"Expected an image, but got a {type(image).__name__}.")
    return SimpleItkImage(image) if is_simpleitk(image) else ItkImage(image)
