"""What the loader of `itk` expects of a wrapped module: a table of classes, and a companion for each function."""

from itk.support.helpers import accept_array_like_xarray_torch

from ginterp import _itk_filters

swig: dict[str, type] = {}

generalized_resample_image_filter = accept_array_like_xarray_torch(_itk_filters.generalized_resample_image_filter)
generalized_resize_image_filter = accept_array_like_xarray_torch(_itk_filters.generalized_resize_image_filter)


def generalized_resample_image_filter_init_docstring() -> None:
    """The function has its own."""


def generalized_resize_image_filter_init_docstring() -> None:
    """The function has its own."""
