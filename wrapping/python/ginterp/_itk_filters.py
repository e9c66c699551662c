"""The two filters as functions of the package `itk`, with the keywords and defaults that ITK's wrapping gives them."""

import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ._core import Error
from ._grid import Grid
from ._images import Image, Info, grid_of, is_itk, view_of
from ._job import Request
from ._resample import common_request, mask_of, with_placement
from ._run import run
from ._warnings import show

_STOCK_KERNELS = {"NearestNeighborInterpolateImageFunction": "nearest", "LinearInterpolateImageFunction": "linear"}
#: The setters of the output's grid, by the field of a Grid that each sets.
_GRID_KEYWORDS = {
    "output_start_index": "start",
    "size": "size",
    "output_spacing": "spacing",
    "output_origin": "origin",
    "output_direction": "direction",
}
_OWN_KEYWORDS = {"kernel", "boundary", "bounded", "clamp_to_input_range", "labels"}
_OWN_TO_RESAMPLE = _OWN_KEYWORDS | {"extend", "reorient", "modulate", "antialias", "mask_image"}
_STOCK_KEYWORDS = {"transform", "transform_input", "interpolator", "extrapolator", "default_pixel_value"}
_STOCK_KEYWORDS |= {"output_parameters_from_image", "reference_image", "use_reference_image", *_GRID_KEYWORDS}
_OF_ANY_FILTER = {"input", "ttype", "number_of_work_units"}


def generalized_resample_image_filter(*inputs: Any, **settings: Any) -> Any:
    """`itk.resample_image_filter`, with the kernel omoms3.

    Its keywords may stay. It also takes kernel, boundary, bounded, clamp_to_input_range, labels, extend, reorient,
    modulate, antialias and mask_image, which are the setters of GeneralizedResampleImageFilter.
    """
    given, settings = settings, _checked(settings, _STOCK_KEYWORDS | _OWN_TO_RESAMPLE)
    image = _input_of(inputs, settings)
    model = _model_of(settings.get("interpolator"))
    if model is None or settings.get("extrapolator") is not None:
        if own := sorted(_OWN_TO_RESAMPLE & set(settings)):
            raise Error(
                f"With this interpolator or an extrapolator, ITK's filter does the work, which has no {own[0]}."
            )
        message = "With this interpolator or an extrapolator, ResampleImageFilter does the work, by its own rules."
        show([("stock-filter", f"{message} [stock-filter]")], stacklevel=3)
        return sys.modules["itk"].resample_image_filter(*inputs, **given)

    view = view_of(image)
    mask = mask_of(settings.get("mask_image"), view)
    fill = "extend" if settings.get("extend") else _numbers_of(settings.get("default_pixel_value", 0))
    request = _request_of(view, model | settings, mask, fill).with_options(
        reorient=bool(settings.get("reorient")),
        modulate=bool(settings.get("modulate")),
        antialias=bool(settings["antialias"]) if "antialias" in settings else None,
    )
    grid = _grid_of(settings, view.grid.dimension)
    request = replace(request, antialiases=False)
    if grid.dimension == view.grid.dimension:
        request = replace(request, exact_grid=Info(grid))
    reference = None if request.exact_grid else settings["reference_image"]
    transform = settings["transform_input"].Get() if "transform_input" in settings else settings.get("transform")
    request = with_placement(request, image, view, transform, False, reference)
    return run(request, view, _output_type(settings), mask, None, settings.get("number_of_work_units"))


def generalized_resize_image_filter(*inputs: Any, **settings: Any) -> Any:
    """Puts an image on a finer or coarser grid, by one of output_spacing, size and scale_factors.

    It also takes method, kernel, boundary, bounded, clamp_to_input_range and labels, which are the setters of
    GeneralizedResizeImageFilter.
    """
    options: dict[str, tuple[str, Callable[[Any], Any]]] = {
        "output_spacing": ("spacing", float),
        "size": ("size", int),
        "scale_factors": ("spacing_divisors", float),
    }
    settings = _checked(settings, _OWN_KEYWORDS | {"method", *options})
    view = view_of(_input_of(inputs, settings))
    request = _request_of(view, settings, None, "extend").with_options(method=str(settings.get("method", "auto")))
    if len(given := set(options) & set(settings)) > 1:
        raise Error(f"Give only one of {' and '.join(sorted(given))}.")
    for name in given:
        option, convert = options[name]
        request = request.with_options(**{option: [convert(value) for value in np.ravel(_numbers_of(settings[name]))]})
    return run(request, view, _output_type(settings), None, None, settings.get("number_of_work_units"))


