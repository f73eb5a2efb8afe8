"""From the ways in which a speed is written to km/h, and a speed for each class of road."""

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
_BY_ZONE = {
    "walk": WALKING,
    "none": 130,
    "living_street": 10,
    "bicycle_road": 30,
    "urban": 50,
    "rural": 90,
    "trunk": 110,
    "motorway": 130,
    "nsl_restricted": 30 * _MPH,
    "nsl_single": 60 * _MPH,
    "nsl_dual": 70 * _MPH,
    **dict.fromkeys(("gb:motorway", "uk:motorway"), 70 * _MPH),
    **dict.fromkeys(("by:urban", "ru:urban", "za:urban"), 60),
    **dict.fromkeys(("at:rural", "de:rural", "za:rural"), 100),
    **dict.fromkeys(("ch:rural", "dk:rural", "fr:rural", "nl:rural", "no:rural"), 80),
    **dict.fromkeys(("be:motorway", "ch:motorway", "es:motorway", "pt:motorway"), 120),
    **dict.fromkeys(("by:motorway", "no:motorway", "ru:motorway"), 110),
}
"""The limits that a word such as DE:urban implies."""


def speed_in(cell: str, unit: float = 1) -> float | None:
    """None if it gives no speed. A bare number is so many of `unit`. Of several, the lowest."""
    found = [
        _one_speed(part.strip(" '\""), unit)
        for part in re.split(r"[;|]|, ", cell.lower().strip("[]"))
    ]
    return min(filter(None, found), default=None)


def _one_speed(text: str, unit: float) -> float | None:
    if written := re.fullmatch(r"(\d{1,6}(?:[.,]\d+)?)\s*(\D*)", text):
        own = unit_called(written[2])
        if written[2] and (own is None or own.measures != "speed"):
            return None
        return float(written[1].replace(",", ".")) * (float(own.size) if own else unit)
    if zone := re.fullmatch(r"([a-z-]+):zone:?(\d{1,3})", text):
        return float(zone[2]) * (_MPH if zone[1] in ("gb", "uk", "us") else 1)
    limit = _BY_ZONE.get(text) or _BY_ZONE.get(text.rpartition(":")[2])
    return limit and float(limit)


def unit_in_header(column: str) -> float:
    """As in speed_mph or "Limit (m/s)"; 1 if it names none."""
    for word in re.findall(r"mph|mi/h|knots|m/s|mps", column.lower()):
        if unit := unit_called(word):
            return float(unit.size)
    return 1
