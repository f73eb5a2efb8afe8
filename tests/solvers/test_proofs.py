"""A plan is called optimal only if it is, and a question is called impossible only if it is."""

from contextlib import nullcontext
from dataclasses import replace
from fractions import Fraction
from importlib import import_module
from itertools import combinations, combinations_with_replacement

import numpy as np
import pytest
from support import EXAMPLE, close

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")


def scale_bound(monkeypatch, solver, factor):
    """Multiply the lower bound that the solver of this name gives."""
    module, name = solver.rsplit(".", 1)
    solve = getattr(import_module(module), name)

    def changed(*arguments):
        solution = solve(*arguments)
        return replace(solution, lower_bound=solution.lower_bound * factor)

    monkeypatch.setattr(solver, changed)


@pytest.mark.parametrize("exact", [False, True])
def test_a_bound_above_the_plans_own_cost_is_our_fault(exact, monkeypatch, cli):
    scale_bound(
        monkeypatch, "netcenter._solvers.methods.classic_on_tree", Fraction(100_001, 100_000)
    )
    with pytest.raises(AssertionError, match="lower bound") as fault:
        nc.backup_center(nc.read(*EXAMPLE, exact=exact), 0.1)
    assert not isinstance(fault.value, nc.NetcenterError)
    code, output, error = cli("center", EXAMPLE[0])
    assert (code, output, "A fault in netcenter" in error) == (3, "", True)


@pytest.mark.parametrize(("seed", "p", "failure"), [(3, 12, 0.01), (4, 11, 0.001), (7, 10, 1e-5)])
@pytest.mark.parametrize("by_highs_alone", [False, True])
def test_coverage_that_only_rare_failures_decide(seed, p, failure, by_highs_alone, monkeypatch):
    if by_highs_alone:
        monkeypatch.setattr("netcenter._solvers.sums.exact._FEW_NODES", 0)
    rng = np.random.default_rng(seed)
    costs = (rng.random((12, 7)) < 0.22) * 9.0 + 1
    demand = rng.integers(1, 10, 12)
    plans = np.array(list(combinations_with_replacement(range(7), p)))
    least = (demand @ failure ** (costs <= 5)[:, plans].sum(axis=2)).min()
    plan = nc.max_cover(nc.Network.from_costs(costs, demand), p, 5, failure=failure)
    assert (plan.objective, plan.optimal) == (close(least), True)


def two_islands(size, heavy):
    """Return the costs and demand of points of which the first few have no route to the others."""
    xy = np.random.default_rng(0).random((size, 2))
    costs = np.hypot(*(xy[:, None] - xy).T)
    costs[:heavy, heavy:] = costs[heavy:, :heavy] = np.inf
    return costs, np.where(np.arange(size) < heavy, 10_000, 1)


def test_a_client_whose_far_costs_are_cut_off_must_still_be_reached(monkeypatch):
    costs, demand = two_islands(200, 8)
    monkeypatch.setattr("netcenter._solvers.sums.folding.AMPLE", 4000)
    plan = nc.median(nc.Network.from_costs(costs, demand), 6)
    heavy = min(10_000 * costs[:8, five].min(axis=1).sum() for five in combinations(range(8), 5))
    least = heavy + costs[8:, 8:].sum(axis=0).min()
    assert plan.lower_bound <= least * (1 + 1e-9) <= plan.objective * (1 + 2e-9) < 1.01 * least
    with pytest.raises(nc.InputError, match="No plan reaches"):
        nc.median(nc.Network.from_costs(costs, demand), 1)


@pytest.mark.parametrize(("p", "failure"), [(6, 0), (1, 0), (3, 0.1)])
def test_with_no_time_for_distances_a_plan_still_reaches_everyone(p, failure, monkeypatch):
    monkeypatch.setattr("netcenter._solvers.sums.distances_in_reach._BLOCK", 1)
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


@pytest.mark.parametrize(("gap", "is_proven"), [(1e-10, True), (1e-8, False), (0.25, False)])
def test_optimal_means_within_a_billionth_and_any_other_gap_is_told(gap, is_proven, monkeypatch):
    scale_bound(monkeypatch, "netcenter._solvers.sums.median.least_total_distance", 1 - gap)
    plan = nc.median(nc.read(*EXAMPLE), 2)
    assert plan.optimal == is_proven
    assert ("up to 25% better" in " ".join(str(plan).split())) == (gap == 0.25)


def test_unproven_coverage_says_how_much_might_be_reached(monkeypatch):
    scale_bound(monkeypatch, "netcenter._solvers.sums.coverage.least_missed", 0.5)
    road = nc.Network.from_edges([("a", "b", 9), ("b", "c", 9)], {"a": 6, "b": 2, "c": 2})
    said = " ".join(str(nc.max_cover(road, 1, 1)).split())
    assert "60% of the demand is within" in said
    assert "at most 20 points more could be reached, for 80% in all" in said


def test_a_report_gives_no_reason_that_is_not_proven(monkeypatch, cli, tmp_path):
    monkeypatch.setattr("netcenter.draw._report.chart_image", lambda chart: "")
    scale_bound(monkeypatch, "netcenter._solvers.methods.classic_on_tree", 0.5)
    cli("backup", EXAMPLE[0], "--failure", "10%", "--report", tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text("utf-8")
    assert ("Not proven optimal" in page, "No move gains" in page) == (True, False)


def test_given_sites_are_not_called_best_by_a_plan_that_is_not_proven(monkeypatch, cli, file):
    words = "evaluate", file("u,v,km\na,b,4\nb,c,4\n"), "--site", "b", "--by", "worst"
    assert "would do better" in cli(*words)[1]
    scale_bound(monkeypatch, "netcenter._solvers.methods.classic_on_tree", 0.5)
    assert "would do better" not in cli(*words)[1]


@pytest.mark.parametrize("seed", [22, 36, 54])
def test_cutting_ends_where_a_plane_passes_within_rounding_of_a_corner(seed, monkeypatch):
    from netcenter._solvers.search import along_edges

    cuts, cut = [], along_edges._cut

    def counted_cut(*arguments):
        cuts.append(1)
        assert len(cuts) < 1000
        return cut(*arguments)

    monkeypatch.setattr(along_edges, "_cut", counted_cut)
    rng = np.random.default_rng(seed)
    source = [*range(1, 12), *rng.integers(12, size=3)]
    target = [*(rng.integers(i) for i in range(1, 12)), *rng.integers(12, size=3)]
    length, demand = 10 ** rng.uniform(-14, 14, 14), 10 ** rng.uniform(-14, 14, 12)
    network = nc.Network.from_arrays(source, target, length, demand)
    at_vertices = min(max(demand * network.distances(v)) for v in range(12))
    assert nc.center(network).objective <= at_vertices * (1 + 1e-9)
