"""The units that netcenter knows: how each is spelt, what it measures, and how large it is."""

import re
from fractions import Fraction
from typing import Any, NamedTuple

from netcenter._base.checks import number
from netcenter._base.errors import InputError
from netcenter._base.numbers import Number
from netcenter._base.wording import offer, option


class Unit(NamedTuple):
    """A unit of measurement: its name, the quantity that it measures, and its conversion factor."""

    name: str
    measures: str
    size: Fraction
    """Among the units that measure the same."""

    @property
    def is_length(self) -> bool:
        """Tell whether edge lengths can be in this unit, which holds for distances and times."""
        return self.measures in ("distance", "time")

    @property
    def is_count(self) -> bool:
        """Tell whether the unit counts people, customers or households."""
        return self.measures in ("people", "customers", "households")


_SIZES = {
    "distance": {
        "mm": "0.001",
        "cm": "0.01",
        "m meter meters metre metres": "1",
        "km kilometer kilometers kilometre kilometres": "1000",
        "in inch inches": "0.0254",
        "ft foot feet": "0.3048",
        "yd yard yards": "0.9144",
        "kft": "304.8",
        "mi mile miles": "1609.344",
    },
    "time": {
        "s sec secs second seconds": "1",
        "min mins minute minutes": "60",
        "h hr hrs hour hours": "3600",
    },
    "speed": {
        "km/h kmh kph kmph kmhr": "1",
        "mph": "1.609344",
        "knots knot kn kts": "1.852",
        "m/s mps": "3.6",
        "ft/s fps": "1.09728",
        "ft/min fpm": "0.018288",
    },
    "power": {"W": "1", "kW pkw": "1000", "MW pmw": "1000000"},
    "apparent power": {"VA": "1", "kVA": "1000", "MVA": "1000000"},
    "energy": {"kWh": "1"},
    "flow": {"L/s lps": "1", "m³/h m3/h m3h": "5/18", "m³/s m3/s": "1000"},
    "flow in gallons, of which there are two": {"gpm": "1"},
    "area": {"ha": "1"},
    "people": {"people persons population pop residents inhabitants": "1"},
    "customers": {"customers": "1"},
    "households": {"households": "1"},
}
"""A unit's name comes first, and then other ways to write it."""

_BY_SPELLING = {
    spelling.lower(): Unit(spellings.split()[0], measures, Fraction(size))
    for measures, sizes in _SIZES.items()
    for spellings, size in sizes.items()
    for spelling in spellings.split()
}


def unit_called(spelling: str | None) -> Unit | None:
    """Return the unit that is spelt so. Case does not matter, but a milliwatt is no megawatt.

    Any distance over any time is a speed, as in "miles per hour".
    """
    word = (spelling or "").strip(" .")
    if word == "mW":
        return None
    parts = re.split(r"\s*/\s*|\s+(?:per|an|a)\s+", word.lower())
    if known := _BY_SPELLING.get("/".join(parts)):
        return known
    return _speed(*map(_BY_SPELLING.get, parts)) if len(parts) == 2 else None


def _speed(distance: Unit | None, time: Unit | None) -> Unit | None:
    """Return the unit of speed `distance` per `time`, or None if they are not such units."""
    if not (distance and time and (distance.measures, time.measures) == ("distance", "time")):
        return None
    size = distance.size / time.size * Fraction("3.6")
    named = (x for x in _BY_SPELLING.values() if (x.measures, x.size) == ("speed", size))
    return next(named, Unit(f"{distance.name}/{time.name}", "speed", size))


def split_quantity(text: str) -> tuple[str, Unit] | None:
    """Split a text such as "8min" into its number and unit, or return None if it lacks either."""
    parts = re.fullmatch(r"\s*([\d.]+(?:[eE][-+]?\d+)?)\s*(\D+?)\s*", text)
    unit = parts and unit_called(parts[2])
    return (parts[1], unit) if parts and unit else None


def in_unit(value: Any, unit: str | None, keyword: str, exact: bool = False) -> Number:
    """Convert the distance or time that the user gave for option `keyword` to `unit`.

    A bare number is taken to be in that unit already.
    """
    quantity = split_quantity(value) if isinstance(value, str) else None
    amount = number(quantity[0] if quantity else value, exact)
    if amount is None or amount < 0 or (quantity and not quantity[1].is_length):
        raise InputError(
            f"{option(keyword)} takes a distance, 0 or more, in the unit of the lengths or with "
            f"its own, as in 1.5km or 8min; got {value!r}."
        )
    if quantity is None:
        return amount
    given = quantity[1]
    wanted = unit_called(unit)
    if wanted is None:
        raise InputError(
            f"{option(keyword, value)} cannot be converted, as the network's unit is not known. "
            f"Give a bare number, or name that unit with {option('length_unit', of='read')}."
        )
    if given.measures != wanted.measures:
        remedy = (
            f"Give a distance, or add {offer('speed', of='read')}."
            if given.measures == "time"
            else "Give a time."
        )
        raise InputError(
            f"{option(keyword, value)} is a {given.measures}, and the network is in {wanted.name}. "
            f"{remedy}"
        )
    converted = Fraction(quantity[0]) * given.size / wanted.size
    return converted if exact else float(converted)


def conversion_factor(unit: str | None, other: str | None) -> Fraction | None:
    """Return how many of the `other` unit make one `unit`, or None if they do not convert."""
    first, second = unit_called(unit), unit_called(other)
    if first is None or second is None or first.measures != second.measures:
        return Fraction(1) if unit == other else None
    return first.size / second.size


def typed_unit(value: Any) -> str | None:
    """Return the name of the unit in a quantity such as "500mi", or None if it has none."""
    quantity = split_quantity(value) if isinstance(value, str) else None
    return None if quantity is None else quantity[1].name


def is_time(unit: str | None) -> bool:
    """Tell whether lengths in this unit are travel times."""
    return (known := unit_called(unit)) is not None and known.measures == "time"


def checked_unit_to_show(wanted: Any, unit: str | None, keyword: str) -> str:
    """Return the name of the unit that option `keyword` asks for, if lengths in `unit` convert."""
    known = unit_called(wanted) if isinstance(wanted, str) else None
    if unit is not None and wanted == unit:
        return unit
    if known is None or not known.is_length:
        raise InputError(
            f"{option(keyword)} takes a unit of distance or time, such as km, mi or min; got "
            f"{wanted!r}."
        )
    if unit_called(unit) is None:
        raise InputError(
            f"{option(keyword, wanted)} cannot be followed, as the network's unit is not known. "
            f"Name that with {option('length_unit', of='read')}."
        )
    if conversion_factor(unit, known.name) is None:
        remedy = f"Give a unit of distance, or add {offer('speed', of='read')}."
        raise InputError(
            f"{option(keyword, wanted)} is a unit of {known.measures}, and the network is in "
            f"{unit}. {'Give a unit of time.' if is_time(unit) else remedy}"
        )
    return known.name
