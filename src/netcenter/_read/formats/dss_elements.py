"""The elements of an OpenDSS circuit, and what setting a property does to each kind."""

import math
from copy import copy
from typing import Self

from netcenter._read.formats.dss_script import Command, arguments_of, evaluate_number

_RATINGS = "normamps emergamps faultrate pctperm repair basefreq enabled like"
_IMPEDANCES = "r1 x1 r0 x0 c1 c0"
_HEATING = (
    "xscarray thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva sub maxtap "
    "mintap numtaps subname %imag ppm_antifloat %rs bank"
)
_WATCHING = "monitoredobj monitoredterm switchedobj switchedterm"
_PROPERTY_ORDER = {
    "line": (
        f"bus1 bus2 linecode length phases {_IMPEDANCES} rmatrix xmatrix cmatrix switch rg xg rho "
        "geometry units spacing wires earthmodel cncables tscables b1 b0 seasons ratings linetype "
        f"{_RATINGS}"
    ),
    "linecode": f"nphases {_IMPEDANCES} units rmatrix xmatrix cmatrix kron like",
    "linegeometry": "nconds nphases cond wire x h units reduce like",
    "load": (
        "phases bus1 kv kw pf model yearly daily duty growth conn kvar rneut xneut status class "
        "vminpu vmaxpu vminnorm vminemerg xfkva allocationfactor kva %mean %stddev cvrwatts "
        "cvrvars kwh kwhdays cfactor cvrcurve numcust zipv %seriesrl relweight vlowpu puxharm "
        "xrharm spectrum basefreq enabled like"
    ),
    "transformer": (
        "phases windings wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas taps xhl xht "
        f"xlt {_HEATING} xfmrcode xrconst x12 x13 x23 leadlag wdgcurrents core rdcohms seasons "
        f"ratings {_RATINGS}"
    ),
    "autotrans": (
        "phases windings wdg bus conn kv kva tap %r rdcohms core buses conns kvs kvas taps xhx "
        f"xht xxt {_HEATING} xrconst leadlag wdgcurrents {_RATINGS}"
    ),
    "xfmrcode": "phases windings wdg like",
    "reactor": (
        "bus1 bus2 phases kvar kv conn rmatrix xmatrix parallel r x rp z1 z2 z0 z rcurve lcurve "
        f"lmh {_RATINGS}"
    ),
    "capacitor": f"bus1 bus2 phases kvar kv conn cmatrix cuf r xl harm numsteps states {_RATINGS}",
    "swtcontrol": "switchedobj switchedterm action lock delay normal state reset enabled like",
    "fuse": f"{_WATCHING} fusecurve ratedcurrent delay action normal state enabled like",
    **dict.fromkeys(("recloser", "relay"), f"{_WATCHING} action normal state enabled like"),
}

PROPERTIES = {element_class: names.split() for element_class, names in _PROPERTY_ORDER.items()}
"""Each kind's properties in OpenDSS's order, which resolves positional values and abbreviations."""

_BILLING = "kwh", "kwhdays", "cfactor"

_MOST_PHASES_OR_WINDINGS = 100
"""An element may have at most this many phases, or windings."""


class Element:
    """A circuit element with its properties. Lines, loads and transformers extend it."""

    def __init__(self, element_class: str, name: str, command: Command) -> None:
        self.element_class = element_class
        self.name = name
        self.command = command
        self.values: dict[str, str] = {}
        """The properties as lower-case text, in the order in which they were last set."""
        self.buses: dict[int, str] = {}
        self.phases = 3
        self.terminals = 2
        self.open: dict[int, set[int]] = {}
        """For each terminal, the phases that are open."""

    def assign(self, key: str, value: str, elements: "Elements") -> None:
        """Set the property `key`, and update whatever depends on it.

        `elements` is where a value that names another element, such as a line code, is looked up.
        """
        self.values.pop(key, None)
        self.values[key] = value
        if key in ("bus1", "bus2"):
            self.buses[int(key[-1])] = value
        elif key in ("phases", "nphases"):
            self.phases = self.count(key)
        elif key == "windings":
            self.terminals = self.count(key)

    def copied_from(self, template: Self) -> Self:
        """Return an enabled copy of `template` (`like=`) with this element's name and buses."""
        made = copy(template)
        made.name = self.name
        made.command = self.command
        made.buses = self.buses
        made.open = {}
        made.values = template.values | {"enabled": "yes"}
        return made

    def end_edit(self) -> None:
        """Recompute the figures that OpenDSS derives only at the end of a command."""

    def number(self, key: str, default: float = 0) -> float:
        """Return the property `key` as a number, or `default` if it was never set."""
        if key not in self.values:
            return default
        return evaluate_number(
            self.command.location, self.values[key], f"the {key} of {self.name!r}"
        )

    def count(self, key: str) -> int:
        """Return the property `key` as a count of phases or windings, clamped to a sane range."""
        return min(max(round(self.number(key)), 1), _MOST_PHASES_OR_WINDINGS)

    def is_yes(self, key: str, default: str) -> bool:
        """Tell whether the property `key`, or `default` if it is not set, is yes or true."""
        return self.values.get(key, default).startswith(("y", "t"))

    def bus(self, terminal: int) -> str:
        """Return the name of the bus at a terminal, without its phase suffix."""
        return self.buses.get(terminal, f"{self.name}_{terminal}").partition(".")[0]

    def conducts(self, *terminals: int) -> bool:
        """Tell whether the element is enabled and some phase is closed at all the `terminals`."""
        opened = {phase for each in terminals for phase in self.open.get(each, ())}
        return self.is_yes("enabled", "yes") and bool({*range(1, self.phases + 1)} - opened)


