"""Sites of the user's own, by each measure, against a plain sum over the scenarios."""

import json
import math
import pickle
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import EXAMPLE, close

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

WITHIN = 3


def by_scenarios(costs, demand, sites, failure):
    """Return the worst cost, the total distance and the demand missed, each on average."""
    worst = total = missed = 0
    for works in product([True, False], repeat=len(sites)):
        chance = math.prod(1 - q if up else q for up, q in zip(works, failure, strict=True))
        way = costs[:, np.array(sites)[list(works)]].min(axis=1, initial=np.inf)[demand > 0]
        missed += chance * demand[demand > 0] @ (way > WITHIN)
        if chance and any(works):
            worst += chance * (way * demand[demand > 0]).max()
            total += chance * way @ demand[demand > 0]
    return {"worst": worst, "average": total, "coverage": missed}


@st.composite
def studies(draw):
    cost = st.sampled_from([0, 1, 2, 3, 5, 8] * 3 + [math.inf])
    costs = np.array(
        draw(st.lists(st.tuples(cost, cost, cost, cost), min_size=1, max_size=5)), float
    )
    demand = np.array([2, *(draw(st.integers(0, 3)) for _ in costs[1:])])
    sites = draw(st.lists(st.integers(0, 3), min_size=2, max_size=6))
    return costs, demand, sites, [draw(st.sampled_from([0, 0.1, 0.5, 0.5])) for _ in sites]


@pytest.mark.parametrize("by", ["worst", "average", "coverage"])
@given(study=studies())
def test_the_objective_and_each_closure(by, study):
    costs, demand, sites, failure = study
    network, known = nc.Network.from_costs(costs, demand), by_scenarios(*study)[by]
    if known == math.inf:
        with pytest.raises(nc.InputError, match="No way leads"):
            nc.evaluate(network, sites, failure, by=by, within=WITHIN)
        return
    plan = nc.evaluate(network, sites, failure, by=by, within=WITHIN)
    assert (plan.objective, nc.verify(network, plan.to_dict())) == (close(known), True)
    figures = plan.to_dict()["figures"]
    for key, chances in ("closing_each", failure), ("without_each", [0] * len(sites)):
        for i, closed in enumerate(figures[key]):
            others = chances[:i] + chances[i + 1 :]
            known = by_scenarios(costs, demand, sites[:i] + sites[i + 1 :], others)
            works = 1 - math.prod(others)
            assert {k: math.inf if x is None else x for k, x in closed.items()} == pytest.approx(
                {
                    "cost": known[by] / (1 if by == "coverage" else works),
                    "average_distance": known["average"] / works / demand.sum(),
                    "share_within": 1 - known["coverage"] / demand.sum(),
                }
            )
        assert len(figures[key]) == len(sites)


@pytest.mark.parametrize("options", [{}, {"exact": True}, {"serve_edges": True}], ids=str)
def test_a_closure_equals_the_plan_without_that_site(options):
    network = nc.read(*EXAMPLE, **options)
    sites = network.vertices()["vertex"].to_list()[::2][:11]
    failure = [0.2] * 9 + [0, 0]
    closures = nc.evaluate(network, sites, failure).to_dict()["figures"]["closing_each"]
    for i in 0, 10:
        rest = nc.evaluate(network, sites[:i] + sites[i + 1 :], failure[:i] + failure[i + 1 :])
        assert closures[i]["cost"] == close(rest.expected_cost)


@pytest.mark.parametrize(("within", "question"), [(None, "median"), (2, "max-cover")])
def test_a_city_of_many_stations_that_may_fail(within, question):
    line = nc.Network.from_edges([(i, i + 1, 1) for i in range(99)])
    sites = list(range(0, 100, 4))
    plan = nc.evaluate(line, sites, 0.2, within=within)
    assert (plan.question, plan.optimal, plan.lower_bound) == (question, False, None)
    assert nc.verify(line, plan)
    rest = nc.evaluate(line, sites[1:], 0.2, within=within)
    closed = plan.to_dict()["figures"]["closing_each"][0]
    assert (closed["cost"], closed["average_distance"]) == (
        close(rest.expected_cost),
        close(rest.average_distance),
    )
    assert "worst case is left out" in str(plan)
    with pytest.raises(nc.InputError, match="average or by coverage"):
        nc.evaluate(line, sites, 0.2, by="worst")


@pytest.mark.parametrize("by", [None, "worst", "average", "coverage"])
def test_a_saved_plan_keeps_its_measure(by):
    plan = nc.evaluate(nc.read(*EXAMPLE), ["Market", "Substation"], 0.1, by=by, within="2km")
    for opened in nc.Plan.from_dict(plan.to_dict()), pickle.loads(pickle.dumps(plan)):
        assert (opened, opened.to_dict(), str(opened)) == (plan, plan.to_dict(), str(plan))
    assert plan.to_dict()["format"] == (3 if by in ("average", "coverage") else 1)


@pytest.mark.parametrize(
    ("options", "remedy"), [({"by": "coverage"}, "Add within="), ({"by": "mean"}, "'average'")]
)
def test_a_measure_that_cannot_be_had(options, remedy):
    with pytest.raises(nc.InputError, match=remedy):
        nc.evaluate(nc.read(*EXAMPLE), ["Market"], **options)


@pytest.mark.parametrize(
    ("command", "by", "measure"),
    [
        ("center", "worst", "worst cost"),
        ("median", "average", "average distance"),
        ("max-cover", "coverage", "demand reached"),
    ],
)
def test_a_comparison_is_by_the_chosen_measure_and_names_it(command, by, measure, cli, monkeypatch):
    monkeypatch.setattr("netcenter._ask.evaluate._QUICK_SECONDS", 100)
    study = EXAMPLE[0], "--nodes", EXAMPLE[1], "--within", "1km"
    best = json.loads(cli(command, *study, "-p", 4, "--at-vertices", "--json")[1])

    def said(sites, *more):
        words = [word for site in sites for word in ("--site", site["vertex"])]
        return " ".join(cli("evaluate", *study, *words, *more)[1].split())

    assert f"By the {measure}, no 4 sites among sites at vertices would do better." in said(
        best["sites"], "--by", by
    )
    assert f"By the {measure}, th" in said(best["sites"][:1] * 4, "--by", by)
    assert ("best plan" in said(best["sites"]), "add --by" in said(best["sites"])) == (False, True)
