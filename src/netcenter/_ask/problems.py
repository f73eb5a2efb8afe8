"""Checks a question, and states it as a problem in the solvers' terms."""

from dataclasses import replace
from typing import get_args

from netcenter._ask import request, rules
from netcenter._ask.objectives.objective import Objective, Posed
from netcenter._ask.question import Question
from netcenter._base.errors import InputError
from netcenter._base.numbers import is_exact
from netcenter._base.wording import either, option
from netcenter._model.network import NetworkRecord
from netcenter._solvers.problem import Method, Problem

_SECONDS_PER_RANK = 2e-6
"""Evaluation takes about so long for each client and each facility that it may fall back on."""

_DEEPEST_RANKING = 20
"""The estimate of that time assumes at most so many backup facilities for a client."""


def pose(whole: NetworkRecord, question: Question) -> tuple[Objective, Posed]:
    """Validate a question, and return its objective and its problem in the solvers' terms.

    The problem lies in the connected component of the `whole` network that has the demand.
    """
    clock = request.clock(question.time_limit)
    network = request.solvable_component(whole)
    objective = _objective(network, question)
    count = 1 if question.count is None else request.whole_number(question.count, "count")
    apart = 0 if question.apart is None else request.distance(network, question.apart, "apart")
    distinct = bool(question.distinct)
    existing = request.reachable_points(whole, network, question.existing, "Existing site")
    is_discrete = objective.is_sum or objective.survive or apart or distinct
    along_edges = not is_discrete and question.count is None
    allowed, at = request.allowed_vertices(whole, network, question.at, along_edges)

    p = len(existing) + 1 if objective.counts_facilities else request.whole_number(question.p, "p")
    if len(existing) > p:
        raise InputError(
            f"There are {len(existing):,} existing sites, and they count toward p, which is {p:,}. "
            f"For {p:,} more, give {either('-p ', 'p=')}{len(existing) + p}."
        )
    failure = request.probabilities(network, question.failure, p)
    objective.check_sites(network, failure)
    problem = Problem(
        network.space, failure, existing, allowed, clock, objective.survive, apart, distinct
    )
    if count > 1 and not any(failure) and len(rules.free_sites(problem)) >= problem.new:
        problem = replace(problem, distinct=True)  # To share a site is then no real alternative.
    problem = objective.restricted(problem)
    _check_method(network, problem, question.method)
    clock.hold_back(_seconds_to_evaluate(problem, objective.counts_facilities))
    return objective, Posed(problem, network, at, question.method, count)


def _objective(network: NetworkRecord, question: Question) -> Objective:
    """Build the question's objective from its validated `survive`, `within` and `share`."""
    survive = request.whole_number(question.survive, "survive", least=0)
    share = None if question.share is None else request.share(question.share)
    if not question.objective.has_radius:
        return question.objective(survive, None, share)
    return question.objective(survive, request.distance(network, question.within, "within"), share)


def _seconds_to_evaluate(problem: Problem, may_be_many: bool) -> float:
    """Estimate how long the plan will take to evaluate, which no time limit can cut short.

    `may_be_many` says that the solver chooses the number of facilities, so it is not yet known.
    """
    failing = sum(map(bool, problem.failure))
    ranks = _DEEPEST_RANKING if failing and may_be_many else min(failing, _DEEPEST_RANKING)
    return _SECONDS_PER_RANK * len(problem.space) * max(ranks - 2, 2 * problem.survive)


def check_exact(network: NetworkRecord) -> None:
    """Refuse exact arithmetic on a network that is not a tree."""
    if is_exact(network.space.demand):
        request.require_tree(
            network, "Exact arithmetic", f"Leave out {option('exact', True, of='read')}."
        )


def _check_method(network: NetworkRecord, problem: Problem, method: Method) -> None:
    """Refuse a solution method that is unknown, or that does not apply to this problem."""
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
