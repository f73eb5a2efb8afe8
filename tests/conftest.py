import gc
import sys
from itertools import count
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from netcenter._base.clock import Clock
from netcenter._cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "thorough", settings.get_profile("seeded"), max_examples=1500, derandomize=False
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--renew-snapshots", action="store_true", help="write tests/snapshots again")


def pytest_collection_finish():
    """The collector would go through every library that the tests import, again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True, scope="session")
def strict_bounds():
    """Every solver's own bound, before it is rounded to the objective, must hold to nine digits."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("netcenter._ask.proof.WORST_ROUNDING", 1e-9)
        yield


@pytest.fixture
def file(tmp_path):
    """Writes text or bytes, and returns the path."""

    def write(content, name="e.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


@pytest.fixture
def cli(monkeypatch, capsys):
    """Runs the command, and returns its exit code, standard output and standard error."""

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["netcenter", *map(str, words)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def looks(monkeypatch):
    """Makes time pass by one second at each look, and gives the counter of the looks."""
    ticks = count(1)
    monkeypatch.setattr("netcenter._base.clock.time", SimpleNamespace(monotonic=ticks.__next__))
    monkeypatch.setattr(Clock, "not_counted", 0)
    monkeypatch.setattr("netcenter._solvers.problem.OVERTIME", 1e6)
    return ticks
