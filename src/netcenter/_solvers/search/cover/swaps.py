"""Looks for a cover by weighted swaps: a client counts for more, the longer it goes unserved.

The weights are those of Zhang, Lü, Su, Li, Fang and Ma (IJCAI 2020).
"""

import numpy as np

from netcenter._base.clock import Clock
from netcenter._base.kernel import Kernel
from netcenter._base.numbers import Array
from netcenter._solvers.search.cover.instance import Instance

SMALL = 3000
"""An instance with fewer entries never starts the compiler."""

_SLICE = 2 * 10**7
"""Entries that are visited between two looks at the clock."""


class Swaps:
    """Holds at most `most` sites. It starts with those that best replace the columns of `near`."""

    def __init__(self, instance: Instance, most: int, near: Array) -> None:
        self.instance, self.most = instance, min(most, len(instance.sites))
        start = _stand_ins(instance, near[instance.clients])[: self.most]
        self._chosen = np.resize(start, self.most + 1)
        self._is_chosen = np.zeros(len(instance.sites), bool)
        self._is_chosen[start] = True
        self._short = instance.needs - (instance.by_client @ self._is_chosen).astype(np.int64)
        gain, loss = (instance.by_site @ (self._short >= least) for least in (1, 0))
        self._score = np.where(self._is_chosen, loss, gain).astype(np.int64)
        self._weight = np.ones(len(self._short), np.int64)
        self._moved = np.zeros(len(instance.sites), np.int64)
        self._queue = np.argsort(self._short <= 0, kind="stable")
        self._place = self._queue.argsort()
        self._counts = np.array([len(start), np.count_nonzero(self._short > 0), 0])

    @property
    def moves(self) -> int:
        return int(self._counts[2])

    @property
    def cover(self) -> Array | None:
        size, unserved, _ = self._counts
        return None if unserved or size > self.most else self.instance.sites[self._chosen[:size]]

    def run(self, moves: int, clock: Clock | None) -> Array | None:
        """The cover, if so many more moves find one."""
        last = self.moves + moves
        while self.cover is None and self.moves < last and not (clock and clock.expired()):
            self.run_a_while(last)
        return self.cover

    def run_a_while(self, last: int = 2**62) -> bool:
        """Returns whether there is a cover."""
        rows, columns, size = self.instance.by_client, self.instance.by_site, self.instance.size
        is_small = size < SMALL
        _swap(
            self._short,
            self._weight,
            self._queue,
            self._place,
            self._score,
            self._is_chosen,
            self._moved,
            self._chosen,
            self._counts,
            rows.indptr,
            rows.indices,
            columns.indptr,
            columns.indices,
            self.most,
            last,
            _SLICE // 1000 if is_small else _SLICE,
            steps=0 if is_small else 4 * size,
        )
        return self.cover is not None


def _stand_ins(instance: Instance, near: Array) -> Array:
    """For each column, the site that serves most of its clients, and that is not yet taken."""
    taken: dict[int, None] = {}
    for column in near.T:
        lists = instance.by_client.indptr
        served = [
            instance.by_client.indices[lists[k] : lists[k + 1]] for k in np.flatnonzero(column)
        ]
        if served:
            overlap = np.bincount(np.concatenate(served), minlength=len(instance.sites))
            overlap[list(taken)] = 0
            taken[int(overlap.argmax())] = None
    return np.array(list(taken), np.int64)


@Kernel
def _swap(
    short: Array,
    weight: Array,
    queue: Array,
    place: Array,
    score: Array,
    is_chosen: Array,
    moved: Array,
    chosen: Array,
    counts: Array,
    first_site: Array,
    sites: Array,
    first_client: Array,
    clients: Array,
    most: int,
    last: int,
    budget: int,
) -> None:
    """By turns, open the best site for some unserved client, and close the least useful one.

    `short` is how many more sites a client needs. The unserved are at the front of `queue`.
    A site's `score` is the weight that opening it would gain, or that closing it would lose.
    """
    size, unserved, move = counts[0], counts[1], counts[2]
    while (unserved or size > most) and move < last and budget > 0:
        move, site = move + 1, -1
        if size > most:
            at = 0
            for i in range(size - 1):
                if (score[chosen[i]], moved[chosen[i]]) < (score[chosen[at]], moved[chosen[at]]):
                    at = i
            site, size, step = chosen[at], size - 1, 1
            chosen[at] = chosen[size]
        else:
            client, best = queue[(move * 2654435761 >> 7) % unserved], -1
            for i in range(first_site[client], first_site[client + 1]):
                other = sites[i]
                gain = 0 if 0 < moved[other] >= move - 1 else score[other]
                if not is_chosen[other] and (
                    gain > best or (gain == best and moved[other] < moved[site])
                ):
                    site, best = other, gain
            chosen[size], size, step = site, size + 1, -1
        own, budget = score[site], budget - size - 10
        for i in range(first_client[site], first_client[site + 1]):
            client = clients[i]
            short[client] += step
            level = max(short[client], short[client] - step)
            if level == 1:  # It has just become served, or unserved.
                edge = unserved if step > 0 else unserved - 1
                unserved, other = unserved + step, queue[edge]
                queue[place[client]], place[other] = other, place[client]
                queue[edge], place[client] = client, edge
            if level in (0, 1):
                change, of_chosen = step * weight[client], level == 0
                budget -= first_site[client + 1] - first_site[client]
                for j in range(first_site[client], first_site[client + 1]):
                    score[sites[j]] += change * (is_chosen[sites[j]] == of_chosen)
        score[site], is_chosen[site], moved[site] = own, step < 0, move
        for i in range(unserved if step > 0 else 0):
            client = queue[i]
            weight[client] += 1
            budget -= first_site[client + 1] - first_site[client]
            for j in range(first_site[client], first_site[client + 1]):
                score[sites[j]] += 1
    counts[0], counts[1], counts[2] = size, unserved, move
