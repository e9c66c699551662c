"""TIFF in every layout, against tifffile."""

import os
from pathlib import Path

import nrrd
import numpy as np
import pytest
import tifffile
from PIL import Image
from support import load, noise, refuse, resample, run, save

TYPES = ["?", "u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8", "c8", "c16"]
GREEN = np.outer([0, 256, 0], np.arange(256)).astype(np.uint16)


def read_back(*flags):
    """As [z, y, x, scalars of a pixel], without the axes of length 1."""
    resample("in.tif", "out.nrrd", *flags)
    return nrrd.read("out.nrrd", index_order="C")[0].squeeze()


def draw_file(seed):
    """The pixels as [z, y, x, sample], and tifffile's options."""
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    dtype = np.dtype(pick(*TYPES))
    colours, samples = pick(*[("minisblack", n) for n in (1, 1, 1, 2, 5)], ("miniswhite", 1), ("rgb", 3), ("rgb", 4))
    options = {"bigtiff": pick(False, True), "byteorder": pick("<", ">"), "photometric": colours}
    if dtype.kind == "b":
        options["photometric"], samples = "minisblack", 1
    elif dtype == "u1" and samples in (1, 4) and pick(False, True):
        options |= {"photometric": "separated"} if samples == 4 else {"photometric": "palette", "colormap": GREEN}
    if samples > 1:
        options["planarconfig"] = pick("contig", "separate")
    shape = (pick(1, 2, 7), *random.integers(6, 50, 2), samples)
    pixels = random.random(shape) < 0.5 if dtype.kind == "b" else noise(shape, dtype, seed)
    if dtype.kind == "c":
        pixels += 1j * noise(shape, dtype, seed + 1)

    layout = pick("strips", "strips", "tiles", "tiles", "volume", "cubes", "one directory", "packed")
    # tifffile cannot read back its own doubly complex stacks with one directory, nor packed bits in big-endian order.
    if layout == "one directory" and dtype not in ("?", "c16"):
        return pixels, options | {"truncate": True}
    if layout == "packed" and dtype.kind == "u" and dtype.itemsize < 8 and "colormap" not in options:
        bits = 8 * dtype.itemsize - pick(1, 4, 6)
        return pixels % 2**bits, options | {"bitspersample": bits, "byteorder": "<"}
    options["volumetric"] = layout in ("volume", "cubes") and shape[0] > 1
    if layout in ("tiles", "cubes"):
        options["tile"] = (2,) * options["volumetric"] + (16, pick(16, 32))
    else:
        options["rowsperstrip"] = pick(1, 5, 100)
    options["compression"] = pick(None, None, "zlib", "lzw", "packbits", "lzma", "zstd")
    if options["compression"] not in (None, "packbits") and dtype.kind in "uif" and dtype.name[-5:] != "int64":
        options["predictor"] = pick(False, True)
    return pixels, options


@pytest.mark.parametrize("seed", range(int(os.environ.get("GINTERP_RANDOM_TIFFS", 120))))
def test_random_layouts(seed):
    pixels, options = draw_file(seed)
    order = (0, 1, 2, 3)
    if options.get("planarconfig") == "separate":
        order = (3, 0, 1, 2) if options.get("volumetric") else (0, 3, 1, 2)
    stored = pixels.transpose(order) if pixels.shape[3] > 1 else pixels[..., 0]
    tifffile.imwrite("in.tif", stored, **options)
    np.testing.assert_array_equal(tifffile.imread("in.tif").reshape(stored.shape), stored)
    expected = pixels.view(pixels.real.dtype) if pixels.dtype.kind == "c" else pixels
    np.testing.assert_array_equal(read_back(), expected.squeeze(), err_msg=f"{pixels.dtype} {options}")


@pytest.mark.parametrize("layout", [{"tile": (16, 16)}, {"rowsperstrip": 16}])
def test_jpeg_in_colour(layout):
    tifffile.imwrite("in.tif", noise((40, 50, 3), np.uint8), compression="jpeg", **layout)
    assert np.abs(read_back() - tifffile.imread("in.tif").astype(int)).max() <= 2


@pytest.mark.parametrize("truncate", [False, True])
def test_imagejs_display_table_leaves_the_values(truncate):
    stack = noise((3, 8, 9), np.uint8)
    tifffile.imwrite("in.tif", stack, imagej=True, colormap=GREEN, truncate=truncate, metadata={"axes": "ZYX"})
    np.testing.assert_array_equal(read_back(), stack)


def test_a_pictures_palette_is_applied_unless_it_holds_labels():
    picture = Image.fromarray(noise((8, 9, 3), np.uint8)).quantize(16)
    picture.save("in.tif")
    np.testing.assert_array_equal(read_back("--labels"), picture)
    colours = read_back()
    np.testing.assert_array_equal(colours >> 8 * (colours.itemsize - 1), picture.convert("RGB"))


def test_a_stack_with_one_directory_that_is_cut_short():
    tifffile.imwrite("in.tif", noise((5, 32, 48), np.uint16), photometric="minisblack", truncate=True)
    Path("in.tif").write_bytes(Path("in.tif").read_bytes()[:-2000])
    refuse("in.tif", "out.nrrd", says="are missing")


def test_a_compression_that_libtiff_lacks():
    tifffile.imwrite("in.tif", noise((32, 48), np.uint16), compression="jpeg2000")
    refuse("in.tif", "out.nrrd", says="does not decode its Compression")


@pytest.mark.parametrize("dtype", ["u1", "i4", "f8"])
def test_ome_tiff_keeps_its_spacings(dtype):
    stack = noise((2, 3, 2, 5, 6), dtype)
    sizes = {"PhysicalSizeX": 0.1, "PhysicalSizeY": 0.2, "PhysicalSizeZ": 0.75, "TimeIncrement": 1.5}
    tifffile.imwrite("in.ome.tif", stack, photometric="minisblack", metadata={"axes": "TZCYX", **sizes})
    resample("in.ome.tif", "out.ome.tif")
    with tifffile.TiffFile("out.ome.tif") as file:
        np.testing.assert_array_equal(file.asarray(), stack)
        written = tifffile.xml2dict(file.ome_metadata)["OME"]["Image"]["Pixels"]
        assert (file.series[0].axes, {key: written[key] for key in sizes}) == ("TZCYX", pytest.approx(sizes))


def test_ome_tiff_keeps_an_origin_and_colours_but_no_direction():
    colours = noise((3, 20, 30, 3), np.uint8)
    tifffile.imwrite("in.ome.tif", colours, metadata={"axes": "ZYXS", "PhysicalSizeX": 2000, "PhysicalSizeZ": 3000})
    for name in ("out.ome.tif", "out.mha"):
        resample("in.ome.tif", name, "--spacing", 4)
    np.testing.assert_array_equal(tifffile.imread("out.ome.tif"), load("out.mha").transpose(2, 1, 0, 3))
    resample("out.ome.tif", "again.mha")
    assert Path("again.mha").read_bytes() == Path("out.mha").read_bytes()
    save("in.mha", noise((4, 5, 6)), oblique=True)
    assert "OME-TIFF does not keep" in run("resample", "in.mha", "out.ome.tif").stderr


def test_labels_of_32_bits_go_back_to_tiff():
    labels = noise((3, 8, 9), np.int32)
    tifffile.imwrite("in.tif", labels, photometric="minisblack")
    resample("in.tif", "out.tif", "--labels")
    np.testing.assert_array_equal(tifffile.imread("out.tif"), labels)
