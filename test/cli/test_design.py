"""`ginterp design`, and its files at work in the other commands."""

import json
from pathlib import Path

import numpy as np
import pytest
from support import load, noise, refuse, resample, run, save

POSITIONS = np.linspace(-2.9, 2.9, 24)


def facts(kernel):
    result = run("kernel", kernel, "--json", "--at", ",".join(map(str, POSITIONS)))
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def design(*arguments, output="mine.json"):
    """Returns the warnings."""
    result = run("design", *arguments, "--output", output)
    assert result.returncode == 0, result.stderr
    assert result.stdout.startswith("Name ")
    return result.stderr


def stripes(side, step=1):
    x, y = np.ogrid[:side, :side]
    return np.sin(step * (1.2 * x + 0.5 * y))


def doubling_error(kernel):
    """The RMS error, away from the edges, in restoring the stripes from every second sample."""
    save("coarse.mha", stripes(64, 2))
    resample("coarse.mha", "fine.mha", "--kernel", kernel, "--spacing", 0.5, "--shift", "-0.25,-0.25")
    return np.sqrt(np.mean((load("fine.mha") - stripes(128))[40:-40, 40:-40] ** 2))


@pytest.mark.parametrize(
    ("flags", "same_as"),
    [
        ("--class 5,4,1,2 --band 0.8", "wideband4"),
        ("--class 4,6,1,5 --interpolating", "german"),
        ("--class 3,4,1,3 --coefficients 3,-1,-1", "keys"),
        ("--class 3,4,1,3 --coefficients 1.5,-1 --symmetric", "keys"),
        ("--keys -0.5", "keys"),
        ("--www 5", "www5"),
        ("--moms 5", "omoms5"),
        ("--moms 5 --regularity 1", "somoms5"),
        ("--moms 4 --lambda 1,0,0.025", "somoms4"),
        ("--optimized --samples 0.235,0.484,0.235", "madani"),
        ("--optimized --target bspline3 --samples 1,4,1", "bspline3"),
        ("--copy lanczos3", "lanczos3"),
    ],
)
def test_known_kernels_come_out_of_their_flags(flags, same_as):
    design(*flags.split())
    mine = facts("mine.json")
    assert mine["name"] == "mine"
    np.testing.assert_allclose(mine["values"], facts(same_as)["values"], atol=1e-7)


def test_overshoot_is_warned_of_and_can_be_capped():
    assert "--max-gain" in design("--class", "5,4,1,2", "--power-law", 2)
    assert facts("mine.json")["peak_gain"] > 1.02
    assert design("--class", "5,4,1,2", "--power-law", 2, "--max-gain", 1.005) == ""
    assert facts("mine.json")["peak_gain"] == pytest.approx(1.005, abs=1e-4)
    assert "ripple" in design("--optimized", "--order", 0)


@pytest.mark.parametrize(
    ("flags", "step"), [("--class 5,4,1,1", 2), ("--optimized", 1), ("--optimized --non-separable", 1)]
)
def test_a_trained_kernel_beats_the_default_on_such_images(flags, step):
    save("training.nii.gz", stripes(128, step))
    design(*flags.split(), "--train", "training.nii.gz")
    assert doubling_error("mine.json") < doubling_error("omoms3") / 3


def test_a_file_works_wherever_a_name_does():
    save("in.mha", noise((16, 16)))
    design("--copy", "wideband4", "--name", "copie é", output="my kernel.JSON")
    resample("in.mha", "named.mha", "--rotate", 10, "--kernel", "wideband4,linear")
    resample("in.mha", "filed.mha", "--rotate", 10, "--kernel", "my kernel.JSON,linear")
    np.testing.assert_array_equal(load("filed.mha"), load("named.mha"))
    results = json.loads(run("compare", "in.mha", "--kernels", "my kernel.JSON,wideband4", "--json").stdout)["results"]
    snr = {row["name"]: row["snr_db"] for row in results}
    assert snr["copie é"] == snr["wideband4"]


def test_what_a_non_separable_kernel_does_and_refuses():
    save("in.mha", noise((32, 32)))
    save("volume.mha", noise((8, 8, 8)))
    design("--optimized", "--non-separable", "--samples", "1,4,1", "--train", "in.mha")
    save("grey.png", np.full((20, 20, 3), 100, np.uint8), vector=True)
    resample("grey.png", "small.png", "--kernel", "mine.json", "--size", 13, "--memory", "1G", warns="streamed")
    np.testing.assert_array_equal(load("small.png"), np.full((13, 13, 3), 100))
    refuse("volume.mha", "out.mha", "--kernel", "mine.json", says="2-D")
    refuse("in.mha", "out.mha", "--kernel", "mine.json", "--labels", says="labels")
    refuse("in.mha", "out.mha", "--kernel", "mine.json,linear", says="non-separable")
    refuse(
        "--optimized", "--non-separable", "--train", "volume.mha", "--output", "a.json", command="design", says="2-D"
    )


@pytest.mark.parametrize(
    ("flags", "status", "says"),
    [
        ("--class 2,4,0,4 --band 0.8", 1, "N >= L - 1"),
        ("--class 3,4,1,1 --interpolating", 1, "many interpolating kernels"),
        ("--class 3,4,1,3 --coefficients 1", 1, "takes 3 coefficients"),
        ("--class 3,4,1,3 --band 2", 1, "band"),
        ("--optimized --samples 1,2,1", 1, "unit circle"),
        ("--optimized --train flat.mha", 1, "does not vary"),
        ("--moms 99", 1, "degree"),
        ("--copy earlier.json", 1, "same file"),
        ("", 2, "Give one of"),
        ("--keys -0.5 --www 3", 2, "Give one of"),
        ("--class 3,4,1,3", 2, "--class needs"),
        ("--moms 3 --band 0.5", 2, "need --class"),
        ("--moms 2.5", 2, "whole number"),
    ],
)
def test_a_refusal_leaves_the_earlier_file(flags, status, says):
    Path("earlier.json").write_text("{}")
    save("flat.mha", np.ones((16, 16)))
    refuse(*flags.split(), "--output", "earlier.json", command="design", status=status, says=says)
