"""Switching the plug-in on, and learning which programs it reaches."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hosts import BUILD, LOADED, PLUGIN, host
from support import GINTERP, run

HOST = BUILD / "bin/ginterp-stock-host"


def test_another_itk_is_declined_with_one_line():
    """SimpleITK's wheel holds an ITK of its own, linked statically."""
    code = "import SimpleITK as s; print(s.Resample(s.Image(4, 4, s.sitkFloat32) + 3)[1, 1])"
    result = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, env={**os.environ, **LOADED}, check=True
    )
    assert result.stdout == "3.0\n"
    assert result.stderr.startswith("ginterp plug-in: not loaded: it was built for the shared libraries of ITK")
    assert result.stderr.count("\n") == 1


def test_half_an_installation_is_declined(tmp_path):
    shutil.copytree(PLUGIN, tmp_path / "plugin", ignore=shutil.ignore_patterns("factory"))
    found, log = host("double", ITK_AUTOLOAD_PATH=str(tmp_path / "plugin"))
    np.testing.assert_array_equal(found, host("double")[0])
    assert log.startswith("ginterp plug-in: not loaded: ")
    assert log.count("\n") == 1


def test_the_command_prints_a_line_for_the_shell(tmp_path):
    prefix = tmp_path / "it's $(here)"
    (prefix / "bin").mkdir(parents=True)
    program = shutil.copy(GINTERP, prefix / "bin")
    missing = subprocess.run([program, "plugin"], capture_output=True, text=True, check=False)
    assert (missing.returncode, missing.stdout) == (1, "")
    assert "GINTERP_BUILD_PLUGIN" in missing.stderr

    folder = shutil.copytree(PLUGIN, prefix / PLUGIN.relative_to(BUILD))
    twice = f'eval "$({shlex.quote(program)} plugin)"; ' * 2
    shown = subprocess.check_output(
        ["sh", "-c", twice + "printenv ITK_AUTOLOAD_PATH"], text=True, env={**os.environ, "ITK_AUTOLOAD_PATH": "/other"}
    )
    assert shown == f"{folder}:/other\n"


def test_a_program_on_the_shared_itk_is_reached():
    off = run("plugin", "--check", HOST.name, env={**os.environ, "PATH": f"{HOST.parent}:{os.environ['PATH']}"})
    assert (off.returncode, off.stderr) == (0, "")
    assert f"reaches {HOST}" in off.stdout
    assert "Switch it on" in off.stdout
    assert "It is switched on" in run("plugin", "--check", HOST, env={**os.environ, **LOADED}).stdout


@pytest.mark.parametrize(
    ("program", "reason"),
    [
        ("sh", "it loads no ITK"),
        ("ldd", "it is a script"),
        ("$(touch made)", "There is no program"),
        ("./", "no program"),
    ],
)
def test_the_check_says_why_not(program, reason):
    result = run("plugin", "--check", program)
    assert result.returncode == 1
    assert reason in result.stderr
    assert not Path("made").exists()


def enable_in_python(first_path=""):
    variables = {"PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}", "GINTERP_PLUGIN_LOG": "1"}
    code = (
        f"import os, sys, ginterp; sys.path.insert(0, {first_path!r});"
        "print(ginterp.plugin.enable(), ginterp.plugin.enable(), os.environ['ITK_AUTOLOAD_PATH'])"
    )
    command = [sys.executable, "-c", code]
    return subprocess.run(command, capture_output=True, text=True, env={**os.environ, **variables}, check=False)


def test_python_says_that_a_wheel_has_another_itk():
    result = enable_in_python()
    assert result.returncode == 1
    assert re.search(r"SimpleITK: The plug-in does not reach .* built in.* conda-forge", result.stderr)


def test_python_loads_it_once_for_a_package_on_the_shared_itk(tmp_path):
    """One of ITK's libraries stands in for ANTsPy's extension. scripts/check/ants runs the real one."""
    library = re.search(r"=> (\S*libITKTransform-\S*)", subprocess.check_output(["ldd", HOST], text=True))[1]
    (tmp_path / "ants").mkdir()
    (tmp_path / "ants/__init__.py").touch()
    (tmp_path / "ants/lib.so").symlink_to(library)
    result = enable_in_python(str(tmp_path))
    assert result.stdout == f"['ants'] ['ants'] {PLUGIN}\n", result.stderr
    assert result.stderr.count("loaded for ITK") == 1
