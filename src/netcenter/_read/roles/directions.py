"""Gives each row its direction of travel: 1 from source to target, -1 backward, and 0 both."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted
from netcenter._read.columns import catalogue
from netcenter._read.columns.direction_words import CLOSED, directions
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.roles.interpretation import Roles
from netcenter._read.tables import names, numerals
from netcenter._read.tables.table import Table


class Directed(NamedTuple):
    table: Table
    """With its `one_way` filled in, and without the rows that are closed both ways."""
    costs: tuple[str, str] | None = None
    """A column of costs, and the one that gives them for the other direction."""


def with_directions(table: Table, length: str | None, options: Options, roles: Roles) -> Directed:
    """Decide in which directions each row may be travelled, and drop those that are closed.

    The format decides; or else reverse costs that close some direction; or else a one-way column.
    `length` is the column that the user chose for the length, if any.
    """
    if table.one_way is not None and table.one_way.any():
        _give_those_that_agree(table, table.one_way, roles)
        return Directed(table)
    direction = None
    if pair := _cost_pair(table, length, options):
        roles.give("direction", *pair, *catalogue.REVERSE_COST.every(table))
        direction, table = _by_costs(table, pair, options)
    found = catalogue.ONE_WAY.columns(table, roles.ends)
    if found and (
        direction is None or not (direction.any() or directions(table, found[0]).null_count())
    ):
        direction = _by_column(table, found[0])
    elif direction is None and table.one_way is not None:
        notice(f"{table.name} has no one-way edges, so each goes both ways.")
        direction = table.one_way
    elif direction is None:
        notice(
            f"{table.name} has no one-way column, so each edge goes only from its start to its end."
        )
        direction = np.ones(len(table.rows), np.int8)
    _give_those_that_agree(table, direction, roles)
    if closed := int((direction == CLOSED).sum()):
        notice(f"{table.name}: dropped {counted(closed, 'edge')} closed in both directions.")
    return Directed(replace(table, one_way=direction).without(pl.Series(direction == CLOSED)), pair)


def note_arcs(table: Table, options: Options, roles: Roles) -> None:
    """Give a notice if the format has arcs, which are read as if they went both ways."""
    if table.one_way is not None and table.one_way.any():
        _give_those_that_agree(table, table.one_way, roles)
        count = counted(int(np.count_nonzero(table.one_way)), "edge")
        notice(
            f"{table.name}: ignored the direction of {count}.",
            catalogue.advice_on_directions(options),
        )


def _give_those_that_agree(table: Table, direction: Array, roles: Roles) -> None:
    """Give the role of direction to each one-way column that adds nothing to `direction`."""
    for column in catalogue.ONE_WAY.every(table, roles.ends):
        if not ((directions(table, column) != 0) & pl.Series(direction == 0)).any():
            roles.give("direction", column)


def _by_column(table: Table, column: str) -> Array:
    """Return each row's direction from a one-way column, and refuse an unclear cell."""
    said = directions(table, column)
    fault = "{} is not clearly a direction. Write yes, no, or -1 for an edge that runs backward."
    table.refuse(said.is_null(), column, fault)
    return said.to_numpy()


def _cost_pair(table: Table, length: str | None, options: Options) -> tuple[str, str] | None:
    """Return a column of costs and its twin for the reverse direction, as pgRouting has them."""
    filled = (x for x in table.frame.columns if table.frame[x].null_count() < len(table.rows))
    by_key = {names.key(column): column for column in filled}
    chosen = [] if length is None else [names.key(str(length))]
    for key in *chosen, "cost", *by_key:
        is_cost = key in by_key and (key in chosen or re.match("cost|length", key))
        if is_cost and (back := names.reverse_column(by_key[key], by_key.values())):
            return by_key[key], back
    if lone := catalogue.REVERSE_COST.columns(table):
        forward = choice.length(table, options, lone, False)
        return None if forward is None else (forward, lone[0])
    return None


def _by_costs(table: Table, pair: tuple[str, str], options: Options) -> tuple[Array, Table]:
    """Return each row's direction from a pair of costs, and the table with its gaps filled.

    A negative cost means no route. Each column gets the other's cost there, which goes unused.
    """
    forward, back = (numerals.numbers(table, column, options)[0] for column in pair)
    for column, values in zip(pair, (forward, back), strict=True):
        table.refuse(
            values.is_null() | values.is_nan(),
            column,
            "the cost is missing. Fill it in, with -1 for no route.",
        )
    goes, returns = ((each >= 0) & each.is_finite() for each in (forward, back))
    direction = np.where(
        goes | returns, goes.to_numpy().astype(np.int8) - returns.to_numpy(), CLOSED
    )
    filled = {pair[0]: forward.zip_with(goes, back), pair[1]: back.zip_with(returns, forward)}
    return direction, replace(table, frame=table.frame.with_columns(**filled))
