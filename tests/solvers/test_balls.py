"""Range queries, against a full matrix of distances."""

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist

from netcenter._base.clock import Clock
from netcenter._base.kernel import PATIENCE, Kernel
from netcenter._distance.balls import SiteSets
from netcenter._distance.cost_table import CostTable
from netcenter._distance.graph import Graph, OneWayGraph
from netcenter._distance.scatter import EARTH, Scatter

N = 150


def space_and_distances(kind, rng):
    """The matrix has a row for each site."""
    demand = np.ones(N)
    if kind == "plane":
        xy = rng.integers(0, 30, (N, 2)) * 1.0
        return Scatter.of(xy, None, demand, 0.5), cdist(xy, xy) / 2
    if kind == "globe":
        xy = rng.uniform([-180, -90], [180, 90], (N, 2))
        lon, lat = np.radians(xy.T)
        across = np.outer(np.cos(lat), np.cos(lat)) * np.sin((lon[:, None] - lon) / 2) ** 2
        angle = 2 * np.arcsin(np.sqrt(np.sin((lat[:, None] - lat) / 2) ** 2 + across))
        return Scatter.of(xy, 360, demand, 1), EARTH * angle
    if kind == "table":
        costs = np.where(rng.random((N, N)) < 0.1, np.inf, rng.random((N, N)))
        return CostTable.of(costs, demand, None), costs.T
    u, v = np.unique(np.sort(rng.integers(0, N, (3 * N, 2))), axis=0).T
    u, v = u[u != v], v[u != v]
    length = 10 ** rng.uniform(-4, 4, len(u)) * (rng.random(len(u)) < 0.9)
    arcs = coo_array((length, (u, v)), (N, N)).tocsr()
    graph = OneWayGraph if kind == "one-way" else Graph
    return graph.of(u, v, length, demand), dijkstra(arcs, directed=kind == "one-way")


def as_matrix(balls, sets):
    def rows(block):
        found = np.full((len(block.start) - 1, N), np.inf)
        found[np.repeat(range(len(found)), np.diff(block.start)), block.client] = block.distance
        assert np.isfinite(found).sum() == len(block.client)
        return found

    return np.vstack(balls.map(rows, sets, Clock()))


@pytest.mark.parametrize("kind", ["graph", "one-way", "table", "plane", "globe"])
@pytest.mark.parametrize("is_compiled", [False, True])
def test_balls_hold_just_what_is_within_reach(kind, is_compiled, monkeypatch):
    monkeypatch.setattr(Kernel, "interpreted_steps", PATIENCE if is_compiled else -(10**15))
    monkeypatch.setattr("netcenter._distance.balls.BLOCK", 400)
    rng = np.random.default_rng(0)
    space, distance = space_and_distances(kind, rng)
    usual = np.median(distance[np.isfinite(distance)]) * 1.001
    uneven = usual * rng.uniform(0, 2, N) * (rng.random(N) < 0.7)
    for reach in uneven, np.full(N, usual), np.full(N, np.inf), np.full(N, 5e-324):
        for from_clients, matrix in (False, distance), (True, distance.T):
            balls = space.balls(reach, from_clients=from_clients)
            found = as_matrix(balls, SiteSets.singles(np.arange(N)))
            np.testing.assert_allclose(found, np.where(matrix < reach, matrix, np.inf), rtol=1e-9)

    members, begin = rng.permutation(N), np.arange(0, N, 5)
    least = distance[members].reshape(-1, 5, N).min(axis=1)
    least[least >= uneven] = np.inf
    found = as_matrix(space.balls(uneven), SiteSets(members, begin, begin + 5))
    assert (found <= least * (1 + 1e-9)).all()
    assert kind in ("plane", "globe") or np.allclose(found, least)


def test_a_small_ball_in_a_large_network_is_little_work():
    size = 100_000
    path = Graph.of(np.arange(size - 1), np.arange(1, size), np.ones(size - 1), np.ones(size))
    reach = np.full(size, 2.5)
    reach[0] = 1000
    balls = path.balls(reach)
    found = balls.map(lambda x: sorted(x.client), SiteSets.singles(np.array([5000])), Clock())
    assert (found, balls.work < 10) == ([[4998, 4999, 5000, 5001, 5002]], True)
