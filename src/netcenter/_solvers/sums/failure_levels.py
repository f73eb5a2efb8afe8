"""How much a client's k least costs weigh, for each k."""

import math
from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import Array


class FailureLevels(NamedTuple):
    """A client pays, for each level, `weight` times the sum of its `need` least costs."""

    chance: Array
    """The probability that the k-th nearest facility is the first that works."""
    weight: Array
    need: Array

    @classmethod
    def of(cls, count: int, failure: float, neglected: float = 0) -> "FailureLevels":
        """Return the levels for `count` facilities that each fail with probability `failure`.

        Levels that are less likely than `neglected` join the last.
        """
        chance = (1 - failure) * failure ** np.arange(count if failure else 1)
        weight = chance - np.append(chance[1:], 0)
        need = np.arange(1.0, len(chance) + 1)
        if failure:
            depth = max(math.ceil(math.log(max(neglected, 1e-300), failure)), 2)
            if depth < count:
                need[depth - 1] = weight[depth - 1 :] @ need[depth - 1 :] / chance[depth - 1]
                weight[depth - 1] = chance[depth - 1]
                return cls(chance[:depth], weight[:depth], need[:depth])
        return cls(chance, weight, need)

    @property
    def depth(self) -> int:
        return len(self.chance)
