"""The rules for a table of nodes: which rows count, and whether they are vertices or points."""

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import offer, option
from netcenter._geometry.ground import Ground
from netcenter._model.network import Draft
from netcenter._read.columns import kinds
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.roles.geometry import with_written_geometry
from netcenter._read.roles.points import Points, has_points, on_map, read_points
from netcenter._read.roles.rows import switched_off, without_totals
from netcenter._read.tables import cells, names
from netcenter._read.tables.table import Table
from netcenter._read.usage import enter


def with_points_spelt_out(nodes: Table, options: Options) -> Table:
    """With the shapes of a WKT column, unless it has coordinates already."""
    return nodes if has_points(nodes) else with_written_geometry(nodes, "nodes", options)


def rows_that_count(
    nodes: Table, options: Options, holding: str = "nodes", *, is_network: bool = False
) -> Table:
    if len(nodes.rows) == 0:
        raise InputError(f"{nodes.name} has no rows. Give a vertex or a point in each.")
    nodes = with_points_spelt_out(nodes, options)
    if nodes.geometry is None and (axes := choice.coordinates(nodes)[0]):
        nodes = without_totals(nodes, cells.text(nodes, axes[0]).is_null(), options, by_sum=False)
    off = switched_off(nodes, options, is_network=is_network)
    return enter(holding, nodes.without(off) if off.any() else nodes)


def id_column(nodes: Table, labels: pl.Series, options: Options, is_located: bool) -> str | None:
    """The column that may name vertices by their `labels`. Points on the map need none."""
    if is_located and has_points(nodes) and options.id is None:
        return next(iter(kinds.ID.columns(nodes)), None)
    if id := choice.vertex(nodes, options, labels):
        return id
    remedy = f"Say which names the vertex with {option('id')}."
    if has_points(nodes):
        remedy += " Points can be put on a network only if that has coordinates."
    raise InputError(f"{nodes.name} has the columns {nodes.frame.columns}. {remedy}")


def without_total_ids(nodes: Table, id: str, vertices: pl.Series, options: Options) -> Table:
    ids = cells.text(nodes, id)
    suspect = ids.str.contains(names.TOTAL).fill_null(True)
    if has_points(nodes) or not suspect.any():
        return nodes
    return without_totals(nodes, suspect & ~ids.is_in(vertices.implode()).fill_null(False), options)


def are_points(nodes: Table, id: str | None, vertex: Array, draft: Draft, options: Options) -> bool:
    """Whether the rows go by their coordinates, and not to the vertices that they name."""
    if not has_points(nodes) or draft.places is None:
        return False
    if id is None or not (vertex >= 0).any():
        return True
    if options.id is not None:
        return False
    if nodes.geometry is not None:
        return True
    if lie_at_their_vertices(read_points(nodes, options), vertex, draft):
        return False
    notice(
        f"{nodes.name}: its rows go by their coordinates, which do not fit the vertices of the "
        "same names.",
        f"To go by name, add {offer('id', id)}.",
    )
    return True


def lie_at_their_vertices(points: Points, vertex: Array, draft: Draft) -> bool:
    """Whether rows that have both an id and a place mean the vertices of those ids.

    They do not if most name no vertex, or lie elsewhere on the network, as numbered homes would.
    """
    places = draft.places
    assert places is not None
    if (vertex >= 0).mean() < 0.5:
        return False
    ground, xy = Ground.of(places), on_map(points, places)
    known = (vertex >= 0) & np.isfinite(xy[:, 0] + places.xy[vertex, 0])
    spans = ground.apart(places.xy[draft.source], places.xy[draft.target])
    if not known.any() or not np.isfinite(spans).any():
        return True
    off = np.median(ground.apart(xy[known], places.xy[vertex[known]]))
    width = ground.width(places.xy[np.isfinite(places.xy[:, 0])])
    return bool(off <= np.nanmedian(spans) / 20 or off > 2 * width)
