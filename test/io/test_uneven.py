"""Series whose slices lie at uneven distances, against a formula and SciPy's splines."""

import nibabel as nib
import numpy as np
import pytest
import SimpleITK as sitk
from dicom_files import AXIAL, at, write
from scipy.interpolate import make_interp_spline
from support import MRI, load, refuse, resample, run, sample, save

SERIES = {
    "two spacings": np.r_[np.arange(0, 25, 1.25), np.arange(25, 81, 5.0)],
    "no common step": np.r_[np.arange(0, 42, 3.0), np.arange(42, 81, 1.3)],
    "missing slices": np.delete(np.arange(0, 81, 2.0), [7, 20, 21]),
}


def phantom(x, y, z):
    return 1000 * np.sin(z / 11 + 0.3) + 4 * x - 3 * y


def write_series(heights, slices, drift=0.0, folder="ct"):
    """With a drift of y along z, as a tilted gantry gives."""
    for k, (z, pixels) in enumerate(zip(heights, slices, strict=True)):
        write(f"{folder}/{k}", pixels, ImagePositionPatient=[10, round(20 + drift * z, 6), round(z, 6)], **AXIAL)


def write_phantom(heights, drift=0.0):
    y, x = np.mgrid[:24, :6]
    write_series(heights, [phantom(10 + 2.5 * x, 20 + 2 * y + drift * z, z) for z in heights], drift)


def places_of(path):
    """Of each voxel, with the coordinates first."""
    image = sitk.ReadImage(path)
    steps = np.reshape(image.GetDirection(), (3, 3)) * image.GetSpacing()
    return np.moveaxis(np.moveaxis(np.indices(image.GetSize()), 0, -1) @ steps.T + image.GetOrigin(), -1, 0)


@pytest.mark.parametrize("name", SERIES)
@pytest.mark.parametrize(("drift", "flags"), [(0, []), (0.2, []), (0.2, ["--upright"]), (0, ["--spacing", 0.7])])
def test_a_phantom_has_under_a_tenth_of_linears_error(name, drift, flags):
    heights = SERIES[name]
    write_phantom(heights, drift)
    errors = {}
    for kernel in ("omoms3", "linear"):
        assert run("resample", "ct", "out.mha", "--kernel", kernel, *flags).returncode == 0
        x, y, z = places_of("out.mha")
        # Anti-aliasing rings near any image's faces, and so does the mirror within the slices.
        inside = (z >= 2) & (z <= heights[-1] - 2) & (np.abs(y - drift * z - 43) < 12) & (np.abs(x - 16.25) < 1.3)
        errors[kernel] = np.linalg.norm((load("out.mha") - phantom(x, y, z))[inside])
    assert errors["omoms3"] < errors["linear"] / 10


@pytest.mark.parametrize(
    ("kernel", "degree"), [("linear", 1), ("keys", 2), ("omoms3", 3), ("lanczos3", 3), ("omoms5", 5)]
)
def test_the_spline_has_the_kernels_order(kernel, degree):
    heights = SERIES["two spacings"]
    slices = np.random.default_rng(1).random((len(heights), 2, 3))
    write_series(heights, slices)
    resample("ct", "out.mha", "--kernel", kernel, warns="finest usual step, 1.25.")
    expected = make_interp_spline(heights, slices, k=degree)(np.arange(0, 80.1, 1.25))
    np.testing.assert_allclose(load("out.mha").T, expected, atol=1e-9)


def test_nearest_labels_and_bounded_keep_their_promises():
    heights = SERIES["two spacings"]
    slices = np.random.default_rng(2).choice([0, 7, 200], (len(heights), 2, 3)).astype(np.int16)
    write_series(heights, slices)
    flags = ["--reference", "grid.mha"]
    grid = sitk.Image([3, 2, 80], sitk.sitkUInt8)
    grid.SetSpacing([2.5, 2, 1])
    grid.SetOrigin([10, 20, 0.1])
    sitk.WriteImage(grid, "grid.mha")
    z = 0.1 + np.arange(80)
    after = np.searchsorted(heights, z)
    resample("ct", "out.mha", *flags, "--kernel", "nearest")
    np.testing.assert_array_equal(load("out.mha").T, slices[np.abs(z[:, None] - heights).argmin(axis=1)])
    resample("ct", "out.mha", *flags, "--labels")
    assert np.all((slices[after - 1] == load("out.mha").T) | (slices[after] == load("out.mha").T))

    resample("ct", "out.mha", *flags, "--bounded", "--type", "float64")
    low, high = np.sort([slices[after - 1], slices[after]], axis=0)
    np.testing.assert_allclose(load("out.mha").T, make_interp_spline(heights, slices)(z).clip(low, high), atol=1e-9)


