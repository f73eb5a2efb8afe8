"""OpenDSS scripts: a feeder's lines, switches, transformers and loads. Nothing is run."""

from collections import Counter
from collections.abc import Iterator, Mapping

from netcenter._base import checks
from netcenter._base.notices import Notice, notice
from netcenter._base.wording import counted, some_of
from netcenter._read.formats.dss_circuit import Circuit
from netcenter._read.formats.dss_elements import Element, Line, Load, Transformer
from netcenter._read.formats.dss_script import Script
from netcenter._read.formats.models import Link, Model
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.table import Contents, Table

_SERIES = "reactor", "capacitor"
_OTHER_BRANCHES = "fault", "upfc", "vsconverter", "gicline", "gictransformer"
_OTHER_LOADS = "indmach012", "storage"


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read an OpenDSS script as a table of links, with its buses and their loads attached."""
    circuit = Circuit()
    for command in Script(source).commands():
        if command.verb in ("clear", "clearall"):
            circuit = Circuit()
        circuit.apply(command)
    _apply_controls(circuit.elements)

    model = Model(coordinates=circuit.coordinates, crs=circuit.crs, units={"demand": "kW"})
    for element in circuit.elements.values():
        if isinstance(element, Load) and element.conducts(1):
            model.nodes[element.bus(1)] = None
            model.add_demand(element.bus(1), element.kw)
        for link in _links(element):
            model.links.append(link)
            if link.details["in_service"] == "yes":
                model.nodes.update(dict.fromkeys((link.source, link.target)))
    _fill_in_units(source.name, model.links)
    _note_unused(source.name, circuit, model)
    return model.table(source.name)


def _note_unused(name: str, circuit: Circuit, model: Model) -> None:
    """Report what the circuit holds that the network or its demand leaves out."""
    for element_class, count in circuit.ignored_counts.items():
        if element_class in _OTHER_BRANCHES:
            notice(
                f"{name}: left out {counted(count, element_class + ' element')}, "
                "which may join buses."
            )
        elif element_class in _OTHER_LOADS:
            model.caveats.append(
                Notice(
                    f"{name}: the demand leaves out {counted(count, element_class + ' element')}."
                )
            )
    if checks.number(factor := circuit.settings.get("loadmult", 1), False) != 1:
        model.caveats.append(Notice(f"{name}: took the loads without their LoadMult of {factor}."))
    loads = [each for each in circuit.elements.values() if isinstance(each, Load)]
    if any(each.values.keys() & {"yearly", "daily", "duty"} for each in loads):
        model.caveats.append(Notice(f"{name}: took each load's own kW, without its LoadShape."))
    lines = [each for each in circuit.elements.values() if isinstance(each, Line)]
    if long := [x.name for x in lines if x.is_switch and x.length > 0.001 and x.conducts(1, 2)]:
        notice(f"{name}: a switch counts 0, though the file gives a length to {some_of(long)}.")


def _apply_controls(elements: Mapping[str, Element]) -> None:
    """Open each element that a switch control, fuse, recloser or relay holds open."""
    for control in elements.values():
        values = control.values
        switched = elements.get(values.get("switchedobj") or values.get("monitoredobj", ""))
        states = [values[key] for key in values if key in ("action", "state")] or [
            values.get("normal", "")
        ]
        if (
            switched
            and control.is_yes("enabled", "yes")
            and states[-1].startswith("o")
            and "c" not in states[-1]
        ):
            switched.open[1] = set(range(1, switched.phases + 1))


def _links(element: Element) -> Iterator[Link]:
    """Yield an element's links, from its first closed terminal to each of the others.

    A shunt element, such as a load, gives none.
    """
    element_class = element.element_class
    length = 0.0
    unit = ""
    if isinstance(element, Line) and element.is_switch:
        element_class = "switch"
    elif isinstance(element, Line):
        length, unit = element.length, element.unit or element.code_unit
    elif not isinstance(element, Transformer) and not (
        element_class in _SERIES and 2 in element.buses
    ):
        return
    terminals = range(1, element.terminals + 1)
    first = next(filter(element.conducts, terminals), 1)
    for other in terminals:
        ends = [element.bus(terminal) for terminal in sorted((first, other))]
        if ends[0] != ends[1]:
            is_on = "yes" if element.conducts(first, other) else "no"
            details = {"kind": element_class, "unit": unit, "in_service": is_on}
            yield Link(element.command.line, ends[0], ends[1], length, details)


def _fill_in_units(name: str, links: list[Link]) -> None:
    """Give the most common length unit to the links that name none, in place."""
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
