"""From an edge table and a node table to a network. Every format passes through here."""

from dataclasses import replace

import numpy as np
import polars as pl

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, option
from netcenter._model.labels import Labels
from netcenter._model.network import NetworkRecord, Origin, assemble
from netcenter._model.places import Places, within_globe
from netcenter._read.edges import Edges, read_edges
from netcenter._read.maps import geometry
from netcenter._read.maps.crs import WGS84, believable, turn_of
from netcenter._read.options import Options
from netcenter._read.table import Table
from netcenter._read.tables import cells, columns, numerals


def build(edge_table: Table, node_table: Table | None, options: Options) -> NetworkRecord:
    _check(options)
    edges, own = read_edges(edge_table, options), edge_table.nodes
    taken = edges.columns | dict.fromkeys(("id", "demand", "x", "y"))
    located = edges.tips is not None or (
        own is not None and columns.coordinates(own)[0] is not None
    )
    id = None if node_table is None else _id_column(node_table, options, located, edges)

    none = pl.Series([], dtype=pl.String)
    own_ids = cells.labels(own, "id") if own else none
    node_ids = cells.labels(node_table, id) if node_table and id else none
    labels, (ends, own_at, node_at) = _number(edges.ends, own_ids, node_ids)

    crs = options.crs or edge_table.crs
    places = None
    if edges.tips is not None:
        crs = believable(crs, edges.tips, edge_table.name)
        places = Places(_at_line_ends(edges.tips, ends, len(labels)), crs, turn_of(crs))
        if edges.columns["source"]:
            geometry.note_gaps(edge_table.name, edges.tips, ends, places)
    elif own:
        places = _places(own, own_at, len(labels), crs, taken, options)
    if node_table and id:
        places = places or _places(node_table, node_at, len(labels), crs, taken, options)
    elif node_table:
        assert places is not None
        points, points_crs = _points(node_table, taken, options)
        node_at = geometry.nearest_vertices(node_table, points, points_crs, places)

    demand = checks.ones(len(labels), options.exact)
    if listing := node_table or own:
        taken["id"] = id if node_table else "id"
        column = columns.demand(listing, options, taken["id"], required=node_table is not None)
        taken["demand"] = column
        if column or not taken["id"]:
            demand = _demand(
                listing, column, taken["id"], node_at if node_table else own_at, labels, options
            )
        elif strays := np.count_nonzero(node_at < 0):
            notice(
                f"{listing.name}: ignored {counted(int(strays), 'row')} for vertices not in the "
                "network."
            )
    elif options.demand or options.id:
        raise InputError(
            f"{option('demand')} and {option('id')} name columns of a node table. Give that with "
            f"{option('nodes')}."
        )

    files = tuple(table.name for table in (edge_table, node_table) if table)
    origin = Origin(files, taken)
    if places is not None:
        places = replace(places, shapes=edges.shapes)
    try:
        source, target = ends.reshape(2, -1)
        return assemble(source, target, edges.length, demand, labels, places, origin)
    except InputError as error:
        raise InputError(f"{edge_table.name}: {error}") from None


def _check(options: Options) -> None:
    if options.decimal not in (None, ".", ","):
        raise InputError(
            f"{option('decimal')} takes a point or a comma, and got {options.decimal!r}."
        )
    if not 0 <= options.snap < np.inf:
        raise InputError(f"{option('snap')} takes a distance, 0 or more; got {options.snap}.")


def _id_column(table: Table, options: Options, located: bool, edges: Edges) -> str | None:
    """None if the rows are points, each to go to its nearest vertex."""
    if len(table.rows) == 0:
        raise InputError(f"{table.name} has no rows. Give a vertex and its demand in each.")
    has_points = table.geometry is not None or columns.coordinates(table)[0] is not None
    nearest = located and has_points and options.id is None
    if nearest and (table.geometry is not None or edges.columns["source"] is None):
        return None
    id = columns.vertex(table, options)
    if id is None and not nearest:
        remedy = f"Say which names the vertex with {option('id')}."
        if table.headless:
            remedy += f" If its first row names them, add {option('header', True)}."
        raise InputError(f"{table.name} has the columns {table.frame.columns}. {remedy}")
    return id


