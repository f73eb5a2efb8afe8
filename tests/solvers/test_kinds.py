"""Every question on every kind of distance, against known answers and enumeration."""

import json
import math
from functools import partial
from itertools import combinations, product
from typing import NamedTuple

import brute
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import build, cases, chances, close, graphs, proven, solve, trees

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")


def agrees(known, network, failure, **options):
    """A known answer of None means that no plan is finite."""
    if known is None:
        with pytest.raises(nc.InputError, match=r"No (way|plan)"):
            nc.backup_center(network, failure, **options)
        return True
    return solve(network, failure, **options) == close(known)


def check_case(case, network):
    failure = case["failure"]
    assert agrees(case["objective"], network, failure)
    assert agrees(case["three_center"], network, 0, p=3)
    assert agrees(case["objective_of_three"], network, [*failure, failure[0]], p=3)


@pytest.mark.parametrize("case", cases("one_way"))
def test_known_one_way_answers(case):
    network = nc.Network.from_edges(case["edges"], dict(enumerate(case["demand"])), directed=True)
    check_case(case, network)
    assert agrees(case["objective_reversed"], network.reversed(), case["failure"])


@pytest.mark.parametrize("case", cases("tables"))
def test_known_answers_for_tables(case):
    costs = [[math.inf if x is None else float(x) for x in row] for row in case["costs"]]
    check_case(case, nc.Network.from_costs(costs, list(map(float, case["demand"]))))


class Space(NamedTuple):
    """A network, and by other means its distances: from sites to clients, and between sites."""

    network: nc.Network
    distances: list
    demand: list
    between: list | None


@st.composite
def spaces(draw):
    kind = draw(st.sampled_from(["tree", "graph", "one-way", "table", "points", "served"]))
    edges, demand = draw(trees(6, least=2) if kind == "tree" else graphs(5))
    n, by_vertex = len(demand), dict(enumerate(demand))
    if kind == "one-way":
        arcs = edges + [
            (v, u, draw(st.integers(0, 9))) for u, v, _ in edges if draw(st.integers(0, 3))
        ]
        d = brute.one_way_distances(arcs, n)
        return Space(nc.Network.from_edges(arcs, by_vertex, directed=True), d, demand, d)
    if kind == "table":
        row = st.lists(st.sampled_from([0, 1, 2, 3, 5, 8, 40, math.inf]), min_size=n, max_size=n)
        d = draw(st.lists(row, min_size=1, max_size=4))
        return Space(nc.Network.from_costs(np.transpose(d), demand), d, demand, None)
    if kind == "points":
        xy = draw(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=n, max_size=n))
        d = [[math.dist(a, b) for b in xy] for a in xy]
        return Space(nc.Network.from_points(xy, demand), d, demand, d)
    d = brute.all_distances(edges, n)
    if kind == "served":
        vertex = st.integers(0, n - 1)
        edges += draw(st.lists(st.tuples(vertex, vertex, st.integers(0, 12)), max_size=2))
        along = brute.along_edges(edges, n)
        return Space(
            nc.Network.from_edges(edges, serve_edges=True),
            along,
            [1] * len(along[0]),
            brute.all_distances(edges, n),
        )
    return Space(build(edges, demand, exact=kind == "tree" and draw(st.booleans())), d, demand, d)


def sites_of(space, data, most_existing=2):
    site = st.integers(0, len(space.distances) - 1)
    return data.draw(st.lists(site, min_size=1, unique=True)), data.draw(
        st.lists(site, max_size=most_existing)
    )


def saved_and_proven(network, plan):
    assert nc.verify(network, json.loads(json.dumps(plan.to_dict())))
    assert nc.Plan.from_dict(plan.to_dict()) == plan
    assert str(nc.Plan.from_dict(plan.to_dict())) == str(plan)
    return proven(network, plan)


def ranking_of_distinct(space, failure, at, existing):
    costs, free = brute.weighted(space.distances, space.demand), set(at) - set(existing)
    return brute.ranking(costs, failure, free, existing, lambda new: len(set(new)) == len(new))


@settings(max_examples=120)
@given(spaces(), st.lists(chances, min_size=2, max_size=4), st.data())
def test_one_facility_to_a_site(space, failure, data):
    at, existing = sites_of(space, data, 1)
    at = data.draw(st.sampled_from([at, range(len(space.distances))]))
    options = {"p": len(failure), "at": at, "existing": existing, "distinct": True}
    if not (known := ranking_of_distinct(space, failure, at, existing)):
        with pytest.raises(nc.InputError, match=r"No (way|plan)|site of its own"):
            nc.backup_center(space.network, failure, **options)
        return
    plan = nc.backup_center(space.network, failure, **options)
    assert saved_and_proven(space.network, plan) == close(known[0])
    ranked = nc.rank(space.network, failure, 3, **options)
    assert [plan.objective for plan in ranked] == list(map(close, known[:3]))


