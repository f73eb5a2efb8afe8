"""Which way each row may be travelled: 1 from source to target, -1 backward, and 0 both ways."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, offer
from netcenter._read.options import Options
from netcenter._read.roles import columns, names
from netcenter._read.tables import cells, numerals
from netcenter._read.tables.rows import words
from netcenter._read.tables.table import Table

_CLOSED = 2

_BOTH_WAYS = ["no", "n", "false", "0", "b", "both", "two-way", "twoway", "undirected", "nein"]
_WAYS = {
    **dict.fromkeys([*_BOTH_WAYS, *cells.BLANKS, "reversible", "alternating"], 0),
    **dict.fromkeys(["yes", "y", "true", "1", "ft", "forward", "directed", "ja"], 1),
    **dict.fromkeys(["-1", "tf", "reverse", "reversed", "backward"], -1),
}


class Directed(NamedTuple):
    table: Table
    """With its `one_way` filled in, and without the rows that are closed both ways."""
    options: Options
    back: tuple[str, str] | None = None
    """A column of lengths, and the one that gives them for the other direction."""


def with_directions(table: Table, options: Options) -> Directed:
    """The format decides; or else reverse costs; or else a one-way column."""
    if table.one_way is not None and table.one_way.any():
        return Directed(table, options)
    back = None
    if pair := _cost_pair(table, options):
        way, table = _by_costs(table, pair, options)
        options, back = (
            options if options.length or options.unit_lengths else replace(options, length=pair[0]),
            pair,
        )
    elif column := _one_way_column(table):
        way = _by_column(table, column)
    elif table.one_way is not None:
        notice(f"{table.name} has no one-way edges, so each goes both ways.")
        way = table.one_way
    else:
        notice(
            f"{table.name} has no one-way column, so each edge goes only from its start to its end."
        )
        way = np.ones(len(table.rows), np.int8)
    if closed := int((way == _CLOSED).sum()):
        notice(f"{table.name}: dropped {counted(closed, 'edge')} closed in both directions.")
    return Directed(replace(table, one_way=way).without(pl.Series(way == _CLOSED)), options, back)


def note_directions(table: Table) -> None:
    """For a table that is read as if every edge went both ways."""
    remedy, every = f"To honour it, add {offer('directed', True)}.", table.frame.columns
    if table.one_way is not None and table.one_way.any():
        count = counted(int(np.count_nonzero(table.one_way)), "edge")
        notice(f"{table.name}: ignored the direction of {count}.", remedy)
        return
    if column := _one_way_column(table):
        said = words(table, column)
        both_ways = [*_BOTH_WAYS, *cells.BLANKS] + ([] if (said == "b").any() else ["f"])
        if one_way := int((~said.is_in(both_ways)).sum()):
            notice(
                f"{table.name}: ignored the direction of {counted(one_way, 'edge')}, in column "
                f"{column!r}.",
                remedy,
            )
    for column in names.matching(every, names.REVERSE_COST):
        notice(
            f"{table.name}: ignored column {column!r}, so each edge is as long in both directions.",
            remedy,
        )


def _one_way_column(table: Table) -> str | None:
    if found := names.matching(table.frame.columns, names.ONE_WAY):
        return found[0]
    for column in names.matching(table.frame.columns, ["type"]):  # Gephi's way.
        if (
            table.frame[column].dtype == pl.String
            and table.frame[column].is_in(["Directed", "Undirected"]).any()
        ):
            return column
    return None


def _by_column(table: Table, column: str) -> Array:
    said, meaning = words(table, column), dict(_WAYS)
    found = set(said.unique())
    if "b" in found:  # Geofabrik's letters: from, to and both.
        meaning |= {"f": 1, "t": -1}
    elif not cells.text(table, column).is_in(["F", "T"]).any():  # PostgreSQL's false and true.
        meaning |= {"f": 0, "t": 1}
    if found & {"ft", "tf"} and "n" in found:  # ArcGIS's letter for neither way.
        meaning["n"] = _CLOSED
    fault = "{} is not clearly a direction. Write yes, no, or -1 for an edge that runs backward."
    table.refuse(~said.is_in(list(meaning)), column, fault)
    return said.replace_strict(meaning, return_dtype=pl.Int8).to_numpy()


def _cost_pair(table: Table, options: Options) -> tuple[str, str] | None:
    """As in pgRouting: `cost` and `reverse_cost`, or the like for the user's own column."""
    by_key = {names.key(column): column for column in table.frame.columns}
    chosen = [] if options.length is None else [names.key(str(options.length))]
    for key in *chosen, "cost", *by_key:
        for reverse in (f"reverse{key}", f"rev{key}", f"r{key}"):
            is_cost = key in chosen or re.match("cost|length", key)
            if is_cost and key in by_key and reverse in by_key:
                return by_key[key], by_key[reverse]
    if lone := names.matching(table.frame.columns, names.REVERSE_COST):
        forward = columns.length(table, options, lone, False)
        return None if forward is None else (forward, lone[0])
    return None


def _by_costs(table: Table, pair: tuple[str, str], options: Options) -> tuple[Array, Table]:
    """A negative cost means no way. Each column gets the other's cost there, which goes unused."""
    forward, back = (numerals.numbers(table, column, options)[0] for column in pair)
    for column, values in zip(pair, (forward, back), strict=True):
        table.refuse(
            values.is_null() | values.is_nan(),
            column,
            "the cost is missing. Fill it in, with -1 for no way.",
        )
    goes, returns = ((each >= 0) & each.is_finite() for each in (forward, back))
    way = np.where(goes | returns, goes.to_numpy().astype(np.int8) - returns.to_numpy(), _CLOSED)
    filled = {pair[0]: forward.zip_with(goes, back), pair[1]: back.zip_with(returns, forward)}
    return way, replace(table, frame=table.frame.with_columns(**filled))
