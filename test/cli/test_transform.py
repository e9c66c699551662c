"""`ginterp transform` and `--modulate`, against SimpleITK, fslpy and warps whose Jacobian is known."""

from pathlib import Path

import nibabel as nib
import numpy as np
import pytest
import SimpleITK as sitk
from fsl.data.image import Image
from fsl.transform import flirt
from registration import AFFINE, CHAIN, moved, positions, total_of, wave_determinants, waves, write_files
from support import OBLIQUE, load, noise, refuse, resample, run

INSIDE = (slice(6, -6),) * 3
AFFINE_DETERMINANT = np.linalg.det(np.reshape(AFFINE.GetMatrix(), (3, 3)))
POINTS = np.random.default_rng(0).uniform(-15, 15, (20, 3))


def transform(*arguments, warns=""):
    result = run("transform", *arguments)
    assert (result.returncode, result.stdout) == (0, ""), result.stderr
    assert warns in result.stderr if warns else result.stderr == ""


def grid_points():
    return positions(sitk.ReadImage("fixed.nii"))


@pytest.mark.parametrize("name", ["out.tfm", "out.txt", "out.mat", "out.h5"])
def test_matrices_are_composed_and_inverted(name):
    write_files()
    turn = sitk.Euler3DTransform((1, 2, 3), 0.1, 0.2, 0.3)
    sitk.WriteTransform(turn, "turn.tfm")
    transform(name, "--transform", "turn.tfm", "--transform", "[affine.mat,1]")
    np.testing.assert_allclose(
        moved(sitk.ReadTransform(name), POINTS), moved(AFFINE.GetInverse(), moved(turn, POINTS)), atol=1e-9
    )


@pytest.mark.parametrize("name", ["out.nii.gz", "out.nrrd", "out.h5"])
def test_a_chain_becomes_one_field(name):
    truth = write_files()
    transform(name, *CHAIN, "--reference", "fixed.nii")
    if name.endswith(".h5"):
        written = sitk.ReadTransform(name)
    else:
        written = sitk.DisplacementFieldTransform(sitk.ReadImage(name, sitk.sitkVectorFloat64))
    np.testing.assert_allclose(moved(written, POINTS), moved(truth, POINTS), atol=2e-5)


def test_an_inverted_warp():
    write_files()
    transform("out.nii", "--transform", "[warp.nii.gz,1]", "--reference", "fixed.nii", warns="[no-inverse]")
    sources = (grid_points() + load("out.nii"))[INSIDE]
    np.testing.assert_allclose(sources + waves(sources), grid_points()[INSIDE], atol=0.02)


def test_matrices_for_other_toolkits():
    write_files()
    lps = np.diag([-1.0, -1, 1, 1])
    ras = lps @ nib.affines.from_matvec(np.reshape(AFFINE.GetMatrix(), (3, 3)), AFFINE.TransformPoint((0, 0, 0))) @ lps
    transform("ras.txt", "--transform", "affine.mat", "--output-kind", "ras")
    np.testing.assert_allclose(np.loadtxt("ras.txt"), ras, atol=1e-12)
    transform(
        "fsl.mat", "--transform", "affine.mat", "--output-kind=fsl", "--input=moving.nii", "--reference=fixed.nii"
    )
    expected = flirt.toFlirt(np.linalg.inv(ras), Image("moving.nii"), Image("fixed.nii"), "world", "world")
    np.testing.assert_allclose(np.loadtxt("fsl.mat"), expected, atol=1e-4)


def test_the_jacobian_of_a_known_warp():
    write_files()
    transform("out.nii", *CHAIN, "--reference", "fixed.nii", "--jacobian")
    expected = AFFINE_DETERMINANT * wave_determinants(grid_points())
    assert np.ptp(expected) > 0.5
    np.testing.assert_allclose(load("out.nii")[2:-2, 2:-2, 2:-2], expected[2:-2, 2:-2, 2:-2], rtol=3e-5)
    np.testing.assert_allclose(load("out.nii")[1:-1, 1:-1, 1:-1], expected[1:-1, 1:-1, 1:-1], rtol=3e-3)


def test_the_jacobian_of_a_warp_and_its_inverse_is_one():
    write_files()
    flags = ["--transform", "warp.nii.gz", "--transform", "[warp.nii.gz,1]", "--reference", "fixed.nii", "--jacobian"]
    assert run("transform", "out.nii", *flags).returncode == 0
    np.testing.assert_allclose(load("out.nii")[INSIDE], 1, atol=1e-4)


