"""resample and resize on NumPy arrays."""

import signal
import threading
import time
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage as scipy
from support import bounded_spline, points_of

import ginterp

MATRIX = np.array([[0.97, -0.2, 0.15, 1], [0.21, 0.97, -0.1, -2], [-0.13, 0.12, 0.98, 0.5]])
IMAGE = np.random.default_rng(0).random((15, 16, 17))


@pytest.mark.parametrize(
    ("boundary", "mode"), [("mirror", "mirror"), ("reflect", "reflect"), ("periodic", "grid-wrap")]
)
def test_a_matrix_acts_on_indices_as_in_scipy(boundary, mode):
    ours = ginterp.resample(IMAGE, MATRIX, shape=(9, 20, 7), kernel="bspline3", boundary=boundary, fill="extend")
    assert_allclose(ours, scipy.affine_transform(IMAGE, MATRIX, output_shape=(9, 20, 7), mode=mode), atol=1e-9)


def test_resizing_keeps_the_extent():
    ours = ginterp.resize(IMAGE, (30, 16, 23), kernel="bspline3", boundary="reflect")
    assert_allclose(ours, scipy.zoom(IMAGE, (2, 1, 23 / 17), mode="reflect", grid_mode=True), atol=1e-9)
    assert ginterp.resize(IMAGE, factor=(2, 0.5, 1)).shape == (30, 8, 17)
    assert_allclose(ginterp.resize(np.ones(4), spacing=0.5), np.ones(8))


def test_shrinking_does_not_alias_and_invents_no_label():
    stripes = np.arange(48.0) % 2
    assert_allclose(ginterp.resize(stripes, 16)[3:-3], 0.5, atol=0.05)
    assert_allclose(ginterp.resample(stripes, size=16)[3:-3], 0.5, atol=0.05)
    assert set(ginterp.resize(stripes, 16, method="interpolation")) == {0, 1}
    assert set(ginterp.resize((IMAGE > 0.5) * 48, factor=0.5, labels=True).flat) == {0, 48}


def test_overshoot_is_saturated_or_clamped():
    step = np.repeat(np.uint8([0, 255]), 8)
    halfway = {"transform": [[1, 0.5]], "kernel": "bspline3"}
    assert_allclose(ginterp.resample(step, dtype=float, **halfway)[[6, 8]], [-25.623, 280.623], atol=1e-3)
    assert list(ginterp.resample(step, **halfway)[[6, 8]]) == [0, 255]
    assert list(ginterp.resample(step, dtype=float, clamp=True, **halfway)[[6, 8]]) == [0, 255]


def test_resizing_bounds_the_real_and_imaginary_parts_each_by_itself():
    points = points_of([[0.5, 0, 0, -0.25], [0, 1, 0, 0], [0, 0, 0.5, -0.25]], (30, 16, 34))
    ours = ginterp.resize(IMAGE + 1j * IMAGE[::-1], (30, 16, 34), kernel="bspline3", bounded=True)
    assert_allclose(ours, bounded_spline(IMAGE, points) + 1j * bounded_spline(IMAGE[::-1], points), atol=1e-9)


@pytest.mark.parametrize("dtype", ["?", "u1", ">i2", "u8", "f2", "f4", "c8"])
def test_the_identity_returns_the_samples(dtype):
    image = (IMAGE * 100).round().astype(dtype)
    assert_array_equal(ginterp.resample(image), image, strict=True)


def test_channels_never_mix_and_have_their_own_fill():
    ours = ginterp.resample(np.stack([IMAGE, -IMAGE], 1), MATRIX, channel_axis=1, fill=[7, 8])
    assert_array_equal(ours[:, 0], ginterp.resample(IMAGE, MATRIX, fill=7))
    assert_array_equal(ours[:, 1], ginterp.resample(-IMAGE, MATRIX, fill=8))
    assert_allclose(ginterp.resample(IMAGE * (1 - 1j), MATRIX, fill=7 + 8j), ours[:, 0] + 1j * ours[:, 1])


def test_masked_samples_affect_nothing():
    mask = np.ones(IMAGE.shape, bool)
    mask[5:8] = False
    assert_array_equal(*(ginterp.resample(np.where(mask, IMAGE, junk), MATRIX, mask=mask) for junk in (0, 1e9)))


def test_neither_layout_nor_threads_change_a_bit():
    image = np.random.default_rng(1).random((40, 70, 90), np.float32)
    expected = ginterp.resample(image, MATRIX, threads=1)
    assert_array_equal(ginterp.resample(np.asfortranarray(image), MATRIX, threads=5), expected)
    assert_array_equal(ginterp.resample(image[::-1].copy()[::-1], MATRIX), expected)


def test_numpy_allocates_the_output_and_nothing_else():
    image = np.zeros((64, 64, 128), np.int16)[..., ::2]
    for call in (lambda: ginterp.resample(image, MATRIX), lambda: ginterp.ndimage.affine_transform(image, MATRIX)):
        tracemalloc.start()
        call()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert image.nbytes <= peak < 1.2 * image.nbytes


def test_another_thread_runs_meanwhile_and_can_interrupt():
    # Left alone, this is minutes of work.
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    start = time.monotonic()
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            ginterp.resample(IMAGE, MATRIX, shape=500, kernel="bspline11", fill="extend", dtype="u1", threads=1)
    finally:
        signal.signal(signal.SIGINT, before)
    assert time.monotonic() - start < 30


def test_an_empty_output_and_a_saturated_fill_are_warned_of():
    with pytest.warns(UserWarning, match="saturated"):
        ginterp.resample(np.ones(4, "u1"), fill=-1000)
    with pytest.warns(UserWarning, match="wholly outside"):
        ginterp.resample(np.ones(4), [[1, 100]])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kernel": "omom3"}, "omoms3"),
        ({"kernel": ["keys", "keys"]}, "2 values for a 3-D image"),
        ({"boundary": "wrap"}, "periodic"),
        ({"transform": np.eye(2)}, "matrix of shape"),
        ({"transform": np.ones((3, 3))}, "singular"),
        ({"transform": MATRIX * np.nan}, "not finite"),
        ({"size": 4, "shape": 2}, "only one of"),
        ({"spacing": (1, -1, 1)}, "positive"),
        ({"spacing": 1e-9}, "coarser"),
        ({"fill": "zero"}, "extend"),
        ({"fill": [None]}, "extend"),
        ({"fill": np.nan, "dtype": "u1"}, "does not fit uint8"),
        ({"image": "brain.nii"}, "not a str"),
        ({"image": np.ma.masked_less(IMAGE, 0.5)}, "mask="),
        ({"fill": [1, 2]}, "2 values for 1 channels"),
        ({"dtype": str}, "takes numbers"),
        ({"mask": np.ones(3)}, "mask"),
        ({"threads": 0}, "at least 1"),
        ({"channel_axis": 3}, "3 axes"),
        ({"chunks": 8}, "Dask"),
        ({"image": np.ones((0, 3))}, "size 0"),
        ({"image": np.ones((2,) * 5)}, "one to four axes"),
    ],
)
def test_bad_input_names_its_cause(options, message):
    with pytest.raises(ginterp.Error, match=message):
        ginterp.resample(**{"image": IMAGE, **options})
