"""The sets of facilities that can be working, and how likely each is."""

import math
from collections.abc import Sequence
from itertools import combinations

from netcenter._base.numbers import Number


def scenarios(failure: Sequence[Number]) -> list[tuple[tuple[int, ...], Number]]:
    """Each non-empty working set that can occur, largest first, with its probability."""
    safe = tuple(i for i, chance in enumerate(failure) if chance == 0)
    risky = [i for i, chance in enumerate(failure) if chance > 0]
    one, found = failure[0] ** 0, []
    for size in range(len(risky), -1 if safe else 0, -1):
        for spared in combinations(risky, size):
            factors = (1 - failure[i] if i in spared else failure[i] for i in risky)
            found.append((tuple(sorted(safe + spared)), math.prod(factors, start=one)))
    return found
