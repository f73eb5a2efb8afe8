"""Finds the segments of lines that lie near a place, or that cross each other."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import Array
from netcenter._geometry.ground import Ground
from netcenter._model.places import displacements

_CHUNK = 200_000
"""Queries at a time, which bounds the memory for their answers."""


class Projections(NamedTuple):
    """Projections of query points onto segments, one for each pair of a point and a segment.

    `query` is the query point's index, `xy` the segment's nearest point, and `distance` how far
    that is.
    """

    query: Array
    segment: Array
    along: Array
    """From 0 at the segment's start to 1 at its end."""
    xy: Array
    distance: Array

    def take(self, which: Array) -> "Projections":
        return Projections(*(each[which] for each in self))

    @classmethod
    def joined(cls, parts: Sequence["Projections"]) -> "Projections":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


class SegmentIndex:
    """A spatial index (STR tree) of segments, each given by its first point's index in `points`."""

    def __init__(self, points: Array, segments: Array, ground: Ground) -> None:
        import shapely

        self.points = points
        self.segments = segments
        self.ground = ground
        self._middle = points[segments[len(segments) // 2]]
        start = self._unwrapped(points[segments])
        end = start + displacements(points[segments], points[segments + 1], ground.turn)
        self._lines = shapely.linestrings(
            np.stack([self._planar(start), self._planar(end)], axis=1)
        )
        self._tree = shapely.STRtree(self._lines)

    @cached_property
    def width(self) -> float:
        """Return the length of the diagonal of the segments' bounding box."""
        return self.ground.width(self.points[np.append(self.segments, self.segments + 1)])

    def nearest(self, xy: Array, most: float | None = None) -> Projections:
        """Project each point onto its nearest segment.

        A point with no segment within about the distance `most` is left out.
        """
        import shapely

        if most is not None and len(xy):
            most /= self.ground.scale(xy).min()
        queries = shapely.points(self._planar(self._unwrapped(xy)))
        query, found = self._tree.query_nearest(queries, max_distance=most, all_matches=False)
        return self._projected(xy, query, self.segments[found])

    def within(self, xy: Array, distance: Array) -> Projections:
        """Project each point onto every segment within its `distance`, but those that end at it."""
        import shapely

        middle = self._unwrapped(xy)
        margin = distance[:, None] / self.ground.scale(xy)
        corners = np.stack([self._planar(middle - margin), self._planar(middle + margin)], axis=1)
        parts = []
        for first in range(0, len(xy), _CHUNK):
            query, found = self._tree.query(shapely.linestrings(corners[first : first + _CHUNK]))
            query = query + first
            segment = self.segments[found]
            at = as_complex(xy)[query]
            points = as_complex(self.points)
            other = (points[segment] != at) & (points[segment + 1] != at)
            projections = self._projected(xy, query[other], segment[other])
            parts.append(projections.take(projections.distance <= distance[projections.query]))
        return Projections.joined(parts)

    def crossings(self, level: Array | None, stride: int = 1) -> Projections:
        """Return the points where two segments cross, once for each of the two.

        If the points each have a `level`, only segments on the same one cross.
        With a `stride`, only those of every so many segments are looked for.
        """
        parts = []
        asked = np.arange(0, len(self.segments), stride)
        for first in range(0, len(asked), _CHUNK):
            some = asked[first : first + _CHUNK]
            which, found = self._tree.query(self._lines[some])
            a, b = self.segments[some[which]], self.segments[found]
            may_meet = a < b if level is None else (a < b) & (level[a] == level[b])
            parts += self._crossing(a[may_meet], b[may_meet])
        return Projections.joined(parts)

    def _crossing(self, a: Array, b: Array) -> list[Projections]:
        """Intersect each segment of `a` with its partner in `b`; return the hits on `a` and `b`.

        Pairs that only share an endpoint are left out.
        """
        points = self.points
        turn = self.ground.turn
        first, second = (
            displacements(points[a], points[a + 1], turn),
            displacements(points[b], points[b + 1], turn),
        )
        between = displacements(points[a], points[b], turn)
        with np.errstate(all="ignore"):
            angle = _cross(first, second)
            s, t = _cross(between, second) / angle, _cross(between, first) / angle
        # To pass through a point of the other is to cross it, unless the two share that point.
        hit = (s >= 0) & (s <= 1) & (t >= 0) & (t <= 1)
        a, b, s, t = a[hit], b[hit], s[hit], t[hit]
        xy = self._interpolate(a, s)
        at_endpoint = [
            np.minimum(
                self.ground.distance(xy, points[each]), self.ground.distance(xy, points[each + 1])
            )
            <= self.ground.rounding(points)
            for each in (a, b)
        ]
        xy = np.where(at_endpoint[1][:, None], self._interpolate(b, t.round()), xy)
        xy = np.where(at_endpoint[0][:, None], self._interpolate(a, s.round()), xy)
        keep = ~(at_endpoint[0] & at_endpoint[1])
        pair = np.arange(len(a))
        return [Projections(pair, *each, xy, 0 * s).take(keep) for each in ((a, s), (b, t))]

    def _projected(self, xy: Array, query: Array, segment: Array) -> Projections:
        """Project each point `xy[query]` onto the corresponding `segment`."""
        turn = self.ground.turn
        start = self.points[segment]
        scale = self.ground.scale(xy[query])
        step = displacements(start, self.points[segment + 1], turn) * scale
        offset = displacements(start, xy[query], turn) * scale
        size = (step * step).sum(axis=1)
        along = ((offset * step).sum(axis=1) / np.where(size > 0, size, 1)).clip(0, 1)
        projection = self._interpolate(segment, along)
        return Projections(
            query, segment, along, projection, self.ground.distance(xy[query], projection)
        )

    def _interpolate(self, segment: Array, along: Array) -> Array:
        """Return the coordinates at the fraction `along` of each segment."""
        start = self.points[segment]
        end = self.points[segment + 1]
        turn = self.ground.turn
        xy: Array = start + along[:, None] * displacements(start, end, turn)
        if turn is not None:
            past = (np.abs(xy[:, 0]) > turn / 2) & (np.abs(start[:, 0]) <= turn / 2)
            xy[past, 0] -= turn * np.sign(xy[past, 0])
        xy[along == 1] = end[along == 1]
        return xy

    def _unwrapped(self, xy: Array) -> Array:
        """Return the coordinates with longitudes made continuous across the antimeridian."""
        if self.ground.turn is None:
            return xy
        shifted: Array = self._middle + displacements(self._middle, xy, self.ground.turn)
        return shifted

    def _planar(self, xy: Array) -> Array:
        """Project longitudes and latitudes to Mercator, and leave planar coordinates as they are.

        Mercator is conformal, so it preserves which segment is the nearest.
        """
        if self.ground.turn is None:
            return xy
        radian = self.ground.turn / math.tau
        latitude = (xy[:, 1] / radian).clip(-1.57, 1.57)
        return np.column_stack([xy[:, 0], radian * np.arcsinh(np.tan(latitude))])


def as_complex(xy: Array) -> Array:
    """View each coordinate pair as one complex number, which can be compared and sorted."""
    return np.ascontiguousarray(xy).view(np.complex128).ravel()


def _cross(a: Array, b: Array) -> Array:
    """Return the two-dimensional cross product of each pair of rows."""
    product: Array = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
    return product
