import pytest
from hypothesis import settings

import kinematics
from kinematics.solvers.portable import may_wait

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--pictures", action="store_true", help="retake the pictures in the manual's walk-throughs")


def pytest_sessionstart(session):
    """Compile the solvers before the workers start, or each would compile them all."""
    if session.config.getoption("numprocesses", None):
        may_wait()
        for name in ("tripod-3prrs", "stewart-6-6", "hybrid", "tricept"):
            machine = kinematics.load(name)
            machine.forward(machine.home.q)
            machine.inverse(machine.home.pose)


@pytest.fixture(autouse=True)
def _own_home(tmp_path, monkeypatch):
    """Keep every test, and what it starts, out of the user's settings and snapshots."""
    for name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME"):
        monkeypatch.setenv(name, str(tmp_path / name))
