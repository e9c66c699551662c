"""resize_quality.py GINTERP MRI_FOLDER [PICTURE ...] prints what survives shrinking by 0.37 and enlarging again.

The figures are signal-to-noise ratios in dB, over the whole image. A peer gets its best setting on each image.
"""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import cv2
import nibabel
import numpy
import PIL.Image
from scipy import ndimage
from splineops.resize import resize

FACTOR = 0.37


def ginterp(program, flags, image, shape):
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "in.nii"), Path(folder, "out.nii")
        nibabel.save(nibabel.Nifti1Image(image, numpy.eye(4)), source)
        size = ",".join(map(str, shape))
        subprocess.run([program, "resample", source, target, "--size", size, *flags], check=True)
        return nibabel.load(target, mmap=False).get_fdata(dtype=numpy.float32)


def spline(sigma, image, shape):
    """A Gaussian of `sigma` output pixels, then the cubic B-spline."""
    ratios = numpy.divide(shape, image.shape)
    smooth = ndimage.gaussian_filter(image, sigma / ratios, mode="mirror")
    return ndimage.zoom(smooth, ratios, order=3, mode="mirror", grid_mode=True)


def opencv(mode, image, shape):
    return cv2.resize(image, shape[::-1], interpolation=mode)


def splineops(method, image, shape):
    return resize(image, output_size=shape, method=method)


def round_trip(image, shrink, enlarge):
    back = enlarge(shrink(image, tuple(round(FACTOR * n) for n in image.shape)), image.shape)
    return 10 * numpy.log10(numpy.square(image, dtype=float).sum() / numpy.square(back - image, dtype=float).sum())


def main(program, mri_folder, *pictures):
    brain = nibabel.load(Path(mri_folder, "ch2.nii.gz")).get_fdata(dtype=numpy.float32)
    images = {"ch2, axial slice 90": brain[:, :, 90].copy(), "ch2, sagittal slice 80": brain[80].copy()}
    images |= {Path(path).stem: numpy.asarray(PIL.Image.open(path).convert("F")) for path in pictures}

    project = partial(ginterp, program, [])
    reflect = partial(ginterp, program, ["--boundary", "reflect"])
    interpolate = partial(ginterp, program, ["--antialias", "off"])
    cubic = partial(spline, 0)
    enlargers = [partial(opencv, cv2.INTER_CUBIC), partial(opencv, cv2.INTER_LANCZOS4), cubic]
    antialiased = partial(splineops, "cubic-antialiasing")
    methods = {
        "Least squares": [(project, project)],
        "With reflect": [(reflect, reflect)],
        "Interpolation": [(interpolate, interpolate)],
        "Gaussian, B-spline": [(partial(spline, sigma), cubic) for sigma in (0.2, 0.25, 0.3, 0.35, 0.4, 0.5)],
        "OpenCV area": [(partial(opencv, cv2.INTER_AREA), enlarge) for enlarge in enlargers],
        "splineops": [(antialiased, partial(splineops, "cubic")), (antialiased, antialiased)],
    }
    print("| Image |", " | ".join(methods), "|\n|---|" + "--:|" * len(methods))
    for name, image in images.items():
        scores = [max(round_trip(image, *pair) for pair in pairs) for pairs in methods.values()]
        print(f"| {name} |", " | ".join(f"{score:.2f}" for score in scores), "|")


if __name__ == "__main__":
    main(*sys.argv[1:])
