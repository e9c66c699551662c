"""Dask and Zarr arrays give the result of one piece."""

import pickle

import dask.array as da
import numpy as np
import pytest
import zarr
from numpy.testing import assert_allclose
from support import bounded_spline, points_of

import ginterp

MATRIX = np.array([[0.97, -0.2, 0.15, 3], [0.21, 0.97, -0.1, -6], [-0.13, 0.12, 0.98, 9]])
IMAGE = np.random.default_rng(0).random((50, 60, 110), np.float32)

JOBS = {
    "rigid": lambda image, **more: ginterp.resample(image, MATRIX, fill=-1, **more),
    "periodic": lambda image, **more: ginterp.resample(image, MATRIX, boundary="periodic", fill="extend", **more),
    "clamped": lambda image, **more: ginterp.resample(image, MATRIX, clamp=True, fill=-1, **more),
    "resized": lambda image, **more: ginterp.resize(image, (70, 25, 61), **more),
    "channels": lambda image, **more: ginterp.resize(image, factor=0.6, channel_axis=1, clamp=True, **more),
}


@pytest.mark.parametrize("source", [da.from_array, zarr.array], ids=["dask", "zarr"])
@pytest.mark.parametrize("name", JOBS)
def test_there_are_no_seams(name, source):
    lazy = JOBS[name](source(IMAGE, chunks=(25, 32, 40)), chunks=(20, 30, 25))
    assert lazy.npartitions > 4
    # A cluster's workers get the tasks by pickle.
    assert_allclose(pickle.loads(pickle.dumps(lazy)).compute(), JOBS[name](IMAGE), rtol=0, atol=1e-6, strict=True)


@pytest.mark.parametrize("clamp", [False, True])
def test_bounded_complex_numbers_need_no_range(clamp):
    real, imaginary = IMAGE[0], 5 * IMAGE[1]
    matrix = [[0.97, -0.2, 3.123], [0.21, 0.97, -6.456]]
    source = da.from_array(real + 1j * imaginary, chunks=32)
    lazy = ginterp.resample(source, matrix, kernel="bspline3", fill="extend", clamp=clamp, bounded=True, chunks=32)
    points = points_of(matrix, real.shape)
    assert_allclose(lazy.compute(), bounded_spline(real, points) + 1j * bounded_spline(imaginary, points), atol=1e-5)


@pytest.mark.parametrize(("dtype", "blocks"), [("i2", [10, 11]), ("f4", [9, 10, 11, 12])])
def test_a_chunk_reads_only_its_neighbourhood_and_only_when_computed(dtype, blocks):
    """Reals may hold NaNs, which take a wider margin."""
    touched = []

    def block(pixels, block_id):
        touched.append(block_id[0])
        return pixels

    source = da.ones((1000, 8), dtype=dtype, chunks=(50, 8)).map_blocks(block, meta=np.empty((0, 0), dtype))
    lazy = ginterp.resample(source, [[1, 0, 25.5], [0, 1, 0]], chunks=50)
    assert touched == []
    assert_allclose(lazy.blocks[10].compute(), 1, atol=1e-6)
    assert sorted(touched) == blocks


@pytest.mark.parametrize("has_hole", [False, True])
def test_a_store_gives_the_wider_margin_only_beside_a_hole(has_hole, monkeypatch):
    store = zarr.array(np.ones((1000, 8), "f4"), chunks=(50, 8))
    store[550, 3] = np.nan if has_hole else 1
    rows, read = [], zarr.Array.__getitem__
    monkeypatch.setattr(zarr.Array, "__getitem__", lambda self, box: rows.append(box[0]) or read(self, box))
    ginterp.resample(store, [[1, 0, 25.5], [0, 1, 0]], chunks=50).blocks[10].compute(scheduler="synchronous")
    assert (min(span.start for span in rows) < 500) == has_hole


def test_default_chunks_get_smaller_as_the_image_shrinks():
    source = da.zeros((2048,) * 3, chunks=1024)
    assert ginterp.resample(source, shape=512).chunksize[0] in (255, 256)
    assert ginterp.resize(source, factor=1 / 8).chunksize[0] in (31, 32)


def test_different_jobs_have_different_keys():
    source = da.from_array(IMAGE)
    names = [ginterp.resize(source, 9, kernel=ginterp.kernels.keys(a)).name for a in (-0.5, -0.75, -0.5)]
    assert names[0] == names[2] != names[1]


def test_a_mask_is_refused():
    with pytest.raises(ginterp.Error, match="no mask"):
        ginterp.resample(da.from_array(IMAGE), mask=IMAGE > 0)
