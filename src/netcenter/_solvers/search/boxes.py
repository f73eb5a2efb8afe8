"""Sites in a k-d tree. A box's floor is, for each client, the least cost from any site in it.

Box `b` of level `l` holds sites `b * 2**l` to `(b + 1) * 2**l - 1`. Clients come in blocks, so
that a tuple of boxes is given up at the first block that rules it out.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from netcenter._base.numbers import Array, Number
from netcenter._distance.space import Client
from netcenter._solvers.search.clients import Rows
from netcenter._solvers.search.objective import Objective
from netcenter._solvers.search.sites import Sites
from netcenter._solvers.search.tents import Tents

_BLOCK_ROWS = 96
_MOST_COPIED = 2**21
"""A small block is joined to the one before, unless that would copy more costs than this."""

_PATIENCE = 2
"""Boxes are split once so many blocks in a row have ruled none of them out."""

MOST_KEPT = 2**25
"""Costs, beyond which the blocks that have been of no use for longest are dropped."""
_FEWEST_KEPT = 8


class Block(NamedTuple):
    rows: Rows
    caps: list[Array | None]
    tables: list[Array]
    """The floors of each level from 1 up."""


class Boxes:
    def __init__(self, objective: Objective, sites: Sites, rows: Rows) -> None:
        self.objective, self.sites = objective, sites
        self.blocks: list[Block] = []
        """The most useful first."""
        self.eccentricity = [np.zeros(len(sites.u), rows.costs.dtype)]
        """By level, the least over each box's sites of a site's largest floor."""
        self.add(rows)

    def add(self, rows: Rows) -> None:
        for start in range(0, len(rows.clients), _BLOCK_ROWS):
            part = slice(start, start + _BLOCK_ROWS)
            self._add_block(Rows(rows.clients[part], *(each[part] for each in rows[1:])))

    def _add_block(self, rows: Rows) -> None:
        floors, *tables = pyramid(self.sites.floors(rows.costs))
        self.eccentricity = pyramid(np.maximum(self.eccentricity[0], floors.max(axis=0)))
        if self.blocks:
            front = self.blocks[0]
            size = len(front.rows.clients) + len(rows.clients)
            if size <= _BLOCK_ROWS and size * rows.costs.shape[1] <= _MOST_COPIED:
                rows = self.blocks.pop(0).rows.joined(rows)
                tables = [np.concatenate(pair) for pair in zip(front.tables, tables, strict=True)]
        self.blocks.insert(0, Block(rows, self.objective.caps(rows.fixed), tables))

    def drop_spare_blocks(self) -> None:
        """Any clients give true bounds, and those that are needed again can be added again."""
        kept = np.cumsum([block.rows.costs.size for block in self.blocks]) <= MOST_KEPT
        del self.blocks[max(int(kept.sum()), _FEWEST_KEPT) :]

    @property
    def clients(self) -> list[Client]:
        return [client for block in self.blocks for client in block.rows.clients]

    def floors(self, block: Block, level: int, boxes: Array) -> Array:
        if level == 0:
            return self.sites.floors(block.rows.costs, boxes)
        return block.tables[level - 1].take(boxes, axis=1)

    def bounded(self, levels: Sequence[int], boxes: Array, limit: Number) -> tuple[Array, Array]:
        """The tuples of `boxes`, one in each column, whose bounds are under `limit`; and those."""
        objective = self.objective
        worst = np.zeros((len(objective.terms), boxes.shape[1]), self.eccentricity[0].dtype)
        for row, term in zip(worst, objective.terms, strict=True):
            if not term.fixed and len(term.new) == 1:
                row[:] = self.eccentricity[levels[term.new[0]]][boxes[term.new[0]]]
        idle = 0
        for place, block in enumerate(list(self.blocks)):
            if any(levels) and idle >= _PATIENCE:
                break
            idle += 1
            floors = [self.floors(block, *each) for each in zip(levels, boxes, strict=True)]
            objective.raise_to(worst, floors, block.caps, but_alone=True)
            bounds = objective.total(worst)
            if not (alive := bounds < limit).all():
                boxes, worst, bounds = boxes[:, alive], worst[:, alive], bounds[alive]
                self.blocks.insert(0, self.blocks.pop(place))
                idle = 0
            if len(bounds) == 0:
                return boxes, bounds
        if objective.outages is not None:
            floors = [
                np.concatenate([self.floors(block, level, own) for block in self.blocks])
                for level, own in zip(levels, boxes, strict=True)
            ]
            bounds = np.maximum(bounds, objective.in_full(floors, self._stacked("fixed")))
        return boxes[:, bounds < limit], bounds[bounds < limit]

    def tents(self, edges: Array) -> Tents:
        """For tuples of single edges, one in each column."""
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
        return np.concatenate([getattr(block.rows, name) for block in self.blocks])


def pyramid(values: Array) -> list[Array]:
    """Along the last axis: the values, the lesser of each two, of each two of those, and so on."""
    levels = [values]
    while (count := values.shape[-1]) > 1:
        pairs = count // 2
        lesser = np.empty_like(values, shape=(*values.shape[:-1], count - pairs))
        np.minimum(values[..., : 2 * pairs : 2], values[..., 1::2], out=lesser[..., :pairs])
        lesser[..., pairs:] = values[..., 2 * pairs :]
        levels.append(values := lesser)
    return levels
