"""Where the network lies on the map. No solver looks here."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import Array
from netcenter._distance.point import Point

DEGREES = 360.0
"""The `turn` of ordinary longitudes and latitudes."""


def beyond_globe(xy: Array, turn: float = DEGREES) -> Array:
    """Mark each coordinate that is too large to be a longitude or a latitude."""
    is_beyond: Array = np.abs(xy) > (turn, turn / 4)
    return is_beyond


def within_globe(xy: Array, turn: float = DEGREES) -> bool:
    """Tell whether coordinates could be longitudes and latitudes."""
    return not beyond_globe(xy, turn).any()


def displacements(start: Array, end: Array, turn: float | None) -> Array:
    """Return the vector from each `start` to its `end`.

    If `turn` gives the units in a full circle, longitudes differ by the short way round the globe.
    """
    step: Array = end - start
    if turn is not None:
        step[..., 0] -= turn * np.round(step[..., 0] / turn)
    return step


class Shapes(NamedTuple):
    """Polylines that share one array of points.

    Edge `i` runs through `points[start[i]:stop[i]]`; with no points, it is straight.
    """

    points: Array
    start: Array
    stop: Array

    def take(self, edges: Array) -> "Shapes":
        return Shapes(self.points, self.start[edges], self.stop[edges])


@dataclass(frozen=True, eq=False)
class Places:
    """The geometry of a network: vertex coordinates (NaN where unknown), CRS and edge polylines."""

    xy: Array
    crs: str | None = None
    turn: float | None = None
    """For longitude and latitude, the units in a full circle: 360, or 400 in grads."""
    shapes: Shapes | None = None

    def take(self, vertices: Array | slice, edges: Array) -> "Places":
        """Return the geometry of the given vertices and edges only."""
        shapes = None if self.shapes is None else self.shapes.take(edges)
        return replace(self, xy=self.xy[vertices], shapes=shapes)

    def lengths_fit_globe(self, source: Array, target: Array, length: Array) -> bool:
        """Tell whether the edge lengths suggest that x and y are longitude and latitude.

        They do if most are close to the distance on the globe, in metres, km or miles.
        """
        if not within_globe(self.xy):
            return False
        start, end = self.xy[source[:10_000]], self.xy[target[:10_000]]
        east, north = displacements(start, end, DEGREES).T
        metres = 111_195 * np.hypot(east * np.cos(np.radians(start[:, 1])), north)
        ratios = length[:10_000][metres > 0].astype(float) / metres[metres > 0]
        fits = [(ratios * unit > 0.95) & (ratios * unit < 1.6) for unit in (1, 1000, 1609)]
        return any(fit.sum() > 0.75 * len(fit) for fit in fits)

    def line(self, u: int, v: int, edge: int | None) -> Array:
        """Return the polyline of `edge` from `u` to `v`, or a straight line if it has none."""
        ends: Array = self.xy[[u, v]]
        if self.shapes is None or edge is None:
            return ends
        line: Array = self.shapes.points[self.shapes.start[edge] : self.shapes.stop[edge]]
        if len(line) < 2:
            return ends
        forward, backward = (
            np.hypot(*displacements(line[endpoints], ends, self.turn).T).sum()
            for endpoints in ([0, -1], [-1, 0])
        )
        return line[::-1] if backward < forward else line

    def geometry_up_to(self, point: Point, edge: int | None) -> Array:
        """Return the polyline along a point's `edge` from `point.u` to the point itself."""
        if point.to_u == 0:
            return self.xy[[point.u]]
        line = self.line(point.u, point.v, edge)
        step = displacements(line[:-1], line[1:], self.turn)
        east, north = step.T
        if self.turn is not None:
            east = east * np.cos(2 * np.pi / self.turn * line[:-1, 1])
        run = np.append(0, np.hypot(east, north).cumsum())
        goal = run[-1] * float(point.to_u / (point.to_u + point.to_v))
        if not goal > 0:  # The line has no length, or an end has no coordinates.
            return line[:1] if np.isfinite(line).all() else np.full((1, 2), np.nan)
        last = int(np.searchsorted(run, goal)) - 1
        end = line[last] + step[last] * (goal - run[last]) / (run[last + 1] - run[last])
        if self.turn is not None and abs(end[0]) > self.turn / 2 >= abs(line[last, 0]):
            end[0] -= self.turn * np.sign(end[0])
        return np.vstack([line[: last + 1], end])
