"""Runs ginterp, and makes and reads its files with programs that share no code with it.

Arrays are indexed [x, y, z, t], with any components last.
"""

import itertools
import os
import subprocess
from pathlib import Path

import nibabel as nib
import numpy as np
import pytest
import SimpleITK as sitk
from scipy import ndimage
from scipy.spatial.transform import Rotation

GINTERP = os.environ.get("GINTERP", str(Path(__file__).resolve().parents[2] / "build/test/bin/ginterp"))
MRI = Path(os.environ.get("GINTERP_MRI_DIR", "/usr/share/mricron/templates"))
NIBABEL_DATA = Path("/usr/lib/python3/dist-packages/nibabel/tests/data")
PYDICOM_DATA = Path("/usr/lib/python3/dist-packages/pydicom/data/test_files")
ITK_DATA = Path("/usr/share/doc/insighttoolkit5-examples/examples/Data")

TILT = Rotation.from_euler("xyz", [10, -20, 30], degrees=True).as_matrix()
OBLIQUE = nib.affines.from_matvec(TILT * [1.0, 1.5, 2.0], [10, -20, 30])


def sample(path):
    if not path.exists():
        pytest.skip(f"the sample {path} is not installed")
    return path


def readable_sample(path):
    """Skips MINC 1 where the command says that its ITK cannot read it."""
    if "it is MINC 1" in run("resample", sample(path), "probe.nii").stderr:
        pytest.skip("this build of ITK does not read MINC 1")
    return path


def run(*arguments, **options):
    command = [GINTERP, *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, text=True, errors="replace", timeout=120, check=False, **options
    )


def resample(*arguments, warns=None):
    """Succeeds in silence, or with a warning that contains `warns`."""
    result = run("resample", *arguments)
    assert (result.returncode, result.stdout) == (0, ""), result.stderr
    if warns is None:
        assert result.stderr == ""
    else:
        assert warns in result.stderr
        assert all(line.startswith("ginterp: warning: ") for line in result.stderr.splitlines())


def snapshot():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def refuse(*arguments, says, status=1, command="resample", **options):
    """Fails with one line that contains `says`, and changes no file."""
    before = snapshot()
    result = run(command, *arguments, **options)
    assert (result.returncode, result.stdout) == (status, ""), result.stderr
    assert result.stderr.startswith("ginterp: error: ")
    assert result.stderr.count("\n") == 1, result.stderr
    assert says in result.stderr
    assert snapshot() == before


def noise(shape, dtype=np.float32, seed=1):
    random = np.random.default_rng(seed)
    if np.issubdtype(dtype, np.integer):
        return random.integers(np.iinfo(dtype).min, np.iinfo(dtype).max, shape, dtype, endpoint=True)
    return random.random(shape).astype(dtype)


def points_of(matrix, shape):
    """Where a matrix with a column of offsets takes each index of `shape`. The coordinates come first."""
    return np.tensordot(matrix, [*np.indices(shape), np.ones(shape)], 1)


def corner_range(image, points):
    """The lowest and highest sample at the corners of each point's cell, in the mirrored image."""
    cells = itertools.product(*[(np.floor(x), np.ceil(x)) for x in points])
    corners = [ndimage.map_coordinates(image, corner, order=0, mode="mirror") for corner in cells]
    return np.min(corners, axis=0), np.max(corners, axis=0)


def bounded_spline(image, points):
    """SciPy's cubic B-spline, held within the range of the corners."""
    return ndimage.map_coordinates(image, points, float, mode="mirror").clip(*corner_range(image, points))


def to_itk(array, vector=False):
    axes = list(range(array.ndim - vector))[::-1] + [array.ndim - 1] * vector
    return sitk.GetImageFromArray(array.transpose(axes), isVector=vector)


def from_itk(image):
    array = sitk.GetArrayFromImage(image)
    return array.transpose([*reversed(range(image.GetDimension())), *range(image.GetDimension(), array.ndim)])


def save(path, array, vector=False, oblique=False, compress=False):
    image = to_itk(np.asarray(array), vector)
    if oblique:
        image.SetSpacing([1.0, 1.5, 2.0])
        image.SetOrigin([10, -20, 30])
        image.SetDirection(TILT.ravel())
    sitk.WriteImage(image, str(path), compress)
    return image


def load(path):
    return from_itk(sitk.ReadImage(str(path)))


def voxels(path):
    return np.asanyarray(nib.load(path).dataobj)


def assert_same_grid(a, b):
    """To the precision of the floats in a NIfTI header."""
    assert a.GetSize() == b.GetSize()
    for name in ("GetOrigin", "GetSpacing", "GetDirection"):
        np.testing.assert_allclose(getattr(a, name)(), getattr(b, name)(), atol=2e-5)