def _number(ends: pl.Series, own: pl.Series, listed: pl.Series) -> tuple[Labels, list[Array]]:
    """Number the vertices as they first appear. A label that is only `listed` gets -1."""
    text = pl.concat([ends, own, listed])
    code = text.cast(pl.Categorical).to_physical().to_numpy()
    known = len(ends) + len(own)
    first = np.full(code.max() + 1, known)
    np.minimum.at(first, code[:known], np.arange(known))
    first = np.sort(first[first < known])
    number = np.full(code.max() + 1, -1, np.int32)
    number[code[first]] = np.arange(len(first))
    return Labels(text.gather(first)), np.split(number.take(code), [len(ends), known])


def _at_line_ends(tips: Array, ends: Array, count: int) -> Array:
    """Each vertex's place. Lines may be drawn against their ids, so it is the tip they share."""
    half = len(ends) // 2
    other = np.roll(np.arange(len(ends)), half)
    spot = np.unique(tips, axis=0, return_inverse=True)[1].ravel()
    claims = np.append(spot, spot[other]) * count + np.tile(ends, 2)
    _, claim, votes = np.unique(claims, return_inverse=True, return_counts=True)
    support = votes[claim].reshape(2, -1)
    support += support[:, other]
    xy = np.full((count, 2), np.nan)
    xy[ends] = np.where((support[1] > support[0])[:, None], tips[other], tips)
    return xy


def _points(
    table: Table, taken: dict[str, str | None], options: Options
) -> tuple[Array, str | None]:
    """Each row's coordinates, and their system if known."""
    if table.geometry is not None:
        points = geometry.points_of(table)
        return points, believable(table.crs, points, table.name)
    axes, lonlat = columns.coordinates(table)
    assert axes is not None
    taken["x"], taken["y"] = axes
    points = np.column_stack(
        [numerals.numbers(table, axis, options)[0].to_numpy() for axis in axes]
    )
    points[~np.isfinite(points).all(axis=1)] = np.nan
    return points, WGS84 if lonlat and within_globe(points) else None


def _places(
    table: Table,
    vertex: Array,
    count: int,
    crs: str | None,
    taken: dict[str, str | None],
    options: Options,
) -> Places | None:
    if table.geometry is None and columns.coordinates(table)[0] is None:
        return None
    points, own_crs = _points(table, taken, options)
    usable = (vertex >= 0) & np.isfinite(points[:, 0])
    if not usable.any():
        return None
    xy = np.full((count, 2), np.nan)
    xy[vertex[usable]] = points[usable]
    crs = own_crs or believable(crs, xy, table.name)
    return Places(xy, crs, turn_of(crs))


def _demand(
    table: Table,
    column: str | None,
    id: str | None,
    vertex: Array,
    labels: Labels,
    options: Options,
) -> Array:
    """Rows for one vertex add up, and a vertex with no row has none."""
    values = checks.ones(len(vertex), options.exact)
    if column:
        values = numerals.amounts(table, column, options, blank_is_zero=True)
    if (lost := (vertex < 0) & (values > 0)).any():
        assert id is not None
        label = cells.labels(table, id)[int(lost.argmax())]
        table.refuse(pl.Series(lost), id, labels.unknown(label, "demand at"))
    inside = vertex >= 0
    demand = checks.ones(len(labels), options.exact) * 0
    with np.errstate(over="ignore"):
        np.add.at(demand, vertex[inside], values[inside])

    rows = np.bincount(vertex[inside], minlength=len(labels))
    strays, shared, unlisted = int((~inside).sum()), int((rows > 1).sum()), int((rows == 0).sum())
    for count, message in (
        (
            strays,
            f"ignored {counted(strays, 'row')} without demand for vertices not in the network",
        ),
        (
            shared,
            f"summed {rows[rows > 1].sum():,} demand rows at "
            f"{counted(shared, 'vertex', 'vertices')}",
        ),
        (unlisted, f"gave demand 0 to {counted(unlisted, 'vertex', 'vertices')} not listed"),
    ):
        if count:
            notice(f"{table.name}: {message}.")
    return demand
