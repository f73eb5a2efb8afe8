"""A quick improvement for three or more sites, which spares the exact search many rounds."""

from collections.abc import Sequence
from itertools import combinations, product

import numpy as np

from netcenter._base.numbers import Array, Number
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.clients import Rows
from netcenter._solvers.search.objective import Objective
from netcenter._solvers.search.sites import undominated

_ENTRIES = 2**17


def improved(
    problem: Problem, objective: Objective, rows: Rows, start: Sequence[Point]
) -> tuple[Number, list[Point]]:
    """Move one site to its best vertex, or exchange two, while that helps these clients."""
    failure, sites = problem.new_failure, [point.u for point in start]

    def priced(choices: Sequence[Array | int]) -> Array:
        return objective([rows.costs.take(np.ravel(x), axis=1) for x in choices], rows.fixed)

    best, useful = priced(sites)[0], undominated(problem, rows.costs).u
    parts = np.array_split(useful, -(-len(useful) * len(rows.clients) // _ENTRIES) or 1)
    while not problem.clock.expired():
        before = best
        for i, part in product(range(len(sites)), filter(len, parts)):
            if problem.clock.expired():
                break
            values = priced([*sites[:i], part, *sites[i + 1 :]])
            if problem.distinct:
                values[np.isin(part, sites)] = best
            if values.min() < best:
                best, sites[i] = values.min(), int(part[values.argmin()])
        for a, b in combinations(range(len(sites)), 2):
            other = list(sites)
            other[a], other[b] = sites[b], sites[a]
            if failure[a] != failure[b] and (value := priced(other)[0]) < best:
                best, sites = value, other
        if best >= before * (1 - problem.negligible):
            break
    return best, [Point.at(site) for site in sites]
