"""DIMACS shortest-path files: arcs in a .gr file, and their vertices' places in a .co file."""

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
    lines = pl.Series(source.text.decode().split("\n")).str.strip_chars()
    mark, names = (
        ("a", ["source", "target", "length"]) if contents == "edges" else ("v", ["id", "x", "y"])
    )
    cells = (
        lines.str.extract_groups(rf"^{mark}\s+(\S+)\s+(\S+)\s+(\S+)$")
        .struct.rename_fields(names)
        .struct.unnest()
    )
    is_row = cells[names[0]].is_not_null()
    if (odd := ~is_row & ~lines.str.contains(r"^([cp](\s|$)|$)")).any():
        raise InputError(
            f"{source.name}, line {odd.arg_true()[0] + 1} should be '{mark}' and then its "
            f"{', '.join(names)}, or a comment. Correct it."
        )
    table = Table(source.name, cells.filter(is_row), is_row.arg_true() + 1, "line", by_program=True)
    if contents == "nodes":  # In millionths of a degree, where the whole numbers can be that.
        xy = table.frame.select(pl.col("x", "y").cast(pl.Float64, strict=False) / 1e6)
        if within_globe(xy.to_numpy()) and (np.abs(xy.to_numpy()) > 1).any():
            return replace(table, frame=table.frame.with_columns(xy), crs=WGS84)
        return table
    promised = re.search(rb"(?m)^p\s+sp\s+\d+\s+(\d{1,18})", source.text)
    if promised and int(promised[1]) != len(table.rows):
        notice(
            f"{source.name} announces {int(promised[1]):,} arcs, but has {len(table.rows):,}. Is "
            "it whole?"
        )
    return replace(table, one_way=np.ones(len(table.rows), np.int8))
