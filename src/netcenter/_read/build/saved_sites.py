"""Sites that netcenter itself saved, as JSON, a table or a map layer. All of them count."""

from collections import Counter
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import notice, with_notices
from netcenter._base.numbers import NEGLIGIBLE, Array, is_exact
from netcenter._base.wording import counted
from netcenter._distance.point import Point
from netcenter._geometry.ground import Ground
from netcenter._model.assembly import assemble
from netcenter._model.labels import Labels
from netcenter._model.network import Draft, NetworkRecord
from netcenter._model.places import Shapes
from netcenter._read.formats.inputs import Input
from netcenter._read.maps.attach import unique_names
from netcenter._read.options import Options
from netcenter._read.roles.points import Points, on_map
from netcenter._read.tables import cells
from netcenter._read.tables.table import Table

_OWN_COLUMNS = {"facility", "vertex", "toward", "offset", "expected_cost"}
_PLAN_COLUMNS = "rank", "p", "component"
"""One of these tells the plans apart, in a file that has several."""

_SAME_LOCATION = 1e-4
"""A saved site is where the network has it, if it is within this share of the network's width."""


def is_saved(table: Table) -> bool:
    """Tell whether a table has the columns of the sites that netcenter writes."""
    return _OWN_COLUMNS.issubset(table.frame.columns)


def saved_part(file: Input, options: Options) -> Table | None:
    """Return the sites of a plan in JSON, or the part `sites` of a GeoPackage or workbook."""
    source = file.source
    if source.suffix in (".gpkg", ".xlsx") and source.part is None:
        with suppress(InputError):
            sites = file._replace(source=replace(source, part="sites"))
            table, _ = with_notices(lambda: sites.table("nodes", options))
            return table if is_saved(table) else None
    if file.format != "node_link":
        return None
    plans = source.json if isinstance(source.json, list) else [source.json]
    if not all(isinstance(plan, dict) and {"format", "sites"} <= plan.keys() for plan in plans):
        return None
    try:
        records: list[Any] = [
            dict.fromkeys(_OWN_COLUMNS) | site | {"rank": number}
            for number, plan in enumerate(plans, 1)
            for site in _sites_in(plan)
        ]
    except (KeyError, TypeError, ValueError):
        raise InputError(f"{source.name}: the plan's sites are damaged. Save it again.") from None
    return Table.of_records(source.name, records, "site") if records else None


