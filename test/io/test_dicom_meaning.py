"""The attributes that change a DICOM file's values or positions. Expected values follow from PS3.3."""

from pathlib import Path

import nibabel as nib
import numpy as np
import pydicom
import pytest
import SimpleITK as sitk
from dicom_files import AXIAL, RAMP, at, item, write
from support import load, refuse, resample


def groups(heights, **each):
    """Each further argument is a functional group, with the attributes for each frame."""
    each["PlanePositionSequence"] = [{"ImagePositionPatient": [10, 20, z]} for z in heights]
    shared = item(
        PixelMeasuresSequence=[item(PixelSpacing=[2, 2.5], SpacingBetweenSlices=3)],
        PlaneOrientationSequence=[item(ImageOrientationPatient=AXIAL["ImageOrientationPatient"])],
    )
    frames = [item(**{name: [item(**values[n])] for name, values in each.items()}) for n in range(len(heights))]
    return {"SharedFunctionalGroupsSequence": [shared], "PerFrameFunctionalGroupsSequence": frames}


def expect(source, values, spacing=None, origin=None, *flags, warns=None):
    resample(source, "out.mha", *flags, warns=warns)
    image = sitk.ReadImage("out.mha")
    np.testing.assert_allclose(sitk.GetArrayFromImage(image).squeeze(), values, rtol=1e-6)
    assert spacing is None or image.GetSpacing() == pytest.approx(spacing)
    assert origin is None or image.GetOrigin()[:3] == pytest.approx(origin)
    return image


@pytest.mark.parametrize("syntax", [pydicom.uid.ExplicitVRLittleEndian, pydicom.uid.ImplicitVRLittleEndian])
def test_each_frame_has_its_own_scale_and_place(syntax):
    scales = [{"RescaleSlope": slope, "RescaleIntercept": -slope} for slope in (1, 0.5, 3, 4)]
    write("in.dcm", RAMP, "130", syntax, **groups([9, 3, 0, 6], PixelValueTransformationSequence=scales))
    expect("in.dcm", ((RAMP.T - 1) * [1, 0.5, 3, 4]).T[[2, 1, 3, 0]], (2.5, 2, 3), (10, 20, 0))


def test_a_lookup_table_holds_its_ends():
    table = np.arange(100, dtype=np.uint16) ** 2
    lut = item(ModalityLUTType="US")
    lut.add_new("LUTDescriptor", "SS", [100, -50, 16])
    lut.add_new("LUTData", "OW", table.tobytes())
    stored = RAMP[0].astype(np.int16) * 5 - 70
    write("in.dcm", stored, ModalityLUTSequence=[lut], **at(0))
    expect("in.dcm", table[np.clip(stored + 50, 0, 99)])


def test_real_world_values():
    mapping = [{"RealWorldValueSlope": 0.25, "RealWorldValueIntercept": -1}] * 4
    write("in.dcm", RAMP, "30", **groups([0, 3, 6, 9], RealWorldValueMappingSequence=mapping))
    expect("in.dcm", RAMP / 4 - 1)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_float_pixels(dtype):
    write("in.dcm", (RAMP / 7).astype(dtype), "30", **groups([0, 3, 6, 9]))
    expect("in.dcm", RAMP / 7, (2.5, 2, 3))


def test_monochrome1_is_inverted_unless_it_has_real_values():
    write("in.dcm", RAMP[0], "1", PhotometricInterpretation="MONOCHROME1", BitsStored=12, HighBit=11)
    expect("in.dcm", 4095 - RAMP[0], warns="inverted")
    write("in.dcm", RAMP[0], "1", PhotometricInterpretation="MONOCHROME1", RescaleSlope=2, RescaleIntercept=0)
    expect("in.dcm", 2 * RAMP[0], warns="real values are kept")