def test_the_rim_of_a_warp_is_no_stretch():
    """These voxels lie on the field's outer faces, where its displacement ends with a jump."""
    sitk.WriteImage(sitk.GetImageFromArray(np.ones((4, 4, 4, 3)), isVector=True), "warp.nii")
    faces = sitk.Image([5] * 3, sitk.sitkUInt8)
    faces.SetOrigin([-0.5] * 3)
    sitk.WriteImage(faces, "faces.nii")
    transform("out.nii", "--transform", "warp.nii", "--reference", "faces.nii", "--jacobian")
    np.testing.assert_allclose(load("out.nii"), 1, atol=1e-6)


@pytest.mark.parametrize(
    "flags",
    [
        CHAIN,
        [*CHAIN, "--type", "int16"],
        [*CHAIN, "--kernel", "linear", "--memory", "3M"],
        [*CHAIN, "--bounded"],
        ["--transform", "spline.tfm"],
        ["--transform", "[spline.tfm,1]", "--transform", "[affine.mat,1]"],
        ["--transform", "mirror.tfm"],
    ],
    ids=" ".join,
)
def test_modulation_keeps_the_total(flags):
    write_files()
    moving = sitk.ReadImage("moving.nii") * 100
    sitk.WriteImage(moving, "moving.nii")
    spline = sitk.BSplineTransformInitializer(sitk.ConstantPad(moving, [15] * 3, [15] * 3), [6] * 3)
    spline.SetParameters(8 * noise(spline.GetNumberOfParameters(), float) - 4)
    sitk.WriteTransform(spline, "spline.tfm")
    sitk.WriteTransform(sitk.ScaleTransform(3, (-1.2, 1, 1)), "mirror.tfm")
    totals = []
    for option in ([], ["--modulate"]):
        assert run("resample", "moving.nii", "out.nii", "--reference", "fixed.nii", *flags, *option).returncode == 0
        totals.append(total_of(sitk.ReadImage("out.nii")) / total_of(moving))
    assert abs(totals[0] - 1) > 0.01
    assert totals[1] == pytest.approx(1, abs=1e-3)


def test_modulation_needs_a_transform():
    write_files()
    resample("moving.nii", "out.nii", "--spacing", "1", "--modulate", warns="option-ignored")


def test_a_fold_gets_a_warning():
    write_files(height=30)
    resample(
        "moving.nii", "out.nii", "--reference", "fixed.nii", *CHAIN, "--modulate", "--antialias=off", warns="[folds]"
    )
    transform("out.nii", *CHAIN, "--reference", "fixed.nii", "--jacobian", warns="[folds]")
    assert load("out.nii").min() < 0


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ("out.tfm --transform warp.nii.gz", "is a warp"),
        ("out.nii --transform warp.nii.gz", "--reference"),
        ("out.tfm --transform affine.mat --jacobian", "is an image"),
        ("out.txt --transform affine.mat --output-kind fsl", "--input and --reference"),
        ("out.txt --transform warp.nii.gz --output-kind ras", "one matrix"),
        ("affine.mat --transform [affine.mat,1]", "affine.mat"),
    ],
)
def test_refusals(arguments, says):
    write_files()
    refuse(*arguments.split(), command="transform", says=says)


def test_ants_inverse_list_needs_its_matrix_inverted():
    write_files()
    Path("affine.mat").rename("0GenericAffine.mat")
    Path("warp.nii.gz").rename("1InverseWarp.nii.gz")
    resample(
        "fixed.nii",
        "out.nii",
        "--transform=0GenericAffine.mat",
        "--transform=1InverseWarp.nii.gz",
        warns="not inverted",
    )
    resample("fixed.nii", "out.nii", "--transform=[0GenericAffine.mat,1]", "--transform=1InverseWarp.nii.gz")


@pytest.mark.parametrize(
    ("name", "frames", "beside", "code"),
    [
        ("dwi.nii.gz", 4, "dwi.bvec", "gradients-not-turned"),
        ("data.nii", 4, "bvecs", "gradients-not-turned"),
        ("dti_V1.nii", 3, "other.bvec", "not-reoriented"),
        ("dti_tensor.nii", 6, "other.bvec", "not-reoriented"),
    ],
)
def test_diffusion_data_is_never_turned_in_silence(name, frames, beside, code):
    nib.save(nib.Nifti1Image(noise((6, 6, 6, frames)), OBLIQUE), name)
    nib.save(nib.Nifti1Image(noise((6, 6, 6, frames)), OBLIQUE), "bold.nii")
    Path(beside).write_text("0 1 0 0\n0 0 1 0\n0 0 0 1\n")
    for flags in (["--rotate", "5"], ["--upright"]):
        resample(name, "out.nii", *flags, warns=f"[{code}]")
        resample("bold.nii", "out.nii", *flags)
    resample(name, "out.nii", "--shift", "1", "--spacing", "0.7,0.8,0.9")
    if code == "not-reoriented":
        refuse(name, "out.nii", "--rotate", "5", "--reorient", says="vecreg")
