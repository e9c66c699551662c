"""--antialias: when it acts, and what it gains on a real image."""

import numpy as np
import pytest
from scipy import ndimage
from support import MRI, load, noise, refuse, resample, sample, save, voxels


@pytest.mark.parametrize(
    ("flags", "smoothed"),
    [
        ([], True),
        (["--antialias", "off"], False),
        (["--kernel", "nearest"], False),
        (["--labels"], False),
        (["--rotate", "2"], False),
        (["--rotate", "2", "--antialias", "on"], True),
        (["--rotate", "2", "--antialias", "off"], False),
        (["--rotate", "2", "--method", "least-squares"], True),
        (["--method", "interpolation"], False),
        (["--shift", "0.2", "--antialias", "on"], True),
    ],
)
def test_stripes_shrunk_by_three(flags, smoothed):
    save("in.mha", np.float32(np.indices((48, 48))[0] % 2))
    resample("in.mha", "out.mha", "--spacing", 3, *flags, warns="[aliasing]" if flags == ["--rotate", "2"] else None)
    deviation = np.abs(load("out.mha")[3:-3, 3:-3] - 0.5).max()
    assert deviation < 0.03 if smoothed else deviation > 0.4


def test_only_the_axes_that_shrink():
    rows = np.float32(np.indices((48, 20))[1] % 2)
    save("in.mha", rows)
    resample("in.mha", "out.mha", "--size", "16,20")
    np.testing.assert_allclose(load("out.mha"), rows[:16], atol=2e-6)


def test_area_is_the_mean_of_each_block():
    data = noise((12, 9))
    save("in.mha", data)
    resample("in.mha", "out.mha", "--spacing", 3, "--method", "area")
    np.testing.assert_allclose(load("out.mha"), data.reshape(4, 3, 3, 3).mean(axis=(1, 3)), atol=1e-6)
    refuse("in.mha", "out.mha", "--method", "area", "--antialias", "off", says="contradicts --antialias off")


@pytest.mark.parametrize("dtype", [np.float32, np.uint8])
def test_a_round_trip_beats_interpolation_and_gaussian_smoothing(dtype):
    brain = np.float32(voxels(sample(MRI / "ch2.nii.gz"))[:, :, 90])

    def error_in_db(image, *flags):
        save("in.mha", image)
        resample("in.mha", "small.mha", "--size", "67,80", *flags)
        resample("small.mha", "back.mha", "--size", "181,217", "--type", "float32", *flags)
        return 10 * np.log10(np.mean((load("back.mha") - brain) ** 2))

    ours = error_in_db(dtype(brain))
    assert ours < error_in_db(brain, "--method", "area") - 1
    assert ours < error_in_db(brain, "--antialias", "off") - 1
    for sigma in (0.5, 0.8, 1.35):
        assert ours < error_in_db(ndimage.gaussian_filter(brain, sigma), "--antialias", "off", "--kernel", "bspline3")
