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
    """Only if the first line counts the rest rightly, since any edge list could start so."""
    first = re.match(rb"(\d{1,9}) +(\d{1,9}) +(\d{1,9}) *\n", source.start)
    if first is None or re.search(rb"[^\d\s]", source.text):
        return False
    vertices, edges, p = map(int, first.groups())
    numbers = source.text.split()[3:]
    ends = {end.lstrip(b"0") for end in numbers[::3] + numbers[1::3]}
    if len(numbers) != 3 * edges or not 0 < p <= vertices == len(ends):
        return False
    return ends == {b"%d" % vertex for vertex in range(1, vertices + 1)}


def read(source: Source, role: Role, options: Options) -> Table:
    if used(options, "header") is False or role == "nodes":
        return text.read(source, role, options)
    numbers = source.text.decode().split()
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
