"""Deskews a light-sheet stack of beads and turns it onto the cover slip. It prints how true the result is."""

import numpy as np
from numpy.typing import NDArray

import ginterp

angle = np.radians(31.8)  # between the sheet and the cover slip
step = 3.2  # of the stage from one plane to the next, in the camera's pixels
BEADS = np.random.default_rng(0).uniform([8, 8, 120], [32, 24, 230], (30, 3))


def beads_at(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each is longer along the detection axis, which is the first of the three coordinates."""
    widths = np.array([2.6, 1.3, 1.3])
    centres = BEADS + np.array([20, 0, 0])
    return np.asarray(sum(np.exp(-(((points - centre) / widths) ** 2).sum(-1) / 2) for centre in centres))


def indices_of(shape: tuple[int, ...]) -> NDArray[np.float64]:
    return np.moveaxis(np.indices(shape, float), 0, -1)


# Each plane of the stack lies further along x, and further along the detection axis.
slide, depth = step * np.cos(angle), step * np.sin(angle)
stack = beads_at(indices_of((50, 32, 240)) @ np.array([[depth, 0, 0], [0, 1, 0], [slide, 0, 1]]).T)

deskew = np.array([[1, 0, 0], [0, 1, 0], [-slide, 0, 1]])
sine, cosine = np.sin(angle), np.cos(angle)
turn = np.diag([1 / depth, 1, 1]) @ [[cosine, 0, sine], [0, 1, 0], [-sine, 0, cosine]]
deskewed = ginterp.resample(stack, deskew, shape=(50, 32, 240 + round(49 * slide)))
upright = ginterp.resample(deskewed, turn, fit=True)

grid = ginterp.output_grid(deskewed, turn, fit=True)
truth = beads_at((indices_of(grid.shape) + grid.origin) @ (np.diag([depth, 1, 1]) @ turn).T)


def decibels(result: NDArray[np.float64]) -> float:
    return float(20 * np.log10(np.linalg.norm(truth) / np.linalg.norm(result - truth)))


placed = np.column_stack([turn, turn @ grid.origin])
linear = ginterp.resample(stack, deskew, shape=deskewed.shape, kernel="linear")
two_steps = decibels(upright)
two_linear_steps = decibels(ginterp.resample(linear, turn, fit=True, kernel="linear"))
one_step = decibels(ginterp.resample(stack, ginterp.Transform(placed, deskew), shape=grid.shape, antialias=False))
print(f"Two steps: {two_steps:.0f} dB, and {two_linear_steps:.0f} dB with linear. One step: {one_step:.0f} dB.")
