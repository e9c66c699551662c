"""Runs the ITK programs that know nothing of us, without the plug-in and with it."""

import os
import subprocess
from pathlib import Path

import numpy as np

BUILD = Path(os.environ["GINTERP_BUILD_DIR"])
PLUGIN = BUILD / "lib/GeneralizedInterpolation/plugin"
LOADED = {"ITK_AUTOLOAD_PATH": str(PLUGIN), "GINTERP_PLUGIN_LOG": "1"}


def host(words, program="ginterp-stock-host", status=0, **variables):
    """The numbers and the messages."""
    command = [BUILD / "bin" / program, *words.split()]
    result = subprocess.run(command, capture_output=True, text=True, env={**os.environ, **variables}, check=False)
    assert result.returncode == status, result.stderr
    return np.array(result.stdout.split(), float), result.stderr


def expect_as_stock(words, tolerance):
    """Returns the log."""
    expected, _ = host(words)
    found, log = host(words, **LOADED)
    assert expected.size > 0
    scale = np.abs(expected[np.isfinite(expected)]).max(initial=0)
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * scale)
    return log


def expect_replaced(words, tolerance):
    log = expect_as_stock(words, tolerance)
    assert ": replaced" in log
    assert "left to ITK" not in log
