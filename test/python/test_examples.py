"""The examples need Zarr and a sample brain, so the wheels' test leaves this file out."""

import runpy
from pathlib import Path

import pytest


@pytest.mark.parametrize("example", sorted((Path(__file__).parents[2] / "examples/python").glob("*.py")), ids=str)
def test_examples_run(example, capsys):
    runpy.run_path(str(example))
    assert capsys.readouterr().out
