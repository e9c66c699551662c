"""Times jobs on a compressed Zarr store beside Dask's coarsen and ngff-zarr's resample, on one thread.

The volume is 1 GiB of uint16 in chunks of 128. Arguments choose among the jobs affine, halving and warp. The peers take
some minutes, and --alone leaves them out.
"""

import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import dask
import dask.array as da
import ngff_zarr
import numpy as np
import zarr
from ngff_zarr.v06.zarr_metadata import Affine, Displacements
from scipy.spatial.transform import Rotation

import ginterp

SHAPE = (512, 1024, 1024)
CHUNK = 128
FIELD_STEP = 4


class CountingStore(zarr.storage.WrapperStore):
    reads = 0

    async def get(self, key, prototype, byte_range=None):
        CountingStore.reads += key.startswith("c/")
        return await super().get(key, prototype, byte_range)


def write_volume(path):
    """Waves under a camera's noise, which compress by about half."""
    array = zarr.create_array(path, shape=SHAPE, chunks=(CHUNK,) * 3, dtype="u2")
    random = np.random.default_rng(0)
    for first in range(0, SHAPE[0], CHUNK):
        z, y, x = (np.float32(axis) for axis in np.ogrid[first : first + CHUNK, : SHAPE[1], : SHAPE[2]])
        waves = 500 + 400 * np.sin(z / 9) * np.sin(y / 13) * np.sin(x / 17)
        array[first : first + CHUNK] = waves.astype("u2") + random.integers(0, 32, waves.shape, "u2")
    return zarr.open_array(CountingStore(zarr.storage.LocalStore(path, read_only=True)), mode="r")


def write_field(path):
    z, y, x = np.mgrid[tuple(slice(length // FIELD_STEP + 1) for length in SHAPE)] / 20
    vectors = np.float32(6 * np.stack([np.sin(y), np.sin(x), np.sin(z)]))
    return zarr.create_array(path, data=vectors, chunks=(3, 64, 64, 64))


def measure(name, make):
    """The result is thrown away chunk by chunk. The time includes building the graph, and counts all threads."""
    CountingStore.reads = 0
    tracemalloc.start()
    start = time.process_time()
    make().map_blocks(lambda block: block[:1, :1, :1].copy(), chunks=(1, 1, 1), dtype="u2").compute()
    seconds, peak = time.process_time() - start, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    decodes = CountingStore.reads / (np.prod(SHAPE) / CHUNK**3)
    print(
        f"{name:20} {seconds:6.1f} s, {decodes:4.1f} decodes of each chunk, {peak / 1e6:4.0f} MB of arrays", flush=True
    )
    return seconds


def jobs_on(volume, field):
    turn = Rotation.from_euler("xyz", [0.1, 0.15, 0.2]).as_matrix()
    centre = (np.array(SHAPE) - 1) / 2
    matrix = np.column_stack([turn, centre - turn @ centre])
    image = ngff_zarr.to_ngff_image(da.from_zarr(volume))
    warp = ngff_zarr.to_ngff_image(da.from_zarr(field), dims=tuple("czyx"), scale=dict.fromkeys("zyx", FIELD_STEP))
    warp.axes_types = {"c": "displacement"}
    return {
        "affine": (
            lambda: ginterp.resample(image, matrix).data,
            lambda: ngff_zarr.resample(Affine(affine=matrix.tolist()), image, image).data,
        ),
        "halving": (
            lambda: ginterp.resize(volume, factor=0.5),
            lambda: da.coarsen(np.mean, image.data, {0: 2, 1: 2, 2: 2}).astype("u2"),
        ),
        "warp": (
            lambda: ginterp.resample(image, warp).data,
            lambda: ngff_zarr.resample(Displacements(path="warp"), image, image, fields={"warp": warp}).data,
        ),
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, dask.config.set(scheduler="synchronous"):
        jobs = jobs_on(write_volume(Path(scratch, "volume")), write_field(Path(scratch, "field")))
        for job in [word for word in sys.argv[1:] if word in jobs] or jobs:
            ours = measure(job, jobs[job][0])
            if "--alone" not in sys.argv:
                print(f"  which is {measure('  peer', jobs[job][1]) / ours:.2f} times as fast")
