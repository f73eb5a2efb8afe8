"""The center and 2-center from a working set: quick in practice, and given up if it is not."""

import numpy as np

from netcenter._numbers import Array, Number
from netcenter._tree.few import Pair, Radius, solve_few
from netcenter._tree.reshape import spanning
from netcenter._tree.rooted import Tree

MAX_SWEEPS = 20
BLOCK = 1024
"""A sweep adds at most one vertex from each block of this many.

The working set's own tree then has at most 2 MAX_SWEEPS / BLOCK of the vertices, and is solved
at most MAX_SWEEPS times. 2 MAX_SWEEPS² < BLOCK keeps the whole recursion linear.
"""


def by_working_set(tree: Tree, p: int) -> tuple[Radius, list[Pair]] | None:
    """Solve for some vertices, add those that the answer serves worst, and repeat.

    Returns None after `MAX_SWEEPS` sweeps without an end. Some vertex must have demand.
    """
    chosen = _worst_of_each_block(tree.demand, 0)
    for _ in range(MAX_SWEEPS):
        small = spanning(tree, chosen)
        solved = solve_few(small, p) if len(chosen) <= MAX_SWEEPS else by_working_set(small, p)
        if solved is None:
            break
        radius = solved[0].renamed(small.name)
        pairs = [pair.renamed(small.name) for pair in solved[1]]
        cost = tree.costs(tree.walk(*pair) for pair in pairs)
        cost[chosen] = 0
        unserved = _worst_of_each_block(cost, radius.value * (1 + tree.rounding))
        if len(unserved) == 0:
            return radius, pairs
        chosen = np.concatenate([chosen, unserved])
        del cost
    return None


def _worst_of_each_block(cost: Array, limit: Number) -> Array:
    whole = len(cost) - len(cost) % BLOCK
    worst = cost[:whole].reshape(-1, BLOCK).argmax(axis=1) + np.arange(0, whole, BLOCK)
    if whole < len(cost):
        worst = np.append(worst, whole + cost[whole:].argmax())
    over: Array = worst[cost[worst] > limit]
    return over
