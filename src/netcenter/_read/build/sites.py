"""Places for facilities, as a file gives them: vertices by name, or points on the map."""

import os
import re
from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import issue, with_notices
from netcenter._model.assembly import assemble
from netcenter._model.network import NetworkRecord
from netcenter._read.build import saved_sites
from netcenter._read.build.point_sets import in_the_system_of, more_lonlat, with_more_points
from netcenter._read.columns import catalogue
from netcenter._read.formats import grid
from netcenter._read.formats.data_frames import table_of
from netcenter._read.formats.inputs import open_input
from netcenter._read.formats.source import Source
from netcenter._read.formats.text import split_cells
from netcenter._read.maps.attach import SnapOptions, attach
from netcenter._read.options import Options
from netcenter._read.roles.interpretation import Roles
from netcenter._read.roles.leftovers import naming_leftovers, recorded
from netcenter._read.roles.points import Points, has_points, read_points
from netcenter._read.roles.rows import switched_off
from netcenter._read.roles.sites import interpret_sites, vertices_of
from netcenter._read.tables import cells
from netcenter._read.tables.table import Table
from netcenter._read.usage import current


class Sites(NamedTuple):
    """The labels of some sites, and the network with a vertex for each that was a point."""

    network: NetworkRecord
    labels: list[Hashable]


def read_sites(
    path: str, network: NetworkRecord, options: Options, each_component: bool, role: str
) -> Sites:
    """Read a list of labels, a table with an id column, a file of points, or a saved plan."""
    options = options.for_sites()
    file = open_input(path, options.encoding)
    is_text = file.format == "text" and file.source.part is None
    labels = _list_of_labels(file.source, network) if is_text else None
    if labels is None:
        table = saved_sites.saved_part(file, options) or file.table("nodes", options)
        if saved_sites.is_saved(table):
            return _from_a_plan(table, network, options, each_component, role)
        marks = catalogue.IS_CANDIDATE if role == "candidate" else catalogue.IS_EXISTING
        sites = recorded(interpret_sites(table, network, marks, options))
        tables = *network.origin.tables, sites.summary()
        network = replace(network, origin=replace(network.origin, tables=tables))
        if sites.points is not None:
            return _attached(sites.points, sites.label, network, options, each_component)
        assert sites.label is not None
        labels = cells.labels(sites.table, sites.label).to_list()
    network.site_labels.numbers(labels, f"{path}: {role}")
    return Sites(network, list(labels))


def _from_a_plan(
    table: Table, network: NetworkRecord, options: Options, each_component: bool, role: str
) -> Sites:
    """Make a vertex of each saved site: where its edge says, or else its coordinates."""
    own_table = vertices_of(network).table
    table = table.without(switched_off(table, options, Roles(table, options), own_table))
    table = saved_sites.each_site_once(table)
    # The option `nodes_crs` is about the user's own files.
    coordinates = read_points(table, options, None) if has_points(table) else None
    points = saved_sites.located(table, coordinates, network)
    names = saved_sites.site_names(table, network)
    named = {point: name for point, name in zip(points, names, strict=True) if point is not None}
    network, label_of = saved_sites.with_vertices_at(network, named, table)
    others = {names[row]: row for row, point in enumerate(points) if point is None}
    attached: dict[str, Hashable] = {}
    if others:
        if network.places is None or network.costs is not None or coordinates is None:
            raise InputError(
                network.site_labels.unknown(next(iter(others)), f"{table.name}: {role}")
            )
        rows = np.array(list(others.values()))
        rest = replace(table.take(rows), frame=pl.DataFrame({"name": list(others)}))
        unattached = coordinates._replace(table=rest, xy=coordinates.xy[rows])
        network, labels = _attached(unattached, "name", network, options, each_component)
        if len(labels) < len(others):
            raise InputError(f"{table.name} has sites that lie off the network. Remove them.")
        attached = dict(zip(others, labels, strict=True))
    each = zip(points, names, strict=True)
    return Sites(network, [attached[name] if x is None else label_of[x] for x, name in each])


def with_points(network: NetworkRecord, points: Any) -> NetworkRecord:
    """Return the network with a vertex for each of the `points`, which are a path or a table."""
    if network.costs is not None:
        raise InputError("A table has no costs for new points. Give each a column in it.")
    if network.places is None:
        raise InputError("The network has no coordinates, so points cannot be put on it.")
    axes = network.origin.columns
    options = Options(nodes_crs=network.origin.nodes_crs, x=axes.get("x"), y=axes.get("y"))
    with naming_leftovers(Options()):
        if isinstance(points, str | os.PathLike):
            table = open_input(os.fspath(points)).table("nodes", options)
        else:
            table = table_of(points, "nodes")
        sites = recorded(interpret_sites(table, network, None, options))
        assert sites.points is not None
        return _attached(sites.points, sites.label, network, options, each_component=False).network


def _attached(
    points: Points, name: str | None, network: NetworkRecord, options: Options, each_component: bool
) -> Sites:
    """Add a vertex for each point to the network, and return it with their labels."""
    table = points.table
    placing = SnapOptions(options.attach, network.origin.reach, each_component)
    if network.space.kind == "points":
        network = in_the_system_of(points, network)
    origin = network.origin
    draft = network.draft()
    if draft.kind == "points":
        (draft, vertex, move), notices = with_notices(
            partial(with_more_points, draft, points, name)
        )
    else:
        (draft, vertex, move), notices = with_notices(partial(attach, draft, points, name, placing))
    for each in notices:
        issue(each)
    origin = replace(origin, files=(*origin.files, table.name), notices=origin.notices + notices)
    rules = [*origin.new_rules, *current().new_rules]
    if len(draft.labels) > len(network.labels):
        rules.append("attach")
    largest = max(filter(None, (origin.largest_move, move)), default=None)
    origin = replace(origin, new_rules=tuple(dict.fromkeys(rules)), largest_move=largest)
    if origin.lonlat is not None:
        origin = replace(origin, lonlat=more_lonlat(origin.lonlat, points, vertex))
    network, _ = with_notices(lambda: assemble(draft, origin))  # Its loops were noted before.
    return Sites(network, list(network.labels.take(vertex[vertex >= 0]).values))


def _list_of_labels(source: Source, network: NetworkRecord) -> list[str] | None:
    """Read a file as a bare list of labels, or return None if it is a table.

    There is one label to a line, with or without a header, or all are on one line.
    """

    def are_vertices(labels: list[str]) -> bool:
        return None not in network.site_labels.find(labels)

    data = source.text
    if b'",' in data:
        return None
    lines = [x.strip() for x in split_cells(source.name, data, "\x1f")["0"].drop_nulls()]
    lines = [x for x in lines if x and (not x.startswith("#") or are_vertices([x]))]
    if all(x.endswith((",", ";")) for x in lines) and not are_vertices(lines[-1:]):
        lines = [x.rstrip(",;") for x in lines]
    if len(lines) == 1 and not are_vertices(lines) and not lines[0].startswith(("{", "[", "<")):
        lines = [x.strip() for x in re.split("[,;|\t]", lines[0]) if x.strip()]
    if not lines:
        return None
    if not are_vertices(lines[-1:]) and re.search(
        "[,;|\t{<]|POINT ?[(Z]", "".join(lines[: grid.TOP])
    ):
        return None
    has_header = catalogue.SITE_ID.proposed(lines[:1]) and not are_vertices(lines[:1])
    return lines[1:] if has_header else lines
