"""The objective on some clients, as a function of their costs from the new facilities.

It never falls when a cost rises, so lower bounds on the costs give a lower bound on it.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import Array, Number
from netcenter._solvers.outages import Outages, expected
from netcenter._solvers.scenarios import optimistic_scenarios, risky, scenarios
from netcenter._solvers.search.clients import WorkingSet

_MOST_TERMS = 128
"""The most scenarios that get a term each. More give tighter but slower bounds."""

_MOST_CELLS = 2**18
"""Scenarios x plans in one table, which then stays in the cache."""


class Term(NamedTuple):
    """A scenario: its probability, and which of the existing and of the new facilities work."""

    chance: Number
    fixed: tuple[int, ...]
    new: tuple[int, ...]


class ScenarioObjective:
    """The sum over scenarios of probability x worst cost, for many plans at once.

    Costs come as one array for each new facility, with a row for a client and a column for a plan.
    With very many scenarios the `terms` only give a lower bound, and `outages` gives the exact
    value.
    """

    def __init__(self, clients: WorkingSet) -> None:
        failure = clients.failure
        self.fixed_count = len(clients.fixed)
        self.outages: Outages | None = None
        if 2 ** (count := len(risky(failure))) <= _MOST_TERMS:
            cases = scenarios(failure)
        else:
            sizes = np.cumsum([math.comb(count, down) for down in range(count)])
            cases = optimistic_scenarios(failure, int((sizes <= _MOST_TERMS).sum()) - 1)
            self.outages = Outages(failure)
        self.terms = [
            Term(
                chance,
                tuple(i for i in working if i < self.fixed_count),
                tuple(i - self.fixed_count for i in working if i >= self.fixed_count),
            )
            for working, chance in cases
        ]
        self.chances = np.array([term.chance for term in self.terms])

    def __call__(self, costs: Sequence[Array], fixed: Array) -> Array:
        """Return the sum of the `terms` for each plan. `fixed` is as in `Rows`."""
        worst = np.zeros((len(self.terms), max(cost.shape[1] for cost in costs)), costs[0].dtype)
        self.raise_worst_costs(worst, costs, self.caps(fixed))
        return self.total(worst)

    def caps(self, fixed: Array) -> list[Array | None]:
        """Return, for each term, the clients' costs from the nearest working existing facility.

        The entry is None for a term in which no existing facility works.
        """
        return [
            fixed[:, list(term.fixed)].min(axis=1, keepdims=True) if term.fixed else None
            for term in self.terms
        ]

    def raise_worst_costs(
        self,
        worst: Array,
        costs: Sequence[Array],
        caps: Sequence[Array | None],
        *,
        skip_lone_facility: bool = False,
    ) -> None:
        """Raise `worst`, indexed by term and plan, in place to these clients' greatest cost.

        `skip_lone_facility` skips the terms in which one new facility is all that works.
        """
        nearest: dict[tuple[int, ...], Array] = {(i,): cost for i, cost in enumerate(costs)}
        for row, term, cap in zip(worst, self.terms, caps, strict=True):
            if cap is None and skip_lone_facility and len(term.new) == 1:
                continue
            paid = _nearest(term.new, nearest) if term.new else cap
            assert paid is not None
            if cap is not None and term.new:
                paid = np.minimum(paid, cap)
            np.maximum(row, paid.max(axis=0, initial=0), out=row)

    def total(self, worst: Array) -> Array:
        """Return each plan's probability-weighted sum of `worst`, which has a row for each term."""
        return expected(self.chances, worst)

    def over_all_scenarios(self, costs: Sequence[Array], fixed: Array) -> Array:
        """Return each plan's objective over all scenarios, where the `terms` cover only some."""
        assert self.outages is not None
        step = max(1, _MOST_CELLS // len(self.outages.chances))
        totals = []
        for start in range(0, costs[0].shape[1], step):
            each = [*fixed.T[:, :, None], *(cost[:, start : start + step] for cost in costs)]
            totals.append(expected(self.outages.chances, self.outages.worst_costs(each)))
        return np.concatenate(totals)


def _nearest(group: tuple[int, ...], known: dict[tuple[int, ...], Array]) -> Array:
    """Return the costs from the nearest facility of `group`, and memoize them in `known`.

    As a closure that calls itself, this would keep every batch until the garbage collector ran.
    """
    if group not in known:
        known[group] = np.minimum(_nearest(group[:-1], known), known[group[-1:]])
    return known[group]
