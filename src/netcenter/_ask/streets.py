"""Tells a place by its streets, and notices what a plan's place on the map puts in doubt."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence

import numpy as np

from netcenter._ask import request
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import offer
from netcenter._distance.facilities import Facilities
from netcenter._distance.point import Point
from netcenter._distance.scenario_costs import farthest
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import Site
from netcenter._model.streets import CLOSED_OFF

_MOST_STEPS = 4
"""From a place whose own road has no name, to one that has."""

_LARGE_MOVE = 0.1
"""As a share of a plan's longest distance."""

_MEANINGLESS = r"-?\d+( \(side \d+\))?|\([-\d.e ]+\)( level \d+)?|[\da-f-]{12,}"
"""The labels that a map or a program made up, such as the cells of a grid."""


class StreetMap:
    """The edges of a network that has `streets`, spare ones included."""

    def __init__(self, network: NetworkRecord) -> None:
        assert network.streets is not None
        self.network, self.streets, self.edges = network, network.streets, network.draft()

    def edges_at(self, vertices: Sequence[int] | Array) -> Array:
        return np.flatnonzero(
            np.isin(self.edges.source, vertices) | np.isin(self.edges.target, vertices)
        )

    def edges_under(self, point: Point) -> Array:
        edges = self.edges_at([point.u])
        if point.is_vertex:
            return edges
        return np.intersect1d(edges, self.edges_at([point.v]))[:1]

    def names_of(self, edges: Array) -> list[str]:
        """The one with most edges first, as that street runs through."""
        tally = Counter(name for name in self.streets.name[edges].tolist() if name >= 0)
        return [self.streets.names[name] for name, _ in tally.most_common()]

    def nearest_name(self, vertex: int, but: Sequence[str] = ()) -> str | None:
        vertices = np.array([vertex])
        for _ in range(_MOST_STEPS):
            edges = self.edges_at(vertices)
            if found := [name for name in self.names_of(edges) if name not in but]:
                return found[0]
            vertices = np.append(self.edges.source[edges], self.edges.target[edges])
        return None

    def described(self, place: Hashable) -> str | None:
        """Describe a label or a `Site` by its streets, as in "on Mill Road at Church Lane"."""
        site = place if isinstance(place, Site) else Site(place)
        u, v = self.network.labels.numbers([site.vertex, site.toward or site.vertex], "Place")
        own = self.names_of(self.edges_under(Point(u, v, site.offset, 0)))
        is_named = not re.fullmatch(_MEANINGLESS, str(site.vertex))
        if is_named and site.toward is None:
            is_address = any(name in str(site.vertex) for name in own)
            return f"at {site.vertex} on {own[0]}" if own and not is_address else None
        if len(own) > 1:
            return f"on {own[0]} at {own[1]}"
        near = site.vertex if is_named else self.nearest_name(u, own)
        return " ".join([f"on {x}" for x in own] + ([f"near {near}"] if near else [])) or None


def note_long_moves(network: NetworkRecord, facilities: Facilities) -> None:
    """Give a notice if a point was moved far, beside the plan's distances, to reach the network."""
    if network.origin.largest_move is None or not network.origin.largest_move[0]:
        return
    length, said = network.origin.largest_move
    ((_, longest),) = farthest(facilities, [range(len(facilities))])
    if length > _LARGE_MOVE * longest:
        notice(
            f"{said} No distance includes that way, which is long beside the plan's own.",
            f"To set such points aside, add {offer('reach', of='read')}.",
        )


def note_unbuildable_sites(network: NetworkRecord, facilities: Facilities, existing: int) -> None:
    """Give a notice if a new site lies on a motorway, in a tunnel or the like."""
    if network.streets is None:
        return
    streets, points = StreetMap(network), facilities.points
    found = []
    for number, point in enumerate(points[existing:], existing + 1):
        kinds = streets.streets.closed_off[streets.edges_under(point)]
        if len(kinds) and kinds.all():
            found.append(f"facility {number} is on a {CLOSED_OFF[kinds[0]]}")
    if found:
        notice(
            f"{', and '.join(found[:3]).capitalize()}, where nothing can be built.",
            f"To allow only real sites, list them with {request.candidates()}.",
        )
