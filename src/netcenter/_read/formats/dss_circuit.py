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
    evaluate_number,
    expand_abbreviation,
    find_file,
    load_included,
)
from netcenter._read.formats.models import Coordinate, number_at

_NOT_CARRIED_OUT = "reduce", "remove", "allocateloads", "estimate", "rephase", "obfuscate"
_FOR_ALL_LOADS = {"allocationfactors": "allocationfactor", "cfactors": "cfactor"}


class Circuit:
    """The state of an OpenDSS circuit after the commands that have been applied so far."""

    def __init__(self) -> None:
        self.elements: Elements = {}
        self.active = "."
        """The active element, as "kind.name": the one that a command named last."""
        self.template: str | None = None
        """The active element, if it became so only because `like=` named it as a template."""
        self.ignored_counts = Counter[str]()
        """The number of elements of each kind that is not kept in `elements`."""
        self.settings: dict[str, str] = {}
        self.coordinates: dict[str, Coordinate] = {}
        self.crs: str | None = None

    def apply(self, command: Command) -> None:
        """Update the circuit by one command.

        Commands that do not affect the network are ignored.
        """
        verb = command.verb
        arguments = command.arguments
        target = arguments[0][1] if arguments else ""
        if verb in ("new", "edit", "select"):
            element_class, _, name = self._activate(target).partition(".")
            if verb == "new" and element_class in PROPERTIES:
                self.elements.setdefault(self.active, new_element(element_class, name, command))
            elif verb == "new":
                self.ignored_counts[element_class] += 1
            self._edit(self.active, [] if verb == "select" else arguments[1:])
        elif verb in ("more", "m", "~"):
            if self.template and arguments:
                notice(
                    f"{command.location}: as in OpenDSS, this edits {self.template!r}, which "
                    "like= named last.",
                    "If it is meant for the new element, move it to the line above.",
                )
            self._edit(self.active, arguments)
        elif verb == "" and arguments:  # Such as Line.a.length=3.
            owner, _, key = arguments[0][0].rpartition(".")
            self._edit(
                self._activate(owner) if owner else self.active, [(key, target), *arguments[1:]]
            )
        elif verb == "batchedit":
            element_class, _, pattern = target.partition(".")
            for each in self._matching(command, element_class.lower(), pattern):
                self._edit(self._activate(each), arguments[1:])
        elif verb == "set":
            self._set_options(arguments)
        elif verb in ("enable", "disable"):
            self._enable(command, target.lower())
        elif verb in ("open", "close"):
            self._switch(command, self.elements.get(self._activate(target)))
        elif verb in ("buscoords", "latlongcoords"):
            self._read_coordinates(command)
        elif verb == "setbusxy" and len(arguments) > 2:
            self._set_coordinates(command)
        elif verb in _NOT_CARRIED_OUT:
            notice(
                f"{command.location}: did not carry out {verb!r}.",
                "To count it, save the circuit from OpenDSS.",
            )

    def _activate(self, target: str) -> str:
        """Make `target` the active element, and return its key "kind.name".

        A name without a kind takes the kind of the element that was active before.
        """
        element_class = "" if "." in target else self.active.partition(".")[0] + "."
        self.active = element_class + target.lower()
        self.template = None
        return self.active

    def _edit(self, target: str, arguments: Sequence[Argument]) -> None:
        """Assign named and positional `arguments` to the element `target`, if it is kept."""
        if (element := self.elements.get(target)) is None:
            return
        names = PROPERTIES[element.element_class]
        position = -1
        for name, written in arguments:
            if name:
                position = (
                    names.index(key) if (key := expand_abbreviation(name, names)) else len(names)
                )
            else:
                position += 1
            if position >= len(names):
                continue
            value = written.strip().lower()
            if names[position] != "like":
                element.assign(names[position], value, self.elements)
            elif template := self.elements.get(f"{element.element_class}.{value}"):
                element = self.elements[target] = element.copied_from(template)
                self.active = self.template = f"{element.element_class}.{value}"
        element.end_edit()

    def _set_options(self, arguments: Sequence[Argument]) -> None:
        """Apply a Set command, which may select an element or change a factor of every load."""
        known = ["type", "element", "class", "object", "loadmodel", "loadmult", *_FOR_ALL_LOADS]
        for name, value in arguments:
            key = expand_abbreviation(name, known) if len(name) > 2 else ""
            self.settings[key] = value
            if key in ("type", "class"):
                self._activate(f"{value}.")
            elif key in ("element", "object"):
                self._activate(value)
            for element in self.elements.values() if key in _FOR_ALL_LOADS else ():
                if element.element_class == "load":
                    element.assign(_FOR_ALL_LOADS[key], value, self.elements)

    def _matching(self, command: Command, element_class: str, pattern: str) -> list[str]:
        """Return the keys of the elements of one class whose names match a regular expression."""
        found = {
            key: x.name for key, x in self.elements.items() if x.element_class == element_class
        }
        names = pl.Series(list(found.values()), dtype=pl.String)
        try:
            fits = names.str.contains("(?i)" + pattern.removeprefix("*"))
        except pl.exceptions.PolarsError:
            raise InputError(
                f"{command.location}: {pattern!r} is too complex a pattern. Simplify it."
            ) from None
        return [key for key, fit in zip(found, fits, strict=True) if fit]

    def _enable(self, command: Command, target: str) -> None:
        """Apply an Enable or Disable command to one element, or to all for "kind.*"."""
        element_class, _, name = target.partition(".")
        for each in self._matching(command, element_class, "") if name == "*" else [target]:
            answer = "yes" if command.verb == "enable" else "no"
            self._edit(self._activate(each), [("enabled", answer)])

    def _switch(self, command: Command, element: Element | None) -> None:
        """Apply an Open or Close command to a terminal of `element`.

        The terminal comes first and then the phase, whatever the arguments are called. Phase 0
        means all phases.
        """
        if element is None:
            return
        given = [
            evaluate_number(command.location, x, "a terminal or phase")
            for _, x in command.arguments[1:3]
        ]
        terminal, phase = [*map(round, given), 0, 0][:2]
        phases = {phase} if phase else set(range(1, element.phases + 1))
        opened = element.open.setdefault(terminal or 1, set())
        (opened.update if command.verb == "open" else opened.difference_update)(phases)

    def _set_coordinates(self, command: Command) -> None:
        """Apply a SetBusXY command, which gives one bus its coordinates."""
        given = {
            name or key: value
            for key, (name, value) in zip(("bus", "x", "y"), command.arguments, strict=False)
        }
        x, y = (number_at(command.location, given.get(axis), axis) for axis in "xy")
        self.coordinates[given.get("bus", "").lower()] = x, y

    def _read_coordinates(self, command: Command) -> None:
        """Read bus coordinates from the file that a BusCoords or LatLongCoords command names."""
        written = command.arguments[0][1] if command.arguments else ""
        if (path := find_file(command.folder, written)) is None:
            notice(
                f"{command.location}: there is no file {written!r}, so the buses have no "
                "coordinates."
            )
            return
        for line in load_included(path).text.decode().lower().split("\n"):
            bus, *rest = [word for _, word in arguments_of(line)] or [""]
            x, y = (checks.number(word, False) for word in [*rest, "", ""][:2])
            if x is not None and y is not None:
                self.coordinates[bus] = (
                    (float(x), float(y)) if command.verb == "buscoords" else (float(y), float(x))
                )
        if command.verb == "latlongcoords":
            self.crs = WGS84
