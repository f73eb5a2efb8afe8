"""What the formats of engineering models share: from links and nodes to tables."""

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

Place = tuple[float, float]


class Link(NamedTuple):
    line: int
    """Where the file defines it."""
    source: str
    target: str
    length: float | str
    details: Mapping[str, str] = {}
    """More columns, such as `kind`, `status` or `unit`."""
    course: Sequence[Place] = ()
    """The points between its ends."""


@dataclass
class Model:
    links: list[Link] = field(default_factory=list)
    nodes: dict[str, None] = field(default_factory=dict)
    """In the file's order."""
    places: dict[str, Place] = field(default_factory=dict)
    demands: dict[str, dict[str, float]] = field(default_factory=dict)
    """By column, and then by node. The column `demand` is the one that is taken unasked."""
    units: dict[str, str] = field(default_factory=dict)
    crs: str | None = None
    caveats: list[Notice] = field(default_factory=list)
    """About the demand. They are given only if no other file gives that."""

    def add_demand(self, node: str, amount: float, column: str = "demand") -> None:
        """A node whose amounts add up to less than 0 is an inflow, and counts 0."""
        loads = self.demands.setdefault(column, {})
        loads[node] = loads.get(node, 0) + amount

    def demand_of_each(self, column: str) -> list[float]:
        loads = self.demands.get(column, {})
        return [max(loads.get(node, 0.0), 0.0) for node in self.nodes]

    def table(self, name: str, row_word: str = "line") -> Table:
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
        table: dict[str, Any] = {"id": list(self.nodes)}
        for column in self.demands:
            if any(amounts := self.demand_of_each(column)):
                table[column] = amounts
        caveats = self.caveats
        if len(table) == 1:
            remedy = f"To give some, add {offer('nodes')}."
            caveats = [*caveats, Notice(f"{name} gives no demand, so each vertex has 1.", remedy)]
        if self.places.keys() & self.nodes.keys():
            xy = np.array([self.places.get(node, (np.nan, np.nan)) for node in self.nodes], float)
            table["x"], table["y"] = xy.T
        return Table.of(
            name, pl.DataFrame(table), row_word="node", units=self.units, caveats=caveats
        )

    def _geometry(self) -> Array | None:
        bent = [
            i
            for i, link in enumerate(self.links)
            if link.course and link.source in self.places and link.target in self.places
        ]
        if not bent:
            return None
        import shapely

        geometry = np.full(len(self.links), None)
        for i in bent:
            link = self.links[i]
            geometry[i] = shapely.LineString(
                [self.places[link.source], *link.course, self.places[link.target]]
            )
        return geometry


def number_at(place: str, text: object, what: str) -> float:
    """A finite number, or an error that says where it should have been."""
    value = checks.number(text, False)
    if value is None:
        shown = "is missing" if text is None else f"is {str(text)[:40]!r}, which is not a number"
        raise InputError(f"{place}: {what} {shown}. Correct it.")
    return float(value)
