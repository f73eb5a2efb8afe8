"""A heuristic for set cover: tabu search over swaps of sites, with weights on the clients.

A client weighs more, the longer it stays uncovered, as in Zhang et al., "Vertex Weighting-Based
Tabu Search for p-Center Problem" (IJCAI 2020). It can find a cover, but never rules one out.
"""

from itertools import pairwise

import numpy as np

from netcenter._base.clock import Clock
from netcenter._base.kernel import Kernel
from netcenter._base.numbers import INDEX, Array
from netcenter._solvers.search.cover.instance import SparseInstance

SMALL = 3000
"""An instance with fewer entries never starts the compiler."""

_TABU_PENALTY = 2**58
"""Subtracted from the gain of a move that would undo the last one."""

_SLICE = 5 * 10**6
"""Entries visited between two checks of the clock. More saves calls, but overruns a limit more."""


class TabuSearch:
    """A resumable tabu search for a cover with at most `most` sites, from the columns `start`.

    Each client has weight 1 at first, unless whole numbers are given as `weights`.
    """

    def __init__(
        self, instance: SparseInstance, most: int, start: Array, weights: Array | None = None
    ) -> None:
        self.instance = instance
        self.most = min(most, len(instance.sites))
        clients, sites = instance.by_client.shape
        start = start[: self.most]
        self._chosen = np.resize(start, self.most + 1)
        self._counts = np.array([0, clients, 0, len(start)])
        self._of_clients = np.zeros((7, clients), np.int64)
        deficit, weight, queue, position, *_ = self._of_clients
        deficit[:] = instance.needs
        weight[:] = 1 if weights is None else weights
        queue[:] = np.arange(clients)
        position[:] = np.arange(clients)
        self._of_sites = np.zeros((5, sites), np.int64)
        sizes = np.diff(instance.by_site.indptr)
        self._of_sites[0] = sizes if weights is None else instance.by_site @ weights
        self._slice = _SLICE // 1000 if instance.size < SMALL else _SLICE
        self._servers = np.zeros(instance.size, INDEX)

    @property
    def moves(self) -> int:
        """Return the number of moves made so far, each of which opened or closed one site."""
        return int(self._counts[2])

    @property
    def cover(self) -> Array | None:
        """Return the cover's sites, numbered as in the original instance, or None if none yet."""
        size, unserved, *_ = self._counts
        return None if unserved or size > self.most else self.instance.sites[self._chosen[:size]]

    def drop_site(self) -> None:
        """Having found a cover, look for a smaller one, with the weights learnt so far."""
        size = int(self._counts[0])
        score = self._of_sites[0]
        cheapest = int(score[self._chosen[:size]].argmin())
        self._chosen[[0, cheapest]] = self._chosen[[cheapest, 0]]  # The first is the one to leave.
        self._counts[3] = 0
        self.most = size - 1

    def run(self, moves: int, slices: int, clock: Clock) -> Array | None:
        """Return a cover if `moves` more moves find one within `slices` slices of work."""
        last_move = self.moves + moves
        visits = slices * _SLICE
        while self.cover is None and self.moves < last_move and visits > 0 and not clock.expired():
            self.run_slice(last_move)
            visits -= self._slice
        return self.cover

    def run_slice(self, last_move: int = 2**62) -> bool:
        """Continue for one slice of work, up to `last_move`, and tell whether a cover is found."""
        rows = self.instance.by_client
        columns = self.instance.by_site
        size = self.instance.size
        lists = (
            x.view(INDEX) for x in (rows.indptr, rows.indices, columns.indptr, columns.indices)
        )
        state = *self._of_clients, *self._of_sites, self._servers, self._chosen, self._counts
        _swap(
            *state, *lists, self.most, last_move, self._slice, steps=0 if size < SMALL else 4 * size
        )
        return self.cover is not None


def replacement_sites(instance: SparseInstance, near: Array) -> Array:
    """Return the columns that best replace the sites of an earlier plan, without repeats.

    `near` has a column for each of those sites, which marks the clients that it serves.
    """
    from scipy.sparse import csr_array

    near = near[instance.clients]
    overlap = csr_array(near.T[near.any(axis=0)], dtype=np.float32) @ instance.by_client
    rows = pairwise(overlap.indptr.tolist())
    best = [overlap.indices[a + overlap.data[a:b].argmax()] for a, b in rows if a < b]
    return np.array(list(dict.fromkeys(best)), np.int64)


