"""`ginterp apply-transforms` reads and writes odd files as ITK does. test/pipelines has ANTs itself."""

import struct
from pathlib import Path

import h5py
import mrcfile
import nibabel as nib
import numpy as np
import pytest
import SimpleITK as sitk
import tifffile
from support import OBLIQUE, assert_same_grid, from_itk, load, noise, refuse, resample, run, save, voxels

LPS = np.diag([-1.0, -1, 1, 1])
VOLUME = noise((6, 7, 5))
SHEARED = OBLIQUE @ nib.affines.from_matvec(np.array([[1, 0.2, 0], [0, 1, 0], [0, 0, 1]]))
SHIFTED = OBLIQUE @ nib.affines.from_matvec(np.eye(3), [1, 0, 0])


def apply(line, warns=None):
    result = run("apply-transforms", *line.split())
    assert result.returncode == 0, result.stderr
    assert warns in result.stderr if warns else result.stderr == ""


def assert_read_as_in_itk(name, warns=None):
    apply(f"-i {name} -r {name} -o out.mha", warns)
    expected, result = sitk.ReadImage(name), sitk.ReadImage("out.mha")
    assert_same_grid(result, expected)
    np.testing.assert_allclose(from_itk(result), from_itk(expected), atol=1e-5)


def save_nifti(name, array=VOLUME, qform=(LPS, 1), sform=(LPS, 1)):
    image = nib.Nifti1Image(array, None)
    image.set_qform(*qform)
    image.set_sform(*sform)
    nib.save(image, name)


def set_field(name, field, *values, index=0):
    """Past nibabel, which would correct it."""
    data = bytearray(Path(name).read_bytes())
    struct.pack_into(f"{len(values)}f", data, nib.Nifti1Header.template_dtype.fields[field][1] + 4 * index, *values)
    Path(name).write_bytes(data)


@pytest.mark.parametrize(
    ("qform", "sform", "warns"),
    [
        ((OBLIQUE, 1), (SHEARED, 1), "sheared"),
        ((OBLIQUE, 1), (SHIFTED, 2), "at odds"),
        ((OBLIQUE, 1), (SHIFTED, 1), None),
        ((OBLIQUE, 0), (SHIFTED, 4), None),
        ((OBLIQUE, 0), (SHIFTED, 0), None),
    ],
)
def test_the_forms_of_nifti(qform, sform, warns):
    save_nifti("in.nii", qform=qform, sform=sform)
    assert_read_as_in_itk("in.nii", warns)


def test_an_sform_that_only_turns_an_axis_round_wins():
    """As antsApplyTransforms 2.6.5 was seen to place it."""
    save_nifti("in.nii", qform=(np.diag([2.0, 2, 2, 1]), 1), sform=(np.diag([-2.0, 2, 2, 1]), 2))
    apply("-i in.nii -r in.nii -o out.nii")
    np.testing.assert_array_equal(nib.load("out.nii").affine, np.diag([-2, 2, 2, 1]))


def test_a_negative_pixdim():
    save_nifti("in.nii", qform=(OBLIQUE, 1), sform=(OBLIQUE, 1))
    set_field("in.nii", "pixdim", -1.5, index=2)
    assert_read_as_in_itk("in.nii", "negative pixdim")
    resample("in.nii", "own.nii", warns="negative pixdim")
    np.testing.assert_allclose(nib.load("own.nii").affine, OBLIQUE, atol=1e-5)


def test_nan_is_a_stored_zero_and_an_intercept_needs_no_slope():
    holed = VOLUME.copy()
    holed[1], holed[3] = np.nan, -np.inf
    save_nifti("in.nii", holed)
    set_field("in.nii", "scl_slope", 0, 5)
    apply("-i in.nii -r in.nii -o out.nii")
    np.testing.assert_allclose(voxels("out.nii"), np.where(np.isfinite(holed), holed, 0) + 5, rtol=1e-6)


def test_fields_that_itk_ignores_get_a_warning():
    analyze = nib.Spm2AnalyzeImage((100 * VOLUME).astype("i2"), None)
    analyze.header.set_slope_inter(2)
    nib.save(analyze, "in.hdr")
    save("in.mhd", VOLUME)
    Path("in.mhd").write_text("ElementToIntensityFunctionSlope = 2\n" + Path("in.mhd").read_text())
    with mrcfile.new("in.mrc", VOLUME) as file:
        file.voxel_size = 2
        file.header.nxstart = 3
    tifffile.imwrite("in.tif", VOLUME, imagej=True, metadata={"axes": "ZYX", "spacing": 3, "unit": "mm"})
    for name in ("in.hdr", "in.mhd", "in.mrc", "in.tif"):
        assert_read_as_in_itk(name, f"of '{name}' is ignored")


def test_minc_keeps_its_coordinates():
    save_nifti("in.nii")
    sitk.WriteTransform(sitk.TranslationTransform(3, (2, 1, 0)), "t.tfm")
    apply("-i in.nii -r in.nii -o in.mnc --float")
    with h5py.File("in.mnc") as file:
        xspace = file["minc-2.0/dimensions/xspace"].attrs
        assert xspace["step"] * xspace["direction_cosines"][0] == 1
    apply("-i in.mnc -r in.nii -t t.tfm -o out.nii")
    np.testing.assert_allclose(voxels("out.nii")[:-2, :-1], VOLUME[2:, 1:], atol=1e-6)


