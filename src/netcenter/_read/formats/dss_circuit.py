"""An OpenDSS circuit, as its commands build and edit it."""

from collections import Counter
from collections.abc import Sequence

import polars as pl

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._geometry.crs import WGS84
from netcenter._read.formats.dss_elements import PROPERTIES, Element, Elements, new_element
from netcenter._read.formats.dss_script import (
    Argument,
    Command,
    arguments_of,
    calculated,
    find_file,
    in_full,
    load_included,
)
from netcenter._read.formats.models import Place, number_at

_NOT_CARRIED_OUT = "reduce", "remove", "allocateloads", "estimate", "rephase", "obfuscate"
_FOR_ALL_LOADS = {"allocationfactors": "allocationfactor", "cfactors": "cfactor"}


class Circuit:
    """The elements as the commands so far have left them."""

    def __init__(self) -> None:
        self.elements: Elements = {}
        self.active = "."
        """The kind and name of the element that was last spoken of."""
        self.model: str | None = None
        """The same, if it was spoken of only as the model for another."""
        self.others = Counter[str]()
        """How many there are of each kind that is not kept."""
        self.settings: dict[str, str] = {}
        self.places: dict[str, Place] = {}
        self.crs: str | None = None

    def take(self, command: Command) -> None:
        verb, arguments = command.verb, command.arguments
        target = arguments[0][1] if arguments else ""
        if verb in ("new", "edit", "select"):
            kind, _, name = self._activate(target).partition(".")
            if verb == "new" and kind in PROPERTIES:
                self.elements.setdefault(self.active, new_element(kind, name, command))
            elif verb == "new":
                self.others[kind] += 1
            self._edit(self.active, [] if verb == "select" else arguments[1:])
        elif verb in ("more", "m", "~"):
            if self.model and arguments:
                notice(
                    f"{command.place}: as in OpenDSS, this edits {self.model!r}, which like= named "
                    "last.",
                    "If it is meant for the new element, move it to the line above.",
                )
            self._edit(self.active, arguments)
        elif verb == "" and arguments:  # Such as Line.a.length=3.
            owner, _, key = arguments[0][0].rpartition(".")
            self._edit(
                self._activate(owner) if owner else self.active, [(key, target), *arguments[1:]]
            )
        elif verb == "batchedit":
            kind, _, pattern = target.partition(".")
            for each in self._matching(command, kind.lower(), pattern):
                self._edit(self._activate(each), arguments[1:])
        elif verb == "set":
            self._set_options(arguments)
        elif verb in ("enable", "disable"):
            self._enable(command, target.lower())
        elif verb in ("open", "close"):
            self._switch(command, self.elements.get(self._activate(target)))
        elif verb in ("buscoords", "latlongcoords"):
            self._read_places(command)
        elif verb == "setbusxy" and len(arguments) > 2:
            self._set_place(command)
        elif verb in _NOT_CARRIED_OUT:
            notice(
                f"{command.place}: did not carry out {verb!r}.",
                "To count it, save the circuit from OpenDSS.",
            )

    def _activate(self, target: str) -> str:
        """A name without its kind has that of the last element."""
        kind = "" if "." in target else self.active.partition(".")[0] + "."
        self.active, self.model = kind + target.lower(), None
        return self.active

    def _edit(self, target: str, arguments: Sequence[Argument]) -> None:
        if (element := self.elements.get(target)) is None:
            return
        names, position = PROPERTIES[element.kind], -1
        for name, written in arguments:
            if name:
                position = names.index(key) if (key := in_full(name, names)) else len(names)
            else:
                position += 1
            if position >= len(names):
                continue
            value = written.strip().lower()
            if names[position] != "like":
                element.assign(names[position], value, self.elements)
            elif model := self.elements.get(f"{element.kind}.{value}"):
                element = self.elements[target] = element.made_like(model)
                self.active = self.model = f"{element.kind}.{value}"
        element.end_edit()

    def _set_options(self, arguments: Sequence[Argument]) -> None:
        known = ["type", "element", "class", "object", "loadmodel", "loadmult", *_FOR_ALL_LOADS]
        for name, value in arguments:
            key = in_full(name, known) if len(name) > 2 else ""
            self.settings[key] = value
            if key in ("type", "class"):
                self._activate(f"{value}.")
            elif key in ("element", "object"):
                self._activate(value)
            for element in self.elements.values() if key in _FOR_ALL_LOADS else ():
                if element.kind == "load":
                    element.assign(_FOR_ALL_LOADS[key], value, self.elements)

    def _matching(self, command: Command, kind: str, pattern: str) -> list[str]:
        found = {key: x.name for key, x in self.elements.items() if x.kind == kind}
        names = pl.Series(list(found.values()), dtype=pl.String)
        try:
            fits = names.str.contains("(?i)" + pattern.removeprefix("*"))
        except pl.exceptions.PolarsError:
            raise InputError(
                f"{command.place}: {pattern!r} is not a plain pattern. Simplify it."
            ) from None
        return [key for key, fit in zip(found, fits, strict=True) if fit]

    def _enable(self, command: Command, target: str) -> None:
        kind, _, name = target.partition(".")
        for each in self._matching(command, kind, "") if name == "*" else [target]:
            answer = "yes" if command.verb == "enable" else "no"
            self._edit(self._activate(each), [("enabled", answer)])

    def _switch(self, command: Command, element: Element | None) -> None:
        """The terminal comes first and then the phase, whatever they are called. 0 is all."""
        if element is None:
            return
        given = [
            calculated(command.place, x, "a terminal or phase") for _, x in command.arguments[1:3]
        ]
        terminal, phase = [*map(round, given), 0, 0][:2]
        phases = {phase} if phase else set(range(1, element.phases + 1))
        opened = element.open.setdefault(terminal or 1, set())
        (opened.update if command.verb == "open" else opened.difference_update)(phases)

    def _set_place(self, command: Command) -> None:
        given = {
            name or key: value
            for key, (name, value) in zip(("bus", "x", "y"), command.arguments, strict=False)
        }
        x, y = (number_at(command.place, given.get(axis), axis) for axis in "xy")
        self.places[given.get("bus", "").lower()] = x, y

    def _read_places(self, command: Command) -> None:
        written = command.arguments[0][1] if command.arguments else ""
        if (path := find_file(command.folder, written)) is None:
            notice(
                f"{command.place}: there is no file {written!r}, so the buses have no coordinates."
            )
            return
        for line in load_included(path).text.decode().lower().split("\n"):
            bus, *rest = [word for _, word in arguments_of(line)] or [""]
            x, y = (checks.number(word, False) for word in [*rest, "", ""][:2])
            if x is not None and y is not None:
                self.places[bus] = (
                    (float(x), float(y)) if command.verb == "buscoords" else (float(y), float(x))
                )
        if command.verb == "latlongcoords":
            self.crs = WGS84
