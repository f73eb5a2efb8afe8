"""The formats, in the order in which they are asked whether they recognise an input."""

from typing import Protocol

from netcenter._read.formats import gdal, geojson, gml, graphml, node_link, parquet, text, workbook
from netcenter._read.options import Options
from netcenter._read.source import Source
from netcenter._read.table import Role, Table


class Format(Protocol):
    """What each module of this folder offers."""

    def recognises(self, source: Source) -> bool: ...

    def read(self, source: Source, role: Role, options: Options) -> Table: ...


_BINARY: list[Format] = [parquet, workbook, gdal]
_TEXTUAL: list[Format] = [graphml, geojson, node_link, gml, text]


def format_of(source: Source) -> Format:
    return next(each for each in _BINARY + _TEXTUAL if each.recognises(source))


def read_table(source: Source, role: Role, options: Options) -> Table:
    table = format_of(source).read(source, role, options)
    return table.nodes if role == "nodes" and table.nodes is not None else table
