"""real_sizes.py BIN_FOLDER [PART...]: time and memory on a volume of a CT's size, in int16 and on one thread.

The parts are angles, memory, caps and patches. Both sides of a ratio run in turns.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import commands
import numpy as np
import SimpleITK as sitk

import ginterp

BIN = Path(sys.argv[1]).resolve()
SIZE, TENTH = (512, 512, 300), (238, 238, 139)

# It prints its peak, less that of the interpreter with its modules.
PYTHON_JOB = """
import re, sys, numpy as np, ginterp
peak = lambda: int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
before = peak()
ginterp.resample(np.load("ct.npy"), np.load("turn.npy"), kernel=sys.argv[1], threads=1)
print(peak() - before)
"""


def enlarged_brain(size):
    brain = sitk.GetArrayFromImage(sitk.ReadImage("/usr/share/mricron/templates/ch2.nii.gz", sitk.sitkFloat32))
    return sitk.GetImageFromArray(ginterp.resize(10 * brain, size[::-1], dtype="int16"))


def turn_of(image, degrees):
    return sitk.Euler3DTransform([(length - 1) / 2 for length in image.GetSize()], *np.radians(degrees))


def seconds_of(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_turns(*works, runs=3):
    """Seconds, by run and work."""
    return np.array([[seconds_of(work) for work in works] for _ in range(runs)])


def summary(ratios):
    return f"{np.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def angles(scan):
    """Each turn comes exactly about one axis, and with a degree about the other two, so that no sample is hit."""
    tenth = enlarged_brain(TENTH)
    print("| Turn about x, y, z | ms | Times as fast as SimpleITK's linear | Time for each voxel, over a tenth's |")
    print("|---|--:|--:|--:|")
    for axis in range(3):
        for angle, others in (3, 0), (3, 1), (20, 1), (45, 0), (45, 1), (88, 0), (88, 1):
            degrees = [angle if each == axis else others for each in range(3)]
            ours, theirs, small = in_turns(
                partial(ginterp.resample, scan, turn_of(scan, degrees)),
                partial(sitk.Resample, scan, turn_of(scan, degrees)),
                partial(ginterp.resample, tenth, turn_of(tenth, degrees)),
            ).T
            growth = ours / small * np.prod(TENTH) / np.prod(SIZE)
            print(
                f"| {degrees} | {1e3 * np.median(ours):.0f} | {summary(theirs / ours)} | {summary(growth)} |",
                flush=True,
            )


def resample_file(*flags):
    Path("out.nii").unlink(missing_ok=True)
    return commands.measure([BIN / "ginterp", "resample", "ct.nii", "out.nii", *flags], 1)


def memory(scan):
    turn = sitk.Euler3DTransform([(length - 1) / 2 for length in SIZE], 0.1, 0.15, 0.2)
    sitk.WriteTransform(turn, "turn.tfm")
    np.save("ct.npy", sitk.GetArrayViewFromImage(scan))
    np.save(
        "turn.npy",
        np.column_stack([np.reshape(turn.GetMatrix(), (3, 3))[::-1, ::-1], turn.TransformPoint((0, 0, 0))[::-1]]),
    )
    both = 2 * 2 * np.prod(SIZE) / 2**20
    print("| Peak memory over input plus output | Filter | Python | Command |\n|---|--:|--:|--:|")
    for kernel in "omoms3", "keys", "linear":
        flags = [f"--benchmark_filter=^memory/{kernel}", "--benchmark_out=filter.json"]
        subprocess.run([BIN / "ginterp-benchmark", *flags], check=True, capture_output=True)
        of_filter = json.loads(Path("filter.json").read_text())["benchmarks"][0]["ratio"]
        of_python = float(subprocess.check_output([sys.executable, "-c", PYTHON_JOB, kernel])) / both
        of_command = resample_file("--transform=turn.tfm", f"--kernel={kernel}")[1] / both
        print(f"| `{kernel}` | {of_filter:.2f} | {of_python:.2f} | {of_command:.2f} |", flush=True)


def gentle_warp(size):
    """Displacements of up to three voxels, on a coarse grid over an image of this size."""
    z, y, x = np.indices([length // 16 + 2 for length in size[::-1]]) / 4
    field = sitk.GetImageFromArray(3 * np.stack([np.sin(y), np.sin(z), np.sin(x)], -1), isVector=True)
    field.SetSpacing([16] * 3)
    return field


def caps(_):
    sitk.WriteImage(gentle_warp(SIZE), "warp.nii")
    print("| With `--memory 200M` | Time over that without | Peak MiB |\n|---|--:|--:|")
    for move in "--rotate=3,3,3", "--rotate=45,0,0", "--rotate=0,45,0", "--rotate=0,0,45", "--transform=warp.nii":
        capped, free = np.transpose(
            [(resample_file(move, "--memory=200M"), resample_file(move)) for _ in range(5)], (1, 2, 0)
        )
        print(f"| `{move}` | {summary(capped[0] / free[0])} | {capped[1].max():.0f} |", flush=True)


def patches(_):
    warp = sitk.DisplacementFieldTransform(gentle_warp((128,) * 3))
    small, large = (np.random.default_rng(0).random((side,) * 3, np.float32) for side in (160, 512))
    indices = np.indices((128,) * 3)
    points = indices + 8 + 3 * np.sin(np.roll(indices, 1, 0) / 64)
    print("| A patch of 128³ under a warp | ms, out of 160³ | Time out of 512³, over that |\n|---|--:|--:|")
    for name, patch in {
        "resample": lambda volume: ginterp.resample(volume, warp, shape=128),
        "map_coordinates": lambda volume: ginterp.ndimage.map_coordinates(volume, points),
    }.items():
        of_small, of_large = in_turns(partial(patch, small), partial(patch, large), runs=7).T
        print(f"| `{name}` | {1e3 * np.median(of_small):.0f} | {summary(of_large / of_small)} |", flush=True)


def main():
    ginterp.set_threads(1)
    sitk.ProcessObject.SetGlobalDefaultNumberOfThreads(1)
    scan = enlarged_brain(SIZE)
    sitk.WriteImage(scan, "ct.nii")
    for part in angles, memory, caps, patches:
        if part.__name__ in sys.argv[2:] or len(sys.argv) == 2:
            part(scan)
            print()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
