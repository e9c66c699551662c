"""Keeps the tables in the docs equal to what the tests measure."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

NUMBER = re.compile(r"(\d+\.\d+)")


def pytest_addoption(parser):
    parser.addoption("--update", action="store_true", help="rewrite the tables in the docs")


def agree(old, new):
    """The last digit may differ between processors."""
    old, new = NUMBER.split(old), NUMBER.split(new)
    return old[::2] == new[::2] and all(
        abs(float(a) - float(b)) < 1.5 * 10 ** -len(b.split(".")[1]) for a, b in zip(old[1::2], new[1::2], strict=True)
    )


@pytest.fixture
def publish(request):
    """publish(header, rows) compares, or with --update replaces, the table under the comment that names the test."""

    def table(header, rows, page="papers.md"):
        path = ROOT / "docs" / page
        text = path.read_text(encoding="utf-8")
        old = re.search(rf"<!-- {re.escape(request.node.name)} -->\n((?:\|.*\n)*)", text)
        assert old, f"{page} has no comment <!-- {request.node.name} -->"
        new = "".join("| " + " | ".join(map(str, row)) + " |\n" for row in [header, ["---"] * len(header), *rows])
        if request.config.getoption("--update"):
            path.write_text(text[: old.start(1)] + new + text[old.end(1) :], encoding="utf-8")
        else:
            assert agree(old[1], new), f"{page} is out of date; build the target `papers`. It should show:\n{new}"

    return table