@settings(max_examples=150)
@given(spaces(), st.lists(chances, min_size=2, max_size=4), st.data())
def test_backup_and_its_runners_up(space, failure, data):
    at, existing = sites_of(space, data)
    options = {"p": len(failure), "at": at, "existing": existing}
    known = brute.ranking(brute.weighted(space.distances, space.demand), failure, at, existing)
    if not known:
        assert agrees(None, space.network, failure, **options)
        return
    assert saved_and_proven(
        space.network, nc.backup_center(space.network, failure, **options)
    ) == close(known[0])
    ranked = nc.rank(space.network, failure, 4, **options)
    if not any(failure) and len(set(at) - set(existing)) >= len(failure) - len(existing):
        known = ranking_of_distinct(space, failure, at, existing)
    assert [plan.objective for plan in ranked] == list(map(close, known[:4]))
    assert all(nc.verify(space.network, plan) for plan in ranked)


@settings(max_examples=100)
@given(
    spaces().filter(lambda x: x.between),
    st.lists(chances, min_size=2, max_size=3),
    st.integers(1, 12),
    st.data(),
)
def test_kept_apart(space, failure, apart, data):
    at, existing = sites_of(space, data, 1)

    def are_apart(new):
        pairs = [*combinations(new, 2), *product(existing, new)]
        return all(min(space.between[a][b], space.between[b][a]) >= apart for a, b in pairs)

    known = brute.ranking(
        brute.weighted(space.distances, space.demand), failure, at, existing, are_apart
    )
    ask = partial(
        nc.backup_center,
        space.network,
        failure,
        p=len(failure),
        at=at,
        existing=existing,
        apart=apart,
    )
    if known:
        assert saved_and_proven(space.network, ask()) == close(known[0])
    else:
        with pytest.raises(nc.InputError, match=r"No (allowed|way|plan)"):
            ask()


@settings(max_examples=150)
@given(spaces(), st.integers(1, 3), st.integers(1, 2), st.data())
def test_whichever_fail(space, new, lost, data):
    at, existing = sites_of(space, data)
    costs, free = brute.weighted(space.distances, space.demand), set(at) - set(existing)
    best = min(
        (brute.surviving(costs, (*existing, *x), lost) for x in combinations(free, new)),
        default=math.inf,
    )
    ask = partial(
        nc.center, space.network, new + len(existing), at=at, existing=existing, survive=lost
    )
    if best < math.inf:
        assert saved_and_proven(space.network, ask()) == close(best)
    else:
        with pytest.raises(nc.InputError, match=r"No (way|plan)|Raise p|Lower p"):
            ask()


@settings(max_examples=150)
@given(spaces(), st.integers(0, 14), st.integers(0, 2), st.data())
def test_how_many(space, within, lost, data):
    at, existing = sites_of(space, data)
    costs, free = (
        brute.weighted(space.distances, [w > 0 for w in space.demand]),
        set(at) - set(existing),
    )
    plans = (
        (*existing, *new) for count in range(len(free) + 1) for new in combinations(free, count)
    )
    best = next((len(x) for x in plans if brute.surviving(costs, x, lost) <= within), None)
    ask = partial(nc.cover, space.network, within, at=at, existing=existing, survive=lost)
    if best is not None:
        assert saved_and_proven(space.network, plan := ask()) == len(plan.sites) == best
    else:
        with pytest.raises(nc.InputError, match="No number of facilities is enough"):
            ask()


@settings(max_examples=60)
@given(spaces(), st.data())
def test_tradeoff_is_best_inside_each_step_and_at_its_ends(space, data):
    at, existing = sites_of(space, data, 1)
    costs = brute.weighted(space.distances, space.demand)
    if not brute.ranking(costs, [0.5, 0.5], at, existing):
        with pytest.raises(nc.InputError, match=r"No (way|plan)"):
            nc.tradeoff(space.network, at=at, existing=existing)
        return
    steps = nc.tradeoff(space.network, at=at, existing=existing)
    assert [0, *(step.end for step in steps)] == [*(step.start for step in steps), 1]
    for step in steps:
        assert step.start < step.end
        for chance in max(step.start, 1e-5), (step.start + step.end) / 2, min(step.end, 0.999):
            own = brute.objective([costs[site.vertex] for site in step.sites], [chance] * 2)
            assert own == close(brute.ranking(costs, [chance] * 2, at, existing)[0])


def test_points_on_the_globe():
    """A quarter of the equator is a quarter of a meridian, and the date line is no gap."""
    network = nc.Network.from_points([(179, 0), (-179, 0), (-91, 0), (0, 90)], lonlat=True)
    degree = 6_371_008.8 * math.pi / 180
    assert network.distances(0) == pytest.approx([0, 2 * degree, 90 * degree, 90 * degree])
    assert solve(network, 0.1) == close(
        brute.ranking([network.distances(v) for v in range(4)], [0.1] * 2, range(4))[0]
    )


def test_demand_out_of_reach_is_named():
    arcs = [("a", "b", 1), ("b", "a", 1), ("b", "c", 1), ("spring", "a", 1), ("well", "a", 1)]
    network = nc.Network.from_edges(arcs, directed=True)
    with pytest.raises(nc.InputError, match=r"demand at '(spring|well)'.*--component largest"):
        nc.backup_center(network, 0.1)
    with pytest.raises(nc.InputError, match="from 'c' to the demand at 'a', 'b'"):
        nc.evaluate(network, ["c"])
    assert nc.center(network, 2).objective == 3
    assert network.components()[0].edges().rows() == [("a", "b", 1), ("b", "a", 1)]
