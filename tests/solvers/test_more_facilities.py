"""The p-center, and the backup p-center."""

import random
from fractions import Fraction
from itertools import combinations

import brute
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import build, cases, chances, close, graphs, proven, random_tree, solve, trees

import netcenter as nc
from netcenter._solvers.search.cover.tabu_search import TabuSearch


@pytest.mark.parametrize("case", [c for c in cases("trees") if "three_center" in c.values[0]])
def test_three_centers_of_a_tree(case):
    for exact, expect in (False, close), (True, Fraction):
        network = build(case["edges"], case["demand"], exact)
        plan = nc.center(network, 3)
        assert proven(network, plan) == expect(case["three_center"])
        assert len(plan.witness) == (4 if plan.objective else 0)


@given(trees(most=9), st.integers(3, 6), st.booleans())
def test_anywhere_on_a_tree_equals_the_best_packing(tree, p, existing):
    """The radius is the largest, over p + 1 vertices, of the least cost of two sharing a site."""
    d, w = brute.all_distances(tree[0], len(tree[1])), tree[1]
    new, radii = p - existing, [0]
    for group in combinations([v for v in range(len(w)) if w[v]], new + 1):
        shared = [w[u] * w[v] * d[u][v] / (w[u] + w[v]) for u, v in combinations(group, 2)]
        radii.append(min(shared + [w[v] * d[0][v] for v in group if existing]))
    for exact, expect in (False, close), (True, Fraction):
        assert solve(build(*tree, exact), 0, p=p, existing=[0] * existing) == expect(max(radii))


@given(graphs(most=7) | trees(most=7), st.integers(1, 4), st.data())
def test_p_center_among_candidates_equals_enumeration(graph, p, data):
    vertex = st.integers(0, len(graph[1]) - 1)
    options = {
        "at": data.draw(st.lists(vertex, min_size=1, unique=True)),
        "existing": data.draw(st.lists(vertex, max_size=min(p, 2))),
    }
    best = brute.at_vertices(*graph, [0] * p, *options.values())
    assert solve(build(*graph), 0, p=p, **options) == close(best)
    if len(graph[0]) < len(graph[1]):
        for method in "auto", "general":
            assert solve(build(*graph, exact=True), 0, p=p, method=method, **options) == best


@pytest.mark.parametrize("seed", range(8))
def test_set_cover_equals_the_greedy_cover_on_trees(seed, monkeypatch):
    if seed % 2:  # HiGHS then finds each cover.
        monkeypatch.setattr(TabuSearch, "run", lambda *_: None)
    rng = random.Random(seed)
    network = build(*random_tree(rng, 120, rng.random, rng.random))
    options = {"p": rng.randint(3, 20), "at": rng.sample(range(120), 70)}
    assert solve(network, 0, method="general", **options) == close(solve(network, 0, **options))


@settings(max_examples=40)
@given(graphs(most=5) | trees(most=5), st.lists(chances, min_size=3, max_size=4), st.integers(0, 2))
def test_backup_p_center_equals_enumeration(graph, failure, kept):
    found = solve(build(*graph), failure, p=len(failure), at="vertices", existing=[0] * kept)
    assert found == close(brute.at_vertices(*graph, failure, existing=[0] * kept))


@pytest.mark.parametrize("seed", range(4))
def test_backup_three_on_larger_networks_equals_enumeration(seed):
    rng = random.Random(seed)
    edges, demand = random_tree(rng, 16, lambda: rng.randint(1, 9), lambda: rng.randint(0, 5))
    edges += [(u, 15, 5) for u in (0, 3) if u != edges[-1][0]]
    failure = [0.1, 0.1, rng.choice([0.1, 0.3])]
    assert solve(build(edges, demand), failure, p=3, at="vertices") == close(
        brute.at_vertices(edges, demand, failure)
    )


@pytest.mark.parametrize("closing", [[], [(0, 2, 9)]])
def test_more_facilities_than_useful_sites(closing):
    network = build([(0, 1, 2), (1, 2, 3), *closing], [1, 1, 1])
    plan = nc.center(network, 7, at="vertices")
    assert (len(plan.sites), proven(network, plan)) == (7, 0)
    assert [plan.sites[i].vertex for i in plan.assignment()["nearest"]] == [0, 1, 2]
