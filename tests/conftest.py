import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--pictures", action="store_true", help="retake the pictures in the manual's walk-throughs")


@pytest.fixture(autouse=True)
def _own_home(tmp_path, monkeypatch):
    """Keep every test, and what it starts, out of the user's settings and snapshots."""
    for name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME"):
        monkeypatch.setenv(name, str(tmp_path / name))
