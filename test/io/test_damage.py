"""Damage and odd numbers that the formats' own libraries let pass."""

import gzip
import io
import zlib
from pathlib import Path

import numpy as np
import pydicom
import pytest
import tifffile
from PIL import Image
from pydicom.encaps import encapsulate
from support import load, noise, refuse, resample, save

PICTURE = noise((96, 96), np.uint8)


def jpeg(picture=PICTURE, **options):
    stream = io.BytesIO()
    Image.fromarray(picture).save(stream, "JPEG", **options)
    return stream.getvalue()


def without_a_block(data):
    return data[: len(data) // 2] + data[len(data) // 2 + 512 :]


@pytest.mark.parametrize("options", [{}, {"progressive": True}, {"restart_marker_rows": 1}], ids=str)
def test_a_jpeg_that_lost_a_block(options):
    Path("in.jpg").write_bytes(jpeg(**options))
    resample("in.jpg", "out.mha")
    Path("in.jpg").write_bytes(without_a_block(jpeg(**options)))
    refuse("in.jpg", "out.mha", says="corrupt")


def test_spare_bytes_in_a_jpeg():
    """Among the tables they cannot come from the pixels' codes."""
    whole, scan = jpeg(), b"\xff\xda"
    Path("in.jpg").write_bytes(whole.replace(scan, b"spare" + scan))
    resample("in.jpg", "out.mha")
    Path("in.jpg").write_bytes(whole[:-2] + b"spare" * 8 + whole[-2:])
    resample("in.jpg", "out.mha", warns="left over")


def write_dicom(syntax, pixels, samples=1):
    data = pydicom.Dataset()
    data.update({"SOPClassUID": "1.2.840.10008.5.1.4.1.1.7", "SOPInstanceUID": "1.2.9", "Rows": 96, "Columns": 96})
    data.update({"BitsAllocated": 8, "BitsStored": 8, "HighBit": 7, "PixelRepresentation": 0, "PixelData": pixels})
    data.SamplesPerPixel = samples
    data.PhotometricInterpretation = "MONOCHROME2"
    if samples > 1:
        data.update({"PhotometricInterpretation": "YBR_FULL_422", "PlanarConfiguration": 0})
    data.file_meta = pydicom.dataset.FileMetaDataset()
    data.file_meta.TransferSyntaxUID = syntax
    data.save_as("in.dcm", enforce_file_format=True)


@pytest.mark.parametrize("samples", [1, 3])
def test_a_jpeg_within_dicom(samples):
    whole = jpeg(noise((96, 96, samples), np.uint8).squeeze())
    write_dicom(pydicom.uid.JPEGBaseline8Bit, encapsulate([whole]), samples)
    resample("in.dcm", "out.mha")
    write_dicom(pydicom.uid.JPEGBaseline8Bit, encapsulate([without_a_block(whole)]), samples)
    refuse("in.dcm", "out.mha", says="corrupt")


def test_deflated_dicom():
    write_dicom(pydicom.uid.DeflatedExplicitVRLittleEndian, PICTURE.tobytes())
    resample("in.dcm", "out.mha")
    np.testing.assert_array_equal(load("out.mha").squeeze(), PICTURE.T)
    Path("in.dcm").write_bytes(Path("in.dcm").read_bytes()[:-500])
    refuse("in.dcm", "out.mha", says="corrupt")


def test_a_jpeg_within_tiff():
    Image.fromarray(PICTURE).save("in.tif", compression="jpeg")
    resample("in.tif", "out.mha")
    data = bytearray(Path("in.tif").read_bytes())
    data[1000:1002] = b"\xff\xd9"  # the end of the picture
    Path("in.tif").write_bytes(data)
    refuse("in.tif", "out.mha", says="corrupt")


def lengthened(compress, data, checksum_bytes):
    """As damage often leaves a stream: other bytes and more of them, with the checksum of the right ones."""
    return compress(b"\0" * 64 + data)[:-checksum_bytes] + compress(data)[-checksum_bytes:]


NRRD = "NRRD0004|type: short|dimension: 2|sizes: 96 48|encoding: gzip|"
META = "NDims = 2|DimSize = 96 48|ElementType = MET_SHORT|BinaryData = True|CompressedData = True|"


@pytest.mark.parametrize(
    ("name", "header", "dtype"),
    [
        ("in.nrrd", NRRD + "endian: little||", "<i2"),
        ("in.nrrd", NRRD + "endian: big||", ">i2"),
        ("in.nhdr", NRRD + "endian: little|data file: in.data|", "<i2"),
        ("in.mha", META + "CompressedDataSize = {}|ElementDataFile = LOCAL|", "<i2"),
        ("in.mhd", META + "ElementByteOrderMSB = True|ElementDataFile = in.data|", ">i2"),
    ],
)
def test_the_checksum_of_deflated_pixels(name, header, dtype):
    def write(packed):
        Path("in.data").write_bytes(packed)
        text = header.format(len(packed)).replace("|", "\n").encode()
        Path(name).write_bytes(text if "in.data" in header else text + packed)

    compress, checksum_bytes = (gzip.compress, 8) if "NRRD" in header else (zlib.compress, 4)
    write(compress(PICTURE.tobytes()))
    resample(name, "out.nii")
    np.testing.assert_array_equal(load("out.nii").T.ravel(), PICTURE.ravel().view(dtype))
    write(lengthened(compress, PICTURE.tobytes(), checksum_bytes))
    refuse(name, "out.nii", says="checksum")


def test_the_checksum_of_a_deflated_strip():
    def write(last):
        strips = iter([zlib.compress(PICTURE.tobytes()), last])
        layout = {"shape": (2, 96, 96), "dtype": "u1", "rowsperstrip": 96, "metadata": None}
        tifffile.imwrite("in.tif", strips, compression="zlib", photometric="minisblack", **layout)

    write(zlib.compress(PICTURE.tobytes()))
    resample("in.tif", "out.mha")
    np.testing.assert_array_equal(load("out.mha").T, [PICTURE, PICTURE])
    write(lengthened(zlib.compress, PICTURE.tobytes(), checksum_bytes=4))
    refuse("in.tif", "out.mha", says="checksum")


WRAPS = str(2**32 + 5)


@pytest.mark.parametrize(
    ("extension", "old", "new", "says"),
    [
        (".vtk", "DIMENSIONS 5", "DIMENSIONS " + WRAPS, WRAPS),
        (".vtk", "DIMENSIONS 5", "DIMENSIONS 4", "POINT_DATA"),
        (".vtk", "unsigned_char 1", "unsigned_char 4294967297", "4294967297"),
        (".vtk", "SPACING 1.", "SPACING 1,5", "'1,5"),
        (".vtk", "ORIGIN 0.", "ORIGIN 2,5", "'2,5"),
        (".mha", "DimSize = 5", "DimSize = " + WRAPS, WRAPS),
        (".mha", "DimSize = 5", "DimSize = 5.5", "'5.5'"),
        (".mha", "ElementSpacing = 1", "ElementSpacing = 1,5", "'1,5', which is no number; use decimal points"),
        (".mha", "ElementType", "ElementToIntensityFunctionSlope = 1,5\nElementType", "'1,5'"),
        (".nrrd", "sizes: 5", "sizes: " + WRAPS, WRAPS),
        (".nrrd", "encoding", "spacings: 1,5 1 1\nencoding", "'1,5'"),
    ],
)
def test_a_number_that_would_be_misread(extension, old, new, says):
    path = Path("in" + extension)
    save(path, noise((5, 4, 3), np.uint8))
    assert old.encode() in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode(), 1))
    refuse(path, "out.nii", says=says)


def test_the_title_of_a_vtk_file_is_free_text():
    save("in.vtk", PICTURE)
    version, _, rest = Path("in.vtk").read_bytes().split(b"\n", 2)
    Path("in.vtk").write_bytes(b"\n".join([version, b"spacing 1,5 mm", rest]))
    resample("in.vtk", "out.mha")
