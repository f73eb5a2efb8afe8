"""The average distance and coverage, against exact cases, enumeration and published values."""

import csv
import json
import math
import pickle
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product

import numpy as np
import orlib
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import EXAMPLE, SHARED, cases, close, needs_shared, notices, run_command

import netcenter as nc
from netcenter._base.kernel import PATIENCE, Kernel
from netcenter._solvers.sums import distances_in_reach, exact

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")


@pytest.fixture(params=["numpy", "compiled"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(
        Kernel, "interpreted_steps", PATIENCE if request.param == "compiled" else -(10**15)
    )


def network_of(case):
    demand = [float(Fraction(x)) for x in case["demand"]]
    if "edges" in case:
        return nc.Network.from_edges(case["edges"], dict(enumerate(demand)))
    return nc.Network.from_costs(
        [[math.inf if x is None else float(Fraction(x)) for x in row] for row in case["costs"]],
        demand,
    )


def objective(ask, network, *arguments, **keywords):
    """That of a proven and verified plan; None if the question has no answer."""
    try:
        plan = ask(network, *arguments, **keywords)
    except nc.InputError:
        return None
    assert (plan.optimal, plan.lower_bound, nc.verify(network, plan)) == (
        True,
        plan.objective,
        True,
    )
    return plan.objective


@pytest.mark.parametrize("case", cases("sums"))
def test_cases(case, either_way):
    network, failure, within = network_of(case), case["failure"], case["within"]
    for ending, options in {
        "": {},
        "_failing": {"failure": failure},
        "_distinct": {"failure": failure, "distinct": True},
    }.items():
        options["existing"] = range(case["existing"])
        for key, ask, more in ("median", nc.median, []), ("missed", nc.max_cover, [within]):
            known = case[key + ending]
            assert objective(ask, network, len(failure), *more, **options) == (
                known and close(known)
            )
    for key, chance in ("fewest_for_share", 0), ("fewest_for_share_failing", failure[-1]):
        found = objective(nc.cover, network, within, share=0.801, failure=chance)
        assert (found if found and found <= 6 else None) == case[key]


def by_scenarios(costs, demand, sites, failure, within):
    total = 0
    for is_up in product([True, False], repeat=len(sites)):
        chance = math.prod(1 - x if up else x for up, x in zip(is_up, failure, strict=True))
        working = [site for site, up in zip(sites, is_up, strict=True) if up]
        for row, weight in zip(costs, demand, strict=True):
            way = min((row[site] for site in working), default=math.inf)
            if chance and weight and (working or within is not None):
                total += chance * weight * (way if within is None else way > within)
    return total


@st.composite
def questions(draw):
    clients, sites = draw(st.integers(1, 7)), draw(st.integers(1, 6))
    cost = st.sampled_from([0, 1, 2, 2.5, 3, 5, 8, 13] * 3 + [math.inf])
    costs = draw(
        st.lists(st.lists(cost, min_size=sites, max_size=sites), min_size=clients, max_size=clients)
    )
    demand = draw(st.lists(st.sampled_from([0, 1, 1, 2, 7.5]), min_size=clients, max_size=clients))
    chance = st.sampled_from([0, 0, 0.1, 0.5, 0.9])
    existing = draw(st.lists(st.integers(0, sites - 1), max_size=2))
    failure = [draw(chance) for _ in existing] + [draw(chance)] * draw(st.integers(not existing, 3))
    allowed = draw(st.lists(st.integers(0, sites - 1), min_size=1, unique=True))
    return costs, demand, existing, failure, allowed


@given(questions(), st.sampled_from([None, 2, 5]), st.booleans())
def test_against_enumeration(question, within, distinct):
    costs, demand, existing, failure, allowed = question
    new, free = len(failure) - len(existing), [x for x in allowed if x not in existing]
    choices = combinations(free, new) if distinct else combinations_with_replacement(allowed, new)
    best = min(
        (by_scenarios(costs, demand, [*existing, *x], failure, within) for x in choices),
        default=math.inf,
    )
    ask, more = (nc.median, []) if within is None else (nc.max_cover, [within])
    options = {"failure": failure, "existing": existing, "at": allowed, "distinct": distinct}
    found = objective(ask, nc.Network.from_costs(costs, demand), len(failure), *more, **options)
    assert found == (None if best == math.inf else close(best))


@pytest.mark.parametrize("seed", range(12))
def test_random_tables_that_need_branching(seed, monkeypatch):
    """Costs that obey no triangle inequality leave the bound far from the optimum."""
    monkeypatch.setattr(exact, "_FEW_NODES", 0 if seed % 2 else math.inf)
    rng, failure = np.random.default_rng(seed), [0, 0.2, 0.6][seed % 3]
    costs, demand = rng.random((40, 16)), rng.random(40)
    ways = np.sort(costs[:, list(combinations_with_replacement(range(16), 4))], axis=2)
    chances, network = (1 - failure) * failure ** np.arange(4), nc.Network.from_costs(costs, demand)
    assert objective(nc.median, network, 4, failure=failure) == close(
        (demand @ (ways @ chances)).min()
    )
    missed = demand @ failure ** (ways <= 0.2).sum(axis=2)
    assert objective(nc.max_cover, network, 4, 0.2, failure=failure) == close(missed.min())


def test_none_share_a_site_while_one_is_free():
    network = nc.Network.from_edges([(0, 1, 1), (1, 2, 1), (2, 3, 1)], {0: 1})
    for plan in nc.median(network, 4, existing=[0]), nc.max_cover(network, 4, 9, existing=[0]):
        assert sorted(site.vertex for site in plan.sites) == [0, 1, 2, 3]
    assert {site.vertex for site in nc.median(network, 6).sites} == {0, 1, 2, 3}


def test_any_number_may_fail():
    network = nc.Network.from_edges([(0, 1, 1)])
    plan = nc.median(network, 40, failure=0.9)
    assert plan.objective == close(2 * 0.9**20 * (1 - 0.9**20))
    assert nc.verify(network, plan)


@pytest.mark.parametrize("ask", [nc.median, lambda *a, **k: nc.max_cover(*a, 0.1, **k)])
def test_a_plan_without_time_has_a_true_bound(ask):
    network = nc.Network.from_costs(np.random.default_rng(1).random((40, 14)))
    quick, best = ask(network, 3, time_limit=0), ask(network, 3)
    assert quick.lower_bound <= best.objective <= quick.objective
    assert not quick.optimal
    assert "Not proven optimal" in str(quick)


def test_refusals():
    road = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)])
    table = nc.Network.from_costs([[1, math.inf], [math.inf, 1]], clients=["x", "y"])
    for ask, fault in [
        (
            lambda: nc.median(nc.Network.from_edges([("a", "b", 4)], serve_edges=True)),
            "along the edges",
        ),
        (
            lambda: nc.median(nc.Network.from_edges([("a", "b", 4)], exact=True)),
            "only for the worst",
        ),
        (lambda: nc.median(road, 2, failure=[0.1, 0.2]), "same failure probability"),
        (lambda: nc.median(road, 4, distinct=True), "site of its own"),
        (lambda: nc.median(table), "No plan reaches.*'[xy]'"),
        (lambda: nc.cover(road, 5, share=90), "from 0 to 1"),
        (lambda: nc.cover(road, 5, share=1, failure=0.1), "No number of facilities"),
        (lambda: nc.cover(road, 5, share=0.9, at=["a"]), "66.67% of the demand.*'c'"),
        (lambda: nc.cover(road, 5, failure=0.1), "share"),
    ]:
        with pytest.raises(nc.InputError, match=fault):
            ask()
    assert nc.max_cover(table, 1, 5).objective == 1


