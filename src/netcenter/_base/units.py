"""The units that netcenter knows: how each is spelt, what it measures, and how large it is."""

from fractions import Fraction
from typing import NamedTuple


class Unit(NamedTuple):
    name: str
    measures: str
    size: Fraction
    """Among the units that measure the same."""

    @property
    def is_length(self) -> bool:
        """Whether edges can be measured in it. The other units are those of demand."""
        return self.measures in ("distance", "time")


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
    """Case does not matter, but a milliwatt is no megawatt."""
    word = (spelling or "").strip(" .")
    return None if word == "mW" else _BY_SPELLING.get(word.lower())
