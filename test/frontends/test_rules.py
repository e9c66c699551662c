"""One table of cases for the ITK filter, the command line and Python: the same values, warnings and refusals."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pytest
import SimpleITK as sitk
from frontends import FRONT_ENDS, Case
from scipy import ndimage
from support import TILT, bounded_spline, from_itk, noise, points_of, to_itk

import ginterp


class Row(NamedTuple):
    case: Case
    #: The values, or a test of them.
    expects: np.ndarray | Callable | None = None
    warns: str | None = None
    refuses: str | None = None


def job(image, kind="scalar", matrix=None, reference=None, mask=None, dtype=None, **options):
    return Case(image, kind, matrix, reference, mask, dtype, options)


def shift(*offsets):
    return np.column_stack([np.eye(len(offsets)), offsets])


def coarser(factor, size):
    """The grid of `size` blocks of `factor` samples along each axis of space."""
    grid = sitk.Image(size, sitk.sitkUInt8)
    grid.SetSpacing([factor] * len(size))
    grid.SetOrigin([(factor - 1) / 2] * len(size))
    return grid


def blocks(image, factor):
    x, y, z = (size // factor for size in image.shape[:3])
    return image.reshape(x, factor, y, factor, z, factor, *image.shape[3:]).mean(axis=(1, 3, 5))


def waves(offset):
    """A series of two frames, each with a frequency of its own."""
    x, y, _, t = np.indices((40, 36, 2, 2))
    return np.float32(np.sin((2.3 - t / 10) * (x + offset)) * np.cos(1.6 * (y + offset)))


def spline(image, *offsets):
    return ndimage.shift(image.astype(float), np.negative(offsets), mode="mirror")


def mask_at(origin, array):
    mask = to_itk(np.uint8(array))
    mask.SetOrigin(origin)
    return mask


def keeps_total(image, factor, background=0):
    total = np.sum(image - float(background))
    return lambda result: np.sum(result - float(background)) * factor**3 == pytest.approx(total, rel=0.05)


def has_only(labels):
    return lambda result: np.array_equal(
        np.unique(result.reshape(-1, len(labels[0])), axis=0), np.unique(labels, axis=0)
    )


def bounded(image, matrix):
    return bounded_spline(image, points_of(matrix, image.shape))


TURN = np.column_stack([TILT, 5.5 - TILT @ [5.5, 5.5, 5.5]])
NOISE = noise((12, 12, 12))
COUNTS = noise((12, 12, 12), np.uint16)
SERIES = noise((12, 12, 12, 3)) + np.float32([0, 100, 0])
BALL = np.linalg.norm(np.indices((32, 32, 32)) - 15.3, axis=0) < 3
CLASSES = (3 * NOISE).astype(int)
ONE_HOT = np.eye(3, dtype=np.float32)
PALETTE = np.uint8([[255, 0, 0, 255], [0, 255, 0, 128], [9, 9, 255, 0]])
THIN = np.zeros((12, 12, 12), np.uint16)
THIN[6, 6, 2:10], THIN[3, 4, 5] = 1, 3
SPECKS = np.ones((12, 12, 12), np.uint16)
SPECKS[1::3, 1::3, 1::3] = 2
LEFT = np.indices((12, 12, 12))[0] < 5
WHITE_BESIDE_CLEAR = np.uint8(255 * LEFT[..., None] * np.ones(4))
SPLINE = {"kernel": "bspline3", "extend": True}

TABLE = {
    "a rigid move": Row(
        job(NOISE, matrix=TURN, **SPLINE), ndimage.affine_transform(NOISE, TURN, output=float, mode="mirror")
    ),
    "double output is computed in double": Row(
        job(COUNTS, matrix=shift(0.25, 0, 0), dtype="float64", **SPLINE), spline(COUNTS, 0.25, 0, 0)
    ),
    "the fill value": Row(job(NOISE, matrix=shift(2, 0, 0), fill=7), np.concatenate([NOISE[2:], 0 * NOISE[:2] + 7])),
    "bright counts keep their total": Row(
        job(np.uint16(1000 * BALL), reference=coarser(4, [8] * 3), antialias=True), keeps_total(1000 * BALL, 4)
    ),
    "a dark structure keeps its total when clamped": Row(
        job(np.float32(~BALL), reference=coarser(4, [8] * 3), antialias=True, clamp=True), keeps_total(~BALL, 4, 1)
    ),
    "bounded values stay within their corners": Row(
        job(NOISE, matrix=TURN, bounded=True, **SPLINE), bounded(NOISE, TURN)
    ),
    "an axis that hits a sample has one corner": Row(
        job(NOISE, matrix=shift(0.25, 1, 0), bounded=True, **SPLINE), bounded(NOISE, shift(0.25, 1, 0))
    ),
    "each frame is bounded by itself": Row(
        job(SERIES, matrix=TURN, bounded=True, **SPLINE),
        np.stack([bounded(SERIES[..., t], TURN) for t in range(3)], -1),
    ),
    "a bounded background stays exactly zero": Row(
        job(NOISE * LEFT, matrix=shift(0.3, 0.2, 0.1), bounded=True),
        lambda result: result.min() == 0 and result[:4].all() and not result[5:].any(),
    ),
    "a bounded structure keeps its total": Row(
        job(np.float32(BALL), reference=coarser(4, [8] * 3), antialias=True, bounded=True),
        lambda result: result.min() == 0 and keeps_total(BALL, 4)(result),
    ),
    "bounds leave labels alone": Row(job(THIN, matrix=shift(0.4, 0.4, 0), labels=True, bounded=True), THIN),
    "linear averages probabilities": Row(
        job(ONE_HOT[CLASSES], "vector", reference=coarser(2, [6] * 3), kernel="linear", antialias=True),
        blocks(ONE_HOT[CLASSES], 2),
    ),
    "a coarse grid under a transform": Row(
        job(NOISE, matrix=shift(1, 0, 0), reference=coarser(3, [4] * 3)), NOISE[2::3, 1::3, 1::3], warns="aliasing"
    ),
    "a transform that shrinks": Row(
        job(NOISE, matrix=3 * shift(0, 0, 0), extend=True),
        lambda result: np.array_equal(result[:4, :4, :4], NOISE[::3, ::3, ::3]),
        warns="aliasing",
    ),
    "aliasing that was accepted": Row(
        job(NOISE, reference=coarser(3, [4] * 3), antialias=False), NOISE[1::3, 1::3, 1::3]
    ),
    "nearest cannot anti-alias": Row(
        job(NOISE, reference=coarser(3, [4] * 3), antialias=True, kernel="nearest"),
        NOISE[1::3, 1::3, 1::3],
        warns="option-ignored",
    ),
    "thin labels survive": Row(job(THIN, matrix=shift(0.4, 0.4, 0), labels=True), THIN),
    "shrinking labels takes the majority": Row(
        job(SPECKS, reference=coarser(3, [4] * 3), labels=True, antialias=True), np.ones((4, 4, 4))
    ),
    "labels with channels are not mixed": Row(
        job(ONE_HOT[CLASSES], "vector", TURN, labels=True, extend=True), has_only(ONE_HOT)
    ),
    "colour labels are not mixed": Row(
        job(PALETTE[CLASSES], "rgba", TURN, labels=True, extend=True), has_only(PALETTE)
    ),
    "a label that does not fit": Row(
        job(100 * THIN, labels=True, dtype="uint8"), refuses="label 300 does not fit uint8"
    ),
    "transparent pixels leave no dark fringe": Row(
        job(WHITE_BESIDE_CLEAR, "rgba", shift(0.25, 0, 0), kernel="linear"),
        lambda result: result[4, 5, 5].tolist() == [255, 255, 255, 191],
    ),
    "masked samples affect nothing": Row(
        job(np.float32(np.where(LEFT, 3, 1e6)), matrix=shift(0.3, 0, 0), mask=mask_at([0, 0, 0], LEFT), fill=-1),
        np.where(LEFT, 3, -1),
    ),
    "a mask may be larger": Row(job(NOISE, mask=mask_at([-1, -1, -1], np.pad(LEFT, 1))), NOISE * LEFT),
    "a mask off the grid": Row(job(NOISE, mask=mask_at([0.1, 0, 0], LEFT)), refuses="lies on the input's grid"),
    # omoms3 is off by 0.1 here.
    "auto suits the image": Row(
        job(waves(0), matrix=shift(0.5, 0.5, 0), kernel="auto"),
        lambda values: np.abs(values - waves(0.5))[10:-10, 10:-10].max() < 0.03,
    ),
    "vectors are reoriented when asked": Row(
        job(
            np.broadcast_to(np.float32([1, 2, 3]), (5, 5, 5, 3)),
            "vector",
            [[0, -1.5, 0, 6], [1, 0, 0, 0], [0, 0, 1, 0]],
            reorient=True,
            extend=True,
        ),
        expects=np.broadcast_to([2, -1, 3], (5, 5, 5, 3)),
    ),
    "modulation multiplies by the determinant, but not the fill value": Row(
        job(NOISE, matrix=shift(0, 0, 0) * [1.5, 1, 1, 1], modulate=True, fill=7, kernel="linear"),
        lambda result: np.allclose(result[:8:2], 1.5 * NOISE[::3]) and np.all(result[8:] == 7),
    ),
    "a modulated integer is rounded once": Row(
        job(np.uint16(100 * NOISE), matrix=shift(0, 0, 0) * [0.5, 1, 1, 1], modulate=True, kernel="linear"),
        lambda result: np.abs(result[1] - np.uint16(100 * NOISE)[:2].sum(axis=0) / 4).max() <= 0.5,
    ),
    "modulation that saturates": Row(
        job(np.full((4, 4, 4), 60000, np.uint16), matrix=shift(0, 0, 0) * [1.5, 1, 1, 1], modulate=True, extend=True),
        np.full((4, 4, 4), 65535),
        warns="modulation-saturated",
    ),
    "labels have no total": Row(job(THIN, matrix=TURN, modulate=True, labels=True), refuses="keeps the total"),
    "scalars cannot be reoriented": Row(job(np.ones((4, 4, 4), np.float32), reorient=True), refuses="is for vectors"),
    "vectors are not reoriented": Row(
        job(np.ones((12, 12, 12, 3), np.float32), "vector", TURN, extend=True),
        np.ones((12, 12, 12, 3)),
        warns="not-reoriented",
    ),
    "an output that misses the input": Row(job(NOISE, matrix=shift(99, 0, 0)), 0 * NOISE, warns="no-overlap"),
    "extending has a value everywhere": Row(job(NOISE, matrix=shift(22, 0, 0), extend=True), NOISE),
    "a singular transform": Row(job(NOISE, matrix=shift(0, 0, 0) * [1, 1, 0, 1]), refuses="is singular"),
    "a 3-D transform moves each frame": Row(
        job(SERIES, matrix=shift(0.25, 0, 0), **SPLINE), spline(SERIES, 0.25, 0, 0, 0)
    ),
    "a 3-D reference keeps the frames": Row(
        job(SERIES, reference=coarser(2, [6] * 3), kernel="linear", antialias=True), blocks(SERIES, 2)
    ),
    "a series as the reference of a volume": Row(
        job(NOISE, reference=coarser(2, [6, 6, 6, 5]), kernel="linear", antialias=True), blocks(NOISE, 2)
    ),
}


@pytest.mark.parametrize("name", TABLE)
def test_every_front_end(name):
    row = TABLE[name]
    outcomes = {front_end.__name__: front_end(row.case) for front_end in FRONT_ENDS}
    for front_end, (values, codes, error) in outcomes.items():
        assert codes == {row.warns} - {None}, front_end
        if row.refuses:
            assert row.refuses in error, front_end
            continue
        assert error == "", front_end
        assert values.dtype == (row.case.dtype or row.case.image.dtype), front_end
        np.testing.assert_array_equal(values, outcomes["with_python"].values, err_msg=front_end, strict=True)
        if callable(row.expects):
            assert row.expects(values), front_end
        else:
            tolerance = (1e-12 if values.dtype == np.float64 else 1e-5) * max(1, np.abs(row.expects).max())
            np.testing.assert_allclose(values, row.expects, rtol=0, atol=tolerance, equal_nan=False, err_msg=front_end)


def test_round_off_in_its_direction_leaves_the_fourth_axis_time():
    """ITK can read a NRRD so, since it divides each direction by its length."""
    series = to_itk(SERIES)
    series.SetDirection(np.diag([1, 1, 1, 1 - 1e-16]).ravel())
    result = ginterp.resample(series, reference=coarser(2, [6] * 3), kernel="linear")
    np.testing.assert_allclose(from_itk(result), blocks(SERIES, 2), atol=1e-5)
