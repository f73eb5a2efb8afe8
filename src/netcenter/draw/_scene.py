"""The geometry that the figure and the report both draw: edges, demand, sites and routes."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np

from netcenter._api.network import Network, network_record
from netcenter._api.plan import Plan, plan_record
from netcenter._ask import request
from netcenter._ask.assignment import Service, service
from netcenter._ask.details import uniform_demand
from netcenter._ask.objectives.objective import objective_of
from netcenter._ask.plans import on_network
from netcenter._ask.sites import client_name
from netcenter._base.numbers import INFINITY, LARGEST_COST, NEGLIGIBLE, Array, Number
from netcenter._base.units import conversion_factor, is_time
from netcenter._distance.cost_table import CostTable
from netcenter._distance.facilities import Facilities
from netcenter._distance.graph import Graph
from netcenter._distance.point import Point
from netcenter._geometry.ground import Ground
from netcenter._model.components import connected
from netcenter._model.plan import PlanRecord
from netcenter._write.words import Formatter, facility_names
from netcenter.draw._basemap import BASEMAP_CREDIT, Basemap, basemap_for
from netcenter.draw._globe import openstreetmap_link
from netcenter.draw._graph_layout import NOT_A_MAP, vertex_coordinates

COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#7A4A1E", "#D7301F", "#6A3D9A", "#8C9400"]
"""The first four are Okabe and Ito's, for readers with any kind of colour vision."""

OPENSTREETMAP_CREDIT = "© OpenStreetMap contributors"

MOST_EDGES = 25_000
_MOST_IN_ROUTE = 2_000
_MOST_CANDIDATES = 2_000
_MOST_LABELLED = 30
_MOST_TOWNS = 14
_TOTAL_DOT_AREA = 9_000
"""Square points that the dots may cover between them."""


class ScenarioView(NamedTuple):
    """What a map shows of one scenario: who serves each vertex, and the worst-served client."""

    working: Sequence[int]
    service: Service
    worst: Hashable
    cost: Number
    route: Array
    """The polyline from the worst-served client to its facility; empty if there is no trip."""


