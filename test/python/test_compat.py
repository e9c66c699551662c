"""ginterp.compat, against the peers' contracts written with SciPy. test/pipelines has the peers themselves."""

import numpy as np
import pytest
from scipy import ndimage
from support import TILT, noise

import ginterp
from ginterp.compat import nnunet
from ginterp.compat.fmriprep import resample_series

CUBES, THICK = (1, 1, 1), (1, 4, 1)
SHAPE = (13, 7, 19)  # of other primes than the input's sizes, which leaves few ties


def zoom(volume, shape, order):
    result = ndimage.zoom(
        volume.astype(float), np.divide(shape, volume.shape), order=order, mode="nearest", grid_mode=True
    )
    return result.clip(volume.min(), volume.max())


def by_slices(volume, order):
    slices = np.stack([zoom(volume[:, y], SHAPE[::2], order) for y in range(volume.shape[1])], 1)
    return zoom(slices, SHAPE, 0)


@pytest.mark.parametrize("order", [0, 1, 3, 5])
@pytest.mark.parametrize("shape", [(2, 9, 10, 11), (1, 1, 5, 30)])
def test_nnunet_images(order, shape):
    data = noise(shape[::-1]).T
    for spacing, resize in ((CUBES, lambda v: zoom(v, SHAPE, order)), (THICK, lambda v: by_slices(v, order))):
        result = nnunet.resample_data_or_seg_to_shape(data, SHAPE, spacing, CUBES, order=order, force_separate_z=None)
        assert result.dtype == np.float32
        np.testing.assert_allclose(result, [resize(volume) for volume in data], atol=1e-4)


@pytest.mark.parametrize("spacing", [(1, 3, 1), (4, 4, 1)], ids=["at the threshold", "two coarse axes"])
def test_nnunet_separates_only_one_axis_beyond_the_threshold(spacing):
    data = noise((1, 9, 10, 11))
    result = nnunet.resample_data_or_seg_to_shape(data, SHAPE, spacing, CUBES, force_separate_z=None)
    np.testing.assert_allclose(result[0], zoom(data[0], SHAPE, 3), atol=1e-4)


@pytest.mark.parametrize("needs_half", [True, False])
@pytest.mark.parametrize("order", [1, 3])
@pytest.mark.parametrize("spacing", [CUBES, THICK])
def test_nnunet_labels(monkeypatch, needs_half, order, spacing):
    monkeypatch.setattr(nnunet, "_needs_half", lambda: needs_half)
    labels = np.int16([-1, 2, 5, 9])
    volume = labels[np.kron(noise((5, 5, 6), np.uint8) % 4, np.ones((2, 2, 2), int))]
    scores = np.array(
        [zoom(volume == n, SHAPE, order) if spacing == CUBES else by_slices(volume == n, order) for n in labels]
    )
    second, best = np.sort(scores, 0)[-2:]
    highest_with_half = np.where(best < 0.5, 0, labels[::-1][(scores[::-1] >= 0.5).argmax(0)])
    expected = highest_with_half if needs_half else labels[scores.argmax(0)]
    clear = (best - second > 1e-5) & (abs(scores - 0.5) > 1e-5).all(0)
    result = nnunet.resample_data_or_seg_to_shape(volume[None], SHAPE, spacing, CUBES, True, order, 0, None)
    assert clear.mean() > 0.5
    np.testing.assert_array_equal(result[0][clear], expected[clear])


@pytest.mark.parametrize("spacing", [CUBES, THICK])
@pytest.mark.parametrize("dtype", [np.float16, np.float32])
def test_logits_to_labels(monkeypatch, spacing, dtype):
    monkeypatch.setattr(nnunet, "_BLOCK_BYTES", 3000)
    logits = (100 + noise((6, 9, 10, 11))).astype(dtype)  # in float16, ties are common
    logits[2] = 0
    scores = np.array([zoom(v, SHAPE, 1) if spacing == CUBES else by_slices(v, 1) for v in logits]).astype(dtype)
    result = nnunet.logits_to_labels(logits, SHAPE, spacing, CUBES)
    assert result.dtype == np.uint8
    assert np.mean(result != scores.argmax(0)) < 0.01


@pytest.mark.parametrize("mode", ["constant", "grid-constant", "nearest"])
@pytest.mark.parametrize(("order", "dtype"), [(3, "f4"), (1, None)])
def test_fmriprep(mode, order, dtype):
    data, field = noise((10, 11, 12, 3)), 40 * noise((6, 7, 8), seed=2)
    points = np.einsum("ij,j...->i...", 1.7 * TILT, np.indices(field.shape)).astype(np.float32)
    motions = [np.vstack([np.eye(3, 4) + 0.05 * noise((3, 4), seed=t), [0, 0, 0, 1]]) for t in range(3)]
    encodings = [(1, 0.03), (1, 0.03), (2, -0.02)]
    result = resample_series(data, points, encodings, True, motions, field, dtype, order, mode, 0.5, nthreads=2)
    assert (result.dtype, result.flags.f_contiguous) == (np.dtype(dtype), True)
    for t, ((axis, time), motion) in enumerate(zip(encodings, motions, strict=True)):
        moved = np.einsum("ij,j...->i...", motion[:3], [*points, np.ones(field.shape)])
        moved[axis] += field * time
        expected = ndimage.map_coordinates(data[..., t], moved, order=order, mode=mode, cval=0.5)
        np.testing.assert_allclose(result[..., t], expected * (1 + np.gradient(field * time, axis=axis)), atol=2e-5)


def test_bad_input():
    with pytest.raises(ginterp.Error, match="must be"):
        nnunet.resample_data_or_seg_to_shape(np.ones((4, 4, 4)), SHAPE, CUBES, CUBES)
    with pytest.raises(ginterp.Error, match="each of the 3 frames"):
        resample_series(np.ones((4, 4, 4, 3)), np.ones((3, 2, 2, 2)), [(0, 0)], False, None, np.ones((2, 2, 2)))
