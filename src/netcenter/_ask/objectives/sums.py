"""What the objectives that add over the clients have in common."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from netcenter._ask import request, rules
from netcenter._ask.objectives.objective import Evaluation, Objective
from netcenter._base.errors import InputError
from netcenter._base.numbers import Array, Number, is_exact
from netcenter._base.wording import option
from netcenter._distance.closures import others_work, sums_after_closing
from netcenter._distance.facilities import Facilities
from netcenter._distance.scenario_costs import Scenarios, farthest, totals
from netcenter._distance.space import Client
from netcenter._model.network import NetworkRecord
from netcenter._solvers.problem import Problem


class Sum(Objective):
    """These objectives add up a cost for each unit of demand that grows with its distance.

    Any number of facilities may fail.
    """

    saved_format = 3
    is_sum = True

    @abstractmethod
    def unit_cost(self, distance: Array) -> Array:
        """Return the cost of one unit of demand at each of these distances."""

    def check_sites(self, network: NetworkRecord, failure: Sequence[Number]) -> None:
        """Refuse demand along edges and exact arithmetic, which sums do not support."""
        request.require_vertex_demand(network.space)
        if is_exact(network.space.demand):
            raise InputError(
                "Exact arithmetic works only for the worst case. Leave out "
                f"{option('exact', True, of='read')}."
            )

    def restricted(self, problem: Problem) -> Problem:
        """Validate the new facilities' failure probabilities, and rule out occupied sites.

        Occupied sites stay allowed if sharing one can help or cannot be avoided, unless the problem
        asks for distinct sites.
        """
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
        if problem.distinct:
            return rules.require_distinct_sites(problem)
        free = rules.free_sites(problem)
        if any(problem.failure) or len(free) < problem.new:
            return problem
        return replace(problem, allowed=free)

    def scenario_outcomes(
        self, facilities: Facilities, scenarios: Scenarios
    ) -> list[tuple[Client, Number]]:
        """Return the farthest client and the total cost in each scenario."""
        space = facilities.space
        costs = totals(
            facilities, scenarios, lambda distance: space.costs(self.unit_cost(distance))
        )
        clients = [client for client, _ in farthest(facilities, scenarios)]
        return list(zip(clients, costs, strict=True))

    def evaluate(self, network: NetworkRecord, facilities: Facilities) -> Evaluation:
        """Compute the facilities' expected total cost, and the cost of each listed scenario."""
        chance_any_works = 1 - facilities.all_fail
        listed = self.listed_scenarios(network, facilities, chance_any_works)
        total = facilities.expected_sum(self.unit_cost, self.cost_if_all_fail)
        expected_cost = total if self.counts_all_failing else total / chance_any_works
        objective = float(len(facilities)) if self.counts_facilities else total
        return Evaluation(facilities, listed, objective, expected_cost)

    def costs_after_closing(self, facilities: Facilities) -> Sequence[Number]:
        """Return the expected total cost without each facility in turn."""
        costs = sums_after_closing(facilities, self.unit_cost, self.cost_if_all_fail)
        if not self.counts_all_failing:
            costs /= others_work(facilities)
        return list(costs)

    @property
    def cost_if_all_fail(self) -> float:
        """Return the cost of one unit of demand while no facility works."""
        return float(self.unit_cost(np.array(np.inf))) if self.counts_all_failing else 0
