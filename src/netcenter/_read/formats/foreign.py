"""Formats that are recognised but not read. The error names the format and how to convert it."""

import re

from netcenter._base.errors import InputError
from netcenter._base.wording import option, some_of
from netcenter._read.formats.archives import members
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.table import Contents, Table

_QGIS = "Open it in QGIS, and export its lines as a GeoPackage."
_NETWORKX = "In Python, pass networkx.{} to Network.from_networkx; or export GraphML."

_FORMATS = [
    (
        rb"(?m)^\s*(function\s+mpc\b|mpc\.(bus|branch|version)\s*=)",
        "a MATPOWER case, which has no lengths",
        "Save its branches as a CSV file with from, to and length, and its buses with bus and "
        "demand.",
    ),
    (
        rb"(?i)\A(\s|%.*)*+\*(vertices|network)\b",
        "a Pajek file",
        _NETWORKX.format("read_pajek(path)"),
    ),
    (rb"<gexf[\s>]", "a GEXF file", _NETWORKX.format("read_gexf(path)")),
    (
        rb"(?i)\A%%MatrixMarket",
        "a MatrixMarket file",
        "Delete the lines down to the one that gives its size, which leaves a list of edges.",
    ),
    (rb"\A(\s*999\s+.*)?\s*0\s+SECTION\s|\AAutoCAD Binary DXF", "a DXF drawing", _QGIS),
    (rb"\AAC10\d\d\0", "a DWG drawing", "Export it as DXF. " + _QGIS),
    (rb"""(?s)\A[^<]{0,9}<(?!.*<kml).*["']http://www.opengis.net/gml""", "geographic GML", _QGIS),
    (
        rb"\A.{0,4}<EPANET2>",
        "an EPANET project",
        "In EPANET, choose File, Export, Network for an .inp file.",
    ),
    (rb"\A\x80[\x02-\x05]", "a pickle, which could run code", "Save it as JSON or CSV."),
]


_IN_A_WORKBOOK = "xl/workbook.xml", "xl/workbook.bin", "content.xml"


def recognises(source: Source) -> bool:
    """Tell whether the input is in a known unsupported format, or is a zip but no workbook."""
    if inside := members(source):
        return not any(name.lower() in _IN_A_WORKBOOK for name in inside)
    return any(re.search(pattern, source.data[:4096]) for pattern, _, _ in _FORMATS)


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Raise an error that names the unsupported format and says how to convert it."""
    inside = members(source)
    if any(name.endswith("stop_times.txt") for name in inside):
        description = "a GTFS timetable"
        remedy = f"Work out travel times with a router such as r5, and add {option('costs', True)}."
    elif inside:
        description = f"a zip archive with no workbook or map in it, but {some_of(inside)}"
        remedy = "Unpack it, and name the file to read."
    else:
        description, remedy = next(
            rest for pattern, *rest in _FORMATS if re.search(pattern, source.data[:4096])
        )
    raise InputError(f"{source.name} cannot be read: it is {description}. {remedy}")
