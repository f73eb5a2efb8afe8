"""The plain scan of all pairs, which takes over on round networks."""

import brute
import numpy as np
import pytest

import netcenter as nc
from netcenter._solvers.search import general, one_pass, scan


@pytest.mark.parametrize("distinct", [False, True])
@pytest.mark.parametrize("failure", [[0.05, 0.05], [0.4, 0.1], [0, 0.2], [0.6, 0.6], [0, 0]])
def test_against_enumeration(failure, distinct, monkeypatch):
    scans, rng, n = [], np.random.default_rng(0), 30
    monkeypatch.setattr(general, "MOST_ROUNDS", 0)
    monkeypatch.setattr(scan, "_STEP", 7)
    monkeypatch.setattr(
        general, "close_in_one_pass", lambda bounds: scans.append(scan.close_by_scan(bounds))
    )
    edges = [(i, (i + 1) % n, int(rng.integers(5, 9))) for i in range(n)]
    demand, at = rng.integers(0, 4, n).tolist(), range(0, n - 4)
    network = nc.Network.from_edges(edges, dict(enumerate(demand)))
    plan = nc.backup_center(network, failure, at=at, distinct=distinct)
    costs = brute.weighted(brute.all_distances(edges, n), demand)
    known = brute.ranking(costs, failure, at, (), lambda new: new[0] != new[1] or not distinct)
    assert (plan.objective, plan.optimal, len(scans)) == (pytest.approx(known[0]), True, 1)
    assert nc.verify(network, plan)


def test_a_ring_is_handed_over(monkeypatch):
    scans = []
    monkeypatch.setattr(scan, "FEWEST_CLIENTS", 0)
    monkeypatch.setattr(one_pass, "close_by_scan", lambda x: scans.append(scan.close_by_scan(x)))
    ring = nc.Network.from_edges([(i, (i + 1) % 400, 1) for i in range(400)])
    plan = nc.backup_center(ring, 0.1, at="vertices")
    assert (plan.objective, plan.optimal, len(scans)) == (pytest.approx(117), True, 1)
