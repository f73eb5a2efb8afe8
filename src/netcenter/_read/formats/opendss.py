"""OpenDSS scripts: a feeder's lines, switches, transformers and loads. Nothing is run."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping

from netcenter._base.notices import notice
from netcenter._base.wording import counted
from netcenter._read.formats.dss_circuit import Circuit, Element
from netcenter._read.formats.dss_script import Script
from netcenter._read.formats.models import Link, Model
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.table import Role, Table

_SIZES = "kw", "kva", "xfkva", "kwh"


def recognises(source: Source) -> bool:
    return source.suffix == ".dss" or bool(
        re.search(rb"(?im)^new +(object=)?\"?circuit\.", source.start)
    )


def read(source: Source, role: Role, options: Options) -> Table:
    circuit = Circuit()
    for command in Script(source).commands():
        if command.verb == "clear":
            circuit = Circuit()
        circuit.take(command)
    _apply_controls(circuit.elements)

    model = Model(places=circuit.places, crs=circuit.crs, units={"demand": "kW"})
    for element in circuit.elements.values():
        if element.kind == "load" and element.conducts:
            model.nodes[element.bus(1)] = None
            model.add_demand(element.bus(1), _kilowatts(element))
        for link in _links(element, circuit.elements):
            model.links.append(link)
            if element.conducts:
                model.nodes.update(dict.fromkeys((link.source, link.target)))
    _fill_in_units(source.name, model.links)
    return model.table(source.name)


def _apply_controls(elements: Mapping[str, Element]) -> None:
    """A switch control, fuse, recloser or relay may hold its line open."""
    for control in elements.values():
        values = control.values
        switched = elements.get(values.get("switchedobj") or values.get("monitoredobj", ""))
        states = [values[key] for key in values if key in ("action", "state")] or [
            values.get("normal", "")
        ]
        if (
            switched
            and control.says("enabled", "yes")
            and states[-1].startswith("o")
            and "c" not in states[-1]
        ):
            switched.open_phases.add("0")


def _kilowatts(load: Element) -> float:
    """By whichever way of giving its size came last."""
    way = next((key for key in reversed(load.values) if key in _SIZES), "kw")
    if way == "kw":
        return load.number("kw", 10)
    if way == "kwh":
        return (
            load.number("kwh", 0)
            / 24
            / (load.number("kwhdays", 30) or 30)
            * load.number("cfactor", 4)
        )
    share = load.number("allocationfactor", 0.5) if way == "xfkva" else 1
    return load.number(way, 0) * share * abs(load.number("pf", 0.88))


def _links(element: Element, elements: Mapping[str, Element]) -> Iterator[Link]:
    kind, length, unit = element.kind, 0.0, ""
    if kind == "line" and element.says("switch", "no"):
        kind = "switch"
    elif kind == "line":
        length, code = (
            element.number("length", 1),
            elements.get(f"linecode.{element.values.get('linecode')}"),
        )
        units = [each.values.get("units", "none") for each in (element, code) if each is not None]
        unit = next((each for each in units if each != "none"), "")
    terminals = [2] if element.kind == "line" else sorted(element.buses.keys() - {1})
    for terminal in terminals:
        if element.bus(terminal) != element.bus(1):  # Otherwise it is a shunt.
            details = {
                "kind": kind,
                "unit": unit,
                "in_service": "yes" if element.conducts else "no",
            }
            yield Link(element.command.line, element.bus(1), element.bus(terminal), length, details)


def _fill_in_units(name: str, links: list[Link]) -> None:
    """A line that names no unit is taken to have the commonest."""
    tally = Counter(link.details["unit"] for link in links if link.length)
    unnamed = tally.pop("", 0)
    if tally and unnamed:
        ((usual, _),) = tally.most_common(1)
        notice(
            f"{name}: took the length of {counted(unnamed, 'line')} without units to be in {usual}."
        )
        for i, link in enumerate(links):
            links[i] = link._replace(
                details={**link.details, "unit": link.details["unit"] or usual}
            )
