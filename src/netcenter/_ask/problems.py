"""From a question to a problem in the solvers' terms. What no solver offers is refused here."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Literal, NamedTuple, get_args

import numpy as np

from netcenter._ask import request
from netcenter._ask.question import Question
from netcenter._base.errors import InputError
from netcenter._base.numbers import Array, Number, is_exact
from netcenter._base.wording import counted, offer, option
from netcenter._distance.point import vertices_under
from netcenter._distance.served import ServedGraph
from netcenter._distance.table import CostTable
from netcenter._model.goals import GOALS
from netcenter._model.network import NetworkRecord
from netcenter._solvers.problem import Method, Problem

_SECONDS_PER_RANK = 2e-6
_DEEPEST_RANKING = 20
"""Evaluation takes about so long for each client and each facility that it may fall back on."""


class Posed(NamedTuple):
    problem: Problem
    piece: NetworkRecord
    """The part of the network that has the demand."""
    at: Literal["anywhere", "vertices"] | tuple[Hashable, ...]
    within: Number | None
    plans: int
    share: float | None = None
    distinct: bool = False
    """Whether that was asked for."""


def pose(network: NetworkRecord, question: Question) -> Posed:
    clock, piece = request.clock(question.time_limit), request.solvable_piece(network)
    survive = request.whole_number(question.survive, "survive", least=0)
    count = 1 if question.count is None else request.whole_number(question.count, "count")
    apart = 0 if question.apart is None else request.distance(piece, question.apart, "apart")
    has_limit = question.asks not in ("worst-case", "median")
    within = request.distance(piece, question.within, "within") if has_limit else None
    fixed = request.reachable_points(network, piece, question.existing, "Existing site")
    goal = GOALS[question.asks]
    along_edges = (
        not (survive or apart or goal.is_sum or question.distinct) and question.count is None
    )
    allowed, at = request.allowed_vertices(network, piece, question.at, along_edges)

    p = len(fixed) + 1 if goal.counts_facilities else request.whole_number(question.p, "p")
    if len(fixed) > p:
        raise InputError(
            f"There are {len(fixed)} existing sites but only "
            f"{counted(p, 'facility', 'facilities')}. Existing sites count toward p, so raise p."
        )
    chances = request.probabilities(piece, question.failure, p, lists_scenarios=not goal.is_sum)
    problem = Problem(
        piece.space, chances, fixed, allowed, clock, survive, apart, bool(question.distinct)
    )
    if goal.is_sum:
        problem = _for_a_sum(problem)
    elif goal.counts_facilities and any(chances):
        raise InputError(
            "If any facility may fail, no number of them is sure to reach everyone. Add "
            f"{offer('share')}, or use {option('survive', 1)} in place of {option('failure')}."
        )
    if survive or question.distinct:
        problem = _on_different_vertices(problem, is_counted=not goal.counts_facilities)
    elif count > 1 and not any(chances) and len(free := _free_sites(problem)) >= problem.new:
        problem = replace(problem, allowed=free, distinct=True)  # To share a site is no choice.
    if apart:
        problem = _away_from_existing(problem)
    _check_served_edges(problem, is_counted=not goal.counts_facilities)
    _check_method(piece, problem, question.method)
    clock.hold_back(_seconds_to_evaluate(problem, goal.counts_facilities))
    share = None if question.share is None else request.share(question.share)
    return Posed(problem, piece, at, within, count, share, bool(question.distinct))


def _seconds_to_evaluate(problem: Problem, may_be_many: bool) -> float:
    """Estimate how long the plan will take to evaluate, which no time limit can cut short."""
    failing = sum(map(bool, problem.failure))
    ranks = _DEEPEST_RANKING if failing and may_be_many else min(failing, _DEEPEST_RANKING)
    return _SECONDS_PER_RANK * len(problem.space) * max(ranks - 2, 2 * problem.survive)


def check_exact(network: NetworkRecord) -> None:
    if is_exact(network.space.demand):
        request.require_tree(
            network, "Exact arithmetic", f"Leave out {option('exact', True, of='read')}."
        )


def _for_a_sum(problem: Problem) -> Problem:
    request.require_places(problem.space)
    if is_exact(problem.space.demand):
        raise InputError(
            "Exact arithmetic works only for the worst case. Leave out "
            f"{option('exact', True, of='read')}."
        )
    if problem.survive:
        raise InputError(
            f"{option('share')} goes with {option('failure')}, and not with {option('survive')}."
        )
    if len(set(problem.new_failure)) > 1:
        raise InputError(
            "Here the new facilities must all have the same failure probability. Only existing "
            "ones may differ."
        )
    if problem.failure[-1] and problem.new > problem.most_failing:
        raise InputError(
            f"{problem.new:,} new facilities may fail, and for these sites the limit is "
            f"{problem.most_failing:,}. Lower p."
        )
    free = _free_sites(problem)
    return (
        problem
        if any(problem.failure) or len(free) < problem.new
        else replace(problem, allowed=free)
    )


def _free_sites(problem: Problem) -> Array:
    """Those allowed that hold no existing facility."""
    assert problem.allowed is not None
    return problem.allowed[~np.isin(problem.allowed, vertices_under(problem.existing))]


def _on_different_vertices(problem: Problem, *, is_counted: bool) -> Problem:
    allowed = _free_sites(problem)
    if is_counted and problem.p <= problem.survive:
        raise InputError(
            f"To survive the loss of {problem.survive:,}, there must be at least "
            f"{problem.survive + 1:,} facilities, and p is {problem.p:,}. Raise p."
        )
    if not is_counted and len(allowed) + len(problem.existing) <= problem.survive:
        raise InputError(
            f"No number of facilities is enough to survive the loss of {problem.survive:,}: each "
            "needs a site of its own, and there are too few. Allow more sites."
        )
    if is_counted and len(allowed) < problem.new:
        raise InputError(
            f"With {option('survive' if problem.survive else 'distinct')} each facility needs a "
            "site of its own, and there are only "
            f"{len(allowed):,} for {problem.new:,} new ones. Lower p, or allow more sites."
        )
    return replace(problem, allowed=allowed)


def _away_from_existing(problem: Problem) -> Problem:
    from netcenter._solvers.search.separation import far_from

    assert problem.allowed is not None
    if isinstance(problem.space, CostTable) and problem.space.namesakes is None:
        raise InputError(
            f"{option('apart')} needs the distances between sites, which this table does not "
            "give. Use a square table with zeros on its diagonal, whose clients are the same "
            "places as its sites, or leave it out."
        )
    allowed = problem.allowed
    for point in problem.existing if problem.new else ():
        allowed = allowed[far_from(problem, point)[allowed]]
    if len(allowed) == 0:
        raise too_far_apart(problem)
    return replace(problem, allowed=allowed)


def too_far_apart(problem: Problem) -> InputError:
    return InputError(
        f"No allowed sites keep each new facility {float(problem.apart):,.10g} from every other. "
        f"Lower {option('apart')}, or allow more sites."
    )


def _check_served_edges(problem: Problem, *, is_counted: bool) -> None:
    space = problem.space
    if not isinstance(space, ServedGraph):
        return
    if any(point.to_u and point.to_v for point in problem.existing):
        raise InputError("Where edges are served, an existing site must be a vertex. Name one.")
    if (
        problem.allowed is None
        and problem.new
        and not (space.is_plain_tree and problem.is_classic and is_counted)
    ):
        raise InputError(
            "Where edges are served, sites can go between vertices only on a tree, for one or "
            f"two new facilities and no existing ones. Add {request.at_vertices()}."
        )


def _check_method(network: NetworkRecord, problem: Problem, method: Method) -> None:
    check_exact(network)
    if method not in get_args(Method):
        raise InputError(f"method must be one of {', '.join(get_args(Method))}; got {method!r}.")
    if method in ("prune-and-search", "envelope"):
        request.require_tree(network, f"Method {method!r}", "Use method 'auto'.")
        if not problem.is_classic:
            raise InputError(
                f"Method {method!r} places one or two new facilities anywhere. With candidates, "
                "existing sites, sites at vertices or a larger p, use method 'auto'."
            )
    if method == "general" and problem.space.kind == "served-edges" and problem.allowed is None:
        raise InputError(f"Where edges are served, method 'general' needs {request.at_vertices()}.")
