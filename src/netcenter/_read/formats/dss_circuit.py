"""The elements of an OpenDSS circuit, as its commands define and edit them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import polars as pl

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._read.formats.dss_script import (
    Argument,
    Command,
    arguments_of,
    calculated,
    find_file,
    in_full,
)
from netcenter._read.formats.models import Place, number_at
from netcenter._read.formats.source import load
from netcenter._read.maps.crs import WGS84

_WINDINGS = "phases windings wdg bus conn kv kva tap %r rneut xneut buses"
_PROPERTIES = {
    "line": (
        "bus1 bus2 linecode length phases r1 x1 r0 x0 c1 c0 rmatrix xmatrix cmatrix switch rg xg "
        "rho geometry units"
    ),
    "linecode": "nphases r1 x1 r0 x0 c1 c0 units",
    "load": (
        "phases bus1 kv kw pf model yearly daily duty growth conn kvar rneut xneut status class "
        "vminpu vmaxpu vminnorm vminemerg xfkva allocationfactor kva %mean %stddev cvrwatts "
        "cvrvars kwh kwhdays cfactor"
    ),
    "transformer": _WINDINGS,
    "autotrans": _WINDINGS,
    "reactor": "bus1 bus2 phases",
    "capacitor": "bus1 bus2 phases",
    "swtcontrol": "switchedobj switchedterm action lock delay normal state",
    **dict.fromkeys(
        ("fuse", "recloser", "relay"), "monitoredobj monitoredterm switchedobj action normal state"
    ),
}
"""In their order, which gives meaning to a value without a name and to a name that is cut short."""
_NAMES = {kind: [*names.split(), "enabled", "like"] for kind, names in _PROPERTIES.items()}


@dataclass
class Element:
    kind: str
    name: str
    command: Command
    values: dict[str, str] = field(default_factory=dict)
    """In lower case, and in the order in which they were last set."""
    buses: dict[int, str] = field(default_factory=dict)
    open_phases: set[str] = field(default_factory=set)

    def number(self, key: str, default: float) -> float:
        if key not in self.values:
            return default
        return calculated(self.command.place, self.values[key], f"the {key} of {self.name!r}")

    def says(self, key: str, default: str) -> bool:
        return self.values.get(key, default).startswith(("y", "t"))

    def bus(self, terminal: int) -> str:
        """Without its phases."""
        return self.buses.get(terminal, f"{self.name}_{terminal}").partition(".")[0]

    @property
    def conducts(self) -> bool:
        is_open = "0" in self.open_phases or len(self.open_phases) >= self.number("phases", 3)
        return self.says("enabled", "yes") and not is_open


class Circuit:
    """The elements as the commands so far have left them."""

    def __init__(self) -> None:
        self.elements: dict[str, Element] = {}
        self.active: Element | None = None
        self.places: dict[str, Place] = {}
        self.crs: str | None = None

    def take(self, command: Command) -> None:
        verb, arguments = command.verb, command.arguments
        target = arguments[0][1].lower() if arguments else ""
        if verb in ("new", "edit", "select"):
            kind, _, name = target.partition(".")
            if verb == "new" and kind in _NAMES:
                self.elements.setdefault(target, Element(kind, name, command))
            self.active = self.elements.get(target)
            self._edit(self.active, arguments[1:])
        elif verb in ("more", "m", "~"):
            self._edit(self.active, arguments)
        elif verb == "" and arguments:  # Such as Line.a.length=3.
            owner, _, key = arguments[0][0].rpartition(".")
            self.active = self.elements.get(owner) if owner else self.active
            self._edit(self.active, [(key, arguments[0][1]), *arguments[1:]])
        elif verb == "batchedit":
            kind, _, pattern = target.partition(".")
            for element in self._matching(command, kind, pattern):
                self._edit(element, arguments[1:])
        elif verb in ("enable", "disable", "open", "close"):
            self._switch(command, target)
        elif verb in ("buscoords", "latlongcoords"):
            self._read_places(command)
        elif verb == "setbusxy" and len(arguments) > 2:
            given = {
                name or key: value
                for key, (name, value) in zip(("bus", "x", "y"), arguments, strict=False)
            }
            x, y = (number_at(command.place, given.get(axis), axis) for axis in "xy")
            self.places[given.get("bus", "").lower()] = x, y
        elif verb in ("reduce", "remove", "allocateloads"):
            notice(
                f"{command.place}: did not carry out {verb!r}.",
                "To count it, save the circuit from OpenDSS.",
            )

    def _edit(self, element: Element | None, arguments: Sequence[Argument]) -> None:
        if element is None:
            return
        names, key = _NAMES[element.kind], None
        for name, value in arguments:
            if name:
                key = in_full(name, names)
            elif key != "":
                position = 0 if key is None else names.index(key) + 1
                key = names[position] if position < len(names) - 2 else ""
            if key:
                self._set(element, key, value.strip().lower())

    def _set(self, element: Element, key: str, value: str) -> None:
        if key == "like":
            if model := self.elements.get(f"{element.kind}.{value}"):
                element.values = model.values | {"enabled": "yes"}
        elif key in ("bus1", "bus2"):
            element.buses[int(key[-1])] = value
        elif key == "bus":
            element.buses[int(element.number("wdg", 1))] = value
        elif key == "buses":
            element.buses.update(enumerate((bus for _, bus in arguments_of(value)), 1))
        else:
            element.values.pop(key, None)
            element.values[key] = value

    def _matching(self, command: Command, kind: str, pattern: str) -> list[Element]:
        found = [element for element in self.elements.values() if element.kind == kind]
        names = pl.Series([each.name for each in found], dtype=pl.String)
        try:
            fits = names.str.contains(pattern.removeprefix("*"))
        except pl.exceptions.PolarsError:
            raise InputError(
                f"{command.place}: {pattern!r} is not a plain pattern. Simplify it."
            ) from None
        return [element for element, fit in zip(found, fits, strict=True) if fit]

    def _switch(self, command: Command, target: str) -> None:
        kind, _, name = target.partition(".")
        chosen = self._matching(command, kind, "") if name == "*" else [self.elements.get(target)]
        rest = enumerate(command.arguments[1:])
        phase = next(
            (value for i, (key, value) in rest if key.startswith("c") or (i and not key)), "0"
        )
        for element in filter(None, chosen):
            if command.verb in ("enable", "disable"):
                element.values["enabled"] = "yes" if command.verb == "enable" else "no"
            elif command.verb == "open":
                element.open_phases.add(phase)
            else:
                element.open_phases -= element.open_phases if phase == "0" else {phase, "0"}

    def _read_places(self, command: Command) -> None:
        written = command.arguments[0][1] if command.arguments else ""
        if (path := find_file(command.folder, written)) is None:
            notice(
                f"{command.place}: there is no file {written!r}, so the buses have no coordinates."
            )
            return
        for line in load(str(path), may_be_empty=True).text.decode().lower().split("\n"):
            bus, *rest = [word for _, word in arguments_of(line)] or [""]
            x, y = (checks.number(word, False) for word in [*rest, "", ""][:2])
            if x is not None and y is not None:
                self.places[bus] = (
                    (float(x), float(y)) if command.verb == "buscoords" else (float(y), float(x))
                )
        if command.verb == "latlongcoords":
            self.crs = WGS84
