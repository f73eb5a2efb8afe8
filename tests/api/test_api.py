"""The public surface: results, saved plans, refusals, and use from many workers."""

import dataclasses
import json
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from functools import partial

import families
import numpy as np
import pytest
from support import EXAMPLE, close

import netcenter as nc

edges, arrays = nc.Network.from_edges, nc.Network.from_arrays
ROAD = edges([("a", "b", 4), ("b", "c", 6)], {"a": 1, "c": 2})
RING = edges([("tail", 1, 1), (1, 2, 1), (2, 3, 1), (3, 1, 1)])
APART = [("a", "b", 1), ("c", "d", 1), ("d", "e", 1)]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: edges([]), "empty"),
        (lambda: edges([(1, 2)]), r"\(u, v, length\)"),
        (lambda: edges([(1, 2, -1)]), r"edge \(1, 2\) is -1"),
        (lambda: edges([(1, 2, None)]), "is None"),
        (lambda: edges([(1, 2, np.nan)], exact=True), "is nan"),
        (lambda: edges([(1, 2, 1)], {1: np.inf}), "demand of 1 is inf"),
        (lambda: edges([(1, 2, 1)], {3: 1}), "3 is not a vertex"),
        (lambda: edges([(1, 2, 1e200)], {1: 1e200}), "overflow"),
        (lambda: edges([(1, 2, 1e-200)], {1: 1e-200}), "underflow"),
        (lambda: edges([(1, 2, 10**400)], exact=True), "overflow"),
        (lambda: arrays([0], [1, 2], [1]), "one entry for each edge"),
        (lambda: arrays([0], [1.5], [1]), r"target\[0\] is 1.5"),
        (lambda: arrays([-1], [1], [1]), r"source\[0\] is -1"),
        (lambda: arrays([0], [2], [1], [1, 1]), "from 0 to 1"),
        (lambda: arrays([0], [10**9], [1]), "without gaps"),
        (lambda: arrays([0], [1], [np.nan]), r"length\[0\] is nan"),
        (lambda: nc.center(edges(APART)), r"2 pieces \(3 vertices with 'c'; 2 vertices with 'a'\)"),
        (lambda: nc.center(arrays([0, 1, 2, 3], [1, 2, 0, 4], [1] * 4)), "not connected"),
        (lambda: nc.center(edges([("a", "Ford", 1), ("FORD.", "b", 1)])), "'Ford' and 'FORD.'"),
        (lambda: nc.center("lines.csv"), "Expected a Network"),
        (lambda: nc.backup_center(ROAD, 1), "less than 1"),
        (lambda: nc.backup_center(ROAD, [0.1, -0.1]), "at least 0"),
        (lambda: nc.backup_center(ROAD, np.nan), "got nan"),
        (lambda: nc.backup_center(ROAD, [0.1] * 3), "3 failure probabilities for 2"),
        (lambda: nc.backup_center(ROAD, 0.1, apart=-1), "apart= takes a distance"),
        (lambda: nc.backup_center(ROAD, 0.1, apart=1e9), "Lower apart="),
        (lambda: nc.cover(ROAD, "far"), "within= takes a distance"),
        (lambda: nc.rank(ROAD, 0.1, 0), "count must be a whole number"),
        (lambda: nc.center(ROAD, 2, survive=2), "at least 3 facilities"),
        (lambda: nc.backup_center(ROAD, 0.1, p=21, at="vertices"), "the limit is 20"),
        (lambda: nc.center(ROAD, 1.5), "whole number"),
        (lambda: nc.center(ROAD, method="fast"), "must be one of"),
        (lambda: nc.center(ROAD, at="vertex"), "at must be"),
        (lambda: nc.center(ROAD, at=[]), "is empty"),
        (lambda: nc.center(ROAD, at=["A"]), "Did you mean 'a'"),
        (lambda: nc.center(ROAD, existing=["a", "b"]), "2 existing sites, and they count toward p"),
        (lambda: nc.center(ROAD, time_limit=-1), "time_limit"),
        (lambda: nc.center(ROAD, at="vertices", method="envelope"), "use method 'auto'"),
        (lambda: nc.center(RING, method="envelope"), r"cycle through the edge \d - \d"),
        (lambda: nc.center(edges([(1, 2, 1), (2, 3, 1), (3, 1, 1)], exact=True)), "exact="),
        (lambda: nc.evaluate(ROAD, []), "no sites"),
        (lambda: nc.evaluate(ROAD, ["z"]), "'z' is not a vertex"),
        (lambda: nc.evaluate(ROAD, [nc.Site("a", "c", 1)]), "no edge joins"),
        (lambda: nc.evaluate(ROAD, [nc.Site("a", "b", 5)]), "offset 5"),
        (lambda: nc.Plan.from_dict({"format": 4}), "Upgrade"),
        (lambda: nc.Plan.from_dict({"format": 1}), "lacks"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(nc.InputError, match=message):
        call()


def test_evaluate_by_hand():
    plan = nc.evaluate(ROAD, ["a", nc.Site("b", "c", 5)], [0.1, 0.2])
    assert plan.sites[1] == nc.Site("c", "b", 1)
    assert [(s.working, s.cost, s.worst) for s in plan.scenarios] == [
        ((0, 1), 2, "c"),
        ((0,), 20, "c"),
        ((1,), 9, "a"),
    ]
    assert [s.probability for s in plan.scenarios] == [close(x / 98) for x in (72, 18, 8)]
    assert (plan.objective, plan.expected_cost) == (close(5.76), close(5.76 / 0.98))
    assert (plan.lower_bound, plan.optimal) == (None, False)
    assert plan.assignment().rows() == [
        ("a", 1, 0, 0, 0, 1, 9, 9),
        ("b", 0, 0, 4, 0, 1, 5, 0),
        ("c", 2, 1, 1, 2, 0, 10, 20),
    ]


def test_the_summary_compares_with_what_the_simple_plans_really_cost():
    network = nc.read(*EXAMPLE)
    plan = nc.backup_center(network, 0.1)
    for sites in nc.center(network, 2).sites, nc.center(network).sites * 2:
        simple = nc.evaluate(network, sites, 0.1).expected_cost
        assert simple > 1.05 * plan.expected_cost
        assert f"Saves {100 * (1 - plan.expected_cost / simple):.3g}%" in str(plan)
    assert "failures to be independent" in " ".join(str(nc.backup_center(network, 0.6)).split())


def test_labels_stay_text_in_terminals_and_notebooks():
    plan = nc.center(edges([("<b>\x1b[2J", "x", 1)], {"<b>\x1b[2J": 1}))
    assert "at <b>\\x1b[2J" in str(plan)
    assert "at &lt;b&gt;" in plan._repr_html_()


def test_pieces_without_demand_are_set_aside():
    network = edges(APART, {"a": 1, "b": 1})
    with pytest.warns(nc.NetcenterWarning, match=r"1 disconnected piece without demand \(3"):
        plan = nc.center(network)
    assert plan.objective == 0.5
    assert nc.verify(network, plan)


@pytest.mark.parametrize(
    "options", [{}, {"at": "vertices"}, {"method": "general"}, {"existing": ["a"]}]
)
@pytest.mark.parametrize(
    "lines", [[], [("a", "b", 1)], [("a", "b", 1), ("b", "c", 1), ("c", "a", 1)]]
)
def test_one_vertex_or_no_demand(lines, options):
    network = edges(lines, {"a": 0 if lines else 3})
    plan = nc.backup_center(network, 0.1, **options)
    assert (len(plan.sites), plan.objective, plan.optimal) == (2, 0, True)
    assert nc.verify(network, plan)


def test_results_are_immutable_and_pickle():
    length = np.array([4.0, 6.0])
    network = arrays([0, 1], [1, 2], length)
    length[:] = 0
    plan = nc.backup_center(pickle.loads(pickle.dumps(network)), 0.1, at="vertices")
    assert plan.scenarios[0].cost == 4
    assert pickle.loads(pickle.dumps(plan)) == plan
    for thing in network, plan, plan.sites[0], plan.scenarios[0]:
        with pytest.raises(dataclasses.FrozenInstanceError):
            thing.cost = 0


def test_every_number_of_an_exact_plan_is_a_fraction():
    plan = nc.backup_center(edges([((0, 0), (0, 1), 0.1), ((0, 1), 2, "1/3")], exact=True), 0.1)
    numbers = [plan.objective, plan.expected_cost, plan.lower_bound, *plan.failure]
    numbers += [s.offset for s in plan.sites] + [
        x for s in plan.scenarios for x in (s.cost, s.probability)
    ]
    assert {type(x) for x in numbers} == {Fraction}
    saved = json.loads(json.dumps(plan.to_dict()))
    assert (saved["failure"], saved["exact"]["failure"]) == ([0.1, 0.1], ["1/10", "1/10"])
    assert nc.Plan.from_dict(saved) == plan


def test_a_saved_plan_verifies_when_its_labels_became_text():
    network = edges([(Fraction(1, 2), (b"x", 1), 4)])
    assert nc.verify(network, json.loads(json.dumps(nc.backup_center(network, 0.1).to_dict())))


def test_threads_and_processes_give_the_same_plans():
    networks = [arrays(*families.make(name, 60_000)) for name in families.NAMES[:4]]
    networks += [arrays(*families.streets(12))] * 3
    solve = partial(nc.backup_center, failure=0.1)
    expected = list(map(solve, networks))
    for pool in ThreadPoolExecutor(4), ProcessPoolExecutor(2, multiprocessing.get_context("spawn")):
        with pool:
            assert list(pool.map(solve, networks)) == expected
