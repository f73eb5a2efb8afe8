"""The questions a user can ask: check the arguments, choose a solver, price its sites."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from netcenter._ask import request
from netcenter._ask.pricing import free_move, plain, price, site_at, tidy
from netcenter._base.errors import InputError, counted
from netcenter._base.numbers import PROVEN, Number, is_exact
from netcenter._model.network import Network, connected
from netcenter._model.plan import Plan, Site, Step
from netcenter._solvers.methods import run_solver
from netcenter._solvers.problem import Problem
from netcenter._solvers.solution import Baselines
from netcenter._solvers.tree.tradeoff import stages


def backup_center(
    network: Network,
    failure: Number | Iterable[Number],
    *,
    p: int = 2,
    at: str | Iterable[Hashable] = "anywhere",
    existing: Iterable[Hashable | Site] = (),
    method: str = "auto",
    time_limit: float | None = None,
) -> Plan:
    """Place `p` facilities that may fail, for the least expected worst demand x distance.

    Each vertex uses its nearest working facility, and facilities fail independently. For two
    facilities anywhere on a tree this takes linear time, by Wang's algorithm.

    Args:
        network: Where to place them.
        failure: One probability in [0, 1) for all facilities, or one for each.
        p: How many facilities, existing ones included.
        at: "anywhere" (along edges too), "vertices", or the labels of the candidate sites.
        existing: Facilities that stay where they are. They come first in `failure` and `sites`.
        method: "auto"; on trees "prune-and-search" or "envelope"; or "general".
        time_limit: Seconds after which a search returns its best plan so far, with a bound.

    >>> road = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)], exact=True)
    >>> nc.backup_center(road, failure=0.1).expected_cost
    Fraction(34, 11)
    >>> nc.backup_center(road, failure=0.1, at="vertices", existing=["a"]).sites[1].vertex
    'c'
    """
    deadline = request.deadline(time_limit)
    piece, p = connected(network), request.facility_count(p)
    chances = request.probabilities(piece, failure, p)
    fixed = request.reachable_points(network, piece, existing, "Existing site")
    allowed, at_in_plan = request.allowed_vertices(network, piece, at)
    if len(fixed) > p:
        raise InputError(
            f"There are {len(fixed)} existing sites but only "
            f"{counted(p, 'facility', 'facilities')}."
            " Existing sites count toward p, so raise p."
        )
    problem = Problem(piece._graph, chances, fixed, allowed, deadline)
    _check_method(piece, problem, method)
    with np.errstate(over="ignore", under="ignore"):
        solution = run_solver(problem, method)

    free = free_move(piece, solution.lower_bound)
    new = [tidy(point, free) for point in solution.sites[len(fixed) :]]
    plan = price(piece, fixed + new, chances)
    gap = 0 if is_exact(piece._graph.demand) else PROVEN
    optimal = bool(plan.objective * (1 - gap) <= solution.lower_bound)
    baselines = solution.baselines and Baselines(*(plain(piece, x) for x in solution.baselines))
    return replace(
        plan,
        lower_bound=plan.objective if optimal else plain(piece, solution.lower_bound),
        optimal=optimal,
        witness=tuple(piece._labels[vertex] for vertex in solution.witness),
        method=solution.method,
        at=at_in_plan,
        existing=len(fixed),
        _baselines=baselines,
    )


def center(
    network: Network,
    p: int = 1,
    *,
    at: str | Iterable[Hashable] = "anywhere",
    existing: Iterable[Hashable | Site] = (),
    method: str = "auto",
    time_limit: float | None = None,
) -> Plan:
    """Place `p` facilities that never fail, for the least worst demand x distance.

    This is the weighted p-center, and the plan's `objective` is its radius. The keywords are
    those of `backup_center`.

    >>> road = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)])
    >>> [nc.center(road, p).objective for p in (1, 2, 3)]
    [5.0, 2.0, 0.0]
    """
    options: dict[str, Any] = {"at": at, "existing": existing, "method": method}
    return backup_center(network, 0, p=p, time_limit=time_limit, **options)


def evaluate(
    network: Network, sites: Iterable[Hashable | Site], failure: Number | Iterable[Number] = 0
) -> Plan:
    """Price sites of your own, given as labels or as `Site`s.

    >>> road = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)])
    >>> nc.evaluate(road, ["a", nc.Site("c", toward="b", offset=1)]).objective
    4.0
    """
    piece = connected(network)
    _check_exact(piece)
    points = request.reachable_points(network, piece, sites, "Site")
    if not points:
        raise InputError("There are no sites to evaluate. Name at least one.")
    return price(piece, points, request.probabilities(piece, failure, len(points)))


def tradeoff(network: Network) -> tuple[Step, ...]:
    """The best two sites on a tree for every equal failure probability, in O(n log n) time.

    The steps tile [0, 1). The first holds a 2-center, and the last has both at the center.

    >>> road = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)], exact=True)
    >>> [(str(step.start), str(step.end)) for step in nc.tradeoff(road)]
    [('0', '1/3'), ('1/3', '1')]
    """
    piece = connected(network)
    request.require_tree(piece, "tradeoff", "Run backup for each probability instead.")
    tree = piece._graph.tree
    assert tree is not None
    with np.errstate(over="ignore", under="ignore"):
        found = stages(tree)
    free, steps = free_move(piece, found[0].costs[0]), []
    for stage, end in zip(found, [stage.start for stage in found[1:]] + [1], strict=True):
        sites = tuple(site_at(piece, tidy(point.renamed(tree.name), free)) for point in stage.sites)
        start, end, both, first, second = (
            plain(piece, x) for x in (stage.start, end, *stage.costs)
        )
        steps.append(Step(start, end, sites, (both, first, second)))
    return tuple(steps)


def _check_exact(network: Network) -> None:
    if is_exact(network._graph.demand):
        request.require_tree(network, "Exact arithmetic", "Leave out --exact (exact=True).")


def _check_method(network: Network, problem: Problem, method: str) -> None:
    """Refuse what no solver offers, naming the cause."""
    _check_exact(network)
    if method not in request.METHODS:
        raise InputError(f"method must be one of {', '.join(request.METHODS)}; got {method!r}.")
    if method in ("prune-and-search", "envelope"):
        request.require_tree(network, f"Method {method!r}", "Use method 'auto'.")
        if not problem.is_classic:
            raise InputError(
                f"Method {method!r} places one or two new facilities anywhere. With candidates, "
                "existing sites, sites at vertices or a larger p, use method 'auto'."
            )
    greedy = network._graph.tree is not None and not any(problem.failure) and method == "auto"
    if problem.p > 2 and problem.allowed is None and problem.new and not greedy:
        raise InputError(
            "More than two facilities can go anywhere along edges only on a tree, with no "
            "failures and method 'auto'. Add --at-vertices (at='vertices')."
        )
