"""Arrays and images whose slices lie at uneven positions."""

import numpy as np
import pytest
import SimpleITK as sitk
from scipy.interpolate import make_interp_spline

import ginterp

POSITIONS = np.array([-3, -2.5, -2, -1.5, 0.5, 2.5, 4.5, 6])
SLICES = np.random.default_rng(0).random((8, 3, 4))
EXPECTED = make_interp_spline(POSITIONS, SLICES)(np.arange(-3, 6.1, 0.5))


@pytest.mark.parametrize("order", [1, -1])
def test_the_output_starts_on_the_first_slice_and_has_the_finest_step(order):
    with pytest.warns(ginterp.ResampleWarning, match="finest usual step, 0.5"):
        result = ginterp.resample(SLICES[::order], positions=POSITIONS[::order])
    np.testing.assert_allclose(result[::order], EXPECTED, atol=1e-12)


def test_a_matrix_acts_on_positions():
    shift = np.column_stack([np.eye(3), [-2.5, 0, 0]])
    result = ginterp.resample(SLICES, shift, positions=POSITIONS, reference=np.empty((9, 3, 4)))
    np.testing.assert_allclose(result, EXPECTED[1::2], atol=1e-12)


@pytest.mark.filterwarnings("ignore::ginterp.ResampleWarning")
def test_an_image_keeps_its_first_slice():
    image = sitk.GetImageFromArray(SLICES)
    image.SetOrigin([1, 2, 3])
    result = ginterp.resample(image, positions=POSITIONS)
    assert (result.GetOrigin(), result.GetSpacing()) == ((1, 2, 3), (1, 1, 0.5))
    np.testing.assert_allclose(sitk.GetArrayFromImage(result), EXPECTED, atol=1e-12)


@pytest.mark.filterwarnings("error")
def test_rounded_positions_are_even():
    np.testing.assert_array_equal(ginterp.resample(SLICES, positions=np.round(0.3 + 1.25 * np.arange(8), 1)), SLICES)


def test_a_thin_section_is_anti_aliased():
    positions = np.r_[0:300:4, 300:330, 330:700:4]
    stripes = np.where((positions > 302) & (positions < 327), (-1.0) ** positions, 0)
    assert np.abs(ginterp.resize(stripes, spacing=3, positions=positions)).max() < 0.35


@pytest.mark.parametrize(
    ("positions", "says"),
    [
        ([0, 1], "2 positions for 8 slices"),
        ([0, 1, 1, 2, 3, 4, 5, 6], "Slice 2"),
        ([np.nan] * 8, "finite"),
        ("z", "list"),
    ],
)
def test_bad_positions(positions, says):
    with pytest.raises(ginterp.Error, match=says):
        ginterp.resample(SLICES, positions=positions)
