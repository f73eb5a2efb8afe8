"""Ground distances between coordinates."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from netcenter._base.numbers import Array
from netcenter._base.units import in_unit
from netcenter._geometry.crs import WGS84, is_mercator, known_system, transformed
from netcenter._model.places import Places, displacements

EQUATOR_RADIUS, _FLATTENING = 6_378_137.0, 1 / 298.257223563
"""Of the WGS84 ellipsoid."""

_ROUNDING = 1e-12
"""Places that differ by this share of their coordinates are one place."""

_UNITS = {"metre": "m", "meter": "m", "foot": "ft", "US survey foot": "ft", "kilometre": "km"}


@dataclass(frozen=True)
class Ground:
    """A measurer of distances between coordinates in one CRS.

    Distances are in metres for longitude and latitude, and otherwise in the map's own unit.
    """

    crs: str | None
    turn: float | None

    @classmethod
    def of(cls, places: Places) -> "Ground":
        return cls(places.crs, places.turn)

    @cached_property
    def unit(self) -> str | None:
        """Return the name of the unit that distances are in, or None if it is unknown."""
        if self.turn is not None:
            return "m"
        system = known_system(self.crs)
        return None if system is None else _UNITS.get(system.axis_info[0].unit_name)

    def scale(self, xy: Array) -> Array:
        """Return the distance covered by one unit of x, and by one of y, at each coordinate."""
        if self.turn is None:
            return np.ones((1, 2))
        latitude = xy[:, 1] * (math.tau / self.turn)
        squashed = _FLATTENING * (2 - _FLATTENING)
        curve = 1 - squashed * np.sin(latitude) ** 2
        east = np.maximum(np.cos(latitude), 1e-9) / np.sqrt(curve)
        scale: Array = np.column_stack([east, (1 - squashed) / curve**1.5])
        return scale * (EQUATOR_RADIUS * math.tau / self.turn)

    def distance(self, start: Array, end: Array) -> Array:
        """Return the distance from each `start` to its `end`.

        On the globe this is accurate only for nearby points.
        """
        step = displacements(start, end, self.turn)
        distance: Array = np.hypot(*(step * self.scale(start + step / 2)).T)
        return distance

    def rounding(self, xy: Array) -> float:
        """Return the distance that rounding error may put between two copies of one coordinate."""
        return _ROUNDING * (EQUATOR_RADIUS if self.turn is not None else float(np.abs(xy).max()))

    def width(self, xy: Array) -> float:
        """Return the length of the diagonal of the coordinates' bounding box."""
        offsets = displacements(xy[:1], xy, self.turn)
        return float(self.distance(xy[:1] + offsets.min(axis=0), xy[:1] + offsets.max(axis=0))[0])

    def ground_scale(self, xy: Array) -> Array:
        """Return the ground distance per unit of map distance at each coordinate.

        It is taken as 1 except in Mercator, the only projection in which it is far from 1.
        """
        if self.crs is None or not is_mercator(self.crs):
            return np.ones(len(xy))
        with np.errstate(invalid="ignore"):
            ground_scale: Array = np.cos(np.radians(transformed(xy, self.crs, WGS84)[:, 1]))
        return ground_scale

    def given(self, value: float | str, keyword: str) -> float:
        """Convert the user's distance for option `keyword`, such as "2km", to this CRS's unit."""
        return float(in_unit(value, self.unit, keyword))

    def formatted(self, distance: float) -> str:
        """Format a distance with its unit, for a message."""
        number = f"{distance:,.0f}" if distance >= 100 else f"{distance:.3g}"
        return f"{number} {self.unit or 'map units'}"

    def labels(self, xy: Array) -> pl.Series:
        """Return a label such as "(500 20.5)" for each coordinate, rounded if all stay distinct."""
        for rounded in xy.round(2 if self.turn is None else 6), xy:
            x, y = (
                pl.Series(axis + 0.0).cast(pl.String).str.strip_suffix(".0") for axis in rounded.T
            )
            labels = "(" + x + " " + y + ")"
            if labels.n_unique() == len(labels):
                break
        return labels
