"""Converts the links and nodes of an engineering model (water, sewer or power) to tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import Notice
from netcenter._base.numbers import Array
from netcenter._base.wording import offer
from netcenter._read.tables.table import Table

Coordinate = tuple[float, float]


class Link(NamedTuple):
    """An edge of a model, such as a pipe, a line or a transformer."""

    line: int
    """The line, or table index, at which the file defines the link."""
    source: str
    target: str
    length: float | str
    details: Mapping[str, str] = {}
    """More columns, such as `kind`, `status` or `unit`."""
    bends: Sequence[Coordinate] = ()
    """The coordinates of the link's geometry between its two endpoints."""


@dataclass
class Model:
    """The links, nodes and demands that a reader collects from an engineering model."""

    links: list[Link] = field(default_factory=list)
    nodes: dict[str, None] = field(default_factory=dict)
    """The names of the nodes, as an ordered set in the file's order."""
    coordinates: dict[str, Coordinate] = field(default_factory=dict)
    demands: dict[str, dict[str, float]] = field(default_factory=dict)
    """The amounts by column, and then by node. The column `demand` is the default."""
    units: dict[str, str] = field(default_factory=dict)
    crs: str | None = None
    caveats: list[Notice] = field(default_factory=list)
    """Notices about the demand, which are shown only if no other file gives the demand."""

    def add_demand(self, node: str, amount: float, column: str = "demand") -> None:
        """Add `amount` to a node's total in a demand column.

        A node whose total ends below 0 is an inflow, and counts 0.
        """
        loads = self.demands.setdefault(column, {})
        loads[node] = loads.get(node, 0) + amount

    def demand_of_each(self, column: str) -> list[float]:
        """Return each node's demand in `column`, in order, with negative totals raised to 0."""
        loads = self.demands.get(column, {})
        return [max(loads.get(node, 0.0), 0.0) for node in self.nodes]

    def table(self, name: str, row_word: str = "line") -> Table:
        """Build the edge table, with the node table attached.

        `row_word` is what messages call the position of a link in the file.
        """
        records = [
            {"source": link.source, "target": link.target, "length": link.length, **link.details}
            for link in self.links
        ]
        return replace(
            Table.of_records(name, list(records), row_word),
            rows=pl.Series([link.line for link in self.links], dtype=pl.Int64),
            nodes=self._node_table(name) if self.nodes else None,
            geometry=self._geometry(),
            is_written=True,
            crs=self.crs,
            units=self.units,
        )

    def _node_table(self, name: str) -> Table:
        """Build the table of node ids, with any coordinates and each demand column not all 0."""
        table: dict[str, Any] = {"id": list(self.nodes)}
        for column in self.demands:
            if any(amounts := self.demand_of_each(column)):
                table[column] = amounts
        caveats = self.caveats
        if len(table) == 1:
            remedy = f"To give some, add {offer('nodes')}."
            caveats = [*caveats, Notice(f"{name} gives no demand, so each vertex has 1.", remedy)]
        if self.coordinates.keys() & self.nodes.keys():
            xy = np.array(
                [self.coordinates.get(node, (np.nan, np.nan)) for node in self.nodes], float
            )
            table["x"], table["y"] = xy.T
        return Table.of(
            name, pl.DataFrame(table), row_word="node", units=self.units, caveats=caveats
        )

    def _geometry(self) -> Array | None:
        """Return a LineString for each link with bends and None for others, or None if none has."""
        bent = [
            i
            for i, link in enumerate(self.links)
            if link.bends and link.source in self.coordinates and link.target in self.coordinates
        ]
        if not bent:
            return None
        import shapely

        geometry = np.full(len(self.links), None)
        for i in bent:
            link = self.links[i]
            geometry[i] = shapely.LineString(
                [self.coordinates[link.source], *link.bends, self.coordinates[link.target]]
            )
        return geometry


def number_at(location: str, text: object, what: str) -> float:
    """Parse `text` as a finite number, or raise an error that says `what` it is and where."""
    value = checks.number(text, False)
    if value is None:
        shown = "is missing" if text is None else f"is {str(text)[:40]!r}, which is not a number"
        raise InputError(f"{location}: {what} {shown}. Correct it.")
    return float(value)
