"""figures.py FOLDER: draws the README's picture of a scan, the figures of docs/concepts.md, and the bounded edge."""

import statistics
import sys
import timeit
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import SimpleITK as sitk

import ginterp

BLUE, ORANGE, GREY = "#0072b2", "#d55e00", "#9aa5b1"
plt.rcParams.update({"axes.spines.top": False, "axes.spines.right": False, "svg.fonttype": "none", "svg.hashsalt": "0"})


def draw_scan():
    ginterp.set_threads(1)
    sitk.ProcessObject.SetGlobalDefaultNumberOfThreads(1)
    brain = sitk.ReadImage("/usr/share/mricron/templates/ch2.nii.gz", sitk.sitkFloat32)
    turn = sitk.Euler3DTransform(brain.TransformIndexToPhysicalPoint((90, 108, 90)), 0.1, 0.15, 0.2)
    jobs = {
        "ITK, linear": lambda: sitk.Resample(brain, turn, sitk.sitkLinear),
        "ITK, cubic B-spline": lambda: sitk.Resample(brain, turn, sitk.sitkBSpline),
        "Ours, auto": lambda: ginterp.resample(brain, turn, kernel="auto"),
    }
    figure, panels = plt.subplots(1, 3, figsize=(9, 3.45), layout="constrained")
    for panel, (name, job) in zip(panels, jobs.items(), strict=True):
        seconds = statistics.median(timeit.repeat(job, number=1, repeat=5))
        cerebellum = sitk.GetArrayFromImage(job())[22:86, 30:94, 84]
        panel.imshow(cerebellum, cmap="gray", vmin=15, vmax=120, origin="lower", interpolation="nearest")
        panel.set(xticks=[], yticks=[])
        panel.set_xlabel(f"{name}\n{1e3 * seconds:.0f} ms", fontsize=12)
    return figure


def draw_coefficients():
    samples = np.array([1, 1.2, 1, 3.4, 1.6, 3, 2.8, 1.2, 1])
    places, x = np.arange(len(samples)), np.linspace(0, len(samples) - 1, 200)
    kernel = ginterp.Kernel("omoms3")
    figure, panels = plt.subplots(1, 2, figsize=(9, 3), sharey=True, layout="constrained")
    weights = {
        "The samples as weights": samples,
        "The coefficients as weights": ginterp.ndimage.spline_filter(samples, kernel=kernel),
    }
    for panel, (title, weight) in zip(panels, weights.items(), strict=True):
        parts = [w * kernel(x - k) for k, w in enumerate(np.pad(weight, 1, "reflect"), -1)]
        panel.plot(x, np.transpose(parts), color=GREY, linewidth=0.8)
        panel.plot(x, sum(parts), color=BLUE, label="sum of the kernels")
        panel.plot(places, samples, "o", color="black", label="samples")
        panel.set(title=title, xlabel="Position, in samples")
    panels[0].legend(frameon=False, loc="lower center", ncols=2)
    return figure


def draw_order():
    figure, panel = plt.subplots(figsize=(6.5, 3.4), layout="constrained")
    shares = np.geomspace(0.04, 1, 200)
    for name in ("linear", "keys", "bspline3", "omoms3", "wideband4"):
        error = ginterp.kernels.interpolation_error(name, np.pi * shares)
        panel.semilogx(shares, 10 * np.log10(error), label=f"{name}, order {ginterp.Kernel(name).order}")
    panel.set(xlabel="Frequency, as a share of the Nyquist frequency", ylabel="Error, dB", ylim=(-120, 0))
    panel.set_xticks([0.05, 0.1, 0.2, 0.5, 1], ["0.05", "0.1", "0.2", "0.5", "1"])
    panel.legend(frameon=False)
    return figure


def draw_projection():
    x = np.arange(240)
    signal = np.sin(x / 25) + 0.6 * np.sin(x * 0.64)
    figure, panel = plt.subplots(figsize=(9, 2.8), layout="constrained")
    panel.plot(x, signal, color=GREY, linewidth=0.8, label="input")
    for method, colour in (("interpolation", ORANGE), ("least-squares", BLUE)):
        panel.plot(x[::8] + 3.5, ginterp.resize(signal, 30, method=method), "o-", color=colour, label=method)
    panel.set(xlabel="Position, in samples of the input")
    figure.legend(frameon=False, ncols=3, loc="outside upper center")
    return figure


def draw_bounded():
    def edge(x):
        """A zero background, and a rounded rise to 1."""
        return np.sin(np.pi / 2 * np.clip((x - 3) / 2, 0, 1))

    places, x = np.arange(9), np.linspace(0, 8, 161)
    options = {"linear": {"kernel": "linear"}, "omoms3": {}, "omoms3, bounded": {"bounded": True}}
    figure, panels = plt.subplots(1, 3, figsize=(9, 2.9), sharey=True, layout="constrained")
    for panel, (title, given) in zip(panels, options.items(), strict=True):
        values = ginterp.sample(edge(places), x[:, None], **given)
        panel.fill_between(x, values, edge(x), color=ORANGE, linewidth=0, label="error")
        panel.plot(x, values, color=BLUE, linewidth=1, label="result")
        panel.plot(places, edge(places), "o", color="black", markersize=4, label="samples")
        panel.set(title=title, xlabel="Position, in samples", xlim=(0.7, 7.3), yticks=[0, 0.5, 1])
    panels[0].legend(frameon=False, loc="lower right")
    return figure


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    draw_scan().savefig(folder / "scan.png", dpi=100)
    for draw in draw_coefficients, draw_order, draw_projection, draw_bounded:
        name = draw.__name__.removeprefix("draw_")
        draw().savefig(folder / f"{name}.svg", metadata={"Date": None})
