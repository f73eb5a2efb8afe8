"""Many existing facilities, three anywhere, served edges, and the planner's next questions."""

import math
import re
from functools import partial
from itertools import pairwise

import brute
import families
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import build, cases, chances, close, failures, graphs, notices, proven, solve, trees

import netcenter as nc


def checked(network, plan):
    """The objective of a proven plan, of which `verify` may say that it left a check out."""
    assert plan.optimal
    assert re.fullmatch(r"(.*not checked.*)?", notices(lambda: nc.verify(network, plan)))
    return plan.objective


@pytest.mark.parametrize("case", cases("questions"))
def test_known_answers(case):
    network, failure = build(case["edges"], case["demand"]), case["failure"]
    served = nc.Network.from_edges(case["edges"], serve_edges=True)
    three = partial(nc.backup_center, network, [*failure, failure[0]], p=3)
    asked = {
        "three_center": lambda: solve(network, 0, p=3),
        "objective_of_three": lambda: checked(network, three()),
        "objective_of_three_keeping_0": lambda: checked(network, three(existing=[0])),
        "objective_keeping_0_and_1": lambda: proven(network, three(existing=[0, 1])),
        "objective_serving_edges": lambda: solve(served, failure),
        "objective_serving_edges_at_vertices": lambda: solve(served, failure, at="vertices"),
        "three_surviving_one": lambda: proven(network, nc.center(network, 3, survive=1)),
        "objective_apart": lambda: solve(network, failure, apart=case["apart"]),
        "fewest": lambda: proven(network, nc.cover(network, case["within"])),
        "fewest_surviving_one": lambda: proven(
            network, nc.cover(network, case["within"], survive=1)
        ),
    }
    for key in asked.keys() & case.keys():
        if case[key] is None:
            with pytest.raises(nc.InputError):
                asked[key]()
        else:
            assert asked[key]() == close(case[key]), key
    assert [plan.objective for plan in nc.rank(network, failure, 5)] == list(
        map(close, case["best_five"])
    )


@pytest.mark.parametrize("case", cases("crowded"))
def test_one_more_among_many(case):
    network, p = build(case["edges"], case["demand"]), len(case["failure"])
    options = {"p": p, "existing": range(case["existing"])}
    plan = nc.backup_center(network, case["failure"], at="vertices", **options)
    assert checked(network, plan) == close(case["objective_at_vertices"])
    assert [len(each.working) for each in plan.scenarios] == [p] + [p - 1] * p
    saved = plan.to_dict()
    assert saved["format"] == 2
    assert saved["unlisted_probability"] + sum(x.probability for x in plan.scenarios) == close(1)
    assert "two or more failures" in str(plan)
    with pytest.raises(nc.NetcenterError, match="objective"):
        nc.verify(network, saved | {"objective": plan.objective * 0.999})
    assert checked(
        network, nc.backup_center(network, case["failure"], **options)
    ) <= plan.objective * (1 + 1e-9)


def subdivided(edges, demand, parts):
    """The same network with more vertices, which have no demand."""
    fine, count = [], len(demand)
    for u, v, length in edges:
        chain = [u, *range(count, count + parts - 1), v]
        fine += [(a, b, length / parts) for a, b in pairwise(chain)]
        count += parts - 1
    return build(fine, demand)


@settings(max_examples=40)
@given(
    graphs(most=5) | trees(most=5, least=2),
    st.lists(chances, min_size=3, max_size=5),
    st.integers(1, 3),
)
def test_anywhere_is_between_a_fine_grid_and_its_rounding(graph, failure, new):
    options = {
        "p": len(failure),
        "existing": [v % len(graph[1]) for v in range(len(failure) - new)],
    }
    found = checked(network := build(*graph), nc.backup_center(network, failure, **options))
    grid = nc.backup_center(subdivided(*graph, 24), failure, at="vertices", **options).objective
    step = max(graph[1]) * max(length for *_, length in graph[0]) / 48
    assert grid - step - 1e-9 <= found <= grid * (1 + 1e-9)


@settings(max_examples=60)
@given(graphs(most=7), st.integers(3, 5), st.integers(0, 1))
def test_p_center_anywhere_equals_the_best_sharing_out(graph, new, kept):
    """With equal demand and whole lengths, some best sites lie at half units."""
    edges, demand = graph[0], [w > 0 for w in graph[1]]
    halves = np.array(brute.along_edges(edges, len(demand)), float).T * demand
    best = {0: 0.0}
    groups = range(1, 2 ** len(demand))
    members = {group: [v for v in range(len(demand)) if group >> v & 1] for group in groups}
    radius = {group: halves[:, members[group]].max(axis=1).min() for group in groups}
    if kept:
        from_existing = np.array(brute.all_distances(edges, len(demand))[0], float) * demand
        best |= {group: from_existing[members[group]].max() for group in groups}
    for _ in range(new):
        for done, cost in list(best.items()):
            for group in groups:
                best[done | group] = min(best.get(done | group, math.inf), max(cost, radius[group]))
    network = build(edges, list(map(int, demand)))
    assert solve(network, 0, p=new + kept, existing=[0] * kept) == close(best[groups[-1]])


