"""The fields of each format that place or scale its samples, against nibabel, mrcfile, tifffile and pynrrd."""

import struct
from pathlib import Path

import mrcfile
import nibabel as nib
import nrrd
import numpy as np
import pytest
import SimpleITK as sitk
import tifffile
from support import (
    NIBABEL_DATA,
    OBLIQUE,
    assert_same_grid,
    load,
    noise,
    readable_sample,
    refuse,
    resample,
    save,
    voxels,
)

VOLUME = noise((4, 5, 6))
LPS = np.diag([-1, -1, 1, 1])


def assert_same_image(path, expected):
    found, expected = (nib.as_closest_canonical(image) for image in (nib.load(path), expected))
    np.testing.assert_allclose(found.affine, expected.affine, atol=1e-4)
    np.testing.assert_allclose(found.get_fdata(), expected.get_fdata(), rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("extension", [".mnc", ".mgz", ".mgh"])
@pytest.mark.parametrize("affine", [OBLIQUE, OBLIQUE @ np.diag([-1, 1, 1, 1])])
def test_left_and_right_survive(extension, affine):
    image = nib.Nifti1Image(VOLUME, affine)
    nib.save(image, "in.nii")
    resample("in.nii", "out" + extension)
    assert_same_image("out" + extension, image)
    resample("out" + extension, "back.nii")
    assert_same_image("back.nii", image)


@pytest.mark.parametrize("name", ["small.mnc", "tiny.mnc", "minc2_1_scale.mnc", "test.mgz"])
def test_real_minc_and_mgh(name):
    path = readable_sample(NIBABEL_DATA / name)
    resample(path, "out.nii", warns="sheared" if name == "test.mgz" else None)
    assert_same_image("out.nii", nib.load(path))


@pytest.mark.parametrize("dtype", [np.uint8, np.int16, np.int32, np.float32])
def test_an_mgh_series_keeps_its_time_step_and_its_parameters(dtype):
    image = nib.MGHImage(noise((4, 5, 6, 11), dtype), OBLIQUE)
    image.header["tr"], image.header["te"] = 1500, 30
    nib.save(image, "in.mgz")
    resample("in.mgz", "out.nii")
    assert nib.load("out.nii").header.get_zooms()[3] == 1.5
    resample("in.mgz", "out.mgz")
    np.testing.assert_array_equal(voxels("out.mgz"), image.dataobj)
    assert [nib.load("out.mgz").header[key] for key in ("tr", "te")] == [1500, 30]
    refuse("in.mgz", "out.mgz", "--type", "float64", says="MGH cannot hold")


@pytest.mark.parametrize(("unit", "seconds"), [("sec", 1), ("msec", 1e-3)])
def test_a_nifti_series_keeps_its_start_and_its_step(unit, seconds):
    series = nib.Nifti1Image(noise((4, 5, 6, 3)), np.eye(4))
    series.header.set_xyzt_units("mm", unit)
    series.header["pixdim"][4], series.header["toffset"] = 250, 1500
    nib.save(series, "in.nii")
    resample("in.nii", "out.mha")
    result = sitk.ReadImage("out.mha")
    assert (result.GetOrigin()[3], result.GetSpacing()[3]) == pytest.approx((1500 * seconds, 250 * seconds))


def test_nifti_without_an_orientation_gets_none():
    image = nib.Nifti1Image(VOLUME, None)
    image.header.set_zooms((2, 2, 2))
    image.header.set_xyzt_units("micron")
    nib.save(image, "in.nii")
    resample("in.nii", "out.nii", "--rotate", 10)
    resample("in.nii", "out.nii", "--spacing", 0.001, warns="no orientation")
    header = nib.load("out.nii").header
    assert (header["qform_code"], header["sform_code"], header.get_xyzt_units()[0]) == (0, 0, "micron")
    assert header.get_zooms() == (1, 1, 1)
    resample("in.nii", "out.nrrd", warns="left and right may be swapped")


def patch(path, offset, form, *values):
    data = bytearray(Path(path).read_bytes())
    struct.pack_into(form, data, offset, *values)
    Path(path).write_bytes(data)


def test_an_sform_that_disagrees_with_pixdim_is_read_as_itk_does():
    nib.save(nib.Nifti1Image(VOLUME, OBLIQUE), "in.nii")
    patch("in.nii", 80, "<f", 3)
    resample("in.nii", "out.mha", warns="pixdim says 3")
    assert_same_grid(sitk.ReadImage("out.mha"), sitk.ReadImage("in.nii"))
    resample("in.nii", "out.nii", warns="pixdim says 3")
    assert Path("out.nii").read_bytes() == Path("in.nii").read_bytes()


def test_an_sform_of_zeros_gives_way_to_the_qform():
    image = nib.Nifti1Image(VOLUME, OBLIQUE)
    image.set_qform(OBLIQUE, 1)
    nib.save(image, "in.nii")
    patch("in.nii", 280, "<12f", *[0] * 12)
    resample("in.nii", "out.nii", warns="qform places it")
    assert_same_image("out.nii", image)


def test_analyze_with_the_scale_of_spm():
    image = nib.Spm2AnalyzeImage(VOLUME, None)
    image.set_data_dtype(np.int16)
    nib.save(image, "in.img")
    resample("in.img", "out.nii")
    np.testing.assert_allclose(voxels("out.nii"), nib.load("in.img").get_fdata(), atol=1e-6)
    patch("in.hdr", 253, "<3h", 2, 3, 4)
    resample("in.img", "out.nii", warns="originator")


def test_files_that_say_they_are_labels():
    labels = 7 * (VOLUME > 0.5).astype(np.uint8)
    image = nib.Nifti1Image(labels, np.eye(4))
    image.header.set_intent("label")
    nib.save(image, "in.nii")
    keys = {"space": "LPS", "space directions": np.eye(3), "Segment0_ID": "a", "Segment0_LabelValue": "7"}
    nrrd.write("in.seg.nrrd", labels, keys)
    for name in ("in.nii", "in.seg.nrrd"):
        resample(name, "out.nrrd", "--spacing", 0.4)
        assert set(np.unique(load("out.nrrd"))) == {0, 7}
        resample(name, "out.nrrd", "--spacing", 0.4, "--no-labels")
        assert 3 in load("out.nrrd")


def test_diffusion_nrrd():
    series = noise((3, 4, 5, 6), np.int16)
    keys = {"space": "LPS", "space directions": np.vstack([[np.nan] * 3, np.eye(3)]), "kinds": ["list"] + ["space"] * 3}
    nrrd.write(
        "in.nrrd", series, {**keys, "modality": "DWMRI", "DWMRI_b-value": "1000", "DWMRI_gradient_0000": "1 0 0"}
    )
    resample("in.nrrd", "out.nii.gz", warns="gradients and b-values are lost")
    np.testing.assert_array_equal(voxels("out.nii.gz"), np.moveaxis(series, 0, -1))
    resample("in.nrrd", "out.nrrd")
    assert nrrd.read_header("out.nrrd")["DWMRI_gradient_0000"] == "1 0 0"


@pytest.mark.parametrize(("space", "signs"), [("RAS", [1, 1]), ("left-anterior-superior", [-1, 1]), ("LPS", [-1, -1])])
def test_nrrd_spaces(space, signs):
    own = np.diag([*signs, 1, 1]) @ OBLIQUE
    nrrd.write("in.nrrd", VOLUME, {"space": space, "space directions": own[:3, :3].T, "space origin": own[:3, 3]})
    resample("in.nrrd", "out.nrrd")
    resample("out.nrrd", "out.nii")
    assert_same_image("out.nii", nib.Nifti1Image(VOLUME, OBLIQUE))


@pytest.mark.parametrize("extension", [".nhdr", ".mhd"])
@pytest.mark.parametrize(
    ("end", "encoding"), [("\n", "ascii"), ("\r", "ascii"), ("\r\n", "utf-8-sig"), ("\r\n", "utf-16")]
)
def test_detached_headers_as_editors_save_them(extension, end, encoding):
    Path("data").mkdir()
    path = Path("data/in" + extension)
    image = save(path, VOLUME, oblique=True)
    path.write_bytes(path.read_text().strip().replace("\n", end).encode(encoding))
    resample(path, "out.mha")
    assert_same_grid(sitk.ReadImage("out.mha"), image)
    np.testing.assert_array_equal(load("out.mha"), VOLUME)


def test_metaimage_with_a_slope():
    scale = "ElementToIntensityFunctionSlope = 0.5\nElementToIntensityFunctionOffset = -48\n"
    Path("in.mha").write_text(
        f"NDims = 2\nDimSize = 2 2\n{scale}ElementType = MET_UCHAR\nElementDataFile = LOCAL\nabcd"
    )
    for source, target in (("in.mha", "out.mha"), ("out.mha", "again.mha")):
        resample(source, target)
        np.testing.assert_array_equal(load(target), [[0.5, 1.5], [1, 2]])


def write_mrc(data, **fields):
    with mrcfile.new("in.mrc", data.T, overwrite=True) as file:
        file.voxel_size = (1, 2, 3)
        for name, value in fields.items():
            file.header[name] = value


@pytest.mark.parametrize("dtype", ["i1", "<i2", ">i2", "<u2", "<f2", ">f4", "<c8"])
def test_mrc_modes(dtype):
    data = (VOLUME * 200 - (0 if "u" in dtype else 100)).astype(dtype)
    write_mrc(data, origin=(5, 6, 7))
    resample("in.mrc", "out.mrc")
    assert "c" in dtype or mrcfile.validate("out.mrc")
    with mrcfile.open("out.mrc") as file:
        np.testing.assert_array_equal(file.data.T, data)
        assert (file.voxel_size.item(), file.header.origin.item()) == ((1, 2, 3), (5, 6, 7))


def test_mrc_bytes_keep_their_values():
    save("in.mha", noise((4, 5, 6), np.uint8))
    resample("in.mha", "out.mrc")
    np.testing.assert_array_equal(mrcfile.read("out.mrc").T, load("in.mha"))
    sitk.WriteImage(sitk.ReadImage("in.mha"), "itk.mrc")
    resample("itk.mrc", "out.mha")
    np.testing.assert_array_equal(load("out.mha"), load("in.mha"))


@pytest.mark.parametrize(("flags", "version", "sign"), [(1, 0, -1), (5, 0, 1), (1, 20140, 1)])
def test_imods_flags(flags, version, sign):
    """IMOD's description of the format gives their meaning."""

    def write(dtype, flags):
        write_mrc(VOLUME.astype(dtype), origin=(5, 6, 7), nversion=version)
        with open("in.mrc", "r+b") as file:
            file.seek(152)
            file.write(b"IMOD" + flags.to_bytes(4, "little"))

    write("<f4", flags)
    resample("in.mrc", "out.mha", warns="minus its ORIGIN" if sign < 0 else None)
    assert sitk.ReadImage("out.mha").GetOrigin() == (5 * sign, 6 * sign, 7 * sign)
    write("i1", flags + 16)
    refuse("in.mrc", "out.mha", says="two pixels of 4 bits")


def test_mrc_axes_start_and_angles():
    """The columns run along z, the rows along x and the sections along y, in a cell of 120 degrees."""
    write_mrc(VOLUME, mapc=3, mapr=1, maps=2, nxstart=-3, nystart=2, nzstart=1, cellb=(90, 90, 120))
    a, b, c = np.array([[1, 0, 0], [-1, np.sqrt(3), 0], [0, 0, 3]])
    expected = LPS @ nib.affines.from_matvec(np.column_stack([c, a, b]), -3 * c + 2 * a + b)
    resample("in.mrc", "out.map")
    resample("out.map", "out.nii")
    np.testing.assert_allclose(nib.load("out.nii").affine, expected, atol=1e-5)
    np.testing.assert_array_equal(voxels("out.nii"), VOLUME)
    write_mrc(VOLUME, nxstart=-3, origin=(1, 2, 3))
    resample("in.mrc", "out.mha", warns="NXSTART")
    write_mrc(VOLUME, mapc=2)
    refuse("in.mrc", "out.mha", says="MAPC")


@pytest.mark.parametrize(
    ("fields", "shape"), [({"ispg": 0, "mz": 1}, (4, 5, 1, 6)), ({"ispg": 401, "mz": 3}, (4, 5, 3, 2))]
)
def test_mrc_stacks_are_series(fields, shape):
    write_mrc(VOLUME, **fields)
    resample("in.mrc", "out.mrc")
    resample("out.mrc", "out.nii")
    np.testing.assert_array_equal(voxels("out.nii"), VOLUME.reshape(shape, order="F"))


def test_an_imagej_hyperstack():
    stack = noise((2, 4, 3, 5, 6), np.uint16)
    keys = {
        "axes": "TZCYX",
        "unit": "micron",
        "spacing": 2,
        "finterval": 1.5,
        "xorigin": 4,
        "cf": 0,
        "c0": -32768,
        "c1": 1,
    }
    tifffile.imwrite("in.tif", stack, imagej=True, resolution=(4, 2), metadata=keys)
    resample("in.tif", "out.nii")
    result = nib.load("out.nii")
    np.testing.assert_array_equal(result.dataobj, stack.transpose(4, 3, 1, 0, 2) - 32768.0)
    assert result.header.get_zooms()[:4] == pytest.approx((0.25e-3, 0.5e-3, 2e-3, 1.5))
    assert (LPS @ result.affine)[0, 3] == pytest.approx(-1e-3)


@pytest.mark.parametrize("axes", ["TZCYX", "CTZYX", "ZCTYX"])
def test_ome(axes):
    stack = noise((2, 3, 4, 5, 6), np.uint16)
    sizes = {
        "PhysicalSizeX": 0.5,
        "PhysicalSizeY": 250,
        "PhysicalSizeYUnit": "nm",
        "PhysicalSizeZ": 2,
        "PhysicalSizeZUnit": "µm",
    }
    keys = {"axes": axes, "TimeIncrement": 200, "TimeIncrementUnit": "ms", **sizes}
    tifffile.imwrite("in.ome.tif", stack, photometric="minisblack", metadata=keys)
    resample("in.ome.tif", "out.nii")
    np.testing.assert_array_equal(voxels("out.nii"), stack.transpose([axes.index(axis) for axis in "XYZTC"]))
    assert nib.load("out.nii").header.get_zooms()[:4] == pytest.approx((0.5e-3, 0.25e-3, 2e-3, 0.2))


def test_a_calibrated_tiff_says_what_a_tiff_output_loses():
    tifffile.imwrite("in.tif", VOLUME, imagej=True, metadata={"axes": "ZYX", "unit": "um", "spacing": 2})
    resample("in.tif", "out.tif", warns="does not keep")


@pytest.mark.parametrize(
    ("shape", "options", "says"),
    [
        ((8, 9), {"extratags": [(274, "H", 1, 6)]}, "Orientation"),
        ((8, 9), {"description": "ImageJ=1.53\nimages=7\n", "metadata": None}, "are missing"),
        ((8, 9), {"description": "ImageJ=1.53\nslices=7\n", "metadata": None}, "7 slices"),
        ((8, 9), {"imagej": True, "metadata": {"unit": "furlong"}}, "furlong"),
        ((8, 9), {"imagej": True, "metadata": {"cf": 4}}, "(cf)"),
    ],
)
def test_tiff_that_would_be_misread(shape, options, says):
    tifffile.imwrite("in.tif", noise(shape, np.uint16), **options)
    refuse("in.tif", "out.mha", says=says)


@pytest.mark.parametrize(("name", "offset", "form"), [("in.mgh", 4, ">i"), ("in.mgz", 4, ">i"), ("in.mrc", 8, "<i")])
def test_a_claim_beyond_the_file(name, offset, form):
    save("in.mha", VOLUME)
    resample("in.mha", name.replace("mgz", "mgh"))
    Path(name.replace("mgz", "mgh")).rename(name)
    patch(name, offset, form, 2**31 - 1)
    refuse(name, "out.nii", says="claims")
