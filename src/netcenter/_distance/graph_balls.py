"""Range queries on a network, by shortest-path runs that stop where no client can be reached.

A run goes on from a vertex only if it arrives under that vertex's limit: the most that any client's
reach exceeds its distance from there. One run over the reversed arcs finds all the limits.
"""

from collections.abc import Iterator

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import INFINITY, PROVEN, Array
from netcenter._distance.balls import Balls, Block, SiteSets, blocks_by_kernel
from netcenter._distance.paths import Arcs

_BUCKETS = 1024
"""More buckets keep longer arcs in order, but leave more empty ones to scan."""


class GraphBalls(Balls):
    """Range queries along `arcs`. `reverse` holds the same arcs, turned round."""

    def __init__(self, arcs: Arcs, reverse: Arcs, reach: Array) -> None:
        super().__init__(reach)
        self.matrix = arcs.matrix
        self.limit = _limits(reverse, reach)
        sample = self.matrix.data[:: 1 + self.matrix.nnz // 10_000]
        positive = sample[sample > 0]
        short, long = np.quantile(positive, [0.25, 0.95]) if len(positive) else (1, 1)
        self.width = float(max(short, 32 * long / _BUCKETS))
        """That of a bucket: about a short arc, unless the long ones would then not fit the ring."""

    def blocks(self, sets: SiteSets) -> Iterator[Block]:
        size = len(self.reach)
        matrix = self.matrix
        arcs = matrix.indptr.view(np.uint32), matrix.indices.view(np.uint32), matrix.data
        label = self.limit.copy()
        after = np.arange(size + _BUCKETS, dtype=np.uint32)
        queue = after, after.copy()
        arguments = *arcs, self.limit, self.reach, 1 / self.width, label, *queue
        return blocks_by_kernel(_grow_balls, arguments, sets, size)


def _limits(reverse: Arcs, reach: Array) -> Array:
    """Return, for each vertex, the distance under which a path through it may reach a client."""
    longest = reach.max()
    if longest == INFINITY or longest == reach.min():
        return np.full(len(reach), longest, float)
    clients = np.flatnonzero(reach > 0)
    shortfall = reverse.from_offsets(clients, longest - reach[clients])
    limit: Array = np.maximum(longest - shortfall + PROVEN * longest, reach)
    return limit


@Kernel
def _grow_balls(
    members: Array,
    begin: Array,
    end: Array,
    first_arc: Array,
    head: Array,
    length: Array,
    limit: Array,
    reach: Array,
    scale: float,
    label: Array,
    after: Array,
    before: Array,
    start: Array,
    client: Array,
    distance: Array,
) -> tuple[int, int]:
    """Fill a `Block` with the balls of the first sets; return how many, and the work done.

    This is Dial's algorithm in its label-correcting form: a vertex whose distance falls is queued
    again, so the order of the buckets decides only the speed. `scale` is 1 over their width.

    `members`, `begin` and `end` are the `SiteSets`. The arcs are in compressed sparse rows.
    `label` holds tentative distances, and equals `limit` between runs. `after` and `before` link
    each bucket's vertices in a ring with a sentinel, numbered after the vertices. A vertex that is
    not queued is linked to itself.
    """
    size = len(limit)
    ring = len(after) - size
    used = 0
    work = 0
    done = 0
    while done < len(begin) and work <= len(client) - size:
        found = used
        waiting = 0
        for i in range(begin[done], end[done]):
            v = members[i]
            if label[v] > 0:
                label[v] = 0.0
                client[found] = v
                found += 1
                after[before[size]] = v
                before[v] = before[size]
                after[v] = size
                before[size] = v
                waiting += 1

        now = 0
        while waiting:
            sentinel = size + (now & (ring - 1))
            u = after[sentinel]
            if u == sentinel:
                now += 1
                continue
            after[sentinel] = after[u]
            before[after[u]] = sentinel
            after[u] = u
            waiting -= 1
            here = label[u]
            for arc in range(first_arc[u], first_arc[u + 1]):
                w = head[arc]
                there = here + length[arc]
                if there < label[w]:
                    if label[w] == limit[w]:
                        client[found] = w
                        found += 1
                    label[w] = there
                    if after[w] == w:
                        waiting += 1
                    else:
                        after[before[w]] = after[w]
                        before[after[w]] = before[w]
                    bucket = now + int(min(max(there * scale - now, 0.0), ring - 1.0))
                    sentinel = size + (bucket & (ring - 1))
                    after[before[sentinel]] = w
                    before[w] = before[sentinel]
                    after[w] = sentinel
                    before[sentinel] = w

        work += found - used + 1
        for entry in range(used, found):
            w = client[entry]
            client[used] = w
            distance[used] = label[w]
            used += label[w] < reach[w]
            label[w] = limit[w]
        done += 1
        start[done] = used
    return done, work
