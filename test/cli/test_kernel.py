"""`ginterp kernel`, and the kernels that it describes at work in `ginterp resample`."""

import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from support import load, refuse, resample, run, save

SAMPLES = Path(__file__).resolve().parents[1] / "kernels/version-1"
SVG = "{http://www.w3.org/2000/svg}"


def kernel(*arguments):
    result = run("kernel", *arguments)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def facts(*arguments):
    return json.loads(kernel(*arguments, "--json"))


def test_json_has_the_exact_figures_of_the_default_kernel():
    omoms3 = facts("OMOMS3", "--at", "-1,0,0.5,2")
    assert [omoms3[key] for key in ("name", "degree", "support", "regularity", "order")] == ["omoms3", 3, 4, 0, 4]
    assert omoms3["poles"] == pytest.approx([(105**0.5 - 13) / 8], rel=1e-14)
    assert omoms3["C_L"] == pytest.approx(1 / 5040, rel=1e-12)  # L! / ((2L)! sqrt(2L + 1))
    assert omoms3["C_int"] == pytest.approx(omoms3["C_L"] * 10**0.5, rel=1e-12)
    assert omoms3["values"] == pytest.approx([4 / 21, 13 / 21, 157 / 336, 0], abs=1e-15)
    assert "values" not in facts("omoms3")


def test_the_list_and_its_json_hold_the_same_names():
    names = [each["name"] for each in facts()]
    assert {"nearest", "linear", "bspline11", "keys", "lanczos5", "madani", "wideband4", "wideband6"} < set(names)
    assert [line.split()[0] for line in kernel().splitlines()[1 : 1 + len(names)]] == names


def test_the_text_for_a_person():
    lines = [" ".join(line.split()) for line in kernel("keys", "--at", 0.5, "--class", "3,4,1,3").splitlines()]
    for line in ("Order 3", "Interpolating yes", "Poles none", "Values 0.5625", "Coefficients 3, -1, -1"):
        assert line in lines


def test_the_response_of_linear_interpolation():
    share = np.array([0.1, 0.5, 1])
    linear = facts("linear", "--frequency", "0.1,0.5,1")
    gain, energy = np.sinc(share / 2) ** 2, (2 + np.cos(np.pi * share)) / 3
    np.testing.assert_allclose(linear["gain"], gain)
    np.testing.assert_allclose(linear["E_int"], 1 - 2 * gain + energy)
    np.testing.assert_allclose(linear["E_min"], 1 - gain**2 / energy)


@pytest.mark.parametrize("name", ["linear", "keys", "lanczos3", "bspline4", "omoms3", "omoms5", "wideband4", "madani"])
def test_the_measured_error_on_sinusoids_is_the_predicted_one(name):
    """Each row holds whole periods of one frequency, and is enlarged so that the offsets fill the unit interval."""
    length, factor = 40, 256
    shares = np.array([0.05, 0.25, 0.5, 0.75, 0.95])

    def waves(positions):
        return np.sqrt(2) * np.cos(np.pi * np.outer(positions, shares) + 1)

    save("waves.mha", waves(np.arange(length)))
    resample("waves.mha", "fine.mha", "--kernel", name, "--boundary", "periodic", "--size", f"{length * factor},5")
    error = load("fine.mha") - waves((np.arange(length * factor) + 0.5) / factor - 0.5)
    predicted = facts(name, "--frequency", ",".join(map(str, shares)))["E_int"]
    np.testing.assert_allclose(np.mean(error**2, axis=0), predicted, rtol=1e-3)  # a sum stands for an integral


def test_a_kernel_without_a_prefilter_is_described_but_not_used():
    Path("box.json").write_text('{"format": "ginterp-kernel", "version": 1, "pieces": [[1], [1]]}')
    box = facts("box.json", "--plot", "box.svg")
    assert (box["support"], box["poles"], box["C_int"]) == (2, None, None)
    assert "unit circle" in kernel("box.json")
    save("in.mha", np.ones((8, 8)))
    refuse("in.mha", "out.mha", "--kernel", "box.json", "--shift", 0.5, says="unit circle")


def test_the_plot_draws_each_kernel_and_keeps_names_as_text():
    name = "<b>&'\""
    fields = json.loads((SAMPLES / "omoms3.json").read_text()) | {"name": name}
    Path("odd.json").write_text(json.dumps(fields))
    kernel("keys,odd.json", "--plot", "plot.SVG")
    picture = ElementTree.parse("plot.SVG")
    assert [text.text for text in picture.iter(SVG + "text")].count(name) == 3
    assert sum(path.get("d").count("L") > 100 for path in picture.iter(SVG + "path")) == 6


def test_a_non_separable_kernel():
    plane = facts(SAMPLES / "non-separable.json", "--at", "-0.5,0.25", "--plot", "plot.svg")
    assert (plane["type"], plane["values"]) == ("non-separable", [0.25 * 0.75])
    assert "Sections of lopsided tent" in Path("plot.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "status", "says"),
    [
        (["omom3"], 1, "Did you mean 'omoms3'"),
        (["absent.json"], 1, "absent.json"),
        (["--class", "3,3,0,4"], 1, "W >= L"),
        (["bspline5", "--class", "3,4,1,3"], 1, "no combination"),
        (["keys", "--plot", "absent/plot.svg"], 1, "absent"),
        ([SAMPLES / "non-separable.json", "--at", 1], 1, "pairs"),
        ([",".join(["keys"] * 8), "--plot", "plot.svg"], 1, "name fewer"),
        (["--at", 1], 2, "need a kernel"),
        (["keys", "--at", "1,x"], 2, "not a number"),
        (["keys", "--at", "nan"], 2, "finite"),
        (["keys", "--frequency", -1], 2, "from 0"),
        (["keys", "--plot", "plot.png"], 2, ".svg"),
        (["--class", "3,4"], 2, "four numbers"),
        (["--class", "4294967299,4,1,3"], 2, "whole number"),
    ],
)
def test_refusals(arguments, status, says):
    refuse(*arguments, command="kernel", status=status, says=says)
