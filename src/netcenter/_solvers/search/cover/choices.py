"""The places that are worth trying for one radius, and whom each of them serves.

Along an edge, a client is served on a stretch from each end. So it is enough to try the vertices,
and the points at which a stretch from an edge's source ends (Kariv and Hakimi).
"""

from collections.abc import Callable, Sequence

import numpy as np

from netcenter._base.numbers import INFINITY, NEGLIGIBLE, Array, Number
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.clients import Rows


class Choices:
    """The allowed vertices first, and then points along edges, if those are allowed too."""

    def __init__(
        self, problem: Problem, rows: Rows, reaches: Callable[[Array], Array], radius: Number
    ) -> None:
        self.problem, self.rows = problem, rows
        self.serves = reaches(rows.costs)
        self.vertices = np.arange(problem.space.site_count)
        if problem.allowed is None:
            self.edge, self.offset, inner = self._along_edges(radius)
            self.serves = np.hstack([self.serves, inner])
        elif len(problem.allowed) < len(self.vertices):
            self.vertices, self.serves = problem.allowed, self.serves.take(problem.allowed, axis=1)

    def points(self, columns: Array, in_need: Array) -> list[Point]:
        """A site on an edge moves to where it is best for its own clients `in_need`."""
        space, points = self.problem.space, []
        for column in columns.tolist():
            if column < len(self.vertices):
                points.append(Point.at(self.vertices[column]))
            else:
                edge, x = (
                    self.edge[column - len(self.vertices)],
                    self.offset[column - len(self.vertices)],
                )
                length = space.length[edge]
                points.append(
                    Point(int(space.source[edge]), int(space.target[edge]), x, length - x)
                )
        if self.problem.allowed is not None or not points:
            return points
        nearest = costs_from(self.rows, points).argmin(axis=1)
        return [
            point if point.is_vertex else _centered(point, self.rows, in_need & (nearest == i))
            for i, point in enumerate(points)
        ]

    def _along_edges(self, radius: Number) -> tuple[Array, Array, Array]:
        space, (_, demand, costs, _) = self.problem.space, self.rows
        edges = self._edges_with_a_handover(radius)
        length = space.length[edges]
        ends = (radius - costs.take(space.source[edges], axis=1)) / demand[:, None]
        starts = length - (radius - costs.take(space.target[edges], axis=1)) / demand[:, None]
        first = np.where(ends < 0, starts, INFINITY).min(axis=0, initial=INFINITY)
        client, edge = np.nonzero((ends >= first) & (ends < np.minimum(starts, length)))
        offset = ends[client, edge]
        return (
            edges[edge],
            offset,
            (ends.take(edge, axis=1) >= offset) | (starts.take(edge, axis=1) <= offset),
        )

    def _edges_with_a_handover(self, radius: Number) -> Array:
        """Those with a point that, for each end, serves some client that this end does not."""
        space, (_, demand, costs, _) = self.problem.space, self.rows
        at_source, at_target = (self.serves.take(x, axis=1) for x in (space.source, space.target))
        room = np.zeros(len(space.length))
        for end, only_there in (
            (space.source, at_source > at_target),
            (space.target, at_target > at_source),
        ):
            client, edge = np.divmod(np.flatnonzero(only_there), len(room))
            longest = np.full(len(room), -INFINITY)
            np.maximum.at(longest, edge, (radius - costs[client, end[edge]]) / demand[client])
            room += longest
        return np.flatnonzero(room >= space.length * (1 - NEGLIGIBLE))


def costs_from(rows: Rows, points: Sequence[Point]) -> Array:
    """A row for each client, and a column for each point."""
    if all(point.is_vertex for point in points):
        return rows.costs.take([point.u for point in points], axis=1)
    costs = np.empty((len(rows.clients), len(points)), rows.costs.dtype)
    for column, (u, v, to_u, to_v) in zip(costs.T, points, strict=True):
        np.minimum(
            rows.costs[:, u] + rows.demand * to_u, rows.costs[:, v] + rows.demand * to_v, out=column
        )
    return costs


def _centered(point: Point, rows: Rows, own: Array) -> Point:
    """Where the costs of its `own` clients that come through one end meet those from the other."""
    demand, length = rows.demand[own], point.to_u + point.to_v
    rising, falling = rows.costs[own, point.u], rows.costs[own, point.v] + demand * length
    by_u = rising + demand * point.to_u <= falling - demand * point.to_u
    crossings = (falling[~by_u] - rising[by_u, None]) / (demand[~by_u] + demand[by_u, None])
    x = min(crossings.max(axis=1, initial=0).min(initial=length), length)
    return Point(point.u, point.v, x, length - x)
