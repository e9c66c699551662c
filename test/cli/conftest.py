import pytest

pytest.register_assert_rewrite("support")


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch):
    """Each test runs in a folder of its own, and must leave no staged file in it."""
    monkeypatch.chdir(tmp_path)
    yield
    assert not list(tmp_path.rglob(".ginterp-*"))
