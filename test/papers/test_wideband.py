"""Our own designs in the rotation test of the MOMS paper, and what they cost on smooth data."""

import numpy as np
from experiments import classic_rotation_test, grey, rotation_test
from scipy.ndimage import gaussian_filter
from support import ITK_DATA, MRI, sample, voxels

KERNELS = ("omoms3", "bspline5", "wideband4", "omoms5", "wideband6")
ITK_SLICES = (
    "BrainProtonDensitySlice",
    "BrainT1Slice",
    "BrainMidSagittalSlice",
    "FatMRISlice",
    "VisibleWomanEyeSlice",
    "VisibleWomanHeadSlice",
)


def middle_slice(path):
    volume = voxels(sample(path))
    return volume[:, :, volume.shape[2] // 2].astype(float)


def tabulate(publish, results):
    rows = [[name, *(f"{snr[kernel]:.1f}" for kernel in KERNELS)] for name, snr in results.items()]
    publish(["SNR, dB", *KERNELS], rows, page="accuracy.md")


def assert_margins(results):
    for name, snr in results.items():
        assert snr["wideband4"] >= snr["bspline5"] + 0.5, name
        assert snr["wideband6"] >= snr["omoms5"] + 1, name


def test_wideband_on_the_classic_pictures(publish):
    results = {name: classic_rotation_test(name) for name in ("Barbara", "Boat", "Baboon", "Peppers")}
    tabulate(publish, results)
    assert_margins(results)


def test_wideband_on_medical_images(publish):
    pictures = {name: middle_slice(MRI / f"{name}.nii.gz") for name in ("ch2", "inia19-t1-brain")}
    pictures["KmeansTest_T1UCharRaw"] = middle_slice(ITK_DATA / "KmeansTest_T1UCharRaw.nii.gz")
    pictures |= {name: grey(ITK_DATA / f"{name}.png") for name in ITK_SLICES}
    results = {name: rotation_test(picture) for name, picture in pictures.items()}
    tabulate(publish, results)
    assert_margins(results)


def test_wideband_on_smooth_images(publish):
    # Only a disc is kept, so that no error from the corners hides the kernel's own.
    brain = middle_slice(MRI / "ch2.nii.gz") * (np.hypot(*np.ogrid[-90:91, -108:109]) < 65)
    pictures = {f"ch2, blurred by {sigma}": gaussian_filter(brain, sigma, truncate=8) for sigma in (1, 2, 4)}
    results = {name: rotation_test(picture) for name, picture in pictures.items()}
    tabulate(publish, results)
    smoothest = list(results.values())[-1]
    assert smoothest["wideband4"] < smoothest["omoms3"] < smoothest["wideband6"] < smoothest["omoms5"]
