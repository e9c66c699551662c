"""Python takes every transform that the command takes, with the same result, through whichever library it has."""

import pickle
import subprocess
import sys
import warnings
from pathlib import Path

import nibabel as nib
import nitransforms
import numpy as np
import pytest
import SimpleITK as sitk
from dicom_files import item, write
from registration import AFFINE, centre_of_mass, moved, write_files
from support import from_itk, load, noise, resample

import ginterp

POINTS = np.random.default_rng(0).uniform(-15, 15, (20, 3))
RAS = np.array([-1, -1, 1])
WORLD = nib.affines.from_matvec(
    np.reshape(AFFINE.GetMatrix(), (3, 3)) * np.outer(RAS, RAS), AFFINE.TransformPoint((0, 0, 0)) * RAS
)
FILES = ["warp.nii.gz", "affine.mat"]


@pytest.fixture(autouse=True)
def truth(_scratch_folder):
    return write_files()


def write_other_kinds(truth):
    fixed, moving = nib.load("fixed.nii"), nib.load("moving.nii")
    for kind, name in {"fsl": "flirt.mat", "afni": "t.aff12.1D", "lta": "t.lta"}.items():
        nitransforms.linear.Affine(WORLD, reference=fixed).to_filename(name, fmt=kind, moving=moving)
    np.savetxt("ras.txt", WORLD)
    spline = sitk.BSplineTransformInitializer(sitk.ReadImage("fixed.nii"), [2, 3, 2])
    spline.SetParameters(4 * noise(spline.GetNumberOfParameters(), float))
    for name, transform in {
        "both.h5": truth,
        "spline.tfm": spline,
        "euler.tfm": sitk.Euler3DTransform((1, 2, 3), 0.1, 0.2, 0.3),
    }.items():
        sitk.WriteTransform(transform, name)
    vectors = np.asarray(nib.load("warp.nii.gz").dataobj, "f4")
    nib.save(nib.Nifti1Image(vectors[:, :, :, 0], fixed.affine), "fnirt.nii")
    in_ras = nib.Nifti1Image(vectors * np.float32(RAS), fixed.affine)
    in_ras.header.set_intent("displacement vector")
    nib.save(in_ras, "ras.nii")
    Path("elastix.txt").write_text(
        '(Transform "EulerTransform")\n(FixedImageDimension 3)\n'
        "(TransformParameters 0.1 0.2 0.3 1 2 3)\n(CenterOfRotationPoint 3 2 1)\n"
    )


@pytest.mark.parametrize("library", ["SimpleITK", "nibabel"])
@pytest.mark.parametrize(
    ("files", "kind"),
    [
        *[
            ([name], None)
            for name in ("both.h5", "spline.tfm", "euler.tfm", "t.aff12.1D", "t.lta", "ras.nii", "elastix.txt")
        ],
        (FILES, None),
        (["[affine.mat,1]", "[euler.tfm,1]"], None),
        (["flirt.mat"], "fsl"),
        (["[flirt.mat,1]"], "fsl"),
        (["fnirt.nii"], "fsl-relative"),
        (["ras.txt"], "ras"),
    ],
    ids=str,
)
def test_files_as_in_the_command(truth, files, kind, library):
    write_other_kinds(truth)
    flags = [word for name in files for word in ("--transform", name)] + ["--transform-kind", kind] * bool(kind)
    resample("moving.nii", "out.nii", "--reference", "fixed.nii", *flags)
    read = sitk.ReadImage if library == "SimpleITK" else nib.load
    transform = pickle.loads(pickle.dumps(ginterp.Transform(*files, kind=kind)))
    result = ginterp.resample(read("moving.nii"), transform, reference=read("fixed.nii"))
    assert load("out.nii").max() > 10
    np.testing.assert_allclose(
        from_itk(result) if library == "SimpleITK" else result.dataobj, load("out.nii"), atol=2e-3
    )


def run_with_only(libraries, files):
    hidden = {"SimpleITK", "itk", "nibabel", "h5py", "ants"} - set(libraries)
    code = (
        "import importlib.util as u, sys; find = u.find_spec;"
        f"u.find_spec = lambda n: None if n in {hidden} else find(n);"
        f"import ginterp; print(*ginterp.move_points([1, 2, 3], {files}, backward=True));"
        f"assert not {hidden} & sys.modules.keys()"
    )
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    ("libraries", "files"),
    [(["nibabel"], FILES), (["itk"], FILES), (["h5py"], "both.h5"), (["SimpleITK"], "both.h5")],
    ids=str,
)
def test_any_one_library_will_do(truth, libraries, files):
    sitk.WriteTransform(truth, "both.h5")
    result = run_with_only(libraries, repr(files))
    assert result.returncode == 0, result.stderr
    np.testing.assert_allclose(np.array(result.stdout.split(), float), truth.TransformPoint((1, 2, 3)), atol=1e-5)


def test_without_a_library_it_says_what_to_install():
    assert run_with_only([], "'affine.mat'").returncode == 0
    assert "install SimpleITK or antspyx or itk or nibabel" in run_with_only([], "'warp.nii.gz'").stderr


