"""Coarse scans made from a finer one, each with the truth between its samples. No interpolation kernel takes part."""

import numpy as np
from scipy import fft

import ginterp

#: The scanner's response, by the frequency as a share of the coarse grid's Nyquist frequency.
RESPONSES = {
    "k-space cut off sharply": lambda k: k < 1,
    "Fermi window": lambda k: (k < 1) / (1 + np.exp((k - 0.85) / 0.05)),
    "Gaussian blur": lambda k: np.exp(-((0.7 * np.pi * k) ** 2) / 2),
    "Zero-filled to twice the size": lambda k: k < 0.5,
    "Aliased": np.ones_like,
    "Noisy": lambda k: k < 1,
    "Averaged over each pixel": lambda k: np.sinc(k / 2),
}


def acquire(fine, kind, step):
    """Every `step`th sample of the filtered scan, and the same one fine sample further along every axis."""
    fine = fine[tuple(slice(size // step * step) for size in fine.shape)].astype(float)
    for axis, size in enumerate(fine.shape):
        response = RESPONSES[kind](2 * step * np.arange(size // 2 + 1) / size)
        fine = np.moveaxis(fft.irfft(fft.rfft(np.moveaxis(fine, axis, -1)) * response, size), -1, axis)
    samples, truth = (fine[(slice(first, None, step),) * fine.ndim] for first in (0, 1))
    if kind == "Noisy":
        samples = samples + np.random.default_rng(1).normal(0, 0.1 * fine.std(), samples.shape)
    return samples.astype(np.float32), truth


def snr(samples, truth, step, kernel):
    """Of one resampling, in dB, up to 60. It leaves out the rim, where the boundary rule decides."""
    shift = np.column_stack([np.eye(samples.ndim), np.full(samples.ndim, 1 / step)])
    inside = (slice(8, -8),) * samples.ndim
    error = (ginterp.resample(samples, shift, kernel=kernel) - truth)[inside]
    return min(60, 10 * np.log10(truth[inside].var() / np.mean(error**2)))
