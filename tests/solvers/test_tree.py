"""The backup 2-center of a tree, against known answers, enumeration and its own symmetries."""

import random
from fractions import Fraction

import brute
import numpy as np
import pytest
from hypothesis import given, settings, target
from hypothesis import strategies as st
from support import TREE_METHODS, build, cases, close, failures, proven, random_tree, solve, trees

import netcenter as nc


@pytest.mark.parametrize("case", cases("trees"))
def test_known_answers(case):
    for exact in False, True:
        network, expect = build(case["edges"], case["demand"], exact), Fraction if exact else close
        for method in TREE_METHODS:
            plan = nc.backup_center(network, case["failure"], method=method)
            assert proven(network, plan) == expect(case["objective"])
            assert len(plan.witness) <= 24
            assert solve(network, 0, p=1, method=method) == expect(case["center"])
            assert solve(network, 0, p=2, method=method) == expect(case["two_center"])


@settings(max_examples=40)
@given(trees(most=5), failures)
def test_equals_enumeration(tree, failure):
    best = brute.anywhere(*tree, failure)
    for method in TREE_METHODS:
        assert solve(build(*tree, exact=True), failure, method=method) == best
        assert solve(build(*tree), failure, method=method) == close(best)


def test_optima_strictly_inside_equal_enumeration():
    """Light ends and a heavy middle make ψ bend. A probability inside a middle step finds it."""
    inside = []

    @settings(max_examples=25)
    @given(
        st.lists(st.integers(1, 9), min_size=3, max_size=3), st.integers(1, 3), st.integers(4, 12)
    )
    def check(lengths, light, heavy):
        tree = (
            [(0, 1, 3 * lengths[0]), (1, 2, lengths[1]), (2, 3, 2 * lengths[2])],
            [light, heavy, heavy + 1, 2],
        )
        network = build(*tree, exact=True)
        steps = nc.tradeoff(network)
        target(len(steps))
        for step in steps[1:-1][:1]:
            failure = [(step.start + step.end) / 2] * 2
            plan = nc.backup_center(network, failure)
            assert (
                nc.center(network, 2).objective
                < plan.scenarios[0].cost
                < nc.center(network).objective
            )
            assert proven(network, plan) == brute.anywhere(*tree, failure)
            inside.append(tree)

    check()
    assert len(inside) >= 5


@given(trees(most=30, least=2), failures, st.randoms(use_true_random=False))
def test_symmetries(tree, failure, rng):
    edges, demand = tree
    best = solve(build(edges, demand), failure)
    assert solve(build(edges, demand), failure[::-1]) == close(best)

    name = rng.sample([f"v{i}" for i in range(len(demand))], len(demand))
    renamed = [(name[v], name[u], length) for u, v, length in rng.sample(edges, len(edges))]
    assert solve(
        nc.Network.from_edges(renamed, dict(zip(name, demand, strict=True))), failure
    ) == close(best)

    (u, v, length), *rest = edges
    halves = [(u, len(demand), length / 4), (len(demand), v, 3 * length / 4)]
    assert solve(build(halves + rest, [*demand, 0]), failure) == close(best)

    for scale in 2.0**100, 2.0**-100:
        stretched = [(u, v, length * scale) for u, v, length in edges]
        assert solve(build(stretched, demand), failure) == best * scale
        assert solve(build(edges, [w * scale for w in demand]), failure) == best * scale


def wide_range(rng):
    return random_tree(rng, rng.randint(2, 60), *[lambda: 10 ** rng.uniform(-5, 5)] * 2)


def near_tied_branches(rng):
    edges, demand = [], [0.0]
    for _ in range(3):
        weight, previous, steps = 10 ** rng.uniform(-5, 5), 0, rng.randint(1, 8)
        reach = (1 + rng.choice([0, 1, -1]) * 10 ** rng.uniform(-16, -6)) / weight
        for step in range(1, steps + 1):
            edges.append((previous, len(demand), reach / steps))
            previous = len(demand)
            demand.append(weight if step == steps else weight * rng.random())
    return edges, demand


