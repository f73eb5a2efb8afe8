"""Answers a question: poses it, runs the solver, and evaluates its sites afresh."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from netcenter._ask import request
from netcenter._ask.objectives.objective import Evaluation, Objective, Posed
from netcenter._ask.plans import build_plan
from netcenter._ask.problems import pose
from netcenter._ask.proof import proof_of
from netcenter._ask.question import Question
from netcenter._ask.sites import as_number, client_name
from netcenter._ask.street_names import note_long_snaps, note_unbuildable_sites
from netcenter._base import progress
from netcenter._base.errors import InputError
from netcenter._base.notices import notice, record_notices
from netcenter._base.numbers import INFINITY
from netcenter._base.units import typed_unit
from netcenter._base.wording import either, option
from netcenter._distance.facilities import Facilities, ShortestPaths
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import Background, PlanRecord
from netcenter._solvers.problem import TooManyCostsError
from netcenter._solvers.solution import Baselines, Solution, Status

_RANKING_OVERTIME = 0.2
"""Seconds after the time limit in which runners-up are still evaluated. The rest are left out."""


class SolveInterrupted(KeyboardInterrupt):
    """Ctrl-C ended a solver that had already found `plans`."""

    def __init__(self, plans: Sequence[PlanRecord]) -> None:
        super().__init__()
        self.plans = plans


def solve(whole: NetworkRecord, question: Question) -> list[PlanRecord]:
    """Return the best plan, with what the solver proved about it, and then any runners-up."""
    with record_notices() as notices:
        objective, posed = pose(whole, question)
        problem = posed.problem
        network = posed.network
        radius = (
            None if objective.has_radius else request.radius_to_report(network, question.within)
        )
        advice = _how_to_stop() if problem.clock.seconds_left() == INFINITY else ""
        gap_of = partial(objective.gap, total_demand=float(network.totals["total_demand"]))
        with np.errstate(over="ignore", under="ignore"), progress.searching(gap_of, advice):
            solution = _solve_or_explain(objective, posed)
            progress.status("Evaluating the plan")
            evaluations = _evaluate_ranked_plans(objective, posed, solution)
        if isinstance(posed.at, str):
            note_unbuildable_sites(network, evaluations[0].facilities, len(problem.existing))
        note_long_snaps(network, evaluations[0].facilities)

    baselines = without_apart = None
    if solution.baselines is not None:
        baselines = Baselines(*(as_number(network, each) for each in solution.baselines))
    if solution.without_apart is not None:
        without_apart = min(solution.without_apart, evaluations[0].objective)
    witness = tuple(client_name(network, client) for client in solution.witness)
    plans = []
    for evaluation in evaluations:
        background = Background.of(
            network,
            facilities=evaluation.facilities,
            baselines=baselines,
            without_apart=without_apart,
            notices=tuple(notices),
            radius=radius,
            typed_unit=typed_unit(question.within),
        )
        plan = build_plan(
            objective,
            evaluation,
            background,
            **proof_of(solution, evaluation.objective)._asdict(),
            witness=witness,
            method=solution.method,
            at=posed.at,
            existing=len(problem.existing),
            apart=problem.apart,
            distinct=bool(question.distinct),
        )
        plans.append(plan)
    if problem.clock.was_interrupted:
        raise SolveInterrupted(plans)
    return plans


def _how_to_stop() -> str:
    """Return the hint that tells the user how to stop a long run and keep its best plan."""
    return either(
        "Press Ctrl-C for the best plan so far, or next time set --time-limit.",
        "Interrupt it (Ctrl-C) to raise netcenter.Interrupted, whose `plan` is the best so far; or "
        "next time pass time_limit=.",
    )


def _solve_or_explain(objective: Objective, posed: Posed) -> Solution:
    """Run the objective's solver and return its solution, or raise why it found no plan."""
    try:
        solution = objective.solve(posed)
    except TooManyCostsError as error:
        raise InputError(
            f"Each of {error.clients:,} places may fall back on {error.facilities:,} facilities, "
            f"and the limit is {error.limit:,} such pairs. Merge nearby places, or let fewer "
            f"facilities fail with {option('failure')}."
        ) from None
    if solution.has_plan:
        return solution
    if solution.status is Status.INFEASIBLE:
        raise objective.infeasibility_error(posed, solution)
    if posed.problem.clock.was_interrupted:
        raise KeyboardInterrupt
    if posed.problem.apart:
        raise InputError(
            "The time ran out before any sites were found that are so far apart. Raise "
            f"{option('time_limit')}, or lower {option('apart')}."
        )
    raise InputError(
        "The time ran out before any plan was found that reaches all demand. Raise "
        f"{option('time_limit')}, or allow more facilities."
    )


def _evaluate_ranked_plans(
    objective: Objective, posed: Posed, solution: Solution
) -> list[Evaluation]:
    """Evaluate the solver's plan, and as many runners-up as there is time for, the best first."""
    problem = posed.problem
    paths = ShortestPaths()
    failure = problem.with_new(len(solution.sites) - len(problem.existing)).failure
    evaluations: list[Evaluation] = []
    for sites in solution.sites, *solution.runners_up:
        is_late = problem.clock.overtime(_RANKING_OVERTIME).expired()
        if evaluations and is_late and not problem.clock.was_interrupted:
            break
        facilities = Facilities(posed.network.space, sites, failure, paths)
        evaluations.append(objective.evaluate(posed.network, facilities))
    if len(evaluations) <= len(solution.runners_up) or not solution.is_ranking_proven:
        notice("The time ran out, so there may be plans that belong in this list and are missing.")
    return sorted(evaluations, key=lambda evaluation: evaluation.objective)
