"""Sharper and faster resampling of ITK, SimpleITK, nibabel, ANTsPy, NumPy, PyTorch, Dask and OME-Zarr images.

`resample` and `resize` return the kind of image that they are given, and `sample` gives values at points.
`pyramid` makes the levels of an OME-Zarr.
A `Transform` is a chain of files, matrices, fields or other libraries' transforms; `move_points` takes one too.
`ginterp.ndimage` stands in for `scipy.ndimage`, and `ginterp.compat` for the resampling in nnU-Net and fMRIPrep.
`ginterp.kernels` makes, analyses and designs kernels. `ginterp.plugin` speeds up SimpleITK and ANTsPy themselves.
"""

from . import kernels, ndimage, plugin
from ._core import Error, Kernel, __version__
from ._interpolator import Interpolator, sample
from ._parts import Field
from ._points import move_points
from ._pyramid import pyramid
from ._resample import OutputGrid, choose_kernel, output_grid, resample, resize
from ._threads import get_threads, set_threads
from ._transform import Transform
from ._warnings import ResampleWarning

__all__ = [
    "Error",
    "Field",
    "Interpolator",
    "Kernel",
    "OutputGrid",
    "ResampleWarning",
    "Transform",
    "__version__",
    "choose_kernel",
    "get_threads",
    "kernels",
    "move_points",
    "ndimage",
    "output_grid",
    "plugin",
    "pyramid",
    "resample",
    "resize",
    "sample",
    "set_threads",
]
