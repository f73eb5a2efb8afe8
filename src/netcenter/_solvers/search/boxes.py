"""A k-d tree of sites, which gives the lower bounds for branch and bound.

Each box stores, for each client, the least cost from any site in it. The objective never falls when
a cost rises, so these least costs bound every plan in a tuple of boxes from below.

Box `b` of level `l` holds sites `b * 2**l` to `(b + 1) * 2**l - 1`. Clients come in blocks, so that
a tuple of boxes is pruned at the first block that rules it out.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from netcenter._base.numbers import Array, Number
from netcenter._distance.space import Client
from netcenter._solvers.search.candidate_sites import CandidateSites
from netcenter._solvers.search.clients import Rows
from netcenter._solvers.search.partial_objective import ScenarioObjective
from netcenter._solvers.search.tents import Tents

_BLOCK_ROWS = 96
"""Clients in a block. Smaller blocks prune sooner, and larger ones hide NumPy's overhead."""

_MOST_COPIED = 2**21
"""A small block is joined to the one before, unless that would copy more costs than this."""

_PATIENCE = 2
"""Boxes are split once this many blocks in a row prune none. More prunes more, but slowly."""

MOST_KEPT = 2**25
"""Costs kept in memory, beyond which the blocks that have pruned nothing for longest are dropped.
"""

_FEWEST_KEPT = 8
"""Blocks that are kept whatever memory they take, to avoid computing their costs again."""


class Block(NamedTuple):
    """Some clients, with their `Objective.caps` and their least costs from every box."""

    rows: Rows
    caps: list[Array | None]
    tables: list[Array]
    """The least costs by client and box, for each level from 1 up."""


class Boxes:
    """The boxes of a k-d tree over `sites`, which must be in the order that `kd_sorted` gives."""

    def __init__(self, objective: ScenarioObjective, sites: CandidateSites, rows: Rows) -> None:
        self.objective = objective
        self.sites = sites
        self.blocks: list[Block] = []
        """The most useful first."""
        self.eccentricity = [np.zeros(len(sites.u), rows.costs.dtype)]
        """By level, the least over each box's sites of a site's largest client cost."""
        self.add(rows)

    def add(self, rows: Rows) -> None:
        """Include these clients in the bounds of all boxes."""
        for start in range(0, len(rows.clients), _BLOCK_ROWS):
            part = slice(start, start + _BLOCK_ROWS)
            self._add_block(Rows(rows.clients[part], *(each[part] for each in rows[1:])))

    def _add_block(self, rows: Rows) -> None:
        """Put these clients first as one block, merged with the first block if both are small."""
        least_costs, *tables = minima_by_level(self.sites.least_costs(rows.costs))
        self.eccentricity = minima_by_level(
            np.maximum(self.eccentricity[0], least_costs.max(axis=0))
        )
        if self.blocks:
            front = self.blocks[0]
            size = len(front.rows.clients) + len(rows.clients)
            if size <= _BLOCK_ROWS and size * rows.costs.shape[1] <= _MOST_COPIED:
                rows = self.blocks.pop(0).rows.joined(rows)
                tables = [np.concatenate(pair) for pair in zip(front.tables, tables, strict=True)]
        self.blocks.insert(0, Block(rows, self.objective.caps(rows.fixed), tables))

    def drop_spare_blocks(self) -> None:
        """Drop the least useful blocks of clients, to stay within the memory limit.

        Any subset of the clients gives true bounds, and those that are needed can be added again.
        """
        kept = np.cumsum([block.rows.costs.size for block in self.blocks]) <= MOST_KEPT
        del self.blocks[max(int(kept.sum()), _FEWEST_KEPT) :]

    @property
    def clients(self) -> list[Client]:
        """Return the clients of all blocks."""
        return [client for block in self.blocks for client in block.rows.clients]

    def least_costs(self, block: Block, level: int, boxes: Array) -> Array:
        """Return the least cost of each client in `block` from each of these boxes."""
        if level == 0:
            return self.sites.least_costs(block.rows.costs, boxes)
        return block.tables[level - 1].take(boxes, axis=1)

    def prune(self, levels: Sequence[int], boxes: Array, limit: Number) -> tuple[Array, Array]:
        """Return the tuples of boxes whose lower bounds are under `limit`, and those bounds.

        `boxes` has a column for each tuple and a row for each new facility, at its level in
        `levels`.
        """
        objective = self.objective
        worst = np.zeros((len(objective.terms), boxes.shape[1]), self.eccentricity[0].dtype)
        for row, term in zip(worst, objective.terms, strict=True):
            if not term.fixed and len(term.new) == 1:
                row[:] = self.eccentricity[levels[term.new[0]]][boxes[term.new[0]]]
        idle = 0
        for position, block in enumerate(list(self.blocks)):
            if any(levels) and idle >= _PATIENCE:
                break
            idle += 1
            least_costs = [
                self.least_costs(block, *each) for each in zip(levels, boxes, strict=True)
            ]
            objective.raise_worst_costs(worst, least_costs, block.caps, skip_lone_facility=True)
            bounds = objective.total(worst)
            if not (alive := bounds < limit).all():
                boxes = boxes[:, alive]
                worst = worst[:, alive]
                bounds = bounds[alive]
                self.blocks.insert(0, self.blocks.pop(position))
                idle = 0
            if len(bounds) == 0:
                return boxes, bounds
        if objective.outages is not None:
            least_costs = [
                np.concatenate([self.least_costs(block, level, own) for block in self.blocks])
                for level, own in zip(levels, boxes, strict=True)
            ]
            bounds = np.maximum(
                bounds, objective.over_all_scenarios(least_costs, self._stacked("fixed"))
            )
        return boxes[:, bounds < limit], bounds[bounds < limit]

    def tents(self, edges: Array) -> Tents:
        """Return the clients' cost functions on tuples of edges, one in each column of `edges`."""
        u, v, length = self.sites.take(edges)
        assert length is not None
        start, end = (
            np.concatenate([block.rows.costs.take(x, axis=1) for block in self.blocks]).swapaxes(
                0, 1
            )
            for x in (u, v)
        )
        return Tents.of(self._stacked("demand"), self._stacked("fixed"), start, end, length)

    def _stacked(self, name: Literal["demand", "fixed"]) -> Array:
        """Return the field `name` of every block's rows, concatenated."""
        return np.concatenate([getattr(block.rows, name) for block in self.blocks])


def minima_by_level(values: Array) -> list[Array]:
    """Return the levels of a binary tree of minima over the last axis, from the leaves up.

    Level 0 is `values`, and each later level holds the lesser of each two entries of the one
    before.
    """
    levels = [values]
    while (count := values.shape[-1]) > 1:
        pairs = count // 2
        lesser = np.empty_like(values, shape=(*values.shape[:-1], count - pairs))
        np.minimum(values[..., : 2 * pairs : 2], values[..., 1::2], out=lesser[..., :pairs])
        lesser[..., pairs:] = values[..., 2 * pairs :]
        levels.append(values := lesser)
    return levels
