"""A header is never paired with another image's pixels."""

import gzip
from pathlib import Path

import numpy as np
import pytest
from support import load, refuse, resample, save, voxels


@pytest.fixture(autouse=True)
def _files(_scratch_folder):
    for value in (1, 2):
        save(f"{value}.nii", np.full((4, 4, 4), value, np.uint8))


def value_in(path):
    resample(path, "read.nii")
    return load("read.nii").max()


def compress(path):
    Path(path + ".gz").write_bytes(gzip.compress(Path(path).read_bytes()))
    Path(path).unlink()


@pytest.mark.parametrize(("header", "data"), [("a.hdr.gz", "a.img.gz"), ("a.HDR", "a.IMG")])
def test_pairs_that_share_a_stem(header, data):
    resample("1.nii", "a.hdr")
    if Path(header).exists():
        pytest.skip("this disk ignores letter case, as those of Linux do not")
    resample("2.nii", header)
    assert [value_in(name) for name in ("a.hdr", "a.img", header, data)] == [1, 1, 2, 2]
    assert voxels(header).max() == 2
    Path(data).unlink()
    refuse(header, "out.nii", says=f"'{data}': No such file")
    Path("a.img").rename(data)
    refuse("a.hdr", "out.nii", says="'a.img': No such file")
    Path("a.img").write_bytes(Path(data).read_bytes())
    Path(header).unlink()
    refuse(data, "out.nii", says=f"'{header}': No such file")


def test_a_pair_of_which_one_was_compressed():
    resample("1.nii", "a.hdr")
    compress("a.img")
    assert value_in("a.hdr") == value_in("a.img.gz") == 1
    refuse("2.nii", "a.hdr.gz", says="'a.img.gz', which belongs to 'a.hdr'")


@pytest.mark.parametrize(("first", "second"), [("o.mhd", "o.nhdr"), ("o.nhdr", "o.mhd")])
def test_two_formats_with_one_name_for_their_data(first, second):
    resample("1.nii", first)
    refuse("2.nii", second, says=f"'o.raw', which belongs to '{first}'")
    resample("2.nii", second, "--compression", 1)
    assert (load(first).max(), load(second).max()) == (1, 2)
    resample("2.nii", first)
    assert load(first).max() == 2


def test_a_renamed_header_keeps_its_data():
    resample("1.nii", "o.mhd")
    Path("o.mhd").rename("kept.mhd")
    refuse("2.nii", "o.mhd", says="belongs to 'kept.mhd'")
    Path("kept.mhd").unlink()
    resample("2.nii", "o.mhd")


def test_new_data_does_not_hide_compressed_data():
    resample("1.nii", "o.mhd")
    compress("o.raw")
    assert value_in("o.mhd") == 1
    refuse("2.nii", "o.nhdr", says="belongs to 'o.mhd'")
    refuse("2.nii", "o.nhdr", "--compression", 1, says="belongs to 'o.mhd'")
