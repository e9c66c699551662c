"""The steps that the papers' experiments share, all through the ginterp command."""

import json
import os
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from support import run, sample, save


def ginterp(*arguments):
    result = run(*arguments)
    assert result.returncode == 0, result.stderr
    return result.stdout


def commas(values):
    return ",".join(map(str, values))


def facts(*arguments):
    return json.loads(ginterp("kernel", *arguments, "--json"))


def design(*arguments, output="designed.json"):
    ginterp("design", *arguments, "--output", output)
    return output


def fraction(value):
    """The simple fraction that `value` is, to round-off."""
    nearest = Fraction(value).limit_denominator(20000)
    assert float(nearest) == pytest.approx(value, rel=1e-9, abs=1e-12)
    return str(nearest)


def grey(path):
    return np.asarray(Image.open(sample(path)).convert("L"), float).T


def classic(name):
    """One of the papers' pictures."""
    if not os.environ.get("GINTERP_TEST_IMAGES"):
        pytest.skip("GINTERP_TEST_IMAGES names no folder with the classic test pictures")
    return grey(Path(os.environ["GINTERP_TEST_IMAGES"]) / f"{name.lower()}.png")


def rotation_test(picture):
    """The SNR of each kernel after 15 rotations by 24 degrees, in dB."""
    save("picture.mha", picture)
    kernels = "imoms3,bspline3,omoms3,bspline5,omoms5,wideband4,wideband6"
    results = json.loads(ginterp("compare", "picture.mha", "--kernels", kernels, "--json"))["results"]
    return {row["name"]: row["snr_db"] for row in results}


@cache
def classic_rotation_test(name):
    return rotation_test(classic(name))
