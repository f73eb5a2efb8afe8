"""Each solver's bound is true wherever its search is cut off.

The clock here counts the looks at it, so a time limit of k stops a search at its k-th look. The
optima come from enumeration over a matrix of distances.
"""

import math
from functools import cache
from itertools import combinations, combinations_with_replacement, count, product

import numpy as np
import pytest
import scipy.optimize
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from support import notices

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

N = 12


def cut_off(ask, looks, stops=12):
    """Yield the answer with time to spare, and then with limits spread over what that took."""
    start = next(looks)
    yield ask(time_limit=1e9)
    taken = next(looks) - start
    limits = np.append(np.linspace(0, taken, stops // 2), np.geomspace(1, taken, stops // 2))
    for limit in np.unique(limits.astype(int)):
        yield ask(time_limit=limit + 0.5)


@cache
def instance(kind, seed=0):
    """Return a network, its distances with a row for each site, and its demand."""
    rng = np.random.default_rng(seed)
    demand = rng.uniform(1, 4, N) * (rng.random(N) < 0.9)
    if kind == "table":
        distance = np.where(rng.random((N, N)) < 0.05, np.inf, rng.uniform(1, 20, (N, N)))
        return nc.Network.from_costs(distance.T, demand), distance, demand
    u, v = np.arange(1, N), rng.integers(np.maximum(np.arange(1, N) - 3, 0), np.arange(1, N))
    if kind != "tree":
        u, v = np.append(u, [0, 1, 2]), np.append(v, [6, 11, 9])
    if kind == "one-way":
        u, v = np.append(u, v), np.append(v, u)
    length, directed = rng.uniform(1, 9, len(u)), kind == "one-way"
    distance = dijkstra(coo_array((length, (u, v)), (N, N)).tocsr(), directed=directed)
    return nc.Network.from_arrays(u, v, length, demand, directed=directed), distance, demand


def expected(distance, demand, plans, failure, cost_of, if_all_fail=0):
    """For each plan, the sum over the scenarios of its probability times its cost."""
    rows, total = distance[:, demand > 0][np.array(plans)], 0
    for works in product([True, False], repeat=len(failure)):
        if chance := math.prod(1 - q if up else q for up, q in zip(works, failure, strict=True)):
            nearest = rows[:, list(works)].min(axis=1) if any(works) else None
            cost = if_all_fail if nearest is None else cost_of(nearest, demand[demand > 0])
            total = total + chance * cost
    return total


def worst(nearest, demand):
    return (nearest * demand).max(axis=1)


def sets(p, existing=(), distinct=False, sites=N):
    free = [v for v in range(sites) if not (distinct and v in existing)]
    choose = combinations if distinct else combinations_with_replacement
    return [(*existing, *new) for new in choose(free, p - len(existing))]


def check(plans, optimum):
    """The first plan had time to spare."""
    plans = list(plans)
    assert plans[0].optimal
    for plan in plans:
        assert plan.lower_bound <= optimum * (1 + 2e-9)
        assert plan.objective >= optimum * (1 - 2e-9)


KINDS = ["tree", "graph", "one-way", "table"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("failure", "existing", "distinct"),
    [
        ([0.2, 0.2], (), False),
        ([0.3, 0.1, 0.1], (4,), False),
        ([0, 0.3, 0.3, 0.3], (7,), True),
        ([0.05] * 4, (), False),
        ([0] * 4, (), False),
        ([0] * 4, (3,), False),
    ],
)
def test_the_worst_case(kind, failure, existing, distinct, looks):
    network, distance, demand = instance(kind)
    options = {"p": len(failure), "at": "vertices", "existing": existing, "distinct": distinct}
    costs = expected(distance, demand, sets(len(failure), existing, distinct), failure, worst)
    if costs.min() == math.inf:
        with pytest.raises(nc.InputError, match="No plan reaches"):
            nc.backup_center(network, failure, **options)
    else:
        ask = lambda **limit: nc.backup_center(network, failure, **options, **limit)  # noqa: E731
        check(cut_off(ask, looks, 8), costs.min())


@pytest.mark.parametrize("failure", [[0.1] * 2, [0] * 3, [0.1] * 3, [0.02] * 4])
@pytest.mark.parametrize("is_ring", [False, True])
def test_sites_anywhere_are_bounded_by_the_best_on_a_fine_grid(failure, is_ring, looks):
    """With four sites for these pairs of towns, no vertex is near the best point."""
    towns = 2 * len(failure)
    lengths = [4, 8] * len(failure)
    edges = [(v, (v + 1) % towns, lengths[v]) for v in range(towns - (not is_ring))]
    position, around = np.cumsum([0, *lengths[:-1]]), sum(lengths)
    grid = np.arange(0, around if is_ring else position[-1] + 1, 2)
    distance = abs(grid[:, None] - position)
    distance = np.minimum(distance, around - distance) if is_ring else distance
    plans = sets(len(failure), sites=len(grid))
    on_grid = expected(distance, np.ones(towns), plans, failure, worst).min()

    def ask(**limit):
        return nc.backup_center(nc.Network.from_edges(edges), failure, p=len(failure), **limit)

    for plan in cut_off(ask, looks, 6):
        assert plan.lower_bound <= on_grid * (1 + 2e-9)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("existing", [(), (2,)])
def test_surviving_a_loss(kind, existing, looks):
    network, distance, demand = instance(kind)
    second = np.sort(distance[:, demand > 0][sets(4, existing, True)], axis=1)[:, 1]

    def ask(**limit):
        return nc.center(network, 4, survive=1, existing=existing, **limit)

    check(cut_off(ask, looks), worst(second, demand[demand > 0]).min())


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("survive", "within"), [(0, 8), (1, 11)])
def test_the_fewest_for_everyone(kind, survive, within, looks):
    network, distance, demand = instance(kind)
    reaches = distance[:, demand > 0] <= within
    sizes = range(2, N + 1)
    fewest = next(p for p in sizes if (reaches[sets(p, (5,), True)].sum(1) > survive).all(1).any())

    def ask(**limit):
        return nc.cover(network, within, survive=survive, existing=[5], **limit)

    plans = list(cut_off(ask, looks))
    check(plans, fewest)
    assert max(plan.expected_cost for plan in plans) <= within


@pytest.mark.parametrize("kind", ["graph", "one-way"])
def test_sites_that_must_be_apart(kind, looks):
    network, distance, demand = instance(kind)
    far = np.minimum(distance, distance.T) >= 7
    plans = [x for x in sets(3) if all(far[a, b] for a, b in combinations(x, 2))]

    def ask(**limit):
        try:
            return nc.backup_center(network, 0.4, p=3, apart=7, **limit)
        except nc.InputError as error:
            assert "time ran out" in str(error)  # noqa: PT017

    check(
        filter(None, cut_off(ask, looks)), expected(distance, demand, plans, [0.4] * 3, worst).min()
    )


@pytest.mark.parametrize("kind", ["graph", "table"])
def test_a_ranking_is_whole_or_says_that_it_may_not_be(kind, looks, monkeypatch):
    network, distance, demand = instance(kind)
    best = np.sort(expected(distance, demand, sets(2), [0.1] * 2, worst))[:9]

    def ask(**limit):
        found = []
        return notices(lambda: found.extend(nc.rank(network, 0.1, 9, **limit))), found

    for overtime in 0, 1e6:
        monkeypatch.setattr("netcenter._ask.solve._RANKING_OVERTIME", overtime)
        answers = list(cut_off(ask, looks))
        check([plans[0] for _, plans in answers], best[0])
        assert (answers[0][0], len(answers[1][1]) < 9) == ("", True)
        for said, plans in answers:
            assert "time ran out" in said or [x.objective for x in plans] == pytest.approx(best)


def hard_table(seed):
    """Costs that obey no triangle inequality leave the first bound far from the optimum."""
    rng = np.random.default_rng(seed)
    distance, demand = rng.random((N, 40)), rng.random(40)
    if seed % 2:
        distance, demand = (10 * distance).round(), np.ceil(3 * demand)
    return nc.Network.from_costs(distance.T, demand), distance, demand, distance.max() / 5


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("failure", "existing", "distinct"),
    [
        ([0] * 4, (), False),
        ([0.3] * 4, (), False),
        ([0.5, 0, 0.2, 0.2, 0.2], (1, 2), True),
        ([0.4, 0, 0, 0], (3,), False),
    ],
)
def test_the_average_and_coverage(seed, failure, existing, distinct, looks):
    network, distance, demand, within = hard_table(seed)
    p, options = len(failure), {"failure": failure, "existing": existing, "distinct": distinct}
    plans = sets(p, existing, distinct)
    total = expected(distance, demand, plans, failure, np.dot)
    check(cut_off(lambda **limit: nc.median(network, p, **options, **limit), looks), total.min())
    missed = expected(distance > within, demand, plans, failure, np.dot, demand.sum())
    answers = cut_off(lambda **limit: nc.max_cover(network, p, within, **options, **limit), looks)
    check(answers, missed.min())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("failure", "share"), [(0, 0.801), (0.2, 0.651)])
