"""A quick improvement for three or more sites, which spares the exact search many rounds."""

from itertools import combinations

import numpy as np

from netcenter._base.numbers import Array, Number
from netcenter._solvers.search.clients import Clients
from netcenter._solvers.search.objective import Objective

_ENTRIES = 2**18


def improved(clients: Clients, allowed: Array, sites: list[int]) -> tuple[Number, list[int]]:
    """Move one site to its best place, or exchange two, while that helps the working set."""
    problem = clients.problem
    failure = problem.failure[len(problem.existing) :]
    objective = Objective(problem, [clients.costs_from(point) for point in problem.existing])

    def priced(choices: list[Array]) -> Array:
        costs = [clients.costs.take(vertices, axis=1) for vertices in choices]
        return objective(costs, [cost.max(axis=0) for cost in costs])

    best = priced([np.array([v]) for v in sites])[0]
    parts = np.array_split(allowed, -(-len(allowed) * len(clients) // _ENTRIES))
    while not problem.expired():
        before = best
        for i in range(len(sites)):
            for part in filter(len, parts):
                if problem.expired():
                    return best, sites
                values = priced([part if j == i else np.array([v]) for j, v in enumerate(sites)])
                if values.min() < best:
                    best, sites = (
                        values.min(),
                        [*sites[:i], int(part[values.argmin()]), *sites[i + 1 :]],
                    )
        for a, b in combinations(range(len(sites)), 2):
            if failure[a] == failure[b] or problem.expired():
                continue
            other = list(sites)
            other[a], other[b] = sites[b], sites[a]
            if (value := priced([np.array([v]) for v in other])[0]) < best:
                best, sites = value, other
        if best >= before * (1 - problem.negligible):
            break
    return best, sites