def test_objects_of_every_library(truth):
    field = np.asarray(nib.load("warp.nii.gz").dataobj)[:, :, :, 0]
    dense = nitransforms.DenseFieldTransform(nib.Nifti1Image(field * RAS, nib.load("fixed.nii").affine))
    matrix = np.column_stack([np.reshape(AFFINE.GetMatrix(), (3, 3)), AFFINE.TransformPoint((0, 0, 0))])
    for parts in (
        [truth],
        [Path("warp.nii.gz"), AFFINE],
        [sitk.ReadImage("warp.nii.gz"), matrix],
        [ginterp.Transform(nib.load("warp.nii.gz")), matrix.tolist()],
        [nitransforms.TransformChain([dense, nitransforms.linear.Affine(WORLD)])],
    ):
        transform = pickle.loads(pickle.dumps(ginterp.Transform(*parts)))
        np.testing.assert_allclose(
            ginterp.move_points(POINTS, transform, backward=True), moved(truth, POINTS), atol=2e-5
        )
        np.testing.assert_allclose(ginterp.move_points(POINTS, transform.inverse()), moved(truth, POINTS), atol=2e-5)
        np.testing.assert_allclose(ginterp.move_points(moved(truth, POINTS), parts), POINTS, atol=2e-5)


def test_a_blob_and_its_point_arrive_together():
    moving, fixed = sitk.ReadImage("moving.nii"), sitk.ReadImage("fixed.nii")
    arrived = centre_of_mass(ginterp.resample(moving, "affine.mat", reference=fixed))
    np.testing.assert_allclose(ginterp.move_points(centre_of_mass(moving), "affine.mat"), arrived, atol=1e-2)
    in_ras = ginterp.move_points(centre_of_mass(moving) * RAS, WORLD, image=nib.load("moving.nii"))
    np.testing.assert_allclose(in_ras, arrived * RAS, atol=1e-2)


def test_a_matrix_for_each_frame():
    series = nib.Nifti1Image(noise((8, 9, 10, 3)), np.diag([2.0, 2, 2, 1]))
    motions = [nib.affines.from_matvec(np.eye(3), [2 * frame, 0, 0]) for frame in range(3)]
    for transform in (motions, np.array(motions), nitransforms.linear.LinearTransformsMapping(motions)):
        result = ginterp.resample(series, transform).get_fdata()
        for frame in range(3):
            np.testing.assert_array_equal(result[: 8 - frame, :, :, frame], series.dataobj[frame:, :, :, frame])
    with pytest.raises(ginterp.Error, match="2 frames, but the input has 3"):
        ginterp.resample(series, motions[:2])
    with pytest.raises(ginterp.Error, match="nor move points"):
        ginterp.move_points(POINTS, motions)


def test_a_dicom_registration():
    matrix = item(FrameOfReferenceTransformationMatrix=[2, 0, 0, 1, 0, 1, 0, 2, 0, 0, 1, 3, 0, 0, 0, 1])
    other = item(FrameOfReferenceUID="1.2", MatrixRegistrationSequence=[item(MatrixSequence=[matrix])])
    write("reg.dcm", None, "66.1", FrameOfReferenceUID="1.1", RegistrationSequence=[other])
    np.testing.assert_allclose(ginterp.move_points([1, 1, 1], "reg.dcm"), [3, 3, 4])


def test_air_never_becomes_water_in_silence():
    air, shift = np.full((6, 6, 6), -1000, np.int16), np.column_stack([np.eye(3), [2, 0, 0]])
    for transform in (shift, ginterp.Field(np.full((3, 6, 6, 6), 2.0))):
        with pytest.warns(ginterp.ResampleWarning, match="background-differs"):
            ginterp.resample(air, transform)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        ginterp.resample(air, shift, fill=0)
        ginterp.resample(air, shift, shape=4)
        ginterp.resample(air + 1000, shift)


def test_warnings_name_points_and_files():
    with pytest.warns(ginterp.ResampleWarning, match="point 1\\b"):
        found = ginterp.move_points([[5, 4], [1, 4]], ginterp.Field(np.tile([[[3.0]], [[0]]], (1, 9, 9))))
    np.testing.assert_allclose(found, [[2, 4], [np.nan, np.nan]], atol=1e-6)
    np.savetxt("flirt.mat", np.eye(4))
    with pytest.warns(ginterp.ResampleWarning, match="kind=fsl"):
        ginterp.Transform("flirt.mat")
    nib.save(nib.Nifti1Image(noise((6, 6, 6, 4)), np.eye(4)), "dwi.nii")
    Path("dwi.bvec").touch()
    with pytest.warns(ginterp.ResampleWarning, match="gradients-not-turned"):
        ginterp.resample(nib.load("dwi.nii"), WORLD)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("none.tfm", None, "none.tfm"),
        ("t.nii", "no image", "t.nii"),
        ("t.txt", "1 0 0 0\n0 1 0 0\n0 0 1 0\n", "add kind=fsl"),
        ("t.tfm", "Transform: AffineTransform_double_3_3\nParameters: 1 0 0\nFixedParameters: 0 0 0", "parameters"),
        ("t.tfm", "Transform: Euler2DTransform_double_2_2\nParameters: 1\nFixedParameters: 0 0", "t.tfm"),
        ("t.tfm", "Transform: Bent_double_3_3\nParameters: 1", "t.tfm"),
        ("fixed.nii", None, "no displacement field"),
    ],
)
def test_bad_files_are_refused(name, text, message):
    if text:
        Path(name).write_text(text)
    with pytest.raises(ginterp.Error, match=message):
        ginterp.Transform(name)
