"""Solves a plan's witness again, to see that no allowed sites serve it for less than the bound."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations, product
from typing import Any

import numpy as np

from netcenter._base.notices import notice
from netcenter._base.wording import counted
from netcenter._verify import graph_witness
from netcenter._verify.case import TOLERANCE, Case, RejectedError
from netcenter._verify.graph_witness import TooLargeError
from netcenter._verify.metric import Spot, TreeMetric
from netcenter._verify.tree_witness import tree_optimum

_MOST_IN_FRACTIONS = 400
_MOST_COSTS = 5e7
_MOST_FAILING = 13


class OnlyAtVerticesError(Exception):
    """No vertices beat the bound, and points between them could not be tried."""


def check_bound(case: Case, spots: Sequence[Spot]) -> str:
    plan, bound = case.plan, case.plan.lower_bound
    if bound is None:
        if plan.optimal:
            raise RejectedError("The plan claims to be optimal, but has no lower bound.")
        return "The plan claims no lower bound, so it is not shown to be optimal."
    if plan.optimal or not bound <= plan.objective:
        case.agree("The plan's lower bound", bound, "its objective is", plan.objective)
    if case.question.is_sum:
        skipped = "The lower bound was not checked: it rests on all the demand, and on a search."
        notice(skipped)
        return skipped
    witness = [x for x in case.clients(plan.witness, "witness") if case.demand[next(iter(x))]]
    size = counted(
        len(witness),
        "place" if case.serves_edges else "vertex",
        None if case.serves_edges else "vertices",
    )
    plainly_true = max(plan.existing, plan.survive + 1) if case.question.covers_everyone else 0
    try:
        if (
            bound > plainly_true
            and plan.existing < len(spots)
            and (not witness or _Witness(case, witness, spots[: plan.existing]).beats(bound))
        ):
            raise RejectedError(
                f"The witness is too weak: its {size} can be served for less than the plan's "
                f"lower bound, {float(bound):.12g}."
            )
    except TooLargeError:
        skipped = f"The lower bound was not checked: with {size}, it would take too long."
    except OnlyAtVerticesError:
        skipped = "The lower bound was checked for sites at vertices, but not checked along edges."
    else:
        verdict = "the plan is optimal" if plan.optimal else "the bound holds, but not optimality"
        return f"Solved it again for the {size} on which its proof rests: {verdict}."
    notice(skipped)
    return skipped


class _Witness:
    def __init__(self, case: Case, clients: Sequence[Spot], fixed: Sequence[Spot]) -> None:
        self.case, self.plan, self.clients, self.fixed = case, case.plan, clients, fixed
        self.new = len(self.plan.sites) - len(fixed)
        self.weights = case.demand[[next(iter(client)) for client in clients]]
        self.demand = self.weights.astype(float)

    def beats(self, bound: Any) -> bool:
        """Whether some allowed sites serve the clients for less."""
        plan, metric = self.plan, self.case.metric
        if plan.within is not None:
            return self._covers(
                float(plan.within) * (1 + 1e-13) + math.ulp(0),
                math.ceil(bound) - 1 - len(self.fixed),
            )
        limit = bound * (1 - self.case.tolerance)
        is_packing = not any(plan.failure) and len(self.clients) <= self.new + 1
        if (
            isinstance(metric, TreeMetric)
            and plan.at == "anywhere"
            and (is_packing or len(plan.sites) == self.new <= 2)
        ):
            return self._beaten_on_tree(metric, limit)
        limit = float(limit * (1 - TOLERANCE / 9))
        if not (any(plan.failure) or plan.apart) and (self.new > 2 or plan.survive or self.fixed):
            return self._covers(limit, self.new)
        if sum(map(bool, plan.failure)) > _MOST_FAILING:
            raise TooLargeError
        return self._beaten_by_enumeration(limit)

    @cached_property
    def costs(self) -> Any:
        """A row for each site, and a column for each client."""
        if len(self.clients) * len(self.case.network.site_labels) > _MOST_COSTS:
            raise TooLargeError
        inward = self.case.plain.inward
        columns = [
            np.min([inward(v) + float(way) for v, way in x.items()], axis=0) for x in self.clients
        ]
        return np.column_stack(columns) * self.demand

    @cached_property
    def given(self) -> list[Any]:
        """For each existing facility, a table of one row."""
        return [
            np.min([self.costs[[v]] + self.demand * float(x) for v, x in spot.items()], axis=0)
            for spot in self.fixed
        ]

    @cached_property
    def allowed(self) -> Any:
        sites, plan = self.case.network.site_labels, self.plan
        allowed = (
            np.arange(len(sites))
            if isinstance(plan.at, str)
            else np.unique(self.case.numbers(plan.at, "candidate", sites))
        )
        for spot in self.fixed if plan.survive or plan.distinct else ():
            allowed = allowed[~np.isin(allowed, [v for v, way in spot.items() if way == 0])]
        for spot in self.fixed if plan.apart else ():
            allowed = allowed[self._far_from(spot)[allowed]]
        return allowed

    def _beaten_on_tree(self, metric: TreeMetric, limit: Any) -> bool:
        clients, weights = dict(enumerate(self.clients)), self.weights
        if len(clients) > (
            _MOST_IN_FRACTIONS if any(self.plan.failure) else 5 * _MOST_IN_FRACTIONS
        ):
            raise TooLargeError
        if (
            self.fixed
        ):  # Nothing fails here, so a vertex that an existing site serves is out of play.
            served = self.case.costs(metric.distances(self.fixed))
            clients = {i: x for i, x in clients.items() if served[next(iter(x))] >= limit}
        ends = metric.between(list({v for client in clients.values() for v in client}))
        distance = {
            (i, j): _between(a, b, ends) for (i, a), (j, b) in product(clients.items(), repeat=2)
        }
        failure = [Fraction(x) for x in self.plan.failure[len(self.fixed) :]]
        return bool(
            tree_optimum({i: Fraction(weights[i]) for i in clients}, distance, failure) < limit
        )

    def _covers(self, limit: float, count: int) -> bool:
        needs = (
            self.plan.survive
            + 1
            - sum((row[0] < limit for row in self.given), np.zeros(len(self.demand)))
        )
        serves = [self.costs[self.allowed] < limit]
        if self.plan.at == "anywhere":
            serves += graph_witness.served_along_edges(*self._edges(), self.demand, limit)
        return graph_witness.can_cover(np.vstack(serves), needs, count)

    def _far_from(self, spot: Spot) -> Any:
        """For every site, whether it is far enough away."""
        return separations(self.case, spot) >= float(self.plan.apart) * (1 - 1e-13)

    def _edges(self) -> tuple[Any, Any, Any]:
        source, target, length = self.case.edges
        return length.astype(float), self.costs[source], self.costs[target]

    def _beaten_by_enumeration(self, limit: float) -> bool:
        plan, budget = self.plan, graph_witness.Budget()
        chances = {working: float(chance) for working, chance in self.case.chances().items()}
        if plan.at == "anywhere" and len(plan.sites) <= 2:
            options = [(np.zeros(1), row, row) for row in self.given] + [self._edges()] * self.new
            return graph_witness.cheaper_on_edges(options, self.demand, chances, limit)
        if plan.at == "anywhere" and self.new == 1:
            return graph_witness.cheaper_beside(
                self.given, self._edges(), self.demand, chances, limit
            )
        options = self.given + [self.costs[self.allowed]] * self.new
        is_far = cache(lambda i: self._far_from({self.allowed[i]: 0})[self.allowed])
        for choice in graph_witness.cheaper_choices(options, chances, limit, budget):
            budget.spend(0)
            pairs = list(combinations(choice[len(self.fixed) :], 2))
            if plan.distinct and any(a == b for a, b in pairs):
                continue
            if not plan.apart or all(is_far(a)[b] for a, b in pairs):
                return True
        if plan.at == "anywhere":
            raise OnlyAtVerticesError
        return False


def separations(case: Case, spot: Spot) -> Any:
    return np.min([case.plain.separations(v) + float(way) for v, way in spot.items()], axis=0)


def _between(a: Spot, b: Spot, ends: Mapping[tuple[int, int], Fraction]) -> Fraction:
    """On a tree, given the distances between the ends of their edges."""
    if a.keys() == b.keys():
        return min(abs(Fraction(a[v]) - Fraction(b[v])) for v in a)
    if len(a) == len(b) == 1:
        return ends[next(iter(a)), next(iter(b))]
    return min(ends[u, v] + Fraction(a[u]) + Fraction(b[v]) for u in a for v in b)
