"""SWMM's .inp: a sewer network, whose demand is the area that drains to each node."""

from collections.abc import Mapping

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.wording import offer
from netcenter._read.formats.inp import Row, courses_by_link, headings, node_in, sections, setting
from netcenter._read.formats.models import Link, Model
from netcenter._read.formats.source import Source
from netcenter._read.maps.crs import WGS84
from netcenter._read.options import Options
from netcenter._read.tables.table import Role, Table

_IN_FEET = "CFS", "GPM", "MGD"
_NODES = "JUNCTIONS", "OUTFALLS", "DIVIDERS", "STORAGE"


def recognises(source: Source) -> bool:
    return bool(headings(source) & {"CONDUITS", "SUBCATCHMENTS", "OUTFALLS", "XSECTIONS"})


def read(source: Source, role: Role, options: Options) -> Table:
    """SWMM does not tell capitals from small letters in names."""
    rows = sections(source)
    flow = setting(rows["OPTIONS"], "FLOW_UNITS", "CFS")
    length, area = ("ft", "ac") if flow in _IN_FEET else ("m", "ha")
    model = Model(units={"length": length, "demand": area, "dry_weather_flow": flow})
    if setting(rows["MAP"], "UNITS", "") == "DEGREES":
        model.crs = WGS84
    nodes = {row.words[0].upper(): row.words[0] for section in _NODES for row in rows[section]}
    model.nodes = dict.fromkeys(nodes.values())
    for row in rows["COORDINATES"]:
        model.places[nodes.get(row.words[0].upper(), "")] = row.point()

    course = courses_by_link(rows["VERTICES"], str.upper)
    for kind in "conduit", "pump", "orifice", "weir", "outlet":
        for row in rows[f"{kind.upper()}S"]:
            size = row.number(3, "the conduit's length") if kind == "conduit" else 0
            ends = node_in(row, 1, nodes, str.upper), node_in(row, 2, nodes, str.upper)
            model.links.append(
                Link(row.line, *ends, size, {"kind": kind}, course[row.words[0].upper()])
            )

    catchments = {row.words[0].upper(): row for row in rows["SUBCATCHMENTS"]}
    for row in catchments.values():
        model.add_demand(_drain(row, catchments, nodes), row.number(3, "the area"))
    column = "dry_weather_flow" if catchments else "demand"
    for row in rows["DWF"]:
        if row.word(1, "the constituent").upper() == "FLOW":
            model.add_demand(node_in(row, 0, nodes, str.upper), row.number(2, "the flow"), column)
    if column in model.demands and not catchments:
        model.units["demand"] = flow
        notice(f"{source.name} has no subcatchments, so took dry-weather flow for the demand.")
    elif column in model.demands and options.demand is None:
        notice(
            f"{source.name}: took the area that drains to each node for its demand.",
            f"To go by sewage instead, add {offer('demand', column)}.",
        )
    return model.table(source.name)


def _drain(row: Row, catchments: Mapping[str, Row], nodes: Mapping[str, str]) -> str:
    """The node that a subcatchment's water reaches, perhaps across others."""
    for _ in catchments:
        outlet = row.word(2, "the outlet").upper()
        if outlet in nodes or outlet not in catchments:
            return node_in(row, 2, nodes, str.upper)
        row = catchments[outlet]
    raise InputError(
        f"{row.place}: this subcatchment drains in a circle. Give it a node for an outlet."
    )
