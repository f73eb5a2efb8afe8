"""OR-Library's pmed instances, and the plain method that netcenter is compared with on them."""

import csv

import numpy as np
from measure import SHARED, matrix
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra


def published():
    with (SHARED / "orlib" / "optima.csv").open() as file:
        return {row["instance"]: int(row["radius"]) for row in csv.DictReader(file)}


def load(name):
    """Arrays and p. The published radii hold only if the last length listed for an edge wins."""
    (n, _, p), *rows = np.loadtxt(SHARED / "orlib" / f"{name}.txt", dtype=int).tolist()
    last = {(min(u, v) - 1, max(u, v) - 1): length for u, v, length in rows if u != v}
    u, v = np.array(list(last)).T
    return (u, v, np.array(list(last.values()), float), np.ones(n)), p


def plain_bisection(arrays, p, survive=0):
    """All distances, then bisection over their values with a full set cover at each."""
    distance = dijkstra(matrix(*arrays), directed=False)
    radii, ones = np.unique(distance), np.ones(len(distance))
    low, high = 0, len(radii) - 1
    while low < high:
        middle = (low + high) // 2
        rule = LinearConstraint(csr_array(distance <= radii[middle], dtype=float), lb=survive + 1)
        fewest = milp(ones, constraints=rule, integrality=1, bounds=Bounds(0, 1)).fun
        low, high = (
            (low, middle) if fewest is not None and round(fewest) <= p else (middle + 1, high)
        )
    return radii[low]
