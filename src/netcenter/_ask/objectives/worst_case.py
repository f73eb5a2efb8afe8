"""The least worst demand x distance: the p-center, and with failures the backup p-center."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from netcenter._ask import rules
from netcenter._ask.expected_worst import expected_worst, worst_after_closing
from netcenter._ask.objectives.objective import Evaluation, Figure, Objective, Posed, Wording
from netcenter._ask.sites import as_number, client_name, negligible_move, with_new_snapped
from netcenter._ask.unreachable import unreachable_demand_error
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
    """This objective minimises the largest demand x distance, in expectation over failures.

    With `survive`, it minimises that cost under the worst loss of so many facilities.
    """

    name = "worst-case"
    saved_format = 1
    worst_client_term = "worst-served place"

    def check_sites(self, network: NetworkRecord, failure: Sequence[Number]) -> None:
        """Refuse more facilities that may fail than the scenarios can be enumerated for."""
        most = MOST_FAILING_ON_EDGES if network.space.kind == "served-edges" else MOST_FAILING
        if (failing := sum(chance > 0 for chance in failure)) > most:
            raise InputError(
                f"{failing} facilities may fail, and for the worst case the limit is {most}, "
                "because each doubles the scenarios. Go by the average or by coverage, which have "
                f"no such limit, or use center with {option('survive', 1)}."
            )

    def restricted(self, problem: Problem) -> Problem:
        """Return the problem with only the sites that `survive`, `distinct` and `apart` allow."""
        if problem.p <= self.survive:
            raise InputError(
                f"To survive the loss of {self.survive:,}, there must be at least "
                f"{self.survive + 1:,} facilities, and p is {problem.p:,}. Raise p."
            )
        if self.survive or problem.distinct:
            problem = rules.require_distinct_sites(problem)
        if problem.apart:
            problem = rules.away_from_existing(problem)
        rules.check_served_edges(problem, may_lie_on_edges=problem.is_classic)
        return problem

    def solve(self, posed: Posed) -> Solution:
        """Find the sites with the least worst cost, first without any minimum separation."""
        if not posed.problem.apart:
            return self._solve_and_break_ties(posed, posed.problem.leaving_time_for_ties())
        from netcenter._solvers.search.separation import are_apart

        # The best plan without the rule shows what the rule costs, and may well obey it.
        relaxed = _without_apart(posed)
        solution = self._solve_and_break_ties(relaxed, relaxed.problem.leaving_time_for_ties())
        if not solution.has_plan:
            return solution
        facilities = Facilities(posed.problem.space, solution.sites, posed.problem.failure)
        without_apart = self.evaluate(posed.network, facilities).objective
        if posed.plans > 1 or not are_apart(posed.problem, solution.sites):
            solution = self._solve_and_break_ties(posed, posed.problem)
        return replace(solution, without_apart=without_apart)

    def _solve_and_break_ties(self, posed: Posed, timed: Problem) -> Solution:
        """Solve `timed`, the posed problem with the solver's time limit, and then break ties.

        Ties are broken in the time that is left, and new sites that rounding left beside a vertex
        are snapped to it.
        """
        problem = posed.problem
        solution = run_solver(timed, posed.method, posed.plans)
        if not solution.has_plan:
            return solution
        if posed.plans == 1 and not (problem.is_classic and problem.space.tree):
            from netcenter._solvers.ties.moves import with_ties_broken

            solution = with_ties_broken(problem, solution)
        tolerance = negligible_move(posed.network, solution.lower_bound)
        sites = with_new_snapped(solution.sites, len(problem.existing), tolerance)
        return replace(solution, sites=sites)

    def infeasibility_error(self, posed: Posed, infeasible: Solution) -> InputError:
        """Return the error for a separation that cannot be met, or for unreachable demand."""
        if infeasible.without_apart is not None:
            return rules.separation_error(posed.problem)
        problem = _without_apart(posed).problem if posed.problem.apart else posed.problem
        return unreachable_demand_error(posed.network, problem, infeasible.witness)

    def scenario_outcomes(
        self, facilities: Facilities, scenarios: Scenarios
    ) -> list[tuple[Client, Number]]:
        """Return the worst-served client and its demand x distance in each scenario."""
        return worst_served(facilities, scenarios)

    def evaluate(self, network: NetworkRecord, facilities: Facilities) -> Evaluation:
        """Compute the expected worst cost, or with `survive` the cost of the worst failure."""
        chance_any_works = sum(chance_of_each_count(facilities.failure)[1:])
        listed = self.listed_scenarios(network, facilities, chance_any_works)
        if self.survive == 0:
            objective = as_number(network, expected_worst(facilities))
            return Evaluation(facilities, listed, objective, objective / chance_any_works)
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
        """Return the expected worst cost without each facility, or None if that takes long."""
        return worst_after_closing(facilities)

    def figure(self, total_demand: float, even_demand: float | None) -> Figure:
        """Return how costs are shown: as distances if all demand is equal, else as they are."""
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
    """Return the relaxation without minimum separation: for one plan, in a part of the time."""
    problem = posed.problem
    allowed = np.arange(problem.space.site_count)
    if not isinstance(posed.at, str):
        allowed = np.array(posed.network.site_labels.numbers(posed.at, "Candidate"))
    clock = problem.clock.share(0.4)
    relaxed = replace(problem, apart=0, distinct=False, allowed=allowed, clock=clock)
    return posed._replace(problem=relaxed, plans=1)
