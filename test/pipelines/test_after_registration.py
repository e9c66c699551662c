"""Points, Jacobians and transform files beside ANTs and ANTsPy."""

import pickle
import subprocess

import ants
import numpy as np
import pytest
import SimpleITK as sitk
from registration import CHAIN, moved, write_files
from support import GINTERP, load

import ginterp

POINTS = np.random.default_rng(0).uniform(-35, 35, (500, 3))


def both(ours, theirs):
    subprocess.run([GINTERP, *ours.split(), *CHAIN], check=True)
    subprocess.run(theirs.split(), check=True)


def test_backward_gives_the_points_of_ants():
    write_files()
    np.savetxt("in.csv", np.column_stack([POINTS, np.zeros(500)]), delimiter=",", header="x,y,z,t", comments="")
    both(
        "points in.csv ours.csv --backward",
        "antsApplyTransformsToPoints -d 3 -p 1 -i in.csv -o theirs.csv -t warp.nii.gz -t affine.mat",
    )
    ours, theirs = (np.loadtxt(f"{name}.csv", delimiter=",", skiprows=1) for name in ("ours", "theirs"))
    np.testing.assert_allclose(ours, theirs, atol=1e-5, rtol=0)


def test_the_field_and_the_jacobian_of_ants():
    write_files()
    both(
        "transform ours.nii --reference fixed.nii",
        "antsApplyTransforms -d 3 -r fixed.nii -o [field.nii,1] -t warp.nii.gz -t affine.mat",
    )
    np.testing.assert_allclose(load("ours.nii"), load("field.nii"), atol=1e-5)
    both("transform ours.nii --reference fixed.nii --jacobian", "CreateJacobianDeterminantImage 3 field.nii theirs.nii")
    inside = (slice(2, -2),) * 3
    np.testing.assert_allclose(load("ours.nii")[inside], load("theirs.nii")[inside], rtol=5e-3)


def test_antspy_objects():
    truth = write_files()
    warp = ants.image_read("warp.nii.gz")
    sitk.WriteTransform(sitk.Euler3DTransform((1, 2, 3), 0.1, 0.2, 0.3), "euler.tfm")
    transform = pickle.loads(pickle.dumps(ginterp.Transform(warp, ants.read_transform("affine.mat"))))
    np.testing.assert_allclose(ginterp.move_points(POINTS, transform, True), moved(truth, POINTS), atol=1e-4)
    with pytest.raises(ginterp.Error, match="pass the field's image"):
        ginterp.Transform(ants.transform_from_displacement_field(warp))
    found = ginterp.move_points(POINTS, ants.read_transform("euler.tfm"), True)
    np.testing.assert_allclose(found, moved(sitk.ReadTransform("euler.tfm"), POINTS), atol=1e-4)


def test_the_result_of_antspys_registration():
    write_files()
    moving = ants.image_read("moving.nii")
    fixed = ginterp.resample(moving, ["warp.nii.gz", "affine.mat"], reference=ants.image_read("fixed.nii"))
    result = ants.registration(fixed, moving, "SyN", outprefix="found", random_seed=1)
    ours = ginterp.resample(moving, result["fwdtransforms"], reference=fixed, kernel="linear", boundary="clamp")
    np.testing.assert_allclose(ours.numpy(), result["warpedmovout"].numpy(), atol=0.01)
    affine, inverse_warp = result["invtransforms"]
    back = ginterp.resample(fixed, [f"[{affine},1]", inverse_warp], reference=moving, kernel="linear", boundary="clamp")
    np.testing.assert_allclose(back.numpy(), result["warpedfixout"].numpy(), atol=0.01)
