"""ants.py PREFIX THREADS: times the ANTs in PREFIX with the plug-in in PREFIX and without, and compares the results.

One person's T1 is registered to another's. The exit status is 1 if the plug-in changes a result.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import SimpleITK as sitk

FIXED = "/usr/share/mricron/templates/ch2.nii.gz"
BRAIN = "/usr/share/mricron/templates/ch2bet.nii.gz"
MOVING = "/usr/share/doc/insighttoolkit5-examples/examples/Data/KmeansTest_T1UCharRaw.nii.gz"
PREFIX, THREADS = Path(sys.argv[1]).resolve(), int(sys.argv[2])


def measure(command, plugin=False, threads=THREADS):
    """Seconds, and the peak of resident MiB."""
    variables = {
        "ITK_AUTOLOAD_PATH": str(PREFIX / "lib/GeneralizedInterpolation/plugin") if plugin else "",
        "ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS": str(threads),
        "GINTERP_PLUGIN_KERNEL": "",
    }
    program, *arguments = command.split()
    start = time.perf_counter()
    # GNU time starts small, whereas a child of this process would inherit its peak.
    timed = ["/usr/bin/time", "--format=%M", "--output=peak", PREFIX / "bin" / program, *arguments]
    subprocess.run(timed, env={**os.environ, **variables}, check=True)
    return time.perf_counter() - start, int(Path("peak").read_text()) / 1024


def linear(name, seed=1):
    """The first two stages of antsRegistrationSyN.sh."""
    stage = f"-m MI[{FIXED},{MOVING},1,32,Regular,0.25] -c [1000x500x250x100,1e-6,10] -f 8x4x2x1 -s 3x2x1x0vox"
    return (
        f"antsRegistration -d 3 --random-seed {seed} -w [0.005,0.995] -o {name} -r [{FIXED},{MOVING},1] "
        f"-t Rigid[0.1] {stage} -t Affine[0.1] {stage}"
    )


def syn(name, start="stock"):
    return (
        f"antsRegistration -d 3 -w [0.005,0.995] -o {name}-syn -r {start}0GenericAffine.mat "
        f"-t SyN[0.1,3,0] -m CC[coarse.nii,{MOVING},1,4] -c [40x20x10,1e-6,10] -f 4x2x1 -s 2x1x0vox"
    )


def apply(name):
    return f"antsApplyTransforms -d 3 -i fine.nii -r fine.nii -t stock0GenericAffine.mat -n BSpline -o {name}.nii"


def mapped(name, points):
    chain = sitk.CompositeTransform(sitk.ReadTransform(f"{name}0GenericAffine.mat"))
    for warp in Path().glob(f"{name}1Warp.nii.gz"):
        chain.AddTransform(sitk.DisplacementFieldTransform(sitk.ReadImage(warp, sitk.sitkVectorFloat64)))
    return np.array([chain.TransformPoint(point) for point in points])


def report(job, stock, ours, difference):
    print(
        f"| {job} | {stock[0]:.3g} | {ours[0]:.3g} | {stock[0] / ours[0]:.1f} | {stock[1]:.0f} / {ours[1]:.0f} "
        f"| {difference} |",
        flush=True,
    )


def compare_registrations(job, command, suffix, other, points):
    """`other` is a second stock run, with another seed."""
    stock, ours = measure(command("stock")), measure(command("ours"), plugin=True)
    measure(other)
    expected = mapped("stock" + suffix, points)
    found, chance = (
        np.sqrt(np.mean(np.sum((mapped(name + suffix, points) - expected) ** 2, axis=1))) for name in ("ours", "other")
    )
    report(job, stock, ours, f"{found:.2g} mm; another seed, {chance:.2g} mm")
    return found <= chance


def compare_resampling():
    runs = [(measure(apply("stock")), measure(apply("ours"), plugin=True)) for _ in range(5)]
    stock, ours = ([statistics.median(run[side][figure] for run in runs) for figure in (0, 1)] for side in (0, 1))
    expected, found = (sitk.GetArrayFromImage(sitk.ReadImage(f"{name}.nii")) for name in ("stock", "ours"))
    difference = np.abs(found - expected).max() / np.ptp(expected)
    report("`antsApplyTransforms -n BSpline`", stock, ours, f"{difference:.1g} of the range")
    return difference < 1e-9


def main():
    fixed = sitk.ReadImage(FIXED, sitk.sitkFloat32)
    sitk.WriteImage(fixed, "fine.nii")
    sitk.WriteImage(sitk.BinShrink(fixed, [2, 2, 2]), "coarse.nii")
    inside = np.argwhere(sitk.GetArrayFromImage(sitk.ReadImage(BRAIN)))[::397, ::-1]
    points = [fixed.TransformIndexToPhysicalPoint(index.tolist()) for index in inside]

    print("| Command | Stock, s | Plug-in, s | Times as fast | Peak MiB, stock / plug-in | Difference |")
    print("|---|--:|--:|--:|--:|---|")
    agreements = [
        compare_registrations("`antsRegistration`: rigid and affine, Mattes", linear, "", linear("other", 2), points),
        compare_registrations("`antsRegistration`: SyN, CC at radius 4", syn, "-syn", syn("other", "other"), points),
        compare_resampling(),
    ]
    return 0 if all(agreements) else 1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        sys.exit(main())
