"""Sparse instances of set cover, for networks on which the whole coverage matrix is too large.

With all the clients and some of the sites, any cover is a plan. With all the sites and some of the
clients, any lower bound is true. Either sample is thinned only where the balls overlap deeply, so
remote clients, which decide the answer, are always in it.
"""

import math
from typing import Any

import numpy as np

from netcenter._base.numbers import INFINITY, Array
from netcenter._distance.balls import Block, SiteSets
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.cover.instance import SparseInstance

_GROWTH = 1.3
"""Each batch of balls is so much larger than the last. More take fewer, but overshoot the depth."""


class Sampler:
    """Builds instances for one problem and radius, in which a distance is its own cost."""

    def __init__(self, problem: Problem, radius: float) -> None:
        self.problem = problem
        space = problem.space
        self.reach = np.full(len(space), math.nextafter(radius, INFINITY))
        self.allowed = np.arange(len(space)) if problem.allowed is None else problem.allowed
        self.needs = np.where(space.demand > 0, problem.survive + 1, 0)
        if problem.existing:
            depth = min(problem.survive + 1, len(problem.existing))
            nearest = space.nearest_few(problem.existing, depth, radius).distance
            self.needs -= (nearest <= radius).sum(axis=0)
        self.clients = np.flatnonzero(self.needs > 0)
        self.rng = np.random.default_rng(0)

    def for_plans(self, plan: Array, promising: Array, depth: int) -> SparseInstance:
        """Return all the clients, with the sites of a `plan`, the `promising` ones, and others."""
        sure = np.append(plan, np.setdiff1d(promising, plan))
        others = self.rng.permutation(np.setdiff1d(self.allowed, sure))
        sites, balls = self._thinned(np.append(sure, others), len(sure), depth, from_clients=False)
        by_client = balls.T.tocsr()[self.clients]
        return SparseInstance(by_client, self.needs[self.clients], self.clients, sites)

    def for_bounds(self, depth: int) -> SparseInstance:
        """Return all the sites, with a sample of the clients.

        If sites may lie along edges, each edge stands for one that covers what both its ends do,
        and goes by the number of its source.
        """
        space = self.problem.space
        shuffled = self.rng.permutation(self.clients)
        clients, balls = self._thinned(shuffled, 1, depth, from_clients=True)
        if self.problem.allowed is not None:
            return SparseInstance(
                balls[:, self.allowed], self.needs[clients], clients, self.allowed
            )
        from scipy.sparse import csr_array

        edges = np.arange(len(space.length))
        ends = np.append(space.source, space.target), np.tile(edges, 2)
        by_edge = balls @ csr_array(
            (np.ones(2 * len(edges), np.float32), ends), (len(space), len(edges))
        )
        by_edge.data[:] = 1
        return SparseInstance(by_edge, self.needs[clients], clients, space.source)

    def _thinned(
        self, centres: Array, sure: int, depth: int, *, from_clients: bool
    ) -> tuple[Array, Any]:
        """Find the balls of the `centres` in order, skipping those that lie in `depth` already.

        The first so many are `sure` to be kept. Return the centres that were kept, and a sparse
        matrix with a row for each and a column for each vertex.
        """
        from scipy.sparse import csr_array, vstack

        size = len(self.reach)
        balls = self.problem.space.balls(self.reach, from_clients=from_clients)

        def as_rows(block: Block) -> Any:
            ones = np.ones(len(block.client), np.float32)
            entries = ones, block.client.astype(np.int32), block.start.astype(np.int32)
            return csr_array(entries, (len(block.start) - 1, size))

        overlap = np.zeros(size, np.int64)
        kept = []
        rows = []
        count = sure
        while len(centres):
            kept.append(centres[:count])
            batch = vstack(balls.map(as_rows, SiteSets.singles(kept[-1]), self.problem.clock))
            rows.append(batch)
            overlap += np.bincount(batch.indices, minlength=size)
            centres = centres[count:]
            centres = centres[overlap[centres] < depth]
            count = math.ceil(_GROWTH * count)
        return np.concatenate(kept), vstack(rows)
