"""Times the augmentation of a 128³ patch and its labels on one thread, and prints the table in docs/performance.md."""

import time

import nibabel as nib
import numpy as np
import torch
from batchgeneratorsv2.transforms.spatial.spatial import SpatialTransform as Theirs
from scipy.spatial.transform import Rotation

import ginterp
from ginterp.compat.batchgenerators import SpatialTransform

MRI = "/usr/share/mricron/templates"
SIDE, NODES, RUNS = 128, 7, 15


def draw(shape):
    """The warp's samples, and the matrix that follows it."""
    turn = Rotation.from_euler("xyz", np.random.uniform(-0.5, 0.5, 3)).as_matrix() * np.random.uniform(0.8, 1.25)
    centre = np.random.uniform(SIDE / 2, np.subtract(shape, SIDE / 2))
    return np.random.uniform(-6, 6, (3, *[NODES] * 3)), np.column_stack([turn, centre - turn @ np.full(3, SIDE / 2)])


def with_torch(image, labels):
    """Only the warp's samples go through the matrix, which is the quickest way there."""
    bend, matrix = draw(image.shape[1:])
    nodes = np.indices(bend.shape[1:]) * (SIDE - 1) / (NODES - 1) + bend
    sources = np.tensordot(matrix, [*nodes, np.ones(bend.shape[1:])], 1).T * 2 / np.subtract(image.shape[1:], 1) - 1
    coarse = torch.from_numpy(np.float32(sources.T[::-1]).copy())[None]
    grid = torch.nn.functional.interpolate(coarse, [SIDE] * 3, mode="trilinear", align_corners=True).movedim(1, -1)
    for pixels, mode in ((image, "bilinear"), (labels, "nearest")):
        torch.nn.functional.grid_sample(pixels[None], grid, mode, align_corners=True)


def with_ours(image, labels, kernel, label_kernel="nearest"):
    bend, matrix = draw(image.shape[1:])
    warp = ginterp.Transform(ginterp.Field(bend, (SIDE - 1) / (NODES - 1)), matrix)
    ginterp.resample(image, warp, shape=SIDE, channel_axis=0, kernel=kernel)
    ginterp.resample(labels, warp, shape=SIDE, channel_axis=0, kernel=label_kernel, labels=True)


def seconds(work, seed):
    np.random.seed(seed)
    start = time.process_time()
    work()
    return time.process_time() - start


def compare(job, ours, peer, theirs):
    own, other = np.array([(seconds(ours, seed), seconds(theirs, seed)) for seed in range(RUNS)]).T
    ratios = other / own
    print(
        f"| {job} | {1e3 * np.median(own):.0f} | {peer} "
        f"| {np.median(ratios):.1f} ({ratios.min():.1f} to {ratios.max():.1f}) |",
        flush=True,
    )


def main():
    torch.set_num_threads(1)
    ginterp.set_threads(1)
    scan = nib.load(f"{MRI}/ch2better.nii.gz")
    atlas = ginterp.resample(nib.load(f"{MRI}/aal.nii.gz"), reference=scan, kernel="nearest")
    image, labels = (
        torch.from_numpy(np.ascontiguousarray(each.dataobj, kind))[None] for each, kind in ((scan, "f4"), (atlas, "i2"))
    )
    as_floats = labels.float()
    print("| Job | ms | Peer | Times as fast |\n|---|--:|---|--:|")
    for job, kernels in {
        "`omoms3`": ["omoms3"],
        "`linear`": ["linear"],
        "`omoms3`, and a vote for the labels": ["omoms3", "linear"],
    }.items():
        compare(
            job,
            lambda k=kernels: with_ours(image, labels, *k),
            "`grid_sample`, linear and nearest",
            lambda: with_torch(image, as_floats),
        )
    arguments = [[SIDE] * 3, SIDE // 2, True, 1, (0.1, 0.2), (5, 10), 0, 1, (-0.5, 0.5), 1, 1, (0.8, 1.25)]
    ours, theirs = (kind(*arguments, mode_seg="nearest") for kind in (SpatialTransform, Theirs))
    sample = {"image": image, "segmentation": labels}
    compare(
        "`SpatialTransform`, with `omoms3`", lambda: ours(**sample), "batchgeneratorsv2's", lambda: theirs(**sample)
    )


if __name__ == "__main__":
    main()
