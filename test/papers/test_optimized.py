"""Madani, Ayremlou, Amini and Marvasti, "Optimized compact-support interpolation kernels"."""

from contextlib import chdir

import numpy as np
import pytest
import SimpleITK as sitk
from experiments import classic, commas, design, facts, ginterp
from support import load, save, to_itk

SINC_DESIGN = ("--optimized", "--samples", "0.235,0.484,0.235")
PICTURES = ("Baboon", "Barbara", "Peppers", "Boat")

# The paper's PSNR, in dB: bilinear, bicubic, optimized for the image, optimized for sinc.
PUBLISHED = {
    "II": [
        (22.40, 24.39, 29.46, 27.68),
        (22.52, 24.42, 29.46, 27.48),
        (22.20, 24.33, 31.14, 28.61),
        (24.22, 25.14, 31.04, 29.71),
    ],
    "III": [
        (26.88, 30.61, 31.62, 29.91),
        (27.26, 30.74, 31.82, 30.19),
        (26.33, 30.40, 37.41, 32.00),
        (35.70, 35.72, 38.02, 34.87),
    ],
    "IV": [
        (21.67, 23.90, 28.82, 27.10),
        (21.34, 23.32, 28.61, 26.93),
        (22.50, 25.10, 30.64, 28.50),
        (21.63, 22.58, 29.77, 27.66),
    ],
}
METHODS = {
    "Bilinear": ["linear, half a pixel off", "linear"],
    "Bicubic": ["keys, half a pixel off", "keys"],
    "For the image": ["non-separable"],
    "For sinc": ["order 0", "madani"],
}


def test_the_fit_to_sinc(publish):
    kernels = [
        ("Cubic B-spline", "bspline3", 13.15),
        ("The published samples", design(*SINC_DESIGN, "--order", 0, output="a.json"), 20.39),
        ("The best samples, searched for", design("--optimized", "--order", 0, output="b.json"), ""),
        ("The published samples, order 1 (`madani`)", "madani", ""),
    ]
    offsets = np.linspace(0, 1, 21)
    ours = facts(commas(each[1] for each in kernels), "--at", commas(np.add.outer([-2, -1, 0, 1], offsets).ravel()))
    ripples = [100 * np.abs(np.reshape(each["values"], (4, -1)).sum(0) - 1).max() for each in ours]
    snr = [each["sinc_snr_db"] for each in ours]
    assert snr == pytest.approx([13.15, 20.39, 20.39, 19.85], abs=0.01)
    assert ripples == pytest.approx([0, 6.9, 6.9, 0], abs=0.2)
    rows = [[name, paper, f"{snr[i]:.3f}", f"{ripples[i]:.1f}%"] for i, (name, _, paper) in enumerate(kernels)]
    publish(["Kernel", "Published SNR, dB", "Ours", "Ripple on a constant"], rows)


def low_pass(pictures):
    """Ideal, up to half the Nyquist frequency, with the band's edge weighted by one half."""
    weights = np.heaviside(0.25 - np.abs(np.fft.fftfreq(len(pictures))), 0.5)
    return np.fft.ifft2(np.fft.fft2(pictures, axes=(0, 1)) * np.outer(weights, weights)[..., None], axes=(0, 1)).real


def restored(pictures, kernel, *flags):
    """Keeps the even samples of each channel, and interpolates them on the grid of full.mha."""
    half = to_itk(np.ascontiguousarray(pictures[::2, ::2]), vector=True)
    half.SetSpacing([2, 2])
    sitk.WriteImage(half, "half.mha")
    ginterp(
        "resample", "half.mha", "out.mha", "--reference", "full.mha", "--fill", "extend", "--kernel", kernel, *flags
    )
    return load("out.mha")


@pytest.fixture(scope="module")
def psnr(tmp_path_factory):
    """psnr[table][method] has one figure for each picture."""
    sharp = np.dstack([classic(name) for name in PICTURES])
    smooth = low_pass(sharp)
    both = np.dstack([sharp, smooth])
    with chdir(tmp_path_factory.mktemp("halving")):
        results = {"non-separable": np.empty_like(both)}
        for i in range(4):
            save("full.mha", sharp[..., i])
            trained = design(*SINC_DESIGN, "--non-separable", "--train", "full.mha")
            results["non-separable"][..., i::4] = restored(both[..., i::4], trained)
        for kernel in ("linear", "keys"):
            results[kernel] = restored(both, kernel)
            results[kernel + ", half a pixel off"] = restored(both, kernel, "--shift", "0.5,0.5")
        results["order 0"] = restored(both, design(*SINC_DESIGN, "--order", 0))
        results["madani"] = restored(both, "madani")

    def table(channels, truth):
        errors = {name: np.mean((result[..., channels] - truth) ** 2, (0, 1)) for name, result in results.items()}
        return {name: 10 * np.log10(255**2 / error) for name, error in errors.items()}

    return {"II": table(slice(4, 8), sharp), "III": table(slice(4, 8), smooth), "IV": table(slice(4), sharp)}


# The same experiment in NumPy, with the designs solved by brute force.
INDEPENDENT = {
    "II": {"madani": (23.89, 25.46, 32.26, 30.85)},
    "III": {"madani": (36.10, 41.56, 39.14, 42.12)},
    "IV": {
        "linear": (22.68, 25.02, 31.48, 29.13),
        "linear, half a pixel off": (21.68, 23.90, 28.55, 27.10),
        "order 0": (20.22, 21.51, 25.40, 24.36),
        "madani": (21.52, 22.81, 30.28, 28.33),
    },
}


@pytest.mark.parametrize("table", PUBLISHED)
def test_halving_and_doubling(psnr, publish, table):
    ours = psnr[table]
    for method, expected in INDEPENDENT[table].items():
        assert ours[method] == pytest.approx(expected, abs=0.02), method
    if table == "IV":
        assert np.all(ours["non-separable"] > PUBLISHED[table][2])
        # Brute force also fits the black line at the edge of Peppers, which a spectrum hardly shows.
        assert ours["non-separable"][[0, 1, 3]] == pytest.approx([22.76, 26.88, 29.30], abs=0.03)
    rows = []
    for published, (title, methods) in zip(PUBLISHED[table], METHODS.items(), strict=True):
        rows.append([f"**{title}**, published", *(f"**{figure:.2f}**" for figure in published)])
        rows += [[f"ours: {method}", *(f"{figure:.2f}" for figure in ours[method])] for method in methods]
    publish(["PSNR, dB", *PICTURES], rows)
