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
from netcenter._base.notices import inform, issue, notice, with_notices
from netcenter._base.wording import offer, some_of
from netcenter._model.assembly import assemble
from netcenter._model.network import NetworkRecord
from netcenter._read.build import saved_sites
from netcenter._read.build.edgeless import with_more_points
from netcenter._read.columns import kinds
from netcenter._read.formats import grid
from netcenter._read.formats.data_frames import table_of
from netcenter._read.formats.known import opened
from netcenter._read.formats.source import Source
from netcenter._read.formats.text import split_cells
from netcenter._read.maps.attach import Placing, attach
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.roles.leftovers import accounting
from netcenter._read.roles.node_rows import lie_at_their_vertices, rows_that_count
from netcenter._read.roles.points import has_points, name_column, read_points
from netcenter._read.roles.rows import switched_off
from netcenter._read.tables import cells
from netcenter._read.tables.table import Table
from netcenter._read.usage import current, mark_columns


class Sites(NamedTuple):
    """The labels of some sites, and the network with a vertex for each that was a point."""

    network: NetworkRecord
    labels: list[Hashable]


def read_sites(
    path: str, network: NetworkRecord, options: Options, each_component: bool, role: str
) -> Sites:
    """Read a list of labels, a table with an id column, a file of points, or a saved plan."""
    options = options.for_sites()
    file = opened(path, options.encoding)
    is_text = file.format == "text" and file.source.part is None
    labels = _plain_list(file.source, network) if is_text else None
    if labels is None:
        table = saved_sites.saved_part(file, options) or file.table("nodes", options)
        if saved_sites.is_saved(table):
            return _from_a_plan(table, network, options, each_component, role)
        table = rows_that_count(table, options, "sites")
        table = _marked_rows(
            table, kinds.IS_CANDIDATE if role == "candidate" else kinds.IS_EXISTING, network
        )
        if (
            network.places is not None
            and network.costs is None
            and has_points(table)
            and not _names_vertices(table, network, options)
        ):
            return _placed(table, network, options, each_component)
        labels = cells.labels(table, _column(table, network)).to_list()
    network.site_labels.numbers(labels, f"{path}: {role}")
    return Sites(network, list(labels))


def _from_a_plan(
    table: Table, network: NetworkRecord, options: Options, each_component: bool, role: str
) -> Sites:
    """Each site becomes a vertex: where its edge says, or failing that where its coordinates do."""
    table = table.without(switched_off(table, options, is_network=False))
    table = saved_sites.each_site_once(table)
    options = replace(options, nodes_crs=None)  # That is about the user's own files.
    points = saved_sites.located(table, network, options)
    names = saved_sites.site_names(table, network)
    named = {point: name for point, name in zip(points, names, strict=True) if point is not None}
    network, label_of = saved_sites.with_vertices_at(network, named, table)
    others = {names[row]: row for row, point in enumerate(points) if point is None}
    placed: dict[str, Hashable] = {}
    if others:
        if network.places is None or network.costs is not None or not has_points(table):
            raise InputError(
                network.site_labels.unknown(next(iter(others)), f"{table.name}: {role}")
            )
        rest = table.take(np.array(list(others.values())))
        frame = rest.frame.select(pl.Series("name", list(others)), pl.col("^[xy]$"))
        network, labels = _placed(replace(rest, frame=frame), network, options, each_component)
        if len(labels) < len(others):
            raise InputError(f"{table.name} has sites that lie off the network. Remove them.")
        placed = dict(zip(others, labels, strict=True))
    each = zip(points, names, strict=True)
    return Sites(network, [placed[name] if x is None else label_of[x] for x, name in each])


def with_points(network: NetworkRecord, points: Any) -> NetworkRecord:
    """`points` is a path or a table."""
    options = Options(nodes_crs=network.origin.nodes_crs)
    with accounting(Options()):
        if isinstance(points, str | os.PathLike):
            table = opened(os.fspath(points)).table("nodes", options)
        else:
            table = table_of(points, "nodes")
        table = rows_that_count(table, options, "sites")
    if network.costs is not None:
        raise InputError("A table has no costs for new points. Give each a column in it.")
    if network.places is None:
        raise InputError("The network has no coordinates, so points cannot be put on it.")
    if not has_points(table):
        raise InputError(
            f"{table.name} has no coordinates. Give it columns x and y, or lon and lat."
        )
    with accounting(Options()):
        return _placed(table, network, options, each_component=False).network


def _placed(table: Table, network: NetworkRecord, options: Options, each_component: bool) -> Sites:
    origin, points = network.origin, read_points(table, options)
    placing = Placing(options.attach, origin.reach, each_component)
    draft, name = network.draft(), name_column(table)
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
    network, _ = with_notices(lambda: assemble(draft, origin))  # Its loops were noted before.
    return Sites(network, list(network.labels.take(vertex[vertex >= 0]).values))


def _marked_rows(table: Table, kind: kinds.Kind, network: NetworkRecord) -> Table:
    """A yes-or-no column such as `existing` chooses among the rows, unless `where` has."""
    for column in kind.proposed(table.frame.columns)[:1] if table.frame.width > 1 else ():
        marks = cells.flags(table, column)
        names_sites = choice.share_among(table, column, network.site_labels.column()) > 0
        is_names = marks is None and (
            names_sites or (kind is kinds.IS_CANDIDATE and _all_differ(table, column))
        )
        if is_names or cells.is_empty(table, column):
            break
        if not current().has_used(table, column):
            table = _marked_by(table, column, marks)
        return replace(table, frame=table.frame.drop(column))
    return table


def _all_differ(table: Table, column: str) -> bool:
    """Whether it could name points."""
    return has_points(table) and cells.text(table, column).is_unique().all()


def _marked_by(table: Table, column: str, marks: pl.Series | None) -> Table:
    mark_columns(table, column)
    if marks is None or not marks.any():
        values = cells.commonest_first(table, column)
        first = next((x for x in values if x.lower() in cells.YES), max(values, key=bool))
        raise InputError(
            f"{table.name}: column {column!r} holds {some_of(values)}, which is not some yes and "
            f"the rest no. To choose by it, add for instance {offer('where', {column: [first]})}."
        )
    inform(
        f"{table.name}: took the {int(marks.sum()):,} of {len(marks):,} rows that column "
        f"{column!r} marks."
    )
    return table.without(~marks.fill_null(False))


def _names_vertices(table: Table, network: NetworkRecord, options: Options) -> bool:
    """Whether a table that has coordinates is just a list of the network's own vertices."""
    for column in kinds.SITE_ID.columns(table)[:1]:
        vertex = network.labels.find_texts(cells.text(table, column).fill_null(""))
        if table.geometry is None and (vertex >= 0).all() and network.space.kind != "points":
            return lie_at_their_vertices(read_points(table, options), vertex, network.draft())
    return False


def _plain_list(source: Source, network: NetworkRecord) -> list[str] | None:
    """One label to a line, with or without a header, or all on one line."""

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
    has_header = kinds.SITE_ID.proposed(lines[:1]) and not are_vertices(lines[:1])
    return lines[1:] if has_header else lines


def _column(table: Table, network: NetworkRecord) -> str:
    labels = network.site_labels.column()
    if column := choice.naming(table, kinds.SITE_ID, labels, "a file that has only that column"):
        return column
    if table.geometry is not None or table.frame.width == 0:
        raise InputError(f"{table.name} names no vertices. Put their labels in a column 'node'.")
    if table.frame.width > 1:
        notice(f"{table.name}: took the sites from its first column alone.")
    return table.frame.columns[0]
