"""Resamples a Zarr volume on two Dask workers whose memory it exceeds, and compares with one piece and dask-image.

It needs distributed and dask-image, 6 GB of memory for the one-piece result, 4 GB of disk, and a few minutes.
Arguments choose among the checks dask_image, resize and resample.
"""

import sys
import tempfile
import time
from pathlib import Path

import dask.array as da
import numpy as np
import zarr
from dask_image import ndinterp
from distributed import Client, LocalCluster, as_completed
from scipy import ndimage as scipy
from scipy.spatial.transform import Rotation

import ginterp

SHAPE = (640, 640, 704)
CHUNK = 128
WORKER_BYTES = 500e6
PATIENCE = 600  # seconds


def turn(shape):
    matrix = Rotation.from_euler("xyz", [0.1, 0.15, 0.2]).as_matrix()
    centre = (np.array(shape) - 1) / 2
    return np.column_stack([matrix, centre - matrix @ centre])


def create(path, shape, chunks=(CHUNK,) * 3):
    return zarr.create_array(path, shape=shape, chunks=chunks, dtype="f4", compressors=None, overwrite=True)


def store(client, lazy, path, stop_a_worker=False):
    """Returns the stored array and the seconds that it took."""
    target = create(path, lazy.shape, lazy.chunksize)
    start = time.perf_counter()
    writes = client.futures_of(da.store(lazy, target, lock=False, compute=False).persist())
    for count, write in enumerate(as_completed(writes, timeout=PATIENCE), 1):
        if write.status == "error":
            write.result()
        if stop_a_worker and count == len(writes) // 2:
            next(iter(client.cluster.workers.values())).process.process.kill()
    return target, time.perf_counter() - start


def report(name, stored, seconds, expected):
    difference = max(
        np.abs(stored[z : z + CHUNK] - expected[z : z + CHUNK]).max() for z in range(0, len(expected), CHUNK)
    )
    print(f"{name:44} {seconds:5.1f} s, differs from one piece by {difference:.1e} of the range", flush=True)
    return difference


def stored_noise(folder, shape):
    pixels = np.random.default_rng(0).random(shape, np.float32)
    print(f"{shape}, {pixels.nbytes / 1e6:.0f} MB, on two workers of {WORKER_BYTES / 1e6:.0f} MB", flush=True)
    source = create(folder / "input", shape)
    source[...] = pixels
    return source, pixels


def resize(client, folder):
    source, pixels = stored_noise(folder, SHAPE)
    lazy, expected = ginterp.resize(source, factor=0.6, chunks=80), ginterp.resize(pixels, factor=0.6)
    assert report("resize", *store(client, lazy, folder / "output"), expected) <= 1e-6


def resample(client, folder):
    source, pixels = stored_noise(folder, SHAPE)
    lazy, expected = ginterp.resample(source, turn(SHAPE), chunks=CHUNK), ginterp.resample(pixels, turn(SHAPE))
    assert report("resample", *store(client, lazy, folder / "output"), expected) <= 1e-6

    before = set(client.nthreads())
    stored, seconds = store(client, lazy, folder / "output", stop_a_worker=True)
    assert before - set(client.nthreads())
    assert report("resample, one worker killed halfway", stored, seconds, expected) <= 1e-6


def dask_image(client, folder):
    source, pixels = stored_noise(folder, (256, 256, 256))
    matrix = turn(pixels.shape)
    ours = ginterp.resample(source, matrix, kernel="bspline3", chunks=CHUNK)
    report("ginterp", *store(client, ours, folder / "output"), ginterp.resample(pixels, matrix, kernel="bspline3"))
    theirs = ndinterp.affine_transform(
        da.from_zarr(source), matrix, output_chunks=(CHUNK,) * 3, order=3, prefilter=True
    )
    report("dask-image", *store(client, theirs, folder / "output"), scipy.affine_transform(pixels, matrix))


if __name__ == "__main__":
    checks = {check.__name__: check for check in (dask_image, resize, resample)}  # the last one loses a worker
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "memory_limit": WORKER_BYTES}
    with (
        tempfile.TemporaryDirectory() as scratch,
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as session,
    ):
        for name in sys.argv[1:] or checks:
            checks[name](session, Path(scratch))
