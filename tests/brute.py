"""Optima by enumeration, in Fractions, with none of the theory and none of the product's code."""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations, product


def all_distances(edges, n):
    d = [[Fraction(0) if u == v else math.inf for v in range(n)] for u in range(n)]
    for u, v, length in edges:
        d[u][v] = d[v][u] = min(d[u][v], Fraction(length))
    for k, u, v in product(range(n), repeat=3):
        d[u][v] = min(d[u][v], d[u][k] + d[k][v])
    return d


def objective(costs, failure):
    """`costs[i][v]` is the cost of serving vertex v from facility i."""
    total = 0
    for works in product([True, False], repeat=len(failure)):
        chance = math.prod(1 - f if up else f for up, f in zip(works, failure, strict=True))
        if any(works) and chance:
            rows = [row for row, up in zip(costs, works, strict=True) if up]
            total += chance * max(map(min, zip(*rows, strict=True)))
    return total


def at_vertices(edges, demand, failure, allowed=None, existing=()):
    d = all_distances(edges, len(demand))
    cost = [[w * x for w, x in zip(demand, row, strict=True)] for row in d]
    choices = product(allowed or range(len(demand)), repeat=len(failure) - len(existing))
    return min(objective([cost[v] for v in (*existing, *new)], failure) for new in choices)


def anywhere(edges, demand, failure, existing=None):
    """Two sites, s along one edge and t along another.

    Every cost is linear in s or in t, so the objective is linear between the lines on which two
    costs are equal, and least where two such lines cross. Two lines that both tie s to t are
    among those tried.
    """
    d = all_distances(edges, len(demand))
    edges = edges or [(0, 0, 0)]

    def lines(u, v, length):
        rising = {(w, w * d[k][u]) for k, w in enumerate(demand) if w}
        return rising | {(-w, w * (d[k][v] + length)) for k, w in enumerate(demand) if w}

    @cache
    def useful(edge):
        """Lines that are some vertex's true cost at an end of the edge."""
        real = [(x, costs(edge, x)) for x in (Fraction(0), Fraction(edge[2]))]
        return [(m, c) for m, c in lines(*edge) if any(m * x + c in at for x, at in real)]

    @cache
    def costs(edge, x):
        u, v, length = edge
        return [w * min(d[k][u] + x, d[k][v] + length - x) for k, w in enumerate(demand)]

    @cache
    def walls(edge):
        ties = {
            (c2 - c1) / (m1 - m2)
            for (m1, c1), (m2, c2) in combinations(useful(edge), 2)
            if m1 != m2
        }
        return {x for x in ties if 0 < x < edge[2]} | {Fraction(0), Fraction(edge[2])}

    best = math.inf
    for e, f in product(edges if existing is None else [(existing, existing, 0)], edges):
        borders = [(1, 0, s) for s in walls(e)] + [(0, 1, t) for t in walls(f)]
        borders += [(m1, -m2, c2 - c1) for (m1, c1), (m2, c2) in product(useful(e), useful(f))]
        corners = list(product((0, e[2]), (0, f[2])))
        borders = {
            (a, b, c)
            for a, b, c in borders
            if min(z := [a * s + b * t for s, t in corners]) <= c <= max(z)
        }
        points = {
            ((c1 * b2 - c2 * b1) / det, (a1 * c2 - a2 * c1) / det)
            for (a1, b1, c1), (a2, b2, c2) in combinations(borders, 2)
            if (det := a1 * b2 - a2 * b1)
        }
        for s, t in points:
            if 0 <= s <= e[2] and 0 <= t <= f[2]:
                best = min(best, objective([costs(e, s), costs(f, t)], failure))
    return best


def one_way_distances(arcs, n):
    d = [[Fraction(0) if u == v else math.inf for v in range(n)] for u in range(n)]
    for u, v, length in arcs:
        d[u][v] = min(d[u][v], Fraction(length))
    for k, u, v in product(range(n), repeat=3):
        d[u][v] = min(d[u][v], d[u][k] + d[k][v])
    return d


def weighted(distances, demand):
    """A row of costs for each site. Where there is no demand, even no route costs nothing."""
    return [[w * x if w else 0 for w, x in zip(demand, row, strict=True)] for row in distances]


def along_edges(edges, n):
    """A row for each vertex: its distance to every half unit of the edges, of whole lengths."""
    d = all_distances(edges, n)
    return [
        [
            min(row[u] + Fraction(x, 2), row[v] + length - Fraction(x, 2))
            for u, v, length in edges
            for x in range(2 * length + 1)
        ]
        for row in d
    ]


def ranking(costs, failure, allowed, existing=(), is_allowed=lambda new: True):
    """The least objective of each set of new sites, in order."""
    best = {}
    for new in filter(is_allowed, product(allowed, repeat=len(failure) - len(existing))):
        value, key = objective([costs[v] for v in (*existing, *new)], failure), tuple(sorted(new))
        best[key] = min(best.get(key, math.inf), value)
    return sorted(value for value in best.values() if value < math.inf)


def surviving(costs, sites, lost):
    """The worst cost if any `lost` of the sites fail."""
    left = combinations(sites, len(sites) - lost) if len(sites) > lost else ()
    return max((objective([costs[v] for v in up], [0] * len(up)) for up in left), default=math.inf)
