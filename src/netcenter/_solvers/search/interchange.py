"""Interchange local search for three or more sites, which saves branch and bound many rounds.

It only proposes plans, and proves no bound.
"""

from collections.abc import Sequence
from itertools import combinations, product

import numpy as np

from netcenter._base.numbers import Array, Number
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.candidate_sites import undominated
from netcenter._solvers.search.clients import Rows
from netcenter._solvers.search.partial_objective import ScenarioObjective

_ENTRIES = 2**17
"""Clients x sites evaluated at once. More hides NumPy's overhead, but misses the cache."""


def improve_by_interchange(
    problem: Problem, objective: ScenarioObjective, rows: Rows, start: Sequence[Point]
) -> tuple[Number, list[Point]]:
    """Return a local optimum for the clients in `rows`, as its objective and its new sites.

    From `start`, move one facility to its best vertex, or exchange the sites of two, while that
    helps.
    """
    failure = problem.new_failure
    sites = [point.u for point in start]

    def evaluate(choices: Sequence[Array | int]) -> Array:
        """Return the objective of each plan, given one vertex or an array of them per facility."""
        return objective([rows.costs.take(np.ravel(x), axis=1) for x in choices], rows.fixed)

    best = evaluate(sites)[0]
    useful = undominated(problem, rows.costs).u
    parts = np.array_split(useful, -(-len(useful) * len(rows.clients) // _ENTRIES) or 1)
    while not problem.clock.expired():
        before = best
        for i, part in product(range(len(sites)), filter(len, parts)):
            if problem.clock.expired():
                break
            values = evaluate([*sites[:i], part, *sites[i + 1 :]])
            if problem.distinct:
                values[np.isin(part, sites)] = best
            if values.min() < best:
                best = values.min()
                sites[i] = int(part[values.argmin()])
        for a, b in combinations(range(len(sites)), 2):
            other = list(sites)
            other[a], other[b] = sites[b], sites[a]
            if failure[a] != failure[b] and (value := evaluate(other)[0]) < best:
                best = value
                sites = other
        if best >= before * (1 - problem.negligible):
            break
    return best, [Point.at(site) for site in sites]
