"""Files as people have them."""

from pathlib import Path

import nibabel as nib
import numpy as np
import pytest
import SimpleITK as sitk
from PIL import Image
from support import (
    ITK_DATA,
    NIBABEL_DATA,
    OBLIQUE,
    assert_same_grid,
    from_itk,
    load,
    noise,
    readable_sample,
    refuse,
    resample,
    sample,
    save,
    voxels,
)


@pytest.mark.parametrize("extension", [".nii", ".nii.gz", ".hdr", ".nrrd", ".nhdr", ".mha", ".mhd", ".mnc"])
def test_volumes_keep_their_place_under_any_name(extension):
    image = save("in" + extension, noise((5, 6, 7), np.int16), oblique=True)
    odd = "Zoë's scan 1.5T" + extension.upper()
    resample("in" + extension, odd)
    resample(odd, "out" + extension)
    assert_same_grid(sitk.ReadImage("out" + extension), image)
    np.testing.assert_array_equal(load("out" + extension), from_itk(image))


@pytest.mark.parametrize(("mode", "channels"), [("L", ()), ("LA", (2,)), ("RGB", (3,)), ("RGBA", (4,)), ("I;16", ())])
def test_png(mode, channels):
    data = noise((5, 8, *channels), np.uint16 if mode == "I;16" else np.uint8)
    Image.fromarray(data).save("in.PNG")
    resample("in.PNG", "out.Png", "--rotate", 90, "--fit")
    with Image.open("out.Png") as result:
        assert result.mode == mode
        np.testing.assert_array_equal(result, np.rot90(data, -1))  # clockwise, since y points down


def test_a_tiff_stack():
    pages = noise((3, 5, 8), np.uint16)
    Image.fromarray(pages[0]).save("in.tif", save_all=True, append_images=[Image.fromarray(x) for x in pages[1:]])
    resample("in.tif", "out.TIFF", "--rotate", "180,0,0")
    np.testing.assert_array_equal(load("out.TIFF").T, pages[::-1, ::-1])


def test_what_a_format_cannot_hold():
    save("in.mha", noise((5, 6, 7)), oblique=True)
    save("slice.mha", noise((5, 6, 1)))
    refuse("in.mha", "out.png", "--type", "uint8", says="PNG cannot hold a 3-D image")
    refuse("slice.mha", "out.png", says="--type")
    refuse("in.mha", "out.xyz", says="extension")
    refuse("in.mha", "out.nii", "--size", "40000,1,1", says="32767")
    resample("slice.mha", "out.png", "--type", "uint8")
    resample("in.mha", "out.tif", warns="does not keep")


@pytest.mark.parametrize("name", ["anatomical.nii", "functional.nii", "example4d.nii.gz", "standard.nii.gz"])
def test_real_nifti_files(name):
    """Among them are big-endian, scaled, oblique and 4-D files, and one with header extensions."""
    original = nib.load(sample(NIBABEL_DATA / name))
    resample(NIBABEL_DATA / name, "out.nii")
    result = nib.load("out.nii")
    np.testing.assert_allclose(result.get_fdata(), original.get_fdata(), rtol=1e-7)
    np.testing.assert_array_equal(result.affine, original.affine)
    assert result.header.get_zooms() == original.header.get_zooms()
    resample(NIBABEL_DATA / name, "out.mha")
    assert_same_grid(sitk.ReadImage("out.mha"), sitk.ReadImage(str(NIBABEL_DATA / name)))


@pytest.mark.parametrize(
    "path",
    [
        ITK_DATA / "BrainProtonDensitySliceBorder20DirectionPlus30.nhdr",
        ITK_DATA / "BrainProtonDensitySliceBorder20.mhd",
        ITK_DATA / "BrainProtonDensity3Slices.mha",
        ITK_DATA / "itkBrainSliceComplex.mha",
        NIBABEL_DATA / "small.mnc",
    ],
    ids=lambda path: path.name,
)
def test_other_real_files(path):
    output = "out" + path.suffix
    resample(sample(path), output)
    assert_same_grid(sitk.ReadImage(output), sitk.ReadImage(str(path)))
    np.testing.assert_allclose(load(output), load(path), rtol=1e-6)


