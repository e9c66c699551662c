"""chart.py TIMINGS.json GINTERP IMAGE CHART.svg draws quality against time for us and every peer.

The times are the benchmark's. The quality is the rotation test's SNR for the kernel that each method uses.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

OURS = ["linear", "keys", "omoms3", "wideband4", "omoms5", "wideband6"]

# By timing: the label, the kernel, and where the label goes, in points.
PEERS = {
    "rigid/itk-nearest": ("ITK nearest", "nearest", (7, -3)),
    "rigid/itk-linear": ("ITK linear", "linear", (0, -14)),
    "rigid/simpleitk-linear": ("SimpleITK linear", "linear", (0, 8)),
    "rigid/vtk-keys": ("VTK cubic", "keys", (7, -3)),
    "rigid/vtk-bspline3": ("VTK B-spline", "bspline3", (-7, -3)),
    "rigid/itk-bspline3": ("ITK cubic B-spline", "bspline3", (0, 8)),
    "rigid/simpleitk-bspline3": ("SimpleITK", "bspline3", (0, -14)),
    "rigid/scipy-bspline3": ("SciPy", "bspline3", (0, -25)),
    "rigid/itk-bspline5": ("ITK quintic B-spline", "bspline5", (-7, -3)),
    "rotate2d/itk-linear": ("ITK linear", "linear", (7, -3)),
    "rotate2d/itk-bspline3": ("ITK cubic B-spline", "bspline3", (-7, -3)),
    "rotate2d/opencv-debian": ("OpenCV 4 cubic", "opencv", (7, -3)),
    "rotate2d/opencv-pypi": ("OpenCV 5 cubic", "opencv", (0, -14)),
}
PANELS = {"rigid": "3-D rigid, 181 × 217 × 181", "rotate2d": "2-D rotation, 2048 × 2048"}


def milliseconds(path):
    runs = json.loads(Path(path).read_text())["benchmarks"]
    typical = [run for run in runs if run.get("aggregate_name") == "median" or run["repetitions"] == 1]
    return {"/".join(run["run_name"].split("/")[:2]): run["real_time"] for run in typical}


def snr_by_kernel(ginterp, image):
    with tempfile.TemporaryDirectory() as folder:
        opencv = Path(folder, "opencv.json")
        subprocess.run([ginterp, "design", "--keys=-0.75", "--output", opencv], check=True, capture_output=True)
        kernels = ",".join([*OURS, "nearest", "bspline3", "bspline5", str(opencv)])
        command = [ginterp, "compare", image, "--json", "--kernels", kernels]
        results = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["results"]
    return {result["name"]: result["snr_db"] for result in results}


def draw(axes, scene, times, snr):
    ours = {f"{scene}/{kernel}": (kernel, kernel, (7 if kernel == "omoms5" else -7, -3)) for kernel in OURS}
    for methods, colour, marker, legend in ((ours, "#0b62a4", "o", "ours"), (PEERS, "#b5541c", "s", "others")):
        shown = {name: method for name, method in methods.items() if name in times and name.startswith(scene + "/")}
        points = [(times[name], snr[kernel]) for name, (_, kernel, _) in shown.items()]
        axes.scatter(*zip(*points, strict=True), color=colour, marker=marker, s=28, label=legend, zorder=3)
        for point, (label, _, offset) in zip(points, shown.values(), strict=True):
            side = "left" if offset[0] > 0 else "right" if offset[0] < 0 else "center"
            axes.annotate(label, point, offset, textcoords="offset points", ha=side, color=colour)
    axes.set(title=PANELS[scene], xscale="log", xlabel="milliseconds on one thread, prefilter included")
    axes.set_xlim(left=axes.get_xlim()[0] / 3, right=axes.get_xlim()[1] * 1.2)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.grid(color="#e4e4e4")
    axes.spines[["top", "right"]].set_visible(False)


def main(timings, ginterp, image, chart):
    matplotlib.rcParams.update({"font.size": 9, "svg.fonttype": "none", "svg.hashsalt": "ginterp"})
    times, snr = milliseconds(timings), snr_by_kernel(ginterp, image)
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True, width_ratios=(4, 3))
    for axes, scene in zip(panels, PANELS, strict=True):
        draw(axes, scene, times, snr)
    panels[0].set_ylabel("SNR after 15 rotations (dB); higher is sharper")
    panels[0].legend(loc="lower right", frameon=False)
    figure.savefig(chart, metadata={"Date": None})


if __name__ == "__main__":
    main(*sys.argv[1:])
