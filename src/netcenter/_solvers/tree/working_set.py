"""The center and 2-center from a working set: quick in practice, and given up if it is not.

This is constraint generation. Removing demand never raises the radius, so a subset's radius is a
lower bound, and it is optimal once the subset's sites serve everyone within it.
"""

import numpy as np

from netcenter._base.numbers import Array, Number
from netcenter._distance.tree import Tree
from netcenter._solvers.tree.few import FEW, Pair, Radius, solve_few
from netcenter._solvers.tree.reshape import spanning

MAX_SWEEPS = 10
BLOCK = 2047
SPREAD = 4
"""For each BLOCK vertices, a sweep adds the worst and up to SPREAD others to the working set.

The set's own tree then has about a twentieth of the vertices at most, and is solved at most
MAX_SWEEPS times, which keeps the recursion linear. BLOCK is odd because a path's vertices are
numbered from its two ends by turns, and a sample should see both.
"""


def by_working_set(
    tree: Tree, p: int, hint: Array | None = None
) -> tuple[Radius, list[Pair]] | None:
    """Find the p-center by solving for some vertices, adding the worst served, and repeating.

    Returns None if that does not end within a fixed number of sweeps. Some vertex must have
    demand. `hint` names vertices that decided a similar tree.
    """
    one_block = len(tree) <= BLOCK  # Its sweeps are cheap and add one vertex each, so allow more.
    sample = BLOCK * np.flatnonzero(tree.demand[::BLOCK])
    chosen = np.union1d(sample if hint is None else hint, _worst_of_each_block(tree.demand, 0))
    for _ in range(MAX_SWEEPS * (4 if one_block else 1)):
        small = spanning(tree, chosen)
        if one_block or len(chosen) <= FEW:
            solved: tuple[Radius, list[Pair]] | None = solve_few(small, p)
        else:
            solved = by_working_set(
                small, p, None if hint is None else small.name.searchsorted(hint)
            )
        if solved is None:
            break
        radius = solved[0].renamed(small.name)
        pairs = [pair.renamed(small.name) for pair in solved[1]]
        unserved = _unserved(tree, pairs, radius.value, chosen)
        if len(unserved) == 0:
            return radius, pairs
        chosen = np.concatenate([chosen, unserved])
        hint = np.union1d(radius.witness, [pair[:2] for pair in pairs])
    return None


def _unserved(tree: Tree, pairs: list[Pair], radius: Number, chosen: Array) -> Array:
    """Return some of the vertices that the sites of `pairs` leave beyond `radius`, if any."""
    cost = tree.costs([tree.walk(*pair) for pair in pairs])
    limit = radius * (1 + tree.rounding)
    cost[chosen] = 0
    over = np.flatnonzero(cost > limit)
    room = SPREAD * (len(tree) // BLOCK)
    if len(over) <= room:
        return over
    return np.union1d(
        _worst_of_each_block(cost, limit), over[:: len(over) // (room or 1) + 1][:room]
    )


def _worst_of_each_block(cost: Array, limit: Number) -> Array:
    """Return the costliest vertex of each BLOCK vertices, where it exceeds `limit`."""
    whole = len(cost) - len(cost) % BLOCK
    worst = cost[:whole].reshape(-1, BLOCK).argmax(axis=1) + np.arange(0, whole, BLOCK)
    if whole < len(cost):
        worst = np.append(worst, whole + cost[whole:].argmax())
    over: Array = worst[cost[worst] > limit]
    return over
