"""The stages for whole cities, forced on networks that are small enough to enumerate."""

import math
from itertools import combinations, count
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist
from support import build, close, trees
from test_bounds import cut_off, expected, sets

import netcenter as nc
from netcenter._distance.graph import OneWayGraph
from netcenter._distance.paths import Arcs
from netcenter._solvers.sums import stages
from netcenter._solvers.sums.incumbent import Incumbent

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

N = 20
KINDS = ["graph", "one-way", "dead ends", "points", "table"]


def instance(kind, seed, size=N):
    """Return a network, its distances with a row for each site, and its demand."""
    rng = np.random.default_rng(seed)
    demand = rng.lognormal(0, 1, size) * (rng.random(size) < 0.85)
    xy = rng.random((size, 2)) * 20
    if kind == "points":
        return nc.Network.from_points(xy, demand), cdist(xy, xy), demand
    if kind == "table":
        distance = np.where(rng.random((size, size)) < 0.03, np.inf, cdist(xy, xy[::-1]))
        return nc.Network.from_costs(distance.T, demand), distance, demand
    u = np.arange(size)
    u, v = np.append(u, u[::3]), np.append(np.roll(u, 1), np.roll(u, 7)[::3])
    length = rng.uniform(1, 6, len(u))
    if kind == "dead ends":  # The last vertex can be entered and not left, and draws facilities.
        u[size - 1], v[size - 1], u[0], v[0] = size - 2, size - 1, 0, size - 2
        demand[-1] = 30
        u, v, length = (x[(u != size - 1)] for x in (u, v, length))
    directed = kind != "graph"
    distance = dijkstra(coo_array((length, (u, v)), (size, size)).tocsr(), directed=directed)
    return nc.Network.from_arrays(u, v, length, demand, directed=directed), distance, demand


@pytest.fixture
def forced(monkeypatch):
    """Shrinks every size, and records each bound, and each set of sites that is left."""
    for name, value in {
        "folding.AMPLE": 10,
        "folding.MOST_KEPT": 400,
        "distances_in_reach._VISITS_PER_COST": 10**6,
        "column_generation.FIRST_CLUSTERS": 3,
        "column_generation.FIRST_COLUMNS": 2,
        "column_generation.FIRST_GROUPS": 1,
        "column_generation.FIRST_VISITS": 60,
        "column_generation._STEPS": 8,
        "site_groups._BRANCHING": 2,
    }.items():
        monkeypatch.setattr(f"netcenter._solvers.sums.{name}", value)
    seen = SimpleNamespace(bounds=[], allowed=[])
    raise_bound = Incumbent.raise_bound

    def watched(best, lower):
        seen.bounds.append(lower)
        seen.allowed.append(set(best.allowed.tolist()))
        raise_bound(best, lower)

    monkeypatch.setattr(Incumbent, "raise_bound", watched)
    return seen


OPTIONS = [
    ([0], (), False),
    ([0.3], (), False),
    ([0, 0, 0], (), False),
    ([0.2, 0.2, 0.2], (), False),
    ([0.6, 0.6, 0.6], (), True),
    ([0, 0, 0], (4,), False),
    ([0.5, 0.3, 0, 0], (4, 9), False),
    ([0.4, 0, 0.1, 0.1], (2, 11), True),
]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("case", range(len(OPTIONS)))
@pytest.mark.parametrize("within", [None, 6])
def test_every_bound_is_true_and_the_optimum_is_never_ruled_out(kind, case, within, forced):
    network, distance, demand = instance(kind, case)
    failure, existing, distinct = OPTIONS[case]
    sites = N - 3 * (case % 2)
    plans = sets(len(failure), existing, distinct or not any(failure), sites)
    options = {"failure": failure, "existing": existing, "distinct": distinct, "at": range(sites)}
    if within is None:
        values = expected(distance, demand, plans, failure, np.dot)
        if values.min() == math.inf:
            with pytest.raises(nc.InputError, match="No plan reaches"):
                nc.median(network, len(failure), **options)
            return
        plan = nc.median(network, len(failure), **options)
    else:
        values = expected(distance > within, demand, plans, failure, np.dot, demand.sum())
        plan = nc.max_cover(network, len(failure), within, **options)
    assert (plan.objective, plan.optimal) == (close(values.min()), True)
    assert max(forced.bounds) <= values.min() * (1 + 1e-9)
    best = [set(plans[i][len(existing) :]) for i in np.flatnonzero(values == values.min())]
    assert any(each <= forced.allowed[-1] for each in best)
    assert nc.verify(network, plan)


def test_failing_sites_cannot_make_up_for_a_safe_one_that_strands_a_client(forced):
    costs = np.ones((6, 6))
    costs[3, 0] = np.inf
    with pytest.raises(nc.InputError, match="No plan reaches"):
        nc.median(nc.Network.from_costs(costs), 3, existing=[0], failure=[0, 0.1, 0.1])


@pytest.mark.parametrize("kind", ["graph", "dead ends", "points"])
@pytest.mark.parametrize("failure", [0, 0.2])
def test_cut_off_anywhere(kind, failure, forced, looks):
    network, distance, demand = instance(kind, 1)
    total = expected(distance, demand, sets(3, sites=N), [failure] * 3, np.dot).min()
    _, *plans = cut_off(lambda **x: nc.median(network, 3, failure=failure, **x), looks, 8)
    assert all(x.lower_bound <= total * (1 + 2e-9) <= x.objective * (1 + 4e-9) for x in plans)
    assert (math.isfinite(plans[0].objective), plans[0].optimal) == (True, False)
    assert any(0 < plan.lower_bound < plan.objective for plan in plans)


