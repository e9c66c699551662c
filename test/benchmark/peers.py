"""peers.py NAME MRI_FOLDER prints the seconds that a peer outside C++ takes, on one thread, for the benchmark's work.

Each peer is imported only when it is asked for, since Debian's Python and PyPI's have different ones.
"""

import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy

ANGLES = (0.1, 0.15, 0.2)


def seconds(work):
    """The median of as many runs as fit in a fifth of a second."""
    times = []
    while sum(times) < 0.2:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def rigid_scene(path):
    import SimpleITK as sitk

    sitk.ProcessObject.SetGlobalDefaultNumberOfThreads(1)
    brain = sitk.ReadImage(path, sitk.sitkFloat32)
    centre = brain.TransformContinuousIndexToPhysicalPoint([(size - 1) / 2 for size in brain.GetSize()])
    return sitk, brain, sitk.Euler3DTransform(centre, *ANGLES)


def simpleitk(path, interpolator):
    sitk, brain, rotation = rigid_scene(path)
    return seconds(lambda: sitk.Resample(brain, rotation, getattr(sitk, interpolator)))


def scipy(path):
    from scipy import ndimage

    sitk, brain, rotation = rigid_scene(path)
    voxels = sitk.GetArrayFromImage(brain)
    matrix = numpy.reshape(rotation.GetMatrix(), (3, 3))[::-1, ::-1]
    centre = (numpy.array(voxels.shape) - 1) / 2
    return seconds(lambda: ndimage.affine_transform(voxels, matrix, centre - matrix @ centre, order=3))


def opencv(path):
    import cv2
    import nibabel

    cv2.setNumThreads(1)
    middle = numpy.asarray(nibabel.load(path).dataobj[:, :, 90], numpy.float32).T
    picture = cv2.resize(middle, (2048, 2048), interpolation=cv2.INTER_CUBIC)
    rotation = cv2.getRotationMatrix2D((1023.5, 1023.5), numpy.degrees(0.2), 1)
    return seconds(lambda: cv2.warpAffine(picture, rotation, picture.shape, flags=cv2.INTER_CUBIC))


def transformix(path):
    """Its own figure for the resampling, with 10 x 10 x 10 cells and random coefficients of up to 5 mm."""
    sitk, brain, _ = rigid_scene(path)
    spline = sitk.BSplineTransformInitializer(brain, [10] * 3)
    grid = spline.GetCoefficientImages()[0]
    coefficients = numpy.random.default_rng(1).uniform(-5, 5, spline.GetNumberOfParameters())
    settings = {
        "Transform": ['"BSplineTransform"'],
        "NumberOfParameters": [len(coefficients)],
        "TransformParameters": coefficients,
        "FixedImageDimension": [3],
        "MovingImageDimension": [3],
        "UseDirectionCosines": ['"true"'],
        "ResampleInterpolator": ['"FinalBSplineInterpolator"'],
        "FinalBSplineInterpolationOrder": [3],
        "ResultImageFormat": ['"mha"'],
        "ResultImagePixelType": ['"float"'],
    }
    for prefix, image in (("", brain), ("Grid", grid)):
        settings[prefix + "Index"] = [0, 0, 0]
        settings[prefix + "Size"] = image.GetSize()
        settings[prefix + "Spacing"] = image.GetSpacing()
        settings[prefix + "Origin"] = image.GetOrigin()
        settings[prefix + "Direction"] = numpy.reshape(image.GetDirection(), (3, 3)).T.ravel()
    with tempfile.TemporaryDirectory() as folder:
        sitk.WriteImage(brain, Path(folder, "brain.mha"))
        lines = [f"({key} {' '.join(map(str, values))})\n" for key, values in settings.items()]
        Path(folder, "spline.txt").write_text("".join(lines))
        command = ["transformix", "-in", "brain.mha", "-tp", "spline.txt", "-out", ".", "-threads", "1"]
        log = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout
    minutes, rest = re.search(r"Resampling took (?:(\d+)m)?([\d.]+)s", log).groups("0")
    return 60 * float(minutes) + float(rest)


PEERS = {
    "rigid/simpleitk-linear": lambda path: simpleitk(path, "sitkLinear"),
    "rigid/simpleitk-bspline3": lambda path: simpleitk(path, "sitkBSpline"),
    "rigid/scipy-bspline3": scipy,
    "rotate2d/opencv-debian": opencv,
    "rotate2d/opencv-pypi": opencv,
    "spline/transformix": transformix,
}

if __name__ == "__main__":
    print(PEERS[sys.argv[1]](Path(sys.argv[2], "ch2.nii.gz")))