def test_the_fewest_for_a_share(seed, failure, share, looks, monkeypatch):
    monkeypatch.setattr("netcenter._solvers.sums.distances_in_reach._BLOCK", 100)
    network, distance, demand, within = hard_table(seed)

    def most_reached(p):
        covers = (distance <= within)[sets(p)].sum(axis=1)
        return 1 - (failure**covers @ demand).min() / demand.sum()

    def ask(**limit):
        return nc.cover(network, within, share=share, failure=failure, **limit)

    plans = list(cut_off(ask, looks))
    check(plans, next(p for p in count(1) if most_reached(p) >= share))
    assert min(plan.share_within(within) for plan in plans) >= share


def test_a_share_for_which_the_greedy_plan_is_too_large(looks):
    """Two sites reach a row each. Greedy choice takes the three that reach two whole columns."""
    rows, columns = np.divmod(np.arange(6), 3)
    reaches = np.array([columns == 0, columns == 1, columns == 2, rows == 0, rows == 1])
    network = nc.Network.from_costs(1.0 - reaches.T, np.array([1, 2, 4.5])[columns])
    check(cut_off(lambda **limit: nc.cover(network, 0.5, share=0.99, **limit), looks, 200), 2)


@pytest.mark.parametrize("is_scanned", [False, True])
def test_two_sites_by_a_sample_or_by_a_scan(is_scanned, looks, monkeypatch):
    """These are the ways of large networks, forced on a small one."""
    network, distance, demand = instance("graph", 1)
    if is_scanned:
        monkeypatch.setattr("netcenter._solvers.search.general.MOST_ROUNDS", 0)
        monkeypatch.setattr("netcenter._solvers.search.scan._STEP", 2)
        monkeypatch.setattr("netcenter._solvers.search.one_pass.suits_a_scan", lambda _: True)
        monkeypatch.setattr("netcenter._solvers.search.one_pass._settle", lambda *_: None)
    else:
        monkeypatch.setattr("netcenter._solvers.search.general._SAMPLE", 2)

    def ask(**limit):
        return nc.backup_center(network, 0.1, at="vertices", **limit)

    check(cut_off(ask, looks, 200), expected(distance, demand, sets(2), [0.1] * 2, worst).min())


