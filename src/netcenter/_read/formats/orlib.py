"""OR-Library's pmed files: a line "n m p", and then m edges."""

import polars as pl

from netcenter._base.notices import notice
from netcenter._base.wording import offer
from netcenter._read.formats import text
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.table import Contents, Table
from netcenter._read.usage import used


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read an OR-Library p-median file as a table of edges, keeping the last of any repeats.

    It is read as ordinary text if it is cut short, is said to have no header, or is to give nodes.
    """
    if used(options, "header") is False or contents == "nodes":
        return text.read(source, contents, options)
    numbers = source.text.decode().split()
    if len(numbers) - 3 < 3 * int(numbers[1]):
        notice(
            f"{source.name}: took its first line for an edge. If that is OR-Library's heading, it "
            f"announces {int(numbers[1]):,} edges, and the file is cut short."
        )
        return text.read(source, contents, options)
    last = {frozenset(numbers[i : i + 2]): i for i in range(3, len(numbers), 3)}
    notice(
        f"{source.name}: read as OR-Library's format, for p = {numbers[2]}. Of a repeated edge the "
        "last length counts, as in its published results.",
        f"If the first line is an edge, add {offer('header', False)}.",
    )
    kept = sorted(last.values())
    cells = pl.DataFrame(
        [numbers[i : i + 3] for i in kept], ["source", "target", "length"], orient="row"
    )
    return Table(source.name, cells, pl.Series(kept) // 3, "edge", by_program=True)
