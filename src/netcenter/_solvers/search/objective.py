"""The objective on a set of clients, as a function of the new facilities' costs."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from netcenter._base.numbers import Array, Number
from netcenter._solvers.problem import Problem
from netcenter._solvers.scenarios import scenarios


class Objective:
    """Scenarios are grouped by which new facilities work; existing ones only cap the costs."""

    def __init__(self, problem: Problem, existing: Sequence[Array]) -> None:
        self.constant: Number = 0
        self.terms: dict[tuple[int, ...], list[tuple[Number, Array | None]]] = {}
        for working, chance in scenarios(problem.failure):
            new = tuple(i - len(existing) for i in working if i >= len(existing))
            old = [existing[i][:, None] for i in working if i < len(existing)]
            cap = reduce(np.minimum, old) if old else None
            if new:
                self.terms.setdefault(new, []).append((chance, cap))
            elif cap is not None:
                self.constant += chance * cap.max()

    def __call__(self, costs: Sequence[Array], eccentricity: Sequence[Array]) -> Array:
        """`costs[i]` has a row for each client and a column for each choice of sites.

        It never falls when a cost rises, so floors in place of costs give a lower bound.
        """
        nearest: dict[tuple[int, ...], Array] = {(i,): cost for i, cost in enumerate(costs)}
        total = np.array(self.constant)
        for group, terms in self.terms.items():
            for chance, cap in terms:
                if cap is not None:
                    worst = np.minimum(_nearest(group, nearest), cap).max(axis=0)
                elif len(group) == 1:
                    worst = eccentricity[group[0]]
                else:
                    worst = _nearest(group, nearest).max(axis=0)
                total = total + chance * worst
        return total


def _nearest(group: tuple[int, ...], known: dict[tuple[int, ...], Array]) -> Array:
    """The costs from the nearest facility of `group`, which are added to those `known`.

    As a closure that calls itself, this would keep every batch until the garbage collector ran.
    """
    if group not in known:
        known[group] = np.minimum(_nearest(group[:-1], known), known[group[-1:]])
    return known[group]
