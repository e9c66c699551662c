"""Arrays, kernels and Dask. It writes two Zarr stores and a kernel file to the current folder."""

import numpy as np
import zarr

import ginterp
from ginterp import kernels, ndimage

volume = np.random.default_rng(0).random((40, 50, 60), np.float32)
matrix = [[1, 0, 0, 0.5], [0, 0.8, -0.6, 20], [0, 0.6, 0.8, -10]]  # from output to input indices, as in SciPy
turned = ginterp.resample(volume, matrix, kernel="wideband4", fill=np.nan)
halved = ginterp.resize(volume, factor=0.5)
zoomed = ndimage.zoom(volume, 2, kernel="omoms3")  # with ginterp.ndimage in the place of scipy.ndimage
values, gradients = ginterp.sample(volume, [[1.5, 2, 3.25]], gradient=True)
print(turned.shape, halved.shape, zoomed.shape, values, gradients)

spectrum = kernels.Spectrum.from_samples(volume)
designed = kernels.design((3, 4, 0, 1), spectrum)  # degree, support, regularity, order
print(kernels.predicted_error(designed, spectrum), kernels.predicted_error("omoms3", spectrum))
designed.write("designed.json")

zarr.save_array("volume.zarr", volume)
lazy = ginterp.resample(zarr.open_array("volume.zarr"), matrix, chunks=256)
lazy.to_zarr("turned.zarr", overwrite=True)