def test_groups_alone_give_a_close_bound_and_then_the_search_ends(forced, monkeypatch):
    monkeypatch.setattr(stages, "_run_last_stage", lambda *_: False)
    network, distance, demand = instance("graph", 0, 60)
    least = (distance[list(combinations(range(60), 3))].min(axis=1) @ demand).min()
    plan = nc.median(network, 3)
    assert 0.95 * least < plan.lower_bound <= least * (1 + 1e-9) < 1.01 * plan.objective
    assert (nc.median(network, 1).optimal, len(forced.allowed[-1]) < 30) == (True, True)


@pytest.mark.parametrize("failure", [0, 0.05])
def test_capped_costs_are_lifted_until_the_proof_holds(failure, monkeypatch):
    network = instance("points", 0, 120)[0]
    known = nc.median(network, 12, failure=failure).objective
    monkeypatch.setattr("netcenter._solvers.sums.folding.AMPLE", 10_000)
    monkeypatch.setattr(stages, "_ranks_that_matter", lambda _: 1)
    monkeypatch.setattr(Incumbent, "rule_out", lambda *_: None)
    plan = nc.median(network, 12, failure=failure)
    assert (plan.objective, plan.optimal) == (close(known), True)


@pytest.mark.parametrize("kind", ["graph", "one-way", "points"])
@pytest.mark.parametrize(("failure", "share"), [(0, 0.801), (0.2, 0.601)])
def test_the_fewest_for_a_share(kind, failure, share, forced, monkeypatch):
    monkeypatch.setattr("netcenter._solvers.sums.share.folding", SimpleNamespace(most_kept=bool))
    network, distance, demand = instance(kind, 2)

    def most_reached(p):
        covers = (distance <= 7)[sets(p, sites=N)].sum(axis=1)
        return 1 - (failure**covers @ demand).min() / demand.sum()

    plan = nc.cover(network, 7, share=share, failure=failure)
    fewest = next(p for p in count(1) if most_reached(p) >= share)
    assert (plan.objective, plan.optimal, bool(forced.bounds)) == (fewest, True, True)


@given(trees(most=9, least=2))
def test_one_facility_on_a_tree(tree):
    edges, demand = tree
    network = build(edges, demand)
    totals = [
        network.distances(v) @ network.vertices()["demand"].to_numpy() for v in range(len(demand))
    ]
    for at in range(len(demand)), range(1, len(demand), 2):
        plan = nc.median(network, 1, at=at, failure=0.5)
        assert (plan.objective, plan.optimal) == (close(min(totals[v] for v in at) / 2), True)


def test_one_facility_on_a_tree_takes_no_shortest_path_run(monkeypatch):
    monkeypatch.setattr(Arcs, "__init__", None)
    size = 30_001
    path = nc.Network.from_arrays(np.arange(size - 1), np.arange(1, size), np.ones(size - 1))
    assert nc.median(path, 1).objective == 15_000 * 15_001


def test_what_is_still_too_large_is_refused_with_the_limit(monkeypatch):
    monkeypatch.setattr("netcenter._solvers.sums.unit_costs.MOST_RANKED", 100)
    network = instance("points", 0)[0]
    with pytest.raises(nc.InputError, match="fall back on 9 facilities, and the limit is 100"):
        nc.median(network, 9, failure=0.5)


def test_costs_that_the_sample_missed_do_not_fill_the_memory(forced, monkeypatch):
    monkeypatch.setattr("netcenter._solvers.sums.distances_in_reach._Size.fits", lambda *_: True)
    network, distance, demand = instance("points", 0)
    missed = expected(distance > 6, demand, sets(2, sites=N), [0] * 2, np.dot).min()
    assert (nc.max_cover(network, 2, 6).objective, bool(forced.bounds)) == (close(missed), True)


@pytest.mark.parametrize("failure", [0, 0.1])
def test_groups_that_all_reach_everyone(failure, forced):
    line = nc.Network.from_points([(x, 0) for x in range(40)], np.full(40, 0.3))
    for p in 1, 2, 3:
        assert nc.max_cover(line, p, 24, failure=failure).objective == close(12 * failure**p)


def test_rounding_in_a_long_sum_gives_no_false_bound():
    xy = np.column_stack([np.linspace(0, 1, 200_000), np.zeros(200_000)])
    plan = nc.max_cover(nc.Network.from_points(xy, np.full(len(xy), 0.3)), 1, 0.52)
    assert (plan.objective, plan.optimal) == (0, True)


def test_the_one_site_that_reaches_a_long_one_way_chain_takes_few_runs(forced, monkeypatch):
    runs = []
    to_clients = OneWayGraph.to_clients
    monkeypatch.setattr(OneWayGraph, "to_clients", lambda *x: runs.append(1) or to_clients(*x))
    chain = nc.Network.from_arrays(np.arange(1, 500), np.arange(499), np.ones(499), directed=True)
    assert {site.vertex for site in nc.median(chain, 2, failure=0.1).sites} == {499}
    assert len(runs) < 60
