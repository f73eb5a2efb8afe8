"""The parts of a proof, each on its own. A good first plan would hide a fault in any of them."""

from itertools import combinations, combinations_with_replacement

import numpy as np
import pytest

import netcenter as nc
from netcenter._api.network import network_record
from netcenter._base.clock import Clock
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.candidate_sites import undominated
from netcenter._solvers.search.cover.feasibility import decide
from netcenter._solvers.search.cover.instance import Instance
from netcenter._solvers.sums.failure_levels import FailureLevels
from netcenter._solvers.sums.folding import fold
from netcenter._solvers.sums.relaxation import Limits, Relaxation, VolumeAscent
from netcenter._solvers.sums.search import LagrangianSearch
from netcenter._solvers.sums.unit_costs import ExpectedDistance

SITES = 8


def median_problem(seed, count, failure):
    """Return folded costs, every plan as counts of items, and the value of each."""
    rng = np.random.default_rng(seed)
    distance, demand = rng.integers(0, 12, (15, SITES)), rng.integers(1, 3, 15)
    space = network_record(nc.Network.from_costs(distance, demand)).space
    problem = Problem(space, [failure] * count, [], np.arange(SITES), Clock())
    choose = combinations_with_replacement if failure else combinations
    sets = np.array(list(choose(range(SITES), count)))
    values = demand @ (np.sort(distance[:, sets]) @ ((1 - failure) * failure ** np.arange(count)))
    plans = np.array([np.bincount(each, minlength=SITES) for each in sets])
    items = np.hstack([plans > 0, (plans - 1).clip(0)]) if failure else plans
    unit = ExpectedDistance(problem)
    return fold(problem, unit, unit.reach, np.inf).costs, items, values


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("count", "failure", "neglected"), [(2, 0, 0), (3, 0.3, 0), (5, 0.5, 0.3)])
def test_the_lagrangian_bound_and_the_sites_that_it_fixes(seed, count, failure, neglected):
    costs, items, values = median_problem(seed, count, failure)
    levels = FailureLevels.of(count, failure, neglected)
    relaxation = Relaxation(costs, levels, count, Limits(0 * items[0], items.max(axis=0)))
    ascent = VolumeAscent(relaxation, np.zeros((len(costs), levels.depth)), stride=0.2)
    for _ in range(8):
        ascent.climb(25, 1.05 * values.min(), np.inf, Clock())
        assert ascent.best.value <= values.min()
        for cutoff in np.quantile(values, [0.02, 0.1, 0.3]):
            least, most = relaxation.tightened(ascent.best, cutoff)
            assert ((least <= items) & (items <= most))[values < cutoff].all()
    assert ascent.best.value > 0.85 * values.min()


@pytest.mark.parametrize("seed", range(4))
def test_with_whole_costs_a_plan_that_is_better_by_one_is_still_sought(seed):
    costs, plans, values = median_problem(seed, 3, 0)
    search = LagrangianSearch(costs, 3, 0, np.ones(SITES, np.int64), 0, Clock())
    search.plan, search.upper = plans[values.argmax()], values.min() + 1
    assert values.min() < search.cutoff < values.min() + 1


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("is_large", [False, True])
def test_a_set_cover_is_ruled_out_only_if_there_is_none(seed, is_large, monkeypatch):
    """Without the swaps, which find most covers before any reduction or program is tried."""
    monkeypatch.setattr(
        "netcenter._solvers.search.cover.tabu_search.TabuSearch.run", lambda *_: None
    )
    monkeypatch.setattr(
        "netcenter._solvers.search.cover.tabu_search.TabuSearch.run_slice", lambda *_: True
    )
    monkeypatch.setattr(
        "netcenter._solvers.search.cover.feasibility.SMALL", 0 if is_large else 10**9
    )
    rng = np.random.default_rng(seed)
    serves, needs = rng.random((7, SITES)) < 0.5, rng.integers(1, 3, 7)
    serves[:, :2] |= serves.sum(axis=1, keepdims=True) < 2
    covers = (x for p in range(SITES + 1) for x in combinations(range(SITES), p))
    fewest = next(len(x) for x in covers if (serves[:, x].sum(axis=1) >= needs).all())

    def verdict(most):
        return decide(Instance.of(serves, needs), most, np.zeros((7, 0), bool), 60, Clock())

    assert verdict(fewest - 1).blocking is not None
    assert (serves[:, verdict(fewest).sites].sum(axis=1) >= needs).all()


def test_a_site_that_its_neighbour_beats_stays_if_each_facility_needs_its_own():
    space = network_record(nc.Network.from_edges([(0, 1, 1), (1, 2, 1)], {0: 1})).space
    for distinct, kept in (False, [0]), (True, [0, 1, 2]):
        problem = Problem(space, [0.1] * 3, [], np.arange(3), Clock(), distinct=distinct)
        assert undominated(problem, np.array([[0.0, 1, 2]])).u.tolist() == kept