def test_four_anywhere_is_no_worse_than_at_vertices_and_says_its_gap():
    network = nc.Network.from_arrays(*families.streets(4))
    plan = nc.backup_center(network, 0.1, p=4)
    assert 0 < plan.lower_bound <= plan.objective <= solve(network, 0.1, p=4, at="vertices")
    assert ("Not proven optimal" in str(plan)) == (not plan.optimal)
    assert "along edges" in notices(lambda: nc.verify(network, plan))


@given(trees(most=6, least=2), failures, st.booleans())
def test_served_trees_equal_a_tree_with_demand_at_every_quarter_unit(tree, failure, exact):
    served = nc.Network.from_edges(tree[0], serve_edges=True, exact=exact)
    fine, count = [], len(tree[1])
    for u, v, length in tree[0]:
        chain = [u, *range(count, count := count + max(4 * length - 1, 0)), v]
        fine += [(a, b, min(length, 0.25)) for a, b in pairwise(chain)]
    dense = nc.Network.from_edges(fine)
    assert solve(served, failure) == close(solve(dense, failure))
    assert solve(served, failure[0], p=1) == close(solve(dense, failure[0], p=1))


def test_the_worst_point_of_a_served_loop_is_a_site():
    network = nc.Network.from_edges([("a", "b", 2), ("b", "b", 10)], serve_edges=True)
    plan = nc.center(network, at="vertices")
    assert (proven(network, plan), plan.scenarios[0].worst) == (5, nc.Site("b", "b", 5))
    with pytest.raises(nc.InputError, match="at='vertices'"):
        nc.center(network)


@given(graphs(most=5) | trees(most=6, least=2), st.integers(0, 9), st.integers(0, 1))
def test_the_fewest_anywhere_is_the_least_p_that_reaches(graph, within, kept):
    network, existing = build(graph[0], [int(w > 0) for w in graph[1]]), [0] * kept
    least = next(
        p
        for p in range(1, 9)
        if nc.center(network, p, existing=existing).objective <= within + 1e-9
    )
    assert proven(network, nc.cover(network, within, at="anywhere", existing=existing)) == least


@settings(max_examples=25)
@given(graphs(most=6), st.integers(0, 1))
def test_tradeoff_anywhere(graph, kept):
    network = build(*graph)
    for step in nc.tradeoff(network, existing=[0] * kept):
        for chance in step.start, (step.start + step.end) / 2, min(step.end, 0.99):
            best = nc.backup_center(network, chance, existing=[0] * kept).objective
            assert nc.evaluate(network, step.sites, chance).objective == pytest.approx(
                best, rel=1e-8, abs=1e-12
            )


ROAD = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6), ("c", "d", 3), ("d", "a", 20)])


@pytest.mark.parametrize(
    ("plan", "change", "reason"),
    [
        (nc.center(ROAD, 3, survive=1), {"survive": 2}, "scenarios"),
        (nc.center(ROAD, 3, survive=1), {"witness": ["b"]}, "too weak"),
        (nc.backup_center(ROAD, 0.1, apart=10), {"apart": 14}, "from another"),
        (nc.backup_center(ROAD, 0.4, apart=10), {"apart": 1}, "too weak"),
        (nc.cover(ROAD, 4), {"within": 3}, "beyond"),
        (nc.cover(ROAD, 4), {"within": 7}, "too weak"),
        (nc.center(ROAD, 3, at="vertices"), {"at": "anywhere"}, "too weak"),
        (
            nc.backup_center(ROAD, 0.1, p=3, at="vertices", existing=["a", "b"]),
            {"at": "anywhere"},
            "too weak",
        ),
        (nc.center(ROAD), {"kind": "one-way"}, "directed"),
    ],
)
def test_verify_rejects_a_plan_that_claims_too_much(plan, change, reason):
    assert plan.to_dict()["format"] == (
        2 if change.keys() & {"survive", "apart", "within"} or plan.survive else 1
    )
    with pytest.raises(nc.NetcenterError, match=reason):
        nc.verify(ROAD, plan.to_dict() | change)


def test_demand_that_no_number_reaches_is_named():
    with pytest.raises(nc.InputError, match=r"demand at 'c', 'd'.*raise within= to 9"):
        nc.cover(ROAD, 5, at=["a", "b"])


@pytest.mark.parametrize(
    "ask",
    [
        partial(nc.center, p=8, survive=1),
        partial(nc.cover, within=300),
        partial(nc.center, p=8),
        partial(nc.backup_center, failure=0.1, apart=900),
    ],
)
def test_out_of_time_still_gives_a_plan_that_holds(ask):
    network = nc.Network.from_arrays(*families.streets(9))
    hurried = ask(network, time_limit=0)
    assert not hurried.optimal
    assert hurried.lower_bound <= ask(network).objective <= hurried.objective
    assert nc.verify(network, hurried)


@pytest.mark.parametrize("failure", [0, 0.1])
@pytest.mark.parametrize("p", [1, 3, 5])
def test_a_single_vertex(p, failure):
    plan = nc.backup_center(nc.Network.from_edges([], {"a": 1}), failure, p=p)
    assert (plan.sites, plan.objective, plan.optimal) == ((nc.Site("a"),) * p, 0, True)
