"""DIMACS shortest-path files: arcs in a .gr file, and vertex coordinates in a .co file."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._geometry.crs import WGS84
from netcenter._model.places import within_globe
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.table import Contents, Table


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read a DIMACS file as a table of one-way arcs, or of vertex coordinates."""
    lines = pl.Series(source.text.decode().split("\n")).str.strip_chars()
    prefix, names = (
        ("a", ["source", "target", "length"]) if contents == "edges" else ("v", ["id", "x", "y"])
    )
    cells = (
        lines.str.extract_groups(rf"^{prefix}\s+(\S+)\s+(\S+)\s+(\S+)$")
        .struct.rename_fields(names)
        .struct.unnest()
    )
    is_row = cells[names[0]].is_not_null()
    if (is_malformed := ~is_row & ~lines.str.contains(r"^([cp](\s|$)|$)")).any():
        raise InputError(
            f"{source.name}, line {is_malformed.arg_true()[0] + 1} should be '{prefix}' and then "
            f"its {', '.join(names)}, or a comment. Correct it."
        )
    table = Table(source.name, cells.filter(is_row), is_row.arg_true() + 1, "line", by_program=True)
    if contents == "nodes":  # Coordinates are millionths of a degree, if they fit the globe so.
        xy = table.frame.select(pl.col("x", "y").cast(pl.Float64, strict=False) / 1e6)
        if within_globe(xy.to_numpy()) and (np.abs(xy.to_numpy()) > 1).any():
            return replace(table, frame=table.frame.with_columns(xy), crs=WGS84)
        return table
    announced = re.search(rb"(?m)^p\s+sp\s+\d+\s+(\d{1,18})", source.text)
    if announced and int(announced[1]) != len(table.rows):
        notice(
            f"{source.name} announces {int(announced[1]):,} arcs, but has {len(table.rows):,}. Is "
            "it whole?"
        )
    return replace(table, one_way=np.ones(len(table.rows), np.int8))
