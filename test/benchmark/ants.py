"""ants.py PREFIX THREADS: times the ANTs in PREFIX with the plug-in in PREFIX and without, and compares the results.

One person's T1 is registered to another's. The exit status is 1 if the plug-in changes a result.
"""

import itertools
import os
import sys
import tempfile
from pathlib import Path

import commands
import numpy as np
import SimpleITK as sitk

FIXED = "/usr/share/mricron/templates/ch2.nii.gz"
BRAIN = "/usr/share/mricron/templates/ch2bet.nii.gz"
MOVING = "/usr/share/doc/insighttoolkit5-examples/examples/Data/KmeansTest_T1UCharRaw.nii.gz"
PREFIX, THREADS = Path(sys.argv[1]).resolve(), int(sys.argv[2])


def measure(command, plugin=False):
    program, *arguments = command.split()
    folder = str(PREFIX / "lib/GeneralizedInterpolation/plugin") if plugin else ""
    whole = [PREFIX / "bin" / program, *arguments]
    return commands.measure(whole, THREADS, ITK_AUTOLOAD_PATH=folder, GINTERP_PLUGIN_KERNEL="")


def linear(name, seed):
    """The first two stages of antsRegistrationSyN.sh."""
    stage = f"-m MI[coarse.nii,{MOVING},1,32,Regular,0.25] -c [1000x500x250x100,1e-6,10] -f 8x4x2x1 -s 3x2x1x0vox"
    return (
        f"antsRegistration -d 3 --random-seed {seed} -w [0.005,0.995] -o {name}{seed}- -r [coarse.nii,{MOVING},1] "
        f"-t Rigid[0.1] {stage} -t Affine[0.1] {stage}"
    )


def syn(name):
    return (
        f"antsRegistration -d 3 -w [0.005,0.995] -o {name}-syn -r stock1-0GenericAffine.mat "
        f"-t SyN[0.1,3,0] -m CC[coarse.nii,{MOVING},1,4] -c [40x20x5,1e-6,10] -f 4x2x1 -s 2x1x0vox"
    )


def apply(name):
    return f"antsApplyTransforms -d 3 -i fine.nii -r fine.nii -t turn.tfm -n BSpline -o {name}.nii"


def mapped(name, points):
    chain = sitk.CompositeTransform(sitk.ReadTransform(f"{name}0GenericAffine.mat"))
    for warp in Path().glob(f"{name}1Warp.nii.gz"):
        chain.AddTransform(sitk.DisplacementFieldTransform(sitk.ReadImage(warp, sitk.sitkVectorFloat64)))
    return np.array([chain.TransformPoint(point) for point in points])


def distance(pairs, points):
    """The RMS distance in mm between where the two registrations of each pair take the points."""
    return np.sqrt(np.mean([np.sum((mapped(a, points) - mapped(b, points)) ** 2, axis=1) for a, b in pairs]))


def report(job, runs, difference):
    """Each run is a measurement without the plug-in, and one with it."""
    (stock, stock_peak), (ours, our_peak) = np.median(runs, axis=0)
    ratios = [run[0][0] / run[1][0] for run in runs]
    spread = f" ({min(ratios):.1f} to {max(ratios):.1f})" if len(runs) > 1 else ""
    print(
        f"| {job} | {stock:.3g} | {ours:.3g} | {np.median(ratios):.1f}{spread} | {stock_peak:.0f} / {our_peak:.0f} "
        f"| {difference} |",
        flush=True,
    )


def compare_linear(points):
    """The line search can amplify round-off until two runs part, so it takes several seeds to compare the scatter."""
    seeds = range(1, 6)
    runs = [(measure(linear("stock", seed)), measure(linear("ours", seed), plugin=True)) for seed in seeds]
    found = distance([(f"stock{seed}-", f"ours{seed}-") for seed in seeds], points)
    chance = distance(itertools.combinations([f"stock{seed}-" for seed in seeds], 2), points)
    report("`antsRegistration`: rigid and affine, Mattes", runs, f"{found:.2g} mm; between seeds, {chance:.2g} mm")
    return found <= chance


def compare_syn(points):
    """It draws no samples, so it has to agree to round-off."""
    runs = [(measure(syn("stock")), measure(syn("ours"), plugin=True))]
    found = distance([("stock-syn", "ours-syn")], points)
    report("`antsRegistration`: SyN, CC at radius 4", runs, f"{found:.1g} mm")
    return found < 1e-6


def compare_resampling():
    runs = [(measure(apply("stock")), measure(apply("ours"), plugin=True)) for _ in range(5)]
    expected, found = (sitk.GetArrayFromImage(sitk.ReadImage(f"{name}.nii")) for name in ("stock", "ours"))
    difference = np.abs(found - expected).max() / np.ptp(expected)
    report("`antsApplyTransforms -n BSpline`", runs, f"{difference:.1g} of the range")
    return difference < 1e-12


def main():
    fixed = sitk.ReadImage(FIXED, sitk.sitkFloat32)
    sitk.WriteImage(fixed, "fine.nii")
    sitk.WriteImage(sitk.BinShrink(fixed, [2, 2, 2]), "coarse.nii")
    sitk.WriteTransform(sitk.Euler3DTransform((0, 17, 19), 0.1, 0.15, 0.2), "turn.tfm")
    inside = np.argwhere(sitk.GetArrayFromImage(sitk.ReadImage(BRAIN)))[::397, ::-1]
    points = [fixed.TransformIndexToPhysicalPoint(index.tolist()) for index in inside]

    print("| Command | Stock, s | Plug-in, s | Times as fast | Peak MiB, stock / plug-in | Difference |")
    print("|---|--:|--:|--:|--:|---|")
    return 0 if all([compare_linear(points), compare_syn(points), compare_resampling()]) else 1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        sys.exit(main())
