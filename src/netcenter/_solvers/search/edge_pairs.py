"""The exact optimum with one site on each of two edges, for many pairs of edges at once.

At an optimum, one site is at a corner: an end of its edge, or where two cost lines cross. The
other is at a corner too, or where one of its costs equals one of the first site's. Trying all of
these is cheap only for few clients, so each pair of edges grows a small working set of its own.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import INFINITY, Array, Number


class Tents(NamedTuple):
    """Costs along edges: a row for each client and a column for each edge."""

    demand: Array
    start: Array
    end: Array
    length: Array

    def at(self, x: Array) -> Array:
        rising = self.start + self.demand * x
        cost: Array = np.minimum(rising, self.end + self.demand * (self.length - x), out=rising)
        return cost

    def columns(self, which: Array) -> "Tents":
        demand = self.demand if self.demand.shape[1] == 1 else self.demand[:, which]
        return Tents(demand, self.start[:, which], self.end[:, which], self.length[which])

    def picked(self, clients: Array) -> "Tents":
        """Each column keeps its own `clients`."""
        start, end = (np.take_along_axis(x, clients, 0) for x in (self.start, self.end))
        return Tents(self.demand[clients, 0], start, end, self.length)

    def lines(self) -> tuple[Array, Array]:
        """Slopes and intercepts of both sides of every tent."""
        return np.vstack([self.demand, -self.demand]), np.vstack(
            [self.start, self.end + self.demand * self.length]
        )

    def crossings(self) -> Array:
        """Where each two lines cross; -1 if they are parallel."""
        slope, intercept = self.lines()
        a, b = np.triu_indices(len(slope), 1)
        closing = slope[b] - slope[a]
        return np.where(
            closing == 0, -1, (intercept[a] - intercept[b]) / np.where(closing == 0, 1, closing)
        )


def best_on_edges(
    sides: Sequence[Tents], weights: Sequence[Number], limit: Number, negligible: Number
) -> tuple[Number, int, list[Number]] | None:
    """The least objective, its column and the two offsets, if that is under `limit`.

    `weights` are the chances that both work, that only the first does, and only the second.
    """
    best, column = None, np.arange(len(sides[0].length))
    offsets = np.array([side.length / 2 for side in sides])
    picks = np.zeros((3, 0, len(column)), np.int64)
    while len(column):
        first, second = (side.at(x) for side, x in zip(sides, offsets, strict=True))
        terms = np.minimum(first, second), first, second
        worst = np.array([term.argmax(axis=0) for term in terms])
        each = np.arange(len(column))
        value: Array = np.sum(
            [w * t[k, each] for w, t, k in zip(weights, terms, worst, strict=True)], axis=0
        )
        if value[i := value.argmin()] < limit * (1 - negligible):
            limit, best = value[i], (value[i], int(column[i]), list(offsets[:, i]))

        worst[np.array(weights) == 0] = 0
        grew = (picks != worst[:, None]).all(axis=1).any(axis=0)
        picks = np.concatenate([picks, worst[:, None]], axis=1)
        shared = [side.picked(picks[0]) for side in sides]
        alone = [side.picked(own) for side, own in zip(sides, picks[1:], strict=True)]
        bound, offsets = _solve_picked(shared, alone, weights)

        alive = np.flatnonzero(grew & (bound < limit * (1 - negligible)))
        sides = [side.columns(alive) for side in sides]
        column, offsets, picks = column[alive], offsets[:, alive], picks[..., alive]
    return best


def _solve_picked(
    shared: Sequence[Tents], alone: Sequence[Tents], weights: Sequence[Number]
) -> tuple[Array, Array]:
    """Each column's optimum, where `shared` counts if both work and `alone[i]` if only `i` does."""
    corners = [
        np.vstack([0 * a.length, a.length, a.crossings(), b.crossings()])
        for a, b in zip(shared, alone, strict=True)
    ]
    tries = []
    for fixed, free in (0, 1), (1, 0):
        x, column = _on_edge(corners[fixed], shared[fixed].length)
        slope, intercept = shared[free].columns(column).lines()
        level = (shared[fixed].columns(column).at(x)[:, None] - intercept) / slope
        places = np.vstack([corners[free][:, column], level.reshape(-1, len(x))])
        y, which = _on_edge(places, shared[free].length[column])
        tries.append((column[which], *((x[which], y) if fixed == 0 else (y, x[which]))))
    column, s, t = (np.concatenate(part) for part in zip(*tries, strict=True))

    def cost(tents: Tents, x: Array) -> Array:
        return tents.columns(column).at(x)

    terms = np.minimum(cost(shared[0], s), cost(shared[1], t)), cost(alone[0], s), cost(alone[1], t)
    value = sum(weight * term.max(axis=0) for weight, term in zip(weights, terms, strict=True))
    least = np.full(len(shared[0].length), INFINITY, s.dtype)
    np.minimum.at(least, column, value)
    winners = np.flatnonzero(value == least[column])
    winners = winners[np.unique(column[winners], return_index=True)[1]]
    return least, np.array([s[winners], t[winners]])


def _on_edge(places: Array, length: Array) -> tuple[Array, Array]:
    """The distinct places that lie on their column's edge, and those columns."""
    places = np.sort(places, axis=0)
    keep = (places >= 0) & (places <= length)
    keep[1:] &= places[1:] != places[:-1]
    return places[keep], np.nonzero(keep)[1]
