"""Which two columns hold an edge's ends. Names propose them, and any lines must bear them out."""

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import offer, option
from netcenter._geometry.endpoints import misfits, vertex_coordinates
from netcenter._geometry.ground import Ground
from netcenter._geometry.lines import endpoints_of
from netcenter._geometry.segments import as_complex
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.tables import cells, names
from netcenter._read.tables.features import whole_lines
from netcenter._read.tables.table import Table

Pair = tuple[str, str]


def end_columns(table: Table, options: Options) -> Pair | None:
    """Return the columns of each edge's ends, or None if the lines' endpoints must serve."""
    source = choice.chosen(table, options, "source") if options.source else None
    target = choice.chosen(table, options, "target") if options.target else None
    if source and target:
        pairs = [(source, target)]
    else:
        pairs = _proposed(table, is_asked=bool(source or target))
        pairs = [(a, b) for a, b in pairs if source in (None, a) and target in (None, b)]
    if table.geometry is not None and not source and not target:
        pairs = _borne_out(table, pairs)
        if not pairs:
            return None
    if not pairs:
        raise _no_ends(table)
    first, second = pairs[0]
    if first == second:
        raise InputError(
            f"{option('source')} and {option('target')} both name column {first!r}. Name two "
            "columns."
        )
    if len(pairs) > 1 and (first, second) != ("source", "target"):
        notice(
            f"{table.name}: took {first!r} and {second!r} for the ends, not {pairs[1][0]!r} and "
            f"{pairs[1][1]!r}.",
            f"To change that, add {offer_ends(pairs[1])}.",
        )
    if source and target:
        return source, target
    return choice.named(table, first, option("source")), choice.named(
        table, second, option("target")
    )


def offer_ends(pair: Pair) -> str:
    """Word the options with which the user would choose these two columns for the ends."""
    return f"{offer('source', pair[0])} and {offer('target', pair[1])}"


def _proposed(table: Table, is_asked: bool) -> list[Pair]:
    """Return the pairs of columns whose names suggest an edge's ends, the likeliest first."""
    header = table.frame.columns
    if table.is_unnamed and len(header) in (2, 3):
        return [(header[0], header[1])]
    pairs = names.end_pairs(header)
    if not pairs and (table.geometry is None or is_asked):
        return names.tree_pairs(header)
    filled = [x for x in pairs if all(table.frame[end].null_count() < len(table.rows) for end in x)]
    return filled if filled or table.geometry is not None else pairs


def _no_ends(table: Table) -> InputError:
    """Return the error for a table in which no columns are clearly the ends."""
    has = "has no header; its columns are" if table.headless else "has the columns"
    other = f"If it is a table of costs, add {offer('costs', True)}."
    if choice.axes_of(table):
        other = f"If it is points with straight travel, add {offer('straight_line', True)}."
    return InputError(
        f"{table.name} {has} {choice.listed(table.frame.columns)}. Say which hold each edge's "
        f"ends with {option('source')} and {option('target')}. {other}"
    )


def _borne_out(table: Table, pairs: list[Pair]) -> list[Pair]:
    """Return the pairs of columns whose ids agree with where the lines meet.

    A format that lists arcs or nodes needs no test.
    """
    if not pairs or table.nodes is not None or table.one_way is not None:
        return pairs
    lines = whole_lines(table)
    is_drawn = lines.stop > lines.start
    if table.is_written and not is_drawn.all():  # Joining by location would lose the other rows.
        return pairs
    endpoints = lines.points[endpoints_of(lines.take(is_drawn))]
    drawn = table.take(np.flatnonzero(is_drawn))
    ids = {pair: pl.concat([cells.text(drawn, end) for end in pair]) for pair in pairs}
    pairs = [pair for pair in pairs if 2 * ids[pair].null_count() < len(endpoints)]
    fitting = [pair for pair in pairs if _fit(ids[pair], endpoints, bool(names.tree_pairs(pair)))]
    for pair in [] if fitting else pairs[:1]:
        notice(
            f"{table.name}: joined the lines by location, "
            f"since columns {pair[0]!r} and {pair[1]!r} "
            "do not agree with where they meet.",
            "" if ids[pair].null_count() else f"To go by those, add {offer_ends(pair)}.",
        )
    return fitting


def _fit(ids: pl.Series, endpoints: Array, may_be_blank: bool) -> bool:
    """Tell whether equal ids lie at equal places, and most lines that meet share an id."""
    if not np.isfinite(endpoints).all():
        return True
    joins_by_id = ids.count() - ids.drop_nulls().n_unique()
    joins_by_location = len(endpoints) - len(np.unique(as_complex(endpoints)))
    if (
        joins_by_location == 0 or 2 * joins_by_location < joins_by_id
    ):  # The drawing tells us nothing.
        return True
    if ids.null_count():
        return may_be_blank
    ends = ids.rank("dense").to_numpy().astype(np.int64)
    at = vertex_coordinates(endpoints, ends, ends.max() + 1)[ends]
    far = np.count_nonzero(misfits(endpoints, at, Ground(None, None)))
    return bool(2 * joins_by_id >= joins_by_location and 3 * far < len(endpoints) // 2)
