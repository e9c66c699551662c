"""The pytest plug-in that every Python test runs under."""

import os

import pytest

pytest.register_assert_rewrite("support")

# These checks need what no package can supply: pictures that may not be distributed, another user or system.
EXCUSES = ("GINTERP_TEST_IMAGES", "root may write", "Linux")


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch):
    """Each test runs in a folder of its own, and must leave no staged file in it."""
    monkeypatch.chdir(tmp_path)
    yield
    assert not list(tmp_path.rglob(".ginterp-*"))


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """With GINTERP_CASES_PER_TEST set, a parametrized test keeps only that many cases, evenly spread."""
    most = int(os.environ.get("GINTERP_CASES_PER_TEST", "0"))
    if not most:
        return
    cases = {}
    for item in items:
        cases.setdefault(item.nodeid.partition("[")[0], []).append(item)
    kept = {each[(2 * n + 1) * len(each) // (2 * most)] for each in cases.values() for n in range(most)}
    config.hook.pytest_deselected(items=[item for item in items if item not in kept])
    items[:] = [item for item in items if item in kept]


def _fail_if_skipped(report):
    """With GINTERP_REQUIRE_PACKAGES set, a test that lacks a package fails."""
    if report.skipped and os.environ.get("GINTERP_REQUIRE_PACKAGES"):
        reason = str(report.longrepr[-1])
        if not any(excuse in reason for excuse in EXCUSES):
            report.outcome, report.longrepr = "failed", f"GINTERP_REQUIRE_PACKAGES is set. {reason}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _fail_if_skipped((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _fail_if_skipped((yield))
