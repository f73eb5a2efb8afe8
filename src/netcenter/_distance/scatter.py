"""Points between which travel is straight. No matrix of them is ever built."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import ClassVar

import numpy as np

from netcenter._base.numbers import INFINITY, Array, Number
from netcenter._distance.balls import Balls
from netcenter._distance.point import Point
from netcenter._distance.point_balls import KdTree, PointBalls
from netcenter._distance.ranking import Ranking
from netcenter._distance.space import FEW_DISTANCES, NetworkKind, Space, no_edges

EARTH = 6_371_008.8
"""The mean radius, in metres."""

_MOST_SWEPT = 24
"""With more sites than this, a k-d tree finds the nearest sooner than a pass for each."""


@dataclass(frozen=True, eq=False)
class Scatter(Space):
    """Points without edges, with Euclidean or great-circle distances between them."""

    axes: Array
    """A row for each axis: two in the plane, or three on the unit sphere."""
    conversion_factor: float
    """The length of one unit in the plane, or of one metre on the sphere."""

    kind: ClassVar[NetworkKind] = "points"

    @classmethod
    def of(
        cls, xy: Array, turn: float | None, demand: Array, conversion_factor: float
    ) -> "Scatter":
        """Build the space from coordinates, with a factor that converts distances to lengths.

        `turn` is the units in a full circle, if `xy` are longitudes and latitudes.
        """
        axes = xy.T.copy() if turn is None else on_sphere(xy, turn).T.copy()
        return cls(demand, *no_edges(), None, axes, conversion_factor)

    def distances(self, points: Sequence[Point]) -> Array:
        sites = self.axes[:, [point.u for point in points]].T
        if len(sites) > _MOST_SWEPT:
            from scipy.spatial import KDTree

            chord = KDTree(sites).query(self.axes.T)[0]
        else:
            chord = np.sqrt(reduce(np.minimum, map(self._squared_distances, sites)))
        return self._from_chords(chord)

    def nearest_few(
        self, points: Sequence[Point], depth: int, radius: Number = INFINITY
    ) -> Ranking:
        if len(points) * len(self) <= FEW_DISTANCES or len(points) <= max(_MOST_SWEPT, depth):
            return super().nearest_few(points, depth)
        from scipy.spatial import KDTree

        sites = KDTree(self.axes[:, [point.u for point in points]].T)
        # A k-d tree breaks ties in its own way, so take one rank more and sort again.
        chord, facility = sites.query(self.axes.T, depth + 1)
        order = np.lexsort((facility, chord))[:, :depth]
        chord, facility = (np.take_along_axis(each, order, 1).T for each in (chord, facility))
        return Ranking(facility, self._from_chords(chord))

    def balls(self, reach: Array, *, from_clients: bool = False) -> Balls:
        chord = reach / self.conversion_factor
        if len(self.axes) == 3:
            half_angle = chord / (2 * EARTH)
            chord = np.where(half_angle < math.pi / 2, 2 * np.sin(half_angle.clip(0, 2)), INFINITY)
        chord = np.where(reach > 0, np.maximum(chord, math.ulp(0)), 0)
        return PointBalls(*self._in_three_dimensions, chord, self._from_chords)

    @cached_property
    def _in_three_dimensions(self) -> tuple[Array, KdTree]:
        """Return three coordinates for each point, and their k-d tree."""
        xyz = np.zeros((len(self), 3))
        xyz[:, : len(self.axes)] = self.axes.T
        return xyz, KdTree.of(xyz)

    def cells(self, vertices: Array, seeds: Array) -> Array:
        from scipy.spatial import KDTree

        nearest: Array = seeds[KDTree(self.axes.T[seeds]).query(self.axes.T[vertices])[1]]
        return nearest

    def _from_chords(self, chord: Array) -> Array:
        """Turn straight lines between `axes` into distances, which on a sphere are arcs."""
        distance: Array = chord
        if len(self.axes) == 3:
            distance = 2 * EARTH * np.arcsin(np.minimum(chord / 2, 1))
        return distance if self.conversion_factor == 1 else distance * self.conversion_factor

    def _squared_distances(self, site: Array) -> Array:
        """Return the squared Euclidean distance from a site's coordinates to every point."""
        total = np.zeros(len(self))
        for axis, at in zip(self.axes, site, strict=True):
            step = axis - at
            step *= step
            total += step
        return total


def on_sphere(xy: Array, turn: float) -> Array:
    """Convert longitudes and latitudes, with `turn` units to a circle, to 3D unit vectors."""
    longitude, latitude = xy.T * (math.tau / turn)
    east, north = np.cos(longitude), np.sin(longitude)
    return np.column_stack([np.cos(latitude) * east, np.cos(latitude) * north, np.sin(latitude)])
