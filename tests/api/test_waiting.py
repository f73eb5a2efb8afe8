"""A search that takes long: what it says, how it is stopped, and how it keeps a limit."""

import threading
from types import SimpleNamespace

import families
import pytest

import netcenter as nc
from netcenter._base import progress
from netcenter._base.clock import Clock
from netcenter._distance.graph import Graph
from netcenter._solvers.search import general

STREETS = nc.Network.from_arrays(*families.streets(12))


def test_a_long_wait_is_explained_and_the_plan_can_be_had(monkeypatch):
    said, heard, gap = [], threading.Event(), progress.gap

    def stop_once_told(upper, lower):
        gap(upper, lower)
        if lower and heard.wait(30):
            raise KeyboardInterrupt

    def arm(bounds):
        start(bounds)
        monkeypatch.setattr(progress, "gap", stop_once_told)

    start = general._start
    monkeypatch.setattr(general, "_start", arm)
    monkeypatch.setattr(progress, "PATIENCE", 0.01)
    monkeypatch.setattr("logging.Logger.warning", lambda _, text: (said.append(text), heard.set()))
    with pytest.raises(nc.Interrupted) as stop:
        nc.backup_center(STREETS, 0.1, p=3)
    plan = stop.value.plan
    assert (len(plan.sites), plan.optimal, nc.verify(STREETS, plan)) == (3, False, True)
    assert "gap to a proof" in said[0]
    assert "time_limit" in said[0]


def test_a_cover_with_no_time_takes_few_searches(monkeypatch):
    network, searches, search = nc.Network.from_arrays(*families.streets(80)), [], Graph.distances
    monkeypatch.setattr(Graph, "distances", lambda *given: searches.append(1) or search(*given))
    monkeypatch.setattr(Graph, "to_clients", lambda _, clients: searches.extend(clients) or [])
    monkeypatch.setattr("netcenter._solvers.ties.moves._GRACE", 0)
    plan = nc.cover(network, 400, time_limit=0)
    assert (plan.expected_cost <= 400, plan.optimal) == (True, False)
    assert len(searches) < 60 < len(plan.sites) / 4


@pytest.fixture
def now(monkeypatch):
    """A list whose one entry is the time that every clock sees."""
    now = [1000.0]
    monkeypatch.setattr("netcenter._base.clock.time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.setattr(Clock, "not_counted", 0.0)
    return now


def test_clocks_stand_still_while_the_compiler_works(now):
    clock = Clock(10)
    now[0] += 4
    Clock.pause_all()
    now[0] += 50
    meanwhile = clock.seconds_left()
    Clock.resume_all()
    now[0] += 1
    assert (meanwhile, clock.seconds_left()) == (6, 5)


def test_a_clock_that_has_expired_stays_so(now):
    clock = Clock(10)
    part = clock.share(0.5)
    now[0] += 11
    assert (clock.expired(), part.expired()) == (True, True)
    Clock.not_counted += 50
    assert (clock.expired(), part.expired()) == (True, True)


def test_overtime_counts_from_the_limit_of_the_whole_run(now):
    clock = Clock(10)
    part = clock.share(0.5)
    now[0] += 10.25
    assert part.overtime(1).seconds_left() == 0.75
    part.interrupt()
    assert clock.overtime(1).expired()
