"""What the figure and the report both draw: lines, dots, sites, service areas and routes."""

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
from netcenter._ask.details import even_demand
from netcenter._ask.objectives.objective import objective_of
from netcenter._ask.plans import on_network
from netcenter._ask.sites import client_name
from netcenter._base.numbers import INFINITY, LARGEST_COST, NEGLIGIBLE, Array, Number
from netcenter._base.units import unit_called
from netcenter._distance.facilities import Facilities
from netcenter._distance.graph import Graph
from netcenter._distance.point import Point
from netcenter._distance.table import CostTable
from netcenter._geometry.ground import Ground
from netcenter._model.components import connected
from netcenter._model.plan import PlanRecord
from netcenter.draw._layout import NOT_A_MAP, layout

COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#7A4A1E", "#D7301F", "#6A3D9A", "#8C9400"]
"""The first four are Okabe and Ito's, for readers with any kind of colour vision."""

MOST_EDGES = 25_000
_MOST_IN_ROUTE = _MOST_CANDIDATES = 2_000
_MOST_LABELLED, _MOST_TOWNS = 30, 14
_INK = 9_000
"""Square points that the dots may cover between them."""


class View(NamedTuple):
    """One scenario on the map."""

    working: Sequence[int]
    service: Service
    worst: Hashable
    cost: Number
    route: Array
    """From the worst-served place to its facility; empty if nothing costs anything."""


