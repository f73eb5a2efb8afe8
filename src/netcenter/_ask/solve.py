"""Answers a question: pose it, run the solver, price its sites."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from netcenter._ask import request
from netcenter._ask.pricing import (
    client_name,
    free_move,
    plain,
    price,
    price_sum,
    price_surviving,
    tidy,
    with_demand_alike,
)
from netcenter._ask.problems import Posed, check_exact, pose, too_far_apart
from netcenter._ask.proof import proof_of
from netcenter._ask.question import At, Failure, Question
from netcenter._ask.reach import (
    beyond,
    check_reach,
    no_finite_sum,
    out_of_reach,
    share_out_of_reach,
)
from netcenter._ask.streets import note_doubts
from netcenter._base import progress
from netcenter._base.errors import InputError
from netcenter._base.notices import notice, with_notices
from netcenter._base.numbers import INFINITY, NEGLIGIBLE, Number
from netcenter._base.wording import either, option
from netcenter._distance.facilities import Facilities
from netcenter._model.goals import GOALS
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import Background, PlanRecord, Site
from netcenter._solvers.methods import run_cover, run_solver
from netcenter._solvers.problem import Method, Problem
from netcenter._solvers.solution import Baselines, Solution, Status

_QUICK_SECONDS, _QUICK_VERTICES = 1, 50_000

_RANKING_OVERTIME = 0.2
"""Seconds after the time limit in which runners-up are still evaluated. The rest are left out."""


class CutShort(KeyboardInterrupt):
    """Ctrl-C ended a search that had `plans` to show."""

    def __init__(self, plans: Sequence[PlanRecord]) -> None:
        super().__init__()
        self.plans = plans


def solve(network: NetworkRecord, question: Question) -> list[PlanRecord]:
    """The best plan, priced afresh, with what the solver proved about it; then any runners-up."""
    posed = pose(network, question)
    advice = _how_to_stop() if posed.problem.clock.seconds_left() == INFINITY else ""
    with np.errstate(over="ignore", under="ignore"), progress.searching(advice):
        if GOALS[question.asks].is_sum:
            plans = [_least_sum(posed)]
        elif posed.within is not None:
            plans = [_fewest(posed, posed.within)]
        elif posed.problem.apart:
            plans = _kept_apart(posed, question.method)
        else:
            plans = _best(posed, question.method)
    plans = [replace(plan, question=question.asks) for plan in plans]
    if posed.problem.clock.was_interrupted:
        raise CutShort(plans)
    note_doubts(plans[0])
    return plans


def _how_to_stop() -> str:
    return either(
        "Press Ctrl-C for the best plan so far, or next time set --time-limit.",
        "Interrupt it (Ctrl-C) to raise netcenter.Interrupted, whose `plan` is the best so far; or "
        "next time pass time_limit=.",
    )


def _best(posed: Posed, method: Method) -> list[PlanRecord]:
    problem, piece = posed.problem, posed.piece
    solution = run_solver(_leaving_time(problem), method, posed.plans)
    _require_time(problem, solution)
    if solution.status is Status.INFEASIBLE:
        if problem.apart:
            raise too_far_apart(problem)
        raise out_of_reach(piece, problem, solution.witness)
    if posed.plans == 1 and not (problem.is_classic and problem.space.tree):
        from netcenter._solvers.ties.moves import with_ties_broken

        solution = with_ties_broken(problem, solution)
    progress.status("Evaluating the plan")
    free = free_move(piece, solution.lower_bound)
    plans: list[PlanRecord] = []
    is_whole = solution.is_ranking_proven
    for sites in solution.sites, *solution.runners_up:
        is_late = problem.clock.overtime(_RANKING_OVERTIME).expired()
        if plans and is_late and not problem.clock.was_interrupted:
            is_whole = False
            break
        points = [*problem.existing, *(tidy(x, free) for x in sites[len(problem.existing) :])]
        if problem.survive:
            plans.append(price_surviving(piece, points, problem.survive))
        else:
            plans.append(price(piece, points, tuple(problem.failure)))
    plans.sort(key=lambda plan: plan.objective)
    if not is_whole:
        notice("The time ran out, so there may be plans that belong in this list and are missing.")
    return [_with_proof(plan, posed, solution) for plan in plans]


def _require_time(problem: Problem, solution: Solution) -> None:
    """Refuse to go on if the solver was stopped before it had any plan."""
    if solution.status is not Status.OUT_OF_TIME:
        return
    if problem.clock.was_interrupted:
        raise KeyboardInterrupt
    if problem.apart:
        raise InputError(
            "The time ran out before any sites were found that are so far apart. Raise "
            f"{option('time_limit')}, or lower {option('apart')}."
        )
    raise InputError(
        "The time ran out before any plan was found that reaches all demand. Raise "
        f"{option('time_limit')}, or allow more facilities."
    )


def _leaving_time(problem: Problem) -> Problem:
    """For the moves that come after the search, unless a first plan may be hard to find."""
    return problem if problem.apart else replace(problem, clock=problem.clock.share(0.95))


def _kept_apart(posed: Posed, method: Method) -> list[PlanRecord]:
    """The best plan without the rule shows what it costs, and may well obey it."""
    from netcenter._solvers.search.separation import are_apart

    problem = posed.problem
    allowed = (
        np.arange(problem.space.site_count)
        if posed.at == "vertices"
        else np.array(posed.piece.site_labels.numbers(posed.at, "Candidate"))
    )
    clock = problem.clock.share(0.4)
    loose = replace(problem, apart=0, distinct=False, allowed=allowed, clock=clock)
    (free,) = _best(posed._replace(problem=loose, plans=1), method)
    points = free.facilities.points
    if posed.plans == 1 and are_apart(problem, points):
        plans = [replace(free, apart=problem.apart)]
    else:
        plans = _best(posed, method)
    background = replace(plans[0].background, unseparated=min(free.objective, plans[0].objective))
    return [replace(plan, background=background) for plan in plans]


def _fewest(posed: Posed, within: Number) -> PlanRecord:
    """Demand only says who must be reached."""
    from netcenter._solvers.ties.moves import with_ties_broken

    problem, piece = posed.problem, posed.piece
    alike = with_demand_alike(piece)
    problem = replace(problem, space=alike.space)
    radius = within * (1 + NEGLIGIBLE) if problem.negligible else within
    solution = run_cover(_leaving_time(problem), radius)
    _require_time(problem, solution)
    if solution.status is Status.INFEASIBLE:
        raise beyond(piece, problem, radius, solution.witness)
    solution = with_ties_broken(problem, solution, demand=piece.space.demand, limit=radius)
    progress.status("Evaluating the plan")
    free, kept = (radius - within) / 2, len(problem.existing)
    points = [*problem.existing, *(tidy(x, free) for x in solution.sites[kept:])]
    plan = price_surviving(alike, points, problem.survive)
    background = Background.of(piece, plan.facilities.on(piece.space))
    plan = replace(plan, objective=plain(piece, len(points)), within=within, background=background)
    return _with_proof(plan, posed, solution)


def _least_sum(posed: Posed) -> PlanRecord:
    from netcenter._solvers.sums.coverage import least_missed
    from netcenter._solvers.sums.folding import TooManyCostsError
    from netcenter._solvers.sums.median import least_total_distance
    from netcenter._solvers.sums.share import TooManyFacilitiesError, fewest_for_share

    problem, piece, within = posed.problem, posed.piece, posed.within
    try:
        if within is None:
            solution = least_total_distance(problem)
        elif posed.share is None:
            solution = least_missed(problem, float(within))
        else:
            solution = fewest_for_share(problem, float(within), posed.share)
    except TooManyFacilitiesError:
        raise InputError(
            f"A plan for that share would have over {problem.most_failing:,} facilities, because "
            f"they fail so often. Lower {option('share')} or {option('failure')}."
        ) from None
    except TooManyCostsError as error:
        raise InputError(
            f"{error.clients:,} places with demand and {error.sites:,} sites give too many "
            f"distances to keep. Allow fewer sites with {request.candidates()}."
        ) from None
    _require_time(problem, solution)
    if solution.status is Status.INFEASIBLE:
        if within is None:
            raise no_finite_sum(piece, problem, solution.sites)
        raise share_out_of_reach(piece, problem, within)
    progress.status("Evaluating the plan")
    failure = tuple(problem.with_new(len(solution.sites) - len(problem.existing)).failure)
    plan = price_sum(piece, solution.sites, failure, within)
    if posed.share is not None:
        plan = replace(plan, objective=float(len(solution.sites)), share=posed.share)
    return _with_proof(plan, posed, solution)


def _with_proof(plan: PlanRecord, posed: Posed, solution: Solution) -> PlanRecord:
    piece, baselines = posed.piece, None
    lower_bound, optimal = proof_of(solution, plan.objective)
    if solution.baselines is not None:
        baselines = Baselines(*(plain(piece, x) for x in solution.baselines))
    return replace(
        plan,
        lower_bound=lower_bound,
        optimal=optimal,
        witness=tuple(client_name(piece, client) for client in solution.witness),
        method=solution.method,
        at=posed.at,
        existing=len(posed.problem.existing),
        apart=posed.problem.apart,
        distinct=posed.distinct,
        background=replace(plan.background, baselines=baselines),
    )


def price_sites(
    network: NetworkRecord, sites: Iterable[Hashable | Site], failure: Failure
) -> PlanRecord:
    piece = request.solvable_piece(network)
    check_exact(piece)
    points = request.reachable_points(network, piece, sites, "Site")
    if not points:
        raise InputError("There are no sites to evaluate. Name at least one.")
    chances = request.probabilities(piece, failure, len(points))
    if not piece.space.is_metric:
        check_reach(piece, Facilities(piece.space, points, chances))
    plan = price(piece, points, chances)
    note_doubts(plan)
    return plan


def best_if_quick(
    own: PlanRecord, candidates: Sequence[Hashable] | None, existing: Sequence[Hashable]
) -> PlanRecord | None:
    """The best plan to compare the user's `own` with, if it can be proven in no felt time."""
    network = own.network
    if len(network.space) > _QUICK_VERTICES and not (network.space.tree and len(own.sites) <= 2):
        return None
    kept = [i for i, site in enumerate(own.sites) if site.vertex in existing]
    if len(kept) == len(own.sites):
        return None
    failure = [own.failure[i] for i in sorted(range(len(own.sites)), key=lambda i: i not in kept)]
    at: At = candidates or (
        "anywhere"
        if len(own.sites) - len(kept) <= 2 and network.space.kind == "network"
        else "vertices"
    )
    question = Question(
        failure, len(failure), at, [own.sites[i] for i in kept], "auto", _QUICK_SECONDS
    )
    try:
        (best,), _ = with_notices(lambda: solve(network, question))
    except InputError:  # Such as a candidate in another piece.
        return None
    return best if best.optimal else None
