"""Series, CTs and registrations as scanners and planning systems export them."""

from pathlib import Path

import numpy as np
import pydicom
import pytest
import SimpleITK as sitk
from dicom_files import RAMP, at, item, write
from support import load, refuse, resample, run

WEIGHTINGS = [(0, [0, 0, 0]), (1000, [1, 0, 0]), (1000, [0, 1, 0])]


@pytest.mark.parametrize("shuffled", [False, True])
def test_a_diffusion_series_in_philips_order(shuffled):
    for z in range(4):
        for n, t in enumerate(np.roll(range(3), z * shuffled)):
            b, gradient = WEIGHTINGS[t]
            weighting = {"DiffusionBValue": b, "DiffusionGradientOrientation": gradient}
            write(f"dwi/{z}{n}", RAMP[z] + 1000 * int(t), InstanceNumber=3 * z + n, **weighting, **at(2 * z))
    resample("dwi", "out.nii", warns="b-values")
    np.testing.assert_array_equal(load("out.nii").T, [RAMP, RAMP + 1000, RAMP + 2000])


@pytest.mark.parametrize("numbers", [[0, 1, 2, 3], [0, 2, 1, 3], [0, 3, 1, 2]])
def test_instance_numbers_in_runs(numbers):
    for n, number in enumerate(numbers):
        write(f"scan/{n}", RAMP[n], InstanceNumber=number, **at(n // 2))
    resample("scan", "out.nii")
    np.testing.assert_array_equal(load("out.nii").T, RAMP[[[0, 2], [1, 3]]])


def test_instance_numbers_without_a_system():
    for n, number in enumerate([0, 2, 1, 4, 3, 5]):
        write(f"scan/{n}", RAMP[0], InstanceNumber=number, **at(n // 2))
    refuse("scan", "out.nii", says="no one attribute orders")


def test_tiled_volumes_are_refused_by_name():
    write("in.dcm", RAMP[0], ImageType=["ORIGINAL", "PRIMARY", "M", "VFRAME"], **at(0))
    refuse("in.dcm", "out.nii", says="United Imaging")
    write("in.dcm", RAMP[0], **at(0))
    data = pydicom.dcmread("in.dcm")
    data.private_block(0x0019, "SIEMENS MR HEADER", create=True).add_new(0x0A, "US", 4)
    data.save_as("in.dcm")
    refuse("in.dcm", "out.nii", says="Siemens mosaic")


def test_rounded_positions_are_even():
    for z in range(24):
        write(f"ct/{z}", RAMP[0], **at(round(-101.3 + 1.25 * z, 1)))
    resample("ct", "out.mha")
    assert sitk.ReadImage("out.mha").GetSpacing()[2] == pytest.approx(1.25, abs=0.1 / 23)
    write("ct/10", RAMP[0], **at(-88.6))
    resample("ct", "out.mha", warns="uneven-slices")


def test_a_tilted_ct_is_told_its_flags():
    for z in range(8):
        tilted = at(2 * z) | {"ImageOrientationPatient": [1, 0, 0, 0, 0.96, -0.28]}
        write(f"ct/{z}", np.full((12, 12), -1000, np.int16), "2", **tilted)
    resample("ct", "out.nii", "--spacing", 1, warns="--upright gives")
    resample("ct", "out.nii", "--upright", warns="Set --fill to -1000")
    said = run("resample", "ct", "out.nii", "--upright", "--fill", -1000).stderr
    assert "--upright" not in said
    assert "--fill" not in said
    assert np.all(sitk.GetArrayFromImage(sitk.ReadImage("out.nii")) == -1000)


def test_elastixs_default_pixel_value():
    sitk.WriteImage(sitk.Image([6, 6, 6], sitk.sitkInt16), "in.nii")
    text = '(Transform "TranslationTransform")\n(TransformParameters 4 0 0)\n(FixedImageDimension 3)\n'
    Path("t.txt").write_text(text + "(DefaultPixelValue -7)\n")
    resample("in.nii", "out.nii", "--transform", "t.txt", warns="DefaultPixelValue -7")
    resample("in.nii", "out.nii", "--transform", "t.txt", "--fill", 0)


def write_patient():
    """Two series in one folder, each in a frame of reference of its own."""
    for number in (1, 2):
        own = {"SeriesInstanceUID": f"1.2.3.{number}", "SeriesNumber": number, "FrameOfReferenceUID": f"1.{number}"}
        for z in range(4):
            write(f"patient/{number}{z}", RAMP[z], **own, **at(3 * z))


def between(moving, fixed):
    return "patient", "out.nii", "--series", moving, "--reference", "patient", "--reference-series", fixed


def test_frames_of_reference():
    write_patient()
    refuse("patient/10", "out.nii", "--reference", "patient", says="--reference-series")
    resample("patient/10", "out.nii", "--reference", "patient", "--series", 1)
    resample(*between(1, 1))
    resample(*between(1, 2), warns="different frames of reference")


def write_registration(frames):
    def item_of(uid, matrices):
        parts = [item(FrameOfReferenceTransformationMatrix=np.ravel(matrix).tolist()) for matrix in matrices]
        return item(FrameOfReferenceUID=uid, MatrixRegistrationSequence=[item(MatrixSequence=parts)])

    items = [item_of(*each) for each in frames.items()]
    write("reg.dcm", None, "66.1", FrameOfReferenceUID="1.1", RegistrationSequence=items)


def shift(x, y, z):
    return np.array([[1, 0, 0, x], [0, 1, 0, y], [0, 0, 1, z], [0, 0, 0, 1]], float)


@pytest.mark.parametrize("transform", ["reg.dcm", "[reg.dcm,1]"])
def test_a_registration_finds_its_direction(transform):
    """Series 2 lies one slice higher in the frame of series 1."""
    write_patient()
    write_registration({"1.1": [np.eye(4)], "1.2": [shift(0, 0, 3)], "1.3": [shift(9, 9, 9)]})
    resample(*between(2, 1), "--transform", transform)
    np.testing.assert_array_equal(load("out.nii").T[1:], RAMP[:-1])
    resample(*between(1, 2), "--transform", transform)
    np.testing.assert_array_equal(load("out.nii").T[:-1], RAMP[1:])
    refuse("out.nii", "again.nii", "--transform", transform, says="joins 3 frames")


def test_a_registration_moves_points_into_its_own_frame():
    write_registration({"1.2": [shift(1, 2, 3), np.diag([2.0, 2, 2, 1])]})
    Path("in.csv").write_text("1,1,1\n")
    assert run("points", "in.csv", "out.csv", "--transform", "reg.dcm").stderr == ""
    assert Path("out.csv").read_text() == "4,6,8\n"


def test_registrations_that_do_not_apply():
    write_patient()
    for frames, says in (({"1.3": [np.eye(4)]}, "'1.2'"), ({}, "no linear"), ({"1.2": [np.eye(3)]}, "not 16 numbers")):
        write_registration(frames)
        refuse(*between(2, 1), "--transform", "reg.dcm", says=says)
