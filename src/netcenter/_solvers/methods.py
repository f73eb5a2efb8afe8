"""Which solver answers which question. The searches are loaded only when they are needed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from netcenter._base.numbers import Number
from netcenter._distance.point import Point
from netcenter._solvers.on_tree import (
    classic_on_tree,
    fewest_on_tree,
    p_center_on_tree,
    suits_greedy_cover,
)
from netcenter._solvers.problem import Method, Problem
from netcenter._solvers.solution import Solution


def run_solver(problem: Problem, method: Method, count: int = 1) -> Solution:
    """Solve for the least worst cost. A plan has `problem.p` sites, the existing ones first."""
    on_tree = problem.space.tree is not None and method != "general"
    is_p_center = not (any(problem.failure) or problem.apart) and count == 1
    if problem.survive:
        solution = _by_set_cover(problem)
    elif on_tree and problem.is_classic:
        solution = classic_on_tree(problem, method)
    elif on_tree and is_p_center and problem.new and suits_greedy_cover(problem):
        solution = p_center_on_tree(problem)
    elif is_p_center and problem.new > 2:
        needs_fractions = problem.allowed is None and not problem.negligible
        solution = p_center_on_tree(problem) if needs_fractions else _by_set_cover(problem)
    else:
        from netcenter._solvers.search.general import solve_general

        solution = solve_general(problem, count)
    if not solution.has_plan:
        return solution
    return replace(solution, sites=[*solution.sites, *_spare_sites(problem, solution.sites)])


def _by_set_cover(problem: Problem) -> Solution:
    from netcenter._solvers.search.cover.bisection import p_center_by_set_cover

    return p_center_by_set_cover(problem)


def run_cover(problem: Problem, within: Number) -> Solution:
    """Find the fewest facilities that serve everyone within this cost. Their number is the
    objective.
    """
    from netcenter._solvers.search.cover.bisection import fewest_by_set_cover

    if not problem.space.demand.any():  # Even then, some facility must work.
        count = max(len(problem.existing), problem.survive + 1)
        spare = _spare_sites(replace(problem, failure=[0] * count), problem.existing)
        return Solution([*problem.existing, *spare], count, [], "greedy-cover")
    if suits_greedy_cover(problem):
        return fewest_on_tree(problem, within)
    return fewest_by_set_cover(problem, within)


def _spare_sites(problem: Problem, sites: Sequence[Point]) -> list[Point]:
    """Return sites for facilities that would lower no cost: unused allowed sites, then repeats.

    On a network, the worst-served vertices come first.
    """
    space = problem.space
    count = problem.p - len(sites)
    if count == 0:
        return []
    order = np.arange(space.site_count)
    if sites and space.kind in ("network", "points"):
        order = (-space.costs(space.distances(sites))).argsort(kind="stable")
    if problem.allowed is not None:
        order = order[np.isin(order, problem.allowed)]
    unused = order[~np.isin(order, [site.u for site in sites if site.is_vertex])]
    return [Point.at(site) for site in np.resize(unused if len(unused) else order, count)]
