"""DICOM folders, made by altering one of pydicom's real slices."""

from pathlib import Path

import nibabel as nib
import numpy as np
import pydicom
import pytest
import SimpleITK as sitk
from support import (
    NIBABEL_DATA,
    PYDICOM_DATA,
    TILT,
    assert_same_grid,
    from_itk,
    load,
    noise,
    refuse,
    resample,
    sample,
    save,
)


def write_series(positions, number=1, orientation=(1, 0, 0, 0, 1, 0), slopes=None):
    """Returns the rescaled volume. Neither the names nor the instance numbers are in the order of the slices."""
    Path("scan").mkdir(exist_ok=True)
    stored = noise((len(positions), 5, 6), np.uint8, seed=number).astype(np.int16)
    slopes = slopes or [1] * len(positions)
    for i, position in enumerate(positions):
        data = pydicom.dcmread(sample(PYDICOM_DATA / "CT_small.dcm"))
        data.Rows, data.Columns = stored.shape[1:]
        data.PixelData = stored[i].tobytes()
        data.PixelSpacing = [0.5, 0.75]
        data.ImagePositionPatient = [f"{x:.6f}" for x in position]
        data.ImageOrientationPatient = [f"{x:.9f}" for x in orientation]
        data.RescaleSlope, data.RescaleIntercept = slopes[i], -100
        data.SeriesInstanceUID, data.SeriesNumber, data.SeriesDescription = f"1.2.3.{number}", number, f"Run {number}"
        data.SOPInstanceUID = f"1.2.3.{number}.{i}"
        del data[0xFFFC, 0xFFFC]  # the padding behind the pixels
        data.save_as(f"scan/{number}-{(i + 2) % len(positions)}")
    return stored.T * slopes - 100


def along_z(*heights):
    return [(0, 0, z) for z in heights]


def test_an_oblique_series():
    volume = write_series([[10, 20, 30] + 2.5 * i * TILT[:, 2] for i in range(4)], orientation=TILT.T[:2].ravel())
    Path("scan/notes.txt").write_text("not an image")
    resample("scan", "out.nii")
    np.testing.assert_array_equal(load("out.nii"), volume)
    expected = np.diag([-1, -1, 1, 1]) @ nib.affines.from_matvec(TILT * [0.75, 0.5, 2.5], [10, 20, 30])
    np.testing.assert_allclose(nib.load("out.nii").affine, expected, atol=1e-5)
    resample("scan", "out.nrrd")
    assert b"CompressedSamples" not in Path("out.nrrd").read_bytes()  # the patient's name


def test_a_real_series():
    folder = sample(PYDICOM_DATA / "dicomdirtests/98892001/CT5N")
    expected = sitk.ReadImage(sitk.ImageSeriesReader.GetGDCMSeriesFileNames(str(folder)))
    resample(folder, "out.mha")
    assert_same_grid(sitk.ReadImage("out.mha"), expected)
    np.testing.assert_array_equal(load("out.mha"), from_itk(expected))


@pytest.mark.parametrize("name", ["MR_small_implicit", "MR_small_bigendian", "MR_small_RLE", "image_dfl"])
def test_single_files(name):
    path = sample(PYDICOM_DATA / f"{name}.dcm")
    resample(path, "out.mha")
    np.testing.assert_array_equal(load("out.mha"), load(path))


@pytest.mark.parametrize("name", ["rtdose", "rtdose_rle"])
def test_a_real_dose_is_in_gray(name):
    dose = pydicom.dcmread(sample(PYDICOM_DATA / f"{name}.dcm"))
    resample(dose.filename, "out.mha")
    np.testing.assert_allclose(load("out.mha").T, dose.pixel_array * float(dose.DoseGridScaling))
    assert sitk.ReadImage("out.mha").GetSpacing() == pytest.approx((10, 10, 5))


def test_a_codestream_without_the_headers_sign():
    path = sample(PYDICOM_DATA / "J2K_pixelrep_mismatch.dcm")
    resample(path, "out.mha")
    np.testing.assert_array_equal(load("out.mha")[..., 0].T, pydicom.dcmread(path).pixel_array)


@pytest.mark.parametrize("dtype", [np.uint16, np.int16])
def test_our_own_file_reads_back(dtype):
    image = save("in.mha", noise((5, 6, 7), dtype), oblique=True)
    resample("in.mha", "out.dcm")
    resample("out.dcm", "back.mha")
    assert_same_grid(sitk.ReadImage("back.mha"), image)
    np.testing.assert_array_equal(load("back.mha"), from_itk(image))
    np.testing.assert_array_equal(load("out.dcm"), from_itk(image))


def test_each_slice_has_its_own_scale():
    volume = write_series(along_z(0, 1, 2), slopes=[1, 0.25, 300])
    resample("scan", "out.mha")
    np.testing.assert_array_equal(load("out.mha"), volume)


def test_choosing_a_series():
    write_series(along_z(0, 1), number=1)
    second = write_series(along_z(0, 1, 2), number=2)
    refuse("scan", "out.mha", says="--series")
    refuse("scan", "out.mha", "--series", 3, says="1.2.3.2 (number 2, 'Run 2', 3 files)")
    for name in ("2", "run 2", "1.2.3.2"):
        resample("scan", "out.mha", "--series", name)
        np.testing.assert_array_equal(load("out.mha"), second)


def test_slices_that_share_a_position():
    write_series(along_z(0, 0, 1, 1))
    refuse("scan", "out.mha", says="share a position")


def test_a_tilted_gantry_gives_the_true_positions():
    write_series([(0, 0.5 * i, 2 * i) for i in range(4)])
    resample("scan", "out.nii", warns="gantry tilt of 14.04 degrees")
    np.testing.assert_allclose(nib.load("out.nii").affine @ [0, 0, 3, 1], [0, -1.5, 6, 1], atol=1e-6)


@pytest.mark.parametrize("length", [-2, 700, 140])
def test_a_truncated_last_slice_is_not_left_out(length):
    write_series(along_z(0, 1, 2, 3))
    Path("scan/1-1").write_bytes(Path("scan/1-1").read_bytes()[:length])
    refuse("scan", "out.mha", says="truncated")


@pytest.mark.parametrize(
    ("name", "says"),
    [("rtplan", "without an image"), ("rtdose_expb", "scramble"), ("SC_rgb_rle_16bit", "scramble")],
)
def test_files_that_itk_cannot_decode(name, says):
    refuse(sample(PYDICOM_DATA / f"{name}.dcm"), "out.mha", says=says)


def test_a_mosaic_is_named():
    refuse(
        sample(NIBABEL_DATA / "0.dcm"), "out.mha", says="mosaic, whose tiles are the slices; convert it with dcm2niix"
    )
