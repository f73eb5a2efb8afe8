"""Set cover: can so many sites serve all clients? `serves[k, j]` says whether site j serves k."""

import numpy as np

from netcenter._base.numbers import Array
from netcenter._base.threads import interruptibly

FEWEST_SWAPS, MOST_SWAPS = 30, 300
"""Local search gives up early on a small instance, which HiGHS settles quickly."""


class UndecidedError(Exception):
    """HiGHS stopped without an answer, as it does when the time is up."""


def cover_by_swaps(serves: Array, chosen: Array) -> Array | None:
    """Try for a cover near `chosen`, weighting each client by how long it has gone unserved."""
    chosen, weight = chosen.copy(), np.ones(len(serves), np.float32)
    rested = np.zeros(serves.shape[1], np.int64)
    count = serves[:, chosen].sum(axis=1)
    for step in range(1, np.clip(serves.size // 400, FEWEST_SWAPS, MOST_SWAPS)):
        unserved = np.flatnonzero(count == 0)
        if len(unserved) == 0:
            return chosen
        weight[unserved] += 1
        entering = np.flatnonzero(serves[unserved[weight[unserved].argmax()]])
        if len(entering) == 0:
            return None
        once = np.flatnonzero(count == 1)
        relies = serves[once][:, chosen] * weight[once, None]
        gain = (
            weight[unserved] @ serves[unserved][:, entering] - relies.T @ ~serves[once][:, entering]
        )
        gain[rested[chosen] > step] -= weight.sum()
        gain[:, rested[entering] > step] -= weight.sum()
        i, j = divmod(int(gain.argmax()), len(entering))
        count += serves[:, entering[j]].astype(np.int64) - serves[:, chosen[i]]
        rested[[chosen[i], entering[j]]] = step + 2
        chosen[i] = entering[j]
    return None


def cover_exactly(serves: Array, most: int, seconds: float) -> Array | None:
    """A cover by at most `most` sites, or None if there is none."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    if not serves.any(axis=1).all():
        return None
    small, sites = _reduced(serves)
    ones = np.ones(len(sites))
    rules = [LinearConstraint(csr_array(small, dtype=float), lb=1), LinearConstraint(ones, ub=most)]
    options = {"time_limit": seconds, "mip_rel_gap": 1}  # Any cover will do, so stop at the first.
    result = interruptibly(
        lambda: milp(ones, constraints=rules, integrality=1, bounds=Bounds(0, 1), options=options)
    )
    if result.x is not None:
        found: Array = sites[result.x > 0.5]
        return found
    if result.status == 2:  # SciPy's code for infeasible.
        return None
    raise UndecidedError


def _reduced(serves: Array) -> tuple[Array, Array]:
    """Drop sites that serve only part of what another does, and clients that follow from others."""
    packed = np.ascontiguousarray(np.packbits(serves, axis=0).T)
    sites = np.unique(packed.view(f"V{packed.shape[1]}"), return_index=True)[1]
    serves, before = serves[:, sites], None
    while serves.shape != before:
        before = serves.shape
        keep = _maximal(serves.T)
        serves, sites = serves[:, keep], sites[keep]
        serves = serves[_maximal(~serves)]
    return serves, sites


def _maximal(sets: Array, block: int = 512) -> Array:
    """The rows that lie within no other row; of equal rows, one."""
    size = sets.sum(axis=1)
    order, kept = np.argsort(-size, kind="stable"), np.zeros(0, np.int64)
    for start in range(0, len(order), block):
        some = order[start : start + block]
        rivals = np.append(kept, some)
        within = (
            sets[some].astype(np.float32) @ sets[rivals].T.astype(np.float32) == size[some, None]
        )
        kept = np.append(kept, some[~np.tril(within, len(kept) - 1).any(axis=1)])
    return kept
