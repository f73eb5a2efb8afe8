"""From the rows of an edge table to edges: their ends, lengths and lines, and their arcs."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from netcenter._base import checks
from netcenter._base.numbers import Array
from netcenter._geometry.crs import turn_of
from netcenter._geometry.ground import Ground
from netcenter._geometry.lines import endpoints_of, rough_lengths, shared_out
from netcenter._model.network import Draft
from netcenter._model.places import Shapes, within_globe
from netcenter._read.columns.quantities import amounts
from netcenter._read.maps.measuring import measure_lengths
from netcenter._read.options import Options
from netcenter._read.roles.edges import EdgeTable
from netcenter._read.roles.ends import Ends
from netcenter._read.tables.features import whole_lines


@dataclass(frozen=True, eq=False)
class Edges:
    row: Array
    """The one that each edge comes from. A line that is cut gives several."""
    ends: pl.Series
    """The label of every source, and then of every target."""
    length: Array | None
    """None if they are to be measured once the vertices have their places."""
    shapes: Shapes | None = None
    endpoints: Array | None = None
    """Where each of `ends` lies, as far as its own line says."""
    is_cut: bool = False
    """Whether some line was cut where another meets it."""


def edges_of(source: EdgeTable, options: Options) -> Edges:
    """Make the edges of a table: joined by the ids of their ends, or else where lines meet."""
    if source.ends is None:
        return _joined_by_location(source, options)
    return _joined_by_name(source, source.ends, options)


def _joined_by_name(source: EdgeTable, ends: Ends, options: Options) -> Edges:
    """Make an edge of each row between the vertices that it names."""
    table = source.table
    row = source.edge_rows
    length = source.lengths.values
    labels = [ends.source, ends.target]
    if len(row) < len(table.rows):
        table = table.take(row)
        labels = [each.gather(row) for each in labels]
    if table.geometry is None:
        return Edges(row, pl.concat(labels), length)
    shapes = whole_lines(table)
    is_drawn = shapes.stop > shapes.start
    endpoints = np.full((2 * len(row), 2), np.nan)
    endpoints[np.tile(is_drawn, 2)] = shapes.points[endpoints_of(shapes.take(is_drawn))]
    if length is None and source.lines is not None:
        size = np.bincount(
            source.lines.line, measure_lengths(source.lines.shapes, source.crs, table)
        )
        length = checks.amounts(size, options.exact, table.cite)
    return Edges(row, pl.concat(labels), length, shapes, endpoints)


def _joined_by_location(source: EdgeTable, options: Options) -> Edges:
    """Cut the lines into edges where they meet, and share out their lengths."""
    from netcenter._read.maps.join import join

    assert source.lines is not None
    table = source.table
    (lines, row) = source.lines
    levels = source.roads.levels
    ground = Ground(source.crs, turn_of(source.crs))
    if ground.turn is not None and not within_globe(lines.points, ground.turn):
        ground = Ground(None, None)
    (shapes, line), ends, endpoints = join(
        lines, levels and levels.take(row), ground, table.name, options
    )
    row = row[line]
    if source.lengths.values is None:
        size = measure_lengths(shapes, source.crs, table)
        length = checks.amounts(size, options.exact, lambda i: table.cite(row[i]))
    elif source.lengths.quantity is None:
        length = checks.ones(len(row), options.exact)
    else:
        length = shared_out(source.lengths.values, row, rough_lengths(shapes, ground))
    return Edges(row, ends, length, shapes, endpoints, is_cut=len(line) > len(lines.start))


def lengths_back(draft: Draft, source: EdgeTable, row: Array, options: Options) -> Array:
    """Return the length from each edge's target to its source. Each comes from some `row`."""
    there, _, back = source.lengths
    if there is None or back is None:
        return draft.length
    return shared_out(amounts(source.table, back, options, like=there.column), row, draft.length)


def as_arcs(draft: Draft, direction: Array, back: Array) -> Draft:
    """Turn edges into arcs by their `direction`. A two-way edge gives two, with one geometry."""
    edge = np.append(np.flatnonzero(direction >= 0), np.flatnonzero(direction <= 0))
    is_turned = np.arange(len(edge)) >= np.count_nonzero(direction >= 0)
    ends = draft.source[edge], draft.target[edge]
    arcs = pl.DataFrame(
        {
            "source": np.where(is_turned, ends[1], ends[0]),
            "target": np.where(is_turned, ends[0], ends[1]),
            "length": np.where(is_turned, back[edge], draft.length[edge]),
        }
    )
    # A street that is listed in both directions already needs no more arcs.
    is_first = arcs.select(pl.struct(pl.all()).is_first_distinct()).to_series().to_numpy()
    kept = is_first | ~(is_turned & (direction[edge] == 0))
    source, target, length = (column.to_numpy()[kept] for column in arcs)
    places = None if draft.places is None else draft.places.take(slice(None), edge[kept])
    streets = draft.streets and draft.streets.take(edge[kept])
    return replace(
        draft, source=source, target=target, length=length, places=places, streets=streets
    )
