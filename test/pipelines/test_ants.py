"""`ginterp apply-transforms` beside the real antsApplyTransforms, and under Nipype."""

import os
import subprocess
from pathlib import Path

import nibabel as nib
import numpy as np
import pytest
import SimpleITK as sitk
from scipy import ndimage
from support import GINTERP, MRI, OBLIQUE, noise, voxels

CHAIN = "-r ref.nii -t warp.nii -t [ a.mat, 1 ]"


@pytest.fixture(autouse=True)
def _scene():
    nib.save(nib.Nifti1Image(noise((14, 15, 16), np.int16), OBLIQUE), "in.nii")
    moved = OBLIQUE @ nib.affines.from_matvec(np.array([[0, 0.9, 0], [-1.1, 0, 0], [0, 0, 0.8]]), [1.3, 13.1, 0.7])
    nib.save(nib.Nifti1Image(np.zeros((12, 13, 17), np.uint8), moved), "ref.nii")
    field = ndimage.gaussian_filter(noise((12, 13, 17, 1, 3)) - 0.5, (3, 3, 3, 0, 0))
    save_components("warp.nii", 20 * field, "vector", moved)
    sitk.WriteTransform(sitk.Euler3DTransform((-15, 10, 45), 0.1, -0.2, 0.3, (1, 0.5, -1)), "a.mat")


def save_components(name, array, intent, affine=OBLIQUE):
    image = nib.Nifti1Image(array, affine)
    image.header.set_intent(intent, (3,) if intent == "symmetric matrix" else ())
    nib.save(image, name)


def both(line, extension="nii"):
    for name, program in (("ours", [GINTERP, "apply-transforms"]), ("theirs", ["antsApplyTransforms"])):
        subprocess.run([*program, *line.replace("OUT", f"{name}.{extension}").split()], check=True)
    return f"ours.{extension}", f"theirs.{extension}"


def assert_same(line, tolerance=1e-5):
    ours, theirs = map(nib.load, both(line))
    # NIfTI leaves the first two unused. The third holds the size of a tensor, which ANTs omits.
    for key in set(theirs.header) - {"regular", "extents", "intent_p1"}:
        if theirs.header[key].dtype.kind == "f":
            np.testing.assert_allclose(ours.header[key], theirs.header[key], atol=1e-4, err_msg=key)
        else:
            np.testing.assert_array_equal(ours.header[key], theirs.header[key], err_msg=key)
    np.testing.assert_allclose(ours.get_fdata(), theirs.get_fdata(), atol=tolerance * np.ptp(theirs.get_fdata()))


@pytest.mark.parametrize("flags", ["", "--float 1", "-f -7.5", "-u int"])
@pytest.mark.parametrize("name", ["Linear", "NearestNeighbor", "BSpline", "BSpline[ 2 ]", "BSpline[5]"])
def test_scalars(name, flags):
    assert_same(f"-d 3 -i in.nii -o OUT {CHAIN} -n {name} {flags}", 2e-5 if flags in ("-u int", "--float 1") else 1e-5)


@pytest.mark.parametrize("flags", ["-e 3", "-e 3 --time-index 1"])
def test_a_series(flags):
    image = nib.Nifti1Image(noise((14, 15, 16, 3)), OBLIQUE)
    image.header["pixdim"][4] = 2.5
    nib.save(image, "in.nii")
    assert_same(f"-i in.nii -o OUT {CHAIN} {flags}")


@pytest.mark.parametrize(("kind", "shape"), [(1, (1, 3)), (4, (1, 4)), (6, (1, 3))])
def test_components(kind, shape):
    save_components("in.nii", noise((14, 15, 16, *shape)), "vector")
    assert_same(f"-e {kind} -i in.nii -o OUT -r ref.nii -t a.mat")


def test_tensors():
    factors = noise((14, 15, 16, 1, 3, 3)) - 0.5
    tensors = 1e-3 * (factors @ factors.swapaxes(-1, -2) + 0.1 * np.eye(3))
    save_components("in.nii", tensors[(..., *np.tril_indices(3))], "symmetric matrix")
    assert_same("-e 2 -i in.nii -o OUT -r ref.nii -t a.mat")


def test_two_dimensions():
    sitk.WriteImage(sitk.GetImageFromArray(noise((9, 8))), "in.nii")
    sitk.WriteTransform(sitk.Euler2DTransform((4, 4), 0.3, (0.2, 1)), "a.mat")
    assert_same("-d 2 -i in.nii -r in.nii -o OUT -t a.mat")


@pytest.mark.parametrize("feature", [0, 1, 2])
def test_transforms_as_output(feature):
    assert_same(f"-o [OUT,1] {CHAIN}")
    nib.save(nib.Nifti1Image(noise((5, 6, 7)), np.eye(4)), "fixed.nii")
    nib.save(nib.Nifti1Image(noise((8, 6, 7)), OBLIQUE), "moving.nii")
    ours, theirs = map(
        sitk.ReadTransform, both(f"-o Linear[OUT,1] -t a.mat -t [fixed.nii,moving.nii,{feature}]", "mat")
    )
    assert ours.TransformPoint((1, 2, 3)) == pytest.approx(theirs.TransformPoint((1, 2, 3)), abs=1e-4)


@pytest.mark.parametrize(
    ("name", "most"),
    [
        ("Gaussian", 1e-5),
        *((f"{window}WindowedSinc", 0.03) for window in ("Lanczos", "Cosine", "Welch", "Hamming", "Blackman")),
        ("MultiLabel", 0.1),
        ("GenericLabel", 0.01),
    ],
)
def test_how_far_the_other_interpolators_differ(name, most):
    """It prints the figures in docs/switching.md."""
    source = nib.load(MRI / ("aal.nii.gz" if "Label" in name else "ch2.nii.gz"))
    nib.save(source.slicer[30:130, 50:150, 40:140], "in.nii")
    nib.save(source.slicer[55:105, 75:125, 65:115], "ref.nii")
    sitk.WriteTransform(sitk.Euler3DTransform((10, 25, 19), 0.1, 0.15, 0.2), "a.mat")
    ours, theirs = map(voxels, both(f"-i in.nii -r ref.nii -o OUT -t a.mat -n {name}"))
    difference = np.mean(ours != theirs) if "Label" in name else np.abs(ours - theirs).max() / np.ptp(theirs)
    print(f"{name}: {difference:.2g}")
    assert difference < most


@pytest.mark.parametrize("name", ["Linear", "LanczosWindowedSinc", "MultiLabel", "Gaussian"])
def test_nipype_through_a_link(monkeypatch, name):
    from nipype.interfaces.ants import ApplyTransforms

    ours, _ = both(f"-i in.nii -o OUT {CHAIN} -n {name}")
    Path("bin").mkdir()
    Path("bin/antsApplyTransforms").symlink_to(GINTERP)
    monkeypatch.setenv("PATH", f"{Path('bin').resolve()}{os.pathsep}/usr/bin")
    files = {"input_image": "in.nii", "reference_image": "ref.nii", "transforms": ["warp.nii", "a.mat"]}
    result = ApplyTransforms(**files, invert_transform_flags=[False, True], interpolation=name).run()
    np.testing.assert_array_equal(voxels(result.outputs.output_image), voxels(ours))
