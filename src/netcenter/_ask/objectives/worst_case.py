"""The least worst demand x distance: the p-center, and with failures the backup p-center."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from netcenter._ask import rules
from netcenter._ask.expected_worst import expected_worst, worst_after_closing
from netcenter._ask.objectives.objective import Evaluation, Figure, Objective, Posed, Wording
from netcenter._ask.reach import out_of_reach
from netcenter._ask.sites import as_number, client_name, negligible_move, with_new_snapped
from netcenter._base.errors import InputError
from netcenter._base.numbers import INFINITY, Number
from netcenter._base.wording import offer, option
from netcenter._distance.facilities import Facilities
from netcenter._distance.scenario_costs import Scenarios, worst_loss, worst_served
from netcenter._distance.space import Client
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import PlanFields, Scenario
from netcenter._solvers.methods import run_solver
from netcenter._solvers.problem import Problem
from netcenter._solvers.scenarios import chance_of_each_count
from netcenter._solvers.solution import Solution

MOST_FAILING = 20
MOST_FAILING_ON_EDGES = 12
"""Each facility that may fail doubles the scenarios, which on served edges go one by one."""

NO_SITE_HELPS = "no other site would lower the {figure}"


class WorstCase(Objective):
    name = "worst-case"
    saved_format = 1
    standout = "worst-served place"

    def check_sites(self, network: NetworkRecord, failure: Sequence[Number]) -> None:
        most = MOST_FAILING_ON_EDGES if network.space.kind == "served-edges" else MOST_FAILING
        if (failing := sum(chance > 0 for chance in failure)) > most:
            raise InputError(
                f"{failing} facilities may fail, and for the worst case the limit is {most}, "
                "because each doubles the scenarios. Go by the average or by coverage, which have "
                f"no such limit, or use center with {option('survive', 1)}."
            )

    def restricted(self, problem: Problem) -> Problem:
        if problem.p <= self.survive:
            raise InputError(
                f"To survive the loss of {self.survive:,}, there must be at least "
                f"{self.survive + 1:,} facilities, and p is {problem.p:,}. Raise p."
            )
        if self.survive or problem.distinct:
            problem = rules.one_to_a_site(problem)
        if problem.apart:
            problem = rules.away_from_existing(problem)
        rules.check_served_edges(problem, may_lie_on_edges=problem.is_classic)
        return problem

    def solve(self, posed: Posed) -> Solution:
        if not posed.problem.apart:
            return self._best(posed, posed.problem.leaving_time_for_ties())
        from netcenter._solvers.search.separation import are_apart

        # The best plan without the rule shows what the rule costs, and may well obey it.
        relaxed = _without_apart(posed)
        solution = self._best(relaxed, relaxed.problem.leaving_time_for_ties())
        if not solution.has_plan:
            return solution
        facilities = Facilities(posed.problem.space, solution.sites, posed.problem.failure)
        without_apart = self.evaluate(posed.network, facilities).objective
        if posed.plans > 1 or not are_apart(posed.problem, solution.sites):
            solution = self._best(posed, posed.problem)
        return replace(solution, without_apart=without_apart)

    def _best(self, posed: Posed, searched: Problem) -> Solution:
        """Solve the problem as it is to be `searched`, and break ties in the time that is left."""
        problem = posed.problem
        solution = run_solver(searched, posed.method, posed.plans)
        if not solution.has_plan:
            return solution
        if posed.plans == 1 and not (problem.is_classic and problem.space.tree):
            from netcenter._solvers.ties.moves import with_ties_broken

            solution = with_ties_broken(problem, solution)
        tolerance = negligible_move(posed.network, solution.lower_bound)
        sites = with_new_snapped(solution.sites, len(problem.existing), tolerance)
        return replace(solution, sites=sites)

    def no_plan(self, posed: Posed, infeasible: Solution) -> InputError:
        if infeasible.without_apart is not None:
            return rules.too_far_apart(posed.problem)
        problem = _without_apart(posed).problem if posed.problem.apart else posed.problem
        return out_of_reach(posed.network, problem, infeasible.witness)

    def in_scenarios(
        self, facilities: Facilities, scenarios: Scenarios
    ) -> list[tuple[Client, Number]]:
        return worst_served(facilities, scenarios)

    def evaluate(self, network: NetworkRecord, facilities: Facilities) -> Evaluation:
        something_works = sum(chance_of_each_count(facilities.failure)[1:])
        listed = self.listed_scenarios(network, facilities, something_works)
        if self.survive == 0:
            objective = as_number(network, expected_worst(facilities))
            return Evaluation(facilities, listed, objective, objective / something_works)
        cost: Number = INFINITY
        if len(facilities) > self.survive:  # The worst failure is listed, with no probability.
            client, cost, down = worst_loss(facilities, self.survive)
            working = tuple(np.delete(np.arange(len(facilities)), down).tolist())
            cost = as_number(network, cost)
            listed += (
                Scenario(working, as_number(network, 0), cost, client_name(network, client)),
            )
        return Evaluation(facilities, listed, cost, cost)

    def costs_after_closing(self, facilities: Facilities) -> Sequence[Number] | None:
        return worst_after_closing(facilities)

    def figure(self, total_demand: float, even_demand: float | None) -> Figure:
        if even_demand is None:
            return Figure("worst cost", "demand x distance", lambda cost: cost)
        return Figure("longest distance", "distance", lambda cost: cost / Fraction(even_demand))

    def wording(self, plan: PlanFields) -> Wording:
        wording = Wording(
            headline="{name}: {cost}{exactly}{meaning}",
            aim="They hold down the {figure}, which falls on {hardest}.",
            optimum="A move to serve that better would leave some other place as badly off.",
            shared_site=NO_SITE_HELPS,
            to_separate=offer("apart", of="backup_center"),
        )
        if not (any(plan.failure) and len(plan.sites) > 1):
            return wording
        return wording._replace(
            aim="They stay near the places that are hardest to serve ({hardest}), and near enough "
            "to each other to cover a failure.",
            optimum="No move gains more in one scenario than it loses in the others.",
            shared_site="moving them apart would gain less while both work than it loses when one "
            "fails",
        )


def _without_apart(posed: Posed) -> Posed:
    """Return the question for one plan with no rule on separation, and a part of the time."""
    problem = posed.problem
    allowed = np.arange(problem.space.site_count)
    if not isinstance(posed.at, str):
        allowed = np.array(posed.network.site_labels.numbers(posed.at, "Candidate"))
    clock = problem.clock.share(0.4)
    relaxed = replace(problem, apart=0, distinct=False, allowed=allowed, clock=clock)
    return posed._replace(problem=relaxed, plans=1)
