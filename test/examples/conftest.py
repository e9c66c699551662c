import os
import subprocess
from pathlib import Path

import nibabel
import numpy
import pytest
from PIL import Image

SOURCE = Path(__file__).parents[2]


def run(*command, **options):
    result = subprocess.run(command, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options)
    assert result.returncode == 0, f"{command}\n{result.stdout}"
    return result.stdout


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    """An installation that has been moved, so that it can rely on no path of its own."""
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", os.environ["GINTERP_BUILD_DIR"], "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture(scope="session")
def programs(prefix, tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    flags = "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror -U_FORTIFY_SOURCE"  # which an unoptimised build cannot have
    run("cmake", "-S", SOURCE / "examples", "-B", folder, f"-DCMAKE_PREFIX_PATH={prefix}", flags)
    run("cmake", "--build", folder, "--parallel", "2")
    return folder


@pytest.fixture(scope="session")
def samples(tmp_path_factory):
    """The files that the docs' commands refer to: Debian's brain and atlas at half size, a slice and a transform."""
    folder = tmp_path_factory.mktemp("samples")
    templates = Path(os.environ["GINTERP_MRI_DIR"])
    for name, source in (("brain", "ch2"), ("atlas", "aal")):
        nibabel.save(nibabel.load(templates / f"{source}.nii.gz").slicer[::2, ::2, ::2], folder / f"{name}.nii.gz")
    middle = nibabel.load(templates / "ch2.nii.gz").dataobj[:, :, 90]
    Image.fromarray(numpy.rot90(middle).astype(numpy.uint8)).save(folder / "slice.png")
    (folder / "rigid.tfm").write_text(
        "#Insight Transform File V1.0\n#Transform 0\nTransform: Euler3DTransform_double_3_3\n"
        "Parameters: 0.1 0.15 0.2 1 2 3\nFixedParameters: 0 0 0 0\n"
    )
    (folder / "seeds.csv").write_text("label,x,y,z\nfront,0,-40,10\n")
    return folder
