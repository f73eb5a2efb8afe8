"""The candidate sites for one coverage radius, and the clients that each of them covers.

Along an edge, a client is covered on an interval from each endpoint. So the vertices, and the
points at which an interval from an edge's source ends, are a finite dominating set (Kariv and
Hakimi, 1979).
"""

from collections.abc import Callable, Sequence

import numpy as np

from netcenter._base.numbers import INFINITY, NEGLIGIBLE, Array, Number
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.clients import Rows


class Candidates:
    """The candidates for a radius: allowed vertices, then points inside edges if those are allowed.

    `serves` is the coverage matrix, with a row for each client and a column for each candidate.
    """

    def __init__(
        self, problem: Problem, rows: Rows, reaches: Callable[[Array], Array], radius: Number
    ) -> None:
        self.problem = problem
        self.rows = rows
        self.serves = reaches(rows.costs)
        self.vertices = np.arange(problem.space.site_count)
        if problem.allowed is None:
            self.edge, self.offset, inner = self._interior_candidates(radius)
            self.serves = np.hstack([self.serves, inner])
        elif len(problem.allowed) < len(self.vertices):
            self.vertices = problem.allowed
            self.serves = self.serves.take(problem.allowed, axis=1)

    def points(self, columns: Array, in_need: Array) -> list[Point]:
        """Return the candidates in `columns` as points on the network.

        A point inside an edge moves to the offset that is best for the clients nearest to it, among
        those marked `in_need`.
        """
        space = self.problem.space
        points = []
        for column in columns.tolist():
            if column < len(self.vertices):
                points.append(Point.at(self.vertices[column]))
            else:
                edge = self.edge[column - len(self.vertices)]
                x = self.offset[column - len(self.vertices)]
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

    def _interior_candidates(self, radius: Number) -> tuple[Array, Array, Array]:
        """Return the edges, offsets and coverage matrix of the candidates inside edges."""
        space = self.problem.space
        (_, demand, costs, _) = self.rows
        edges = self._edges_worth_entering(radius)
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

    def _edges_worth_entering(self, radius: Number) -> Array:
        """Return the edges on which an interior point may be better than both endpoints.

        For each endpoint, such a point covers some client that this endpoint does not.
        """
        space = self.problem.space
        (_, demand, costs, _) = self.rows
        at_source, at_target = (self.serves.take(x, axis=1) for x in (space.source, space.target))
        total_reach = np.zeros(len(space.length))
        for end, only_there in (
            (space.source, at_source > at_target),
            (space.target, at_target > at_source),
        ):
            client, edge = np.divmod(np.flatnonzero(only_there), len(total_reach))
            longest = np.full(len(total_reach), -INFINITY)
            np.maximum.at(longest, edge, (radius - costs[client, end[edge]]) / demand[client])
            total_reach += longest
        return np.flatnonzero(total_reach >= space.length * (1 - NEGLIGIBLE))


def costs_from(rows: Rows, points: Sequence[Point]) -> Array:
    """Return the cost matrix with a row for each client and a column for each point."""
    if all(point.is_vertex for point in points):
        return rows.costs.take([point.u for point in points], axis=1)
    costs = np.empty((len(rows.clients), len(points)), rows.costs.dtype)
    for column, (u, v, to_u, to_v) in zip(costs.T, points, strict=True):
        np.minimum(
            rows.costs[:, u] + rows.demand * to_u, rows.costs[:, v] + rows.demand * to_v, out=column
        )
    return costs


def _centered(point: Point, rows: Rows, own: Array) -> Point:
    """Move a point along its edge to minimize the worst cost of the clients marked `own`.

    That is where the costs of the clients reached through one endpoint meet those through the
    other.
    """
    demand = rows.demand[own]
    length = point.to_u + point.to_v
    rising, falling = rows.costs[own, point.u], rows.costs[own, point.v] + demand * length
    by_u = rising + demand * point.to_u <= falling - demand * point.to_u
    crossings = (falling[~by_u] - rising[by_u, None]) / (demand[~by_u] + demand[by_u, None])
    x = min(crossings.max(axis=1, initial=0).min(initial=length), length)
    return Point(point.u, point.v, x, length - x)