def test_axes_of_one_sample_come_and_go():
    save_nifti("frame.nii", VOLUME[..., None])
    save_nifti("slice.nii", VOLUME[:, :, :1])
    save_nifti("plane.nii", VOLUME[:, :, 0])
    for line, expected in [
        ("-d 3 -i frame.nii -r frame.nii", VOLUME),
        ("-d 3 -e 3 -i frame.nii -r frame.nii", VOLUME[..., None]),
        ("-d 2 -i plane.nii -r slice.nii", VOLUME[:, :, 0]),
        ("-d 3 -i slice.nii -r plane.nii", VOLUME[:, :, :1]),
    ]:
        apply(f"{line} -o out.nii")
        np.testing.assert_array_equal(voxels("out.nii"), expected.astype(float), strict=True)


def test_time_is_the_last_axis_whatever_its_direction():
    series = sitk.JoinSeries([save("ref.mha", VOLUME)] * 2)
    direction = np.eye(4)
    direction[3, 3] = np.nextafter(1, 0)
    series.SetDirection(direction.ravel())
    sitk.WriteImage(series, "in.mha")
    apply("-e 3 -i in.mha -r ref.mha -o out.mha")
    np.testing.assert_array_equal(load("out.mha"), np.stack([VOLUME] * 2, -1))


def test_a_list_of_transforms_is_a_chain():
    """The last of the list acts first: x goes to 2 x + 1."""
    part = "Transform: AffineTransform_double_3_3\nParameters: {} 0 0 0 1 0 0 0 1 {} 0 0\nFixedParameters: 0 0 0\n"
    Path("t.txt").write_text("#Insight Transform File V1.0\n" + part.format(1, 1) + part.format(2, 0))
    save_nifti("in.nii")
    apply("-i in.nii -r in.nii -t t.txt -o out.nii", "chained")
    np.testing.assert_array_equal(voxels("out.nii")[:3], VOLUME[1::2])


def test_xfm_is_read():
    """The first of the file acts first: x goes to 2 x + 1."""
    Path("t.xfm").write_text(
        "MNI Transform File\n% A comment; with = signs\n"
        "Transform_Type = Linear;\nLinear_Transform =\n2 0 0 0\n0 1 0 0\n0 0 1 0;\n"
        "Transform_Type = Linear;\nInvert_Flag = True;\nLinear_Transform =\n1 0 0 -1\n0 1 0 0\n0 0 1 0;\n"
    )
    save_nifti("in.nii")
    apply("-i in.nii -r in.nii -t t.xfm -o out.nii")
    np.testing.assert_array_equal(voxels("out.nii")[:3], VOLUME[1::2])


@pytest.mark.parametrize("form", ["Linear", "DisplacementField"])
def test_xfm_is_written(form):
    save_nifti("in.nii")
    sitk.WriteTransform(sitk.TranslationTransform(3, (2, 1, 0)), "t.tfm")
    Path("folder").mkdir()
    apply(f"-r in.nii -t t.tfm -o {form}[folder/t.xfm]")
    apply("-i in.nii -r in.nii -t folder/t.xfm -o out.nii")
    np.testing.assert_allclose(voxels("out.nii")[:-2, :-1], VOLUME[2:, 1:], atol=1e-6)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("", "no Transform_Type"),
        ("Transform_Type = Linear;\nLinear_Transform =\n1 0 0 0\n0 1", "needs 12 numbers"),
        ("Transform_Type = Thin_Plate_Spline_Transform;", "only Linear and Grid_Transform"),
        ("Transform_Type = Grid_Transform;\nDisplacement_Volume = gone.mnc;", "gone.mnc"),
    ],
)
def test_a_bad_xfm_is_refused(text, says):
    Path("t.xfm").write_text("MNI Transform File\n" + text)
    refuse("-t", "t.xfm", "-o", "Linear[out.txt]", says=says, command="apply-transforms")


def test_types_of_output():
    save_nifti("in.nii", 100 * VOLUME)
    apply("-i in.nii -r in.nii -o out.nii -u Short")
    np.testing.assert_array_equal(voxels("out.nii"), (100 * VOLUME).astype(np.int16), strict=True)
    apply("-i in.nii -r in.nii -o out.mgz")
    np.testing.assert_array_equal(voxels("out.mgz"), 100 * VOLUME)


@pytest.mark.parametrize("name", ["a.nii", "a.nii.gz", "a.mhd"])
def test_the_output_may_replace_the_input(name):
    save(name, VOLUME)
    sitk.WriteTransform(sitk.TranslationTransform(3, (1, 0, 0)), "t.tfm")
    apply(f"-i {name} -r {name} -o {name} -t t.tfm")
    np.testing.assert_array_equal(load(name)[:-1], VOLUME[1:])