def _sites_in(plan: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the sites of a saved plan, in their exact form if it has one."""
    sites: list[dict[str, Any]] = plan["exact"]["sites"] if "exact" in plan else plan["sites"]
    return sites


def each_site_once(table: Table) -> Table:
    """Merge the sites of several plans, keeping each as often as any one plan has it."""
    column = next((name for name in _PLAN_COLUMNS if name in table.frame.columns), None)
    if column is None or (plans := table.frame[column].n_unique()) == 1:
        return table
    seen: Counter[Hashable] = Counter()
    rows: dict[Hashable, int] = {}
    for row, (plan, *site) in enumerate(table.frame[column, "vertex", "toward", "offset"].rows()):
        seen[plan, *site] += 1
        rows.setdefault((*site, seen[plan, *site]), row)
    if column != "component":
        notice(
            f"{table.name} holds {plans:,} plans; took their {counted(len(rows), 'site')} in all."
        )
    return table.take(np.array(list(rows.values())))


def located(table: Table, coordinates: Points | None, network: NetworkRecord) -> list[Point | None]:
    """Return each site as a point of the network; None where only its coordinates locate it.

    That is so if its vertices are missing, or lie elsewhere, or its lengths were in another unit.
    """
    space = network.space
    starts, ends = (
        network.site_labels.find(_labels(table, x, network)) for x in ("vertex", "toward")
    )
    offsets = [checks.number(x, is_exact(space.demand)) for x in cells.text(table, "offset")]
    points: list[Point | None] = []
    for u, v, offset in zip(starts, ends, offsets, strict=True):
        point = Point.at(u) if u is not None and offset == 0 else None
        edge = space.edge(u, v) if u is not None and v is not None else None
        if edge is not None and offset and space.has_sites_on_edges:
            assert u is not None
            assert v is not None
            length = space.length[edge]
            if 0 < offset <= length * (1 + NEGLIGIBLE):
                point = Point(u, v, min(offset, length), max(length - offset, 0 * length))
        points.append(point)
    if network.places is None or network.costs is not None or coordinates is None:
        return points
    places = network.places
    ground = Ground.of(network.places)
    saved = on_map(coordinates, places)
    found = np.array([_position(network, point) for point in points])
    tolerance = _SAME_LOCATION * ground.width(places.xy[np.isfinite(places.xy[:, 0])])
    is_elsewhere = np.isfinite(saved[:, 0]) & (ground.distance(saved, found) > tolerance)
    return [None if away else point for point, away in zip(points, is_elsewhere, strict=True)]


def _position(network: NetworkRecord, point: Point | None) -> Array:
    """Return the coordinates of a point of the network, or NaN if it has none."""
    course = None if point is None else network.geometry_to(point)
    return np.full(2, np.nan) if course is None else course[-1]


def _labels(table: Table, column: str, network: NetworkRecord) -> list[str | None]:
    """Return the labels without the apostrophe that keeps a spreadsheet from running them."""
    written = cells.text(table, column)
    is_known = pl.Series([x is not None for x in network.site_labels.find(written)])
    return written.zip_with(is_known, written.str.replace(r"^'([=+\-@])", "$1")).to_list()


def site_names(table: Table, network: NetworkRecord) -> list[str]:
    """Return a name for the vertex that each site would become."""
    starts, ends = (_labels(table, column, network) for column in ("vertex", "toward"))
    offsets = (float(checks.number(x, False) or 0) for x in cells.text(table, "offset"))
    return [
        f"{offset:.6g} from {u} toward {v}" if offset else str(u)
        for u, v, offset in zip(starts, ends, offsets, strict=True)
    ]


def with_vertices_at(
    network: NetworkRecord, named: dict[Point, str], table: Table
) -> tuple[NetworkRecord, dict[Point, Hashable]]:
    """Cut the edges at these points. Returns the network, and each point's label in it."""
    draft = network.draft()
    labels = dict[Point, Hashable]()
    inner = {x: x if x.u <= x.v else x.reversed() for x in named if x.to_u and x.to_v}
    last_cut: dict[tuple[int, int], tuple[Point, int, int]] = {}
    for given, point in sorted(inner.items(), key=lambda each: each[1]):
        edge = network.space.edge(point.u, point.v)
        rest = point
        if point[:2] in last_cut:  # Only the rest of the edge is left.
            before, vertex, edge = last_cut[point[:2]]
            rest = Point(vertex, point.v, point.to_u - before.to_u, point.to_v)
        assert edge is not None
        name = unique_names(pl.Series([named[given]]), draft.labels, table)
        draft = _cut(draft, edge, rest, draft.labels.extended(name))
        last_cut[point[:2]] = point, len(draft.labels) - 1, len(draft.source) - 1
        labels[given] = name[0]
    for point in named.keys() - inner.keys():
        labels[point] = network.site_labels[point.v if point.to_u else point.u]
    if inner:  # Its loops and repeated edges were noted before.
        network, _ = with_notices(lambda: assemble(draft, network.origin))
    return network, labels


def _cut(draft: Draft, edge: int, point: Point, labels: Labels) -> Draft:
    """Make `edge` end at a new vertex at the point, and add a last edge from there on."""
    new = len(draft.labels)
    every = np.append(np.arange(len(draft.source)), edge)
    source, target, length = draft.source[every], draft.target[every], draft.length[every]
    source[[edge, -1]] = point.u, new
    target[[edge, -1]] = new, point.v
    length[[edge, -1]] = point.to_u, point.to_v
    places = draft.places
    if places is not None:
        first, second = (places.geometry_up_to(each, edge) for each in (point, point.reversed()))
        shapes = None if places.shapes is None else places.shapes.take(every)
        if shapes is not None:
            joint = len(shapes.points) + len(first)
            shapes.start[[edge, -1]] = len(shapes.points), joint
            shapes.stop[[edge, -1]] = joint, joint + len(second)
            shapes = Shapes(np.vstack([shapes.points, first, second[::-1]]), *shapes[1:])
        places = replace(places, xy=np.vstack([places.xy, first[-1]]), shapes=shapes)
    return replace(
        draft,
        source=source,
        target=target,
        length=length,
        demand=np.append(draft.demand, 0 * draft.demand[:1]),
        labels=labels,
        places=places,
        streets=draft.streets and draft.streets.take(every),
    )
