"""Exact plans for any kind of distance, by a working set of clients and branch and bound.

The best sites for the working set give a lower bound, since less demand never costs more.
Pricing them on the whole network gives an upper bound, and the clients to add. When the two
bounds meet, the working set is the plan's witness.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from netcenter._base import progress
from netcenter._base.numbers import INFINITY, Number
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.scenarios import MOST_LISTED, chance_of_each_count
from netcenter._solvers.search.bounds import Bounds
from netcenter._solvers.search.boxes import Boxes
from netcenter._solvers.search.branch_and_bound import Search
from netcenter._solvers.search.clients import Clients
from netcenter._solvers.search.one_pass import close_in_one_pass
from netcenter._solvers.search.seeds import seed_with_p_center
from netcenter._solvers.search.separation import far_apart
from netcenter._solvers.search.sites import Sites, kd_sorted, undominated
from netcenter._solvers.search.swaps import improved
from netcenter._solvers.solution import Solution

GAPS = (40, 25, 18, 14, 12, 10, 8, 5, 2, 0)
"""With three or more new sites, the search proves these gaps in turn, in percent."""

MOST_ROUNDS = 16
"""With one or two, it starts again so often at most. After that, it adds clients as it goes."""

_MOST_WORK = 30
"""It also stops starting again once it has bounded so many tuples for each site."""

MOST_EXACT_ANYWHERE = 3

_SAMPLE = 2**14


def solve_general(problem: Problem, count: int = 1) -> Solution:
    """Find the best plan, or as many of the best plans as `count` asks for."""
    bounds = Bounds(Clients(problem), count)
    _start(bounds)
    with problem.clock.hearing_ctrl_c():
        if problem.new == 0:
            bounds.lower = bounds.upper if bounds.plans else INFINITY
        elif problem.apart or count > 1:
            close_in_one_pass(bounds)
        elif problem.new <= 2:
            _learn_from_a_sample(bounds)
            _close_by_rounds(bounds, Sites.of(problem))
            close_in_one_pass(bounds)
        else:
            _close_for_many(bounds)
    return bounds.solution()


def _start(bounds: Bounds) -> None:
    """A first plan and a first bound, from a few clients that lie far apart."""
    problem, clients = bounds.problem, bounds.clients
    others = clients.failure[1:] if clients.has_safe else clients.failure
    near = clients.spread_out(max(min(len(others), 2 * MOST_LISTED) + 1, problem.new, 4))
    first: list[Point] | None = [Point.at(near[i % len(near)]) for i in range(problem.new)]
    if problem.apart and problem.new > 1:
        first = far_apart(problem, near[-1])
    elif problem.distinct and problem.allowed is not None:
        different = dict.fromkeys([*near, *problem.allowed[: problem.new].tolist()])
        first = [*map(Point.at, different)][: problem.new]
    if first is not None:
        clients.add(bounds.price(first, clients.held))
    if problem.new and bounds.count == 1:
        counts = list(enumerate(chance_of_each_count(others)))[0 if clients.has_safe else 1 :]
        # An existing facility need not be at an allowed site, so it is no site like the others.
        if problem.allowed is None or len(others) == problem.new:
            bounds.raise_lower(sum(x * clients.crowding(working) for working, x in counts if x))


def _learn_from_a_sample(bounds: Bounds) -> None:
    """On a large network, some of the sites find most of the clients that matter, and cheaply."""
    problem = bounds.problem
    vertices = np.arange(problem.space.site_count) if problem.allowed is None else problem.allowed
    if len(vertices) > 4 * _SAMPLE:
        some = np.sort(np.random.default_rng(0).choice(vertices, _SAMPLE, replace=False))
        _close_by_rounds(bounds, Sites(some, some, None), are_all=False)


def _close_by_rounds(bounds: Bounds, sites: Sites, *, are_all: bool = True) -> None:
    """Solve the working set to the end each time, which takes the fewest clients."""
    problem, clients, boxes, work, known = bounds.problem, bounds.clients, None, 0, 0
    total = 0
    for _ in range(MOST_ROUNDS):
        if not bounds.open or total > _MOST_WORK * len(sites.u):
            break
        if boxes is None or work > 4 * len(sites.u):  # Sorting again now costs less than not.
            del boxes
            boxes, work = (
                Boxes(bounds.objective, kd_sorted(sites, clients.costs), clients.rows()),
                0,
            )
        else:
            boxes.add(clients.rows(known))
        search, known = Search(problem, boxes, bounds.upper), len(clients)
        found = search.best()
        worst = [] if found is None else bounds.price(found.sites, clients.held)
        bounds.raise_lower(search.bound if are_all else 0)
        work, total = work + search.work, total + search.work
        del search
        if not (bounds.open and clients.add(worst)):
            break


def _close_for_many(bounds: Bounds) -> None:
    problem = bounds.problem
    if not bounds.open:
        return
    seed_with_p_center(bounds)
    if problem.allowed is not None:
        _close_by_stages(bounds, problem)
        return
    # Sites at vertices are far quicker to find, and leave few edges to look along.
    at_vertices = replace(problem.at_vertices(), clock=problem.clock.share(0.8))
    lower = _close_by_stages(bounds, at_vertices)
    longest_move = problem.space.length.max() / 2
    bounds.raise_lower(lower - longest_move * problem.space.demand.max())
    _slide(bounds)
    if problem.new <= MOST_EXACT_ANYWHERE:
        _close_by_stages(bounds, problem)


def _close_by_stages(bounds: Bounds, problem: Problem) -> Number:
    """Returns a lower bound for `problem`, which may allow fewer sites than that of `bounds`.

    Proving a wide gap is cheap, so a run that is cut short still has a good bound.
    """
    clients, lower = bounds.clients, bounds.lower
    if bounds.plans and problem.allowed is not None:
        _descend(bounds, problem, bounds.plans[0].sites)
    for gap in GAPS:
        while bounds.open and not (problem.clock.expired() and bounds.plans):
            if problem.is_settled(lower, limit := bounds.upper * (100 - gap) / 100):
                break
            sites = kd_sorted(undominated(problem, clients.costs), clients.costs)
            search = Search(problem, Boxes(bounds.objective, sites, clients.rows()), limit)
            found = search.best(first_only=problem.allowed is not None)
            lower = max(lower, search.bound)
            if problem is bounds.problem:
                bounds.raise_lower(lower)
            if found is None or not _descend(bounds, problem, found.sites):
                break
    return lower


def _descend(bounds: Bounds, problem: Problem, sites: Sequence[Point]) -> bool:
    """Improve and price by turns, while the working set says that the best plan can be beaten.

    Returns whether anything was learnt.
    """
    clients, learnt = bounds.clients, False
    while bounds.open:
        before = bounds.upper
        if problem.allowed is not None:
            value, sites = improved(problem, bounds.objective, clients.rows(), sites)
            if learnt and value >= before:
                break
        if not (clients.add(bounds.price(sites, clients.held)) or bounds.upper < before):
            break
        learnt = True
    return learnt


def _slide(bounds: Bounds) -> None:
    """Move one new site at a time to its best point anywhere, with the others where they are."""
    problem = bounds.problem
    for i in [*range(problem.new)] * 2:
        if not bounds.open:
            break
        sites = list(bounds.plans[0].sites)
        with progress.aside():
            sites[i] = solve_general(problem.with_one_free(sites, i)).sites[-1]
        bounds.clients.add(bounds.price(sites, bounds.clients.held))
