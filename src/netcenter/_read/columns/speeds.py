"""Converts written speeds to km/h, and knows a usual speed for each class of road."""

import re

from netcenter._base.units import unit_called

WALKING = 5.0
"""In km/h, like all speeds here."""

ROADS = {
    "motorway": 90,
    "motorway_link": 45,
    "trunk": 85,
    "trunk_link": 40,
    "primary": 65,
    "primary_link": 30,
    "secondary": 55,
    "secondary_link": 25,
    "tertiary": 40,
    "tertiary_link": 20,
    "unclassified": 25,
    "residential": 25,
    "road": 25,
    "living_street": 10,
    "service": 15,
}
"""OpenStreetMap's classes for cars, at the speeds of OSRM's car profile."""

PATHS = "steps", "footway", "path", "pedestrian", "cycleway", "bridleway", "corridor"

BY_CLASS = {road: float(speed) for road, speed in ROADS.items()}
BY_CLASS |= dict.fromkeys(PATHS, WALKING) | {"track": 10.0, "ferry": 5.0}

_MPH = 1.609344
_ZONES: dict[str, dict[float, str]] = {
    "urban": {
        30: "be-bru",
        40: "ar ph",
        50: "at be be-vlg be-wal bg ch cz de dk ee es fi fr gr hr hu it lt lu lv nl no pl pt ro rs "
        "se si sk tr ua",
        60: "by ru za",
    },
    "rural": {
        70: "be-bru be-vlg",
        80: "ca-on ch dk fi fr nl no ph",
        90: "be-wal bg by cz ee es hr hu it lt lu lv pt ro ru si sk tr ua",
        100: "at de pl za",
        110: "ar",
    },
    "trunk": {90: "es", 100: "at ch nl ro", 110: "hu it"},
    "expressway": {120: "pl"},
    "motorway": {
        100: "ph",
        110: "by no ru",
        70 * _MPH: "gb uk",
        120: "be ch es pt",
        130: "at cz de dk fr hr hu it lu ro si sk ua",
        140: "bg pl",
    },
    "living_street": {7: "de", 20: "lv ru"},
    "bicycle_road": {30: "de"},
    "nsl_restricted": {30 * _MPH: "gb uk"},
    "nsl_single": {60 * _MPH: "gb uk"},
    "nsl_dual": {70 * _MPH: "gb uk"},
}
"""For each kind of zone, its limits and the countries that have each."""

_BY_ZONE = {"walk": WALKING, "none": 130.0} | {
    f"{country}:{zone}": float(limit)
    for zone, limits in _ZONES.items()
    for limit, countries in limits.items()
    for country in countries.split()
}
"""The limit that a word such as DE:urban implies."""

USUAL_IN_ZONE = {
    "living_street": 10.0,
    "bicycle_road": 30.0,
    "urban": 50.0,
    "rural": 90.0,
    "trunk": 110.0,
    "motorway": 130.0,
}
"""A guess for a country whose own limits are not listed."""


def speed_in(cell: str, unit: float = 1) -> float | None:
    """Return the speed in a cell in km/h, or None. Of several, the lowest counts.

    A bare number is so many of `unit`, which is in km/h.
    """
    found = [
        _one_speed(part.strip(" '\""), unit)
        for part in re.split(r"[;|]|, ", cell.lower().strip("[]"))
    ]
    return min(filter(None, found), default=None)


def _one_speed(text: str, unit: float) -> float | None:
    """Parse a number with any unit, or a zone such as de:urban, as a speed in km/h."""
    if written := re.fullmatch(r"(\d{1,6}(?:[.,]\d+)?)\s*(\D*)", text):
        own = unit_called(written[2])
        if written[2] and (own is None or own.measures != "speed"):
            return None
        return float(written[1].replace(",", ".")) * (float(own.size) if own else unit)
    if zone := re.fullmatch(r"([a-z-]+):zone:?(\d{1,3})", text):
        return float(zone[2]) * (_MPH if zone[1] in ("gb", "uk", "us") else 1)
    return _BY_ZONE.get(f"gb:{text}" if text.startswith("nsl_") else text)
