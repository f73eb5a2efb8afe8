"""Networks without edges: a table of costs, or plain points."""

from dataclasses import replace

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import offer
from netcenter._geometry.crs import WGS84, believable, is_mercator, transformed, turn_of
from netcenter._model.labels import Labels
from netcenter._model.network import Draft, NetworkRecord, Origin
from netcenter._model.places import Places, within_globe
from netcenter._read.build.costs import read_costs
from netcenter._read.build.demand import row_demands
from netcenter._read.build.listings import Listing, Taken, finished, with_listed_demand
from netcenter._read.build.minutes import minutes_per_unit
from netcenter._read.build.numbering import places_of_points
from netcenter._read.build.unit_names import demand_unit, length_unit
from netcenter._read.maps.attach import Placed, unused_names
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.roles.node_rows import id_column, rows_that_count, without_total_ids
from netcenter._read.roles.points import (
    Points,
    has_points,
    name_column,
    on_map,
    point_names,
    read_points,
)
from netcenter._read.roles.rows import without_totals
from netcenter._read.tables import cells, names
from netcenter._read.tables.table import Table
from netcenter._read.usage import used


def build_without_edges(table: Table, nodes: Table | None, options: Options) -> NetworkRecord:
    """`nodes` may give the demand, and the places of a table's clients."""
    taken: Taken = dict.fromkeys(("source", "target", "length", "id", "demand", "x", "y"))
    own_options = options
    if nodes is not None:  # An option for the id holds for both tables, if both have that column.
        own_id = options.id if names.like(table.frame.columns, str(options.id)) else None
        own_options = replace(options, id=own_id, demand=None, unit_demand=True)
    if options.costs:
        draft, idle = read_costs(table, nodes, taken, own_options)
    else:
        draft, idle = _read_points(table, taken, own_options), pl.Series([], dtype=pl.String)
    unit = length_unit(
        table, taken["length"], replace(draft, places=None) if options.costs else draft, options
    )
    pace = 1.0
    if options.speed is not None:
        pace, unit = minutes_per_unit(table, unit, options), "min"
        if draft.costs is not None:
            draft = replace(draft, costs=draft.costs._replace(matrix=draft.costs.matrix * pace))
    if nodes is not None:
        nodes = rows_that_count(nodes, options)
        id = id_column(nodes, pl.concat([draft.labels.values, idle]), options, False)
        assert id is not None
        nodes = without_total_ids(nodes, id, draft.labels.values, options)
        nodes = nodes.without(cells.text(nodes, id).is_in(idle.implode()).fill_null(False))
        vertex = draft.labels.find_texts(cells.text(nodes, id).fill_null(""))
        draft = with_listed_demand(draft, Listing(nodes, id, vertex), taken, options, required=True)
        if draft.places is None and has_points(nodes):
            places = places_of_points(
                read_points(nodes, options), vertex, len(draft.labels), options.crs
            )
            draft = replace(draft, places=places)
    origin = Origin(
        files=tuple(each.name for each in (table, nodes) if each is not None),
        columns=taken,
        nodes_crs=options.nodes_crs,
        length_unit=unit,
        pace=pace,
        demand_unit=demand_unit(nodes or table, taken["demand"], options),
    )
    return finished(draft, origin, options)


def _read_points(table: Table, taken: Taken, options: Options) -> Draft:
    table = rows_that_count(table, options, is_network=True)
    if not has_points(table):
        raise InputError(
            f"{table.name} has no coordinates. Give it columns x and y, or lon and lat."
        )
    if (name := name_column(table)) is not None:
        is_last = pl.int_range(len(table.rows), eager=True) == len(table.rows) - 1
        says_total = cells.text(table, name).str.contains(names.TOTAL).fill_null(False)
        table = without_totals(table, is_last & says_total, options, by_sum=False)
    points = read_points(table, replace(options, nodes_crs=options.crs or options.nodes_crs))
    used(options, "crs")
    if options.id is not None:
        name = choice.chosen(table, options, "id")
    column = choice.demand(table, options, [name], required=False)
    taken.update(id=name, demand=column, x=points.axes[0], y=points.axes[1])
    xy, crs = located(points, points.xy), believable(points.crs, points.xy, table.name)
    if crs is not None and is_mercator(crs):  # Its lengths grow with latitude.
        xy, crs = transformed(xy, crs, WGS84), WGS84
    if crs is None and within_globe(xy) and (xy % 1).any():
        notice(
            f"{table.name}: measured as on a flat map.",
            f"If the coordinates are degrees, add {offer('crs', WGS84)}.",
        )
    labels = Labels(point_names(table, name)[0])
    return Draft.of_points(
        row_demands(table, column, options), labels, Places(xy, crs, turn_of(crs))
    )


def with_more_points(draft: Draft, points: Points, name: str | None) -> Placed:
    """Without demand. A point that has the name and the place of a vertex is that vertex."""
    places = draft.places
    assert places is not None
    xy, given = located(points, on_map(points, places)), point_names(points.table, name)[0]
    vertex = draft.labels.find_texts(given)
    is_new = (vertex < 0) | ~np.isclose(places.xy[vertex], xy, rtol=1e-9, atol=0).all(axis=1)
    vertex[is_new] = len(draft.labels) + np.arange(is_new.sum())
    labels = draft.labels.extended(unused_names(given.filter(is_new), draft.labels, points.table))
    demand = np.append(draft.demand, np.zeros(is_new.sum()))
    return Placed(
        Draft.of_points(demand, labels, replace(places, xy=np.vstack([places.xy, xy[is_new]]))),
        vertex,
    )


def located(points: Points, xy: Array) -> Array:
    """`xy`, unless some point has no place."""
    if (lost := ~np.isfinite(xy).all(axis=1)).any():
        raise InputError(
            f"{points.table.place(lost.argmax(), points.axes[0])}: the point has no place on the "
            "map. Correct its coordinates."
        )
    return xy
