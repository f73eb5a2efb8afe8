"""The weighted p-center of a tree, for any p, by a search over greedy covers.

The search halves a range of radii, but it does not end at a tolerance. Each cover moves one end
of the range to a value that the optimum can take, and the search ends when that value is proven.

The lower bound is true because a cover that fails names p + 1 vertices, no two of which can share a
site, or one vertex that no allowed site reaches.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import INDEX, INFINITY, Array, Number, is_exact
from netcenter._distance.point import Point
from netcenter._distance.tree import Tree
from netcenter._solvers.solution import Solution
from netcenter._solvers.tree.few import meet
from netcenter._solvers.tree.greedy_cover import GreedyCover, cover, greedy_sites
from netcenter._solvers.tree.reshape import spanning

METHOD = "greedy-cover"


def p_center_anywhere(
    tree: Tree, p: int, existing: Sequence[Point], expired: Callable[[], bool]
) -> Solution:
    """Add `p` sites anywhere. The radius is a `meet`, or a vertex's cost from an existing site."""
    served = tree.costs(existing) if existing else None
    low = tree.length[0]
    witness = np.zeros(0, int)
    high = tree.costs(existing or [Point.at(0)]).max()
    trying_low = True
    while not expired():
        radius = low * (1 + tree.rounding) if trying_low else _between(low, high)
        found = cover(_unserved(tree, served, radius), radius, p)
        if len(found.below) > p:
            forced = found.forced_by(tree)
            witness = forced
            low = max(radius, _least_meet(spanning(tree, forced)))
            if served is not None:
                low = min(low, served[forced].min())
        elif trying_low:
            high = low
            break
        else:
            high = radius
        trying_low = not trying_low
    sites = greedy_sites(_unserved(tree, served, high * (1 + tree.rounding)), high, p)
    return Solution([*existing, *sites], low, sorted(witness.tolist()), METHOD)


def p_center_among(
    tree: Tree, p: int, allowed: Array, existing: Sequence[Point], expired: Callable[[], bool]
) -> Solution:
    """Add `p` sites at `allowed` vertices. The radius is some vertex's cost from some site."""
    served = tree.costs(existing) if existing else None
    gap, closest = _gaps(tree, allowed)
    just_under = _just_under(
        tree.length if served is None else np.append(tree.length, served), tree
    )

    best = [*existing, Point.at(allowed[0])]
    low = tree.length[0]
    high = tree.costs(best).max()
    witness = np.zeros(0, int)
    trying_high = True
    while low < high and not expired():
        radius = just_under(high) if trying_high else min(_between(low, high), just_under(high))
        sites, forced = _cover_among(_unserved(tree, served, radius), radius, p, gap, closest)
        if sites is None:
            low = high if trying_high else radius
            witness = forced()
        else:
            best = [*existing, *map(Point.at, sites)] or best
            high = min(tree.costs(best).max(), radius)
        trying_high = not trying_high
    return Solution(best, low, sorted(witness.tolist()), METHOD)


def fewest_sites(
    tree: Tree, radius: Number, allowed: Array | None, existing: Sequence[Point]
) -> Solution:
    """One greedy cover. The vertices that forced its sites show that no fewer would do."""
    tree = _unserved(tree, tree.costs(existing) if existing else None, radius)
    if allowed is None:
        found = cover(tree, radius, len(tree))
        new = found.points(tree)
        forced = found.forced_by(tree)
    else:
        sites, find_forced = _cover_among(tree, radius, len(tree), *_gaps(tree, allowed))
        forced = find_forced()
        if sites is None:
            return Solution.infeasible(METHOD, forced.tolist())
        new = list(map(Point.at, sites))
    return Solution([*existing, *new], len(existing) + len(new), forced.tolist(), METHOD)


def _gaps(tree: Tree, allowed: Array) -> tuple[Array, Array]:
    """Return each vertex's distance to the closest allowed vertex, and which vertex that is."""
    gap = tree.filled(INFINITY)
    closest = np.zeros(len(tree), INDEX)
    gap[allowed] = 0
    closest[allowed] = allowed
    _closest(tree.parent, tree.length, gap, closest)
    return gap, closest


