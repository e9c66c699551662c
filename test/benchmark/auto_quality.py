"""Prints the tables of docs/accuracy.md for one resampling, and what `auto` takes to choose."""

import importlib.util
import statistics
import sys
import timeit
from pathlib import Path

import nibabel as nib
import numpy as np
import pydicom
from PIL import Image

import ginterp

sys.path.append(str(Path(__file__).parents[1] / "support"))
from acquisitions import RESPONSES, acquire, snr

MRI = Path("/usr/share/mricron/templates")
ITK = Path("/usr/share/doc/insighttoolkit5-examples/examples/Data")
DICOM, PHOTOS, NILEARN = (
    Path(importlib.util.find_spec(package).origin).parent / folder
    for package, folder in (("data_store", "data"), ("skimage", "data"), ("nilearn", "datasets/data"))
)
#: For each set, the MRI scans, and then the CT, radiographs and photographs.
SETS = {
    "Scans that `auto` was not tuned on": (
        [
            NILEARN / "mni_icbm152_t1_tal_nlin_sym_09a_converted.nii.gz",
            ITK / "BrainProtonDensitySlice.png",
            ITK / "BrainT1Slice.png",
            ITK / "BrainMidSagittalSlice.png",
            ITK / "FatMRISlice.png",
            DICOM / "MR-SIEMENS-DICOM-WithOverlays.dcm",
        ],
        [DICOM / "eCT_Supplemental.dcm", DICOM / "RG3_UNCR.dcm", ITK / "VisibleWomanHeadSlice.png"]
        + [PHOTOS / f"{name}.png" for name in ("coffee", "brick", "grass", "coins")],
    ),
    "Scans that it was tuned on": (
        [MRI / "ch2.nii.gz", MRI / "inia19-t1-brain.nii.gz", MRI / "ch2better.nii.gz"],
        [DICOM / "693_UNCR.dcm", PHOTOS / "camera.png", PHOTOS / "astronaut.png"],
    ),
}
SHOWN = ["linear", "bspline3", "omoms3", "wideband4", "auto", "auto6"]
FOUR_TAPS = [name for name in ginterp.Kernel.names() if ginterp.Kernel(name).support == 4]


def read(path):
    if path.suffix == ".dcm":
        return pydicom.pixels.pixel_array(path, index=0).clip(0)
    return np.asarray(Image.open(path).convert("L")) if path.suffix == ".png" else nib.load(path).get_fdata()


def print_table(mri, others):
    names = list(dict.fromkeys(["bspline5", *SHOWN, *FOUR_TAPS]))
    means, losses = [], []
    print(f"| Data | `bspline5` | {' | '.join(f'`{name}`' for name in SHOWN)} |\n|---|{'--:|' * (1 + len(SHOWN))}")
    for kind in RESPONSES:
        scans = map(read, others if kind == "Averaged over each pixel" else mri)
        cases = [(*acquire(scan, kind, step), step) for scan in scans for step in (2, 3)]
        results = {name: np.array([snr(*case, name) for case in cases]) for name in names}
        means.append({name: values.mean() for name, values in results.items()})
        losses.append([(results["omoms3"] - results[name]).max() for name in ("auto", "auto6")])
        print_row(kind, means[-1])
    overall = {name: statistics.mean(row[name] for row in means) for name in names}
    print_row("Mean", overall)
    best = max(FOUR_TAPS, key=overall.get)
    print(f"\nauto is {overall['auto'] - overall[best]:.2f} dB above {best}, the best fixed kernel of four taps.")
    print("The largest losses of auto and auto6 to omoms3 are {:.2f} and {:.2f} dB.".format(*np.max(losses, axis=0)))


def print_row(kind, means):
    gains = " | ".join(f"{means[name] - means['bspline5']:+.1f}" for name in SHOWN)
    print(f"| {kind} | {means['bspline5']:.1f} | {gains} |", flush=True)


def print_times():
    ginterp.set_threads(1)
    brain = read(MRI / "ch2.nii.gz").astype(np.float32, order="C")
    turn = [[0.97, -0.18, 0.17, 7], [0.2, 0.98, -0.07, -9], [-0.15, 0.1, 0.98, 4]]
    jobs = {name: lambda name=name: ginterp.resample(brain, turn, kernel=name) for name in ("omoms3", "auto", "auto6")}
    jobs["choosing alone"] = lambda: ginterp.choose_kernel(brain)
    times = np.array([[1e3 * timeit.timeit(job, number=1) for job in jobs.values()] for _ in range(9)])
    print(f"\nRigid resampling of ch2 on one thread; auto chooses {ginterp.choose_kernel(brain).name}.")
    for name, column in zip(jobs, times.T, strict=True):
        print(f"{name}: {np.median(column):.1f} ms ({column.min():.1f} to {column.max():.1f})")


if __name__ == "__main__":
    for title, paths in SETS.items():
        print(f"\n{title}\n")
        print_table(*paths)
    print_times()
