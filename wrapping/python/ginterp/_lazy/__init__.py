"""Jobs on Dask and Zarr arrays. Each chunk of the output is one task, which reads its own box of the input."""
