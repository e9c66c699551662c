"""--memory: the same result in pieces, within the cap."""

import re
import subprocess
import sys
from pathlib import Path

import nibabel as nib
import numpy as np
import pytest
import SimpleITK as sitk
from support import GINTERP, load, noise, refuse, resample, run, save, to_itk

MIB = 2**20
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the peak is read in the units of Linux")


def peak_bytes(*arguments, warns=None):
    """A child starts with its parent's peak, so a small process stands in between."""
    script = (
        "import os, sys; _, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0);"
        "print(usage.ru_maxrss); sys.exit(status != 0)"
    )
    command = [sys.executable, "-S", "-c", script, GINTERP, "resample", *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    assert warns in result.stderr if warns else result.stderr == ""
    return 1024 * int(result.stdout)


@pytest.mark.parametrize(
    ("source", "target", "shape", "flags"),
    [
        (".mha", ".nii", (4096, 4096), ["--rotate", "10"]),
        (".nii", ".mhd", (256, 256, 256), ["--rotate", "5,10,15", "--kernel", "keys"]),
    ],
)
def test_a_volume_eight_times_the_cap(source, target, shape, flags):
    """A cap this small counts the pixels alone, so the program's own size is taken off."""
    save("tiny" + source, noise([8] * len(shape)))
    save("in" + source, noise(shape))
    motion = [*flags, "--threads", "2"]
    # That size varies by about a MiB between runs.
    program = np.median([peak_bytes("tiny" + source, "out" + target, *motion) for _ in range(5)])
    assert peak_bytes("in" + source, "out" + target, *motion, "--memory", "8M") - program < 8 * MIB
    resample("in" + source, "whole" + target, *motion)
    assert np.abs(load("out" + target) - load("whole" + target)).max() <= 1e-6


def test_a_cap_of_64_mib_holds_for_the_whole_process():
    save("in.mha", noise((4096, 4096)))
    assert peak_bytes("in.mha", "out.nii", "--rotate", 10, "--memory", "64M") < 64 * MIB


def same_in_pieces(source, target, cap, *flags, warns=None):
    """A job that was cut into pieces has a lower peak than the same job under a cap that it fits whole."""
    whole = peak_bytes(source, "whole-" + target, *flags, "--memory", "1G", warns=warns)
    peak = peak_bytes(source, target, *flags, "--memory", cap, warns=warns)
    assert peak < whole - MIB
    np.testing.assert_allclose(load(target), load("whole-" + target), atol=1e-6, rtol=0, equal_nan=False)


@pytest.mark.parametrize("extension", [".nii", ".mha", ".vtk", ".mrc"])
def test_each_format_that_streams(extension):
    save("in" + extension, noise((1400, 1200)))
    same_in_pieces("in" + extension, "out" + extension, "2M", "--shift", "0.25")


def test_pieces_spare_a_namesake_of_the_data_file():
    save("in.mha", noise((1400, 1200)))
    Path("out.raw").write_text("unrelated")
    Path("results").mkdir()
    resample("in.mha", "results/out.mhd", "--memory", "2M")
    assert Path("out.raw").read_text() == "unrelated"
    np.testing.assert_array_equal(load("results/out.mhd"), load("in.mha"))


def test_vectors_and_series():
    save("vectors.nii", noise((800, 600, 2)), vector=True)
    same_in_pieces("vectors.nii", "out.mha", "2M", "--shift", "0.25")
    same_in_pieces("out.mha", "out.nii", "2M", "--shift", "0.25")
    nib.save(nib.Nifti1Image(noise((20, 20, 20, 100)), np.eye(4)), "series.nii")
    same_in_pieces("series.nii", "out.nii", "2M", "--rotate", "20", "--clamp")


def test_a_warp_a_mask_and_the_clamp():
    save("in.mha", noise((1400, 1200)))
    warp = to_itk(noise((8, 8, 2), np.float64) * 20, vector=True)
    warp.SetSpacing([200, 200])
    sitk.WriteImage(warp, "warp.mha")
    same_in_pieces("in.mha", "out.mha", "2M", "--transform", "warp.mha")
    save("mask.mha", np.uint8(noise((1400, 1200), seed=2) > 0.001))
    same_in_pieces("in.mha", "out.mha", "3M", "--shift", "0.25", "--mask", "mask.mha")
    same_in_pieces("in.mha", "out.mha", "2M", "--shift", "0.25", "--clamp")


def test_formats_that_cannot_stream_are_named():
    for name in ("in.nii", "in.nii.gz", "in.nrrd"):
        save(name, noise((1400, 1200)))
    refuse("in.nii.gz", "out.nii", "--memory", "1M", says="'in.nii.gz' (6.4 MiB) cannot be streamed")
    refuse("in.nii", "out.nrrd", "--memory", "1M", says="'out.nrrd' (6.4 MiB) cannot be streamed")
    refuse("in.nii", "out.nii", "--memory", "1K", says="needs about")
    same_in_pieces("in.nrrd", "out.nii.gz", "15M", "--rotate", "20", warns="cannot be streamed")


def test_each_frame_is_clamped_to_its_own_range():
    steps = (noise((40, 40, 40, 3)) > 0.5) * np.float32([1, 2, 3]) + np.float32([10, 20, 30])
    nib.save(nib.Nifti1Image(steps, np.eye(4)), "in.nii")
    resample("in.nii", "out.nii", "--shift", "-1.3,0,0", "--clamp", "--memory", "200K")
    result = load("out.nii")
    assert not result[0].any()  # the fill value is not clamped
    assert result[1:].min(axis=(0, 1, 2)).tolist() == [10, 20, 30]
    assert result[1:].max(axis=(0, 1, 2)).tolist() == [11, 22, 33]


@pytest.mark.parametrize(
    "flags", ["--size 520", "--size 1800,400 --mask mask.mha", "--size 520 --rotate 9 --antialias on"]
)
def test_shrinking_in_pieces(flags):
    save("in.mha", noise((1400, 1200)))
    save("mask.mha", np.uint8(noise((1400, 1200), seed=2) > 0.001))
    same_in_pieces("in.mha", "out.mha", "8M", *flags.split())


def test_the_memory_that_a_refusal_asks_for_is_enough():
    save("in.mha", noise((1400, 1200)))
    flags = ["--size", 520, "--rotate", 9, "--antialias", "on"]
    needed = re.search(r"needs about (.*?);", run("resample", "in.mha", "out.mha", *flags, "--memory", "1K").stderr)[1]
    same_in_pieces("in.mha", "out.mha", needed, *flags)


@pytest.mark.parametrize("flags", ["--shift 50.5,50.5,50.5", "--shift -50.5,0,50.5 --kernel auto", "--size 5"])
def test_it_is_enough_wherever_the_dearest_piece_lies(flags):
    save("in.nii", noise((64, 64, 64)))
    job = ["in.nii", "out.nii", *flags.split(), "--memory"]
    resample(*job, re.search(r"needs about (.*?);", run("resample", *job, "1K").stderr)[1])


def test_a_small_output_is_cut_too():
    """All of it has fewer pixels than a piece usually does, but its input is twice the cap."""
    save("in.nii", noise((1024, 1024)))
    same_in_pieces("in.nii", "out.nii", "2M", "--size", 64, "--kernel", "linear", "--method", "area")


def test_more_memory_is_no_cure_if_the_machine_lacks_it():
    save("in.nii", noise((8, 8, 8)))
    for cap in ([], ["--memory", "1G"]):
        refuse("in.nii", "out.nii.gz", "--size", 30000, *cap, says="cannot be streamed; choose a smaller grid, or use")
