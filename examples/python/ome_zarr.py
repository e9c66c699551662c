"""Turns an OME-Zarr and writes a pyramid of it, in the current folder."""

import ngff_zarr
import numpy as np

import ginterp

pixels = np.random.default_rng(0).integers(0, 4000, (1, 2, 24, 96, 96), np.uint16)
scale, units = {"z": 2.0, "y": 0.5, "x": 0.5}, dict.fromkeys("zyx", "micrometer")
made = ngff_zarr.to_ngff_image(pixels, dims=tuple("tczyx"), scale=scale, axes_units=units)
ngff_zarr.to_ome_zarr("cells.ome.zarr", ngff_zarr.to_multiscales(made, []))

image = ngff_zarr.from_ome_zarr("cells.ome.zarr").images[0]
matrix = [[1, 0, 0, 0], [0, 0.8, -0.6, 19], [0, 0.6, 0.8, -9]]  # from the output's z, y and x to the input's
turned = ginterp.resample(image, matrix, spacing="0.5um")
levels = ginterp.pyramid(turned, 3, store="turned.ome.zarr")
print([level.data.shape for level in levels.images])