@Kernel
def _swap(
    deficit: Array,
    weight: Array,
    queue: Array,
    position: Array,
    served: Array,
    owner: Array,
    stake: Array,
    score: Array,
    is_chosen: Array,
    last_moved: Array,
    spared: Array,
    rivals: Array,
    servers: Array,
    chosen: Array,
    counts: Array,
    first_site: Array,
    sites: Array,
    first_client: Array,
    clients: Array,
    most: int,
    last_move: int,
    budget: int,
) -> None:
    """Advance the tabu search in place, until a cover, `last_move`, or `budget` entries visited.

    Each swap opens a site for a random uncovered client and closes another: the pair that gains
    most. At most `most` sites stay open. The arrays hold the following.

    - By client: `deficit` is how many more sites it needs, `weight` its weight, and `position` its
      index in `queue`, which has the uncovered clients first. Its `served` open sites stand first
      in its own range of `servers`. A client with no site to spare has its weight at `stake` with
      the site that is its `owner`.
    - By site: `score` is the weight that opening it would gain, or that closing it would lose.
      `is_chosen` tells whether it is open, and `last_moved` when that changed. `spared` is scratch
      space for the stakes that the entering site would take over from it, and `rivals` for the list
      of the open sites that have any.
    - `chosen` lists the open sites. `counts` holds the numbers of open sites, uncovered clients,
      moves made and starting sites.
    - `first_site` and `sites` are the CSR lists of each client's sites, and `first_client` and
      `clients` those of each site's clients.
    """
    size = counts[0]
    unserved = counts[1]
    move = counts[2]
    start_count = counts[3]
    site = leaving = 0
    while size > most or (unserved and move < last_move and budget > 0):
        move += 1
        step = -1
        if size > most:
            site = chosen[leaving]
            step = 1
            size -= 1
            chosen[leaving] = chosen[size]
        elif move <= start_count:
            site = chosen[size]
        else:
            random = (move * move % 1_000_003 * 48_271 + move) % 2_147_483_647
            client = queue[random // 16 % unserved]
            best = (-_TABU_PENALTY * 4, 0)
            # Of the open sites that the entering one relieves of nothing, only this can be best.
            least = (_TABU_PENALTY * 4, 0)
            for j in range(size if size == most else 0):
                old = chosen[j]
                loss = (score[old] + _TABU_PENALTY * (last_moved[old] >= move - 2), last_moved[old])
                if loss < least:
                    least = loss
                    rivals[0] = old
            old_site = 0
            for i in range(first_site[client], first_site[client + 1]):
                entering = sites[i]
                gain = score[entering] - _TABU_PENALTY * (0 < last_moved[entering] >= move - 1)
                if is_chosen[entering]:
                    continue
                if size < most:
                    if (gain, -last_moved[entering]) > best:
                        site = entering
                        best = (gain, -last_moved[entering])
                    continue
                budget -= first_client[entering + 1] - first_client[entering]
                count = 1
                for j in range(first_client[entering], first_client[entering + 1]):
                    if stake[clients[j]]:
                        old = owner[clients[j]]
                        if spared[old] == 0 and old != rivals[0]:
                            rivals[count] = old
                            count += 1
                        spared[old] += stake[clients[j]]
                for j in range(count):
                    old = rivals[j]
                    net = (
                        gain
                        - score[old]
                        + spared[old]
                        - _TABU_PENALTY * (last_moved[old] >= move - 2)
                    )
                    spared[old] = 0
                    if net >= best[0] and (net, -last_moved[entering] - last_moved[old]) > best:
                        site = entering
                        old_site = old
                        best = (net, -last_moved[entering] - last_moved[old])
            budget -= size
            for j in range(size):
                leaving = j if chosen[j] == old_site else leaving
        if step < 0:
            chosen[size] = site
            size += 1

        own = score[site]
        budget -= 20
        for i in range(first_client[site], first_client[site + 1]):
            client = clients[i]
            start = first_site[client]
            level = deficit[client] + max(step, 0)
            at = start + served[client] * (step < 0)
            end = start + served[client]
            while step > 0 and servers[at] != site:
                at += 1
            servers[at] = site if step < 0 else servers[end - 1]
            deficit[client] += step
            served[client] -= step
            owner[client] = servers[start]
            stake[client] = weight[client] * (deficit[client] == 0)
            if level == 0:  # It has just gained or lost its only spare site.
                for j in range(start, start + served[client]):
                    score[servers[j]] += step * weight[client]
            elif level == 1:  # It has just become served, or unserved.
                boundary = unserved if step > 0 else unserved - 1
                unserved += step
                displaced = queue[boundary]
                queue[position[client]], position[displaced] = displaced, position[client]
                queue[boundary], position[client] = client, boundary
                change = step * weight[client]
                budget -= first_site[client + 1] - start
                for j in range(start, first_site[client + 1]):
                    score[sites[j]] += change
                for j in range(start, start + served[client]):
                    score[servers[j]] -= change
        score[site] = own
        is_chosen[site] = step < 0
        last_moved[site] = move
        for i in range(unserved if step > 0 else 0):
            client = queue[i]
            weight[client] += 1
            budget -= first_site[client + 1] - first_site[client]
            for j in range(first_site[client], first_site[client + 1]):
                score[sites[j]] += 1
    counts[0] = size
    counts[1] = unserved
    counts[2] = move