def _checked(settings: dict[str, Any], known: set[str]) -> dict[str, Any]:
    """ITK takes a keyword in the spelling of its setter too."""
    spellings = {name.replace("_", ""): name for name in known | _OF_ANY_FILTER}
    for name in settings:
        if name.replace("_", "").lower() not in spellings:
            raise Error(f"There is no keyword {name!r}; choose among {', '.join(sorted(known))}.")
    return {spellings[name.replace("_", "").lower()]: value for name, value in settings.items()}


def _input_of(inputs: tuple[Any, ...], settings: dict[str, Any]) -> Any:
    images = [*inputs, *([settings["input"]] if "input" in settings else [])]
    if len(images) != 1 or not is_itk(images[0]):
        raise Error("Give one image of ITK, or one filter that makes it.")
    image = sys.modules["itk"].output(images[0])
    image.UpdateOutputInformation()
    return image


def _numbers_of(value: Any) -> Any:
    """A number stays one; ITK's vectors, sizes and pixels become lists."""
    return [value[index] for index in range(len(value))] if hasattr(value, "__len__") else value


def _model_of(interpolator: Any) -> dict[str, str] | None:
    """The settings that compute the same function as an interpolator of ITK's, if there are any."""
    if interpolator is None:
        return {}
    name = interpolator.GetNameOfClass()
    if name == "BSplineInterpolateImageFunction":
        order = interpolator.GetSplineOrder()
        return {"kernel": f"bspline{order}" if order else "nearest"}
    return {"kernel": _STOCK_KERNELS[name], "boundary": "clamp"} if name in _STOCK_KERNELS else None


def _request_of(view: Image, settings: dict[str, Any], mask: Image | None, fill: Any) -> Request:
    kernel, boundary = settings.get("kernel", "omoms3"), settings.get("boundary", "mirror")
    request = common_request(view, kernel, boundary, _output_type(settings), bool(settings.get("labels")), mask, fill)
    return request.with_options(clamp=bool(settings.get("clamp_to_input_range")), bounded=bool(settings.get("bounded")))


def _output_type(settings: dict[str, Any]) -> Any:
    if "ttype" not in settings:
        return None
    itk, image = sys.modules["itk"], settings["ttype"][1].New()
    image.SetRegions([1] * image.GetImageDimension())
    image.SetNumberOfComponentsPerPixel(max(image.GetNumberOfComponentsPerPixel(), 1))
    image.Allocate()
    return itk.array_view_from_image(image).dtype


def _grid_of(settings: dict[str, Any], dimension: int) -> Grid:
    """As in ITK's function, output_parameters_from_image overrides all but the start index."""
    if settings.get("use_reference_image") and "reference_image" in settings:
        return grid_of(sys.modules["itk"].output(settings["reference_image"]))
    grid = Grid.of_shape([0] * dimension)
    overridden: set[str] = set()
    if "output_parameters_from_image" in settings:
        grid, overridden = (
            grid_of(settings["output_parameters_from_image"]),
            set(_GRID_KEYWORDS) - {"output_start_index"},
        )
    for name in set(_GRID_KEYWORDS) & set(settings) - overridden:
        value = settings[name]
        if name == "output_direction":
            rows = sys.modules["itk"].array_from_matrix(value) if hasattr(value, "GetVnlMatrix") else value
            grid = grid._replace(direction=np.asarray(rows, float).tolist())
        else:
            grid = grid._replace(**{_GRID_KEYWORDS[name]: np.broadcast_to(_numbers_of(value), dimension).tolist()})
    if not any(grid.size):
        raise Error("The output has no size; give size, or reference_image with use_reference_image=True.")
    return grid