@pytest.mark.parametrize(
    ("words", "headline"),
    [
        (["median", "-p", 2], "Expected average distance: "),
        (["max-cover", "-p", 2, "--within", "1.5km"], "% of the demand is within 1.5 km"),
        (["cover", "--share", "80%", "--within", "1.5km"], "facilities reach "),
    ],
)
def test_from_the_command_to_saved_files(words, headline, cli, tmp_path):
    files = EXAMPLE[0], "--nodes", EXAMPLE[1]
    outputs = [
        "--output",
        tmp_path / "p.json",
        "--report",
        tmp_path / "p.html",
        "--plot",
        tmp_path / "p.svg",
    ]
    code, output, error = cli(*words, *files, "--failure", "10%", *outputs)
    assert (code, headline in output, "Proven optimal" in output) == (0, True, True), error
    saved = json.loads((tmp_path / "p.json").read_text())
    plan, network = nc.Plan.from_dict(saved), nc.read(*EXAMPLE)
    assert (saved["format"], plan.to_dict(), pickle.loads(pickle.dumps(plan))) == (3, saved, plan)
    assert headline in str(plan)
    assert "not checked" in notices(lambda: nc.verify(network, saved))
    for key in "objective", "expected_cost":
        with pytest.raises(nc.NetcenterError, match="The plan's"):
            nc.verify(network, saved | {key: saved[key] * 0.99, "lower_bound": 0, "optimal": False})


