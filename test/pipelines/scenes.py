"""Inputs that the tests and the timings share."""

import numpy as np
from scipy.spatial.transform import Rotation


def bold_scene(source, target, frames):
    """The arguments of resample_series, with the types that fMRIPrep's workflow passes."""
    random = np.random.default_rng(1)
    data = np.asfortranarray(random.random((*source, frames), np.float32))
    centred = np.indices(target).T / (np.array(target) - 1) - 0.5
    points = (
        ((Rotation.from_rotvec([0.1, 0.05, 0]).apply(centred.reshape(-1, 3)) + 0.5) * source).reshape(centred.shape).T
    )
    motions = [np.eye(4) + np.diag([1, 1, 1, 0]) @ random.normal(0, 0.005, (4, 4)) for _ in range(frames)]
    field = (30 * np.sin(points[1] / 7)).astype(np.float32)
    return data, np.ascontiguousarray(points, np.float32), [(1, 0.04)] * frames, True, motions, field, "f4"
