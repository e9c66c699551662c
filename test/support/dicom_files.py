"""Writes small DICOM files with chosen attributes."""

from pathlib import Path

import numpy as np
import pydicom

RAMP = np.arange(1, 121, dtype=np.uint16).reshape(4, 5, 6)
AXIAL = {"ImageOrientationPatient": [1, 0, 0, 0, 1, 0], "PixelSpacing": [2, 2.5]}


def item(**attributes):
    data = pydicom.Dataset()
    data.update(attributes)
    return data


def write(path, pixels, storage="4", syntax=pydicom.uid.ExplicitVRLittleEndian, **attributes):
    data = item(SOPClassUID=f"1.2.840.10008.5.1.4.1.1.{storage}", SOPInstanceUID="1.2.9", SeriesInstanceUID="1.2.3")
    if pixels is not None:
        bits = 8 * pixels.itemsize
        data.update(item(Rows=pixels.shape[-2], Columns=pixels.shape[-1], SamplesPerPixel=1, BitsAllocated=bits))
        data.update(
            item(PhotometricInterpretation="MONOCHROME2", NumberOfFrames=pixels.size // data.Rows // data.Columns)
        )
        if pixels.dtype.kind == "f":
            setattr(data, "FloatPixelData" if bits == 32 else "DoubleFloatPixelData", pixels.tobytes())
        else:
            signed = int(pixels.dtype.kind == "i")
            data.update(item(BitsStored=bits, HighBit=bits - 1, PixelRepresentation=signed, PixelData=pixels.tobytes()))
    data.update(attributes)
    data.file_meta = pydicom.dataset.FileMetaDataset(item(TransferSyntaxUID=syntax))
    Path(path).parent.mkdir(exist_ok=True)
    data.save_as(path, enforce_file_format=True)


def at(z):
    return {"ImagePositionPatient": [10, 20, z], **AXIAL}
