"""An ITK program that knows nothing of us gives the same numbers with the plug-in as without it."""

import gzip
import os
from pathlib import Path

import numpy as np
import pytest
from hosts import LOADED, PLUGIN, expect_as_stock, expect_replaced, host
from support import bounded_spline, noise, points_of, run, save


@pytest.mark.parametrize(
    "motion", ["turned offset", "field", "still doubled upright", "field doubled upright", "apart"]
)
@pytest.mark.parametrize("interpolator", ["nearest", "linear", "bspline"])
@pytest.mark.parametrize(("pixel", "tolerance"), [("double", 1e-12), ("float", 2e-5)])
def test_real_pixels_are_resampled_to_round_off(pixel, tolerance, interpolator, motion):
    if pixel == "float" and motion == "field doubled upright":
        motion = "field upright"  # on the field's rim, the round-off of float coordinates decides
    expect_replaced(f"{pixel} {interpolator} {motion}", tolerance)


@pytest.mark.parametrize("words", ["uint8 linear", "int16 linear field", "int16 nearest still doubled"])
def test_integers_are_truncated(words):
    expect_replaced(words, 0)


@pytest.mark.parametrize("pixel", ["uint8", "int16"])
def test_integers_differ_only_where_the_spline_is_a_whole_number(pixel):
    expected, found = host(f"{pixel} bspline")[0], host(f"{pixel} bspline", **LOADED)[0]
    assert set(zip(expected[found != expected], found[found != expected], strict=True)) <= {(101, 102)}


@pytest.mark.parametrize("words", ["double nan", "double bspline streamed", "double streamed", "double rehash"])
def test_gaps_pieces_and_reloading(words):
    expect_replaced(words, 1e-12)


@pytest.mark.parametrize("words", ["spline", "spline local offset", "spline late"])
def test_the_spline_and_its_derivatives_at_every_order(words):
    assert ": replaced" in expect_as_stock(words, 1e-12)


@pytest.mark.parametrize(
    "job",
    ["compose offset", "invert", "invert estimate", "invert free", "invert loose", "smooth offset", "smooth thin"],
)
@pytest.mark.parametrize(("fields", "tolerance"), [("double-fields", 1e-11), ("float-fields", 1e-4)])
def test_fields(fields, tolerance, job):
    expect_replaced(f"{fields} {job}", tolerance)


@pytest.mark.parametrize("setup", ["value", "gradient", "differences"])
@pytest.mark.parametrize("metric", ["squares", "correlation", "mattes", "neighbourhood"])
def test_metrics(metric, setup):
    expect_replaced(f"metric {metric} {setup}", 1e-6)


@pytest.mark.parametrize("grid", ["upright", "upright offset", "upright flipped", "turned"])
def test_central_differences_end_on_the_rim_as_itks_do(grid):
    """That is so in every step of ANTs' SyN, and ITK's round-off then decides whether a face has a gradient."""
    expect_replaced(f"metric squares differences still {grid}", 1e-6)


@pytest.mark.parametrize("metric", ["squares", "mattes", "neighbourhood"])
def test_a_whole_registration(metric):
    """The pixels are floats, and each iteration amplifies their round-off."""
    expect_replaced(f"syn {metric}", 1e-3)


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("double subclass", "its interpolator is not"),
        ("double extrapolator", "it has an extrapolator"),
        ("double thin", "fewer than two samples"),
        ("double bspline nan", "has a NaN"),
        ("int64", "lacks this class, or these types"),
        ("double-fields smooth lopsided", "not one symmetric line"),
        ("double-fields invert offset", "do not start at 0"),
        ("metric bspline", "not the linear one"),
        ("metric nan", "is NaN"),
        ("metric correlation field", "no derivative by a field"),
    ],
)
def test_what_is_left_to_itk_says_why(words, reason):
    log = expect_as_stock(words, 1e-9)
    assert [line for line in log.splitlines() if "left to ITK" in line and reason in line], log


@pytest.mark.parametrize("seed", range(int(os.environ.get("GINTERP_PLUGIN_SEEDS", "6"))))
@pytest.mark.parametrize(
    ("kind", "tolerance"),
    [
        ("sincs", 2e-7),
        ("gaussians", 2e-6),  # ITK's error function is exact to 3e-7
        ("labels", 0),
        ("pixels", 2e-7),
        ("fits", 1e-4),  # ITK computes the weights in float,
        ("field-fit", 1e-3),  # and a node beyond the border hangs on the faintest of them
        ("smoothing", 2e-7),
        ("histogram", 0),
        ("scales", 1e-7),
    ],
)
def test_random_settings(kind, tolerance, seed):
    log = expect_as_stock(f"{kind} {seed} untrapped", tolerance)
    assert ": replaced" in log or "is closed" in log
    assert all("is closed" in line for line in log.splitlines() if "left to ITK" in line)


