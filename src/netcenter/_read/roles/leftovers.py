"""Names, at the end of a reading, whatever was not used and could have mattered."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from itertools import product

import numpy as np

from netcenter._base.notices import issue, notice
from netcenter._base.wording import option
from netcenter._read import usage
from netcenter._read.columns import kinds
from netcenter._read.options import Options
from netcenter._read.roles.rows import can_be_chosen
from netcenter._read.tables import filters
from netcenter._read.tables.table import Table

_ALWAYS_USED = (
    "exact",
    "unit_demand",
    "directed",
    "costs",
    "straight_line",
    "serve_edges",
    "unweighted",
    "length_unit",
)

_WHAT_IT_IS_FOR = {
    "source target": "names a column of edges, or of a table with a row for each cost",
    "length": "names a column of edges, or of a table with a row for each cost",
    "unit_lengths": "gives edges their length",
    "id": "names the column or attribute that labels the vertices",
    "demand demand_unit": "is about demand that differs from place to place",
    "sheet node_sheet": "chooses a sheet of a workbook, unless the file's name does",
    "layer node_layer": "chooses a layer of a map file, unless the file's name does",
    "snap join": "is about lines that are joined by place, and not by id columns",
    "crs": "names the system of a network's coordinates, unless those are lon and lat",
    "speed": "turns distances into minutes",
    "encoding": "is for text that does not mark its own encoding",
    "separator": "is for a table in a text file",
    "decimal": "is for numbers that a file holds as text",
    "header": "is for a text file or sheet whose first row has no usual column names",
    "attach reach": "is about points that are put on a network",
    "nodes_crs": "names the system of points in a file of demand or sites",
}


@contextmanager
def accounting(options: Options) -> Iterator[None]:
    """The body is one reading. If it is part of a larger one, that names what is left."""
    if usage.is_open():
        yield
        return
    filters.readings_of(options.where)  # Refuses a bad rule before any file is read.
    # Absurd numbers may overflow on the way. The network's own checks then refuse them.
    with usage.keeping(kept := usage.Account()), np.errstate(over="ignore", invalid="ignore"):
        yield
        _refuse_rules(options, kept)
        _name_options(options, kept)
        _name_columns(options, kept)


def _refuse_rules(options: Options, kept: usage.Account) -> None:
    for number, readings in enumerate(filters.readings_of(options.where)):
        if number not in kept.rules:
            raise filters.no_such_column(readings[0], kept.tables[0][1])


def _name_options(options: Options, kept: usage.Account) -> None:
    purposes = {key: text for keys, text in _WHAT_IT_IS_FOR.items() for key in keys.split()}
    for each in fields(options):
        keyword, value = each.name, getattr(options, each.name)
        if keyword in (*_ALWAYS_USED, "where") or value == each.default:
            continue
        if (keyword, value) not in kept.options:
            notice(
                f"The choice of {keyword.replace('_', ' ')} has no effect here.",
                f"{option(keyword, value)} {purposes[keyword]}.",
            )


def _name_columns(options: Options, kept: usage.Account) -> None:
    nodes = next((table for holding, table in kept.tables[::-1] if holding == "nodes"), None)
    every_kind = [each for each in vars(kinds).values() if isinstance(each, kinds.Kind)]
    for (holding, table), kind in product(kept.tables, every_kind):
        if kind.if_unused is None or holding not in kind.matters_in:
            continue
        taken = [column for column in table.frame.columns if kept.has_used(table, column)]
        for column in kind.every(table, taken):
            other = nodes if nodes is not table and _gave_demand(nodes, kept) else None
            unused = kinds.Unused(table, column, options, other, can_be_chosen(table, column))
            if found := kind.if_unused(unused):
                issue(found)


def _gave_demand(nodes: Table | None, kept: usage.Account) -> bool:
    if nodes is None:
        return False
    return any(kept.has_used(nodes, column) for column in kinds.LIKELY_DEMAND.every(nodes))
