"""Times whole pipelines without the plug-in and with it, and compares their results.

ANTs and `ginterp` must be on the PATH, and this Python must have conda-forge's SimpleITK and ANTsPy. The exit status is
1 if the plug-in changes a result, or takes over a tenth more memory.
"""

import argparse
import json
import os
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import SimpleITK as sitk
import subject

PAIR = "-d 3 -f ../template.nii -m ../subject.nii -o out -t"
APPLY = "antsApplyTransforms -d 3 -r ../template.nii -t ../warp.nii -t ../turn.tfm -o out.nii -i"
BRAINS = "../template-brain.nii,../subject-brain.nii"
LINEAR_STAGE = f"-m Mattes[{BRAINS},1,56,Regular,0.25] -c [100x100,1e-6,20] -f 2x1"
PYTHON = shlex.join([sys.executable, "-B", str(Path(__file__).resolve().with_name("in_python.py"))])


@dataclass
class Pipeline:
    title: str
    spacing: float
    command: str
    tolerance: float | None = None  # for an image, as a share of its range; a registration has none


PIPELINES = {
    "n4": Pipeline(
        "`N4BiasFieldCorrection`",
        2,
        "N4BiasFieldCorrection -d 3 -i ../subject.nii -o out.nii -s 2 -b [200] -c [50x50x50x50,1e-7]",
        1e-3,
    ),
    "syn": Pipeline("`antsRegistrationSyN.sh -t s`", 4, f"antsRegistrationSyN.sh {PAIR} s"),
    "bspline-syn": Pipeline("`antsRegistrationSyN.sh -t b`", 5, f"antsRegistrationSyN.sh {PAIR} b"),
    "quick": Pipeline("`antsRegistrationSyNQuick.sh -t s`", 3, f"antsRegistrationSyNQuick.sh {PAIR} s"),
    "bspline-quick": Pipeline("`antsRegistrationSyNQuick.sh -t b`", 4, f"antsRegistrationSyNQuick.sh {PAIR} b"),
    "fmriprep": Pipeline(
        "`antsRegistration` with fMRIPrep's settings",
        5,
        f"antsRegistration -d 3 --float 1 -a 1 -u 1 -w [0.005,0.995] -n LanczosWindowedSinc -o [out,outWarped.nii.gz] "
        f"-r [{BRAINS},1] -t Rigid[0.05] {LINEAR_STAGE} -s 2x1vox -t Affine[0.08] {LINEAR_STAGE} -s 1x0vox "
        f"-t SyN[0.1,3,0] -m CC[{BRAINS},1,4] -c [100x70x50x20,1e-6,10] -f 8x4x2x1 -s 3x2x1x0vox",
    ),
    "motion": Pipeline(
        "`antsMotionCorr`, 20 frames",
        4,
        "antsMotionCorr -d 3 -o [out,out.nii,mean.nii] -m MI[../frame.nii,../series.nii,1,32,Regular,0.2] "
        "-t Rigid[0.1] -i 20x10 -s 1x0 -f 2x1 -u 1 -e 1 -n 10",
    ),
    **{
        name.lower(): Pipeline(f"`antsApplyTransforms -n {name}`", spacing, f"{APPLY} ../{image}.nii -n {name}", 1e-6)
        for name, spacing, image in [
            ("BSpline", 2, "subject"),
            ("LanczosWindowedSinc", 2, "subject"),
            ("Gaussian", 2, "subject"),
            ("GenericLabel", 2, "labels"),
            ("MultiLabel", 3, "labels"),
        ]
    },
    "antspy": Pipeline('`ants.registration(…, "SyN")`', 2, f"{PYTHON} ants_syn"),
    "simpleitk-rigid": Pipeline("SimpleITK's rigid registration", 2, f"{PYTHON} simpleitk_rigid"),
    "simpleitk-bspline": Pipeline("SimpleITK's B-spline registration", 3, f"{PYTHON} simpleitk_bspline"),
}


def run(command, folder, threads, seed=1):
    """Returns the CPU seconds and the peak MiB. A folder that holds them already is not run again."""
    record = folder / "cost.json"
    if not record.exists():
        folder.mkdir(exist_ok=True)
        variables = {name: value for name, value in os.environ.items() if not name.startswith(("ITK_", "GINTERP_"))}
        variables |= {"ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS": str(threads), "ANTS_RANDOM_SEED": str(seed)}
        command = command.replace(".sh ", f".sh -n {threads} -e {seed} ")
        with open(folder / "log", "w") as log:
            timed = ["/usr/bin/time", "--format=%U %S %M", "--output=time", "sh", "-c", command]
            subprocess.run(timed, cwd=folder, env=variables, stdout=log, stderr=log, check=True)
        user, system, peak = map(float, (folder / "time").read_text().split())
        own = folder / "seconds"
        record.write_text(json.dumps([float(own.read_text()) if own.exists() else user + system, peak / 1024]))
    return json.loads(record.read_text())