@pytest.mark.parametrize("order", "<>")
def test_nifti_2(order):
    original = nib.load(sample(NIBABEL_DATA / "example_nifti2.nii.gz"))
    nib.save(nib.Nifti2Image(original.dataobj, None, original.header.as_byteswapped(order)), "in.nii.gz")
    resample("in.nii.gz", "out.nii")
    result = nib.load("out.nii")
    np.testing.assert_array_equal(result.get_fdata(), original.get_fdata())
    np.testing.assert_allclose(result.affine, original.affine, atol=1e-5)
    assert result.header.get_zooms() == pytest.approx(original.header.get_zooms())
    assert result.header["descrip"] == original.header["descrip"]


def test_a_minc_series_has_frames():
    path = readable_sample(NIBABEL_DATA / "minc1_4d.mnc")
    resample(path, "in.nii")
    np.testing.assert_allclose(voxels("in.nii"), nib.load(path).get_fdata().T, rtol=1e-5)
    resample("in.nii", "out.mnc", "--spacing", "2,2,2,0.5", "--kernel", "nearest")
    resample("out.mnc", "out.nii")
    np.testing.assert_array_equal(voxels("out.nii"), voxels("in.nii").repeat(2, axis=3))
    assert nib.load("out.nii").header.get_zooms() == (2, 2, 2, 0.5)


def test_nifti_metadata_survives_while_it_is_true():
    image = nib.Nifti1Image(noise((4, 4, 4)), OBLIQUE)
    image.set_sform(OBLIQUE, "mni")
    image.set_qform(OBLIQUE, "aligned")
    image.header.set_intent("t test", (12,), "contrast")
    image.header.set_xyzt_units("micron")
    image.header["descrip"] = "a map"
    image.header["slice_code"] = 1
    nib.save(image, "in.nii")
    resample("in.nii", "same.nii")
    assert Path("same.nii").read_bytes() == Path("in.nii").read_bytes()

    resample("in.nii", "out.nii", "--spacing", "0.0005,0.00075,0.001")
    header = nib.load("out.nii").header
    for field in ("intent_code", "intent_p1", "intent_name", "xyzt_units", "descrip", "sform_code", "qform_code"):
        assert header[field] == image.header[field]
    assert header["slice_code"] == 0
    halved = OBLIQUE @ nib.affines.from_matvec(np.eye(3) / 2, [-0.25] * 3)
    np.testing.assert_allclose(header.get_sform(), halved, atol=1e-5)
    np.testing.assert_allclose(header.get_qform(), halved, atol=1e-5)

    nib.save(nib.Nifti1Image(noise((4, 4, 4)), OBLIQUE), "subject.nii")
    image.header.set_xyzt_units("mm")
    nib.save(image, "template.nii")
    resample("subject.nii", "out.nii", "--reference", "template.nii")
    assert nib.load("out.nii").header["sform_code"] == 4


def test_an_oblique_slice_keeps_its_plane():
    nib.save(nib.Nifti1Image(noise((4, 4)), OBLIQUE), "in.nii")
    resample("in.nii", "out.nii", "--size", 8)
    expected = OBLIQUE @ nib.affines.from_matvec(np.diag([0.5, 0.5, 1]), [-0.25, -0.25, 0])
    np.testing.assert_allclose(nib.load("out.nii").affine, expected, atol=1e-5)


