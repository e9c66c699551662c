"""Vectors and tensors under a transform. Arrays list their components in the order of their axes."""

import numpy as np
import pytest
import SimpleITK as sitk
from scipy import linalg
from support import TILT, noise

import ginterp

UPPER = np.triu_indices(3)
OPTIONS = {"reorient": True, "channel_axis": -1, "fill": "extend"}


def matrices(components):
    full = np.zeros((*components.shape[:-1], 3, 3))
    full[..., UPPER[0], UPPER[1]] = full[..., UPPER[1], UPPER[0]] = components
    return full


def constant(value):
    return np.broadcast_to(np.asarray(value, float), (4, 4, 4, len(value)))


def test_a_quarter_turn_of_a_tensor():
    image = sitk.GetImageFromArray(constant([3, 0, 0, 1, 0, 1]), isVector=True)
    result = ginterp.resample(image, sitk.Euler3DTransform((1.5,) * 3, 0, 0, np.pi / 2), reorient=True)
    np.testing.assert_allclose(sitk.GetArrayFromImage(result), constant([1, 0, 0, 3, 0, 1]), atol=1e-12)


def test_under_a_shear_a_vector_keeps_its_length_and_a_tensor_its_fibre():
    back = TILT @ [[1, 0.5, 0], [0, 1, 0.2], [0, 0, 2]]
    forth = np.linalg.inv(back)
    vector = ginterp.resample(constant([1, 2, 3]), back, antialias=False, **OPTIONS)[1, 2, 3]
    np.testing.assert_allclose(vector, linalg.polar(forth)[0] @ [1, 2, 3], atol=1e-9)
    tensor = ginterp.resample(constant((TILT * [1, 2, 5] @ TILT.T)[UPPER]), back, antialias=False, **OPTIONS)[1, 2, 3]
    values, vectors = np.linalg.eigh(matrices(tensor))
    np.testing.assert_allclose(values, [1, 2, 5], atol=1e-9)
    np.testing.assert_allclose(np.cross(vectors[:, 2], forth @ TILT[:, 2]), 0, atol=1e-9)
    assert vectors[:, 0] @ forth @ TILT[:, 1] == pytest.approx(0, abs=1e-9)


def test_a_warp_turns_by_its_local_jacobian():
    """The warp (x + y^2 / 20, y) has the Jacobian [[1, y / 10], [0, 1]]."""
    y = np.indices((12, 12))[0]
    warp = sitk.DisplacementFieldTransform(sitk.GetImageFromArray(np.stack([y**2 / 20, 0 * y], -1), isVector=True))
    image = sitk.GetImageFromArray(np.broadcast_to([0.0, 1], (12, 12, 2)), isVector=True)
    result = ginterp.resample(image, warp, reorient=True, fill="extend")
    for row in (2, 9):
        assert result[3, row] == pytest.approx(linalg.polar([[1, -row / 10], [0, 1]])[0] @ [0, 1])


def test_tensors_stay_positive_definite_beside_a_background():
    factors = noise((10, 10, 10, 3, 3)) - 0.5
    tensors = (factors @ factors.swapaxes(-1, -2) + 1e-3 * np.eye(3, dtype=np.float32))[..., UPPER[0], UPPER[1]]
    tensors[:3] = 0
    result = ginterp.resample(tensors, np.column_stack([np.eye(3), [0.4] * 3]), reorient=True, channel_axis=-1)
    assert not result[:3].any()
    assert np.linalg.eigvalsh(matrices(result[3:])).min() > 0
    np.testing.assert_allclose(ginterp.resample(tensors, reorient=True, channel_axis=-1), tensors, atol=1e-5)
