"""What the transforms of FSL and AFNI need to know of an image."""

import gzip
from typing import Any, NamedTuple

import numpy as np

from ._images import Info, is_nibabel

_NIFTI_FIELDS = {
    "sizeof_hdr": (0, "i4"),
    "intent_code": (68, "i2"),
    "pixdim": (76, "8f4"),
    "sform_code": (254, "i2"),
    "srow_x": (280, "4f4"),
    "srow_y": (296, "4f4"),
    "srow_z": (312, "4f4"),
    "intent_name": (328, "S16"),
}
_NIFTI_BYTES = 348


class Header(NamedTuple):
    """The extension reads the fields by name. All but the first are those of its NiftiHints."""

    info: Info
    intent_code: int = 0
    intent_name: str = ""
    has_right_handed_sform: bool | None = None
    pixdim: tuple[float, ...] = (0.0, 0.0, 0.0)


def header_of(image: Any, info: Info) -> Header:
    is_nifti = is_nibabel(image) and hasattr(image, "get_sform")
    return _with_fields(info, image.header) if is_nifti else Header(info)


def header_of_file(path: str, info: Info) -> Header:
    """Not every library hands on the fields of a NIfTI file, so they are read here."""
    if not path.lower().endswith((".nii", ".nii.gz")):
        return Header(info)
    with gzip.open(path) if path.lower().endswith(".gz") else open(path, "rb") as file:
        start = file.read(_NIFTI_BYTES)
    for order in ("<", ">"):
        fields = {
            name: np.frombuffer(start, np.dtype(kind).newbyteorder(order), 1, offset)[0]
            for name, (offset, kind) in _NIFTI_FIELDS.items()
        }
        if fields["sizeof_hdr"] == _NIFTI_BYTES:
            return _with_fields(info, fields)
    return Header(info)


def _with_fields(info: Info, fields: Any) -> Header:
    determinant = np.linalg.det(np.nan_to_num([fields[f"srow_{axis}"][:3] for axis in "xyz"]))
    return Header(
        info,
        int(fields["intent_code"]),
        np.asarray(fields["intent_name"]).item().decode("ascii", "replace").strip(),
        bool(determinant > 0) if fields["sform_code"] > 0 and determinant != 0 else None,
        tuple(np.abs(np.nan_to_num(fields["pixdim"][1:4], posinf=0, neginf=0)).tolist()),
    )