def test_gaps_are_named_and_the_slices_survive_their_rounded_positions():
    kept = np.delete(np.arange(30), [9, 20, 21])
    slices = np.random.default_rng(3).integers(0, 4000, (len(kept), 2, 3)).astype(np.int16)
    write_series(np.round(-101.3 + 1.25 * kept, 1), slices)
    resample("ct", "out.mha", warns="a gap from -91.3 to -88.8, from -77.5 to -73.8;")
    np.testing.assert_array_equal(load("out.mha").T[kept], slices)
    resample("ct", "out.mha", "--spacing", 2, warns="a gap")


def test_a_change_of_spacing_is_no_gap():
    write_phantom(SERIES["two spacings"])
    assert "gap" not in run("resample", "ct", "out.mha").stderr
    resample("ct", "out.mha", "--spacing", 2)


def test_slices_that_nearly_coincide():
    write_phantom([0, 5, 10, 15, 15.05, 20, 25, 30])
    resample("ct", "out.mha", warns="[overshoot]")
    assert load("out.mha").shape[2] == 7
    assert "overshoot" not in run("resample", "ct", "out.mha", "--bounded").stderr


def test_an_uneven_dose_grid():
    offsets = [0, 2, 4, 6, 10, 14, 20]
    cubic = np.polynomial.Polynomial([5, 3, 2, 1])
    doses = np.broadcast_to(cubic(np.array(offsets))[:, None, None], (7, 2, 3)).astype(np.uint16)
    write("dose.dcm", doses, "481.2", GridFrameOffsetVector=offsets, DoseGridScaling=0.5, **at(-4))
    resample("dose.dcm", "out.mha", warns="uneven-slices")
    np.testing.assert_allclose(load("out.mha")[0, 0], cubic(np.arange(0, 21, 2)) / 2, rtol=1e-5)


def test_as_a_reference_it_has_the_grid_that_it_gets_itself():
    write_phantom(SERIES["no common step"])
    resample("ct", "even.mha", warns="finest usual step, 1.3.")
    resample("even.mha", "out.mha", "--reference", "ct", warns="The reference's slices lie 1.3 to 3 apart")
    np.testing.assert_array_equal(load("out.mha"), load("even.mha"))
    assert "uneven-slices" in run("transform", "field.mha", "--shift", 1, "--reference", "ct").stderr
    np.testing.assert_array_equal(places_of("field.mha"), places_of("even.mha"))


def test_pieces_and_padding():
    heights = np.cumsum(np.resize([1, 1, 1, 2.5], 160))
    slices = np.random.default_rng(4).integers(0, 100, (160, 40, 40)).astype(np.int16)
    slices[:, :4] = -2000
    for k, (z, pixels) in enumerate(zip(heights, slices, strict=True)):
        write(f"ct/{k}", pixels, "2", PixelPaddingValue=-2000, **at(z))
    flags = ["--rotate", "3,0,0", "--type", "float32", "--fill", -2000]
    resample("ct", "whole.mha", *flags, warns="uneven-slices")
    assert "Pieces:    1\n" not in run("resample", "ct", "out.mha", *flags, "--memory", "3M", "--verbose").stderr
    whole = load("whole.mha")
    np.testing.assert_allclose(load("out.mha"), whole, atol=1e-4)
    assert whole[whole != -2000].min() > -300


def test_what_needs_even_slices_says_so():
    write_phantom(SERIES["two spacings"])
    save("mask.mha", np.ones((6, 24, 32), np.uint8))
    refuse("ct", "out.mha", "--mask", "mask.mha", says="a mask must have the same")
    refuse("ct", command="compare", says="are uneven")
    resample("ct", "out.mha", "--mask", "ct", "--spacing", 2)


def test_a_real_volume_is_closer_than_by_linear_interpolation():
    head = np.asarray(nib.load(sample(MRI / "ch2.nii.gz")).dataobj)[..., :121].T.astype(np.float32)
    kept = np.r_[0:60, 60:121:2]
    write_series(kept, head[kept])
    resample("ct", "out.mha", warns="finest usual step, 1.")
    linear = make_interp_spline(kept, head[kept], k=1)(np.arange(121))
    assert np.std(load("out.mha").T - head) < 0.9 * np.std(linear - head)