def with_plugin(command):
    return f"{command} --plugin" if command.startswith(PYTHON) else f'eval "$(ginterp plugin)"; {command}'


def error_in(folder):
    if (folder / "outComposite.h5").exists():
        transform = sitk.ReadTransform(folder / "outComposite.h5")
    else:
        warp = sitk.DisplacementFieldTransform(sitk.ReadImage(folder / "out1Warp.nii.gz", sitk.sitkVectorFloat64))
        transform = sitk.CompositeTransform([sitk.ReadTransform(folder / "out0GenericAffine.mat"), warp])
    return subject.registration_error(folder.parent, transform)


def compare_registrations(pipeline, stock, ours, threads):
    """An optimiser can amplify round-off until two runs part. Other seeds then show how far chance moves the error."""
    errors, found = [error_in(stock)], error_in(ours)
    text = f"error {errors[0]:.3f} / {found:.3f} mm"
    for seed in range(2, 7):
        if found <= 1.002 * max(errors):
            break
        other = stock.with_name(f"{stock.name}-seed-{seed}")
        run(pipeline.command, other, threads, seed)
        errors.append(error_in(other))
    spread = f"; {len(errors)} seeds give {min(errors):.3f} to {max(errors):.3f}" if len(errors) > 1 else ""
    return found <= 1.002 * max(errors), text + spread


def compare_motions(pipeline, stock, ours, threads):
    """Each frame has an optimiser of its own, so a second seed is the measure here too."""
    other = stock.with_name(f"{stock.name}-seed-2")
    run(pipeline.command, other, threads, seed=2)
    expected, *others = (
        np.loadtxt(folder / "outMOCOparams.csv", delimiter=",", skiprows=1)[:, -3:] for folder in (stock, ours, other)
    )
    found, chance = (np.linalg.norm(shifts - expected, axis=1).mean() for shifts in others)
    return found <= chance, f"shifts {found:.3f} mm apart; between seeds, {chance:.3f}"


def compare_images(pipeline, stock, ours):
    expected, found = (sitk.GetArrayFromImage(sitk.ReadImage(folder / "out.nii")) for folder in (stock, ours))
    difference = np.abs(found.astype(float) - expected).max() / np.ptp(expected)
    return difference <= pipeline.tolerance, f"within {difference:.0e} of the range" if difference else "equal"


def measure(name, options):
    pipeline = PIPELINES[name]
    spacing = options.spacing or pipeline.spacing
    data = options.work.resolve() / f"{spacing:g}mm"
    if not data.exists():
        subject.make(data, spacing)
    stock, ours = data / f"{name}-{options.threads}-stock", data / f"{name}-{options.threads}-ours"
    slow, stock_peak = run(pipeline.command, stock, options.threads)
    costs = []
    for _ in range(options.repeats):
        shutil.rmtree(ours, ignore_errors=True)
        costs.append(run(with_plugin(pipeline.command), ours, options.threads))
    fast, our_peak = np.median(costs, axis=0)
    if name == "motion":
        agrees, result = compare_motions(pipeline, stock, ours, options.threads)
    elif pipeline.tolerance is None:
        agrees, result = compare_registrations(pipeline, stock, ours, options.threads)
    else:
        agrees, result = compare_images(pipeline, stock, ours)
    print(
        f"| {pipeline.title} | {spacing:g} | {slow:.3g} | {slow / fast:.1f} "
        f"| {stock_peak:.0f} / {our_peak:.0f} | {result} |",
        flush=True,
    )
    # Loading the plug-in takes some MiB, however small the job.
    return agrees and our_peak <= 1.1 * stock_peak + 20


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="a folder, which keeps the stock runs for the next call")
    parser.add_argument("names", nargs="*", default=list(PIPELINES), help=", ".join(PIPELINES))
    parser.add_argument("--spacing", type=float, help="in mm, in the place of each pipeline's own")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--repeats", type=int, default=3, help="of the run with the plug-in")
    options = parser.parse_intermixed_args()
    print("| Pipeline | mm | Stock, s | Times as fast | Peak MiB, stock / ours | Result, stock / ours |")
    print("|---|--:|--:|--:|--:|---|")
    failed = [name for name in options.names if not measure(name, options)]
    return f"These differ, or take too much memory: {', '.join(failed)}" if failed else 0


if __name__ == "__main__":
    sys.exit(main())
