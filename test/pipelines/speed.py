"""Times ginterp.compat beside nnU-Net and fMRIPrep, on one thread, and prints the table in docs/performance.md."""

import statistics
import time
import tracemalloc

import nibabel as nib
import numpy as np
from fmriprep.interfaces.resampling import resample_series
from nnunetv2.preprocessing.resampling.default_resampling import resample_data_or_seg_to_shape
from scenes import bold_scene

import ginterp
from ginterp.compat import fmriprep, nnunet

MRI = "/usr/share/mricron/templates"
CUBES, THICK = (1, 1, 1), (4, 1, 1)


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def peak(work):
    """In MiB. NumPy's arrays are traced, and the engine's own work space is not."""
    tracemalloc.start()
    work()
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most / 2**20


def compare(job, ours, theirs, *arguments, runs=3):
    pairs = [
        (statistics.median(seconds(lambda: ours(*arguments)) for _ in range(3)), seconds(lambda: theirs(*arguments)))
        for _ in range(runs)
    ]
    ratios = [peer / own for own, peer in pairs]
    spread = f" ({min(ratios):.0f} to {max(ratios):.0f})" if runs > 1 else ""
    print(
        f"| {job} | {1e3 * statistics.median(own for own, _ in pairs):.0f} | {statistics.median(ratios):.0f}{spread} |",
        flush=True,
    )


def export(logits, *grids):
    return resample_data_or_seg_to_shape(logits, *grids, False, 1, 0, None).argmax(0)


def main():
    ginterp.set_threads(1)
    brain, atlas = (
        np.ascontiguousarray(nib.load(f"{MRI}/{name}.nii.gz").dataobj[26:154, 44:172, 26:154])[None]
        for name in ("ch2", "aal")
    )
    image, shape = brain.astype(np.float32), (160, 170, 180)
    both = nnunet.resample_data_or_seg_to_shape, resample_data_or_seg_to_shape
    print("| Job | ms | Times as fast |\n|---|--:|--:|")
    compare("nnU-Net: image", *both, image, shape, CUBES, CUBES, False, 3, 0, None)
    compare(
        "nnU-Net: image, thick slices", *both, image[:, ::4].copy(), (48, 170, 180), THICK, THICK, False, 3, 0, None
    )
    for count in (3, 15):
        labels = np.where(atlas > 0, 1 + atlas // (116 // (count - 1) + 1), 0).astype(np.int16)
        compare(f"nnU-Net: {count} labels", *both, labels, shape, CUBES, CUBES, True, 1, 0, None)
    logits = np.random.default_rng(1).normal(size=(100, 64, 64, 64)).astype(np.float16)
    arguments = logits, (96, 128, 128), CUBES, CUBES
    compare("nnU-Net: 100 random logits to labels", nnunet.logits_to_labels, export, *arguments, runs=1)
    scene = bold_scene((64, 64, 40), (97, 115, 97), 10)
    for mode in ("constant", "grid-constant"):
        compare(f"fMRIPrep: 10 frames, `{mode}`", fmriprep.resample_series, resample_series, *scene, 3, mode)
    ours, theirs = (peak(lambda f=function: f(*arguments)) for function in (nnunet.logits_to_labels, export))
    print(f"\nThe logits take a peak of {ours:.0f} MiB, against {theirs:.0f}.")


if __name__ == "__main__":
    main()
