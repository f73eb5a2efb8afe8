"""Hands a problem to the algorithms for trees, which number the vertices in their own way."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import cast

from netcenter._base.numbers import Array, Number
from netcenter._distance.graph import Graph
from netcenter._distance.point import Point
from netcenter._distance.tree import Tree
from netcenter._solvers.problem import Method, Problem
from netcenter._solvers.solution import Solution
from netcenter._solvers.tree.backup import backup_two_center
from netcenter._solvers.tree.centers import optimal_radius
from netcenter._solvers.tree.envelope_tradeoff import Stage, stages
from netcenter._solvers.tree.greedy_cover import greedy_sites
from netcenter._solvers.tree.p_center import fewest_sites, p_center_among, p_center_anywhere
from netcenter._solvers.tree.reshape import in_original_tree, rerooted_at


def suits_greedy_cover(problem: Problem) -> bool:
    """Tell whether the problem is a tree with demand at its vertices, no failures and no
    spacing.
    """
    space = problem.space
    is_p_center = not (any(problem.failure) or problem.survive or problem.apart)
    return space.tree is not None and space.kind == "network" and is_p_center


def classic_on_tree(problem: Problem, method: Method) -> Solution:
    """Solve for one or two facilities on a tree, all new and allowed anywhere."""
    tree, lifted = _with_all_clients(problem)
    solution = _classic(tree, problem.failure, method)
    clients = [lifted(Point.at(cast(int, v))).nearer_end_first() for v in solution.witness]
    witness = dict.fromkeys(x if x.to_u else x.u for x in sorted(clients))
    return replace(solution, sites=list(map(lifted, solution.sites)), witness=list(witness))


def stages_on_tree(problem: Problem) -> list[Stage]:
    """Return the optimal two sites on a tree for every common failure probability."""
    tree, lifted = _with_all_clients(problem)
    return [stage._replace(sites=list(map(lifted, stage.sites))) for stage in stages(tree)]


def _with_all_clients(problem: Problem) -> tuple[Tree, Callable[[Point], Point]]:
    """Return a tree with a vertex for each client that can decide, and a map back from its
    points.

    Where edges are served, the center is the one such client that may lie between vertices.
    """
    tree, _ = _tree(problem)
    if problem.space.kind != "served-edges":
        return tree, lambda point: point.renamed(tree.name)
    rerooted = rerooted_at(tree, greedy_sites(tree, optimal_radius(tree, 1, "auto").value, 1)[0])
    rerooted = replace(rerooted, demand=rerooted.filled(tree.demand[0]))
    return rerooted, lambda point: in_original_tree(rerooted, point).renamed(tree.name)


def _classic(tree: Tree, failure: Sequence[Number], method: Method) -> Solution:
    """Solve the 1-center or the backup 2-center, by the number of failure probabilities."""
    if len(failure) == 2:
        return backup_two_center(tree, failure, method)
    radius, witness = optimal_radius(tree, 1, method)
    name = "prune-and-search" if method == "prune-and-search" else "working-set"
    return Solution(
        greedy_sites(tree, radius, 1), radius * (1 - failure[0]), witness.tolist(), name
    )


def p_center_on_tree(problem: Problem) -> Solution:
    tree, position = _tree(problem)
    existing = [point.renamed(position) for point in problem.existing]
    expired = problem.clock.expired
    if problem.allowed is None:
        return _renamed(p_center_anywhere(tree, problem.new, existing, expired), tree)
    allowed = position[problem.allowed]
    return _renamed(p_center_among(tree, problem.new, allowed, existing, expired), tree)


def fewest_on_tree(problem: Problem, within: Number) -> Solution:
    """Find the fewest facilities that serve every vertex of a tree within this cost."""
    tree, position = _tree(problem)
    existing = [point.renamed(position) for point in problem.existing]
    allowed = None if problem.allowed is None else position[problem.allowed]
    return _renamed(fewest_sites(tree, within, allowed, existing), tree)


def _tree(problem: Problem) -> tuple[Tree, Array]:
    """Return the problem's tree, and the number in it of each vertex of the network."""
    space = problem.space
    assert isinstance(space, Graph)
    assert space.tree is not None
    return space.tree, space.position


def _renamed(solution: Solution, tree: Tree) -> Solution:
    """Convert a solution from the tree's vertex numbers to the network's."""
    sites = [point.renamed(tree.name) for point in solution.sites]
    witness = tree.name[cast(list[int], list(solution.witness))]
    return replace(solution, sites=sites, witness=sorted(witness.tolist()))
