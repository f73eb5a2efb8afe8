"""Looks for a cover by weighted swaps: a client counts for more, the longer it goes unserved.

The weights are those of Zhang et al. (IJCAI 2020).
"""

from itertools import pairwise

import numpy as np

from netcenter._base.clock import Clock
from netcenter._base.kernel import Kernel
from netcenter._base.numbers import INDEX, Array
from netcenter._solvers.search.cover.instance import Instance

SMALL = 3000
"""An instance with fewer entries never starts the compiler."""

_NEVER = 2**58
"""Taken off the gain of a move that would undo the last one."""

_SLICE = 5 * 10**6
"""Entries that are visited between two looks at the clock."""


class Swaps:
    """Holds at most `most` sites. It starts with those that best replace the columns of `near`."""

    def __init__(self, instance: Instance, most: int, near: Array) -> None:
        self.instance, self.most = instance, min(most, len(instance.sites))
        clients, sites = instance.serves.shape
        start = _stand_ins(instance, near[instance.clients])[: self.most]
        self._chosen = np.resize(start, self.most + 1)
        self._counts = np.array([0, clients, 0, len(start)])
        self._of_clients = np.zeros((7, clients), np.int64)
        short, weight, queue, place, *_ = self._of_clients
        short[:], weight[:], queue[:], place[:] = (
            instance.needs,
            1,
            np.arange(clients),
            np.arange(clients),
        )
        self._of_sites = np.zeros((4, sites), np.int64)
        self._of_sites[0] = np.diff(instance.by_site.indptr)
        self._slice = _SLICE // 1000 if instance.size < SMALL else _SLICE
        self._servers = np.zeros(instance.size, INDEX)

    @property
    def moves(self) -> int:
        return int(self._counts[2])

    @property
    def cover(self) -> Array | None:
        size, unserved, *_ = self._counts
        return None if unserved or size > self.most else self.instance.sites[self._chosen[:size]]

    def run(self, moves: int, slices: int, clock: Clock) -> Array | None:
        """The cover, if so many more moves find one, within so many slices of work."""
        last, visits = self.moves + moves, slices * _SLICE
        while self.cover is None and self.moves < last and visits > 0 and not clock.expired():
            self.run_a_while(last)
            visits -= self._slice
        return self.cover

    def run_a_while(self, last: int = 2**62) -> bool:
        """Returns whether there is a cover."""
        rows, columns, size = self.instance.by_client, self.instance.by_site, self.instance.size
        lists = (
            x.view(INDEX) for x in (rows.indptr, rows.indices, columns.indptr, columns.indices)
        )
        state = *self._of_clients, *self._of_sites, self._servers, self._chosen, self._counts
        _swap(*state, *lists, self.most, last, self._slice, steps=0 if size < SMALL else 4 * size)
        return self.cover is not None


def _stand_ins(instance: Instance, near: Array) -> Array:
    """For each column, the site that serves most of its clients. Each site is named once."""
    from scipy.sparse import csr_array

    overlap = csr_array(near.T[near.any(axis=0)], dtype=np.float32) @ instance.by_client
    rows = pairwise(overlap.indptr.tolist())
    best = [overlap.indices[a + overlap.data[a:b].argmax()] for a, b in rows if a < b]
    return np.array(list(dict.fromkeys(best)), np.int64)


@Kernel
def _swap(
    short: Array,
    weight: Array,
    queue: Array,
    place: Array,
    served: Array,
    owner: Array,
    stake: Array,
    score: Array,
    is_chosen: Array,
    moved: Array,
    spared: Array,
    servers: Array,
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
    """By turns, open a site for some unserved client and close another: the pair that gains most.

    `short` is how many more sites a client needs, and the unserved are at the front of `queue`.
    Its `served` open sites stand first in its own stretch of `servers`. A site's `score` is the
    weight that opening it would gain, or that closing it would lose. A client with no site to spare
    has its weight at `stake` with its `owner`, who is `spared` that by a second site.
    """
    size, unserved, move, given = counts[0], counts[1], counts[2], counts[3]
    site = leaving = 0
    while size > most or (unserved and move < last and budget > 0):
        move, step = move + 1, -1
        if size > most:
            site, step, size = chosen[leaving], 1, size - 1
            chosen[leaving] = chosen[size]
        elif move <= given:
            site = chosen[size]
        else:
            random = (move * move % 1_000_003 * 48_271 + move) % 2_147_483_647
            client, best = queue[random // 16 % unserved], (-_NEVER * 4, 0)
            for i in range(first_site[client], first_site[client + 1]):
                entering = sites[i]
                gain = score[entering] - _NEVER * (0 < moved[entering] >= move - 1)
                if is_chosen[entering]:
                    continue
                if size < most:
                    if (gain, -moved[entering]) > best:
                        site, best = entering, (gain, -moved[entering])
                    continue
                budget -= first_client[entering + 1] - first_client[entering] + size
                for j in range(first_client[entering], first_client[entering + 1]):
                    spared[owner[clients[j]]] += stake[clients[j]]
                for j in range(size):
                    old = chosen[j]
                    net = gain - score[old] + spared[old] - _NEVER * (moved[old] >= move - 2)
                    spared[old] = 0
                    if net >= best[0] and (net, -moved[entering] - moved[old]) > best:
                        site, leaving, best = entering, j, (net, -moved[entering] - moved[old])
        if step < 0:
            chosen[size], size = site, size + 1

        own, budget = score[site], budget - 20
        for i in range(first_client[site], first_client[site + 1]):
            client = clients[i]
            start, level = first_site[client], short[client] + max(step, 0)
            at, end = start + served[client] * (step < 0), start + served[client]
            while step > 0 and servers[at] != site:
                at += 1
            servers[at] = site if step < 0 else servers[end - 1]
            short[client], served[client] = short[client] + step, served[client] - step
            owner[client], stake[client] = servers[start], weight[client] * (short[client] == 0)
            if level == 0:  # It has just gained or lost its only spare site.
                for j in range(start, start + served[client]):
                    score[servers[j]] += step * weight[client]
            elif level == 1:  # It has just become served, or unserved.
                edge = unserved if step > 0 else unserved - 1
                unserved, displaced = unserved + step, queue[edge]
                queue[place[client]], place[displaced] = displaced, place[client]
                queue[edge], place[client] = client, edge
                change, budget = step * weight[client], budget - (first_site[client + 1] - start)
                for j in range(start, first_site[client + 1]):
                    score[sites[j]] += change
                for j in range(start, start + served[client]):
                    score[servers[j]] -= change
        score[site], is_chosen[site], moved[site] = own, step < 0, move
        for i in range(unserved if step > 0 else 0):
            client = queue[i]
            weight[client] += 1
            budget -= first_site[client + 1] - first_site[client]
            for j in range(first_site[client], first_site[client + 1]):
                score[sites[j]] += 1
    counts[0], counts[1], counts[2] = size, unserved, move
