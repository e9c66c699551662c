"""Compares resizing with OpenCV, splineops and Gaussian smoothing, in quality and in speed on one thread.

Usage: resize_peers.py BIN [PICTURE ...], where BIN holds ginterp and ginterp-benchmark. Needs NumPy, SciPy, nibabel
and Pillow. A peer that this interpreter lacks is left out.
"""

import argparse
import importlib
import json
import os
import statistics
import subprocess
import tempfile
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[np.float32]
Shape = tuple[int, ...]
Resizer = Callable[[Array, Shape], Array]

BRAIN = Path(os.environ.get("GINTERP_MRI_DIR", "/usr/share/mricron/templates")) / "ch2.nii.gz"
FACTOR = 0.37


def optional(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        print(f"{name} is not installed, so it is left out.")
        return None


os.environ["LSRESIZE_NUM_THREADS"] = "1"
nibabel = importlib.import_module("nibabel")
ndimage = importlib.import_module("scipy.ndimage")
pillow = importlib.import_module("PIL.Image")
cv2 = optional("cv2")
splineops = optional("splineops.resize")


def with_ginterp(programs: Path, antialias: str, image: Array, shape: Shape) -> Array:
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "in.nii"), Path(folder, "out.nii")
        nibabel.save(nibabel.Nifti1Image(image, np.eye(4)), source)
        flags = ["--size", ",".join(map(str, shape)), "--antialias", antialias]
        subprocess.run([programs / "ginterp", "resample", source, target, *flags], check=True)
        return np.array(nibabel.load(target).dataobj, np.float32)


def with_spline(sigma: float, image: Array, shape: Shape) -> Array:
    """A Gaussian of `sigma` output pixels, then the cubic B-spline."""
    ratios = np.divide(shape, image.shape)
    smooth = ndimage.gaussian_filter(image, sigma / ratios, mode="mirror")
    return np.asarray(ndimage.zoom(smooth, ratios, order=3, mode="mirror", grid_mode=True))


def with_opencv(mode: str, image: Array, shape: Shape) -> Array:
    return np.asarray(cv2.resize(image, shape[::-1], interpolation=getattr(cv2, mode)))


def with_splineops(method: str, image: Array, shape: Shape) -> Array:
    return np.asarray(splineops.resize(image, output_size=shape, method=method))


def round_trip(image: Array, shrink: Resizer, enlarge: Resizer) -> float:
    """The signal-to-noise ratio in dB, over the whole image."""
    back = enlarge(shrink(image, tuple(round(FACTOR * n) for n in image.shape)), image.shape)
    return float(10 * np.log10(np.sum(np.square(image, dtype=float)) / np.sum(np.square(back - image, dtype=float))))


def print_quality(programs: Path, images: dict[str, Array]) -> None:
    """A peer with several settings gets its best on each image."""
    interpolate = partial(with_ginterp, programs, "off")
    spline = partial(with_spline, 0.0)
    methods: dict[str, list[tuple[Resizer, Resizer]]] = {
        "least squares": [(partial(with_ginterp, programs, "on"), interpolate)],
        "interpolation": [(interpolate, interpolate)],
        "Gaussian, B-spline": [(partial(with_spline, sigma), spline) for sigma in (0.2, 0.25, 0.3, 0.35, 0.4, 0.5)],
    }
    if cv2:
        area = partial(with_opencv, "INTER_AREA")
        enlargers: list[Resizer] = [partial(with_opencv, "INTER_CUBIC"), partial(with_opencv, "INTER_LANCZOS4"), spline]
        methods["OpenCV area"] = [(area, enlarge) for enlarge in enlargers]
    if splineops:
        modes = ("cubic", "cubic-antialiasing")
        methods["splineops"] = [(partial(with_splineops, modes[1]), partial(with_splineops, mode)) for mode in modes]
    print("\n| Image |", " | ".join(methods), "|\n|---|" + "--:|" * len(methods))
    for name, image in images.items():
        scores = [max(round_trip(image, *pair) for pair in pairs) for pairs in methods.values()]
        print(f"| {name} |", " | ".join(f"{score:.2f}" for score in scores), "|")


def our_milliseconds(programs: Path, timing: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.json")
        flags = [f"--benchmark_filter=^{timing}/", f"--benchmark_out={report}"]
        subprocess.run([programs / "ginterp-benchmark", *flags], check=True, capture_output=True)
        runs = json.loads(report.read_text())["benchmarks"]
    return float(next(run["real_time"] for run in runs if run.get("aggregate_name") == "median"))


def print_speed(programs: Path, brain: Array) -> None:
    """The shapes are those of ResizeTimings.cxx."""
    races: list[tuple[str, str, Callable[[], Array], int]] = []
    if cv2:
        cv2.setNumThreads(1)
        picture = with_opencv("INTER_CUBIC", brain[90], (2048, 2048))
        races += [
            ("resize-2d/interpolation", "OpenCV cubic", partial(with_opencv, "INTER_CUBIC", picture, (3072,) * 2), 1)
        ]
    if splineops:
        shrink = partial(with_splineops, "cubic-antialiasing", brain, (67, 80, 67))
        races += [
            ("resize-up/interpolation", "splineops cubic", partial(with_splineops, "cubic", brain, (272, 326, 272)), 2),
            ("resize-down/interpolation", "splineops cubic", partial(with_splineops, "cubic", brain, (67, 80, 67)), 2),
            ("resize-down/least-squares", "splineops antialiased", shrink, 2),
            ("resize-down/oblique", "splineops antialiased", shrink, 2),
        ]
    print("\n| Ours | ms | Peer | ms | Ratio | Target |\n|---|--:|---|--:|--:|--:|")
    for timing, peer, work, target in races:
        ours = our_milliseconds(programs, timing)
        theirs = 1000 * statistics.median(timeit.repeat(work, number=1, repeat=7))
        verdict = "" if theirs / ours >= target else " (missed)"
        print(f"| {timing} | {ours:.1f} | {peer} | {theirs:.1f} | {theirs / ours:.2f} | {target}{verdict} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path, metavar="BIN")
    parser.add_argument("pictures", type=Path, nargs="*", metavar="PICTURE")
    arguments = parser.parse_args()

    brain = np.ascontiguousarray(nibabel.load(BRAIN).get_fdata(dtype=np.float32).T)
    images = {"ch2, axial": brain[90], "ch2, sagittal": np.ascontiguousarray(brain[:, :, 80])}
    images |= {path.stem: np.asarray(pillow.open(path).convert("F")) for path in arguments.pictures}
    print_quality(arguments.programs, images)
    print_speed(arguments.programs, brain)


if __name__ == "__main__":
    main()
