"""Looks, by enumeration or set cover, for sites that serve a witness for less than is claimed."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from netcenter._base.threads import interruptibly

Chances = Mapping[tuple[int, ...], float]
"""The probability of each set of working facilities."""

MOST_WORK = 4 * 10**9
"""Array entries that a check may visit before it gives up, which take some tens of seconds."""


class TooLargeError(Exception):
    """Enumeration would take too long."""


class Budget:
    """The work that an enumeration may still do, counted in array entries."""

    def __init__(self) -> None:
        self.left = MOST_WORK

    def spend(self, entries: int) -> None:
        """Deduct the work of visiting `entries`, and raise `TooLargeError` if none is left."""
        self.left -= entries + 5000  # The overhead of a NumPy call or two.
        if self.left < 0:
            raise TooLargeError


def cheaper_choices(
    options: Sequence[Any], chances: Chances, limit: float, budget: Budget
) -> Iterator[tuple[int, ...]]:
    """Yield every choice of one row from each of `options` whose objective is under `limit`.

    `options` has a matrix for each facility, in which a row holds one site's cost for each witness
    vertex. All but the last facility are enumerated, and the sites for the last are eliminated by
    one witness vertex after another.
    """
    *leading, last = options
    final = len(leading)
    budget.spend(math.prod(map(len, leading)) * len(chances) * 5000)
    columns = np.ascontiguousarray(last.T)
    alone = last.max(axis=1)
    for choice in product(*(range(len(rows)) for rows in leading)):
        total = np.zeros(len(last))
        shared = []
        for working, chance in chances.items():
            others = [leading[i][choice[i]] for i in working if i != final]
            if not others:
                total += chance * alone
            elif final in working:
                shared.append((chance, np.min(others, axis=0)))
            else:
                total += chance * np.min(others, axis=0).max()
        sites = np.flatnonzero(total < limit)
        total = total[sites]
        for chance, cost in shared:
            worst = np.zeros(len(sites))
            order = np.argsort(-cost)
            done = 0
            while done < len(order) and len(sites):
                some = order[done : 2 * done + 2]
                budget.spend(4 * len(some) * len(sites) + len(last))
                costs = np.minimum(columns[np.ix_(some, sites)], cost[some, None])
                worst = np.maximum(worst, costs.max(axis=0))
                alive = total + chance * worst < limit
                sites = sites[alive]
                total = total[alive]
                worst = worst[alive]
                done = 2 * done + 2
            total = total + chance * worst
        yield from ((*choice, site) for site in sites.tolist())


def cheaper_on_edges(options: Sequence[Any], demand: Any, chances: Chances, limit: float) -> bool:
    """Tell whether one or two facilities on edges can have an objective under `limit`.

    `options[i]` describes facility i's edges as (lengths, costs at one end, costs at the other).
    """
    budget = Budget()
    floors = [np.minimum(start, end) for _, start, end in options]
    if len(options) == 1:  # Add a second facility that never works.
        options = [*options, (np.zeros(1), *np.zeros((2, 1, len(demand))))]
        floors.append(options[1][1])
    for choice in cheaper_choices(floors, chances, limit, budget):
        edges = [[part[i] for part in option] for option, i in zip(options, choice, strict=True)]
        if _cheaper_on_pair(edges, demand, chances, limit, budget):
            return True
    return False


def _cheaper_on_pair(
    edges: Any, demand: Any, chances: Chances, limit: float, budget: Budget
) -> bool:
    """Tell whether a point on each of two edges can give an objective under `limit`.

    All offsets at which an optimum can lie are tried, for a growing subset of the witness.
    """

    def costs(side: int, at: Any, clients: Any) -> Any:
        """Return the clients' costs from the offsets `at` on edge number `side`."""
        length, start, end = edges[side]
        at = at[..., None]
        return np.minimum(
            start[clients] + demand[clients] * at, end[clients] + demand[clients] * (length - at)
        )

    def terms(s: Any, t: Any, clients: Any) -> list[Any]:
        """Return probability x client costs for each scenario, with sites at offsets s and t."""
        each = costs(0, s, clients), costs(1, t, clients)
        return [c * np.minimum(each[up[0]], each[up[-1]]) for up, c in chances.items()]

    def corners(side: int, clients: Any) -> tuple[Any, Any, Any]:
        """Return an edge's breakpoints and ends, and the slopes and intercepts of its costs."""
        length, start, end = edges[side]
        slope = np.append(demand[clients], -demand[clients])
        base = np.append(start[clients], end[clients] + demand[clients] * length)
        with np.errstate(all="ignore"):
            at = (base[:, None] - base) / (slope - slope[:, None])
        return np.unique(np.append(at[(at > 0) & (at < length)], [0, length])), slope, base

    clients = np.zeros(0, int)
    s = t = np.zeros(())
    while True:
        whole = terms(s, t, slice(None))
        if sum(term.max() for term in whole) < limit:
            return True
        more = np.union1d(clients, [term.argmax() for term in whole])
        if len(more) == len(clients):
            return False
        clients = more
        tries = []
        # One site is at a corner. The other is too, or has a cost equal to one of the first's.
        for side in 0, 1:
            fixed = corners(side, clients)[0]
            (own, slope, base) = corners(1 - side, clients)
            budget.spend(
                100_000 + 10 * len(fixed) * len(clients) * (len(own) + 2 * len(clients) ** 2)
            )
            level = ((costs(side, fixed, clients)[..., None] - base) / slope).reshape(
                len(fixed), -1
            )
            free = np.hstack([np.tile(own, (len(fixed), 1)), level.clip(0, edges[1 - side][0])])
            pair = np.broadcast_arrays(fixed[:, None], free)[:: -1 if side else 1]
            value = sum(term.max(axis=-1) for term in terms(pair[0], pair[1], clients))
            tries.append((np.min(value), *(x.flat[np.argmin(value)] for x in pair)))
        least, s, t = min(tries)
        if least >= limit:
            return False


