"""Interprets a table of edges: which rows count, and their ends, lengths, speeds and demand."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.units import is_time
from netcenter._base.wording import counted, option
from netcenter._geometry.lines import LineParts
from netcenter._read.columns import catalogue
from netcenter._read.columns.quantities import Quantity, amounts
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.roles.directions import note_arcs, with_directions
from netcenter._read.roles.end_columns import Pair, end_columns
from netcenter._read.roles.ends import Ends, own_end, read_ends, unidentified_rows
from netcenter._read.roles.every_pair import suggesting_costs
from netcenter._read.roles.geometry import with_written_geometry
from netcenter._read.roles.interpretation import Interpretation, Roles
from netcenter._read.roles.lengths import checked_against_rivals, fits_the_lines
from netcenter._read.roles.points import has_points
from netcenter._read.roles.roads import Roads, roads_of
from netcenter._read.roles.rows import select_rows
from netcenter._read.roles.stand_ins import note_huge_costs
from netcenter._read.roles.times import (
    Speeds,
    one_speed,
    speeds_of,
    time_column,
    with_time_in_either_direction,
)
from netcenter._read.roles.totals import Suspects
from netcenter._read.tables import cells, names, numerals
from netcenter._read.tables.features import single_lines
from netcenter._read.tables.table import Table


class Lengths(NamedTuple):
    quantity: Quantity | None
    """None if they are all 1, or are to be measured."""
    values: Array | None
    """For each of the rows that are edges. None if they are to be measured."""
    back: Quantity | None = None
    """The column that gives them for the other direction."""


@dataclass(frozen=True, eq=False, kw_only=True)
class EdgeTable(Interpretation):
    pair: Pair | None
    ends: Ends | None
    """These two are None if lines are joined by location."""
    edge_rows: Array
    """The rows that are edges. Any other is the root of a tree."""
    lines: LineParts | None
    """The single lines of those rows, if each has some."""
    lengths: Lengths
    speed: float | Speeds | None
    """In km/h, if distances are to become minutes."""
    roads: Roads
    idle: pl.Series
    """The ends of the rows that were switched off."""


def interpret_edges(table: Table, nodes: Table | None, options: Options) -> EdgeTable:
    """Decide the role of each column of an edge table, and which of its rows count.

    `nodes` is a table of demand, if the user gave one.
    """
    if len(table.rows) == 0:
        raise InputError(
            f"{table.name} holds no edges. Give one in each row: two ends and a length."
        )
    rows_read = len(table.rows)
    table = with_written_geometry(table, "edges", options)
    pair = None if _joins_by_location(table, options) else end_columns(table, options)
    with suggesting_costs(table, pair):
        return _interpreted(table, pair, nodes, options, rows_read)


def _interpreted(
    table: Table, pair: Pair | None, nodes: Table | None, options: Options, rows_read: int
) -> EdgeTable:
    """Interpret the rest of an edge table, once its `pair` of end columns is known."""
    roles = Roles(table, options)
    are_chosen = options.source is not None and options.target is not None
    own = None if pair is None else own_end(table, pair, are_chosen)
    table, idle = _rows_that_count(table, pair, own, options, roles)
    if pair is not None:
        roles.give("source", pair[0], keyword="source")
        roles.give("target", pair[1], keyword="target")

    if times := time_column(table, options):
        table = with_time_in_either_direction(table, times, options)
    both_ways = None
    if options.directed:
        table, both_ways = with_directions(
            table, times or next(iter(choice.lookup(table, options.length)), None), options, roles
        )
    else:
        note_arcs(table, options, roles)
    column = times or _length_column(table, nodes, pair, both_ways, options, roles)
    if column and not options.directed:
        _note_reverse_column(table, column, options, roles)

    if pair is None:
        table = _with_lines(table)
    ends = (
        None if pair is None else read_ends(table, pair, own, _has_length(table, column, options))
    )
    has_roots = ends is not None and ends.is_root.any()
    edge_rows = np.flatnonzero(~ends.is_root) if ends and has_roots else np.arange(len(table.rows))
    edges = table.take(edge_rows) if has_roots else table
    lines = _lines_of_all(edges)
    lengths = _lengths(edges, column, both_ways, lines, options)
    if lengths.values is None:
        given = column, *catalogue.LENGTH.every(table), *catalogue.MEASURED.every(table)
        roles.give(None, *given, reason="the lines are measured")
    roles.give_quantity("length back", lengths.back, "length")
    roles.give_quantity("length", lengths.quantity, "speed" if times else "length")

    demand = _demand(table, nodes or table.nodes, [*(pair or ()), column], options)
    roles.give_quantity("demand", demand, "demand")
    return EdgeTable(
        table=table,
        holds="edges",
        rows_read=rows_read,
        roles=roles,
        crs=options.crs or table.crs,
        demand=demand,
        pair=pair,
        ends=ends,
        edge_rows=edge_rows,
        lines=lines,
        lengths=lengths,
        speed=_speed(table, lengths, options, roles),
        roads=roads_of(table, roles, needs_levels=pair is None),
        idle=idle,
    )


def _joins_by_location(table: Table, options: Options) -> bool:
    """Tell whether the options ask to join the lines where they lie, whatever ids they have."""
    if not options.snap and options.join != "crossings":
        return False
    asked = option("snap") if options.snap else option("join", "crossings")
    if table.geometry is None:
        raise InputError(f"{table.name} has no lines that could be joined. Leave out {asked}.")
    if options.source or options.target:
        raise InputError(
            f"{asked} joins lines by location, "
            f"and {option('source')} and {option('target')} by name. "
            "Give one."
        )
    return True


def _rows_that_count(
    table: Table, pair: Pair | None, own: int | None, options: Options, roles: Roles
) -> tuple[Table, pl.Series]:
    """Return them, and the ends of the rows that were switched off."""
    suspects = Suspects(()) if pair is None else Suspects(pair, unidentified_rows(table, pair, own))
    table, off = select_rows(table, suspects, options, roles, None)
    ends = [cells.text(off, end).drop_nulls() for end in pair or ()]
    return table, pl.concat([pl.Series([], dtype=pl.String), *ends])


def _length_column(
    table: Table,
    nodes: Table | None,
    pair: Pair | None,
    both_ways: Pair | None,
    options: Options,
    roles: Roles,
) -> str | None:
    """Return None if lengths are all 1, or are to be measured. A pair of costs goes first."""
    is_chosen = options.length is not None or options.unit_lengths
    if both_ways and not is_chosen:
        column: str | None = both_ways[0]
    else:
        is_located = any(x is not None and has_points(x) for x in (table.nodes, nodes))
        column = choice.length(table, options, pair or (), is_located)
    if column is None or is_chosen:
        return column
    return checked_against_rivals(table, column, pair or (), options, roles)


def _note_reverse_column(table: Table, column: str, options: Options, roles: Roles) -> None:
    """Give a notice if the length has a twin column for the reverse direction, which is ignored."""
    if other := names.reverse_column(column, table.frame.columns):
        roles.give(None, other, reason="for the reverse direction")
        notice(
            f"{table.name}: ignored column {other!r}, which is for the reverse direction.",
            catalogue.advice_on_directions(options),
        )


def _with_lines(table: Table) -> Table:
    """Return the rows that have a line, for a table that has nothing else to join them by."""
    import shapely

    if (is_empty := pl.Series(shapely.get_num_coordinates(table.geometry) < 2)).all():
        raise InputError(f"{table.name} holds no lines. Give each row one.")
    if not is_empty.any():
        return table
    notice(
        f"{table.name}: skipped {counted(int(is_empty.sum()), table.row_word)} without a line, "
        f"from {table.row_word} {table.rows.filter(is_empty)[0]}."
    )
    return table.without(is_empty)


def _has_length(table: Table, column: str | None, options: Options) -> Callable[[], pl.Series]:
    """Return a function that marks the rows with a positive length. Few tables need it."""
    if column is None:
        return lambda: pl.repeat(False, len(table.rows), eager=True)
    return lambda: (numerals.numbers(table, column, options)[0] > 0).fill_null(False)


def _lines_of_all(edges: Table) -> LineParts | None:
    """Return the single lines of the edges, or None unless every edge is drawn."""
    if edges.geometry is None:
        return None
    import shapely

    is_drawn = shapely.get_num_coordinates(edges.geometry) > 0
    return LineParts(*single_lines(edges)) if is_drawn.all() else None


def _lengths(
    edges: Table,
    column: str | None,
    both_ways: Pair | None,
    lines: LineParts | None,
    options: Options,
) -> Lengths:
    """Read the lengths from their column, unless the lines show that it cannot be right."""
    if column is None:
        ones = checks.ones(len(edges.rows), options.exact)
        return Lengths(None, ones if options.unit_lengths else None)
    quantity = Quantity.of(edges, column, "length")
    values = amounts(edges, quantity, options)
    if lines is not None and not fits_the_lines(edges, column, values, *lines, options):
        return Lengths(None, None)
    note_huge_costs(edges.name, values.astype(float, copy=False), column, are_edges=True)
    if both_ways is None or both_ways[0] != column:
        return Lengths(quantity, values)
    return Lengths(quantity, values, quantity._replace(column=both_ways[1]))


def _speed(table: Table, lengths: Lengths, options: Options, roles: Roles) -> float | Speeds | None:
    """Return one speed for all edges, or each edge's own, or None if none is needed."""
    if options.speed is None:
        return None
    units = () if lengths.quantity is None else (options.length_unit, lengths.quantity.unit)
    if (speed := one_speed(options, table)) or any(map(is_time, units)):
        return speed
    return speeds_of(table, options, roles)


def _demand(
    table: Table, nodes: Table | None, taken: list[str | None], options: Options
) -> Quantity | None:
    """Return the demand that the edges give, unless the nodes give it."""
    if options.serve_edges or options.unit_demand:
        return None
    if options.demand is not None:
        only_edges_have_it = nodes is None or (
            choice.lookup(table, options.demand) and not choice.lookup(nodes, options.demand)
        )
        column = choice.chosen(table, options, "demand") if only_edges_have_it else None
    elif nodes and (
        catalogue.DEMAND.columns(nodes) or nodes.is_unnamed or nodes.geometry is not None
    ):
        column = None
    else:
        column = choice.usual(table, catalogue.OWN_DEMAND, option("demand"), taken)
    return None if column is None else Quantity.of(table, column, "demand")
