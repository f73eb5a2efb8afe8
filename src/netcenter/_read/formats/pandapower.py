"""pandapower's JSON and workbook, read as the plain tables that they are. Nothing is imported."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import Notice, notice
from netcenter._base.wording import offer
from netcenter._read.formats import workbook
from netcenter._read.formats.models import Link, Model, number_at
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.table import Contents, Table

Rows = dict[int, dict[str, Any]]
"""A pandapower table, which maps each row's index to its cells by column."""

_BRANCHES = {
    "line": ("l", "from_bus", "to_bus"),
    "trafo": ("t", "hv_bus", "lv_bus"),
    "trafo3w": ("t3", "hv_bus", "mv_bus", "lv_bus"),
    "impedance": ("", "from_bus", "to_bus"),
    "tcsc": ("", "from_bus", "to_bus"),
    "dcline": ("", "from_bus", "to_bus"),
}
"""For each branch table, its code in a switch's column `et`, and then the columns of its buses."""

_LOADS = {"load": ["p_mw"], "asymmetric_load": ["p_a_mw", "p_b_mw", "p_c_mw"]}
_OTHER_LOADS = "motor", "ward", "xward", "storage", "load_dc"
_DIRECT_CURRENT = "bus_dc", "line_dc", "vsc", "vsc_stacked", "vsc_bipolar", "b2b_vsc", "bi_vsc"
_TABLES = (
    "bus",
    "switch",
    "bus_geodata",
    "line_geodata",
    *_BRANCHES,
    *_LOADS,
    *_OTHER_LOADS,
    *_DIRECT_CURRENT,
)


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read a pandapower network as a table of links, with its buses and their loads attached.

    If the user named a sheet, it is read as an ordinary worksheet instead.
    """
    if source.part is not None:
        return workbook.read(source, contents, options)
    try:
        tables = (
            _from_workbook(source) if source.data.startswith(b"PK") else _from_json(source.json)
        )
        return _model(source.name, defaultdict(dict, tables), options).table(source.name, "index")
    except InputError:
        raise
    except (
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
        ArithmeticError,
        RecursionError,
    ) as error:
        raise InputError(
            f"{source.name} cannot be read as a pandapower network ({error!r:.100}). Save it again."
        ) from None


def _from_json(document: Any) -> dict[str, Rows]:
    """Return the pandapower tables that are needed from a JSON document, by name."""
    net = _unwrapped(document)
    return {name: _rows(_unwrapped(net[name])) for name in _TABLES if name in net}


def _unwrapped(value: Any) -> Any:
    """Decode the JSON that pandapower nests inside JSON, as an object's `_object` or as text."""
    if isinstance(value, dict) and "_object" in value:
        return _unwrapped(value["_object"])
    return _unwrapped(json.loads(value)) if isinstance(value, str) else value


def _rows(table: Any) -> Rows:
    """Convert a data frame, as pandas saves it in the layout "split" or "columns", to rows."""
    if "columns" in table:
        rows = zip(table["index"], table["data"], strict=True)
        return {int(i): dict(zip(table["columns"], row, strict=True)) for i, row in rows}
    index: Iterable[str] = next(iter(table.values()), ())
    return {int(i): {column: cells[i] for column, cells in table.items()} for i in index}


def _from_workbook(source: Source) -> dict[str, Rows]:
    """Return the pandapower tables that are needed from a workbook's sheets, by name."""
    tables = {}
    for name, cells in workbook.sheets(source, _TABLES).items():
        (_, *header), *rows = cells.rows() or [(None,)]
        tables[name] = {_index(i): dict(zip(header, row, strict=True)) for i, *row in rows}
    return tables


def _index(value: Any) -> int:
    """Parse a row index, which may be written as a float such as "3.0"."""
    return int(float(value))


def _is_on(row: Mapping[str, Any], key: str = "in_service") -> bool:
    """Tell whether a row's flag `key` is true. A missing flag counts as true."""
    return str(row.get(key)).lower() not in ("false", "0", "0.0")


