"""TSPLIB: a header of keywords, and then sections such as that of the points' coordinates."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.numbers import Array
from netcenter._base.wording import offer, option
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables import numerals
from netcenter._read.tables.table import Contents, Table


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read a TSPLIB file as a table of points, with their demands if it gives any."""
    name = source.name
    text = source.text.decode()
    keywords = dict(re.findall(r"(?m)^[ \t]*([A-Z_]+)[ \t]*:[ \t]*(\S+)", text))
    weight_type = keywords.get("EDGE_WEIGHT_TYPE", "EUC_2D")
    if weight_type not in ("EUC_2D", "CEIL_2D", "ATT", "GEO"):
        raise InputError(
            f"{name} has distances of the type {weight_type}, which are not straight lines on a "
            f"map. Save them as a matrix in CSV, and add {option('costs', True)}."
        )
    if contents == "edges":
        raise InputError(f"{name} holds points, and no edges. Add {offer('straight_line', True)}.")
    lines = text.split("\n")
    points = _section(name, lines, "NODE_COORD_SECTION", ["id", "x", "y"])
    if points is None:
        raise InputError(f"{name} has no NODE_COORD_SECTION. Give the points' coordinates there.")
    if keywords.get("DIMENSION", str(len(points.rows))) != str(len(points.rows)):
        notice(
            f"{name} announces {keywords['DIMENSION']} points, but has {len(points.rows):,}. Is "
            "it whole?"
        )
    frame = points.frame
    if weight_type == "GEO":  # Latitude first, each in degrees and then minutes after the point.
        lat, lon = (numerals.numbers(points, axis, options)[0].to_numpy() for axis in "xy")
        frame = frame.select("id", lon=pl.Series(_degrees(lon)), lat=pl.Series(_degrees(lat)))
    if demands := _section(name, lines, "DEMAND_SECTION", ["id", "demand"]):
        frame = frame.join(demands.frame.unique("id"), on="id", how="left", maintain_order="left")
    inform(f"{name}: distances are measured as they are, without TSPLIB's rounding or scaling.")
    return replace(points, frame=frame)


def _section(name: str, lines: list[str], title: str, columns: list[str]) -> Table | None:
    """Return the section headed `title` as a table with these `columns`, or None if absent."""
    start = next((i for i, line in enumerate(lines, 1) if line.strip(" :\t") == title), None)
    if start is None:
        return None
    records = []
    rows = []
    for row, line in enumerate(lines[start:], start + 1):
        if re.match(r"\s*(EOF|[A-Z_]+_SECTION)", line):
            break
        if len(cells := line.split()) == len(columns):
            records.append(cells)
            rows.append(row)
        elif cells:
            raise InputError(f"{name}, line {row} should give {', '.join(columns)}. Correct it.")
    frame = pl.DataFrame(records, dict.fromkeys(columns, pl.String), orient="row")
    return Table(name, frame, pl.Series(rows, dtype=pl.Int64), "line", by_program=True)


def _degrees(written: Array) -> Array:
    """Convert TSPLIB's DDD.MM, which is degrees and then minutes, to decimal degrees."""
    degrees: Array = np.trunc(written) + (written - np.trunc(written)) * 100 / 60
    return degrees