class Scene:
    """The geometry, sizes and colours of a plan's map, whichever library draws it.

    `vertices` are those drawn, which are a sample if the network is large. Each half of an edge is
    one of `lines`, in the colour of its own vertex, whose index in `vertices` is in `line_vertex`.
    """

    def __init__(self, plan: PlanRecord) -> None:
        network = plan.network
        self.space = space = network.space
        self.plan = plan
        self.places, self.notes = vertex_coordinates(network)
        self.network = replace(network, places=self.places)
        self.is_drawn = space.kind != "costs" or NOT_A_MAP not in self.notes
        """A table without coordinates has nothing that a map could show."""
        self.within = None if plan.radius is None else float(plan.radius)
        xy = self.places.xy
        demand = space.demand.astype(float)
        self.aspect = 1.0
        if self.places.turn is not None:
            latitude = abs(xy[:, 1].mean()) * 360 / self.places.turn
            self.aspect = 1 / np.cos(np.radians(min(latitude, 85)))
        self.extent = np.ptp(xy, axis=0).max() or 1
        if self.places.turn is not None and np.ptp(xy[:, 0]) > self.places.turn / 2:
            self.notes.append(
                "The map spans over half the globe, so lines and the scale do not show distances."
            )
        if space.kind == "costs":
            self.notes.append("Each site is drawn among the clients that it serves most cheaply.")

        drawn = self.network.draft() if space.kind == "served-edges" else None
        places = self.places if drawn is None or drawn.places is None else drawn.places
        ends = np.column_stack([(drawn or space).source, (drawn or space).target]).astype(np.int64)
        self.vertices = np.arange(len(space))
        is_thinned = max(len(ends), len(space)) > MOST_EDGES
        if is_thinned:
            self.vertices, ends = _thinned(xy, demand, ends)
            self.notes.append(
                f"Thinned to {len(self.vertices):,} of {len(space):,} vertices for drawing."
            )
        self.lines = [
            half
            for edge, (u, v) in enumerate(ends.tolist())
            for half in _halves(places.line(u, v, None if is_thinned else edge))
        ]
        self.line_vertex = np.searchsorted(self.vertices, ends.ravel())
        self.line_width = float(np.clip(7 / max(len(ends), 1) ** 0.3, 0.6, 2.2))

        shares = demand[self.vertices] / (demand.max() or 1) * (space.kind != "served-edges")
        self.largest_diameter = float(
            np.clip(np.sqrt(_TOTAL_DOT_AREA / (shares.sum() or 1)), 1.5, 20)
        )
        if uniform_demand(space) is not None:
            self.largest_diameter = min(self.largest_diameter * 0.7, 7)
        self.diameter = self.largest_diameter * np.sqrt(shares)
        """Each dot's diameter in points. Its area is in proportion to its demand."""

    @cached_property
    def box(self) -> Array:
        """Return the lower left and the upper right corner of all that is drawn.

        Neither side is under a hundredth of the other, even if all lies on one straight line.
        """
        points = np.vstack([self.places.xy, *self.lines])
        low, high = points.min(axis=0), points.max(axis=0)
        padding = np.maximum(self.extent / 100 - (high - low), 0) / 2
        return np.array([low - padding, high + padding])

    @cached_property
    def basemap(self) -> Basemap | None:
        return basemap_for(self.places, self.box, self.aspect) if self.is_drawn else None

    @property
    def credits(self) -> list[str]:
        """Return the credits for other people's data on the map."""
        credits = [] if self.basemap is None else [BASEMAP_CREDIT]
        return credits + [OPENSTREETMAP_CREDIT] * self.network.origin.uses_openstreetmap

    @property
    def spoke_opacity(self) -> float:
        """Return how strongly to draw a line from each client to its facility; 0 on a network."""
        if isinstance(self.space, Graph):
            return 0
        return float(np.clip(6 / np.sqrt(np.count_nonzero(self.diameter) + 1), 0.05, 0.5))

    def link_to(self, site: Point) -> str | None:
        """Return the address of a site on openstreetmap.org, if its place on the globe is known."""
        own = self.plan.network.places
        if own is None or isinstance(self.space, CostTable):
            return None
        is_known = np.isfinite(own.xy[[site.u, site.v]]).all()
        return openstreetmap_link(self.places, self.position(site)) if is_known else None

    @cached_property
    def all_working(self) -> Service:
        """Return each vertex's nearest facility and its distance when none has failed."""
        return service(self.plan.facilities, range(len(self.plan.sites)))

    @cached_property
    def colours(self) -> list[str]:
        """Return a colour for each facility.

        Where colours must repeat, a greedy colouring tries to give touching service areas different
        ones.
        """
        count = len(self.plan.sites)
        if count <= len(COLOURS):
            return COLOURS[:count]
        import networkx
        from scipy.spatial import KDTree

        xy = self.places.xy[self.vertices]
        area = self.all_working.facility[self.vertices]
        close = KDTree(xy).query(xy, [*range(1, min(7, len(xy) + 1))])[1]
        pairs = np.column_stack([area.repeat(close.shape[1]), area[close].ravel()])
        pairs = np.unique(np.vstack([pairs, area[self.line_vertex].reshape(-1, 2)]), axis=0)
        touching = networkx.empty_graph(count)
        chosen: dict[int, str] = {}
        touching.add_edges_from(pairs.tolist())
        for facility in sorted(touching, key=touching.degree, reverse=True):
            beside = [chosen.get(x) for x in touching[facility]]
            used = Counter(chosen.values())
            chosen[facility] = min(COLOURS, key=lambda x: (beside.count(x), used[x]))
        return [chosen[facility] for facility in range(count)]

    @cached_property
    def unchosen_candidates(self) -> Array:
        """Return the coordinates of the candidate sites that were not chosen.

        There are none if the plan lists no candidates, or too many to tell apart.
        """
        plan = self.plan
        spare = [] if isinstance(plan.at, str) else {*plan.at} - {x.vertex for x in plan.sites}
        points = request.points(
            self.network, spare if len(spare) <= _MOST_CANDIDATES else [], "Site"
        )
        return np.array([self.position(point) for point in sorted(points)]).reshape(-1, 2)

    @cached_property
    def labelled(self) -> list[int]:
        """Return the indices in `vertices` of those to label, the largest demand first.

        A small network has all labelled. A large one has a few whose labels look like town names,
        unless its facilities have names, from which those would distract.
        """
        order = np.argsort(-self.diameter, kind="stable").tolist()
        if len(self.space) <= _MOST_LABELLED:
            return list(order)
        if any(facility_names(self.plan.sites)):
            return []
        labels = self.network.labels
        heavy = order[: min(np.count_nonzero(self.diameter), 200)]
        towns = [i for i in heavy if re.fullmatch(r"\D+\d?", str(labels[self.vertices[i]]))]
        return towns[:_MOST_TOWNS]

    def named_facilities(self, names: Sequence[str | None]) -> list[int]:
        """Return the numbers of the facilities whose `names` a map shows, the new ones first."""
        existing = self.plan.existing
        new = [i for i in range(existing, len(names)) if names[i]]
        every = new + [i for i in range(existing) if names[i]]
        return every if len(every) <= _MOST_LABELLED else new[:_MOST_LABELLED]

    def is_left_out(self, served: Service) -> Array:
        """Tell, for each of `vertices`, whether it is unreachable or beyond the coverage radius."""
        within = LARGEST_COST if self.within is None else self.within * (1 + NEGLIGIBLE)
        return served.distance[self.vertices] > within

    @property
    def tallness(self) -> float:
        """Return the height of the drawing divided by its width."""
        width, height = self.box[1] - self.box[0]
        return float(height * self.aspect / width)

    def scale_for(self, formatter: Formatter) -> tuple[float, str | None] | None:
        """Return the `scale` in the formatter's unit, if that is one of distance too."""
        if self.scale is None:
            return None
        per_unit, unit = self.scale
        factor = conversion_factor(unit, formatter.length_unit)
        return self.scale if factor is None else (per_unit * float(factor), formatter.length_unit)

    @cached_property
    def scale(self) -> tuple[float, str | None] | None:
        """Return the distance that one unit of x stands for, and its unit; None if not to scale.

        Without a coordinate system, the scale is estimated from the lengths of the longer edges.
        """
        space = self.space
        places = self.places
        unit = self.network.origin.length_unit
        if NOT_A_MAP in self.notes:
            return None
        ground = Ground.of(places)
        middle = self.box.mean(axis=0, keepdims=True)
        if ground.unit is not None:
            return float(ground.scale(middle)[0, 0] * ground.ground_scale(middle)[0]), ground.unit
        # A scale bar shows distance, so leave it out when lengths are times.
        if is_time(unit):
            return None
        if space.kind == "points":
            return 1.0, unit
        drawn = np.hypot(*(places.xy[space.source] - places.xy[space.target]).T)
        is_long = drawn > np.median(drawn) * 0.999 if len(drawn) else drawn > 0
        ratios = space.length[is_long].astype(float) / drawn[is_long]
        low, usual, high = np.quantile(ratios, [0.25, 0.5, 0.75]) if len(ratios) else (0, 0, 0)
        return (float(usual), unit) if high < 1.7 * low else None

    def client_costs(self, distance: Array, is_weighted: bool) -> Array:
        """Return each client's demand x distance, or just its distance; 0 if it has no demand."""
        demand = self.space.demand.astype(float)
        costs: Array = np.where(demand > 0, distance, 0) * (demand if is_weighted else 1)
        return costs

    def position(self, site: Point) -> Array:
        """Return the x and y at which to draw a site.

        A site of a cost table has none of its own, so it goes among its three cheapest clients.
        """
        if not isinstance(self.space, CostTable):
            return cast(Array, self._polyline_to(site)[-1])
        cheapest = self.space.matrix[:, site.u].argsort(kind="stable")[:3]
        weights = 4.0 ** -np.arange(len(cheapest))
        return cast(Array, np.average(self.places.xy[cheapest], axis=0, weights=weights))

    def view(self, facilities: Facilities, working: Sequence[int]) -> ScenarioView:
        """Return what the map shows when only the facilities numbered in `working` are up.

        The worst-served client is found as it was for the plan, so a tie names the same one.
        """
        served = service(facilities, working)
        ((client, cost),) = objective_of(self.plan).scenario_outcomes(facilities, [working])
        end = client.u if isinstance(client, Point) else client
        is_away = (isinstance(client, Point) and cost > 0) or served.distance[end] > 0
        has_route = is_away and self.space.demand[end] > 0 and served.distance[end] < INFINITY
        route = np.zeros((0, 2))
        if has_route and isinstance(client, Point):
            near_first = (
                served.distance[client.u] + client.to_u <= served.distance[client.v] + client.to_v
            )
            point = client if near_first else client.reversed()
            route = np.vstack(
                [
                    self._polyline_to(point)[::-1],
                    self._route(point.u, facilities, served.facility[point.u]),
                ]
            )
        elif has_route and isinstance(client, int):
            route = self._route(client, facilities, served.facility[client])
        return ScenarioView(working, served, client_name(self.network, client), cost, route)

    def _route(self, vertex: int, facilities: Facilities, number: int) -> Array:
        """Return the polyline of the shortest path from a vertex to facility `number`.

        It is straight if the space has no edges, and simplified if the path or network is large.
        """
        site = facilities.points[number]
        if not isinstance(self.space, Graph):
            return np.array([self.places.xy[vertex], self.position(site)])
        path = facilities.route(vertex, number)
        if len(path) > _MOST_IN_ROUTE or len(self.space.length) > MOST_EDGES:
            parts = [self.places.xy[[*path[:: 1 + len(path) // _MOST_IN_ROUTE], path[-1]]]]
        else:
            parts = [self.places.line(u, v, self.space.edge(v, u)) for u, v in pairwise(path)]
        last = site if path[-1] == site.u else site.reversed()
        return np.vstack([self.places.xy[[vertex]], *parts, self._polyline_to(last)])

    def _polyline_to(self, point: Point) -> Array:
        """Return the polyline along a point's edge, from the endpoint `point.u` to the point."""
        polyline = self.network.geometry_to(point)
        assert polyline is not None
        if self.places.turn is not None:
            polyline[:, 0] = np.unwrap(polyline[:, 0], period=self.places.turn)
        return polyline


def plan_to_draw(network: Network, plan: Plan, unit: str | None) -> PlanRecord:
    """Return the plan's record, attached to the component of this network that has the demand."""
    component = connected(network_record(network), quietly=True)
    return on_network(plan_record(plan), component.shown_in(unit, "unit"))


def _halves(line: Array) -> tuple[Array, Array]:
    """Split a polyline in two at its middle point. A single segment is split at its midpoint."""
    if len(line) == 2:
        line = np.array([line[0], (line[0] + line[1]) / 2, line[1]])
    return line[: len(line) // 2 + 1], line[len(line) // 2 :]


def _thinned(xy: Array, demand: Array, ends: Array) -> tuple[Array, Array]:
    """Return the vertices and the edges' endpoints of a network simplified for drawing.

    The vertex with most demand in each cell of a grid represents the cell. The grid is coarsened
    until at most `MOST_EDGES` vertices and edges are left.
    """
    unit = (xy - xy.min(axis=0)) / (np.ptp(xy, axis=0).max() or 1)
    vertices = np.argsort(-demand, kind="stable")
    cells = 512
    while max(len(ends), len(vertices)) > MOST_EDGES:
        cell = (unit[vertices] * cells).astype(np.int64) @ [cells + 1, 1]
        _, first, group = np.unique(cell, return_index=True, return_inverse=True)
        representative = np.zeros(len(xy), np.int64)
        representative[vertices] = vertices[first][group]
        ends = np.sort(representative[ends], axis=1)
        vertices = vertices[np.sort(first)]
        pairs = np.unique(ends[ends[:, 0] != ends[:, 1]] @ [len(xy), 1])
        ends = np.column_stack(np.divmod(pairs, len(xy)))
        cells = cells * 3 // 4
    return np.sort(vertices), ends
