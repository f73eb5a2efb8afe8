"""Answers a question: check the arguments, choose a solver, price its sites."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import get_args

import numpy as np

from netcenter._ask import request
from netcenter._ask.pricing import free_move, plain, price, site_at, tidy
from netcenter._ask.question import Failure, Question
from netcenter._ask.request import at_vertices, solvable_piece
from netcenter._base.errors import InputError
from netcenter._base.numbers import PROVEN, is_exact
from netcenter._base.wording import counted, option
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import PlanRecord, Site, Step
from netcenter._solvers.methods import run_solver
from netcenter._solvers.problem import Method, Problem
from netcenter._solvers.solution import Baselines
from netcenter._solvers.tree.tradeoff import stages


def solve(network: NetworkRecord, question: Question) -> PlanRecord:
    """The best plan, priced afresh, with what the solver proved about it."""
    method = question.method
    deadline = request.deadline(question.time_limit)
    piece, p = solvable_piece(network), request.facility_count(question.p)
    chances = request.probabilities(piece, question.failure, p)
    fixed = request.reachable_points(network, piece, question.existing, "Existing site")
    allowed, at_in_plan = request.allowed_vertices(network, piece, question.at)
    if len(fixed) > p:
        raise InputError(
            f"There are {len(fixed)} existing sites but only "
            f"{counted(p, 'facility', 'facilities')}."
            " Existing sites count toward p, so raise p."
        )
    problem = Problem(piece.space, chances, fixed, allowed, deadline)
    _check_method(piece, problem, method)
    with np.errstate(over="ignore", under="ignore"):
        solution = run_solver(problem, method)

    free = free_move(piece, solution.lower_bound)
    new = [tidy(point, free) for point in solution.sites[len(fixed) :]]
    plan = price(piece, fixed + new, chances)
    gap = 0 if is_exact(piece.space.demand) else PROVEN
    optimal = bool(plan.objective * (1 - gap) <= solution.lower_bound)
    baselines = None
    if solution.baselines is not None:
        baselines = Baselines(*(plain(piece, x) for x in solution.baselines))
    return replace(
        plan,
        lower_bound=plan.objective if optimal else plain(piece, solution.lower_bound),
        optimal=optimal,
        witness=tuple(piece.labels[vertex] for vertex in solution.witness),
        method=solution.method,
        at=at_in_plan,
        existing=len(fixed),
        background=replace(plan.background, baselines=baselines),
    )


def price_sites(
    network: NetworkRecord, sites: Iterable[Hashable | Site], failure: Failure
) -> PlanRecord:
    piece = solvable_piece(network)
    _check_exact(piece)
    points = request.reachable_points(network, piece, sites, "Site")
    if not points:
        raise InputError("There are no sites to evaluate. Name at least one.")
    return price(piece, points, request.probabilities(piece, failure, len(points)))


def tradeoff_steps(network: NetworkRecord) -> tuple[Step, ...]:
    piece = solvable_piece(network)
    tree = request.require_tree(piece, "tradeoff", "Run backup for each probability instead.")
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


def _check_exact(network: NetworkRecord) -> None:
    if is_exact(network.space.demand):
        request.require_tree(network, "Exact arithmetic", f"Leave out {option('exact', True)}.")


def _check_method(network: NetworkRecord, problem: Problem, method: Method) -> None:
    """Refuse what no solver offers, naming the cause."""
    _check_exact(network)
    if method not in get_args(Method):
        raise InputError(f"method must be one of {', '.join(get_args(Method))}; got {method!r}.")
    if method in ("prune-and-search", "envelope"):
        request.require_tree(network, f"Method {method!r}", "Use method 'auto'.")
        if not problem.is_classic:
            raise InputError(
                f"Method {method!r} places one or two new facilities anywhere. With candidates, "
                "existing sites, sites at vertices or a larger p, use method 'auto'."
            )
    greedy = network.space.tree is not None and not any(problem.failure) and method == "auto"
    if problem.p > 2 and problem.allowed is None and problem.new and not greedy:
        raise InputError(
            "More than two facilities can go anywhere along edges only on a tree, with no "
            f"failures and method 'auto'. Add {at_vertices()}."
        )
