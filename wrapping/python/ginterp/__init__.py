"""Sharper and faster resampling of ITK, SimpleITK, NumPy, Dask and Zarr images.

`resample` and `resize` return the kind of image that they are given. `ginterp.ndimage` stands in for
`scipy.ndimage`, and `ginterp.kernels` makes, analyses and designs kernels.
"""

from . import kernels, ndimage
from ._core import Error, Kernel, __version__
from ._job import ResampleWarning
from ._resample import resample, resize
from ._threads import get_threads, set_threads

__all__ = [
    "Error",
    "Kernel",
    "ResampleWarning",
    "__version__",
    "get_threads",
    "kernels",
    "ndimage",
    "resample",
    "resize",
    "set_threads",
]
