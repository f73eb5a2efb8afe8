"""The state of the general solver: its best plans, evaluated on all clients, and a lower bound."""

from bisect import insort
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from netcenter._base import progress
from netcenter._base.numbers import INFINITY, Array, Number
from netcenter._distance.point import Point
from netcenter._distance.space import Client
from netcenter._solvers.outages import expected
from netcenter._solvers.scenarios import MOST_LISTED, risky, scenarios
from netcenter._solvers.search.clients import WorkingSet
from netcenter._solvers.search.partial_objective import ScenarioObjective
from netcenter._solvers.solution import Solution

METHOD = "general"


class EvaluatedPlan(NamedTuple):
    """A plan's new sites, and its objective on the whole network."""

    objective: Number
    sites: Sequence[Point]
    """The new sites only, without the existing ones."""


class Bounds:
    """The lower bound so far, and the `count` best plans that have different sets of sites."""

    def __init__(self, clients: WorkingSet, count: int = 1) -> None:
        self.problem = clients.problem
        self.clients = clients
        self.count = count
        self.objective = ScenarioObjective(clients)
        self.plans: list[EvaluatedPlan] = []
        self._by_sites: dict[tuple[Point, ...], EvaluatedPlan] = {}
        self.lower: Number = 0

    @property
    def upper(self) -> Number:
        """Return the objective that a plan must beat to be kept, which is infinite at first."""
        return self.plans[-1].objective if len(self.plans) == self.count else INFINITY

    @property
    def is_open(self) -> bool:
        """Tell whether a gap remains between the bounds and there is still time to close it."""
        if self.problem.is_settled(self.lower, self.upper):
            return False
        return not self.problem.clock_for(bool(self.plans)).expired()

    def raise_lower(self, bound: Number) -> None:
        """Raise the lower bound to `bound` if that is higher, and report the gap as progress."""
        self.lower = max(self.lower, bound)
        progress.gap(self.upper, self.lower)

    def evaluate_and_keep(
        self, new: Sequence[Point], held: Sequence[Client], extra: int = 0
    ) -> list[Client]:
        """Evaluate the plan with these `new` sites, and keep it if it is among the best.

        Return the clients to add to the working set, as `evaluate` does.
        """
        objective, worst = self.evaluate(new, held, extra)
        if objective < self.upper and not (self.problem.distinct and len(set(new)) < len(new)):
            self._keep(EvaluatedPlan(objective, new))
        progress.gap(self.upper, self.lower)
        return worst

    def _keep(self, plan: EvaluatedPlan) -> None:
        """Insert a plan in order of objective, unless the same sites are kept at no higher cost."""
        key = tuple(sorted(plan.sites))
        if rival := self._by_sites.get(key):
            if rival.objective <= plan.objective:
                return
            self.plans.remove(rival)
        self._by_sites[key] = plan
        insort(self.plans, plan, key=lambda each: each.objective)
        if len(self.plans) > self.count:
            del self._by_sites[tuple(sorted(self.plans.pop().sites))]

    def evaluate(
        self, new: Sequence[Point], held: Sequence[Client], extra: int = 0
    ) -> tuple[Number, list[Client]]:
        """Return a plan's objective, and the clients that it serves worse than any in `held`.

        Those are the worst-served client of each scenario, and up to `extra` more for each.
        """
        distances = [*self.clients.fixed, *self.clients.from_each(new)]
        has_many_scenarios = len(risky(self.clients.failure)) > MOST_LISTED
        if has_many_scenarios and self.problem.space.kind != "served-edges":
            objective, worst = self._evaluate_all_scenarios(distances)
        else:
            objective, worst = self._evaluate_each_scenario(distances, held, extra)
        known = set(held)
        return objective, [client for client in dict.fromkeys(worst) if client not in known]

    def _evaluate_each_scenario(
        self, distances: Sequence[Array], held: Sequence[Client], extra: int
    ) -> tuple[Number, list[Client]]:
        """Return the objective and the clients to add, going through the scenarios one at a time.

        `distances` has an array for each facility. `held` and `extra` are as in `evaluate`.
        """
        space = self.problem.space
        worst = []
        objective: Number = 0
        for working, chance in scenarios(self.clients.failure):
            distance = reduce(np.minimum, [distances[i] for i in working])
            cost = space.costs(distance)
            first = int(cost.argmax())
            known = space.costs_of(held, distance).max(initial=0)
            objective += chance * cost[first] if cost[first] < INFINITY else INFINITY
            if known < cost[first]:
                numbers = [first]
                if 0 < extra < len(cost):
                    more = cost.argpartition(-extra)[-extra:]
                    numbers += more[cost[more] > 0].tolist()
                worst += [space.client(number, distance) for number in numbers]
        return objective, worst

    def _evaluate_all_scenarios(self, distances: Sequence[Array]) -> tuple[Number, list[Client]]:
        """Return the objective and every scenario's worst client, in whole-array steps."""
        space = self.problem.space
        outages = self.objective.outages
        assert outages is not None
        worst, cost = outages.worst_clients([space.costs(each)[:, None] for each in distances])
        found = np.flatnonzero(np.bincount(worst[cost > 0])).tolist()
        return expected(outages.chances, cost)[0], list(found)

    def solution(self) -> Solution:
        """Return the best plan with its bound, witness and runners-up, or why there is none."""
        witness = list(self.clients.witness)
        if not self.plans:
            if self.lower == INFINITY:
                return Solution.infeasible(METHOD, witness)
            return Solution.out_of_time(METHOD)
        best, *rest = [[*self.problem.existing, *plan.sites] for plan in self.plans]
        if self.count == 1:
            return Solution(best, self.lower, witness, METHOD)
        # Here `lower` bounds only the plans that are not listed.
        return Solution(
            best,
            min(self.lower, self.plans[0].objective),
            witness,
            METHOD,
            runners_up=rest,
            is_ranking_proven=self.problem.is_settled(self.lower, self.upper),
        )
