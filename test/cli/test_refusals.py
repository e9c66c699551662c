"""Bad input gets one clear line, and costs nothing."""

import os
import pty
import resource
import struct
import subprocess
from pathlib import Path

import nibabel as nib
import numpy as np
import pytest
from support import GINTERP, load, noise, refuse, resample, run, save

VOLUMES = [".nii", ".nii.gz", ".img", ".nrrd", ".mha", ".mnc", ".tif", ".vtk", ".mrc", ".gipl"]
PICTURES = [".png", ".jpg", ".bmp"]


@pytest.fixture(autouse=True)
def _files(_scratch_folder):
    save("in.mha", noise((32, 32, 32), np.uint8))
    Path("out.mha").write_text("an earlier result")


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["absent.nii", "out.mha"], "'absent.nii': No such file"),
        (["line\nbreak.nii", "out.mha"], "No such file"),
        (["out.mha", "new.mha"], "'out.mha'"),
        ([".", "new.mha"], "without DICOM images"),
        (["in.mha", "out.mha", "--kernel", "omom3"], "omoms3"),
        (["in.mha", "out.mha", "--transform", "absent.tfm"], "No such file"),
        (["in.mha", "absent/out.mha"], "folder does not exist"),
        (["in.mha", "."], "it is a folder"),
        (["in.mha", "out.mha", "--size", "100000"], "909.5 TiB"),
        (["in.mha", "out.nii.gz", "--size", "30000"], "24.6 TiB"),
    ],
)
def test_bad_input(arguments, says):
    refuse(*arguments, says=says)


@pytest.mark.parametrize(
    "flags",
    [
        ["--nonsense"],
        ["--spacing", "wide"],
        ["--size", "2.5"],
        ["--spacing", "1", "--reference", "in.nii"],
        ["--type", "int7"],
        ["--boundary", "wall"],
        ["--threads", "0"],
        ["--memory", "much"],
        ["--reference", ""],
    ],
)
def test_bad_usage(flags):
    refuse("in.mha", "out.mha", *flags, says=flags[0], status=2)


def test_stray_arguments_are_listed_in_order():
    refuse("in.mha", "out.mha", "--spacing", 1, 7, 8, says="'7' '8'; a list takes commas", status=2)
    glob = [f"{n}.nii" for n in range(200)]
    refuse(*glob, says="'9.nii' '10.nii' '11.nii' and 188 more;", status=2)


def test_help():
    assert run().returncode == 2
    assert run("--version").stdout.startswith("ginterp ")
    result = run("resample", "--help")
    assert result.returncode == 0
    assert "--transform FILE" in result.stdout
    assert max(map(len, result.stdout.splitlines())) <= 80


@pytest.mark.parametrize(
    ("extension", "compress"), [(x, False) for x in VOLUMES + PICTURES] + [(".mha", True), (".nrrd", True)]
)
def test_truncated_files(extension, compress):
    path = Path("cut" + extension)
    save(path, noise((32, 32) if extension in PICTURES else (32, 32, 8), np.uint8), compress=compress)
    whole = path.read_bytes()
    for length in (len(whole) - 30, len(whole) // 2, 20):
        path.write_bytes(whole[:length])
        refuse(path, "out" + extension, says="Cannot read")


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("text.mha", "NDims = 2|DimSize = 2 2|BinaryData = False|ElementType = MET_FLOAT|ElementDataFile = LOCAL"),
        ("text.nrrd", "NRRD0004|type: float|dimension: 2|sizes: 2 2|encoding: ascii|"),
        (
            "text.vtk",
            (
                "# vtk DataFile Version 3.0|title|ASCII|DATASET STRUCTURED_POINTS|DIMENSIONS 2 2 1|SPACING 1 1 1|"
                "ORIGIN 0 0 0|POINT_DATA 4|SCALARS values float 1|LOOKUP_TABLE default"
            ),
        ),
    ],
)
def test_pixels_as_text(name, header):
    start = header.replace("|", "\n") + "\n1.0 2.0 3.0"
    Path(name).write_text(start + " 4.0\n")
    resample(name, "whole.mha")
    assert load("whole.mha").T.ravel().tolist() == [1, 2, 3, 4]
    Path(name).write_text(start)
    refuse(name, "out.mha", says="truncated")


