"""The formats, in the order in which they are asked whether they recognise an input."""

from dataclasses import replace
from typing import NamedTuple, Protocol

from netcenter._base.errors import InputError
from netcenter._read.account import used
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
from netcenter._read.formats.source import Source, load
from netcenter._read.options import Options
from netcenter._read.tables.table import Role, Table


class Format(Protocol):
    """What each module of this folder offers."""

    def recognises(self, source: Source) -> bool: ...

    def read(self, source: Source, role: Role, options: Options) -> Table: ...


_BY_BYTES: list[Format] = [parquet, gdal, pandapower, openstreetmap, foreign, workbook]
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


class Input(NamedTuple):
    """A file, and the format that recognised it."""

    source: Source
    format: Format

    @property
    def part_word(self) -> str | None:
        """What its parts are called, if it can have several."""
        if self.format in (gdal, openstreetmap):
            return "layer"
        is_workbook = self.format is pandapower and workbook.recognises(self.source)
        return "sheet" if self.format is workbook or is_workbook else None

    def choosing(self, options: Options, prefix: str = "") -> "Input":
        """With the part that the option `layer` or `sheet` names, after the `prefix`."""
        if self.part_word is None or self.source.part is not None:
            return self
        keyword = prefix + self.part_word
        source = replace(self.source, part=used(options, keyword), part_option=keyword)
        return self._replace(source=source)

    def table(self, role: Role, options: Options) -> Table:
        if self.source.part is not None and self.part_word is None:
            raise InputError(
                f"{self.source.name} has no layers or sheets. Leave out ':{self.source.part}'."
            )
        table = self.format.read(self.source, role, options)
        return table.nodes if role == "nodes" and table.nodes is not None else table


def opened(path: str, encoding: str | None = None) -> Input:
    source = load(path, encoding)
    return Input(source, next(each for each in _BY_BYTES + _BY_TEXT if each.recognises(source)))
