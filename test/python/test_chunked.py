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
FIELD = np.float32(4 * np.sin(np.indices((14, 16, 29))[[1, 2, 0]] / 5))
WARP = ginterp.Field(FIELD, 4)

JOBS = {
    "rigid": lambda image, **more: ginterp.resample(image, MATRIX, fill=-1, **more),
    "periodic": lambda image, **more: ginterp.resample(image, MATRIX, boundary="periodic", fill="extend", **more),
    "clamped": lambda image, **more: ginterp.resample(image, MATRIX, clamp=True, fill=-1, **more),
    "masked": lambda image, **more: ginterp.resample(image, MATRIX, mask=IMAGE < 0.9, clamp=True, **more),
    "warped": lambda image, **more: ginterp.resample(image, [MATRIX, WARP], **more),
    "frames": lambda image, **more: ginterp.resize(image, 40, channel_axis=(0, 1), clamp=True, **more),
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


WARP_OPTIONS = {
    "plain": {},
    "inverted": {"invert": True},
    "bounded": {"bounded": True},
    "modulated": {"modulate": True},
    "labels": {"labels": True},
    "anti-aliased": {"spacing": 2.5, "antialias": True},
    "majority": {"spacing": 2.5, "antialias": True, "labels": True},
    "masked": {"mask": da.from_array(IMAGE < 0.9, chunks=30)},
}


@pytest.mark.filterwarnings("ignore:.*no-inverse")
@pytest.mark.parametrize("source", [da.from_array, zarr.array], ids=["dask", "zarr"])
@pytest.mark.parametrize("name", WARP_OPTIONS)
def test_a_chain_of_stored_fields(name, source):
    options, stored = WARP_OPTIONS[name], ginterp.Field(source(FIELD / 2, chunks=(3, 5, 6, 7)), 4)
    image = np.round(4 * IMAGE) if "labels" in options else IMAGE
    in_memory = ginterp.Field(FIELD / 2, 4)
    whole = ginterp.resample(image, [in_memory, MATRIX, in_memory], **options)
    chunks = [length // 2 + 1 for length in whole.shape]
    lazy = ginterp.resample(source(image, chunks=(25, 32, 40)), [stored, MATRIX, stored], chunks=chunks, **options)
    assert_allclose(pickle.loads(pickle.dumps(lazy)).compute(), whole, rtol=0, atol=2e-6)


def test_a_field_is_read_late_and_in_parts():
    touched = []

    def block(pixels, block_id):
        touched.append(block_id[1])
        return pixels

    field = da.full((2, 1000, 8), 100.0, chunks=(2, 50, 8)).map_blocks(block, meta=np.empty((0, 0, 0)))
    ramp = da.broadcast_to(da.arange(1000.0)[:, None], (1000, 208)).rechunk(50)
    lazy = ginterp.resample(ramp, ginterp.Field(field), shape=(1000, 8), chunks=50)
    assert touched == []
    assert_allclose(lazy.blocks[10].compute()[:, 0], np.arange(600, 650))
    assert touched == [10]


def test_the_work_warns():
    with pytest.warns(ginterp.ResampleWarning, match="modulation-saturated"):
        ginterp.resample(da.full((8, 8), 200, dtype="u1"), 1.2 * np.eye(2), modulate=True).compute()


def test_complex_numbers_are_clamped():
    image = IMAGE[0] + 5j * IMAGE[1]
    lazy = ginterp.resize(da.from_array(image, chunks=32), factor=1.5, clamp=True, chunks=40)
    assert_allclose(lazy.compute(), ginterp.resize(image, factor=1.5, clamp=True), atol=1e-5)


def test_several_axes_stay_apart():
    series = IMAGE.reshape(5, 10, 6, 10, 110)
    mask = series[:, :1] < 0.95
    result = ginterp.resample(series, np.eye(4) + np.eye(4, k=3) / 2, channel_axis=(0, 1), mask=mask, clamp=True)
    alone = ginterp.resample(series[3, 7], np.eye(4) + np.eye(4, k=3) / 2, mask=mask[3, 0], clamp=True)
    assert_allclose(result[3, 7], alone, rtol=0, atol=0)
    lazy = da.from_array(series, (2, 3, 6, 10, 50))
    options = {"channel_axis": (0, 1), "mask": da.from_array(mask, 4), "clamp": True}
    assert_allclose(ginterp.resample(lazy, np.eye(4) + np.eye(4, k=3) / 2, **options).compute(), result, atol=1e-6)


def test_a_matrix_for_three_axes_is_not_taken_for_four():
    shift = np.eye(4) + np.eye(4, k=3)
    with pytest.raises(ginterp.Error, match=r"channel_axis=\(0, 1\)"):
        ginterp.resample(np.ones((1, 2, 5, 5, 5)), shift, channel_axis=1)
    with pytest.warns(ginterp.ResampleWarning, match="time-blended"):
        ginterp.resample(np.ones((5, 5, 5, 5)), shift)


def test_a_group_is_refused():
    with pytest.raises(ginterp.Error, match="one of its arrays"):
        ginterp.resize(zarr.group(), factor=0.5)


def test_a_caller_learns_the_grid():
    assert ginterp.output_grid(np.empty((3, 8, 9)), factor=(0.5, 1 / 3), channel_axis=0) == ((4, 3), (2, 3), (0.5, 1))
    assert ginterp.output_grid(np.empty((4, 6)), [[1, 0], [-2, 1]], fit=True) == ((4, 14), (1, 1), (0, -1))
    assert ginterp.output_grid(np.empty(5), positions=[9, 8, 7, 6, 3]) == ((7,), (-1,), (9,))


@pytest.mark.parametrize("length", [512, 515, 700, 1030])
def test_default_chunks_follow_the_store_and_leave_no_sliver(length):
    store = zarr.create_array({}, shape=(512, 640, length), chunks=(128,) * 3, dtype="u2")
    for lazy in ginterp.resample(store, np.eye(3, 4) + np.eye(3, 4, 3) / 2), ginterp.resize(store, factor=0.5):
        assert lazy.chunksize[0] % 128 == 0
        assert all(4 * min(along) >= max(along) for along in lazy.chunks)


def test_the_margin_follows_the_outputs_type():
    def rows_read(dtype, output):
        touched = set()
        source = da.ones((400, 8), dtype=dtype, chunks=(1, 8))
        source = source.map_blocks(lambda x, block_id: touched.add(block_id) or x, meta=source._meta)
        ginterp.resize(source, (200, 8), dtype=output, chunks=(1, 8)).blocks[100].compute()
        return len(touched)

    assert rows_read("u1", "u1") < rows_read("u2", "u2") < rows_read("u2", "u4") + 1 <= rows_read("u2", "f8")
    image = np.uint8(IMAGE * 255)
    lazy = ginterp.resize(da.from_array(image), factor=0.5, chunks=(25, 30, 11))
    assert np.abs(lazy.compute() - ginterp.resize(image, factor=0.5).astype(int)).max() <= 1


def test_neighbours_decode_a_stored_chunk_once(monkeypatch):
    store, boxes, read = zarr.array(IMAGE, chunks=(25, 30, 55)), [], zarr.Array.__getitem__
    monkeypatch.setattr(zarr.Array, "__getitem__", lambda self, box: boxes.append(box) or read(self, box))
    ginterp.resample(store, MATRIX, chunks=(25, 30, 55)).compute(scheduler="synchronous")
    assert len(boxes) == 1


@pytest.mark.parametrize("kind", ["matrix", "field"])
def test_a_graph_grows_with_its_chunks(kind):
    def tasks(side):
        store = zarr.create_array({}, shape=(side,) * 3, chunks=(128,) * 3, dtype="u2")
        field = ginterp.Field(zarr.create_array({}, shape=(3, *[side // 4] * 3), chunks=(3, 64, 64, 64), dtype="f4"), 4)
        lazy = ginterp.resample(store, MATRIX if kind == "matrix" else field)
        return len(lazy.dask) / lazy.npartitions

    assert tasks(2048) < 1.2 * tasks(1024) < 2.4


def test_different_jobs_have_different_keys():
    source = da.from_array(IMAGE)
    names = [ginterp.resize(source, 9, kernel=ginterp.kernels.keys(a)).name for a in (-0.5, -0.75, -0.5)]
    assert names[0] == names[2] != names[1]
