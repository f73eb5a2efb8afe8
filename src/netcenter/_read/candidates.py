"""A file of the vertices where a facility may go."""

import re

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._model.network import NetworkRecord
from netcenter._read.formats import text
from netcenter._read.formats.known import format_of
from netcenter._read.formats.text import split_cells
from netcenter._read.maps import geometry
from netcenter._read.options import Options
from netcenter._read.source import Source, load
from netcenter._read.table import Table
from netcenter._read.tables import cells, columns, grid, names

_CANDIDATE = [f"{names.CANDIDATE}|candidatesites?|sites|nodes|vertices|buses", *names.ID]


def read_candidates(path: str, network: NetworkRecord, given: Options) -> list[str]:
    """Labels, from a plain list, a table with an id column, or a layer of points."""
    options = Options(encoding=given.encoding, header=given.header)
    labels = _labels(load(path, options.encoding), network, options)
    network.labels.numbers(labels, f"{path}: candidate")
    return labels


def _labels(source: Source, network: NetworkRecord, options: Options) -> list[str]:
    found = format_of(source)
    if found is text and (labels := _plain_list(source, network)) is not None:
        return labels
    table = found.read(source, "nodes", options)
    if table.geometry is not None and network.places is not None:
        points = geometry.points_of(table)
        nearest = geometry.nearest_vertices(table, points, table.crs, network.places)
        return [str(network.labels[vertex]) for vertex in nearest]
    return cells.labels(table, _column(table)).to_list()


def _plain_list(source: Source, network: NetworkRecord) -> list[str] | None:
    """One label to a line, with or without a header, or all on one line."""

    def are_vertices(labels: list[str]) -> bool:
        return None not in network.labels.find(labels)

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
    if not are_vertices(lines[-1:]) and re.search("[,;|\t{<]", "".join(lines[: grid.TOP])):
        return None
    has_header = names.matching(lines[:1], _CANDIDATE) and not are_vertices(lines[:1])
    return lines[1:] if has_header else lines


def _column(table: Table) -> str:
    if column := columns.usual(table, _CANDIDATE, "a file that has only that column"):
        return column
    if table.geometry is not None or table.frame.width == 0:
        raise InputError(f"{table.name} names no vertices. Put their labels in a column 'node'.")
    if table.frame.width > 1:
        notice(f"{table.name}: took the candidates from its first column alone.")
    return table.frame.columns[0]
