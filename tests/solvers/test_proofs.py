"""A plan is called optimal only if it is, and a question is called impossible only if it is."""

from dataclasses import replace

import pytest
from support import EXAMPLE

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