@pytest.mark.parametrize("flags", [[], ["--clamp"], ["--memory", "1M"]])
def test_padding_is_not_tissue(flags):
    pixels = np.full((6, 24), 24, np.int16)
    pixels[:, :4], pixels[:, 4:8] = -2000, -1990
    for z in range(3):
        padding = {"PixelPaddingValue": -2000, "PixelPaddingRangeLimit": -1990}
        write(f"ct/{z}", pixels, "2", RescaleSlope=1, RescaleIntercept=-1024, **padding, **at(z))
    row = [7] + [-3024] * 8 + [-1000] * 15
    expect("ct", np.broadcast_to(row, (3, 6, 24)), None, None, "--shift", "3,0,0", "--fill", 7, *flags)
    expect("ct", np.broadcast_to([-3024] * 4 + [-1000] * 8, (3, 6, 12)), None, None, "--spacing", "5,0,0", *flags)


@pytest.mark.parametrize(
    ("offsets", "order", "lowest"), [([0, 3, 6, 9], 1, 5), ([5, 8, 11, 14], 1, 5), ([0, -3, -6, -9], -1, -4)]
)
def test_dose_offsets(offsets, order, lowest):
    write("in.dcm", RAMP.astype(np.uint32), "481.2", DoseGridScaling=0.5, GridFrameOffsetVector=offsets, **at(5))
    expect("in.dcm", RAMP[::order] / 2, (2.5, 2, 3), (10, 20, lowest))


@pytest.mark.parametrize(
    "name", ["PixelSpacing", "ImagerPixelSpacing", "NominalScannedPixelSpacing", "ImagePlanePixelSpacing"]
)
def test_spacing_whatever_the_class(name):
    write("in.dcm", RAMP[0], "7", **{name: [0.3, 0.2]})
    expect("in.dcm", RAMP[0], (0.2, 0.3, 1))


def region(delta):
    units = {"PhysicalUnitsXDirection": 3, "PhysicalUnitsYDirection": 3}
    return item(RegionSpatialFormat=1, PhysicalDeltaX=delta, PhysicalDeltaY=2 * delta, **units)


def test_an_ultrasound_cine_is_a_series_in_time():
    cine = {"FrameTime": 40, "FrameIncrementPointer": 0x00181063}
    write("in.dcm", RAMP, "3.1", SequenceOfUltrasoundRegions=[region(0.05)], **cine)
    assert expect("in.dcm", RAMP, (0.5, 1, 1, 0.04)).GetSize() == (6, 5, 1, 4)
    write("in.dcm", RAMP, "3.1", SequenceOfUltrasoundRegions=[region(0.05), region(0.02)], **cine)
    refuse("in.dcm", "out.mha", says="SequenceOfUltrasoundRegions differ")


def test_nuclear_medicine():
    common = {"PixelSpacing": [4, 4], "DetectorInformationSequence": [item(**at(30))], "SpacingBetweenSlices": -4}
    write("in.dcm", RAMP, "20", FrameIncrementPointer=0x00540080, SliceVector=[1, 2, 3, 4], **common)
    expect("in.dcm", RAMP[::-1], (4, 4, 4), (10, 20, 18))
    write("in.dcm", RAMP, "20", FrameIncrementPointer=0x00540090, AngularViewVector=[1, 2, 3, 4], **common)
    assert expect("in.dcm", RAMP).GetSize() == (6, 5, 1, 4)


def test_frames_that_nothing_places():
    write("in.dcm", RAMP, "7.3")
    expect("in.dcm", RAMP, warns="says where its frames lie")


@pytest.mark.parametrize(
    ("name", "values", "step"),
    [
        ("TemporalPositionIdentifier", [1, 2, 3], 2),
        ("AcquisitionNumber", [9, 10, 11], 2),
        ("TriggerTime", [0, 50, 100], 0.05),
        ("AcquisitionTime", ["095958.5", "100000", "100001.5"], 1.5),
        ("EchoTime", [5, 10, 40], 1),
    ],
)
def test_volumes_in_a_folder(name, values, step):
    for t, value in enumerate(values):
        for z in range(4):
            write(f"scan/{2 - t}{z}", RAMP[z] + 1000 * t, RepetitionTime=2000, **{name: value}, **at(3 * z))
    expect("scan", [RAMP, RAMP + 1000, RAMP + 2000], (2.5, 2, 3, step))
    Path("scan/00").unlink()
    refuse("scan", "out.mha", says="incomplete; separate them, or convert the series with dcm2niix")


