"""A network's edges as lines that points can be put on."""

import math
from dataclasses import replace

import numpy as np
import polars as pl

from netcenter._base import checks
from netcenter._base.numbers import Array, is_exact
from netcenter._geometry.ground import Ground
from netcenter._geometry.lines import (
    cut,
    edge_geometries,
    line_of_points,
    packed,
    segments_of,
    shared_out,
    sizes,
    with_points_added,
)
from netcenter._geometry.segments import Projections, Segments, as_complex
from netcenter._model.network import Draft

_ON_TOP = 1e-7
"""Two places on an edge are one if they are within this share of its length."""


class Targets:
    """Line `i` is edge `i`, turned so that edges with one course run the same way.

    Such edges are twins, as are the two directions of a street. A point on one is on all.
    """

    def __init__(self, draft: Draft, ground: Ground) -> None:
        assert draft.places is not None
        self.draft, self.ground = draft, ground
        lines = edge_geometries(draft.source, draft.target, draft.places)
        points = as_complex(lines.points)
        with np.errstate(invalid="ignore"):
            turns_back = points[lines.start + 1] > points[lines.stop - 2]
        self.backward = np.where(
            draft.source == draft.target, turns_back, draft.source > draft.target
        )
        self.lines = packed(lines, self.backward)
        self.first = np.where(self.backward, draft.target, draft.source).astype(np.int64)
        self.last = np.where(self.backward, draft.source, draft.target).astype(np.int64)
        self.line_of_point = line_of_points(self.lines)
        self.is_located = np.isfinite(sizes(self.lines, ground))
        self.twin = self._first_twins()

    def _first_twins(self) -> Array:
        lines, ends = self.lines, self.first * len(self.draft.labels) + self.last
        count = lines.stop - lines.start
        mark = np.add.reduceat(lines.points @ [1, math.pi], lines.start)
        order = np.lexsort((mark, count, ends))
        same = np.isclose(mark[order][1:], mark[order][:-1], rtol=1e-12, atol=0)
        same &= (np.diff(ends[order]) == 0) & (np.diff(count[order]) == 0)
        heads = np.flatnonzero(np.append(True, ~same))
        twin = np.empty(len(order), np.int64)
        twin[order] = np.repeat(order[heads], np.diff(heads, append=len(order)))
        return twin

    def index(self, among: Array) -> Segments:
        """Of the edges that are marked, which must have coordinates."""
        among = among & (self.twin == np.arange(len(self.twin)))
        segments = segments_of(self.lines)
        return Segments(
            self.lines.points, segments[among[self.line_of_point[segments]]], self.ground
        )

    def split(self, projections: Projections, names: pl.Series) -> Draft:
        """The network with a vertex at each of the `projections`, without demand."""
        draft, lines = self.draft, self.lines
        assert draft.places is not None
        projection, line = self._with_twins(self.line_of_point[projections.segment])
        segment = projections.segment[projection] - lines.start[self.twin[line]] + lines.start[line]
        lines, added = with_points_added(
            lines, segment, projections.along[projection], projections.xy[projection]
        )

        vertex = np.full(len(lines.points), -1)
        vertex[lines.start], vertex[lines.stop - 1] = self.first, self.last
        vertex[added] = len(draft.labels) + projection
        shapes, edge = cut(lines, vertex >= 0)
        first, last, backward = vertex[shapes.start], vertex[shapes.stop - 1], self.backward[edge]
        size = np.nan_to_num(sizes(shapes, self.ground))
        length = shared_out(draft.length, edge, size)
        source, target = np.where(backward, last, first), np.where(backward, first, last)
        shapes = shapes._replace(stop=np.where(self.is_located[edge], shapes.stop, shapes.start))
        if draft.kind == "one-way" and len(
            projections.xy
        ):  # A point on a junction is there both ways.
            is_new = np.maximum(source, target) >= len(draft.labels)
            back = _without_a_way_back(
                source, target, is_new & (size <= _ON_TOP * np.bincount(edge, size)[edge])
            )
            source, target = np.append(source, target[back]), np.append(target, source[back])
            every = np.append(np.arange(len(length)), back)
            length, shapes, edge = length[every], shapes.take(every), edge[every]
        return Draft(
            source,
            target,
            length,
            np.append(draft.demand, checks.ones(len(names), is_exact(length)) * 0),
            draft.labels.extended(names),
            replace(draft.places, xy=np.vstack([draft.places.xy, projections.xy]), shapes=shapes),
            draft.kind,
            streets=draft.streets and draft.streets.take(edge),
        )

    def _with_twins(self, lines: Array) -> tuple[Array, Array]:
        """Pairs of a position in `lines` and a twin of the line there, itself included."""
        order = self.twin.argsort(kind="stable")
        first = np.searchsorted(self.twin[order], lines)
        count = np.bincount(self.twin)[lines]
        position = np.repeat(np.arange(len(lines)), count)
        rank = np.arange(len(position)) - (count.cumsum() - count)[position]
        return position, order[first[position] + rank]


def _without_a_way_back(source: Array, target: Array, among: Array) -> Array:
    arcs = np.flatnonzero(among)
    ends = source[arcs], target[arcs]
    lone: Array = arcs[~np.isin(ends[1] << 32 | ends[0], ends[0] << 32 | ends[1])]
    return lone
