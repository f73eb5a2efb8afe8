"""The rules for an edge table: its ends, its lengths and its lines."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, offer, option
from netcenter._model.places import DEGREES, Shapes, within_globe
from netcenter._read.maps import geometry
from netcenter._read.maps.crs import turn_of
from netcenter._read.options import Options
from netcenter._read.table import Table
from netcenter._read.tables import cells, columns, names, numerals


@dataclass(frozen=True, eq=False)
class Edges:
    ends: pl.Series
    """The label of every source, and then of every target."""
    length: Array
    columns: dict[str, str | None]
    shapes: Shapes | None
    tips: Array | None = None
    """Where each of `ends` lies, if the edges are lines."""


def read_edges(table: Table, options: Options) -> Edges:
    if len(table.rows) == 0:
        raise InputError(
            f"{table.name} holds no edges. Give one in each row: two ends and a length."
        )
    pair = columns.ends(table, options)
    column = columns.length(table, options, pair or ())
    taken = dict(
        zip(("source", "target", "length"), (*(pair or (None, None)), column), strict=True)
    )
    ends = None if pair is None else pl.concat([cells.labels(table, end) for end in pair])
    length = checks.ones(len(table.rows), options.exact)
    if column is not None:
        length = numerals.amounts(table, column, options, blank_is_zero=False)
    if table.geometry is not None:
        return _from_lines(table, ends, length, taken, options)
    if options.snap:
        raise InputError(
            f"{table.name} has no lines whose ends could be snapped. Leave out {option('snap')}."
        )
    assert ends is not None
    _note_direction(table)
    return Edges(ends, length, taken, wkt_shapes(table))


def wkt_shapes(table: Table) -> Shapes | None:
    """From a column of LINESTRING text, as OSMnx writes. Other cells leave edges straight."""
    found = names.matching(table.frame.columns, names.GEOMETRY)
    if not found or table.frame[found[0]].dtype != pl.String:
        return None
    number = r"[-+]?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?"
    pair = rf"\s*{number} +{number}\s*"
    text = table.frame[found[0]].str.extract(rf"^LINESTRING ?\(({pair}(?:,{pair})+)\)$", 1)
    numbers = text.fill_null("").str.extract_all(number)
    counts = numbers.list.len().to_numpy().astype(np.int64) // 2
    flat = text.str.join(",").str.extract_all(number)[0].cast(pl.Float64, strict=False)
    return Shapes(flat.to_numpy().reshape(-1, 2), counts.cumsum() - counts, counts.cumsum())


def _note_direction(table: Table) -> None:
    """Gephi marks it in a column."""
    for column in names.matching(table.frame.columns, ["type"]):
        if table.frame[column].dtype == pl.String and (
            count := int((table.frame[column] == "Directed").sum())
        ):
            notice(f"{table.name}: ignored the direction of {counted(count, 'edge')}.")


def _from_lines(
    table: Table,
    ends: pl.Series | None,
    length: Array,
    taken: dict[str, str | None],
    options: Options,
) -> Edges:
    crs = options.crs or table.crs
    if options.snap and ends is not None:
        if options.source or options.target:
            raise InputError(
                f"{option('snap')} joins line ends by place, and {option('source')} and "
                f"{option('target')} by name. Give one."
            )
        ends, taken["source"], taken["target"] = None, None, None
    lines, rows = geometry.single_lines(table, whole=ends is not None)
    shapes = geometry.shapes_of(lines)
    turn = DEGREES if crs is None else turn_of(crs)
    if turn is not None and not within_globe(shapes.points, turn):
        turn = None

    if (
        taken["length"]
        and crs
        and turn
        and len(rows) == len(length)
        and geometry.is_in_degrees(length, lines)
    ):
        notice(
            f"{table.name}: column {taken['length']!r} is in degrees; measured the lines instead."
        )
        taken["length"] = None
    if taken["length"] and not options.length:
        drawn = np.bincount(rows, geometry.rough_lengths(lines, turn), len(length))
        taken["length"] = _trusted(table, taken["length"], length.astype(float), drawn)
    if taken["length"] is None and not options.unit_lengths:
        length = checks.amounts(
            geometry.measure(table, lines, crs), options.exact, lambda i: table.place(rows[i])
        )
        taken["length"] = "geometry"
    elif len(rows) > len(length):  # The parts of a feature share its length.
        size = geometry.measure(table, lines, crs) + np.finfo(float).tiny
        share = checks.amounts(size / np.bincount(rows, size)[rows], options.exact, str)
        length = length[rows] * (1 if options.unit_lengths else share)

    tips = shapes.points[np.append(shapes.start, shapes.stop - 1)]
    if ends is None:
        ends, tips = geometry.join_ends(tips, turn if crs else None, table.name, options)
    return Edges(ends, length, taken, shapes, tips)


def _trusted(table: Table, column: str, given: Array, drawn: Array) -> str | None:
    """The length column, unless it holds the lines' own lengths in the wrong rows.

    Shares of the whole are compared, since the column may be in any unit.
    """
    with np.errstate(all="ignore"):
        given, drawn = given / given.sum(), drawn / drawn.sum()
    if not np.isfinite(drawn).all() or np.abs(given - drawn).sum() < 0.1:
        return column
    if len(given) >= 10 and np.abs(np.sort(given) - np.sort(drawn)).sum() < 1e-4:
        notice(
            f"{table.name}: column {column!r} holds the lines' lengths in the wrong rows; "
            "measured the lines instead. Its other columns may be out of step too."
        )
        return None
    notice(
        f"{table.name}: took column {column!r} for the length, though it is out of proportion to "
        f"the lines. To measure them instead, add {offer('length', 'geometry')}."
    )
    return column
