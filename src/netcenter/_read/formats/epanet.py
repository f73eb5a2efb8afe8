"""EPANET's .inp: a water network in the file's own units, with each junction's mean demand."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from netcenter._base.errors import InputError
from netcenter._base.notices import Notice
from netcenter._base.wording import offer
from netcenter._geometry.crs import WGS84
from netcenter._read.formats import inp
from netcenter._read.formats.inp import Row, node_in, setting
from netcenter._read.formats.models import Link, Model
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.table import Contents, Table
from netcenter._read.usage import mark_new_rule

Sections = Mapping[str, list[Row]]

_IN_FEET = "CFS", "GPM", "MGD", "IMGD", "AFD"
_IN_METRES = "LPS", "LPM", "MLD", "CMH", "CMD", "CMS"
_SECTIONS = (
    "TITLE JUNCTIONS RESERVOIRS TANKS PIPES PUMPS VALVES CONTROLS RULES DEMANDS SOURCES EMITTERS "
    "LEAKAGE PATTERNS CURVES QUALITY STATUS ROUGHNESS ENERGY REACTIONS MIXING REPORT TIMES OPTIONS "
    "COORDINATES VERTICES LABELS BACKDROP TAGS"
)


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read an EPANET file as a table of links, with its nodes and their demands attached."""
    rows = inp.sections(source, _SECTIONS)
    flow = _flow_unit(source.name, rows)
    model = Model(units={"length": "ft" if flow in _IN_FEET else "m", "demand": flow, "base": flow})
    if setting(rows["BACKDROP"], "UNIT", "").upper() == "DEGREES":
        model.crs = WGS84
    nodes = {x: x for x in inp.rows_by_name(rows["JUNCTIONS"] + rows["RESERVOIRS"] + rows["TANKS"])}
    model.nodes = dict.fromkeys(nodes)
    model.coordinates = {row.words[0]: row.point() for row in rows["COORDINATES"]}
    model.links = list(_links(rows, nodes))

    means = _pattern_means(rows)
    multiplier = _multiplier(rows)
    default_mean = means.get(setting(rows["OPTIONS"], "PATT", "1"), 1)
    for row, position in _demand_rows(rows, nodes):
        base = row.number(position, "the demand")
        pattern = row.words[position + 1 :][:1]
        if pattern and pattern[0] not in means:
            raise InputError(f"{row.location}: there is no pattern {pattern[0]!r}. Define it.")
        model.add_demand(
            row.words[0], base * multiplier * (means[pattern[0]] if pattern else default_mean)
        )
        model.add_demand(row.words[0], base, "base")
    model.caveats += inp.unused_demand_notices(source, rows, ["EMITTERS", "LEAKAGE"])
    if options.demand is None:
        _note_means(source.name, model, flow)
    return model.table(source.name)


def _flow_unit(name: str, rows: Sections) -> str:
    """Return the flow unit in [OPTIONS], which also decides between feet and metres."""
    written = setting(rows["OPTIONS"], "UNIT", "GPM").upper()
    for unit in _IN_FEET + _IN_METRES:
        if written.startswith(unit) or (unit, written) == ("LPS", "SI"):
            return unit
    raise InputError(f"{name}: {written!r} is no unit of flow. Give one such as LPS or GPM.")


def _links(rows: Sections, nodes: Mapping[str, str]) -> Iterator[Link]:
    """Yield a link for each pipe, pump and valve. Only pipes have a length."""
    bends = inp.bends_by_link(rows["VERTICES"])
    status = {row.words[0]: row.words[-1].upper() for row in rows["STATUS"]}
    for link_type in "pipe", "pump", "valve":
        for name, row in inp.rows_by_name(rows[f"{link_type.upper()}S"]).items():
            length = row.number(3, "the pipe's length") if link_type == "pipe" else 0.0
            state = status.get(name, row.words[-1].upper() if link_type == "pipe" else "")
            details = {
                "kind": link_type,
                "status": "closed" if state.startswith("CLOSED") else "open",
            }
            ends = node_in(row, 1, nodes), node_in(row, 2, nodes)
            yield Link(row.line, *ends, length, details, bends[name])


def _pattern_means(rows: Sections) -> dict[str, float]:
    """Return the mean factor of each time pattern. A pattern may span several rows."""
    factors: dict[str, list[float]] = defaultdict(list)
    for row in rows["PATTERNS"]:
        factors[row.words[0]] += [row.number(i, "a factor") for i in range(1, len(row.words))]
    return {name: sum(each) / len(each) if each else 1 for name, each in factors.items()}


def _multiplier(rows: Sections) -> float:
    """Return the global demand multiplier, or 1 if there is none.

    The last one in the file counts. EPANET 1 gave it in [DEMANDS] instead of [OPTIONS].
    """
    given = [(row, 1) for row in rows["DEMANDS"] if _is_multiplier(row)]
    for row in rows["OPTIONS"]:
        if row.words[0].upper().startswith("DEMAND") and len(row.words) > 2:
            given += [] if row.words[1].upper().startswith("MODEL") else [(row, 2)]
    if not given:
        return 1
    row, position = max(given, key=lambda each: each[0].line)
    return row.number(position, "the multiplier")


def _is_multiplier(row: Row) -> bool:
    return row.words[0].upper() in ("MULT", "MULTIPLY", "MULTIPLIER")


def _demand_rows(rows: Sections, nodes: Mapping[str, str]) -> list[tuple[Row, int]]:
    """Return the rows that give a junction demand, each with the position of its base demand.

    Rows in [DEMANDS] replace the demand that the junction has in [JUNCTIONS].
    """
    listed = [row for row in rows["DEMANDS"] if not _is_multiplier(row)]
    replaced = {node_in(row, 0, nodes) for row in listed}
    junctions = {row.words[0] for row in rows["JUNCTIONS"]}
    own = [row for row in rows["JUNCTIONS"] if len(row.words) > 2 and row.words[0] not in replaced]
    return [(row, 2) for row in own] + [(row, 1) for row in listed if row.words[0] in junctions]


def _note_means(name: str, model: Model, flow: str) -> None:
    """Add a caveat to the model if the mean demands differ from the base demands."""
    mean, base = (np.array(model.demand_of_each(column)) for column in ("demand", "base"))
    with np.errstate(all="ignore"):
        if np.allclose(mean, base, rtol=1e-9, atol=0):
            return
        is_in_proportion = np.allclose(mean / mean.sum(), base / base.sum(), rtol=1e-9, atol=0)
        totals = f"{mean.sum():,.6g} {flow} in all, where the base demands are {base.sum():,.6g}"
    mark_new_rule("demand")
    model.caveats.append(
        Notice(
            f"{name}: took each demand's mean over its pattern, with any multiplier: {totals}.",
            f"To go by those, add {offer('demand', 'base')}.",
            may_change_answer=not is_in_proportion,
        )
    )
