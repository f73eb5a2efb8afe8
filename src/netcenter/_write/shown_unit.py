"""Chooses the one unit in which people see a plan's distances or times."""

from netcenter._base.numbers import INFINITY, Number
from netcenter._base.units import conversion_factor, unit_called
from netcenter._model.plan import Units
from netcenter._write.words import Formatter


def formatter_for(units: Units, wanted: str | None, longest: Number) -> Formatter:
    """Return a formatter for the `wanted` unit, or else for one that suits the `longest` trip."""
    if wanted is not None and conversion_factor(units.length, wanted) is not None:
        return Formatter(units, shown_unit=wanted, has_offsets_in_metres=False)
    return Formatter(units, shown_unit=_readable_unit(units.length, longest))


def _readable_unit(unit: str | None, longest: Number) -> str | None:
    """Return the unit in which to show lengths in `unit` that go up to about the `longest`."""
    known = unit_called(unit)
    if known is None or not 0 < longest < INFINITY:
        return unit
    if known.name == "km" and longest < 1:
        return "m"
    larger, from_length = {"m": ("km", 2000), "s": ("min", 120)}.get(known.name, (unit, 0))
    return larger if longest >= from_length else unit
