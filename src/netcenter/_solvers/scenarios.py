"""The sets of facilities that can be working, and how likely each is."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import TypeAlias

from netcenter._base.numbers import Number

ScenarioChance: TypeAlias = tuple[tuple[int, ...], Number]
"""The facilities that work, and the probability of that."""

MOST_LISTED = 8
"""If more facilities than this may fail, their scenarios are not taken one by one."""


def risky(failure: Sequence[Number]) -> list[int]:
    """Return the indices of the facilities that may fail."""
    return [i for i, chance in enumerate(failure) if chance > 0]


def scenarios(failure: Sequence[Number], most_down: int | None = None) -> list[ScenarioChance]:
    """Return each non-empty working set that can occur, largest first, with its probability.

    If `most_down` is given, only those with at most so many failures are returned.
    """
    safe = tuple(i for i, chance in enumerate(failure) if chance == 0)
    others = risky(failure)
    one = failure[0] ** 0
    found = []
    sizes = range(len(others), -1 if safe else 0, -1)
    for size in sizes if most_down is None else sizes[: most_down + 1]:
        for spared in combinations(others, size):
            factors = (1 - failure[i] if i in spared else failure[i] for i in others)
            found.append((tuple(sorted(safe + spared)), math.prod(factors, start=one)))
    return found


def listed(failure: Sequence[Number]) -> list[ScenarioChance]:
    """Return the scenarios that a plan lists: all or, if many, no failure and each single one."""
    if len(risky(failure)) <= MOST_LISTED:
        return scenarios(failure)
    everyone = tuple(range(len(failure)))
    all_work = math.prod(1 - chance for chance in failure)
    singles = [
        (everyone[:i] + everyone[i + 1 :], all_work / (1 - failure[i]) * failure[i])
        for i in reversed(risky(failure))
    ]
    return [(everyone, all_work), *singles]


def optimistic_scenarios(failure: Sequence[Number], most_down: int) -> list[ScenarioChance]:
    """Return fewer, optimistic scenarios, whose expected cost is a lower bound on the true one.

    Once `most_down` facilities are down, the later ones are taken to work.

    `most_down` must be less than the number that may fail.
    """
    others = risky(failure)
    found = []
    for working, chance in scenarios(failure, most_down):
        down = [i for i in others if i not in working]
        if len(down) == most_down:
            later = [failure[i] for i in others if i > down[-1]]
            chance /= math.prod(1 - each for each in later)
            if down == others[:most_down] and len(others) == len(failure):
                chance *= 1 - math.prod(later)  # If they all fail, that is no scenario.
        found.append((working, chance))
    return found


def chance_of_each_count(failure: Sequence[Number]) -> list[Number]:
    """Return a list whose entry `k` is the probability that exactly `k` facilities work."""
    chances: list[Number] = [1]
    for down in (chance for chance in failure if chance):
        steps = zip([*chances, 0], [0, *chances], strict=True)
        chances = [same * down + fewer * (1 - down) for same, fewer in steps]
    return [*[0] * (len(failure) + 1 - len(chances)), *chances]
