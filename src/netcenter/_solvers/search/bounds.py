"""What a search has so far: its best plans, priced on the whole network, and a lower bound."""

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
from netcenter._solvers.search.clients import Clients
from netcenter._solvers.search.objective import Objective
from netcenter._solvers.solution import Solution

METHOD = "general"


class Priced(NamedTuple):
    objective: Number
    sites: Sequence[Point]
    """The new ones."""


class Bounds:
    """Keeps the `count` best plans that have different sets of sites."""

    def __init__(self, clients: Clients, count: int = 1) -> None:
        self.problem, self.clients, self.count = clients.problem, clients, count
        self.objective = Objective(clients)
        self.plans: list[Priced] = []
        self._by_sites: dict[tuple[Point, ...], Priced] = {}
        self.lower: Number = 0

    @property
    def upper(self) -> Number:
        """A plan must cost less than this to be kept."""
        return self.plans[-1].objective if len(self.plans) == self.count else INFINITY

    @property
    def open(self) -> bool:
        if self.problem.is_settled(self.lower, self.upper):
            return False
        return not self.problem.clock_for(bool(self.plans)).expired()

    def raise_lower(self, bound: Number) -> None:
        self.lower = max(self.lower, bound)
        progress.gap(self.upper, self.lower)

    def price(self, new: Sequence[Point], held: Sequence[Client], extra: int = 0) -> list[Client]:
        """Price a plan, and keep it if it is good. Returns the clients of `priced`."""
        objective, worst = self.priced(new, held, extra)
        if objective < self.upper and not (self.problem.distinct and len(set(new)) < len(new)):
            self._keep(Priced(objective, new))
        progress.gap(self.upper, self.lower)
        return worst

    def _keep(self, plan: Priced) -> None:
        """List a plan in its place, unless the same sites are listed at no higher cost."""
        key = tuple(sorted(plan.sites))
        if rival := self._by_sites.get(key):
            if rival.objective <= plan.objective:
                return
            self.plans.remove(rival)
        self._by_sites[key] = plan
        insort(self.plans, plan, key=lambda each: each.objective)
        if len(self.plans) > self.count:
            del self._by_sites[tuple(sorted(self.plans.pop().sites))]

    def priced(
        self, new: Sequence[Point], held: Sequence[Client], extra: int = 0
    ) -> tuple[Number, list[Client]]:
        """A plan's objective, and the clients that it serves worse than any that are `held`.

        Those are the worst of each scenario, and up to `extra` more.
        """
        distances = [*self.clients.fixed, *self.clients.from_each(new)]
        is_crowded = len(risky(self.clients.failure)) > MOST_LISTED
        if is_crowded and self.problem.space.kind != "served-edges":
            objective, worst = self._all_at_once(distances)
        else:
            objective, worst = self._one_by_one(distances, held, extra)
        known = set(held)
        return objective, [client for client in dict.fromkeys(worst) if client not in known]

    def _one_by_one(
        self, distances: Sequence[Array], held: Sequence[Client], extra: int
    ) -> tuple[Number, list[Client]]:
        space, worst = self.problem.space, []
        objective: Number = 0
        for working, chance in scenarios(self.clients.failure):
            distance = reduce(np.minimum, [distances[i] for i in working])
            cost = space.costs(distance)
            first, known = int(cost.argmax()), space.costs_of(held, distance).max(initial=0)
            objective += chance * cost[first] if cost[first] < INFINITY else INFINITY
            if known < cost[first]:
                numbers = [first]
                if 0 < extra < len(cost):
                    more = cost.argpartition(-extra)[-extra:]
                    numbers += more[cost[more] > 0].tolist()
                worst += [space.client(number, distance) for number in numbers]
        return objective, worst

    def _all_at_once(self, distances: Sequence[Array]) -> tuple[Number, list[Client]]:
        space, outages = self.problem.space, self.objective.outages
        assert outages is not None
        worst, cost = outages.worst_clients([space.costs(each)[:, None] for each in distances])
        found = np.flatnonzero(np.bincount(worst[cost > 0])).tolist()
        return expected(outages.chances, cost)[0], list(found)

    def solution(self) -> Solution:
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
