"""Checks a plan's lower bound by solving the problem again for its witness alone.

The witness is a subset of the clients. Removing demand never raises the optimum, so the bound holds
if no allowed sites serve the witness for less.
"""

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
from netcenter._verify.case import TOLERANCE, PlanOnNetwork, RejectedError
from netcenter._verify.graph_witness import TooLargeError
from netcenter._verify.metric import Location, TreeMetric
from netcenter._verify.tree_witness import tree_optimum

_MOST_IN_FRACTIONS = 400
"""The largest witness solved in fractions on a tree; five times as many if nothing fails."""

_MOST_COSTS = 5e7
"""The largest matrix of sites x witness clients that is held in memory."""

_MOST_FAILING = 13
"""The most facilities that may fail for which all scenarios are enumerated."""


class OnlyAtVerticesError(Exception):
    """No vertices beat the bound, and points between them could not be tried."""


def check_bound(case: PlanOnNetwork, locations: Sequence[Location]) -> str:
    """Check the plan's lower bound and claim of optimality, and return a line for the user.

    Raise `RejectedError` if either is unsupported. A check that is skipped gives a notice.
    """
    plan = case.plan
    bound = case.plan.lower_bound
    if bound is None:
        if plan.optimal:
            raise RejectedError("The plan claims to be optimal, but has no lower bound.")
        return "The plan claims no lower bound, so it is not shown to be optimal."
    if plan.optimal or not bound <= plan.objective:
        case.require_equal("The plan's lower bound", bound, "its objective is", plan.objective)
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
    trivial_bound = max(plan.existing, plan.survive + 1) if case.question.covers_everyone else 0
    try:
        if (
            bound > trivial_bound
            and plan.existing < len(locations)
            and (
                not witness
                or _WitnessProblem(case, witness, locations[: plan.existing]).beats(bound)
            )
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


class _WitnessProblem:
    """The plan's problem for only the witness `clients`, with existing facilities at `fixed`."""

    def __init__(
        self, case: PlanOnNetwork, clients: Sequence[Location], fixed: Sequence[Location]
    ) -> None:
        self.case = case
        self.plan = case.plan
        self.clients = clients
        self.fixed = fixed
        self.new = len(self.plan.sites) - len(fixed)
        self.weights = case.demand[[next(iter(client)) for client in clients]]
        self.demand = self.weights.astype(float)

    def beats(self, bound: Any) -> bool:
        """Tell whether some allowed sites serve the witness with an objective under `bound`."""
        plan = self.plan
        metric = self.case.metric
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
        """Return the site-by-client costs of the clients on which the lower bound rests."""
        if len(self.clients) * len(self.case.network.site_labels) > _MOST_COSTS:
            raise TooLargeError
        to_client = self.case.float_metric.to_client
        columns = [
            np.min([to_client(v) + float(offset) for v, offset in x.items()], axis=0)
            for x in self.clients
        ]
        return np.column_stack(columns) * self.demand

    @cached_property
    def existing_costs(self) -> list[Any]:
        """Return the witness's costs from each existing facility, each as a matrix of one row."""
        return [
            np.min([self.costs[[v]] + self.demand * float(x) for v, x in location.items()], axis=0)
            for location in self.fixed
        ]

    @cached_property
    def allowed(self) -> Any:
        """Return the vertices at which the plan's candidates and rules allow a new facility."""
        sites = self.case.network.site_labels
        plan = self.plan
        allowed = (
            np.arange(len(sites))
            if isinstance(plan.at, str)
            else np.unique(self.case.vertex_numbers(plan.at, "candidate", sites))
        )
        for location in self.fixed if plan.survive or plan.distinct else ():
            allowed = allowed[
                ~np.isin(allowed, [v for v, offset in location.items() if offset == 0])
            ]
        for location in self.fixed if plan.apart else ():
            allowed = allowed[self._far_from(location)[allowed]]
        return allowed

    def _beaten_on_tree(self, metric: TreeMetric, limit: Any) -> bool:
        """Tell whether the witness's exact optimum on a tree is under `limit`."""
        clients = dict(enumerate(self.clients))
        weights = self.weights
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
            (i, j): _tree_distance(a, b, ends)
            for (i, a), (j, b) in product(clients.items(), repeat=2)
        }
        failure = [Fraction(x) for x in self.plan.failure[len(self.fixed) :]]
        return bool(
            tree_optimum({i: Fraction(weights[i]) for i in clients}, distance, failure) < limit
        )

    def _covers(self, limit: float, count: int) -> bool:
        """Tell whether `count` new sites can serve the whole witness at costs under `limit`."""
        needs = (
            self.plan.survive
            + 1
            - sum((row[0] < limit for row in self.existing_costs), np.zeros(len(self.demand)))
        )
        serves = [self.costs[self.allowed] < limit]
        if self.plan.at == "anywhere":
            serves += graph_witness.served_along_edges(*self._edges(), self.demand, limit)
        return graph_witness.can_cover(np.vstack(serves), needs, count)

    def _far_from(self, location: Location) -> Any:
        """Tell, for every site, whether it keeps the plan's minimum separation from `location`."""
        return separations(self.case, location) >= float(self.plan.apart) * (1 - 1e-13)

    def _edges(self) -> tuple[Any, Any, Any]:
        """Return the edges' lengths, and the witness's costs at their sources and targets."""
        source, target, length = self.case.edges
        return length.astype(float), self.costs[source], self.costs[target]

    def _beaten_by_enumeration(self, limit: float) -> bool:
        """Tell whether enumeration finds allowed sites with an objective under `limit`.

        Raise `OnlyAtVerticesError` if no vertices do, and points along edges could not be tried.
        """
        plan = self.plan
        budget = graph_witness.Budget()
        chances = {
            working: float(chance) for working, chance in self.case.scenario_probabilities().items()
        }
        if plan.at == "anywhere" and len(plan.sites) <= 2:
            options = [(np.zeros(1), row, row) for row in self.existing_costs] + [
                self._edges()
            ] * self.new
            return graph_witness.cheaper_on_edges(options, self.demand, chances, limit)
        if plan.at == "anywhere" and self.new == 1:
            return graph_witness.cheaper_beside_existing(
                self.existing_costs, self._edges(), self.demand, chances, limit
            )
        options = self.existing_costs + [self.costs[self.allowed]] * self.new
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


def separations(case: PlanOnNetwork, location: Location) -> Any:
    """Return the distance between `location` and every site, in the shorter direction."""
    return np.min(
        [case.float_metric.separations(v) + float(offset) for v, offset in location.items()], axis=0
    )


def _tree_distance(a: Location, b: Location, ends: Mapping[tuple[int, int], Fraction]) -> Fraction:
    """Return the distance between two locations on a tree, given those between their endpoints."""
    if a.keys() == b.keys():
        return min(abs(Fraction(a[v]) - Fraction(b[v])) for v in a)
    if len(a) == len(b) == 1:
        return ends[next(iter(a)), next(iter(b))]
    return min(ends[u, v] + Fraction(a[u]) + Fraction(b[v]) for u in a for v in b)