def heavy_end_of_long_path(rng):
    n = 200
    demand = [rng.uniform(0.5, 2) for _ in range(n)]
    demand[rng.choice([0, n - 1])] = 10 ** rng.uniform(4, 12)
    return [(v - 1, v, rng.uniform(0.1, 10)) for v in range(1, n)], demand


HARD = [wide_range, near_tied_branches, heavy_end_of_long_path]


def worst_error(family, seeds):
    """The largest relative distance of a float objective from the exact one."""
    worst = 0
    for seed in seeds:
        rng = random.Random(seed)
        edges, demand = family(rng)
        failure = rng.choice(
            [(0, 0), (1e-12, 1e-9), (1e-6, 1e-6), (0.05, 0.05), (0.1, 0.3), (0, 0.2)]
        )
        same = [(u, v, Fraction(x)) for u, v, x in edges], list(map(Fraction, demand))
        truth, network = solve(build(*same, exact=True), failure), build(edges, demand)
        for method in TREE_METHODS:
            found = solve(network, failure, method=method)
            worst = max(worst, abs(found - truth) / truth if truth else found)
    return worst


@pytest.mark.parametrize("family", HARD)
def test_floats_match_fractions_on_hard_inputs(family):
    assert worst_error(family, range(40)) < 1e-10


def test_a_center_that_light_vertices_force_next_to_a_heavy_one():
    assert worst_error(near_tied_branches, [112, 124, 146, 360]) < 1e-11


@pytest.mark.parametrize("seed", range(30))
def test_pruning_keeps_the_radius_among_ties(seed):
    rng = random.Random(seed)
    tree = random_tree(rng, 150, lambda: Fraction(rng.randint(0, 3), 10), lambda: rng.randint(0, 3))
    for p in 1, 2:
        radius = solve(build(*tree, exact=True), 0, p=p, method="prune-and-search")
        assert solve(build(*tree), 0, p=p, method="prune-and-search") == close(radius)


@pytest.mark.parametrize(
    ("edges", "demand", "failure"),
    [
        ([(0, 1, 3)], [1, 1], 1e-30),
        ([(0, 1, 1000), (1, 2, 10)], [1, 1e10, 1e9], 1e-5),
        ([(0, 1, 2), (1, 2, 2), (2, 3, 0), (1, 4, 2)], [1e-7, 1e5, 1e5, 10, 1e-6], 1e-10),
        (
            [(0, 1, 2), (0, 2, 2), (0, 3, 0), (3, 4, 1000), (4, 5, 1000)],
            [1e5, 1e-3, 1e-5, 1e-3, 1e4, 1e-4],
            0.05,
        ),
    ],
)
def test_rare_failures_and_heavy_vertices(edges, demand, failure):
    truth = solve(build(edges, demand, exact=True), failure)
    for method in TREE_METHODS:
        assert solve(build(edges, demand), failure, method=method) == close(truth, 1e-10)


def test_a_path_a_million_deep():
    n = 10**6
    network = nc.Network.from_arrays(np.arange(n), np.arange(1, n + 1), np.ones(n))
    plan = nc.backup_center(network, 0.1)
    assert plan.objective == close(0.81 * n / 4 + 0.18 * 3 * n / 4)
    assert {site.vertex for site in plan.sites} == {n // 4, 3 * n // 4}


@pytest.mark.parametrize("case", cases("trees"))
def test_tradeoff_matches_the_solver_inside_each_step_and_at_its_ends(case):
    for exact in True, False:
        network = build(case["edges"], case["demand"], exact)
        steps, expect = nc.tradeoff(network), Fraction if exact else close
        assert [step.start for step in steps] + [1] == [0] + [step.end for step in steps]
        for step in steps:
            assert step.start < step.end
            for failure in {step.start, (step.start + step.end) / 2, step.end} - {1}:
                priced = nc.evaluate(network, step.sites, failure)
                assert priced.objective == expect(nc.backup_center(network, failure).objective)
                if failure:
                    assert [each.cost for each in priced.scenarios] == list(map(expect, step.costs))
