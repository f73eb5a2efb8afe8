"""TNTP, the format of the Transportation Networks collection: links, or trips for demand."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.wording import offer, option
from netcenter._read.formats.models import number_at
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.table import Contents, Table

_COLUMNS = "init_node term_node capacity length free_flow_time b power speed toll link_type"
"""The columns of a link file. Their order is fixed, whatever the file's own heading calls them."""


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read a TNTP file as a table of one-way links, or of each zone's demand if it holds trips."""
    lines = [
        (number, text)
        for number, line in enumerate(source.text.decode().split("\n"), 1)
        if (text := line.partition("~")[0].strip()) and not text.startswith("<")
    ]
    if lines and lines[0][1].lower().startswith("origin"):
        return _trips(source, lines, contents)
    first = re.search(rb"(?i)<FIRST THRU NODE>\s*(\d{1,18})", source.text)
    if first and int(first[1]) > 1:
        notice(
            f"{source.name}: routes may pass through the zones (nodes under {int(first[1])}), "
            "though the file forbids it."
        )
    announced = re.search(rb"(?i)<NUMBER OF LINKS>[ \t]*(\d{1,18})", source.text)
    if announced and int(announced[1]) != len(lines):
        notice(
            f"{source.name} announces {int(announced[1]):,} links, but has {len(lines):,}. Is it "
            "whole?"
        )
    records = [
        dict(zip(_COLUMNS.split(), text.replace(";", " ").split(), strict=False))
        for _, text in lines
    ]
    table = Table.of_records(source.name, list(records), "line")
    return replace(
        table,
        units=_unit_of_times(table, options),
        rows=pl.Series([number for number, _ in lines], dtype=pl.Int64),
        one_way=np.ones(len(lines), np.int8),
    )


def _unit_of_times(table: Table, options: Options) -> dict[str, str]:
    """Return minutes as the unit of `free_flow_time`, with a notice, if that column is used.

    The format fixes no units. Its times are as a rule minutes, and its speeds may be anything.
    """
    column = "free_flow_time"
    is_wanted = options.speed in ("auto", column) and options.length is None
    if not is_wanted or column not in table.frame.columns:
        return {}
    if not table.frame[column].str.contains("[1-9]").any():
        return {}
    notice(
        f"{table.name}: took its {column!r} for minutes.",
        f"If it is in hours, add {offer('length', column)} and {offer('length_unit', 'h')}.",
    )
    return {column: "min"}


def _trips(source: Source, lines: Sequence[tuple[int, str]], contents: Contents) -> Table:
    """Return a node table in which each zone's demand is the total of the trips from it."""
    name = source.name
    if contents == "edges":
        raise InputError(
            f"{name} holds trips. Give the _net file first, and this with {option('nodes')}."
        )
    notice(f"{name}: took the trips from each zone for its demand.")
    trips: dict[str, float] = {}
    origin = ""
    for number, text in lines:
        if text.lower().startswith("origin"):
            origin = text[len("origin") :].strip()
        amounts = (
            number_at(f"{name}, line {number}", x, "a number of trips")
            for x in re.findall(r":\s*([^\s;]+)", text)
        )
        trips[origin] = trips.get(origin, 0) + sum(amounts)
    announced = re.search(rb"(?i)<TOTAL OD FLOW>[ \t]*(\d{1,18})", source.text)
    if announced and sum(trips.values()) < 0.999 * int(announced[1]):
        notice(
            f"{name} announces {int(announced[1]):,} trips, but has {sum(trips.values()):,.0f}. Is "
            "it whole?"
        )
    return Table.of_records(
        name, [{"id": zone, "demand": x} for zone, x in trips.items()], "origin"
    )