Elements = dict[str, Element]


class Line(Element):
    """A line or a switch, with its length and the unit of that length."""

    length = 1.0
    unit = ""
    code_unit = ""
    is_switch = False

    def assign(self, key: str, value: str, elements: Elements) -> None:
        super().assign(key, value, elements)
        if key == "length":
            self.length = self.number(key)
        elif key == "units":
            self.unit = _length_unit(value)
        elif key == "switch":
            self.is_switch = self.is_yes(key, "no")
            if self.is_switch:
                self.length, self.unit = 0.001, ""
        elif key in ("linecode", "geometry"):
            element_class = "linecode" if key == "linecode" else "linegeometry"
            if code := elements.get(f"{element_class}.{value}"):
                self.phases = code.phases
                self.code_unit = _length_unit(code.values.get("units", "")) * (key == "linecode")

    def copied_from(self, template: Self) -> Self:
        made = super().copied_from(template)
        made.is_switch = self.is_switch
        return made


def _length_unit(written: str) -> str:
    """Return the length unit that OpenDSS takes `written` for, or "" for none.

    OpenDSS looks only at the first two letters, and takes anything unknown for no unit.
    """
    known = {"mi": "mi", "kf": "kft", "km": "km", "m": "m", "me": "m", "ft": "ft", "in": "in"}
    return (known | {"cm": "cm", "mm": "mm"}).get(written[:2], "")


class Transformer(Element):
    """A transformer, with one terminal for each winding. `winding` is the one being edited."""

    winding = 1

    def assign(self, key: str, value: str, elements: Elements) -> None:
        super().assign(key, value, elements)
        if key == "wdg":
            self.winding = self.count(key)
        elif key == "bus":
            self.buses[self.winding] = value
        elif key == "buses":
            self.buses.update(enumerate((bus for _, bus in arguments_of(value)), 1))
        elif key == "xfmrcode" and (code := elements.get(f"xfmrcode.{value}")):
            self.phases = code.phases
            self.terminals = code.terminals
        if key in ("buses", "conns", "kvs", "kvas", "taps", "%rs"):  # A list runs through them all.
            self.winding = self.terminals

    def copied_from(self, template: Self) -> Self:
        made = super().copied_from(template)
        made.winding = self.winding
        return made


class Load(Element):
    """A load, whose `kw` is its real power.

    Its size may be specified in five ways. The last one used (`sized_by`) counts, with the power
    factor at that time.
    """

    kw = 10.0
    kvar = 5.0
    kva = 10 / 0.88
    pf = 0.88
    sized_by = "kw"

    def assign(self, key: str, value: str, elements: Elements) -> None:
        super().assign(key, value, elements)
        if key in ("kw", "kvar", "kva", "pf"):
            setattr(self, key, self.number(key))
        if key in ("kw", "kvar", "kva"):
            self.sized_by = key
        elif key in ("xfkva", "allocationfactor"):
            self.sized_by = "xfkva"
            if (connected := self.number("xfkva")) > 0:
                self.kw = connected * self.number("allocationfactor", 0.5) * abs(self.pf)
        elif key in _BILLING:
            self.sized_by = "kwh"
            hours = 24 * (self.number("kwhdays", 30) or 30)
            self.kw = self.number("kwh") / hours * self.number("cfactor", 4)

    def copied_from(self, template: Self) -> Self:
        """Return a copy of `template` as `like=` makes it, but keep this load's billing figures."""
        made = super().copied_from(template)
        made.values = {key: x for key, x in made.values.items() if key not in _BILLING}
        made.values |= {key: x for key, x in self.values.items() if key in _BILLING}
        return made

    def end_edit(self) -> None:
        """Derive the load's kW from its kVA, or its power factor from its kvar."""
        if self.sized_by == "kva":
            self.kw = self.kva * abs(self.pf)
        elif self.sized_by == "kvar" and (size := math.hypot(self.kw, self.kvar)):
            self.pf = self.kw / size


def new_element(element_class: str, name: str, command: Command) -> Element:
    """Create an element of the class that suits its OpenDSS `element_class`."""
    classes = {"line": Line, "load": Load, "transformer": Transformer, "autotrans": Transformer}
    return classes.get(element_class, Element)(element_class, name, command)