def cheaper_beside_existing(
    given: Sequence[Any], edges: Any, demand: Any, chances: Chances, limit: float
) -> bool:
    """Tell whether one new facility on an edge can bring the objective under `limit`.

    `given` holds the existing facilities' costs. Along an edge, the objective has a breakpoint only
    where two costs are equal, so only those offsets and the endpoints are tried.
    """
    budget = Budget()
    (length, start, end) = edges
    levels = np.unique(given)
    for *_, edge in cheaper_choices([*given, np.minimum(start, end)], chances, limit, budget):
        slope = np.append(demand, -demand)
        base = np.append(start[edge], end[edge] + demand * length[edge])
        with np.errstate(all="ignore"):
            at = np.append(
                (base[:, None] - base) / (slope - slope[:, None]), (levels[:, None] - base) / slope
            )
        at = np.unique(np.append(at[(at > 0) & (at < length[edge])], [0, length[edge]]))[:, None]
        budget.spend(at.size * len(slope))
        costs = np.minimum(start[edge] + demand * at, end[edge] + demand * (length[edge] - at))
        if next(cheaper_choices([*given, costs], chances, limit, budget), None) is not None:
            return True
    return False


def served_along_edges(length: Any, start: Any, end: Any, demand: Any, limit: float) -> list[Any]:
    """Return the coverage matrices, by point and client, of the candidate points inside edges.

    The candidates are the points at which some client's cost through the edge's start is `limit`.
    `start` and `end` hold the costs at the endpoints, by edge and client.
    """
    reach = (limit - start) / demand
    if np.count_nonzero((reach > 0) & (reach < length[:, None])) * len(demand) > MOST_WORK / 40:
        raise TooLargeError
    found = []
    for size, forward, back in zip(length, reach, (limit - end) / demand, strict=True):
        if len(at := forward[(forward > 0) & (forward < size), None]):
            found.append((at <= forward) | (size - at < back))
    return found


def can_cover(serves: Any, needs: Any, count: int) -> bool:
    """Tell whether at most `count` rows of `serves` cover each column as often as it `needs`.

    Raise `TooLargeError` if HiGHS does not decide it within a minute.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    if not (needs > 0).any() or len(serves) == 0:
        return count >= 0 and not (needs > 0).any()
    patterns, copies = np.unique(np.packbits(serves, axis=1), axis=0, return_counts=True)
    matrix = csr_array(np.unpackbits(patterns, axis=1, count=len(needs)).T, dtype=float)
    ones = np.ones(len(patterns))
    options = {"time_limit": 60, "mip_rel_gap": 1}
    constraints = [LinearConstraint(matrix, lb=needs), LinearConstraint(ones, ub=count)]
    bounds = Bounds(0, np.minimum(copies, needs.max()))
    result = interruptibly(
        lambda: milp(ones, constraints=constraints, integrality=1, bounds=bounds, options=options)
    )
    if result.x is None and result.status != 2:  # 2 is SciPy's code for infeasible.
        raise TooLargeError
    return result.x is not None
