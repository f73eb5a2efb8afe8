"""The plain way to place two facilities at vertices: all distances, and then every pair."""

import numba
import numpy as np
from measure import matrix
from scipy.sparse.csgraph import dijkstra


def backup_at_vertices(arrays, failure):
    costs = dijkstra(matrix(*arrays), directed=False) * arrays[3]
    return _best_pair(costs, costs.max(axis=1), (1 - failure) ** 2, failure * (1 - failure))


@numba.njit
def _best_pair(costs, eccentricity, both, alone):
    """A pair is given up at the first client that rules it out, and that client moves forward."""
    best, order = np.inf, np.arange(costs.shape[1])
    for a in range(len(costs)):
        for b in range(a, len(costs)):
            single = alone * (eccentricity[a] + eccentricity[b])
            limit, worst = (best - single) / both, 0.0
            for place, client in enumerate(order):
                worst = max(worst, min(costs[a, client], costs[b, client]))
                if worst >= limit:
                    order[place], order[place // 2] = order[place // 2], client
                    break
            else:
                best = both * worst + single
    return best
