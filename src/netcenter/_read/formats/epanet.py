"""EPANET's .inp: a water network, with base demands, in the file's own units."""

from netcenter._base import checks
from netcenter._base.notices import routine
from netcenter._read.formats.inp import Row, courses_by_link, headings, node_in, sections, setting
from netcenter._read.formats.models import Link, Model
from netcenter._read.formats.source import Source
from netcenter._read.maps.crs import WGS84
from netcenter._read.options import Options
from netcenter._read.tables.table import Role, Table

_IN_FEET = "CFS", "GPM", "MGD", "IMGD", "AFD"


def recognises(source: Source) -> bool:
    return bool(headings(source) & {"PIPES", "RESERVOIRS", "TANKS", "VALVES"})


def read(source: Source, role: Role, options: Options) -> Table:
    rows = sections(source)
    flow = setting(rows["OPTIONS"], "UNITS", "GPM")
    model = Model(units={"length": "ft" if flow in _IN_FEET else "m", "demand": flow})
    if setting(rows["BACKDROP"], "UNITS", "") == "DEGREES":
        model.crs = WGS84
    nodes = {
        row.words[0]: row.words[0] for row in rows["JUNCTIONS"] + rows["RESERVOIRS"] + rows["TANKS"]
    }
    model.nodes = dict.fromkeys(nodes)
    model.places = {row.words[0]: row.point() for row in rows["COORDINATES"]}

    course = courses_by_link(rows["VERTICES"])
    status = {row.words[0]: row.words[-1].upper() for row in rows["STATUS"]}
    for kind in "pipe", "pump", "valve":
        for row in rows[f"{kind.upper()}S"]:
            name, length = row.words[0], 0.0
            if kind == "pipe":
                length = row.number(3, "the pipe's length")
            state = status.get(name, row.words[-1].upper() if kind == "pipe" else "")
            details = {"kind": kind, "status": "closed" if state == "CLOSED" else "open"}
            ends = node_in(row, 1, nodes), node_in(row, 2, nodes)
            model.links.append(Link(row.line, *ends, length, details, course[name]))

    overridden = {node_in(row, 0, nodes) for row in rows["DEMANDS"] if not _is_multiplier(row)}
    for row in rows["JUNCTIONS"]:
        if len(row.words) > 2 and row.words[0] not in overridden:
            model.add_demand(row.words[0], row.number(2, "the demand"))
    for row in rows["DEMANDS"]:
        if not _is_multiplier(row):
            model.add_demand(row.words[0], row.number(1, "the demand"))
    if checks.number(multiplier := setting(rows["OPTIONS"], "DEMAND MULTIPLIER", "1"), False) != 1:
        routine(f"{source.name}: took the base demands, without their multiplier of {multiplier}.")
    return model.table(source.name)


def _is_multiplier(row: Row) -> bool:
    """EPANET 1 scaled all demands by such a row."""
    return row.words[0].upper() == "MULTIPLY"
