"""The formats, in the order in which they are asked whether they recognise an input."""

from typing import Protocol

from netcenter._read.formats import (
    dimacs,
    epanet,
    foreign,
    gdal,
    geojson,
    gml,
    graphml,
    node_link,
    opendss,
    openstreetmap,
    orlib,
    pandapower,
    parquet,
    swmm,
    text,
    tntp,
    tsplib,
    workbook,
)
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.table import Role, Table


class Format(Protocol):
    """What each module of this folder offers."""

    def recognises(self, source: Source) -> bool: ...

    def read(self, source: Source, role: Role, options: Options) -> Table: ...


_BY_BYTES: list[Format] = [parquet, gdal, pandapower, workbook, openstreetmap, foreign]
_BY_TEXT: list[Format] = [
    tntp,
    graphml,
    geojson,
    node_link,
    swmm,
    epanet,
    opendss,
    dimacs,
    tsplib,
    gml,
    orlib,
    text,
]
"""These decode the input first, and so refuse what is not text."""


def format_of(source: Source) -> Format:
    return next(each for each in _BY_BYTES + _BY_TEXT if each.recognises(source))


def read_table(source: Source, role: Role, options: Options) -> Table:
    table = format_of(source).read(source, role, options)
    return table.nodes if role == "nodes" and table.nodes is not None else table
