"""A matrix of costs in JSON: a list of lists, or an object of objects. The outer ones are rows."""

from typing import Any

import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.wording import offer
from netcenter._read.formats import grid
from netcenter._read.formats.limits import is_mostly_empty
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables import names
from netcenter._read.tables.table import Contents, Table, as_text


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read a JSON matrix as a table with a column for each inner position or key."""
    name, document = source.name, source.json
    if contents != "edges" or not options.costs:
        raise InputError(
            f"{name} looks like a matrix of costs. If it is, give it first, and add "
            f"{offer('costs', True)}. If not, export node-link JSON or CSV."
        )
    if isinstance(document, dict):
        return _of_objects(name, document)
    if len({len(row) for row in document}) > 1:
        row = next(i for i, row in enumerate(document) if len(row) != len(document[0]))
        raise InputError(
            f"{name}, row {row + 1} has {len(document[row]):,} cells, and the first has "
            f"{len(document[0]):,}. Write null for no route."
        )
    columns = enumerate(zip(*document, strict=True), 1)
    cells = pl.DataFrame([_column(str(number), values) for number, values in columns])
    if any(isinstance(cell, str) for cell in document[0]) or options.header:
        return grid.to_table(name, grid.trimmed(cells), contents, options)
    return Table.of(name, cells, headless=True, by_program=True)


def _of_objects(name: str, document: dict[str, dict[str, Any]]) -> Table:
    """Make a table with a row for each outer key, and a column for each inner key."""
    rows = document.values()
    keys = list(dict.fromkeys(key for row in rows for key in row))
    if is_mostly_empty(len(keys) * len(rows), sum(map(len, rows))):
        raise InputError(f"{name} leaves out nearly every pair. Save a row for each pair as CSV.")
    corner, *header = names.distinct([None, *keys])
    columns = [
        _column(x, [row.get(key) for row in rows]) for x, key in zip(header, keys, strict=True)
    ]
    return Table.of(name, pl.DataFrame([_column(corner, document), *columns]), by_program=True)


def _column(name: str, values: Any) -> pl.Series:
    """Make a named column of text from JSON values."""
    return pl.Series(name, [as_text(value) for value in values], pl.String)
