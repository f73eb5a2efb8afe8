"""The p-center problem with failures, solved exactly for any kind of distance.

The objective is the sum over scenarios of probability x worst cost. The method is row generation:
branch and bound finds the best sites for a working set of clients. Their objective is a lower
bound, since less demand never costs more. Evaluating them on the whole network gives an upper
bound, and the clients to add. When the two bounds meet, the gap is closed, and the working set is
the plan's witness.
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
from netcenter._solvers.search.branch_and_bound import BranchAndBound
from netcenter._solvers.search.candidate_sites import CandidateSites, kd_sorted, undominated
from netcenter._solvers.search.clients import WorkingSet
from netcenter._solvers.search.interchange import improve_by_interchange
from netcenter._solvers.search.one_pass import close_in_one_pass
from netcenter._solvers.search.seeds import seed_with_p_center
from netcenter._solvers.search.separation import dispersed_sites
from netcenter._solvers.solution import Solution

GAPS = (40, 25, 18, 14, 12, 10, 8, 5, 2, 0)
"""With three or more new sites, these optimality gaps are proven in turn, in percent.

More steps repeat more work, but leave a better bound if the time runs out.
"""

MOST_ROUNDS = 16
"""With one or two new sites, branch and bound restarts at most this often.

Restarts keep the working set small but repeat work. After them, one pass adds clients as it goes.
"""

_MOST_WORK = 30
"""Restarts also end once this many tuples of boxes have been bounded for each site."""

MOST_EXACT_ANYWHERE = 3
"""The most new sites that are optimized exactly along edges. More would take too long."""

_SAMPLE = 2**14
"""Sites in the first rounds on a large network. More find more clients, but sort more slowly."""


def solve_general(problem: Problem, count: int = 1) -> Solution:
    """Find the best plan, or as many of the best plans as `count` asks for."""
    bounds = Bounds(WorkingSet(problem), count)
    _start(bounds)
    with problem.clock.catching_ctrl_c():
        if problem.new == 0:
            bounds.lower = bounds.upper if bounds.plans else INFINITY
        elif problem.apart or count > 1:
            close_in_one_pass(bounds)
        elif problem.new <= 2:
            _learn_from_a_sample(bounds)
            _close_by_rounds(bounds, CandidateSites.of(problem))
            close_in_one_pass(bounds)
        else:
            _close_for_three_or_more(bounds)
    return bounds.solution()


def _start(bounds: Bounds) -> None:
    """Give `bounds` a first plan and a first lower bound, from a few clients that lie far apart."""
    problem = bounds.problem
    clients = bounds.clients
    others = clients.failure[1:] if clients.has_reliable else clients.failure
    near = clients.add_farthest_first(max(min(len(others), 2 * MOST_LISTED) + 1, problem.new, 4))
    first: list[Point] | None = [Point.at(near[i % len(near)]) for i in range(problem.new)]
    if problem.apart and problem.new > 1:
        first = dispersed_sites(problem, near[-1])
    elif problem.distinct and problem.allowed is not None:
        different = dict.fromkeys([*near, *problem.allowed[: problem.new].tolist()])
        first = [*map(Point.at, different)][: problem.new]
    if first is not None:
        clients.add(bounds.evaluate_and_keep(first, clients.held))
    if problem.new and bounds.count == 1:
        counts = list(enumerate(chance_of_each_count(others)))[0 if clients.has_reliable else 1 :]
        # An existing facility need not be at an allowed site, so it is no site like the others.
        if problem.allowed is None or len(others) == problem.new:
            bounds.raise_lower(
                sum(x * clients.pigeonhole_bound(working) for working, x in counts if x)
            )


def _learn_from_a_sample(bounds: Bounds) -> None:
    """On a large network, grow the working set by solving for a random sample of the sites.

    That cheaply finds most of the clients that matter.
    """
    problem = bounds.problem
    vertices = np.arange(problem.space.site_count) if problem.allowed is None else problem.allowed
    if len(vertices) > 4 * _SAMPLE:
        some = np.sort(np.random.default_rng(0).choice(vertices, _SAMPLE, replace=False))
        _close_by_rounds(bounds, CandidateSites(some, some, None), has_every_site=False)


def _close_by_rounds(bounds: Bounds, sites: CandidateSites, *, has_every_site: bool = True) -> None:
    """Narrow the gap by rounds that each solve the working set exactly and then add clients.

    This needs the fewest clients. The lower bound is raised only if `sites` has every candidate.
    """
    problem = bounds.problem
    clients = bounds.clients
    boxes = None
    work = 0
    known = 0
    total = 0
    for _ in range(MOST_ROUNDS):
        if not bounds.is_open or total > _MOST_WORK * len(sites.u):
            break
        if boxes is None or work > 4 * len(sites.u):  # Sorting again now costs less than not.
            del boxes
            boxes = Boxes(bounds.objective, kd_sorted(sites, clients.costs), clients.rows())
            work = 0
        else:
            boxes.add(clients.rows(known))
        search = BranchAndBound(problem, boxes, bounds.upper)
        known = len(clients)
        found = search.best()
        worst = [] if found is None else bounds.evaluate_and_keep(found.sites, clients.held)
        bounds.raise_lower(search.bound if has_every_site else 0)
        work = work + search.work
        total = total + search.work
        del search
        if not (bounds.is_open and clients.add(worst)):
            break


def _close_for_three_or_more(bounds: Bounds) -> None:
    """Narrow the gap for three or more new sites: at vertices, then along edges if allowed."""
    problem = bounds.problem
    if not bounds.is_open:
        return
    seed_with_p_center(bounds)
    if problem.allowed is not None:
        _close_by_shrinking_gaps(bounds, problem)
        return
    # Sites at vertices are far quicker to find, and leave few edges to look along.
    at_vertices = replace(problem.at_vertices(), clock=problem.clock.share(0.8))
    lower = _close_by_shrinking_gaps(bounds, at_vertices)
    longest_move = problem.space.length.max() / 2
    bounds.raise_lower(lower - longest_move * problem.space.demand.max())
    _relocate_along_edges(bounds)
    if problem.new <= MOST_EXACT_ANYWHERE:
        _close_by_shrinking_gaps(bounds, problem)


def _close_by_shrinking_gaps(bounds: Bounds, problem: Problem) -> Number:
    """Prove each of `GAPS` in turn, and return a lower bound for `problem`.

    `problem` may allow fewer sites than that of `bounds`. Proving a wide gap is cheap, so a run
    that is cut short still has a good bound.
    """
    clients = bounds.clients
    lower = bounds.lower
    if bounds.plans and problem.allowed is not None:
        _descend(bounds, problem, bounds.plans[0].sites)
    for gap in GAPS:
        while bounds.is_open and not (problem.clock.expired() and bounds.plans):
            if problem.is_settled(lower, limit := bounds.upper * (100 - gap) / 100):
                break
            sites = kd_sorted(undominated(problem, clients.costs), clients.costs)
            search = BranchAndBound(problem, Boxes(bounds.objective, sites, clients.rows()), limit)
            found = search.best(first_only=problem.allowed is not None)
            lower = max(lower, search.bound)
            if problem is bounds.problem:
                bounds.raise_lower(lower)
            if found is None or not _descend(bounds, problem, found.sites):
                break
    return lower


def _descend(bounds: Bounds, problem: Problem, sites: Sequence[Point]) -> bool:
    """Alternate local search from `sites` on the working set with evaluation on the whole network.

    This goes on while the working set suggests that the best plan can be beaten. Tell whether it
    found a new client or a better plan.
    """
    clients = bounds.clients
    learnt = False
    while bounds.is_open:
        before = bounds.upper
        if problem.allowed is not None:
            value, sites = improve_by_interchange(problem, bounds.objective, clients.rows(), sites)
            if learnt and value >= before:
                break
        if not (
            clients.add(bounds.evaluate_and_keep(sites, clients.held)) or bounds.upper < before
        ):
            break
        learnt = True
    return learnt


def _relocate_along_edges(bounds: Bounds) -> None:
    """Move one new site at a time to its best point anywhere, with the others where they are."""
    problem = bounds.problem
    for i in [*range(problem.new)] * 2:
        if not bounds.is_open:
            break
        sites = list(bounds.plans[0].sites)
        with progress.aside():
            sites[i] = solve_general(problem.with_one_free(sites, i)).sites[-1]
        bounds.clients.add(bounds.evaluate_and_keep(sites, bounds.clients.held))
