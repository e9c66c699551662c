"""What differs on Windows. scripts/check/windows runs this with a `ginterp` that starts Wine."""

import signal
import subprocess
import time
from pathlib import Path

import nibabel as nib
import numpy as np
import pytest
from support import GINTERP, load, noise, resample, save, voxels


@pytest.mark.parametrize("extension", ["nii.gz", "nrrd", "nhdr", "mha", "mhd", "tif"])
def test_paths_with_accents_and_other_scripts(extension):
    Path("données 脳").mkdir()
    first, second = f"données 脳/é.{extension}", f"données 脳/Ж.{extension}"
    image = noise((5, 6, 7))
    save("in.nii", image)
    resample("in.nii", first, "--save-kernel", "données 脳/ü.json")
    resample(first, second, "--kernel", "données 脳/ü.json")
    resample(second, "out.nii")
    np.testing.assert_array_equal(load("out.nii"), image)
    assert Path(second).exists()


def test_an_output_is_replaced():
    image = noise((5, 6, 7))
    save("in.nii", image)
    Path("out.nii").write_text("earlier")
    resample("in.nii", "out.nii")
    np.testing.assert_array_equal(voxels("out.nii"), image)


def test_a_file_of_more_than_4_gib():
    shape, last = (1024, 1024, 4200), noise((1024, 1024), np.uint8)
    header = nib.Nifti1Header()
    header.set_data_shape(shape)
    header.set_data_dtype(np.uint8)
    header.set_sform(np.eye(4), 1)
    header.set_data_offset(352)
    with open("in.nii", "wb") as file:
        header.write_to(file)
        file.seek(352 + last.size * (shape[2] - 1))
        file.write(last.tobytes("F"))
    resample("in.nii", "out.nii", "--memory", "512M")
    np.testing.assert_array_equal(nib.load("out.nii").dataobj[:, :, -1], last)
    Path("out.nii").unlink()


def test_ctrl_c_keeps_the_earlier_output():
    save("in.nii", noise((200, 200, 200)))
    Path("out.nii").write_text("earlier")
    command = [
        GINTERP,
        "resample",
        "in.nii",
        "out.nii",
        "--rotate",
        "5,6,7",
        "--kernel",
        "bspline11",
        "--memory",
        "200M",
    ]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not list(Path().glob(".ginterp-*/out.nii")):
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        assert "interrupted" in process.stderr.read()
        assert process.wait() != 0
    assert Path("out.nii").read_text() == "earlier"