def test_volumes_in_enhanced_files():
    for t in range(2):
        write(f"scan/{1 - t}", RAMP + t, "4.1", InstanceNumber=t + 1, **groups([0, 3, 6, 9]))
    expect("scan", [RAMP, RAMP + 1])
    content = [{"TemporalPositionIndex": t} for t in (2, 1, 1, 2)]
    write("in.dcm", RAMP, "4.1", **groups([0, 0, 3, 3], FrameContentSequence=content))
    expect("in.dcm", RAMP[[[1, 2], [0, 3]]])


@pytest.mark.parametrize(
    ("name", "values", "says"),
    [("ImageType", ["M", "P", "M", "P"], "ImageType"), ("EchoTime", [5, 10, 5, 10], "no one attribute orders")],
)
def test_volumes_that_are_not_plainly_ordered(name, values, says):
    for n, value in enumerate(values):
        write(f"scan/{n}", RAMP[0], InstanceNumber=n, **{name: value}, **at(0))
    refuse("scan", "out.mha", says=says)


def test_uneven_times_and_diffusion_are_named():
    for n, time in enumerate([0, 10, 100]):
        write(f"pet/{n}", RAMP[0], "128", FrameReferenceTime=time, **at(0))
        write(f"dwi/{n}", RAMP[0], AcquisitionNumber=n, DiffusionBValue=time, **at(0))
    resample("pet", "out.nii", warns="unevenly spaced in time")
    resample("dwi", "out.nii", warns="dcm2niix")


@pytest.mark.parametrize("storage", ["66.1", "66.2", "481.2", "11.1"])
def test_objects_without_pixels_are_not_series(storage):
    write("scan/image", RAMP[0], **at(0))
    write("scan/other", None, storage, SeriesInstanceUID="1.2.4", SeriesNumber=2)
    expect("scan", RAMP[0])
    refuse("scan/other", "out.mha", says="without an image")


def segmentation(masks, heights, numbers, kind="BINARY"):
    segments = [{"ReferencedSegmentNumber": number} for number in numbers]
    packed = {
        "BitsAllocated": 1,
        "BitsStored": 1,
        "HighBit": 0,
        "PixelData": np.packbits(masks, bitorder="little").tobytes(),
    }
    own = packed if kind == "BINARY" else {"MaximumFractionalValue": 200}
    write(
        "in.dcm", masks, "66.4", SegmentationType=kind, **own, **groups(heights, SegmentIdentificationSequence=segments)
    )


def test_segments_stay_apart():
    odd = (RAMP[0] % 2).astype(np.uint8)  # a frame of 30 bits ends within a byte
    segmentation(np.stack([odd, 1 - odd, odd]), [0, 0, 9], [1, 7, 7])
    expect("in.dcm", [7 - 6 * odd, 0 * odd, 0 * odd, 7 * odd], (2.5, 2, 3))
    resample("in.dcm", "out.nii", "--spacing", 1)
    assert set(np.unique(load("out.nii"))) == {0, 1, 7}
    assert nib.load("out.nii").header.get_intent()[0] == "label"
    segmentation(np.stack([odd, odd]), [0, 0], [2, 1])
    expect("in.dcm", [odd, 2 * odd], warns="overlap")
    segmentation(np.stack([50 * odd, 100 * odd]), [0, 0], [1, 2], "FRACTIONAL")
    expect("in.dcm", [odd / 4, odd / 2], warns="fractions")


@pytest.mark.parametrize("claim", [{"NumberOfFrames": 2_000_000_000}, {"Rows": 65535, "Columns": 65535}])
def test_a_claim_beyond_the_file(claim):
    write("in.dcm", RAMP, **claim)
    refuse("in.dcm", "out.mha", says="claims")


@pytest.mark.parametrize("name", ["SpacingBetweenSlices", "SliceThickness"])
def test_a_decimal_comma_in_the_geometry(name):
    write("in.dcm", RAMP[0], **at(0), **{name: 3.25})
    Path("in.dcm").write_bytes(Path("in.dcm").read_bytes().replace(b"3.25", b"3,25"))
    resample("in.dcm", "out.mha", warns=f"{name} of 'in.dcm' is '3,25'")
