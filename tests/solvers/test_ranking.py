"""Each client's nearest facilities, against one search from every facility."""

import families
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import graphs

import netcenter as nc
from netcenter._api.network import network_record
from netcenter._base.kernel import PATIENCE, Kernel
from netcenter._distance.facilities import Facilities
from netcenter._distance.nearest_sources import nearest_sources
from netcenter._distance.point import Point
from netcenter._distance.scenario_costs import maxima, totals


def check(ranking, space, points, depth):
    each = np.array([space.distances([point]) for point in points])
    order = each.argsort(axis=0, kind="stable")[:depth]
    distance = np.take_along_axis(each, order, 0)
    assert ranking.distance == pytest.approx(distance)
    assert (ranking.facility == order)[np.isfinite(distance)].all()


@given(graphs(), st.booleans(), st.lists(st.integers(0, 2), min_size=3, max_size=7), st.data())
def test_one_run_of_dijkstra_with_ties_and_shared_sites(graph, directed, sites, data):
    space = network_record(nc.Network.from_edges(graph[0], directed=directed)).space
    points = [Point.at(site) for site in sites]
    if not directed:
        half = space.length[0] / 2
        points.insert(1, Point(int(space.source[0]), int(space.target[0]), half, half))
    depth = data.draw(st.integers(1, len(points)))
    check(nearest_sources(space.arcs.matrix, points, depth), space, points, depth)


@pytest.mark.parametrize("kind", ["dense graph", "points", "globe", "table"])
@pytest.mark.parametrize("depth", [1, 2, 5])
def test_many_facilities(kind, depth, monkeypatch):
    for module in "space", "graph", "scatter":
        monkeypatch.setattr(f"netcenter._distance.{module}.FEW_DISTANCES", 300)
    monkeypatch.setattr(Kernel, "interpreted_steps", PATIENCE)
    rng = np.random.default_rng(depth)
    if kind == "dense graph":  # Its heap must grow.
        ends = np.triu_indices(100, 1)
        network = nc.Network.from_arrays(*ends, rng.integers(1, 9, len(ends[0])))
    elif kind == "table":
        network = nc.Network.from_costs(rng.choice([1, 2, 3, np.inf], (60, 100)))
    else:
        network = nc.Network.from_points(rng.random((100, 2)), lonlat=kind == "globe")
    space = network_record(network).space
    points = [Point.at(site) for site in rng.permutation(100)[:40]]
    check(space.nearest_few(points, depth), space, points, depth)


@pytest.mark.parametrize("failure", [0.05, 1e-9, [0.3, 0] * 30])
@pytest.mark.parametrize("directed", [False, True])
def test_figures_from_the_nearest_few_equal_those_from_all(failure, directed, monkeypatch):
    u, v, length, demand = families.streets(12)
    if directed:
        u, v, length = np.append(u, v), np.append(v, u), np.append(length, 2 * length)
    network = nc.Network.from_arrays(u, v, length, demand, directed=directed)
    options = {"failure": failure, "existing": range(0, 120, 2)}

    def figures():
        plans = [nc.median(network, 60, **options)]
        plans += [nc.max_cover(network, 60, within, **options) for within in (200, 1500)]
        return [x for plan in plans for x in (plan.objective, plan.average_distance)]

    from_all = figures()
    for module in "space", "graph", "facilities":
        monkeypatch.setattr(f"netcenter._distance.{module}.FEW_DISTANCES", 0)
    assert figures() == pytest.approx(from_all, rel=1e-10, abs=0)


@given(graphs(most=8), st.lists(st.integers(0, 2), min_size=9, max_size=12), st.booleans())
def test_all_single_failures_at_once_equal_each_in_turn(graph, sites, directed):
    network = nc.Network.from_edges(graph[0], dict(enumerate(graph[1])), directed=directed)
    space, everyone = network_record(network).space, range(len(sites))
    points = [Point.at((site * (i % 4)) % len(space)) for i, site in enumerate(sites)]
    workings = [[i for i in everyone if i != lost] for lost in [None, *everyone]]
    costs = [space.costs(space.distances([points[i] for i in up])) for up in workings]
    facilities = Facilities(space, points, [0.1] * len(points))
    assert totals(facilities, workings, space.costs) == [cost.sum() for cost in costs]
    assert maxima(facilities, workings, space.costs) == [(x.argmax(), x.max()) for x in costs]
