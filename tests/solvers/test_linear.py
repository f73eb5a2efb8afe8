"""Counts work, to show the bounds without a clock."""

import families
import numpy as np
import pytest
from support import close

import netcenter as nc
from netcenter._base.kernel import Kernel
from netcenter._solvers.tree import centers, prune_search, pruning, spine, working_set


def shaped(name, n):
    if name in families.NAMES:
        return families.make(name, n)
    child, rng = np.arange(1, n), np.random.default_rng(0)
    parent = {
        "broom": np.minimum(child - 1, n // 2),
        "spider": np.maximum(child - 7, 0),
    }.get(name, child - 1)
    demand = {"equal": np.ones(n), "sorted": np.arange(1.0, n + 1)}.get(
        name, rng.uniform(0.1, 10, n)
    )
    return parent, child, rng.uniform(0.1, 10, n - 1), demand


@pytest.fixture
def touched(monkeypatch):
    """The vertices of every sweep, and the lines of every pairing."""
    counts, run, pair = [], Kernel.__call__, prune_search.pair_partition
    monkeypatch.setattr(
        Kernel, "__call__", lambda k, *a, **more: counts.append(len(a[0])) or run(k, *a, **more)
    )
    monkeypatch.setattr(
        prune_search, "pair_partition", lambda *a: counts.append(len(a[0])) or pair(*a)
    )
    return counts


@pytest.mark.parametrize("name", [*families.NAMES, "broom", "spider", "equal", "sorted"])
@pytest.mark.parametrize("method", ["prune-and-search", "auto"])
def test_work_for_each_vertex_stays_flat(name, method, touched):
    work = []
    for n in 10**3, 10**4, 10**5:
        network = nc.Network.from_arrays(*shaped(name, n))
        touched.clear()
        assert nc.backup_center(network, (0.05, 0.1), method=method).optimal
        work.append(sum(touched) / n)
    assert max(work) < 150
    assert work[2] < 1.5 * max(work[:2])


@pytest.mark.parametrize("name", families.NAMES)
def test_each_round_of_the_search_drops_a_quarter_of_the_lines(name, monkeypatch):
    rounds, reduce = [], prune_search.reduce_instance

    def counting(sides, leg, *rest):
        after = reduce(sides, leg, *rest)
        rounds.append((sum(map(len, sides[leg])), sum(map(len, after))))
        return after

    def every_line(centers, depth, foot, sign, _):
        demand = centers.rerooted.demand
        near = spine._near_lines(demand, depth, np.flatnonzero(demand * foot * sign > 0))
        return spine.Side(near, spine._far_lines(demand, depth, foot, sign, np.flatnonzero(demand)))

    network = nc.Network.from_arrays(*families.make(name, 20_000))
    best = nc.backup_center(network, 0.2, method="envelope").objective
    monkeypatch.setattr(prune_search, "reduce_instance", counting)
    monkeypatch.setattr(spine, "_contenders", every_line)
    assert nc.backup_center(network, 0.2).objective == close(best)
    assert rounds[0][0] >= 20_000
    assert all(before - after >= max(1, (before - 2) // 4) for before, after in rounds)


@pytest.mark.parametrize("name", ["random", "convex", "star", "broom", "spider", "sorted"])
def test_each_round_of_pruning_drops_a_fixed_share_of_the_demand(name, monkeypatch):
    shares, survivors = [], pruning._survivors

    def counting(tree, bracket):
        left = survivors(tree, bracket)
        shares.append(len(left) / np.count_nonzero(tree.demand))
        return left

    monkeypatch.setattr(pruning, "_survivors", counting)
    nc.center(nc.Network.from_arrays(*shaped(name, 5000)), 2, method="prune-and-search")
    assert max(shares) <= 21 / 22


def test_the_working_set_hands_over(monkeypatch):
    network = nc.Network.from_arrays(*families.make("convex", 5000))
    best, calls = nc.backup_center(network, 0.1).objective, []
    monkeypatch.setattr(working_set, "MAX_SWEEPS", 1)
    monkeypatch.setattr(
        centers, "by_pruning", lambda t, p: calls.append(p) or pruning.by_pruning(t, p)
    )
    assert nc.backup_center(network, 0.1).objective == close(best)
    assert sorted(calls) == [1, 2]


def test_compiled_and_interpreted_loops_give_the_same_plan(monkeypatch):
    arrays, plans = families.make("deep", 2000), []
    for steps in -(10**12), 10**12:
        monkeypatch.setattr(Kernel, "interpreted_steps", steps)
        network = nc.Network.from_arrays(*arrays)
        plans.append([nc.backup_center(network, (0.1, 0.3)), nc.center(network, 5)])
    assert plans[0] == plans[1]
