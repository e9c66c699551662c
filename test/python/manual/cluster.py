"""Runs jobs on two Dask workers whose memory the volume exceeds, and compares each result with one piece.

It needs distributed, 12 GB of memory for the one-piece results, 8 GB of disk, and a few minutes. Arguments choose among
the checks resize, resample, warp, pyramid, persisted and terabyte.
"""

import os
import signal
import sys
import tempfile
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import dask.array as da
import numpy as np
import zarr
from distributed import Client, LocalCluster
from scipy.spatial.transform import Rotation

import ginterp

SHAPE = (640, 640, 704)
CHUNK = 128
WORKER_BYTES = 550e6


def turn(shape):
    matrix = Rotation.from_euler("xyz", [0.1, 0.15, 0.2]).as_matrix()
    centre = (np.array(shape) - 1) / 2
    return np.column_stack([matrix, centre - matrix @ centre])


@contextmanager
def cluster_that_loses_a_worker(is_halfway):
    """A worker that exceeds its memory is restarted too, so exactly one must have gone in the end."""
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "memory_limit": WORKER_BYTES}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        before, done = set(client.nthreads()), threading.Event()

        def watch():
            while not done.wait(0.02):
                if is_halfway():
                    os.kill(next(iter(cluster.workers.values())).pid, signal.SIGKILL)
                    return

        threading.Thread(target=watch, daemon=True).start()
        yield
        done.set()
        assert len(before - set(client.nthreads())) == 1
        assert sum("Remove worker" in line for _, line in client.get_scheduler_logs()) <= 1


def chunks_in(folder):
    return sum(path.is_file() and path.name.isdecimal() for path in folder.rglob("*"))


def report(name, stored, seconds, expected):
    planes = range(0, len(expected), CHUNK)
    difference = max(np.abs(stored[z : z + CHUNK] - expected[z : z + CHUNK]).max() for z in planes)
    print(f"{name:20} {seconds:5.1f} s, differs from one piece by {difference:.1e} of the range", flush=True)
    assert difference <= 1e-6


def check_job(name, folder, make, expected):
    start, output = time.perf_counter(), folder / name
    count = []
    with cluster_that_loses_a_worker(lambda: count and 2 * chunks_in(output) >= count[0]):
        lazy = make()
        count.append(lazy.npartitions)
        lazy.to_zarr(output)
    report(name, zarr.open_array(output), time.perf_counter() - start, expected)


def resize(folder, source, pixels):
    check_job("resize", folder, lambda: ginterp.resize(source, factor=0.6), ginterp.resize(pixels, factor=0.6))


def resample(folder, source, pixels):
    check_job("resample", folder, lambda: ginterp.resample(source, turn(SHAPE)), ginterp.resample(pixels, turn(SHAPE)))


def warp(folder, source, pixels):
    """The field has a vector for each voxel, and so is three times as large as the image."""
    z, y, x = (np.float32(6 * np.sin(axis / 40)) for axis in np.ogrid[tuple(map(slice, SHAPE))])
    vectors = np.stack(np.broadcast_arrays(y, x, z))
    field = ginterp.Field(zarr.create_array(folder / "field", data=vectors, chunks=(3, 64, 64, 64)))
    expected = ginterp.resample(pixels, ginterp.Field(vectors))
    check_job("warp", folder, lambda: ginterp.resample(source, field), expected)


def pyramid(folder, source, pixels):
    start = time.perf_counter()
    with cluster_that_loses_a_worker(lambda: chunks_in(folder / "pyramid/scale1") >= 12):
        levels = ginterp.pyramid(source, 3, store=folder / "pyramid").images
    seconds = time.perf_counter() - start
    for number, level in enumerate(levels):
        report(f"pyramid, level {number}", level.data.compute(), seconds, pixels)
        pixels = ginterp.resize(pixels, factor=0.5)


def persisted(folder, source, pixels):
    """The image and the field lie in the workers' memory."""
    small, vectors = pixels[:64, :64, :64].copy(), 4 * pixels[:3, :9, :9, None].repeat(9, -1)
    with LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address=None) as cluster, Client(cluster):
        image, field = (da.from_array(each, 32).map_blocks(np.copy).persist() for each in (small, vectors))
        result = ginterp.resample(image, ginterp.Field(field, 8)).compute()
    report("persisted", result, 0, ginterp.resample(small, ginterp.Field(vectors, 8)))


def terabyte(folder, source, pixels):
    """Only the graphs are built."""
    for side in (2048, 4096, 8192):
        store = zarr.create_array({}, shape=(side,) * 3, chunks=(CHUNK,) * 3, dtype="u2")
        field = zarr.create_array({}, shape=(3, *[side // 4] * 3), chunks=(3, 64, 64, 64), dtype="f4")
        for name, transform in {"matrix": turn(store.shape), "warp": ginterp.Field(field, 4), "halving": None}.items():
            start = time.perf_counter()
            lazy = ginterp.resample(store, transform, spacing=2 if transform is None else None)
            seconds = time.perf_counter() - start
            print(f"{store.nbytes / 1e9:5.0f} GB, {name:8} {len(lazy.dask):6} tasks in {seconds:4.1f} s", flush=True)


if __name__ == "__main__":
    checks = {check.__name__: check for check in (resize, resample, warp, pyramid, persisted, terabyte)}
    noise = np.random.default_rng(0).random(SHAPE, np.float32)
    print(f"{noise.nbytes / 1e6:.0f} MB, on two workers of {WORKER_BYTES / 1e6:.0f} MB, of which one is killed halfway")
    with tempfile.TemporaryDirectory() as scratch:
        stored = zarr.create_array(Path(scratch, "input"), data=noise, chunks=(CHUNK,) * 3, compressors=None)
        for choice in sys.argv[1:] or checks:
            checks[choice](Path(scratch), stored, noise)
