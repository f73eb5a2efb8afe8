"""No move of one new facility keeps the objective and the rules, and shortens the average."""

import math
from itertools import permutations, product

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from support import build

import netcenter as nc
from netcenter._solvers.ties import moves


def instance(seed, kind, n=14):
    """A network, its distances from each site, and its demand. Whole numbers make many ties."""
    rng = np.random.default_rng(seed)
    u, v = np.arange(1, n), rng.integers(0, np.arange(1, n))
    if kind not in ("tree", "exact"):
        u, v = np.append(u, rng.integers(0, n, 3)), np.append(v, rng.integers(0, n, 3))
    u, v = np.unique([np.minimum(u, v), np.maximum(u, v)], axis=1)
    u, v = u[u != v], v[u != v]
    if kind == "one-way":
        u, v = np.append(u, v), np.append(v, u)
    length, demand = rng.integers(1, 6, len(u)), rng.choice([0, 1, 1, 2, 7], n)
    demand[0] = 1
    distance = dijkstra(coo_array((length, (u, v)), (n, n)).tocsr(), directed=kind == "one-way")
    if kind.endswith("table"):
        distance = distance[: n - 3] if kind == "table" else distance
        return nc.Network.from_costs(distance.T, demand), distance, demand
    if kind == "exact":  # Vertices are numbered as they first appear.
        edges = sorted(np.column_stack([u, v, length]).tolist(), key=lambda edge: edge[1])
        return build(edges, demand.tolist(), exact=True), distance, demand
    return (
        nc.Network.from_arrays(u, v, length, demand, directed=kind == "one-way"),
        distance,
        demand,
    )


def judged(plan, rows, demand):
    """The objective, or what must stay within a limit, and the average: scenario by scenario."""
    worst = total = missed = works = 0
    for ups in product(*([True, False] if q else [True] for q in plan.failure)):
        chance = math.prod(
            float(1 - q if up else q) for up, q in zip(ups, plan.failure, strict=True)
        )
        nearest = rows[list(ups)].min(axis=0, initial=math.inf)
        missed += chance * demand[nearest > float(plan.within or 0)].sum()
        if any(ups):
            worst, total = (
                worst + chance * (nearest * demand).max(),
                total + chance * nearest @ demand,
            )
            works += chance
    after_losses = np.sort(rows, axis=0)[plan.survive]
    value = {
        "worst-case": (after_losses * demand).max() if plan.survive else worst,
        "cover": after_losses[demand > 0].max() > float(plan.within or 0),
        "max-cover": missed,
        "cover-share": 1 - missed / demand.sum() < (plan.share or 0) - 1e-12,
    }[plan.question]
    return value, total / works / demand.sum()


def check_no_move_helps(network, plan, distance, demand):
    rows = np.array([network.distances(site) for site in plan.sites], float)
    value, average = judged(plan, rows, demand)
    assert plan.average_distance == pytest.approx(average)
    for facility, vertex in product(range(plan.existing, len(rows)), range(len(distance))):
        at = [vertex if i == facility else site.vertex for i, site in enumerate(plan.sites)]
        if (plan.survive or plan.distinct) and len(set(at)) < len(at):
            continue
        if plan.apart and any(distance[a, b] < plan.apart for a, b in permutations(at, 2)):
            continue
        moved = np.vstack([rows[:facility], distance[vertex], rows[facility + 1 :]])
        other, its_average = judged(plan, moved, demand)
        assert other >= value * (1 - 1e-8)
        assert other > value * (1 + 1e-13) or its_average >= average * (1 - 1e-9)


QUESTIONS = {
    "center": lambda net: nc.center(net, 4),
    "center beside one": lambda net: nc.center(net, 3, existing=[2], at="vertices"),
    "one center": lambda net: nc.center(net, at="vertices"),
    "survive": lambda net: nc.center(net, 4, survive=1, existing=[1]),
    "cover": lambda net: nc.cover(net, 14),
    "cover and survive": lambda net: nc.cover(net, 18, survive=1),
    "backup": lambda net: nc.backup_center(net, 0.2, at="vertices"),
    "backup beside two": lambda net: nc.backup_center(
        net, [0, 0.3, 0.1, 0.2], p=4, existing=[0, 5]
    ),
    "distinct": lambda net: nc.backup_center(net, 0.4, p=3, distinct=True),
    "no time": lambda net: nc.backup_center(net, 0.1, p=3, at="vertices", time_limit=0),
    "max_cover": lambda net: nc.max_cover(net, 3, 6),
    "max_cover with failures": lambda net: nc.max_cover(net, 3, 9, failure=0.2, existing=[3]),
    "share": lambda net: nc.cover(net, 9, share=0.6, failure=0.1),
    "apart": lambda net: nc.backup_center(net, 0, p=3, apart=3),
}


@pytest.mark.parametrize("kind", ["tree", "graph", "one-way", "table"])
@pytest.mark.parametrize("name", QUESTIONS)
def test_no_move_helps(name, kind, monkeypatch):
    monkeypatch.setattr(moves, "_GRACE", 100)
    if name == "apart" and kind == "table":
        kind = "square table"  # No other gives the distances between sites.
    for seed in range(4):
        network, distance, demand = instance(seed, kind)
        plan = QUESTIONS[name](network)
        assert plan.optimal or name == "no time"
        assert plan.question.endswith(("-cover", "-share")) or nc.verify(network, plan)
        check_no_move_helps(network, plan, distance, demand)


@pytest.mark.parametrize("name", ["center", "survive", "cover", "backup"])
def test_in_fractions(name):
    network, distance, demand = instance(1, "exact")
    check_no_move_helps(network, QUESTIONS[name](network), distance, demand)


def test_a_facility_that_changes_no_cost_still_gets_a_site_of_its_own():
    network = nc.Network.from_edges([(0, 1, 1), (1, 2, 1), (2, 0, 1)], {0: 1})
    assert len(set(nc.center(network, 2).sites)) == 2


def test_on_a_large_network_the_work_is_bounded_and_repeats(monkeypatch):
    network, _, _ = instance(0, "graph", 300)
    made, searches = [], moves.DistanceCache
    monkeypatch.setattr(moves, "MOST_EXHAUSTIVE", 100)
    monkeypatch.setattr(moves, "_MOST_VISITS", 300 * 60)
    monkeypatch.setattr(
        moves, "DistanceCache", lambda space: made.append(searches(space)) or made[-1]
    )
    assert nc.cover(network, 25).sites == nc.cover(network, 25).sites
    assert 0 < made[0].made <= 70
