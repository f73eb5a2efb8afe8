"""The fewest facilities that leave no demand beyond a radius: location set covering."""

from dataclasses import replace

from netcenter._ask import rules
from netcenter._ask.objectives.objective import Evaluation, Figure, Posed, Wording
from netcenter._ask.objectives.worst_case import WorstCase
from netcenter._ask.sites import as_number, with_new_snapped
from netcenter._ask.unreachable import radius_too_small_error
from netcenter._base.errors import InputError
from netcenter._base.numbers import NEGLIGIBLE, Number
from netcenter._base.wording import counted, offer, option
from netcenter._distance.facilities import Facilities
from netcenter._distance.scenario_costs import Scenarios
from netcenter._distance.space import Client
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import PlanFields
from netcenter._solvers.methods import run_cover
from netcenter._solvers.problem import Problem
from netcenter._solvers.solution import Solution

FEWEST_PROVEN = "Proven optimal {scope}: no fewer would do."
FEWEST_UNPROVEN = "Not proven optimal: {scope}, as few as {fewest} may do."


class Cover(WorstCase):
    """This objective minimises the number of facilities that reach all demand within a radius.

    Demand only says who must be reached, so each cost is a distance.
    """

    name = "cover"
    saved_format = 2
    worst_client_term = "farthest place"
    has_radius = True
    counts_facilities = True

    def restricted(self, problem: Problem) -> Problem:
        """Return the problem with unweighted demand, refusing failure probabilities.

        With `survive`, sites that hold an existing facility are ruled out too.
        """
        if any(problem.failure):
            raise InputError(
                "If any facility may fail, no number of them is sure to reach everyone. Add "
                f"{offer('share')}, or use {option('survive', 1)} in place of {option('failure')}."
            )
        if self.survive:
            problem = replace(problem, allowed=rules.free_sites(problem))
            if len(rules.free_sites(problem)) + len(problem.existing) <= self.survive:
                raise InputError(
                    f"No number of facilities is enough to survive the loss of {self.survive:,}: "
                    "each needs a site of its own, and there are too few. Allow more sites."
                )
        rules.check_served_edges(problem, may_lie_on_edges=False)
        return replace(problem, space=problem.space.unweighted())

    def _tolerant_radius(self, problem: Problem) -> Number:
        """Return the radius, widened by a rounding tolerance unless arithmetic is exact."""
        return self.radius * (1 + NEGLIGIBLE) if problem.negligible else self.radius

    def solve(self, posed: Posed) -> Solution:
        """Find the fewest sites that cover all demand, and break ties among equally small plans."""
        from netcenter._solvers.ties.moves import with_ties_broken

        problem = posed.problem
        radius = self._tolerant_radius(problem)
        solution = run_cover(problem.leaving_time_for_ties(), radius)
        if not solution.has_plan:
            return solution
        demand = posed.network.space.demand
        solution = with_ties_broken(problem, solution, demand=demand, limit=radius)
        sites = with_new_snapped(solution.sites, len(problem.existing), (radius - self.radius) / 2)
        return replace(solution, sites=sites)

    def infeasibility_error(self, posed: Posed, infeasible: Solution) -> InputError:
        """Return the error that names the demand with too few allowed sites within the radius."""
        radius = self._tolerant_radius(posed.problem)
        return radius_too_small_error(posed.network, posed.problem, radius, infeasible.witness)

    def scenario_outcomes(
        self, facilities: Facilities, scenarios: Scenarios
    ) -> list[tuple[Client, Number]]:
        """Return the farthest client and its distance in each scenario."""
        return super().scenario_outcomes(facilities.unweighted, scenarios)

    def evaluate(self, network: NetworkRecord, facilities: Facilities) -> Evaluation:
        """Evaluate the facilities by distance alone, with their number as the objective value."""
        by_distance = super().evaluate(network, facilities.unweighted)
        count = as_number(network, len(facilities))
        return by_distance._replace(facilities=facilities, objective=count)

    def figure(self, total_demand: float, even_demand: float | None) -> Figure:
        """Return how costs are shown, which is always as the longest distance."""
        return super().figure(total_demand, 1)

    def wording(self, plan: PlanFields) -> Wording:
        count = counted(len(plan.sites), "facility leaves", "facilities leave")
        return Wording(
            headline=count + " no demand farther than {within}{whichever}.",
            aim="They reach all demand within {within}, even {hardest}.",
            optimum="Fewer would leave some demand too far away.",
            shared_site="no other site would lower the {figure}",
            proven=FEWEST_PROVEN,
            unproven=FEWEST_UNPROVEN,
        )
