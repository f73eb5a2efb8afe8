"""Looks, by plain enumeration, for sites that serve a witness for less than a plan claims."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from netcenter._base.threads import interruptibly

Chances = Mapping[tuple[int, ...], float]
"""The probability of each set of working facilities."""

MOST_WORK = 4 * 10**9
"""Array entries to visit: some tens of seconds."""


class TooLargeError(Exception):
    """Enumeration would take too long."""


class Budget:
    def __init__(self) -> None:
        self.left = MOST_WORK

    def spend(self, entries: int) -> None:
        self.left -= entries + 5000  # The overhead of a NumPy call or two.
        if self.left < 0:
            raise TooLargeError


def cheaper_choices(
    options: Sequence[Any], chances: Chances, limit: float, budget: Budget
) -> Iterator[tuple[int, ...]]:
    """Every choice of one row from each of `options` whose objective is under `limit`.

    A row holds one site's cost for each witness vertex. All but the last facility are enumerated,
    and the sites for the last are struck off by one witness vertex after another.
    """
    *leading, last = options
    final = len(leading)
    budget.spend(math.prod(map(len, leading)) * len(chances) * 5000)
    columns, alone = np.ascontiguousarray(last.T), last.max(axis=1)
    for choice in product(*(range(len(rows)) for rows in leading)):
        total, shared = np.zeros(len(last)), []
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
            worst, order, done = np.zeros(len(sites)), np.argsort(-cost), 0
            while done < len(order) and len(sites):
                some = order[done : 2 * done + 2]
                budget.spend(4 * len(some) * len(sites) + len(last))
                costs = np.minimum(columns[np.ix_(some, sites)], cost[some, None])
                worst = np.maximum(worst, costs.max(axis=0))
                alive = total + chance * worst < limit
                sites, total, worst, done = sites[alive], total[alive], worst[alive], 2 * done + 2
            total = total + chance * worst
        yield from ((*choice, site) for site in sites.tolist())


def cheaper_on_edges(options: Sequence[Any], demand: Any, chances: Chances, limit: float) -> bool:
    """For one or two facilities. `options[i]` is (length, costs at one end, costs at the other)."""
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
    """Try all places where an optimum can be, for more and more of the witness."""

    def costs(side: int, at: Any, who: Any) -> Any:
        length, start, end = edges[side]
        at = at[..., None]
        return np.minimum(start[who] + demand[who] * at, end[who] + demand[who] * (length - at))

    def terms(s: Any, t: Any, who: Any) -> list[Any]:
        each = costs(0, s, who), costs(1, t, who)
        return [c * np.minimum(each[up[0]], each[up[-1]]) for up, c in chances.items()]

    def corners(side: int, who: Any) -> tuple[Any, Any, Any]:
        length, start, end = edges[side]
        slope = np.append(demand[who], -demand[who])
        base = np.append(start[who], end[who] + demand[who] * length)
        with np.errstate(all="ignore"):
            at = (base[:, None] - base) / (slope - slope[:, None])
        return np.unique(np.append(at[(at > 0) & (at < length)], [0, length])), slope, base

    who = np.zeros(0, int)
    s = t = np.zeros(())
    while True:
        whole = terms(s, t, slice(None))
        if sum(term.max() for term in whole) < limit:
            return True
        more = np.union1d(who, [term.argmax() for term in whole])
        if len(more) == len(who):
            return False
        who, tries = more, []
        # One site is at a corner. The other is too, or has a cost equal to one of the first's.
        for side in 0, 1:
            fixed, (own, slope, base) = corners(side, who)[0], corners(1 - side, who)
            budget.spend(100_000 + 10 * len(fixed) * len(who) * (len(own) + 2 * len(who) ** 2))
            level = ((costs(side, fixed, who)[..., None] - base) / slope).reshape(len(fixed), -1)
            free = np.hstack([np.tile(own, (len(fixed), 1)), level.clip(0, edges[1 - side][0])])
            pair = np.broadcast_arrays(fixed[:, None], free)[:: -1 if side else 1]
            value = sum(term.max(axis=-1) for term in terms(pair[0], pair[1], who))
            tries.append((np.min(value), *(x.flat[np.argmin(value)] for x in pair)))
        least, s, t = min(tries)
        if least >= limit:
            return False


def cheaper_beside(
    given: Sequence[Any], edges: Any, demand: Any, chances: Chances, limit: float
) -> bool:
    """For one new facility. On an edge, the objective bends only where two costs are equal."""
    budget, (length, start, end) = Budget(), edges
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
    """Who is served from each point where a cost by way of the edge's start is `limit`."""
    reach = (limit - start) / demand
    if np.count_nonzero((reach > 0) & (reach < length[:, None])) * len(demand) > MOST_WORK / 40:
        raise TooLargeError
    found = []
    for size, forward, back in zip(length, reach, (limit - end) / demand, strict=True):
        if len(at := forward[(forward > 0) & (forward < size), None]):
            found.append((at <= forward) | (size - at < back))
    return found


def can_cover(serves: Any, needs: Any, count: int) -> bool:
    """Whether some `count` of the rows serve each column as often as it `needs`."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    if not (needs > 0).any() or len(serves) == 0:
        return count >= 0 and not (needs > 0).any()
    kinds, copies = np.unique(np.packbits(serves, axis=1), axis=0, return_counts=True)
    matrix = csr_array(np.unpackbits(kinds, axis=1, count=len(needs)).T, dtype=float)
    ones, options = np.ones(len(kinds)), {"time_limit": 60, "mip_rel_gap": 1}
    rules = [LinearConstraint(matrix, lb=needs), LinearConstraint(ones, ub=count)]
    bounds = Bounds(0, np.minimum(copies, needs.max()))
    result = interruptibly(
        lambda: milp(ones, constraints=rules, integrality=1, bounds=bounds, options=options)
    )
    if result.x is None and result.status != 2:  # 2 is SciPy's code for infeasible.
        raise TooLargeError
    return result.x is not None
