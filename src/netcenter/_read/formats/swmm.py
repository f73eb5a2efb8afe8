"""SWMM's .inp: a sewer network, whose demand is the area that drains to each node."""

from collections.abc import Mapping

from netcenter._base.errors import InputError
from netcenter._base.notices import Notice
from netcenter._base.wording import offer
from netcenter._geometry.crs import WGS84
from netcenter._read.formats.inp import (
    Row,
    bends_by_link,
    node_in,
    rows_by_name,
    sections,
    setting,
    unused_demand_notices,
)
from netcenter._read.formats.models import Link, Model
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.table import Contents, Table

_IN_FEET = "CFS", "GPM", "MGD"
_SEWAGE = "dry_weather_flow"
_NODES = "JUNCTIONS", "OUTFALLS", "DIVIDERS", "STORAGE"
_SECTIONS = (
    "TITLE OPTIONS FILES RAINGAGES TEMPERATURE EVAPORATION SUBCATCHMENTS SUBAREAS INFILTRATION "
    "AQUIFERS GROUNDWATER GWF SNOWPACKS JUNCTIONS OUTFALLS STORAGE DIVIDERS CONDUITS PUMPS "
    "ORIFICES WEIRS OUTLETS XSECTIONS TRANSECTS LOSSES CONTROLS POLLUTANTS LANDUSES BUILDUP "
    "WASHOFF COVERAGES INFLOWS DWF PATTERNS RDII HYDROGRAPHS LOADINGS TREATMENT CURVES TIMESERIES "
    "REPORT MAP COORDINATES VERTICES POLYGONS LABELS SYMBOLS BACKDROP TAGS PROFILES LID_CONTROLS "
    "LID_USAGE ADJUSTMENTS EVENTS STREETS INLETS INLET_USAGE"
)


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read a SWMM file as a table of links, with its nodes and their demands attached.

    Names are compared without regard to case, as SWMM does.
    """
    rows = sections(source, _SECTIONS)
    flow = setting(rows["OPTIONS"], "FLOW_UNITS", "CFS").upper()
    length, area = ("ft", "ac") if flow in _IN_FEET else ("m", "ha")
    model = Model(units={"length": length, "demand": area, _SEWAGE: flow})
    if setting(rows["MAP"], "UNITS", "").upper() == "DEGREES":
        model.crs = WGS84
    node_rows = rows_by_name((row for section in _NODES for row in rows[section]), str.upper)
    nodes = {name: row.words[0] for name, row in node_rows.items()}
    model.nodes = dict.fromkeys(nodes.values())
    for row in rows["COORDINATES"]:
        model.coordinates[nodes.get(row.words[0].upper(), "")] = row.point()

    bends = bends_by_link(rows["VERTICES"], str.upper)
    for link_type in "conduit", "pump", "orifice", "weir", "outlet":
        for row in rows[f"{link_type.upper()}S"]:
            size = row.number(3, "the conduit's length") if link_type == "conduit" else 0
            ends = node_in(row, 1, nodes, str.upper), node_in(row, 2, nodes, str.upper)
            model.links.append(
                Link(row.line, *ends, size, {"kind": link_type}, bends[row.words[0].upper()])
            )

    catchments = rows_by_name(rows["SUBCATCHMENTS"], str.upper)
    for row in catchments.values():
        area_of = row.number(3, "the area")
        if (node := _outlet_node(row, catchments, nodes)) is not None:
            model.add_demand(node, area_of)
        else:
            model.caveats.append(
                Notice(f"{row.location}: {row.words[0]!r} drains to no node, and counts 0.")
            )
    _add_dry_weather_flow(source.name, rows, nodes, model, options)
    model.caveats += unused_demand_notices(source, rows, ["INFLOWS", "RDII", "GROUNDWATER"])
    return model.table(source.name)


def _add_dry_weather_flow(
    name: str,
    rows: Mapping[str, list[Row]],
    nodes: Mapping[str, str],
    model: Model,
    options: Options,
) -> None:
    """Add dry-weather flow to the model as a demand column.

    It becomes the default demand if there are no subcatchments. A later row for a node replaces an
    earlier one.
    """
    flows = {
        node_in(row, 0, nodes, str.upper): row
        for row in rows["DWF"]
        if row.word(1, "the constituent").upper() == "FLOW"
    }
    for node, row in flows.items():
        model.add_demand(node, row.number(2, "the flow"), _SEWAGE)
    is_used = options.demand == _SEWAGE or not rows["SUBCATCHMENTS"]
    if flows and not rows["SUBCATCHMENTS"]:
        model.demands["demand"] = model.demands[_SEWAGE]
        model.units["demand"] = model.units[_SEWAGE]
        model.caveats.append(
            Notice(f"{name} has no subcatchments, so took dry-weather flow for the demand.")
        )
    elif flows and options.demand is None:
        model.caveats.append(
            Notice(
                f"{name}: took the area that drains to each node for its demand.",
                f"To go by sewage instead, add {offer('demand', _SEWAGE)}.",
            )
        )
    if is_used and any(any(row.words[3:]) for row in flows.values()):
        model.caveats.append(Notice(f"{name}: took each dry-weather flow without its [PATTERNS]."))


def _outlet_node(row: Row, catchments: Mapping[str, Row], nodes: Mapping[str, str]) -> str | None:
    """Return the node that a subcatchment's water reaches, perhaps across other subcatchments.

    Return None if it reaches a subcatchment that is its own outlet, as SWMM allows.
    """
    for _ in catchments:
        outlet = row.word(2, "the outlet").upper()
        if outlet in nodes or outlet not in catchments:
            return node_in(row, 2, nodes, str.upper)
        if catchments[outlet] is row:
            return None
        row = catchments[outlet]
    raise InputError(
        f"{row.location}: this subcatchment drains in a circle. Give it a node for an outlet."
    )
