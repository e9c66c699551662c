"""The bindings of kernels, their analysis and their design, against closed forms."""

import ast
import copy
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ginterp
from ginterp import Kernel, kernels


def test_the_cubic_spline():
    cubic = kernels.bspline(3)
    assert (cubic.degree, cubic.support, cubic.regularity, cubic.order) == (3, 4, 2, 4)
    assert_allclose(cubic([[0, 1], [-1, 2]]), [[2 / 3, 1 / 6], [1 / 6, 0]])
    assert cubic(1, derivative=1) == pytest.approx(-0.5)
    assert_allclose(cubic.poles, [np.sqrt(3) - 2])
    omega = np.linspace(0, 3, 7)
    response = np.sinc(omega / (2 * np.pi)) ** 4
    assert_allclose(kernels.frequency_response("bspline3", omega), response, atol=1e-12)
    assert_allclose(kernels.cardinal_response(cubic, omega), response * 3 / (2 + np.cos(omega)), atol=1e-12)
    assert_allclose(kernels.cardinal_function(cubic, [0, 1, 2]), [1, 0, 0], atol=1e-12)
    assert kernels.noise_gain("linear", 0.5) == pytest.approx(np.sqrt(0.5))


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(ginterp.Error, match="omoms3"):
        kernels.peak_gain("omom3")


def test_families_meet_the_catalogue():
    assert_allclose(kernels.moms(3, [1, 0, 1 / 42]).pieces, Kernel().pieces, atol=1e-15)
    assert kernels.keys() == Kernel("KEYS") != kernels.keys(-0.75)
    assert len(kernels.basis((3, 4, 1, 3))) == kernels.count_parameters((3, 4, 1, 3)) == 3


@pytest.mark.parametrize("name", Kernel.names())
def test_a_kernel_survives_a_file_and_a_pickle(name, tmp_path):
    kernel = Kernel(name)
    kernel.write(tmp_path / "kernel.json")
    copies = [Kernel(tmp_path / "kernel.json"), pickle.loads(pickle.dumps(kernel))]
    assert {kernel, *copies} == {kernel}


def by_axis(path, *names):
    pieces = [name if name == "nearest" else Kernel(name).pieces for name in names]
    fields = {"format": "ginterp-kernel", "version": 2, "type": "by-axis", "name": ",".join(names), "pieces": pieces}
    path.write_text(json.dumps(fields))
    return Kernel(path)


def test_kernels_that_stand_for_several_are_values_too(tmp_path):
    path = tmp_path / "kernel.json"
    lists = [("keys", "linear"), ("linear", "keys"), ("keys", "nearest"), ("keys", "bspline0"), ("omoms3",)]
    distinct = [Kernel("auto"), Kernel("auto6"), Kernel("omoms3"), *(by_axis(path, *names) for names in lists)]
    assert len(set(distinct)) == len(distinct)
    for kernel in distinct:
        assert [other == kernel for other in distinct].count(True) == 1
        for twin in (copy.copy(kernel), copy.deepcopy(kernel), pickle.loads(pickle.dumps(kernel))):
            assert (twin, hash(twin), repr(twin)) == (kernel, hash(kernel), f"Kernel({kernel.name!r})")
    # Names do not count.
    assert {Kernel("AUTO"), by_axis(path, "keys", "bspline1")} <= set(distinct)


def test_designs_beat_the_catalogue_at_their_own_job():
    spectrum = kernels.Spectrum.from_band(0.8)
    designed = kernels.design((3, 4, 0, 1), spectrum)
    assert kernels.predicted_error(designed, spectrum) < kernels.predicted_error("omoms3", spectrum)

    waves = np.sin(np.arange(400)[:, None] * np.linspace(0.1, 1.2, 9)).sum(axis=1).astype(np.float32)
    assert kernels.predicted_error("omoms3", kernels.Spectrum.from_samples(waves)) < 1e-3
    errors = [
        np.std((ginterp.resample(waves[::2], [[0.5]], shape=400, kernel=kernel) - waves)[20:-20])
        for kernel in (kernels.optimize_for_signal(waves, 2), "bspline3")
    ]
    assert errors[0] < errors[1]


def test_a_python_function_as_the_target():
    options = {"samples": [0.235, 0.484, 0.235]}
    x = np.linspace(-2, 2, 41)
    assert_allclose(
        kernels.optimize_for_filter(np.sinc, **options)(x), kernels.optimize_for_sinc(**options)(x), atol=1e-6
    )


STUB = Path(ginterp.__file__).parent / "_core.pyi"


def test_the_stub_is_up_to_date(tmp_path):
    pytest.importorskip("nanobind")
    patterns = Path(__file__).parents[2] / "wrapping/python/stub-patterns.txt"
    command = [sys.executable, "-B", "-m", "nanobind.stubgen", "-q", "-m", "ginterp._core", "-p", patterns]
    subprocess.run([*command, "-o", tmp_path / "fresh.pyi"], check=True)
    assert STUB.read_text() == (tmp_path / "fresh.pyi").read_text(), "build the target ginterp-stub"


def test_public_signatures_name_their_types():
    for node in ast.parse(STUB.read_text()).body:
        if getattr(node, "name", None) in [*kernels.__all__, "Kernel"]:
            for function in ast.walk(node):
                if isinstance(function, ast.FunctionDef) and function.name != "__eq__":
                    types = [argument.annotation for argument in ast.walk(function) if isinstance(argument, ast.arg)]
                    assert "object" not in map(ast.unparse, filter(None, [*types, function.returns])), function.name