@pytest.mark.parametrize("qform_code", [0, 1])
def test_a_shear_is_named_and_honoured(qform_code):
    sheared = nib.affines.from_matvec(np.array([[1, 0.05, 0], [0, 1, 0], [0, 0, 1]]))
    x = np.fromfunction(lambda i, j, _: i + 0.05 * j, (12, 12, 3))
    image = nib.Nifti1Image(x, sheared)
    image.set_qform(np.eye(4), qform_code, update_affine=False)
    nib.save(image, "in.nii")
    resample("in.nii", "out.nii", warns="shear of 2.86 degrees")
    np.testing.assert_allclose(nib.load("out.nii").affine, sheared, atol=1e-7)
    nib.save(nib.Nifti1Image(x, np.eye(4)), "square.nii")
    resample(
        "in.nii", "out.nii", "--reference", "square.nii", "--kernel", "linear", "--antialias", "off", warns="shear"
    )
    np.testing.assert_allclose(voxels("out.nii")[1:, 9, 1], np.arange(1, 12), atol=1e-6)


def test_forms_that_disagree_are_both_kept():
    image = nib.Nifti1Image(noise((4, 4, 4)), OBLIQUE)
    image.set_qform(np.diag([1, 1.5, 2, 1]), "scanner")
    nib.save(image, "in.nii")
    resample("in.nii", "out.nii", warns="disagree")
    np.testing.assert_allclose(nib.load("out.nii").get_sform(), OBLIQUE, atol=1e-6)
    np.testing.assert_allclose(nib.load("out.nii").get_qform(), image.get_qform(), atol=1e-6)
    resample("in.nii", "out.mha", warns="qform places it")
    assert_same_grid(sitk.ReadImage("out.mha"), sitk.ReadImage("in.nii"))


@pytest.mark.parametrize("extension", [".nrrd", ".mha"])
def test_key_value_pairs_survive(extension):
    image = sitk.Image([4, 4], sitk.sitkUInt8)
    image.SetMetaData("Stain", "DAPI")
    sitk.WriteImage(image, "in" + extension)
    resample("in" + extension, "out" + extension, "--size", 8)
    assert sitk.ReadImage("out" + extension).GetMetaData("Stain") == "DAPI"


def test_nrrd_keeps_its_units_and_its_list():
    header = """NRRD0005
type: uint8
dimension: 4
space: left-posterior-superior
sizes: 2 2 2 3
space directions: (2,0,0) (0,2,0) (0,0,2) none
kinds: space space space list
labels: "" "" "" "time"
units: "" "" "" "s"
encoding: raw
space origin: (1,2,3)
space units: "um" "um" "um"

"""
    Path("in.nrrd").write_text(header + "abcdefgh" * 3)
    for output in ("out.nrrd", "out.nhdr"):
        resample("in.nrrd", output, "--spacing", 1, warns="measures space in 'um'")
        lines = [line.split() for line in Path(output).read_bytes().split(b"\n")]
        assert b'space units: "um" "um" "um"'.split() in lines
        assert b"kinds: list space space space".split() in lines
        assert b'labels: "time" "" "" ""'.split() in lines
        assert b'units: "s" "" "" ""'.split() in lines
        assert load(output).shape == (4, 4, 4, 3)
    Path("in.nrrd").write_text(header.replace('space units: "um" "um" "um"\n', "") + "abcdefgh" * 3)
    resample("in.nrrd", "out.nrrd")  # without a warning, since the list's unit is not that of space


def test_tiff_pages_that_are_no_stack():
    page = Image.fromarray(noise((5, 8), np.uint8))
    page.save("mixed.tif", save_all=True, append_images=[page.resize((9, 9))])
    refuse("mixed.tif", "out.mha", says="differ in size")
    page.save("imagej.tif", save_all=True, append_images=[page], description="ImageJ=1.53\nimages=2\nchannels=2\n")
    resample("imagej.tif", "out.mha")
    assert sitk.ReadImage("out.mha").GetNumberOfComponentsPerPixel() == 2


def test_a_negative_spacing_turns_its_axis():
    header = "NDims = 2\nDimSize = 2 2\nElementSpacing = -2 1\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n"
    Path("in.mha").write_text(header + "abcd")
    resample("in.mha", "out.nrrd")
    image = sitk.ReadImage("out.nrrd")
    assert (image.GetSpacing(), image.GetDirection(), image[1, 0]) == ((2, 1), (-1, 0, 0, 1), ord("b"))
