"""The exact optimum for a few clients on a tree, in fractions, from their distances alone."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import combinations

Line = tuple[Fraction, Fraction]
"""Slope and intercept."""


def tree_optimum(
    demand: Mapping[int, Fraction],
    distance: Mapping[tuple[int, int], Fraction],
    failure: Sequence[Fraction],
) -> Fraction:
    """Return the least objective for these clients, with one facility for each of `failure`.

    This holds for one or two facilities, or for any number that never fail if there is at most one
    client more than there are facilities.
    """
    if len(demand) <= 1 or (not any(failure) and len(demand) <= len(failure)):
        return Fraction(0)
    pair_radius = {(u, v): d / (1 / demand[u] + 1 / demand[v]) for (u, v), d in distance.items()}
    if len(failure) == 1:
        return (1 - failure[0]) * max(pair_radius.values())
    if len(failure) > 2:
        return min(pair_radius[pair] for pair in combinations(demand, 2))

    # Try every cost at which the vertices can be split between two sites, from the least.
    one_center_radius = max(pair_radius.values())
    for two_center_radius in sorted(set(pair_radius.values())):
        if groups := _two_colouring(
            list(demand), {pair for pair, cost in pair_radius.items() if cost > two_center_radius}
        ):
            break
    assert groups is not None

    # A site within cost r of u is at least distance - r / demand[u] from v. On a tree, these
    # limits and the 1-center radius are all that holds up its eccentricity.
    eccentricity = [
        [(Fraction(0), one_center_radius)]
        + [(-demand[v] / demand[u], demand[v] * distance[u, v]) for u in group for v in demand]
        for group in groups
    ]
    a, b = failure
    both = (1 - a) * (1 - b)
    first = (1 - a) * b
    second = a * (1 - b)
    return min(
        _minimize_convex(both, weights, eccentricity, two_center_radius)
        for weights in ((first, second), (second, first))
    )


def _two_colouring(vertices: list[int], apart: set[tuple[int, int]]) -> list[list[int]] | None:
    """Return two groups that separate every pair in `apart`, or None if that is impossible.

    Vertices in no such pair are left out.
    """
    colour: dict[int, int] = {}
    for start, _ in sorted(apart):
        queue = [] if start in colour else [start]
        colour.setdefault(start, 0)
        for u in queue:
            for v in vertices:
                if (u, v) in apart and v not in colour:
                    colour[v] = 1 - colour[u]
                    queue.append(v)
    if any(colour[u] == colour[v] for u, v in apart):
        return None
    return [[v for v in colour if colour[v] == side] for side in (0, 1)]


def _minimize_convex(
    rate: Fraction, weights: Sequence[Fraction], families: Sequence[Sequence[Line]], r: Fraction
) -> Fraction:
    """Return the minimum, from `r` upward, of rate * r + the weighted maxima of families of lines.

    The function is convex, so step right from breakpoint to breakpoint until it stops falling.
    """
    while True:
        tops = [max(lines, key=lambda line: (line[0] * r + line[1], line[0])) for lines in families]
        slope = rate + sum(w * top[0] for w, top in zip(weights, tops, strict=True))
        if slope >= 0:
            return slope * r + sum(w * top[1] for w, top in zip(weights, tops, strict=True))
        r = min(
            (top[1] - intercept) / (steepness - top[0])
            for top, lines in zip(tops, families, strict=True)
            for steepness, intercept in lines
            if steepness > top[0]
        )