@pytest.mark.parametrize(("content", "verdict"), [("noise", ": replaced"), ("labels", "would make the file larger")])
def test_a_compressed_file_holds_the_same_bytes(content, verdict):
    written = Path("out.nii.gz")
    host(f"write-{content}")
    expected = written.rename("stock.nii.gz").read_bytes()
    written.symlink_to("target")
    log = host(f"write-{content}", **LOADED)[1]
    assert gzip.decompress(written.read_bytes()) == gzip.decompress(expected)
    assert written.stat().st_size <= 1.1 * len(expected)
    assert written.is_symlink()
    if "GINTERP_HAS_ISAL" in os.environ:
        assert verdict in log


def test_itks_own_exception_reaches_the_program():
    assert "All samples map outside" in host("metric mattes apart untrapped", status=1)[1]
    assert (
        "All samples map outside" in host("metric mattes apart untrapped", status=1, ITK_AUTOLOAD_PATH=str(PLUGIN))[1]
    )


def test_it_is_silent_unless_asked_and_threads_change_no_bit():
    results = [
        host("syn neighbourhood", ITK_AUTOLOAD_PATH=str(PLUGIN), ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS=count)
        for count in "13"
    ]
    np.testing.assert_array_equal(results[0][0], results[1][0])
    assert results[0][1] == ""


@pytest.mark.parametrize("variables", [{"GINTERP_PLUGIN_LOG": "1"}, LOADED])
def test_the_call_registers_one_factory(variables):
    found, log = host("double bspline", "ginterp-factory-host", **variables)
    np.testing.assert_array_equal(found, host("double bspline", **LOADED)[0])
    assert log.count("loaded for ITK") == 1
    assert "ResampleImageFilter<itk::Image<double, 2u>" in log


def test_the_upgrade_is_the_named_kernel_within_the_range():
    samples, spline = host("double still")[0], host("double bspline")[0]
    found, log = host("double linear streamed", GINTERP_PLUGIN_KERNEL="bspline3", **LOADED)
    np.testing.assert_allclose(found, np.where(spline == 7, 7, spline.clip(samples.min(), samples.max())), atol=1e-6)
    assert "linear interpolation became bspline3" in log
    found = host("metric value", GINTERP_PLUGIN_KERNEL="bspline3", **LOADED)[0]
    np.testing.assert_allclose(found, host("metric value bspline")[0], rtol=1e-5)
    np.testing.assert_array_equal(
        host("double nearest", GINTERP_PLUGIN_KERNEL="omoms3", **LOADED)[0], host("double nearest")[0]
    )


@pytest.mark.parametrize(("interpolator", "kernel"), [("bspline", ""), ("linear", "bspline3")])
def test_bounded_resampling(interpolator, kernel):
    samples = host("double nearest still upright")[0].reshape(21, 70)
    variables = {"GINTERP_PLUGIN_BOUNDED": "1", "GINTERP_PLUGIN_KERNEL": kernel, **LOADED}
    found, log = host(f"double {interpolator} still upright doubled", **variables)
    expected = bounded_spline(samples, points_of(np.eye(2, 3) / 2, (42, 140)))
    found = found.reshape(expected.shape)
    # The last row and column lie on the rim, where round-off chooses between the value and the fill value.
    np.testing.assert_allclose(found[:-1, :-1], expected[:-1, :-1], atol=1e-6)
    assert (np.isclose(found, expected) | (found == 7)).all()
    assert "the values are bounded" in log


@pytest.mark.parametrize(("words", "kernel"), [("spline", ""), ("metric", "bspline3"), ("double linear", "")])
def test_nothing_else_is_bounded(words, kernel):
    variables = {"GINTERP_PLUGIN_KERNEL": kernel, **LOADED}
    np.testing.assert_array_equal(host(words, GINTERP_PLUGIN_BOUNDED="1", **variables)[0], host(words, **variables)[0])


def test_a_spline_that_cannot_be_bounded_is_named():
    log = host("double bspline extrapolator streamed", ITK_AUTOLOAD_PATH=str(PLUGIN), GINTERP_PLUGIN_BOUNDED="1")[1]
    assert log.count("\n") == 1
    assert "GINTERP_PLUGIN_BOUNDED is ignored" in log


def test_an_unknown_kernel_is_named_and_ignored():
    found, log = host("double", ITK_AUTOLOAD_PATH=str(PLUGIN), GINTERP_PLUGIN_KERNEL="omosm3")
    np.testing.assert_allclose(found, host("double")[0], atol=1e-9)
    assert log.count("\n") == 1
    assert "GINTERP_PLUGIN_KERNEL is ignored" in log
    assert "omosm3" in log


def test_compare_still_times_itk_itself(tmp_path):
    save(tmp_path / "in.nii", noise((40, 40)))
    result = run("compare", tmp_path / "in.nii", env={**os.environ, **LOADED})
    assert result.returncode == 0
    assert "loaded for ITK" in result.stderr
    assert "replaced" not in result.stderr