def _between(low: Number, high: Number) -> Number:
    """Return the midpoint of two radii, on a logarithmic scale while they are far apart."""
    if 0 < 4 * low < high:
        doublings = max(1, int(math.log2(high) - math.log2(low)) // 2)
        return low * (1 << doublings)
    return (low + high) / 2


def _just_under(terms: Array, tree: Tree) -> Callable[[Number], Number]:
    """Return a function that lowers a cost without passing any other possible cost.

    Each cost is one of the `terms`, or a demand times a sum of them.
    """
    if not is_exact(tree.length):
        return lambda cost: cost * (1 - tree.rounding)
    unit = math.prod(math.lcm(*(x.denominator for x in xs)) for xs in (terms, tree.demand))
    return lambda cost: Fraction(math.ceil(cost * unit) * 2 - 1, 2 * unit)


def _unserved(tree: Tree, served: Array | None, radius: Number) -> Tree:
    """Return the tree without the demand that existing sites serve within `radius`."""
    return tree if served is None else replace(tree, demand=tree.demand * (served > radius))


def _least_meet(tree: Tree) -> Number:
    """Return the smallest `meet` of two demand vertices, by Dinkelbach's iteration.

    The pair whose reaches overlap most at one radius meets at a smaller one, until none does.
    """
    radius = tree.length[0]
    least: Number = INFINITY
    while True:
        scratch = tree.filled(INFINITY), tree.filled(0), np.zeros(len(tree), INDEX)
        u, v, distance = _most_overlap(tree.parent, tree.length, tree.demand, radius, *scratch)
        radius = meet(tree.demand[[u]], tree.demand[[v]], np.array([distance]))[0]
        if radius >= least:
            return least
        least = radius


def _cover_among(
    tree: Tree, radius: Number, p: int, gap: Array, closest: Array
) -> tuple[Array | None, Callable[[], Array]]:
    """Return at most `p` allowed sites for `radius`, or None, and a function to find the
    witness.

    Finding it takes another pass, which most covers can do without.
    """
    stranded = np.flatnonzero(tree.demand * gap > radius)
    if len(stranded):
        return None, lambda: stranded[[(tree.demand * gap)[stranded].argmax()]]
    below = np.zeros(p + 1, INDEX)
    slack = tree.filled(INFINITY)
    nearest = tree.filled(INFINITY)
    count = _open_closest(tree.parent, tree.length, tree.demand, radius, gap, slack, nearest, below)
    forced = partial(GreedyCover(below[:count], slack).forced_by, tree)
    return None if count > p else closest[below[:count]], forced


@Kernel
def _closest(parent: Array, length: Array, gap: Array, closest: Array) -> None:
    """Store each vertex's closest allowed vertex in `closest`, and the distance to it in `gap`."""
    for v in range(len(parent) - 1, 0, -1):
        if gap[v] + length[v] < gap[parent[v]]:
            gap[parent[v]] = gap[v] + length[v]
            closest[parent[v]] = closest[v]
    for v in range(1, len(parent)):
        if gap[parent[v]] + length[v] < gap[v]:
            gap[v] = gap[parent[v]] + length[v]
            closest[v] = closest[parent[v]]


@Kernel
def _open_closest(
    parent: Array,
    length: Array,
    demand: Array,
    radius: Number,
    gap: Array,
    slack: Array,
    nearest: Array,
    below: Array,
) -> int:
    """Run the greedy cover with allowed sites only, and return the number of sites.

    A vertex waits only if an allowed site is in reach from above; `gap` is the distance to the
    closest one. `slack`, `nearest` and `below` are as in `cover._cover`.
    """
    count = 0
    for v in range(len(parent) - 1, -1, -1):
        above = parent[v]
        slack[v] = min(slack[v], radius / demand[v] if demand[v] > 0 else INFINITY)
        if nearest[v] <= slack[v]:
            slack[v] = INFINITY
        elif slack[v] - length[v] >= gap[above] and v > 0:
            slack[above] = min(slack[above], slack[v] - length[v])
        else:
            below[count] = v
            nearest[v] = gap[v]
            count += 1
            if count == len(below):
                break
        nearest[above] = min(nearest[above], nearest[v] + length[v])
    return count


@Kernel
def _most_overlap(
    parent: Array,
    length: Array,
    demand: Array,
    radius: Number,
    short: Array,
    path_length: Array,
    who: Array,
) -> tuple[int, int, Number]:
    """Return the two demand vertices whose reaches at `radius` overlap most, and their distance.

    Of the vertices under `v`, `who[v]` falls least short of reaching `v`. It does so by `short[v]`,
    from the distance `path_length[v]`.
    """
    for v in range(len(parent)):
        if demand[v] > 0:
            short[v] = -radius / demand[v]
            who[v] = v
    least = INFINITY
    first = 0
    second = 0
    distance = length[0]
    for v in range(len(parent) - 1, 0, -1):
        above = parent[v]
        arriving = short[v] + length[v]
        if arriving + short[above] < least:
            least = arriving + short[above]
            first = who[v]
            second = who[above]
            distance = path_length[v] + length[v] + path_length[above]
        if arriving < short[above]:
            short[above] = arriving
            path_length[above] = path_length[v] + length[v]
            who[above] = who[v]
    return first, second, distance
