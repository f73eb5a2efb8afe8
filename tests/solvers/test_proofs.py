"""A plan is called optimal only if it is, and a question is called impossible only if it is."""

from contextlib import nullcontext
from dataclasses import replace
from itertools import combinations, combinations_with_replacement

import numpy as np
import pytest
from support import EXAMPLE, close

import netcenter as nc
from netcenter._solvers import methods

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")


@pytest.mark.parametrize("exact", [False, True])
def test_a_bound_above_the_plans_own_cost_is_our_fault(exact, monkeypatch, cli):
    def overstated(*arguments):
        solution = solve(*arguments)
        return replace(solution, lower_bound=solution.lower_bound * 100_001 / 100_000)

    solve = methods.classic_on_tree
    monkeypatch.setattr(methods, "classic_on_tree", overstated)
    with pytest.raises(AssertionError, match="lower bound") as fault:
        nc.backup_center(nc.read(*EXAMPLE, exact=exact), 0.1)
    assert not isinstance(fault.value, nc.NetcenterError)
    code, output, error = cli("center", EXAMPLE[0])
    assert (code, output, "A fault in netcenter" in error) == (3, "", True)


@pytest.mark.parametrize(("seed", "p", "failure"), [(3, 12, 0.01), (4, 11, 0.001), (7, 10, 1e-5)])
@pytest.mark.parametrize("by_highs_alone", [False, True])
def test_coverage_that_only_rare_failures_decide(seed, p, failure, by_highs_alone, monkeypatch):
    if by_highs_alone:
        monkeypatch.setattr("netcenter._solvers.sums.coverage._FEW_NODES", 0)
    rng = np.random.default_rng(seed)
    costs = (rng.random((12, 7)) < 0.22) * 9.0 + 1
    demand = rng.integers(1, 10, 12)
    plans = np.array(list(combinations_with_replacement(range(7), p)))
    least = (demand @ failure ** (costs <= 5)[:, plans].sum(axis=2)).min()
    plan = nc.max_cover(nc.Network.from_costs(costs, demand), p, 5, failure=failure)
    assert (plan.objective, plan.optimal) == (close(least), True)


def two_islands(size, heavy):
    """Return the costs and demand of points of which the first few have no way to the others."""
    xy = np.random.default_rng(0).random((size, 2))
    costs = np.hypot(*(xy[:, None] - xy).T)
    costs[:heavy, heavy:] = costs[heavy:, :heavy] = np.inf
    return costs, np.where(np.arange(size) < heavy, 10_000, 1)


def test_a_client_whose_far_costs_are_cut_off_must_still_be_reached(monkeypatch):
    costs, demand = two_islands(200, 8)
    monkeypatch.setattr("netcenter._solvers.sums.folding.AMPLE", 4000)
    monkeypatch.setattr("netcenter._solvers.sums.median.AMPLE", 4000)
    plan = nc.median(nc.Network.from_costs(costs, demand), 6)
    heavy = min(10_000 * costs[:8, five].min(axis=1).sum() for five in combinations(range(8), 5))
    least = heavy + costs[8:, 8:].sum(axis=0).min()
    assert plan.lower_bound <= least * (1 + 1e-9) <= plan.objective * (1 + 2e-9) < 1.01 * least
    with pytest.raises(nc.InputError, match="No plan reaches"):
        nc.median(nc.Network.from_costs(costs, demand), 1)


@pytest.mark.parametrize(("p", "failure"), [(6, 0), (1, 0), (3, 0.1)])
def test_with_no_time_for_distances_a_plan_still_reaches_everyone(p, failure, monkeypatch):
    monkeypatch.setattr("netcenter._solvers.sums.folding._BLOCK", 1)
    monkeypatch.setattr("netcenter._solvers.problem.OVERTIME", 100)
    costs, demand = two_islands(100, 8)
    with nullcontext() if p == 6 else pytest.raises(nc.InputError, match="No plan reaches"):
        plan = nc.median(nc.Network.from_costs(costs, demand), p, failure=failure, time_limit=0)
        assert (plan.objective < np.inf, plan.optimal) == (True, False)


@pytest.mark.parametrize(("failure", "existing"), [(0.1, []), ([0, 0.1], ["a"])])
def test_failures_leave_some_of_the_demand_that_is_in_reach(failure, existing):
    network = nc.Network.from_edges([("a", "b", 9), ("b", "c", 9)], {"a": 1, "b": 1, "c": 2})
    options = {"at": ["a", "b"], "existing": existing}
    with pytest.raises(nc.InputError, match=r"No number of facilities is enough: 50%.*Failures"):
        nc.cover(network, 1, share=0.5, failure=failure, **options)
    assert nc.cover(network, 1, share=0.5, **options).objective == 2
    needed = 5 if existing else 8  # Four at a site leave 0.0001 of its demand.
    assert nc.cover(network, 1, share=0.4999, failure=failure, **options).objective == needed
