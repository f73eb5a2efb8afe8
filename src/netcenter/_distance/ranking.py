"""Each client's nearest facilities, in order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import INFINITY, Array

_MOST_BY_SELECTION = 3
"""Up to this depth, taking the minimum again and again is quicker than sorting."""


class Ranking(NamedTuple):
    """Each client's nearest facilities, and their distances, in order.

    Both arrays have a row for each rank and a column for each client.

    Of two facilities that are equally far, the earlier comes first. Where a distance is infinite,
    a ranking of only the first few may name any facility.
    """

    facility: Array
    distance: Array

    @classmethod
    def of(
        cls,
        numbers: Sequence[int] | Array,
        distances: Sequence[Array] | Array,
        depth: int | None = None,
    ) -> "Ranking":
        """Rank the facilities with these `numbers`, given the `distances` from each of them."""
        distance = np.array(distances)
        facility = np.broadcast_to(np.array(numbers, np.int32)[:, None], distance.shape)
        return _sorted(facility, distance, depth)

    def first(self, depth: int) -> "Ranking":
        """Return the ranking of only the `depth` nearest facilities."""
        return Ranking(self.facility[:depth], self.distance[:depth])

    def merged(self, later: "Ranking", depth: int) -> "Ranking":
        """Return the first ranks of this ranking and one of `later` facilities together."""
        facility = np.concatenate([self.facility, later.facility])
        return _sorted(facility, np.concatenate([self.distance, later.distance]), depth)


def _sorted(facility: Array, distance: Array, depth: int | None) -> Ranking:
    """Sort each column by distance, and keep the first rows. This may overwrite `distance`."""
    if depth is None or depth > min(_MOST_BY_SELECTION, len(distance) - 1):
        order = distance.argsort(axis=0, kind="stable")[:depth]
        return Ranking(*(np.take_along_axis(each, order, 0) for each in (facility, distance)))
    clients = np.arange(distance.shape[1])
    facilities = []
    distances = []
    for _ in range(depth):
        nearest = distance.argmin(axis=0), clients
        facilities.append(facility[nearest])
        distances.append(distance[nearest])
        distance[nearest] = INFINITY
    return Ranking(np.array(facilities), np.array(distances))
