"""A search that takes long: what it says, how it is stopped, and how it keeps a limit."""

import re
import threading
from importlib import import_module
from types import SimpleNamespace

import families
import numpy as np
import pytest
from support import EXAMPLE

import netcenter as nc
from netcenter._base import progress
from netcenter._base.clock import Clock
from netcenter._cli.terminal import Terminal
from netcenter._distance.graph import Graph
from netcenter._distance.paths import Arcs
from netcenter._solvers.search import general
from netcenter._solvers.search.bounds import Bounds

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


def test_a_ranking_stops_at_its_limit_though_the_list_is_not_full(monkeypatch):
    evaluated, evaluate = [], Bounds.evaluate
    monkeypatch.setattr(Bounds, "evaluate", lambda *given: evaluated.append(1) or evaluate(*given))
    with pytest.warns(nc.NetcenterWarning, match="time ran out"):
        plans = nc.rank(STREETS, 0.1, 3000, time_limit=0)
    assert (len(plans), len(evaluated)) == (1, 1)


@pytest.mark.parametrize(
    "options", [{"share": 0.9}, {"share": 0.9, "failure": 0.2}, {"survive": 1}], ids=str
)
def test_no_cover_takes_a_search_for_each_site_once_the_time_is_up(options, monkeypatch):
    network = nc.Network.from_arrays(*families.streets(80))
    searches, search = [], Arcs.from_each
    monkeypatch.setattr(Arcs, "from_each", lambda *x: searches.extend(x[1]) or search(*x))
    for module in "space", "graph", "facilities":
        monkeypatch.setattr(f"netcenter._distance.{module}.FEW_DISTANCES", 10**5)
    monkeypatch.setattr("netcenter._solvers.ties.moves._GRACE", 0)
    plan = nc.cover(network, 400, time_limit=0, **options)
    assert len(searches) < 100 < len(plan.sites) / 3
    assert not plan.optimal
    if "share" in options:
        assert plan.share_within(400) >= 0.9
    else:
        assert plan.expected_cost <= 400


@pytest.mark.parametrize("ask", [nc.center, nc.median])
def test_a_search_that_has_found_no_plan_ends_too(ask, monkeypatch):
    monkeypatch.setattr("netcenter._solvers.problem.OVERTIME", 0)
    rng = np.random.default_rng(0)
    table = nc.Network.from_costs(np.where(rng.random((200, 200)) < 0.05, 1, np.inf))
    with pytest.raises(nc.InputError, match="time ran out before any plan"):
        ask(table, 20, time_limit=0)


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        ("cover --within 1 --share 90% --failure 99.9%", "Lower --share or --failure"),
        ("cover --within 0 --share 90% --failure 99.8%", "Lower --share or --failure"),
        ("max-cover --within 1 -p 100000 --failure 10%", "Lower p"),
        ("median -p 100000 --failure 10%", "Lower p"),
        ("median -p 1-999999", "shorter range"),
        ("backup --failure 5% -p 1-999999", "shorter range"),
    ],
)
def test_absurd_numbers_of_facilities_are_refused(words, remedy, cli, file):
    points = file("x,y\n" + "".join(f"{1000 + i},{1000 + i * i}\n" for i in range(6)))
    code, _, error = cli(*words.split(), points, "--straight-line")
    assert (code, remedy in error) == (2, True)


@pytest.mark.parametrize(
    ("slow", "words", "said"),
    [
        ("netcenter._read.files.build", ["center"], "Reading"),
        (
            "netcenter._solvers.sums.distances_in_reach._joined",
            ["median", "-p", "2-3", "--time-limit", 100],
            "p = 2: Working out distances",
        ),
        ("netcenter._cli.outputs.write_json", ["center", "--output", "p.json"], "Writing"),
        ("netcenter._write.overviews.text", ["center"], "Working out the summary"),
    ],
)
def test_a_long_step_says_so_without_a_terminal(slow, words, said, cli, monkeypatch, tmp_path):
    heard, speak = threading.Event(), Terminal.still_working
    module, name = slow.rsplit(".", 1)
    step = getattr(import_module(module), name)

    def still_working(terminal, text):
        speak(terminal, text)
        if said in text:
            heard.set()

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(progress, "PATIENCE", 0.01)
    monkeypatch.setattr(Terminal, "still_working", still_working)
    monkeypatch.setattr(slow, lambda *given, **named: heard.wait(10) and step(*given, **named))
    code, _, error = cli(*words, EXAMPLE[0])
    assert code == 0
    assert re.search(f"Note: Still working after \\d+ s. {said}", error)
