"""Describes locations by street names, and warns of long snaps and of unbuildable sites."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence

import numpy as np

from netcenter._ask import request
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.units import is_time
from netcenter._base.wording import offer
from netcenter._distance.facilities import Facilities
from netcenter._distance.point import Point
from netcenter._distance.scenario_costs import farthest
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import Site
from netcenter._model.streets import CLOSED_OFF

_MOST_STEPS = 4
"""So many edges are followed from a location whose own road has no name, to find one that has."""

_LONG_SNAP = 0.1
"""A snapping distance gets a notice if it is over this share of a plan's longest distance."""

_GENERATED_LABEL = r"-?[\d.]+( \(side \d+\))?|\([-\d.e ]+\)( level \d+)?|[\da-f-]{12,}"
"""The labels that a map or a program made up, such as the cells of a grid."""


def is_a_name(label: Hashable) -> bool:
    """Tell whether a label means something to people, as a number or a coordinate does not."""
    return isinstance(label, str) and not re.fullmatch(_GENERATED_LABEL, label)


class StreetMap:
    """A street map looks up the street names of a network's edges, spare ones included."""

    def __init__(self, network: NetworkRecord) -> None:
        assert network.streets is not None
        self.network = network
        self.streets = network.streets
        self.edges = network.draft()

    def edges_at(self, vertices: Sequence[int] | Array) -> Array:
        """Return the numbers of the edges that are incident to any of these vertices."""
        return np.flatnonzero(
            np.isin(self.edges.source, vertices) | np.isin(self.edges.target, vertices)
        )

    def edges_under(self, point: Point) -> Array:
        """Return the edge that a point lies on, or all incident edges if it is a vertex."""
        edges = self.edges_at([point.u])
        if point.is_vertex:
            return edges
        return np.intersect1d(edges, self.edges_at([point.v]))[:1]

    def names_of(self, edges: Array) -> list[str]:
        """Return the street names of these edges, the most frequent first.

        At a junction, that one is the street which runs through.
        """
        tally = Counter(name for name in self.streets.name[edges].tolist() if name >= 0)
        return [self.streets.names[name] for name, _ in tally.most_common()]

    def nearest_name(self, vertex: int, excluded: Sequence[str] = ()) -> str | None:
        """Return the street name fewest edges from a vertex, other than those `excluded`.

        Return None if there is none within a few edges.
        """
        vertices = np.array([vertex])
        for _ in range(_MOST_STEPS):
            edges = self.edges_at(vertices)
            if found := [name for name in self.names_of(edges) if name not in excluded]:
                return found[0]
            vertices = np.append(self.edges.source[edges], self.edges.target[edges])
        return None

    def described(self, place: Hashable) -> str | None:
        """Describe a label or a `Site` by its streets, as in "on Mill Road at Church Lane".

        Return None if the streets add nothing to the label.
        """
        site = place if isinstance(place, Site) else Site(place)
        toward = site.vertex if site.toward is None else site.toward
        u, v = self.network.labels.numbers([site.vertex, toward], "Place")
        own = self.names_of(self.edges_under(Point(u, v, site.offset, 0)))
        is_named = is_a_name(site.vertex)
        if is_named and site.toward is None:
            is_address = any(name in str(site.vertex) for name in own)
            return f"at {site.vertex} on {own[0]}" if own and not is_address else None
        if len(own) > 1:
            return f"on {own[0]} at {own[1]}"
        near = site.vertex if is_named else self.nearest_name(u, own)
        return " ".join([f"on {x}" for x in own] + ([f"near {near}"] if near else [])) or None


def note_long_snaps(network: NetworkRecord, facilities: Facilities) -> None:
    """Give a notice if a point was snapped far to the network, relative to the plan's distances."""
    if network.origin.largest_move is None or not network.origin.largest_move[0]:
        return
    length, description = network.origin.largest_move
    ((_, longest),) = farthest(facilities, [range(len(facilities))])
    if length > _LONG_SNAP * longest:
        measure = "Travel times" if is_time(network.origin.length_unit) else "Distances"
        notice(
            f"{description} {measure} leave out that stretch.",
            f"To set such points aside, add {offer('reach', of='read')}.",
        )


def note_unbuildable_sites(network: NetworkRecord, facilities: Facilities, existing: int) -> None:
    """Give a notice if a new site lies on a motorway, in a tunnel or the like."""
    if network.streets is None:
        return
    street_map = StreetMap(network)
    points = facilities.points
    found = []
    for number, point in enumerate(points[existing:], existing + 1):
        road_types = street_map.streets.closed_off[street_map.edges_under(point)]
        if len(road_types) and road_types.all():
            found.append(f"facility {number} is on a {CLOSED_OFF[road_types[0]]}")
    if found:
        notice(
            f"{', and '.join(found[:3]).capitalize()}, where nothing can be built.",
            f"To allow only real sites, list them with {request.candidates()}.",
        )
