"""The geometry of a network's edges, prepared for snapping points to them and splitting them."""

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
    rough_lengths,
    segments_of,
    shared_out,
    with_points_added,
)
from netcenter._geometry.segments import Projections, SegmentIndex, as_complex
from netcenter._model.network import Draft

_ON_TOP = 1e-7
"""Two positions on an edge coincide if they are within this share of its length."""


class SnapEdges:
    """A network's edges as lines that points can be snapped to.

    Line `i` is edge `i`, reversed where `backward` is set, so that edges with the same geometry run
    the same way. It runs from the vertex `first` to the vertex `last`. Such edges, like the two
    directions of a street, are twins, and `twin` holds one representative for each set. A point on
    one twin is on all.
    """

    def __init__(self, draft: Draft, ground: Ground) -> None:
        assert draft.places is not None
        self.draft = draft
        self.ground = ground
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
        self.is_located = np.isfinite(rough_lengths(self.lines, ground))
        self.twin = self._representative_twins()

    def _representative_twins(self) -> Array:
        """Return, for each edge, the representative of the edges with its ends and geometry."""
        lines = self.lines
        ends = self.first * len(self.draft.labels) + self.last
        count = lines.stop - lines.start
        checksum = np.add.reduceat(lines.points @ [1, math.pi], lines.start)
        order = np.lexsort((checksum, count, ends))
        same = np.isclose(checksum[order][1:], checksum[order][:-1], rtol=1e-12, atol=0)
        same &= (np.diff(ends[order]) == 0) & (np.diff(count[order]) == 0)
        heads = np.flatnonzero(np.append(True, ~same))
        twin = np.empty(len(order), np.int64)
        twin[order] = np.repeat(order[heads], np.diff(heads, append=len(order)))
        return twin

    def index(self, among: Array) -> SegmentIndex:
        """Build a spatial index of the edges marked in `among`, which must have coordinates.

        Of each set of twins, only the representative is indexed.
        """
        among = among & (self.twin == np.arange(len(self.twin)))
        segments = segments_of(self.lines)
        return SegmentIndex(
            self.lines.points, segments[among[self.line_of_point[segments]]], self.ground
        )

    def split(self, projections: Projections, names: pl.Series) -> Draft:
        """Return the network with its edges split at a new vertex for each of the `projections`.

        The new vertices are labelled by `names`, and have no demand.
        """
        draft = self.draft
        lines = self.lines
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
        first, last = vertex[shapes.start], vertex[shapes.stop - 1]
        backward = self.backward[edge]
        size = np.nan_to_num(rough_lengths(shapes, self.ground))
        length = shared_out(draft.length, edge, size)
        source, target = np.where(backward, last, first), np.where(backward, first, last)
        shapes = shapes._replace(stop=np.where(self.is_located[edge], shapes.stop, shapes.start))
        if draft.kind == "one-way" and len(projections.xy):
            # A point on a junction is joined to it in both directions.
            is_new = np.maximum(source, target) >= len(draft.labels)
            back = _arcs_without_reverse(
                source, target, is_new & (size <= _ON_TOP * np.bincount(edge, size)[edge])
            )
            source, target = np.append(source, target[back]), np.append(target, source[back])
            every = np.append(np.arange(len(length)), back)
            length = length[every]
            shapes = shapes.take(every)
            edge = edge[every]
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
        """Pair each position in `lines` with every twin of the line there, itself included.

        Return the positions and the twins as two arrays of the same length.
        """
        order = self.twin.argsort(kind="stable")
        first = np.searchsorted(self.twin[order], lines)
        count = np.bincount(self.twin)[lines]
        position = np.repeat(np.arange(len(lines)), count)
        rank = np.arange(len(position)) - (count.cumsum() - count)[position]
        return position, order[first[position] + rank]


def _arcs_without_reverse(source: Array, target: Array, among: Array) -> Array:
    """Return the indices of the arcs marked in `among` whose reverse arc is not marked too."""
    arcs = np.flatnonzero(among)
    ends = source[arcs], target[arcs]
    lone: Array = arcs[~np.isin(ends[1] << 32 | ends[0], ends[0] << 32 | ends[1])]
    return lone
