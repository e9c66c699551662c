"""Blu, Thevenaz and Unser, "Minimum support interpolators with optimum approximation properties", 1998, and
"MOMS: maximal-order interpolation of minimal support", 2001."""

import numpy as np
import pytest
from experiments import classic, classic_rotation_test, commas, facts, fraction, ginterp, rotation_test
from support import load, save

# The weights of the second and fourth derivatives, and C_L over that of the B-spline of the same degree.
MOMS_TABLES = {
    "omoms0": ("none", "1"),
    "omoms1": ("none", "1"),
    "omoms2": ("1/60", "1/1.8"),
    "omoms3": ("1/42", "1/4.6"),
    "omoms4": ("1/36, 1/15120", "1/14.5"),
    "omoms5": ("1/33, 1/7920", "1/55.1"),
    "somoms0": ("none", "1"),
    "somoms1": ("none", "1"),
    "somoms2": ("none", "1"),
    "somoms3": ("none", "1"),
    "somoms4": ("1/40", "1/10"),
    "somoms5": ("5/198", "1/20.7"),
    "imoms0": ("none", "1"),
    "imoms1": ("none", "1"),
    "imoms2": ("-1/8", "7.1"),
    "imoms3": ("-1/6", "7.8"),
    "imoms4": ("-5/24, 3/128", "54.8"),
    "imoms5": ("-1/4, 1/30", "64.7"),
}


def test_sampling_gains(publish):
    published = [1, 1, 1.223, 1.463, 1.707, 1.951, 2.195, 2.437, 2.680, 2.922]
    ours = [each["sampling_gain"] for each in facts(commas(f"omoms{degree}" for degree in range(10)))]
    assert ours == pytest.approx(published, abs=1e-3)
    rows = [["Published", *(f"{gain:.3f}" for gain in published)], ["Ours", *(f"{gain:.4f}" for gain in ours)]]
    publish(["L", *range(1, 11)], rows)


def test_moms_coefficients_and_constants(publish):
    splines = facts(commas(f"bspline{degree}" for degree in range(6)))
    rows = []
    for kernel, (weights, ratio) in zip(facts(commas(MOMS_TABLES)), MOMS_TABLES.values(), strict=True):
        ours = ", ".join(each for each in map(fraction, kernel["lambda"][1:]) if each != "0") or "none"
        gain = kernel["C_L"] / splines[kernel["degree"]]["C_L"]
        inverse = "1/" * ratio.startswith("1/")
        shown = 1 / gain if inverse else gain
        assert ours == weights
        assert shown == pytest.approx(float(ratio.removeprefix("1/")), abs=0.05)
        if weights != "none":
            rows.append([kernel["name"], weights, ours, ratio, f"{inverse}{shown:.2f}"])
    publish(["Kernel", "Published weights", "Ours", "Published constant", "Ours"], rows)


def test_the_price_of_smoothness(publish):
    constant = {each["name"]: each["C_L"] for each in facts("omoms4,omoms5,somoms4,somoms5")}
    rows = []
    for degree, published in ((4, 1.45), (5, 2.66)):
        ours = constant[f"somoms{degree}"] / constant[f"omoms{degree}"]
        assert ours == pytest.approx(published, abs=0.01)
        rows.append([f"somoms{degree} over omoms{degree}", published, f"{ours:.3f}"])
    publish(["Constant", "Published", "Ours"], rows)


def test_the_gain_over_the_cubic_spline(publish):
    shares = [0.1, 0.25, 0.48, 0.5, 0.75, 1]
    spline, moms = facts("bspline3,omoms3", "--frequency", commas(shares))
    gains = 10 * np.log10(np.divide(spline["E_min"], moms["E_min"]))
    assert min(gains[:3]) > 6 > gains[3] > gains[4] > 0
    assert gains[5] == pytest.approx(-0.001, abs=5e-4)
    rows = [["Published, dB", *["over 6"] * 4, *["over 0"] * 2], ["Ours", *(f"{gain:.3f}" for gain in gains)]]
    publish(["Share of Nyquist", *shares], rows)


def test_the_scaling_relation(publish):
    """Fits the causal omoms3 with its own copies at twice and at four times the rate."""
    x = np.linspace(0.01, 3.99, 100)
    positions = np.array([x, *(2 * x - k for k in range(5)), *(4 * x - k for k in range(13))]) - 2
    whole, *copies = np.reshape(facts("omoms3", "--at", commas(positions.ravel()))["values"], positions.shape)
    ours = np.linalg.lstsq(np.transpose(copies), whole)[0]
    np.testing.assert_allclose(ours @ copies, whole, atol=1e-13)
    power = np.polynomial.polynomial.polypow
    rows = []
    for name, published, fitted in (
        ("8 g", 5 * power([1, 1], 4), 8 * ours[:5]),
        ("-16 h", power([1, 1, 1, 1], 4), -16 * ours[5:]),
    ):
        np.testing.assert_allclose(fitted, published, atol=1e-8)
        rows.append([name, *(", ".join(map(fraction, each)) for each in (published, fitted))])
    publish(["Sequence", "Published", "Ours, by least squares"], rows)


def turned_in_16_steps(picture, kernel):
    save("0.mha", picture)
    for step in range(16):
        ginterp("resample", f"{step}.mha", f"{step + 1}.mha", "--kernel", kernel, "--rotate", 22.5, "--fill", "extend")
    return load("16.mha")


def test_the_circular_chirp(publish):
    """The frequency falls linearly from Nyquist's at the centre to 0 at the edge."""
    edge = 128
    radius = np.hypot(*np.ogrid[0.5 - edge : edge, 0.5 - edge : edge])
    chirp = np.cos(np.pi * (edge - radius) ** 2 / (2 * edge))

    def rings(values):
        return np.bincount(radius.astype(int).ravel(), values.ravel())[:edge]

    kernels, figures = ["omoms3", "bspline3", "keys", "linear"], []
    for kernel in kernels:
        result = turned_in_16_steps(chirp, kernel)
        snr = 10 * np.log10(rings(chirp**2).sum() / rings((result - chirp) ** 2).sum())
        faded = np.flatnonzero(rings(result * chirp) < rings(chirp**2) / 2)
        figures.append([snr, 1 - (faded[-1] + 1) / edge])
    assert np.all(np.diff(figures, axis=0) < 0)
    rows = [[kernel, i + 1, *(f"{figure:.2f}" for figure in figures[i])] for i, kernel in enumerate(kernels)]
    publish(["Kernel", "Published rank", "Our SNR, dB", "Keeps half the contrast up to (share of Nyquist)"], rows)


def test_rotated_pictures(publish):
    barbara = classic_rotation_test("Barbara")
    boat = rotation_test(classic("Boats")[104:616, 32:544])  # the central 512 x 512 of 720 x 576
    rows = []
    for kernel, published in {"imoms3": (17.6, 26.1), "bspline3": (22.2, 30.4), "omoms3": (26.0, 33.8)}.items():
        assert barbara[kernel] == pytest.approx(published[0], abs=0.55)
        assert boat[kernel] == pytest.approx(published[1], abs=0.6)
        rows.append([kernel, published[0], f"{barbara[kernel]:.2f}", published[1], f"{boat[kernel]:.2f}"])
    publish(["Kernel", "Barbara, published", "Ours", "Boat, published", "Ours"], rows)
