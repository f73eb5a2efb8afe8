"""What the figure and the report both draw: lines, dots, sites, service areas and routes."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import INFINITY, Array
from netcenter._distance.point import Point
from netcenter._model.network import NetworkRecord
from netcenter.draw._layout import layout

COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#7F7F7F"]
"""After Okabe and Ito, for readers with any kind of colour vision."""

MOST_EDGES = 25_000
_MOST_IN_ROUTE = 2_000


class Service(NamedTuple):
    """For each vertex, its nearest working facility and how far that is."""

    facility: Array
    distance: Array


class Scene:
    """`vertices` are those drawn. Each half of an edge is a line, in its own vertex's colour."""

    def __init__(self, network: NetworkRecord) -> None:
        self.space = space = network.space
        self.places, self.notes = layout(network)
        xy, demand = self.places.xy, space.demand.astype(float)
        self.aspect = 1.0
        if self.places.turn is not None:
            latitude = abs(xy[:, 1].mean()) * 360 / self.places.turn
            self.aspect = 1 / np.cos(np.radians(min(latitude, 85)))
        self.extent = np.ptp(xy, axis=0).max() or 1

        ends = np.column_stack([space.source, space.target]).astype(np.int64)
        self.vertices, numbers = (
            np.arange(len(space)),
            list[int | None](range(min(len(ends), MOST_EDGES))),
        )
        if len(ends) > MOST_EDGES:
            self.vertices, ends = _thinned(xy, demand, ends)
            numbers = [None] * len(ends)
            self.notes.append(
                f"Thinned to {len(self.vertices):,} of {len(space):,} vertices for drawing."
            )
        self.lines = [
            half
            for (u, v), edge in zip(ends.tolist(), numbers, strict=True)
            for half in _halves(self.places.line(u, v, edge))
        ]
        self.line_vertex = np.searchsorted(self.vertices, ends.ravel())

        loaded = int(np.count_nonzero(demand[self.vertices])) or 1
        widest = np.clip(150 / loaded**0.5, 2.2, 18) * (0.45 if np.ptp(demand) == 0 else 1)
        self.diameter = widest * np.sqrt(demand[self.vertices] / (demand.max() or 1))
        self.line_width = float(np.clip(7 / max(len(ends), 1) ** 0.3, 0.6, 2.2))

    def position(self, site: Point) -> Array:
        where: Array = self._course_to(site)[-1]
        return where

    def service(self, sites: Sequence[Point], working: Sequence[int]) -> Service:
        facility, nearest = np.zeros(len(self.space), np.int64), np.full(len(self.space), INFINITY)
        for i in working:
            distance = self.space.distances([sites[i]]).astype(float)
            facility[distance < nearest] = i
            nearest = np.minimum(nearest, distance)
        return Service(facility, nearest)

    def route(self, vertex: int, site: Point) -> Array:
        """The course from a vertex to a site."""
        way = self.space.route(vertex, site)
        if len(way) > _MOST_IN_ROUTE or len(self.space.length) > MOST_EDGES:
            parts = [self.places.xy[[*way[:: 1 + len(way) // _MOST_IN_ROUTE], way[-1]]]]
        else:
            parts = [self.places.line(u, v, self.space.edge(u, v)) for u, v in pairwise(way)]
        last = site if way[-1] == site.u else site.reversed()
        return np.vstack([*parts, self._course_to(last)])

    def _course_to(self, site: Point) -> Array:
        course = self.places.as_far_as(self.space, site)
        if self.places.turn is not None:
            course[:, 0] = np.unwrap(course[:, 0], period=self.places.turn)
        return course


def _halves(line: Array) -> tuple[Array, Array]:
    if len(line) == 2:
        line = np.array([line[0], (line[0] + line[1]) / 2, line[1]])
    return line[: len(line) // 2 + 1], line[len(line) // 2 :]


def _thinned(xy: Array, demand: Array, ends: Array) -> tuple[Array, Array]:
    """The heaviest vertex in each cell of a grid stands for it. Coarsen until few are left."""
    unit = (xy - xy.min(axis=0)) / (np.ptp(xy, axis=0).max() or 1)
    vertices, cells = np.argsort(-demand, kind="stable"), 512
    while len(ends) > MOST_EDGES:
        cell = (unit[vertices] * cells).astype(np.int64) @ [cells + 1, 1]
        _, first, group = np.unique(cell, return_index=True, return_inverse=True)
        leader = np.zeros(len(xy), np.int64)
        leader[vertices] = vertices[first][group]
        ends, vertices = np.sort(leader[ends], axis=1), vertices[np.sort(first)]
        pairs = np.unique(ends[ends[:, 0] != ends[:, 1]] @ [len(xy), 1])
        ends, cells = np.column_stack(np.divmod(pairs, len(xy))), cells * 3 // 4
    return np.sort(vertices), ends