@pytest.mark.parametrize("extension", [".nii.gz", ".mha", ".nrrd", ".png"])
def test_corrupt_compressed_data(extension):
    path = Path("bad" + extension)
    save(path, noise((100, 100), np.uint8) // 16, compress=True)
    damaged = bytearray(path.read_bytes())
    damaged[-200] ^= 0x55
    path.write_bytes(damaged)
    refuse(path, "out.mha", says="corrupt")


def patch(path, offset, layout, *values):
    data = bytearray(Path(path).read_bytes())
    struct.pack_into(layout, data, offset, *values)
    Path(path).write_bytes(data)


def replace(path, old, new):
    assert old in Path(path).read_bytes()
    Path(path).write_bytes(Path(path).read_bytes().replace(old, new, 1))


def test_headers_that_claim_a_huge_size():
    nib.save(nib.Nifti1Image(noise((4, 4, 4), np.uint8), np.eye(4)), "huge.nii")
    patch("huge.nii", 42, "3h", 30000, 30000, 30000)
    refuse("huge.nii", "out.mha", says="claims 24.6 TiB")
    for name in ("huge.mha", "huge.nrrd"):
        save(name, noise((4, 4, 4), np.uint8), compress=True)
        replace(name, b"4 4 4", b"30000 30000 30000")
        refuse(name, "out.mha", says="claims 24.6 TiB")


@pytest.mark.parametrize("spacing", ["0", "nan", "inf"])
def test_impossible_spacings(spacing):
    nib.save(nib.Nifti1Image(noise((4, 4, 4)), np.eye(4)), "in.nii")
    patch("in.nii", 80, "f", float(spacing))
    refuse("in.nii", "out.mha", says="spacing")
    replace("in.mha", b"ElementSpacing = 1", b"ElementSpacing = " + spacing.encode())
    refuse("in.mha", "out.mha", says="spacing")
    save("in.nrrd", noise((4, 4, 4)))
    replace("in.nrrd", b"(1,0,0)", f"({spacing},0,0)".encode())
    refuse("in.nrrd", "out.mha", says="'in.nrrd'")


def test_a_degenerate_direction():
    replace("in.mha", b"TransformMatrix = 1 0 0 0 1 0", b"TransformMatrix = 1 0 0 1 0 0")
    refuse("in.mha", "out.mha", says="direction")


def test_no_input_is_overwritten():
    os.symlink("in.mha", "link.mha")
    os.link("in.mha", "twin.mha")
    for output in ("in.mha", "./in.mha", "link.mha", "twin.mha"):
        refuse("in.mha", output, says="same file as the input")
    save("pair.mhd", noise((32, 32, 32), np.uint8))
    refuse("in.mha", "pair.mhd", "--reference", "pair.mhd", says="same file as the input")
    refuse("pair.mhd", "pair.nhdr", "--size", 8, says="'pair.raw'")


def test_no_kernel_file_is_overwritten():
    assert run("design", "--copy", "keys", "--output", "k.json").returncode == 0
    says = "same file as the input 'k.json'"
    refuse("in.mha", "out.mha", "--kernel", "k.json", "--save-kernel", "k.json", says=says)
    refuse("in.mha", "--kernels", "k.json", "--report", "k.json", command="compare", says=says)
    refuse("--copy", "k.json", "--output", "k.json", command="design", says=says)


@pytest.mark.parametrize("extension", [".nii", ".hdr", ".mgz", ".mrc"])
def test_a_place_that_floats_cannot_hold(extension):
    refuse("in.mha", "out" + extension, "--spacing", "1e300", says="cannot take the spacing 1e+300")
    replace("in.mha", b"Offset = 0", b"Offset = 100000001")
    resample("in.mha", "out" + extension, warns="may round it")
    replace("in.mha", b"ElementSpacing = 1 1 1", b"ElementSpacing = 1e-50 1e-50 1e-50")
    refuse("in.mha", "out" + extension, says="cannot take the spacing 1e-50")


def test_an_earlier_file_keeps_its_permissions():
    Path("out.mha").chmod(0o600)
    resample("in.mha", "out.mha")
    assert Path("out.mha").stat().st_mode & 0o777 == 0o600
    Path("out.mha").chmod(0o400)
    refuse("in.mha", "out.mha", says="read-only")


@pytest.mark.parametrize("mode", [0o600, 0o400, None], ids=["writable", "read-only", "dangling"])
@pytest.mark.parametrize("names", ["new.nii", "new.mhd new.raw", "new.hdr new.img", "new.json"])
def test_a_link_is_replaced_and_its_target_left_alone(names, mode):
    links = [Path(name) for name in names.split()]
    Path("store").mkdir()
    for link in links:
        link.symlink_to("store" / link)
        if mode:
            link.write_text("an earlier result")
            link.chmod(mode)
    if names == "new.json":
        assert run("design", "--copy", "keys", "--output", links[0]).returncode == 0
    else:
        resample("in.mha", links[0])
        np.testing.assert_array_equal(load(links[0]), load("in.mha"))
    assert not any(link.is_symlink() for link in links)
    assert [path.read_text() for path in Path("store").iterdir()] == ["an earlier result"] * len(links) * bool(mode)
    if mode:
        assert {link.stat().st_mode & 0o777 for link in links} == {0o600}


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write to any folder")
def test_an_unwritable_folder():
    Path("locked").mkdir(0o500)
    refuse("in.mha", "locked/out.mha", says="Permission denied")


@pytest.mark.parametrize("extension", [*VOLUMES, *PICTURES, ".mhd", ".nhdr", ".hdf5"])
def test_a_write_that_fails_midway(extension):
    """A limit on the size of files fails a write as a full disk does."""
    source = "in" + extension
    save(source, noise((200, 200) if extension in PICTURES else (32, 32, 32), np.uint8))
    Path("out" + extension).write_text("an earlier result")

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))

    refuse(source, "out" + extension, says="Cannot write", preexec_fn=limit)


@pytest.mark.parametrize("output", ["out.h5", "out.nii"])
def test_a_write_that_fails_early_names_the_limit(output):
    """HDF5 writes a volume of over 1 MiB at once, and fails again when it closes the file."""

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100000, 100000))

    save("in.nii", noise((100, 100, 100)))
    refuse("in.nii", output, says="File too large; raise the limit", preexec_fn=limit)


@pytest.mark.parametrize("quiet", [False, True])
def test_a_terminal_shows_progress(quiet):
    screen, terminal = pty.openpty()
    subprocess.run([GINTERP, "resample", "in.mha", "out.mha", *["--quiet"] * quiet], stderr=terminal, check=True)
    os.write(terminal, b"end")
    shown = b""
    while not shown.endswith(b"end"):
        shown += os.read(screen, 1 << 16)
    os.close(screen)
    os.close(terminal)
    assert shown == b"end" if quiet else b"100%" in shown
