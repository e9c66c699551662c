"""The processor time of 3-D cubic resampling against SciPy and SimpleITK, on one thread each, prefilter included."""

import time
import timeit
from statistics import median

import numpy as np
import SimpleITK as sitk
from scipy import ndimage as scipy

import ginterp


def seconds(call, repetitions):
    return timeit.repeat(call, timer=time.process_time, number=1, repeat=repetitions)


def report(name, ours, theirs):
    mine, peer = seconds(ours, 5), seconds(theirs, 3)
    ratio = f"{median(peer) / median(mine):.0f} ({min(peer) / max(mine):.0f} to {max(peer) / min(mine):.0f})"
    print(f"| {name} | {median(mine) * 1e3:.0f} | {median(peer) * 1e3:.0f} | {ratio} |", flush=True)


def against_scipy(function, array, *arguments, **options):
    ours, theirs = (getattr(module, function) for module in (ginterp.ndimage, scipy))
    name = " ".join([f"ndimage.{function}", str(array.dtype), *map(str, options.values())])
    report(name, lambda: ours(array, *arguments, **options), lambda: theirs(array, *arguments, **options))


ginterp.set_threads(1)
sitk.ProcessObject.SetGlobalDefaultNumberOfThreads(1)
brain = sitk.ReadImage("/usr/share/mricron/templates/ch2.nii.gz", sitk.sitkFloat32)
centre = brain.TransformContinuousIndexToPhysicalPoint([(n - 1) / 2 for n in brain.GetSize()])
turn = sitk.Euler3DTransform(centre, 0.1, 0.15, 0.2)
report(
    "resample float32, against sitk.Resample",
    lambda: ginterp.resample(brain, turn, kernel="bspline3"),
    lambda: sitk.Resample(brain, turn, sitk.sitkBSpline),
)

pixels = sitk.GetArrayFromImage(brain)
matrix = np.reshape(turn.GetMatrix(), (3, 3))
middle = (np.array(pixels.shape) - 1) / 2
offset = middle - matrix @ middle
for dtype in (np.float32, np.float64, np.int16):
    against_scipy("affine_transform", pixels.astype(dtype), matrix, offset)
against_scipy("affine_transform", pixels, matrix, offset, mode="nearest")
against_scipy("map_coordinates", pixels, np.tensordot(matrix, np.indices(pixels.shape), 1) + offset.reshape(3, 1, 1, 1))
against_scipy("zoom", pixels, 1.1)
against_scipy("shift", pixels, 0.3)
against_scipy("rotate", pixels, 20)
