"""OR-Library's pmed files: a line "n m p", and then m edges."""

import re

import polars as pl

from netcenter._base.notices import notice
from netcenter._base.wording import offer
from netcenter._read.account import used
from netcenter._read.formats import text
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.table import Role, Table


def recognises(source: Source) -> bool:
    """Only if the first line fits the rest, since any edge list could start so."""
    first = re.match(rb"(\d{1,9}) +(\d{1,9}) +(\d{1,9}) *\n", source.start)
    if first is None or re.search(rb"[^\d\s]|\d{19}", source.text):
        return False
    vertices, edges, p = map(int, first.groups())
    numbers = source.text.split()[3:]
    if not 0 < p <= vertices or not 0 < len(numbers) <= 3 * edges:
        return False
    ends = set(map(int, numbers[::3] + numbers[1::3]))
    if len(numbers) < 3 * edges:  # It may be cut short, unless the line could be an edge.
        return min(ends) > 0 and max(ends) <= vertices <= edges and edges not in ends
    return (min(ends), max(ends), len(ends)) == (1, vertices, vertices)


def read(source: Source, role: Role, options: Options) -> Table:
    if used(options, "header") is False or role == "nodes":
        return text.read(source, role, options)
    numbers = source.text.decode().split()
    if len(numbers) - 3 < 3 * int(numbers[1]):
        notice(
            f"{source.name}: took its first line for an edge. If that is OR-Library's heading, it "
            f"announces {int(numbers[1]):,} edges, and the file is cut short."
        )
        return text.read(source, role, options)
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