def _model(name: str, tables: Mapping[str, Rows], options: Options) -> Model:
    """Build the model of buses, branches and loads from pandapower's tables."""
    model = Model(units={"length": "km", "demand": "MW", "scaled": "MW"})
    model.nodes = {str(i): None for i, bus in tables["bus"].items() if _is_on(bus)}
    for i, bus in tables["bus"].items():
        drawn = tables["bus_geodata"].get(i, {})
        point = _coordinates(bus.get("geo")) or (drawn.get("x"), drawn.get("y"))
        x, y = (checks.number(each, False) for each in point[:2])
        if x is not None and y is not None:
            model.coordinates[str(i)] = float(x), float(y)
    _add_links(model, name, tables)
    if unused := _in_service(tables, _DIRECT_CURRENT):
        notice(f"{name}: left out its direct-current network, in the tables {unused}.")
    _add_loads(model, name, tables, options)
    return model


def _in_service(tables: Mapping[str, Rows], element_types: Sequence[str]) -> str:
    """Return those of the `element_types` that have a row in service, joined by "and"."""
    return " and ".join(
        element_type
        for element_type in element_types
        if any(map(_is_on, tables[element_type].values()))
    )


def _coordinates(geo: Any) -> Any:
    """Return the coordinates in a GeoJSON geometry or a list, either of which may be text."""
    if isinstance(geo, str) and geo.startswith("[("):
        geo = geo.replace("(", "[").replace(")", "]")
    found = _unwrapped(geo) if geo else None
    return found["coordinates"] if isinstance(found, dict) else found


def _add_links(model: Model, name: str, tables: Mapping[str, Rows]) -> None:
    """Add the branches and bus-to-bus switches to the model, marked as in service or not."""

    def add(
        element_type: str,
        i: int,
        ends: Sequence[str],
        is_on: bool,
        length: float = 0,
        bends: Any = (),
    ) -> None:
        is_on = is_on and all(end in model.nodes for end in ends)
        details = {"kind": element_type, "in_service": "yes" if is_on else "no"}
        model.links.append(
            Link(i, ends[0], ends[1], length, details, [(float(x), float(y)) for x, y, *_ in bends])
        )

    opened = set()
    for i, switch in tables["switch"].items():
        bus = str(_index(switch["bus"]))
        element = _index(switch["element"])
        if switch["et"] == "b":
            add("switch", i, [bus, str(element)], _is_on(switch, "closed"))
        elif not _is_on(switch, "closed"):
            opened.add((switch["et"], element, bus))

    for element_type, (letters, *columns) in _BRANCHES.items():
        for i, row in tables[element_type].items():
            buses = [str(_index(row[column])) for column in columns]
            closed = [
                bus for bus in buses if (letters, i, bus) not in opened and bus in model.nodes
            ]
            if element_type == "line":
                length = number_at(f"{name}, line {i}", row["length_km"], "length_km")
                bends = _coordinates(
                    row.get("geo") or tables["line_geodata"].get(i, {}).get("coords")
                )
                add(element_type, i, buses, _is_on(row) and len(closed) == 2, length, bends or ())
            else:
                for ends in pairwise(closed if len(closed) > 1 else buses):
                    add(element_type, i, ends, _is_on(row) and len(closed) > 1)


def _add_loads(model: Model, name: str, tables: Mapping[str, Rows], options: Options) -> None:
    """Add the loads in service to the model's demand, both with and without their scaling."""
    scalings = set()
    for element_type, columns in _LOADS.items():
        for i, row in tables[element_type].items():
            if _is_on(row) and (bus := str(_index(row["bus"]))) in model.nodes:
                location = f"{name}, {element_type} {i}"
                if "p_kw" in row:  # Before version 2.
                    power = number_at(location, row["p_kw"], "p_kw") / 1000
                else:
                    power = sum(number_at(location, row[column], column) for column in columns)
                scalings.add(scaling := number_at(location, row.get("scaling", 1), "scaling"))
                model.add_demand(bus, power)
                model.add_demand(bus, power * scaling, "scaled")
    if scalings - {1} and options.demand is None:
        model.caveats.append(
            Notice(
                f"{name}: took each load without its scaling.",
                f"To apply that, add {offer('demand', 'scaled')}.",
                may_change_answer=len(scalings) > 1,
            )
        )
    if others := _in_service(tables, _OTHER_LOADS):
        model.caveats.append(
            Notice(
                f"{name}: its {others} tables give no demand.", "To count them, make them loads."
            )
        )
