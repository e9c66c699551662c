"""The programs in examples/, built against the installed package, checked with SimpleITK."""

import shutil

import numpy
import SimpleITK as sitk
from conftest import SOURCE, run


def pixels(path):
    return sitk.GetArrayFromImage(sitk.ReadImage(path, sitk.sitkFloat32))


def test_the_readmes_project_turns_the_brain(prefix, samples, tmp_path):
    run("cmake", "-S", SOURCE / "examples/quickstart", "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path)
    brain = sitk.ReadImage(shutil.copy(samples / "brain.nii.gz", tmp_path), sitk.sitkFloat32)
    run(tmp_path / "turn", cwd=tmp_path)
    expected = sitk.Resample(brain, sitk.Euler3DTransform((0, 0, 0), 0.1, 0.15, 0.2), sitk.sitkBSpline5)
    assert numpy.std(pixels(tmp_path / "turned.nii.gz") - sitk.GetArrayFromImage(expected)) < 2


def test_rotate_gives_one_result_through_both_filters(programs, samples, tmp_path):
    run(programs / "Rotate", samples / "brain.nii.gz", tmp_path / "stock.nii", tmp_path / "ours.nii")
    numpy.testing.assert_allclose(pixels(tmp_path / "ours.nii"), pixels(tmp_path / "stock.nii"), atol=255e-5)


def test_rotate_with_the_cubic_spline_equals_simpleitk(programs, samples, tmp_path):
    run(programs / "Rotate", samples / "brain.nii.gz", tmp_path / "stock.nii", tmp_path / "ours.nii", "bspline3")
    brain = sitk.ReadImage(samples / "brain.nii.gz", sitk.sitkFloat32)
    centre = brain.TransformContinuousIndexToPhysicalPoint([(size - 1) / 2 for size in brain.GetSize()])
    expected = sitk.Resample(brain, sitk.Euler3DTransform(centre, 0.1, 0.15, 0.2), sitk.sitkBSpline)
    numpy.testing.assert_allclose(pixels(tmp_path / "ours.nii"), sitk.GetArrayFromImage(expected), atol=255e-5)


def test_zone_plate_shows_aliasing_only_when_interpolated(programs, tmp_path):
    run(programs / "ZonePlate", tmp_path / "plate.png")
    picture = pixels(tmp_path / "plate.png")
    interpolated, _, projected, fitted = (picture[:, 208 * i : 208 * i + 200] for i in range(4))
    assert interpolated[5:30, 5:30].std() > 60
    assert projected[5:30, 5:30].std() < 3
    assert numpy.abs(projected - fitted)[20:-20, 20:-20].max() <= 2
