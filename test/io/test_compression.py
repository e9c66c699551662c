"""Compressed files, against Python's gzip, nibabel and SimpleITK."""

import gzip
import re
import resource
import shutil
import subprocess
import zlib
from pathlib import Path

import nibabel as nib
import numpy as np
import pytest
from support import load, noise, refuse, resample, run, save, voxels

VOLUME = noise((130, 120, 90)).round(2)  # 5.6 MB: several batches of blocks


@pytest.mark.parametrize("level", [None, 0, 1, 6])
def test_gzip_holds_the_plain_file_whatever_the_threads(level):
    save("in.nii", VOLUME)
    resample("in.nii", "plain.nii")
    flags = [] if level is None else ["--compression", level]
    for threads in (1, 3):
        resample("in.nii", f"{threads}.nii.gz", "--threads", threads, *flags)
    packed, plain = Path("1.nii.gz").read_bytes(), Path("plain.nii").read_bytes()
    assert packed == Path("3.nii.gz").read_bytes()
    assert gzip.decompress(packed) == plain
    assert len(packed) < 1.1 * len(gzip.compress(plain, 1 if level is None else level))
    subprocess.run([shutil.which("gzip"), "-t", "1.nii.gz"], check=True)


def test_noise_that_cannot_shrink():
    array = noise((200, 200, 20), np.uint8)
    save("in.nii", array)
    resample("in.nii", "out.nii.gz")
    np.testing.assert_array_equal(load("out.nii.gz"), array)


@pytest.mark.parametrize(
    "names",
    [["out.nrrd"], ["out.mha"], ["out.nhdr", "out.raw.gz"], ["out.mhd", "out.zraw"]],
    ids=lambda names: names[0],
)
def test_nrrd_and_metaimage(names):
    save("in.nii", VOLUME)
    resample("in.nii", names[0], "--compression", 1)
    assert sorted(map(str, Path().glob("out*"))) == names
    assert Path(names[-1]).stat().st_size < VOLUME.nbytes / 2
    np.testing.assert_array_equal(load(names[0]), VOLUME)
    resample(names[0], "back.nii")
    np.testing.assert_array_equal(load("back.nii"), VOLUME)


def with_files_up_to(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


@pytest.mark.parametrize("name", ["out.nrrd", "out.mha", "out.nhdr", "out.mhd"])
def test_no_plain_copy_reaches_the_disk(name):
    vectors = noise((50, 1, 400, 3)).round(1)
    save("in.mha", vectors, vector=True)
    flags = ["in.mha", name, "--compression", 1]
    refuse(*flags, says="Cannot write", preexec_fn=with_files_up_to(vectors.nbytes // 100))
    result = run("resample", *flags, preexec_fn=with_files_up_to(vectors.nbytes // 2))
    assert result.returncode == 0, result.stderr
    np.testing.assert_array_equal(load(name), vectors)


@pytest.mark.parametrize("flags", [[], ["--memory", "2M"]])
def test_a_metaimage_states_its_compressed_size(flags):
    save("in.nii", VOLUME)
    resample("in.nii", "out.mha", "--compression", 1, *flags)
    assert sorted(map(str, Path().iterdir())) == ["in.nii", "out.mha"]
    header, packed = Path("out.mha").read_bytes().split(b"ElementDataFile = LOCAL\n", 1)
    assert int(re.search(rb"CompressedDataSize = (.*)", header)[1]) == len(packed)
    assert zlib.decompress(packed) == VOLUME.tobytes("F")


def test_members_are_joined_and_padding_is_ignored():
    save("plain.nii", VOLUME)
    plain = Path("plain.nii").read_bytes()
    members = [gzip.compress(plain[first : first + 60001], 1) for first in range(0, len(plain), 60001)]
    Path("in.nii.gz").write_bytes(b"".join([*members, gzip.compress(b""), bytes(512)]))
    resample("in.nii.gz", "out.nii")
    np.testing.assert_array_equal(load("out.nii"), VOLUME)


@pytest.mark.parametrize("frames", [1, 19])
@pytest.mark.parametrize("damage", ["checksum", "length", "no trailer", "cut", "middle"])
def test_damage_is_refused(damage, frames):
    packed = bytearray(gzip.compress(nib.Nifti1Image(noise((20, 20, 20, frames)), np.eye(4)).to_bytes()))
    if damage in ("no trailer", "cut"):
        del packed[-8 if damage == "no trailer" else -5000 :]
    else:
        packed[{"checksum": -6, "length": -3, "middle": len(packed) // 2}[damage]] ^= 16
    Path("in.nii.gz").write_bytes(packed)
    refuse("in.nii.gz", "out.nii.gz", says="truncated or corrupt")


@pytest.mark.parametrize(
    "flags", [[], ["--clamp"], ["--labels"], ["--mask", "mask.nii"], ["--threads", "1"], ["--memory", "1M", "--clamp"]]
)
def test_a_long_series_equals_its_frames(flags):
    series = noise((16, 15, 14, 19), np.uint8)
    nib.save(nib.Nifti1Image(series, np.eye(4)), "in.nii.gz")
    nib.save(nib.Nifti1Image(series[..., 0] // 64, np.eye(4)), "mask.nii")
    resample("in.nii.gz", "out.nii.gz", "--rotate", "5,10,15", *flags)
    for frame in (0, 8, 18):
        nib.save(nib.Nifti1Image(series[..., frame], np.eye(4)), "frame.nii")
        resample("frame.nii", "moved.nii", "--rotate", "5,10,15", *flags)
        np.testing.assert_allclose(voxels("out.nii.gz")[..., frame], voxels("moved.nii").astype(int), atol=1)


def test_a_level_that_cannot_apply_is_refused():
    save("in.nii", noise((4, 4), np.uint8))
    refuse("in.nii", "out.nii", "--compression", 3, says="--compression does not apply")
    refuse("in.nii", "out.png", "--compression", 3, says="--compression does not apply")
    refuse("in.nii", "out.nii.gz", "--compression", 10, says="--compression", status=2)
