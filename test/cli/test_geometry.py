"""Where things end up: grids, --rotate and --shift."""

import nibabel as nib
import numpy as np
import pytest
import SimpleITK as sitk
from support import TILT, assert_same_grid, from_itk, load, noise, refuse, resample, save


def centre_of(image):
    return image.TransformContinuousIndexToPhysicalPoint([(n - 1) / 2 for n in image.GetSize()])


def test_a_finer_grid_has_no_black_edge():
    save("in.mha", np.ones((4, 4, 1), np.float32))
    resample("in.mha", "out.mha", "--spacing", 0.5)
    image = sitk.ReadImage("out.mha")
    assert (image.GetSize(), image.GetOrigin(), image.GetSpacing()) == ((8, 8, 1), (-0.25, -0.25, 0), (0.5, 0.5, 1))
    np.testing.assert_allclose(from_itk(image), 1, atol=1e-6)


@pytest.mark.parametrize("flags", [("--spacing", "2,3,4"), ("--size", 2)])
def test_a_coarser_grid_shares_the_centre(flags):
    save("in.mha", noise((4, 4, 4)), oblique=True)
    resample("in.mha", "out.nii", *flags)
    origin = [10, -20, 30] + TILT @ [0.5, 0.75, 1]
    expected = np.diag([-1, -1, 1, 1]) @ nib.affines.from_matvec(TILT * [2, 3, 4], origin)
    image = nib.load("out.nii")
    assert image.shape == (2, 2, 2)
    np.testing.assert_allclose(image.get_sform(), expected, atol=1e-5)
    np.testing.assert_allclose(image.get_qform(), expected, atol=1e-5)


def test_rotation_and_shift_match_itk():
    image = save("in.mha", noise((12, 13, 14), np.float64), oblique=True)
    resample("in.mha", "out.mha", "--rotate", "10,-20,30", "--shift", "-1,2,3", "--kernel", "bspline3")
    motion = sitk.Euler3DTransform(centre_of(image), *np.radians([10, -20, 30]), (-1, 2, 3))
    motion.SetComputeZYX(True)
    expected = sitk.Resample(image, motion.GetInverse(), sitk.sitkBSpline)
    assert_same_grid(sitk.ReadImage("out.mha"), image)
    np.testing.assert_allclose(load("out.mha"), from_itk(expected), atol=1e-8)


def test_fit_holds_the_whole_picture_and_no_more():
    data = noise((9, 4), np.uint8)
    save("in.png", data)
    resample("in.png", "out.png", "--rotate", 90, "--fit")
    np.testing.assert_array_equal(load("out.png"), np.rot90(data))
    resample("in.png", "out.mha", "--rotate", 30, "--shift", "100,0", "--fit")
    image = sitk.ReadImage("out.mha")
    assert image.GetSize() == (10, 8)  # 9 cos 30 + 4 sin 30 = 9.8 by 9 sin 30 + 4 cos 30 = 7.96
    assert centre_of(image) == pytest.approx((104, 1.5))


def test_one_slice_turns_within_its_plane():
    image = save("in.mha", noise((6, 6, 1)), oblique=True)
    image.SetSpacing([1, 1, 3])
    sitk.WriteImage(image, "in.mha")
    resample("in.mha", "out.mha", "--rotate", 90)
    np.testing.assert_allclose(load("out.mha"), np.rot90(from_itk(image)), atol=1e-5)


def test_a_reference_gives_the_grid():
    image = save("in.mha", noise((12, 13, 14), np.float64), oblique=True)
    reference = sitk.Image([9, 8, 7], sitk.sitkUInt8)
    reference.SetOrigin([5.1, -10.2, 40.3])
    sitk.WriteImage(reference, "reference.nrrd")
    resample("in.mha", "out.mha", "--reference", "reference.nrrd", "--kernel", "bspline3", "--antialias", "off")
    assert_same_grid(sitk.ReadImage("out.mha"), reference)
    expected = from_itk(sitk.Resample(image, reference, sitk.Transform(), sitk.sitkBSpline))
    assert expected.any()
    np.testing.assert_allclose(load("out.mha"), expected, atol=1e-8)


def test_grids_that_do_not_overlap_get_a_warning():
    save("in.mha", noise((4, 4, 4)))
    save("far.mha", noise((4, 4, 4)), oblique=True)
    resample("in.mha", "out.mha", "--reference", "far.mha", warns="does not overlap")
    assert not load("out.mha").any()
    resample("in.mha", "out.mha", "--shift", 100, "--quiet", warns="does not overlap")


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        (["--spacing", "0"], "spacing"),
        (["--spacing", "-1"], "spacing"),
        (["--spacing", "nan"], "spacing"),
        (["--size", "0"], "size"),
        (["--spacing", "1,2"], "2 values for a 3-D image"),
        (["--rotate", "1,2"], "2 angles"),
        (["--shift", "inf"], "finite"),
        (["--reference", "flat.mha"], "is 2-D, but the input is 3-D"),
    ],
)
def test_impossible_grids(flags, says):
    save("in.mha", noise((4, 4, 4)))
    save("flat.mha", noise((4, 4)))
    refuse("in.mha", "out.mha", *flags, says=says)
