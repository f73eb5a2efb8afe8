"""The rules for an edge table: which rows count, and each edge's ends, length and line."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, offer, option
from netcenter._geometry.crs import turn_of
from netcenter._geometry.ground import Ground
from netcenter._geometry.lines import endpoints_of, shared_out, sizes
from netcenter._model.places import Shapes, within_globe
from netcenter._read.columns.quantities import amounts
from netcenter._read.options import Options
from netcenter._read.roles.directions import note_arcs, with_directions
from netcenter._read.roles.end_columns import end_columns
from netcenter._read.roles.ends import lacks_an_end, read_ends
from netcenter._read.roles.geometry import with_written_geometry
from netcenter._read.roles.lengths import fits_the_lines, length_column, measured
from netcenter._read.roles.roads import levels_of
from netcenter._read.roles.rows import switched_off, without_totals
from netcenter._read.roles.times import with_own_times
from netcenter._read.tables import cells, names, numerals
from netcenter._read.tables.layers import single_lines, whole_lines
from netcenter._read.tables.table import Table
from netcenter._read.usage import enter, mark_columns


@dataclass(frozen=True, eq=False)
class Edges:
    table: Table
    """The rows that count."""
    row: Array
    """The one that each edge comes from. A line that is cut gives several."""
    ends: pl.Series
    """The label of every source, and then of every target."""
    length: Array | None
    """None if they are to be measured once the vertices have their places."""
    columns: dict[str, str | None]
    shapes: Shapes | None = None
    endpoints: Array | None = None
    """Where each of `ends` lies, as far as its own line says."""
    owners: pl.Series | None = None
    """The vertex that each row stands for, in a table of children and parents."""
    idle: pl.Series | None = None
    """The ends of the rows that were switched off."""
    is_cut: bool = False
    """Whether some line was cut where another meets it."""
    back: tuple[str, str] | None = None
    """A column of costs, and the one that gives them for the other direction."""


def read_edges(table: Table, options: Options, is_located: bool) -> Edges:
    """`is_located` says that some other table gives the vertices' coordinates."""
    if len(table.rows) == 0:
        raise InputError(
            f"{table.name} holds no edges. Give one in each row: two ends and a length."
        )
    table = with_written_geometry(table, "edges", options)
    pair = None if _is_by_place(table, options) else end_columns(table, options)
    if pair is not None:
        table = without_totals(table, lacks_an_end(table, pair), options)
    idle = None
    if (off := switched_off(table, options, is_network=True)).any():
        if pair is not None:
            idle = pl.concat([cells.text(table, end).filter(off) for end in pair]).drop_nulls()
        table = table.without(off)
    table, options = with_own_times(table, options)
    back = None
    if options.directed:
        table, back = with_directions(table, options)
    else:
        note_arcs(table, options)
    column = length_column(table, options, pair or (), is_located, back and back[0])
    mark_columns(enter("edges", table), column)
    if column and not options.directed and (other := names.way_back(column, table.frame.columns)):
        mark_columns(table, other)
        notice(
            f"{table.name}: ignored column {other!r}, which is for the way back.",
            "" if options.serve_edges else f"To honour it, add {offer('directed', True)}.",
        )
    if pair is None:
        return replace(_joined_by_place(table, column, options), back=back)
    return replace(_joined_by_name(table, pair, column, options), idle=idle, back=back)


def _is_by_place(table: Table, options: Options) -> bool:
    """Whether the options ask to join the lines where they lie, whatever ids they have."""
    if not options.snap and options.join != "crossings":
        return False
    asked = option("snap") if options.snap else option("join", "crossings")
    if table.geometry is None:
        raise InputError(f"{table.name} has no lines that could be joined. Leave out {asked}.")
    if options.source or options.target:
        raise InputError(
            f"{asked} joins lines by place, and {option('source')} and {option('target')} by name. "
            "Give one."
        )
    return True


def _joined_by_name(
    table: Table, pair: tuple[str, str], column: str | None, options: Options
) -> Edges:
    def has_length() -> pl.Series:
        if column is None:
            return pl.repeat(False, len(table.rows), eager=True)
        return (numerals.numbers(table, column, options)[0] > 0).fill_null(False)

    ends = read_ends(table, pair, has_length)
    row, rows = np.arange(len(table.rows)), table
    source, target = ends.source, ends.target
    if ends.is_root.any():
        row = (~ends.is_root).arg_true().to_numpy()
        rows, source, target = table.take(row), source.gather(row), target.gather(row)
    length, shapes, endpoints = _given_lengths(rows, column, options), None, None
    if rows.geometry is not None:
        shapes = whole_lines(rows)
        is_drawn = shapes.stop > shapes.start
        endpoints = np.full((2 * len(row), 2), np.nan)
        endpoints[np.tile(is_drawn, 2)] = shapes.points[endpoints_of(shapes.take(is_drawn))]
        if is_drawn.all():
            lines, part_of = single_lines(rows)
            if (
                column
                and length is not None
                and not fits_the_lines(rows, column, length, lines, part_of, options)
            ):
                length = column = None
            if length is None:
                size = np.bincount(part_of, measured(lines, options.crs or table.crs, table))
                length = checks.amounts(size, options.exact, rows.place)
    owners = None if ends.own is None else (ends.source, ends.target)[ends.own]
    taken = {"source": pair[0], "target": pair[1], "length": _length_name(column, options)}
    return Edges(table, row, pl.concat([source, target]), length, taken, shapes, endpoints, owners)


def _joined_by_place(table: Table, column: str | None, options: Options) -> Edges:
    import shapely

    if (is_empty := pl.Series(shapely.get_num_coordinates(table.geometry) < 2)).all():
        raise InputError(f"{table.name} holds no lines. Give each row one.")
    if is_empty.any():
        notice(
            f"{table.name}: skipped {counted(int(is_empty.sum()), table.row_word)} without a line, "
            f"from {table.row_word} {table.rows.filter(is_empty)[0]}."
        )
        table = table.without(is_empty)
    lines, row = single_lines(table)
    length = _given_lengths(table, column, options)
    if (
        column
        and length is not None
        and not fits_the_lines(table, column, length, lines, row, options)
    ):
        length = column = None

    crs = options.crs or table.crs
    ground = Ground(crs, turn_of(crs))
    if ground.turn is not None and not within_globe(lines.points, ground.turn):
        ground = Ground(None, None)
    from netcenter._read.maps.join import join

    levels = levels_of(table)
    (shapes, line), ends, endpoints = join(
        lines, levels and levels.take(row), ground, table.name, options
    )
    row = row[line]
    if options.unit_lengths:
        length = checks.ones(len(row), options.exact)
    elif length is None:
        length = checks.amounts(
            measured(shapes, crs, table), options.exact, lambda i: table.place(row[i])
        )
    else:
        length = shared_out(length, row, sizes(shapes, ground))
    taken = {"source": None, "target": None, "length": _length_name(column, options)}
    return Edges(
        table, row, ends, length, taken, shapes, endpoints, is_cut=len(line) > len(lines.start)
    )


def _given_lengths(table: Table, column: str | None, options: Options) -> Array | None:
    if column is not None:
        return amounts(table, column, "length", options)
    return checks.ones(len(table.rows), options.exact) if options.unit_lengths else None


def _length_name(column: str | None, options: Options) -> str | None:
    return "geometry" if column is None and not options.unit_lengths else column