class Scene:
    """`vertices` are those drawn. Each half of an edge is a line, in its own vertex's colour."""

    def __init__(self, plan: PlanRecord) -> None:
        network = plan.network
        self.space = space = network.space
        self.plan = plan
        self.places, self.notes = layout(network)
        self.network = replace(network, places=self.places)
        self.is_drawn = space.kind != "costs" or NOT_A_MAP not in self.notes
        """A table without coordinates has nothing that a map could show."""
        self.within = None if plan.radius is None else float(plan.radius)
        xy, demand = self.places.xy, space.demand.astype(float)
        self.aspect = 1.0
        if self.places.turn is not None:
            latitude = abs(xy[:, 1].mean()) * 360 / self.places.turn
            self.aspect = 1 / np.cos(np.radians(min(latitude, 85)))
        self.extent = np.ptp(xy, axis=0).max() or 1
        if space.kind == "costs":
            self.notes.append("Each site is drawn among the clients that it serves most cheaply.")

        drawn = self.network.draft() if space.kind == "served-edges" else None
        places = self.places if drawn is None or drawn.places is None else drawn.places
        ends = np.column_stack([(drawn or space).source, (drawn or space).target]).astype(np.int64)
        self.vertices, is_thinned = np.arange(len(space)), max(len(ends), len(space)) > MOST_EDGES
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
        self.widest = float(np.clip(np.sqrt(_INK / (shares.sum() or 1)), 1.5, 20))
        if even_demand(space) is not None:
            self.widest = min(self.widest * 0.7, 7)
        self.diameter = self.widest * np.sqrt(shares)
        """In points. A dot's area is in proportion to its demand."""

    @cached_property
    def box(self) -> Array:
        """The lower left and the upper right corner of all that is drawn."""
        points = np.vstack([self.places.xy, *self.lines])
        return np.array([points.min(axis=0), points.max(axis=0)])

    @cached_property
    def all_working(self) -> Service:
        return service(self.plan.facilities, range(len(self.plan.sites)))

    @cached_property
    def colours(self) -> list[str]:
        """For each facility. Where they must repeat, areas that touch get different ones."""
        count = len(self.plan.sites)
        if count <= len(COLOURS):
            return COLOURS[:count]
        import networkx
        from scipy.spatial import KDTree

        xy, area = self.places.xy[self.vertices], self.all_working.facility[self.vertices]
        close = KDTree(xy).query(xy, [*range(1, min(7, len(xy) + 1))])[1]
        pairs = np.column_stack([area.repeat(close.shape[1]), area[close].ravel()])
        pairs = np.unique(np.vstack([pairs, area[self.line_vertex].reshape(-1, 2)]), axis=0)
        touching, chosen = networkx.empty_graph(count), dict[int, str]()
        touching.add_edges_from(pairs.tolist())
        for facility in sorted(touching, key=touching.degree, reverse=True):
            beside, used = [chosen.get(x) for x in touching[facility]], Counter(chosen.values())
            chosen[facility] = min(COLOURS, key=lambda x: (beside.count(x), used[x]))
        return [chosen[facility] for facility in range(count)]

    @cached_property
    def spare_candidates(self) -> Array:
        """Where those lie that were not chosen, unless they are too many to tell apart."""
        plan = self.plan
        spare = [] if isinstance(plan.at, str) else {*plan.at} - {x.vertex for x in plan.sites}
        points = request.points(
            self.network, spare if len(spare) <= _MOST_CANDIDATES else [], "Site"
        )
        return np.array([self.position(point) for point in sorted(points)]).reshape(-1, 2)

    @cached_property
    def named(self) -> list[int]:
        """Among `vertices`, those to label, heaviest first: all of a few, or else some towns."""
        order = np.argsort(-self.diameter, kind="stable").tolist()
        if len(self.space) <= _MOST_LABELLED:
            return list(order)
        labels, heavy = self.network.labels, order[: min(np.count_nonzero(self.diameter), 200)]
        towns = [i for i in heavy if re.fullmatch(r"\D+\d?", str(labels[self.vertices[i]]))]
        return towns[:_MOST_TOWNS]

    def is_left_out(self, served: Service) -> Array:
        """For each of `vertices`, whether it is beyond the distance that was asked about."""
        within = LARGEST_COST if self.within is None else self.within * (1 + NEGLIGIBLE)
        return served.distance[self.vertices] > within

    @property
    def tallness(self) -> float:
        width, height = np.maximum(self.box[1] - self.box[0], self.extent / 100)
        return float(height * self.aspect / width)

    @cached_property
    def scale(self) -> tuple[float, str | None] | None:
        """The distance for one unit of x, and its unit. None if the drawing is not to scale.

        Without a coordinate system, the lengths of the longer edges give it.
        """
        space, places, unit = self.space, self.places, self.network.origin.length_unit
        if NOT_A_MAP in self.notes:
            return None
        ground, middle = Ground.of(places), self.box.mean(axis=0, keepdims=True)
        if ground.unit is not None:
            return float(ground.scale(middle)[0, 0] * ground.shrinking(middle)[0]), ground.unit
        if (known := unit_called(unit)) and known.measures == "time":  # A bar is no clock.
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
        if not isinstance(self.space, CostTable):
            return cast(Array, self._course_to(site)[-1])
        cheapest = self.space.matrix[:, site.u].argsort(kind="stable")[:3]
        weights = 4.0 ** -np.arange(len(cheapest))
        return cast(Array, np.average(self.places.xy[cheapest], axis=0, weights=weights))

    def view(self, facilities: Facilities, working: Sequence[int]) -> View:
        """The worst-served place is found as it was for the plan, so a tie names the same one."""
        served = service(facilities, working)
        ((client, cost),) = objective_of(self.plan).in_scenarios(facilities, [working])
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
                    self._course_to(point)[::-1],
                    self._route(point.u, facilities, served.facility[point.u]),
                ]
            )
        elif has_route and isinstance(client, int):
            route = self._route(client, facilities, served.facility[client])
        return View(working, served, client_name(self.network, client), cost, route)

    def _route(self, vertex: int, facilities: Facilities, number: int) -> Array:
        site = facilities.points[number]
        if not isinstance(self.space, Graph):
            return np.array([self.places.xy[vertex], self.position(site)])
        way = facilities.route(vertex, number)
        if len(way) > _MOST_IN_ROUTE or len(self.space.length) > MOST_EDGES:
            parts = [self.places.xy[[*way[:: 1 + len(way) // _MOST_IN_ROUTE], way[-1]]]]
        else:
            parts = [self.places.line(u, v, self.space.edge(v, u)) for u, v in pairwise(way)]
        last = site if way[-1] == site.u else site.reversed()
        return np.vstack([self.places.xy[[vertex]], *parts, self._course_to(last)])

    def _course_to(self, point: Point) -> Array:
        course = self.network.course_to(point)
        assert course is not None
        if self.places.turn is not None:
            course[:, 0] = np.unwrap(course[:, 0], period=self.places.turn)
        return course


def plan_to_draw(network: Network, plan: Plan) -> PlanRecord:
    """The plan, holding the component of this network that has the demand."""
    return on_network(plan_record(plan), connected(network_record(network), quietly=True))


def _halves(line: Array) -> tuple[Array, Array]:
    if len(line) == 2:
        line = np.array([line[0], (line[0] + line[1]) / 2, line[1]])
    return line[: len(line) // 2 + 1], line[len(line) // 2 :]


def _thinned(xy: Array, demand: Array, ends: Array) -> tuple[Array, Array]:
    """The heaviest vertex in each cell of a grid stands for it. Coarsen until few are left."""
    unit = (xy - xy.min(axis=0)) / (np.ptp(xy, axis=0).max() or 1)
    vertices, cells = np.argsort(-demand, kind="stable"), 512
    while max(len(ends), len(vertices)) > MOST_EDGES:
        cell = (unit[vertices] * cells).astype(np.int64) @ [cells + 1, 1]
        _, first, group = np.unique(cell, return_index=True, return_inverse=True)
        leader = np.zeros(len(xy), np.int64)
        leader[vertices] = vertices[first][group]
        ends, vertices = np.sort(leader[ends], axis=1), vertices[np.sort(first)]
        pairs = np.unique(ends[ends[:, 0] != ends[:, 1]] @ [len(xy), 1])
        ends, cells = np.column_stack(np.divmod(pairs, len(xy))), cells * 3 // 4
    return np.sort(vertices), ends
