"""examples/Register.cxx on a brain with a known motion, and its transform in `ginterp resample`."""

import numpy
import SimpleITK as sitk
from conftest import run


def test_register_finds_the_motion_and_resample_undoes_it(programs, prefix, samples, tmp_path):
    brain = sitk.ReadImage(samples / "brain.nii.gz", sitk.sitkFloat32)
    truth = sitk.Euler3DTransform((0, 17, 19), 0.05, -0.08, 0.12, (4, -3, 2))
    fixed = sitk.Resample(brain, truth, sitk.sitkBSpline)
    paths = [tmp_path / name for name in ("fixed.nii", "moving.nii", "found.tfm", "aligned.nii")]
    sitk.WriteImage(fixed, paths[0])
    sitk.WriteImage(sitk.Sqrt(brain), paths[1])  # another contrast
    run(programs / "Register", *paths[:3])

    found = sitk.ReadTransform(paths[2])
    for point in numpy.random.default_rng(0).uniform(-60, 60, (20, 3)):
        numpy.testing.assert_allclose(found.TransformPoint(point), truth.TransformPoint(point), atol=0.2)  # mm

    run(prefix / "bin" / "ginterp", "resample", samples / "brain.nii.gz", paths[3], "--transform", paths[2])
    before, after, wanted = map(sitk.GetArrayFromImage, (brain, sitk.ReadImage(paths[3], sitk.sitkFloat32), fixed))
    assert numpy.mean((after - wanted) ** 2) < numpy.mean((before - wanted) ** 2) / 50
