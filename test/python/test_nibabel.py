"""nibabel's images, and the options that move a grid."""

import nibabel as nib
import numpy as np
import pytest
import SimpleITK as sitk
from nibabel.processing import resample_from_to
from support import OBLIQUE, from_itk, noise, save

import ginterp

SHEARED = OBLIQUE @ nib.affines.from_matvec(np.array([[1, 0.2, 0], [0, 1, 0], [0.1, 0, 1]]))


@pytest.mark.parametrize("kind", [nib.Nifti1Image, nib.MGHImage])
def test_against_nibabels_own_resampling(kind):
    image = kind(noise((12, 13, 14)), SHEARED)
    reference = nib.Nifti1Image(np.zeros((4, 5, 6)), OBLIQUE @ nib.affines.from_matvec(np.eye(3), [4.2, 3.3, 4.6]))
    result = ginterp.resample(image, reference=reference, kernel="bspline3", antialias=False)
    assert type(result) is kind
    np.testing.assert_allclose(result.affine, reference.affine, atol=1e-5)
    np.testing.assert_allclose(result.get_fdata(), resample_from_to(image, reference).get_fdata(), atol=1e-4)


def test_a_series_keeps_its_shear_its_codes_and_its_time():
    image = nib.Nifti1Image(noise((4, 6, 8, 3), np.int16), SHEARED)
    image.set_sform(SHEARED, "mni")
    image.header["pixdim"][4] = 2.5
    nib.save(ginterp.resize(image, (8, 6, 8)), "out.nii")
    result = nib.load("out.nii")
    assert (result.shape, result.get_data_dtype()) == ((8, 6, 8, 3), np.int16)
    assert (result.header["sform_code"], result.header["qform_code"], result.header.get_zooms()[3]) == (4, 0, 2.5)
    np.testing.assert_allclose(
        result.affine, SHEARED @ nib.affines.from_matvec(np.diag([0.5, 1, 1]), [-0.25, 0, 0]), atol=1e-5
    )


def test_libraries_mix_and_a_matrix_is_in_ras():
    image = save("in.nii", noise((8, 9, 10)), oblique=True)
    shift = sitk.TranslationTransform(3, (1, 0.5, 0.3))
    expected = from_itk(sitk.Resample(image, shift, sitk.sitkBSpline))
    in_ras = nib.affines.from_matvec(np.eye(3), [-1, -0.5, 0.3])
    for transform in (shift, in_ras):
        result = ginterp.resample(nib.load("in.nii"), transform, reference=image, kernel="bspline3")
        np.testing.assert_allclose(result.get_fdata(), expected, atol=1e-4)
    result = ginterp.resample(image, shift, reference=nib.load("in.nii"), kernel="bspline3")
    np.testing.assert_allclose(from_itk(result), expected, atol=1e-4)


def test_labels_by_intent_and_an_upright_grid():
    image = nib.Nifti1Image(7 * (noise((6, 6, 6)) > 0.5).astype(np.uint8), OBLIQUE)
    image.header.set_intent("label")
    result = ginterp.resample(image, upright=True)
    np.testing.assert_allclose(result.affine[:3, :3], np.diag([1, 1.5, 2]), atol=1e-6)
    assert set(np.unique(result.dataobj)) == {0, 7}


def test_fit_and_invert():
    array, turn = noise((5, 8)), [[0, 1], [-1, 0]]
    np.testing.assert_array_equal(ginterp.resample(array, turn, fit=True), np.rot90(array))
    np.testing.assert_array_equal(ginterp.resample(array, turn, fit=True, invert=True), np.rot90(array, -1))
    with pytest.raises(ginterp.Error, match="no inverse"):
        ginterp.resample(array, np.zeros((2, 2)), invert=True)


def test_an_inverted_warp():
    warp = sitk.DisplacementFieldTransform(sitk.GetImageFromArray(np.broadcast_to([3.0, 0], (4, 10, 2)), isVector=True))
    with pytest.warns(ginterp.ResampleWarning, match="no-inverse"):
        result = ginterp.resample(np.tile(np.arange(10.0), (4, 1)), warp, invert=True, fill=-1)
    np.testing.assert_allclose(result[2], [-1] * 3 + list(range(7)), atol=1e-6)
