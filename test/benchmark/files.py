"""files.py GINTERP [ANTS_PROGRAM]: times whole jobs, from file to file, beside the same jobs with linear peers.

The exit status is 1 if a peer did other work than ours, or if MRtrix reads one of our files differently.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import commands
import numpy as np
import SimpleITK as sitk

MACAQUE = "/usr/share/mricron/templates/inia19-t1-brain.nii.gz"
THREADS, RUNS = 2, 7
GINTERP, *ANTS = (Path(argument).resolve() for argument in sys.argv[1:])

# SimpleITK is timed from within, so that Python's start is not held against it.
SIMPLEITK = """
import pathlib, sys, time, SimpleITK as sitk
start = time.perf_counter()
sitk.WriteImage(sitk.Resample(sitk.ReadImage(sys.argv[1]), sitk.ReadTransform("turn.tfm")), sys.argv[2])
pathlib.Path("seconds").write_text(str(time.perf_counter() - start))
"""


def make_inputs():
    brain = sitk.ReadImage(MACAQUE, sitk.sitkFloat32)
    noisy = sitk.AdditiveGaussianNoise(brain, 3, 0, 1)
    for name, image in (("masked", brain), ("noisy", noisy)):
        sitk.WriteImage(image, f"{name}.nii.gz")
        sitk.WriteImage(sitk.Cast(image * 10, sitk.sitkInt16), f"{name}-int16.nii.gz")
    sitk.WriteImage(brain, "masked.nii")
    coarse = sitk.BinShrink(noisy, [2, 2, 2])
    sitk.WriteImage(coarse, "frame.nii")
    sitk.WriteImage(sitk.JoinSeries([coarse * (1 + frame / 99) for frame in range(60)]), "series.nii.gz")

    centre = brain.TransformContinuousIndexToPhysicalPoint([(size - 1) / 2 for size in brain.GetSize()])
    turn = sitk.Euler3DTransform(centre, 0.1, 0.15, 0.2)
    sitk.WriteTransform(turn, "turn.tfm")
    flip = np.diag([-1, -1, 1])  # MRtrix's world is RAS
    matrix, offset = np.reshape(turn.GetMatrix(), (3, 3)), turn.TransformPoint((0, 0, 0))
    np.savetxt("turn.txt", np.column_stack([flip @ matrix @ flip, flip @ offset]))

    spline = sitk.BSplineTransformInitializer(brain, [6] * 3)
    spline.SetParameters(np.random.default_rng(1).uniform(-3, 3, spline.GetNumberOfParameters()))
    grid = (brain.GetSize(), brain.GetOrigin(), brain.GetSpacing(), brain.GetDirection())
    sitk.WriteImage(sitk.TransformToDisplacementField(spline, sitk.sitkVectorFloat32, *grid), "warp.nii.gz")


def measure(command, output):
    # Replacing a file makes some file systems wait for the disk, and SimpleITK takes a .nii for the .nii.gz beside it.
    for stale in [*Path().glob(output.split(".")[0] + ".*"), Path("seconds")]:
        stale.unlink(missing_ok=True)
    seconds, peak = commands.measure(command, THREADS)
    return (float(Path("seconds").read_text()) if Path("seconds").exists() else seconds), peak


def compare(job, source, transforms, peer, runs=RUNS, options=()):
    ours, theirs = (name + "".join(Path(source).suffixes) for name in ("ours", "theirs"))
    flags = [word for transform in transforms for word in ("--transform", transform)]
    if peer == "SimpleITK":
        other = [sys.executable, "-c", SIMPLEITK, source, theirs]
    elif peer == "mrtransform":
        other = f"mrtransform {source} {theirs} -linear turn.txt -template {source} -interp linear -quiet".split()
        other += ["-oversample", "1", "-nthreads", str(THREADS)]
    else:
        kind = ["-e", "3", "-r", "frame.nii"] if "series" in source else ["-r", source]
        other = [*ANTS, "-d", "3", "--float", "1", "-i", source, "-o", theirs, *kind, *flags]
    own = [GINTERP, "resample", source, ours, *flags, *options]
    pairs = [(measure(own, ours), measure(other, theirs)) for _ in range(runs)]
    (seconds, peak), (_, peer_peak) = np.median(pairs, axis=0)
    ratios = [pair[1][0] / pair[0][0] for pair in pairs]
    sizes = " / ".join(f"{os.path.getsize(name) / 2**20:.1f}" for name in (ours, theirs))
    print(
        f"| {job} | {1e3 * seconds:.0f} | {peer} | {np.median(ratios):.1f} ({min(ratios):.1f} to {max(ratios):.1f}) "
        f"| {peak:.0f} / {peer_peak:.0f} | {sizes} |",
        flush=True,
    )
    subprocess.run(["mrconvert", "-quiet", "-force", ours, "copy.nii"], check=True)
    found, expected, copy = (sitk.GetArrayFromImage(sitk.ReadImage(name)) for name in (ours, theirs, "copy.nii"))
    likeness = np.corrcoef(found.ravel(), expected.ravel())[0, 1]
    if not (likeness > 0.99 and np.array_equal(found, copy)):
        print(f"The correlation with {peer} is {likeness:.3f}; MRtrix reads ours {np.abs(found - copy).max():g} off.")
        return False
    return True


def main():
    make_inputs()
    print("| Job | ms | Peer | Times as fast | Peak MiB, ours / peer | Output MiB, ours / peer |")
    print("|---|--:|---|--:|--:|--:|")
    agree = [
        compare(f"Rigid, {kind}", source, ["turn.tfm"], peer)
        for kind, source, peer in (
            ("masked float `.nii.gz`", "masked.nii.gz", "SimpleITK"),
            ("masked int16 `.nii.gz`", "masked-int16.nii.gz", "SimpleITK"),
            ("noisy float `.nii.gz`", "noisy.nii.gz", "SimpleITK"),
            ("noisy int16 `.nii.gz`", "noisy-int16.nii.gz", "SimpleITK"),
            ("masked float `.nii`", "masked.nii", "SimpleITK"),
            ("masked float `.nii.gz`", "masked.nii.gz", "mrtransform"),
            ("masked float `.nii`", "masked.nii", "mrtransform"),
        )
    ]
    bounded = "Rigid, masked float `.nii.gz`, `--bounded`"
    agree.append(compare(bounded, "masked.nii.gz", ["turn.tfm"], "SimpleITK", options=["--bounded"]))
    if ANTS:
        agree.append(compare("Warp and affine, `.nii.gz`", "masked.nii.gz", ["warp.nii.gz", "turn.tfm"], "ANTs", 5))
        agree.append(compare("60 frames, `.nii.gz`", "series.nii.gz", ["turn.tfm"], "ANTs", 3))
    else:
        print("Skipping the rows for ANTs: no antsApplyTransforms was found.")
    return 0 if all(agree) else 1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        sys.exit(main())
