"""The center and 2-center of a handful of vertices, straight from the definition.

On a tree, the p-center radius is the largest value, over all sets of p + 1 vertices, of the
smallest `meet` in the set.
"""

from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import Array, Number
from netcenter._distance.point import Point
from netcenter._distance.tree import Tree

FEW = 12
"""A handful. With no more demand vertices than this, a round of pruning might drop none."""


class Radius(NamedTuple):
    """An optimal radius, and at most p + 1 vertices that force it."""

    value: Number
    witness: Array

    def renamed(self, name: Array) -> "Radius":
        return Radius(self.value, name[self.witness])


class Pair(NamedTuple):
    """Names a site in any tree that holds both vertices: `reach` from `heavy`, toward `light`."""

    heavy: int
    light: int
    reach: Number

    def renamed(self, name: Array) -> "Pair":
        return Pair(int(name[self.heavy]), int(name[self.light]), self.reach)


def meet(demand_u: Array, demand_v: Array, distance: Array) -> Array:
    """Return the least cost at which two vertices can share a site: w_u w_v d / (w_u + w_v)."""
    light, heavy = np.minimum(demand_u, demand_v), np.maximum(demand_u, demand_v)
    cost: Array = light * distance / (1 + light / heavy)
    return cost


def solve_few(tree: Tree, p: int) -> tuple[Radius, list[Pair]]:
    """Return the p-center radius of a small tree, for `p` = 1 or 2, and sites that attain it."""
    clients = np.flatnonzero(tree.demand)
    demand = tree.demand[clients]
    distance = np.array([tree.distances([Point.at(v)])[clients] for v in clients])
    meets = meet(demand[:, None], demand, np.maximum(distance, distance.T))
    sets = meets if p == 1 else np.minimum(meets[:, :, None], np.minimum(meets[:, None], meets))
    hardest = np.unravel_index(sets.argmax(), sets.shape)

    pairs = []
    for group in [np.arange(len(clients))] if p == 1 else _two_groups(meets):
        widest = divmod(meets[np.ix_(group, group)].argmax(), len(group))
        light, heavy = sorted(group[list(widest)], key=lambda i: demand[i])
        pairs.append(Pair(clients[heavy], clients[light], meets[heavy, light] / demand[heavy]))
    return Radius(sets[hardest], np.unique(clients[list(hardest)])), pairs


def _two_groups(meets: Array) -> list[Array]:
    """Split the vertices so that the largest meet in a group is least.

    That is a 2-colouring of a maximum spanning tree of the `meets`.
    """
    rows = meets.tolist()
    groups: tuple[list[int], list[int]] = [0], []
    pull = {v: (rows[0][v], 1) for v in range(1, len(rows))}
    while pull:
        u = max(pull, key=pull.__getitem__)
        colour = pull.pop(u)[1]
        groups[colour].append(u)
        pull = {v: max(old, (rows[u][v], 1 - colour)) for v, old in pull.items()}
    return [np.array(group) for group in groups if group]
