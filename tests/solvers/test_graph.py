"""Networks with cycles, restricted sites and existing facilities."""

import gc
import random
import tracemalloc
from fractions import Fraction

import brute
import families
import meshes
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from support import build, cases, close, failures, graphs, proven, random_tree, solve, trees

import netcenter as nc
from netcenter._solvers.search import along_edges, boxes, general


@pytest.mark.parametrize("case", cases("graphs"))
def test_known_answers(case):
    network, failure = build(case["edges"], case["demand"]), case["failure"]
    odd = range(1, len(case["demand"]), 2)
    assert solve(network, 0, p=1) == close(case["center"])
    assert solve(network, failure) == close(case["objective"])
    assert solve(network, failure, at="vertices") == close(case["objective_at_vertices"])
    assert solve(network, failure, at=odd) == close(case["objective_at_odd_vertices"])
    assert solve(network, failure, existing=[0]) == close(case["objective_keeping_0"])
    three = solve(network, [*failure, failure[0]], p=3, at="vertices")
    assert three == close(case["objective_of_three_at_vertices"])


@pytest.mark.parametrize("case", cases("trees"))
def test_the_general_method_on_trees(case):
    network = build(case["edges"], case["demand"])
    assert solve(network, case["failure"], method="general") == close(case["objective"])


@pytest.mark.parametrize("seed", range(15))
def test_the_general_method_equals_the_tree_solver(seed):
    rng = random.Random(seed)
    network = build(*random_tree(rng, 300, rng.random, lambda: rng.random() ** 3))
    for failure in 0, 0.1, (0.05, 0.3), 0.5:
        assert solve(network, failure, method="general") == close(solve(network, failure))


@settings(max_examples=15)
@given(graphs(most=4), failures)
def test_anywhere_equals_enumeration(graph, failure):
    assert solve(build(*graph), failure) == close(brute.anywhere(*graph, failure))


@given(graphs() | trees(), failures)
def test_an_existing_site_equals_enumeration(graph, failure):
    plan = nc.backup_center(network := build(*graph), failure, existing=[0])
    assert plan.sites[0] == nc.Site(0)
    assert proven(network, plan) == close(brute.anywhere(*graph, failure, existing=0))


@given(graphs(most=8) | trees(most=8), failures, st.data())
def test_candidates_equal_enumeration(graph, failure, data):
    vertex = st.integers(0, len(graph[1]) - 1)
    allowed = data.draw(st.lists(vertex, min_size=1))
    existing = data.draw(st.lists(vertex, max_size=2))
    found = solve(build(*graph), failure, at=allowed, existing=existing)
    assert found == close(brute.at_vertices(*graph, failure, allowed, existing))


@settings(max_examples=25)
@given(trees(most=5), failures)
def test_restricted_sites_stay_exact_on_a_tree(tree, failure):
    network = build(*tree, exact=True)
    assert solve(network, failure, at="vertices") == brute.at_vertices(*tree, failure)
    assert solve(network, failure, existing=[0]) == brute.anywhere(*tree, failure, existing=0)
    assert solve(network, failure, method="general") == solve(network, failure)


@settings(max_examples=12)
@given(st.integers(2, 5), st.integers(2, 5), failures)
def test_grids_full_of_ties(rows, columns, failure):
    """With unit lengths and demands, all cost lines cross at multiples of 1/2, but for r itself."""
    at = np.arange(rows * columns).reshape(rows, columns)
    pairs = np.r_[
        np.c_[at[:, :-1].ravel(), at[:, 1:].ravel()], np.c_[at[:-1].ravel(), at[1:].ravel()]
    ].tolist()
    grid = [(u, v, 1) for u, v in pairs], [1] * at.size
    assert solve(build(*grid), failure, at="vertices") == close(brute.at_vertices(*grid, failure))
    halves = [(end, at.size + i, 0.5) for i, pair in enumerate(pairs) for end in pair]
    halved = solve(build(halves, grid[1] + [0] * len(pairs)), failure, at="vertices")
    assert solve(build(*grid), failure) == close(halved)


def one_cycle(rng, ring, hanging, demand):
    edges = [(v, (v + 1) % ring, rng.choice([0, 1, rng.uniform(1, 3)])) for v in range(ring)]
    edges += [(rng.randrange(v), v, rng.random()) for v in range(ring, ring + hanging)]
    return build(edges, [demand() for _ in range(ring + hanging)])


@pytest.mark.parametrize("seed", range(12))
def test_one_pass_equals_solving_round_by_round(seed, monkeypatch):
    rng = random.Random(seed)
    network = one_cycle(rng, 20, seed % 3 * 4, lambda: rng.choice([1, 1, seed % 2 * rng.random()]))
    requests = [
        {},
        {"at": "vertices"},
        {"existing": [3]},
        {"at": [1, 5, 9, 14], "existing": [2]},
        {"p": 1},
    ]
    failure = rng.choice([0, 0.05, 0.4])
    expected = [solve(network, failure, **options) for options in requests]
    monkeypatch.setattr(general, "MOST_ROUNDS", 0)
    for options, value in zip(requests, expected, strict=True):
        assert solve(network, failure, **options) == close(value)


def test_an_even_ring():
    ring = nc.Network.from_arrays(np.arange(200), np.arange(1, 201) % 200, np.ones(200))
    assert solve(ring, Fraction(1, 10)) == close(0.81 * 49.5 + 0.18 * 99.5)


def test_a_ring_needs_no_memory_for_the_batches_that_are_done():
    ring = nc.Network.from_arrays(np.arange(150), np.arange(1, 151) % 150, np.ones(150))
    nc.center(ring, at="vertices")  # Imports are not counted.
    gc.disable()
    tracemalloc.start()
    try:
        assert nc.backup_center(ring, 0.05, at="vertices").optimal
        held = tracemalloc.take_snapshot().filter_traces(
            [tracemalloc.Filter(True, "*objective.py")]
        )
    finally:
        tracemalloc.stop()
        gc.enable()
    assert sum(trace.size for trace in held.traces) < 50_000


@pytest.mark.parametrize(
    ("failure", "options"),
    [(0.1, {}), (0.1, {"at": "vertices", "p": 3}), (0, {"at": "vertices", "p": 6})],
)
def test_out_of_time_gives_a_true_gap_and_says_so(failure, options):
    network = nc.Network.from_arrays(*families.streets(9))
    hurried = nc.backup_center(network, failure, time_limit=0, **options)
    assert not hurried.optimal
    assert hurried.witness
    assert 0 < hurried.lower_bound <= solve(network, failure, **options) <= hurried.objective
    assert "Not proven optimal" in str(hurried)
    assert nc.verify(network, hurried)


@pytest.mark.parametrize("name", meshes.NAMES)
def test_round_shapes_equal_the_plain_way_and_need_no_sieve(name, monkeypatch):
    u, v, length, demand = arrays = meshes.make(name, 120)
    network, d = (
        nc.Network.from_arrays(*arrays),
        dijkstra(csr_array((length, (u, v)), shape=(len(demand),) * 2), directed=False),
    )
    both, alone = np.minimum(d[:, None], d).max(axis=2), d.max(axis=1)
    best = (0.95**2 * both + 0.95 * 0.05 * (alone[:, None] + alone)).min()
    monkeypatch.setattr(boxes, "_BLOCK_ROWS", 8)
    assert solve(network, 0.05, at="vertices") == close(best)
    sieved = nc.backup_center(network, 0.05)
    monkeypatch.setattr(along_edges, "_SIEVES", ())
    assert sieved.optimal
    assert sieved.objective == close(nc.backup_center(network, 0.05).objective)
