"""The files that repeat the version have that of CMakeLists.txt, from which everything else takes it."""

import re

import pytest
from conftest import SOURCE, run


@pytest.mark.parametrize("name", ["CITATION.cff", "packaging/conda/recipe.yaml"])
def test_one_version(prefix, name):
    versions = re.findall(r"^ *version: (.*)$", (SOURCE / name).read_text(), re.MULTILINE)
    assert ["ginterp", *versions] == run(prefix / "bin/ginterp", "--version").split()
