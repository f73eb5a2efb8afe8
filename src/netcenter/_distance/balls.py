"""Range queries: which clients are near a site, at a cost that grows with the answer alone.

Each client has its own `reach`. The ball of a site holds the clients whose distance from it is
under their reach. The ball of a set of sites is the union of theirs, with the least distances.
"""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from netcenter._base.clock import Clock
from netcenter._base.kernel import Kernel
from netcenter._base.numbers import Array
from netcenter._base.threads import both

Result = TypeVar("Result")

BLOCK = 2**18
"""A block ends once it has this many entries. More save calls, but no longer fit the cache."""


class SiteSets(NamedTuple):
    """Set `k` consists of the sites `members[begin[k]:end[k]]`."""

    members: Array
    begin: Array
    end: Array

    @classmethod
    def singles(cls, sites: Array) -> "SiteSets":
        """Make each of these sites a set of its own."""
        begin = np.arange(len(sites))
        return cls(sites.astype(np.int64), begin, begin + 1)

    def part(self, some: slice) -> "SiteSets":
        return SiteSets(self.members, self.begin[some], self.end[some])


class Block(NamedTuple):
    """The balls of consecutive sets. Ball `k` has the entries from `start[k]` to `start[k + 1]`."""

    start: Array
    client: Array
    distance: Array
    work: int
    """How many vertices or points were looked at."""


class Balls(ABC):
    """Answers range queries in one space, for one `reach` of each client."""

    def __init__(self, reach: Array) -> None:
        self.reach = reach
        self.work = 0
        """The total `work` of the blocks that `map` has seen."""

    @abstractmethod
    def blocks(self, sets: SiteSets) -> Iterator[Block]:
        """Yield the balls of the sets in order. Each block may overwrite the arrays of the last."""

    def map(
        self, function: Callable[[Block], Result], sets: SiteSets, clock: Clock
    ) -> list[Result]:
        """Apply a function to each block, on two cores. Raise `TimeoutError` if time runs out."""
        is_abandoned = threading.Event()
        work = []

        def run(part: SiteSets) -> list[Result]:
            results = []
            for block in self.blocks(part):
                results.append(function(block))
                work.append(block.work)
                if is_abandoned.is_set() or clock.expired():
                    raise TimeoutError
            return results

        middle = len(sets.begin) // 2
        first, second = both(
            middle * len(self.reach),
            lambda: run(sets.part(slice(middle))),
            lambda: run(sets.part(slice(middle, None))),
            is_abandoned,
        )
        self.work += sum(work)
        return first + second


class TableBalls(Balls):
    """Range queries on a matrix of costs, which has a row for each client."""

    def __init__(self, matrix: Array, reach: Array) -> None:
        super().__init__(reach)
        self.matrix = matrix

    def blocks(self, sets: SiteSets) -> Iterator[Block]:
        step = max(4 * BLOCK // len(self.reach), 1)
        for first in range(0, len(sets.begin), step):
            _, begin, end = sets.part(slice(first, first + step))
            distance = self.matrix[:, sets.members[begin]].T.copy()
            for k in np.flatnonzero(end > begin + 1):
                distance[k] = self.matrix[:, sets.members[begin[k] : end[k]]].min(axis=1)
            is_near = distance < self.reach
            start = np.append(0, is_near.sum(axis=1).cumsum())
            client = is_near.nonzero()[1].astype(np.uint32)
            yield Block(start, client, distance[is_near], distance.size)


def blocks_by_kernel(
    kernel: Kernel[tuple[int, int]], arguments: Sequence[Any], sets: SiteSets, size: int
) -> Iterator[Block]:
    """Yield the balls of the sets in a space of `size` clients, with a kernel call for each block.

    The kernel takes the sets, its own `arguments`, and the three arrays of a `Block` to fill. It
    stops once another ball might not fit, and returns how many it found and the work done.
    """
    start = np.zeros(len(sets.begin) + 1, np.int64)
    client = np.empty(size + BLOCK, np.uint32)
    distance = np.empty(size + BLOCK)
    while len(sets.begin):
        steps = len(sets.begin) * size
        count, work = kernel(*sets, *arguments, start, client, distance, steps=steps)
        used = start[count]
        yield Block(start[: count + 1], client[:used], distance[:used], work)
        sets = sets.part(slice(count, None))
