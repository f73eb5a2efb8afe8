"""Which solver answers which question."""

from dataclasses import replace

import numpy as np

from netcenter._distance.point import Point
from netcenter._distance.tree import Tree
from netcenter._solvers.problem import Method, Problem
from netcenter._solvers.search.general import solve_general
from netcenter._solvers.search.set_cover import p_center_by_set_cover
from netcenter._solvers.solution import Solution
from netcenter._solvers.tree.backup import backup_two_center
from netcenter._solvers.tree.centers import optimal_radius
from netcenter._solvers.tree.cover import place
from netcenter._solvers.tree.p_center import p_center_among, p_center_anywhere


def run_solver(problem: Problem, method: Method) -> Solution:
    """Returns exactly `problem.p` sites, the existing ones first."""
    space, never_fails = problem.space, not any(problem.failure)
    on_tree = method != "general" and (problem.is_classic or (never_fails and problem.new))
    if space.tree is not None and on_tree:
        solution = _on_tree(space.tree, problem, method)
    elif never_fails and problem.p > 2 and problem.new:
        solution = p_center_by_set_cover(problem)
    else:
        solution = solve_general(problem)
    spare = problem.p - len(solution.sites)  # Facilities that would lower no cost.
    return replace(solution, sites=[*solution.sites, *_spare_sites(problem, solution, spare)])


def _on_tree(tree: Tree, problem: Problem, method: Method) -> Solution:
    position = problem.space.position
    existing = [point.renamed(position) for point in problem.existing]
    if problem.is_classic and problem.p == 2:
        solution = backup_two_center(tree, problem.failure, method)
    elif problem.is_classic:
        radius, witness = optimal_radius(tree, 1, method)
        name = "prune-and-search" if method == "prune-and-search" else "working-set"
        bound = radius * (1 - problem.failure[0])
        solution = Solution(place(tree, radius, 1), bound, witness.tolist(), name)
    elif problem.allowed is None:
        solution = p_center_anywhere(tree, problem.new, existing, problem.expired)
    else:
        allowed = position[problem.allowed]
        solution = p_center_among(tree, problem.new, allowed, existing, problem.expired)
    sites = [point.renamed(tree.name) for point in solution.sites]
    return replace(
        solution, sites=sites, witness=sorted(tree.name[list(solution.witness)].tolist())
    )


def _spare_sites(problem: Problem, solution: Solution, count: int) -> list[Point]:
    """Unused allowed vertices, the worst served first; once those run out, repeats."""
    if count == 0:
        return []
    space = problem.space
    distance = space.distances(solution.sites)
    order = (-distance * space.demand).argsort(kind="stable")
    if problem.allowed is not None:
        order = order[np.isin(order, problem.allowed)]
    unused = order[distance[order] > 0]
    choice = unused if len(unused) else order
    return [Point.at(choice[i % len(choice)]) for i in range(count)]
