"""`auto` on a real scan, against a truth that no kernel made; and its one choice, however the image arrives."""

import json
import pickle

import dask.array as da
import nibabel as nib
import numpy as np
import pytest
from acquisitions import RESPONSES, acquire, snr
from support import MRI, noise, refuse, resample, run, sample, save, voxels

import ginterp

TURN = [[0.98, -0.2, 0, 9.3], [0.2, 0.98, 0, -7.1], [0, 0, 1, 0.4]]


@pytest.fixture(scope="module")
def brain():
    return voxels(sample(MRI / "ch2.nii.gz"))


@pytest.fixture(scope="module")
def volume(brain):
    """It is zero-filled along one axis, so that the axes get different kernels."""
    fine = acquire(brain[:, :, 70:120], "Fermi window", 2)[0]
    return np.fft.irfft(np.fft.rfft(fine, axis=1)[:, :25], 108, axis=1).astype(np.float32)


def test_it_beats_the_fixed_kernels_and_never_loses_much(brain):
    cases = [(*acquire(brain[:, :, 90], kind, 2), 2) for kind in RESPONSES]
    names = "auto", "omoms3", "wideband4", "bspline5"
    auto, omoms3, *others = (np.array([snr(*case, name) for case in cases]) for name in names)
    assert (auto > omoms3 - 1).all()
    assert auto.mean() > 1.3 + max(omoms3.mean(), others[0].mean())
    assert auto.mean() > others[1].mean()


@pytest.mark.parametrize("name", ["auto", "auto6"])
def test_the_default_stays_where_its_error_is_negligible(name):
    """Below 1e-7 of the variance, a spectrum's estimate cannot tell detail from the leakage of its window."""
    x, omega = np.arange(256), 2.2
    for share, stays in ((1e-8, True), (1e-6, False)):  # a decade to each side, as the error is only estimated
        amplitude = np.sqrt(share / ginterp.kernels.interpolation_error("omoms3", omega))
        image = np.tile(np.cos(2 * np.pi * x / 64) + amplitude * np.cos(omega * x), (64, 1))
        assert (ginterp.choose_kernel(image, name) == ginterp.Kernel("omoms3")) == stays


def compare(samples, kernels):
    save("in.nii", samples)
    results = json.loads(run("compare", "in.nii", "--json", "--kernels", kernels).stdout)["results"]
    assert (np.diff([row["snr_db"] for row in results]) < 0.01).all()  # the released order
    return {row["name"]: row for row in results if row["library"] == "ginterp"}


@pytest.mark.parametrize("kind", RESPONSES)
def test_the_first_in_compare_is_about_the_best(brain, kind):
    samples, truth = acquire(brain[:, :, 90], kind, 2)
    rows = compare(samples, "linear,keys,bspline3,omoms3,wideband4,auto")
    measured = {name: snr(samples, truth, 2, name) for name in rows}
    assert measured[max(rows, key=lambda name: rows[name]["once_snr_db"])] > max(measured.values()) - 1


def test_compare_estimates_the_error_on_a_wave():
    def wave(x):
        return np.tile(1 + np.cos(1.9 * x), (64, 1)).T

    x = np.arange(64.0)
    for name, row in compare(wave(x), "linear,keys").items():
        errors = [ginterp.ndimage.shift(wave(x), (-t, 0), kernel=name) - wave(x + t) for t in np.arange(0.05, 1, 0.1)]
        expected = 10 * np.log10(1.5 / np.mean(np.square(errors)[:, 5:-5]))
        assert row["once_snr_db"] == pytest.approx(expected, abs=0.3)


@pytest.mark.parametrize("flags", [[], ["--memory", "3M"], ["--threads", 1]])
def test_the_command_saves_a_choice_that_gives_the_same_bits(volume, flags):
    save("in.nii", volume)
    resample("in.nii", "auto.nii", "--rotate", 5, "--kernel", "auto", "--save-kernel", "k.json", *flags)
    resample("in.nii", "again.nii", "--rotate", 5, "--kernel", "k.json", *flags)
    np.testing.assert_array_equal(voxels("auto.nii"), voxels("again.nii"))
    chosen = ginterp.choose_kernel(volume.T)
    assert ginterp.Kernel("k.json") == chosen
    assert len(set(chosen.name.split(","))) > 1


def test_a_series_gets_one_kernel(volume):
    series = np.stack([volume] * 11 + [20 * noise(volume.shape)], -1)
    nib.save(nib.Nifti1Image(series, np.eye(4)), "in.nii.gz")
    resample("in.nii.gz", "out.nii", "--rotate", 5, "--kernel", "auto", "--save-kernel", "k.json")
    assert (
        ginterp.Kernel("k.json") == ginterp.choose_kernel(series.T, channel_axis=0) != ginterp.choose_kernel(volume.T)
    )
    printed = run("design", "--copy", "auto", "--train", "in.nii.gz", "--output", "d.json").stdout
    assert ginterp.Kernel("d.json") == ginterp.Kernel("k.json")
    assert all(name in printed for name in ginterp.Kernel("k.json").name.split(","))
    refuse("auto", command="kernel", says="until it meets an image")
    refuse("in.nii.gz", "out.nii", "--save-kernel", "no/k.json", says="no/k.json")


@pytest.mark.parametrize(
    "call",
    [
        lambda image, kernel: ginterp.resample(image, TURN, kernel=kernel),
        lambda image, kernel: ginterp.resample(image + 1j * image[::-1], TURN, kernel=kernel),
        lambda image, kernel: ginterp.resample(da.from_array(image, 31), TURN, kernel=kernel, chunks=50).compute(),
        lambda image, kernel: ginterp.resize(image, factor=0.7, kernel=kernel),
        lambda image, kernel: ginterp.sample(image, 20 * noise((50, 3)), kernel),
        lambda image, kernel: ginterp.ndimage.shift(image, 0.3, mode="nearest", kernel=kernel),
        lambda image, kernel: ginterp.ndimage.spline_filter(image, kernel=kernel),
    ],
)
@pytest.mark.parametrize("name", ["auto", "auto6"])
def test_python_makes_the_same_choice_everywhere(volume, call, name):
    automatic, chosen = pickle.loads(pickle.dumps((ginterp.Kernel(name), ginterp.choose_kernel(volume, name))))
    np.testing.assert_array_equal(call(volume, automatic), call(volume, chosen))


def test_coefficients_cannot_tell_the_kernel(volume):
    with pytest.raises(ginterp.Error, match="not from coefficients"):
        ginterp.ndimage.shift(volume, 0.3, prefilter=False, kernel="auto")