@pytest.mark.parametrize("failure", [[0.1] * 3, [0, 0.1, 0.1], [0, 0, 0]])
def test_existing_sites_that_are_better_than_any_allowed(failure, looks):
    edges = [("a", "b", 1), ("b", "c", 1), ("c", "d", 1), ("d", "far", 50), ("far", "farther", 1)]
    network = nc.Network.from_edges(edges, dict.fromkeys("abcd", 1))
    options = {"p": 3, "existing": ["b"], "at": ["far", "farther"]}
    optimum = nc.evaluate(network, ["b", "far", "far"], failure).objective
    check(cut_off(lambda **x: nc.backup_center(network, failure, **options, **x), looks), optimum)


@pytest.fixture
def highs_gives_up(monkeypatch):
    """Every integer program ends at its time limit with any plan that it may have, and no bound."""

    def milp(objective, **keywords):
        result = real(0 * objective, **keywords)
        calls.append(result.status)
        if result.status == 2 or np.ndim(keywords["integrality"]) == 0:
            result.x = None
        result.status, result.mip_dual_bound = 1, 0.0
        return result

    real, calls = scipy.optimize.milp, []
    monkeypatch.setattr(scipy.optimize, "milp", milp)
    return calls


def test_a_timeout_of_highs_is_no_proof_of_coverage(highs_gives_up, monkeypatch):
    monkeypatch.setattr("netcenter._solvers.sums.search.LagrangianSearch.polish", lambda *_: None)
    monkeypatch.setattr("netcenter._solvers.sums.search.LagrangianSearch.branch", lambda *_: None)
    plans = []
    for seed in range(8):
        network, distance, demand, within = hard_table(seed)
        missed = expected(distance > within, demand, sets(5), [0] * 5, np.dot)
        highs_gives_up.clear()
        plan = nc.max_cover(network, 5, within)
        assert plan.lower_bound <= missed.min() * (1 + 2e-9)
        plans += [plan] * bool(highs_gives_up)
    assert {plan.optimal for plan in plans} == {False}


def test_a_timeout_of_highs_is_no_proof_of_a_radius(highs_gives_up, looks, monkeypatch):
    monkeypatch.setattr(
        "netcenter._solvers.search.cover.tabu_search.TabuSearch.run", lambda *_: None
    )
    monkeypatch.setattr(
        "netcenter._solvers.search.cover.tabu_search.TabuSearch.run_slice", lambda *_: True
    )
    network, distance, demand, _ = hard_table(0)
    plan = nc.center(network, 4, time_limit=300)
    assert plan.lower_bound <= expected(distance, demand, sets(4), [0] * 4, worst).min()
    assert (plan.optimal, 0 in highs_gives_up) == (False, True)
