"""A plan is called optimal only if it is, and a question is called impossible only if it is."""

from dataclasses import replace
from itertools import combinations_with_replacement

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
