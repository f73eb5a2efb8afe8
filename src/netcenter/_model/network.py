"""A network as inner code sees it: checked once, then never changed."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from netcenter._base.notices import Notice
from netcenter._base.numbers import Array, Number
from netcenter._base.units import checked_unit_to_show
from netcenter._distance.point import Point
from netcenter._distance.space import NetworkKind, Space, no_edges
from netcenter._model.interpretations import TableSummary
from netcenter._model.labels import Labels
from netcenter._model.places import Places, Shapes
from netcenter._model.streets import Streets


@dataclass(frozen=True)
class Origin:
    """What was read: the files, the column taken for each role, and the notices given."""

    files: tuple[str, ...] = ()
    columns: Mapping[str, str | None] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    line_vertices: int = 0
    """How many vertices, from the first, come from a layer of lines."""
    new_rules: tuple[str, ...] = ()
    """The rules of reading that made this another network than an earlier release would read."""
    reach: float | str | None = None
    nodes_crs: str | None = None
    """These two also hold for points that are added later."""
    length_unit: str | None = None
    demand_unit: str | None = None
    shown_unit: str | None = None
    """The unit in which the user wants people to see lengths. `length_unit` converts to it."""
    pace: float = 1
    """For points without edges: the length of one unit on the map."""
    is_extract: bool = False
    """Whether it is cut from a larger map and has no demand of its own, so that it has strays."""
    largest_move: tuple[float, str] | None = None
    """Of a point that was put on the network: in the unit of the lengths, and in words."""
    is_reversed: bool = False
    """Whether the arcs were turned round, so that demand travels to the facility."""
    lonlat: Array | None = field(default=None, compare=False)
    """For a point set in an unknown system: its longitudes and latitudes, if it has both."""
    tables: tuple[TableSummary, ...] = field(default=(), compare=False)
    """The network's own table comes first. Only the command needs these, so pickles have none."""
    is_from_openstreetmap: bool = False
    """Whether the source says so itself. See also `uses_openstreetmap`."""

    @property
    def uses_openstreetmap(self) -> bool:
        """Tell whether some data is OpenStreetMap's, directly or by a column of its ids."""
        columns = (name for table in self.tables for name in table.header)
        has_ids = any(re.fullmatch(r"(?i)@?osm_?(way_)?id", name) for name in columns)
        return self.is_from_openstreetmap or self.is_extract or has_ids


class Costs(NamedTuple):
    """A cost matrix and its site labels.

    It has a row for each client and a column for each site.
    """

    matrix: Array
    sites: Labels


@dataclass(frozen=True, eq=False)
class Draft:
    """A network before its loops and repeated edges are set aside."""

    source: Array
    target: Array
    length: Array
    demand: Array
    labels: Labels
    places: Places | None = None
    kind: NetworkKind = "network"
    costs: Costs | None = None
    streets: Streets | None = None

    @classmethod
    def of_points(cls, demand: Array, labels: Labels, places: Places) -> "Draft":
        """Return a draft without edges, for points with straight-line travel between them."""
        return cls(*no_edges(), demand, labels, places, "points")

    @classmethod
    def of_costs(cls, demand: Array, clients: Labels, costs: Costs) -> "Draft":
        """Return a draft without edges, for a matrix of costs between clients and sites."""
        return cls(*no_edges(), demand, clients, None, "costs", costs)


class Spare(NamedTuple):
    """The loops and longer parallel edges. No route needs them, but a point may lie on one."""

    source: Array
    target: Array
    length: Array
    start: Array
    stop: Array
    """The range of each one's polyline, among the points of the network's `Shapes`."""

    def take(self, edges: Array) -> "Spare":
        return Spare(*(each[edges] for each in self))

    def after(self, source: Array, target: Array, length: Array) -> tuple[Array, Array, Array]:
        """Return the sources, targets and lengths of the given edges followed by the spare ones."""
        return (
            np.append(source, self.source),
            np.append(target, self.target),
            np.append(length, self.length),
        )


@dataclass(frozen=True, eq=False)
class NetworkRecord:
    """A validated network: its distances, labels, coordinates and provenance."""

    space: Space
    labels: Labels
    places: Places | None
    origin: Origin
    totals: Mapping[str, Number]
    """Figures that tell networks apart, whatever the order of their rows."""
    spare: Spare | None = None
    costs: Costs | None = None
    streets: Streets | None = None

    @property
    def site_labels(self) -> Labels:
        """Return the labels of the candidate sites, which are the vertices but in a cost table."""
        return self.labels if self.costs is None else self.costs.sites

    def shown_in(self, unit: object, keyword: str) -> "NetworkRecord":
        """Return the network with the `unit` for people that option `keyword` gave, if any."""
        if unit is None:
            return self
        name = checked_unit_to_show(unit, self.origin.length_unit, keyword)
        return replace(self, origin=replace(self.origin, shown_unit=name))

    def draft(self) -> Draft:
        """Return the network as a draft, with its spare edges appended to the others."""
        space = self.space
        places = self.places
        spare = self.spare
        edges = space.source, space.target, space.length
        if spare is not None:
            edges = spare.after(*edges)
            if places is not None and places.shapes is not None:
                points, start, stop = places.shapes
                shapes = Shapes(points, np.append(start, spare.start), np.append(stop, spare.stop))
                places = replace(places, shapes=shapes)
        return Draft(
            *edges, space.demand, self.labels, places, space.kind, self.costs, self.streets
        )

    def geometry_to(self, point: Point) -> Array | None:
        """Return the polyline along a point's edge from `point.u` to the point itself.

        The edge may be a spare one. Return None if the network has no coordinates.
        """
        if self.places is None:
            return None
        if point.is_vertex or self.spare is None:
            return self.places.geometry_up_to(
                point, None if point.is_vertex else self.space.edge(point.u, point.v)
            )
        whole = self.draft()
        assert whole.places is not None
        low, high = np.minimum(whole.source, whole.target), np.maximum(whole.source, whole.target)
        edges = np.flatnonzero((low == min(point[:2])) & (high == max(point[:2])))
        misfit = abs(whole.length[edges] - (point.to_u + point.to_v))
        return whole.places.geometry_up_to(point, int(edges[misfit.argmin()]))
