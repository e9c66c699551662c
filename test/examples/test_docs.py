"""The docs' code is that of a compiled file, their commands run, and their links lead somewhere."""

import os
import re
import shutil

import pytest
from conftest import SOURCE, run

PAGES = [SOURCE / "README.md", SOURCE / "CONTRIBUTING.md", *sorted((SOURCE / "docs").glob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"^ *```{language}\n(.*?)^ *```", page.read_text(), re.MULTILINE | re.DOTALL)


def squeezed(code):
    return " ".join(code.split())


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [line for line in lines if line.lstrip().startswith("ginterp ")]


@every_page
def test_code_is_an_excerpt_of_a_file_that_runs(page):
    for language, pattern in (("cpp", "*.cxx"), ("python", "*.py"), ("cmake", "CMakeLists.txt")):
        files = [file for folder in ("examples", "test", "wrapping/test") for file in (SOURCE / folder).rglob(pattern)]
        sources = [squeezed(file.read_text()) for file in files]
        for block in blocks(page, language):
            assert any(squeezed(block) in source for source in sources), block


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_commands_run(page, prefix, samples, tmp_path):
    folder = shutil.copytree(samples, tmp_path / "work")
    environment = {**os.environ, "PATH": f"{prefix / 'bin'}{os.pathsep}{os.environ['PATH']}"}
    for command in commands(page):
        run("bash", "-o", "pipefail", "-c", command, cwd=folder, env=environment)


@every_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.DOTALL)
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings], link


def test_the_table_of_warnings_has_the_codes_of_the_source():
    """In the engine, a warning is a code and a message in braces. Elsewhere it is a message that ends with its code."""

    def codes(folder, names, pattern):
        return {code for file in (SOURCE / folder).rglob(names) for code in re.findall(pattern, file.read_text())}

    found = codes("src/engine/job", "*.cxx", r'\{ "([a-z-]+)",')
    for folder, names in ("include", "*.h"), ("wrapping/python/ginterp", "*.py"):
        found |= codes(folder, names, r" \[([a-z]+-[a-z-]+)\]")
    assert found == set(re.findall(r"^\| `([a-z-]+)` ", (SOURCE / "docs/warnings.md").read_text(), re.MULTILINE))