def test_a_small_question_loads_no_compiler():
    before = "import atexit, sys; atexit.register(lambda: print('numba' in sys.modules))"
    for words in ["median", "-p", 4], ["max-cover", "-p", 3, "--within", 1]:
        done = run_command(
            *words, EXAMPLE[0], "--nodes", EXAMPLE[1], "--failure", "10%", before=before
        )
        assert done.stdout.endswith("False\n")


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@needs_shared
def test_published_values():
    for row in rows_of(SHARED / "orlib" / "medians.csv")[:15]:
        arrays, p = orlib.load(row["instance"])
        assert objective(nc.median, nc.Network.from_arrays(*arrays), p) == int(row["total"])
    swain = nc.read(SHARED / "populations" / "swain55.csv", straight_line=True)
    for row in rows_of(SHARED / "populations" / "covered.csv"):
        if row["instance"] == "swain55":
            assert 640 - objective(nc.max_cover, swain, int(row["p"]), row["within"]) == int(
                row["covered"]
            )
    for case in map(json.loads, (SHARED / "cases" / "sums_swain.jsonl").read_text().splitlines()):
        for ending in "failing", "distinct":
            options = {"failure": case["failure"], "distinct": ending == "distinct"}
            assert objective(nc.median, swain, case["p"], **options) == close(
                case[f"median_{ending}"]
            )
            missed = objective(nc.max_cover, swain, case["p"], case["within"], **options)
            assert missed == close(case[f"missed_{ending}"])


def test_with_no_time_for_distances_the_plan_avoids_dead_ends(monkeypatch):
    monkeypatch.setattr(distances_in_reach, "_BLOCK", 1)
    ring = [(i, (i + 1) % 20, 1) for i in range(20)]
    stubs = [(i % 20, f"stub {i}", 1) for i in range(40)]
    network = nc.Network.from_edges(stubs + ring, dict.fromkeys(range(20), 1), directed=True)
    plan = nc.median(network, 7, failure=0.2, time_limit=0)
    assert (plan.objective < math.inf, plan.lower_bound) == (True, 0)


@pytest.mark.parametrize("options", [{}, {"failure": 0.3}, {"failure": 0.3, "distinct": True}])
def test_leaving_out_sites_that_others_stand_in_for(options, monkeypatch):
    rng = np.random.default_rng(0)
    network = nc.Network.from_points(rng.random((10, 2)), rng.integers(1, 9, 10))
    asked = [(p, within) for p in (1, 2, 4) for within in (0.25, 0.6)]
    known = [nc.max_cover(network, *each, **options).objective for each in asked]
    monkeypatch.setattr("netcenter._solvers.sums.exact._MOST_FOR_HIGHS", 0)
    found = [nc.max_cover(network, *each, **options).objective for each in asked]
    assert found == pytest.approx(known, rel=1e-9)
