"""Runs the interpolation tests that ship in SciPy's wheel on ginterp.ndimage. Arguments go to pytest."""

import sys

import pytest

import ginterp.ndimage


class Swap:
    @staticmethod
    def pytest_collection_modifyitems(items):
        for item in items:
            item.module.ndimage = ginterp.ndimage


modules = [f"scipy.ndimage.tests.test_{name}" for name in ("interpolation", "datatypes", "splines")]
sys.exit(pytest.main(["-q", "-p", "no:cacheprovider", "--pyargs", *modules, *sys.argv[1:]], [Swap()]))
