"""Checks what a caller asks for, and turns labels into numbers."""

from collections.abc import Hashable, Iterable
from numbers import Integral
from typing import Any

import numpy as np

from netcenter._base.checks import number
from netcenter._base.clock import Clock
from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import NEGLIGIBLE, Array, Number, is_exact
from netcenter._base.units import conversion_factor, in_unit, typed_unit
from netcenter._base.wording import counted, either, option
from netcenter._distance.graph import Graph
from netcenter._distance.point import Point
from netcenter._distance.space import Space
from netcenter._distance.tree import Tree
from netcenter._model.components import connected
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import Site

MOST_FACILITIES = 1_000_000


def whole_number(value: Any, name: str, least: int = 1) -> int:
    """Return the argument `name`, validated as an integer from `least` to `MOST_FACILITIES`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, at least {least}; got {value!r}.")
    if int(value) > MOST_FACILITIES:
        raise InputError(
            f"{name} is {value:,}, and the limit is {MOST_FACILITIES:,}. Ask for fewer."
        )
    return int(value)


def distance(network: NetworkRecord, value: Any, keyword: str) -> Number:
    """Convert the argument `keyword`, such as 1500 or "1.5km", to the network's length unit."""
    unit = network.origin.length_unit
    shown = network.origin.shown_unit
    amount = in_unit(value, unit, keyword, is_exact(network.space.demand))
    if shown and amount and conversion_factor(unit, shown) != 1 and typed_unit(value) is None:
        notice(
            f"Took {option(keyword, value)} to be in {unit}, the network's own unit.",
            f"If it is in {shown}, write {value}{shown}.",
        )
    return amount


def radius_to_report(network: NetworkRecord, within: Any) -> Number | None:
    """Return the distance within which the user wants to know the share of the demand, if any."""
    if within is None:
        return None
    require_vertex_demand(network.space)
    return distance(network, within, "within")


def share(value: Any) -> float:
    """Parse a share of the demand, such as 0.9 or "90%", as a float from 0 to 1."""
    text = value.strip() if isinstance(value, str) else ""
    found = number(f"{text[:-1].strip()}e-2" if text.endswith("%") else value, False)
    if found is None or not 0 <= found <= 1:
        raise InputError(
            f"{option('share')} takes a part of the demand from 0 to 1, such as 0.9 or 90%; got "
            f"{value!r}."
        )
    return float(found)


def listed_probabilities(failure: Any, p: int) -> list[Any]:
    """Return the failure probabilities as a list, and refuse any count other than 1 or `p`."""
    several = isinstance(failure, Iterable) and not isinstance(failure, str)
    given = list(failure) if several and getattr(failure, "ndim", 1) != 0 else [failure]
    if len(given) not in (1, p):
        raise InputError(
            f"Got {len(given)} failure probabilities for {counted(p, 'facility', 'facilities')}. "
            "Give one for all, or one for each."
        )
    return given


def probabilities(network: NetworkRecord, failure: Any, p: int) -> tuple[Number, ...]:
    """Return a validated failure probability for each of `p` facilities.

    They are Fractions on an exact network, and otherwise floats.
    """
    given = listed_probabilities(failure, p)
    chances = tuple(_probability(value, is_exact(network.space.demand)) for value in given)
    return chances * p if len(chances) == 1 else chances


def _probability(value: Any, exact: bool) -> Number:
    """Parse one failure probability in [0, 1), as a Fraction if `exact`."""
    chance = number(value, exact)
    if chance is None or not 0 <= chance < 1:
        raise InputError(
            f"A failure probability must be at least 0 and less than 1; got {value}. "
            "For five percent, give 0.05, with a decimal point."
        )
    return chance


def points(network: NetworkRecord, sites: Any, role: str) -> list[Point]:
    """Convert labels and `Site`s to points of the network.

    A single one, unless it is a tuple, stands for a list of one. `role` is what an error calls a
    site, such as "Existing site".
    """
    sites = [x if isinstance(x, Site) else Site(x) for x in _listed(sites)]
    starts = network.site_labels.numbers((site.vertex for site in sites), role)
    return [_point(network, *each, role) for each in zip(starts, sites, strict=True)]


def _point(network: NetworkRecord, u: int, site: Site, role: str) -> Point:
    """Convert a `Site` at vertex number `u` to a point, validating its edge and offset."""
    space = network.space
    offset = number(site.offset, is_exact(space.demand))
    if site.toward is None:
        if offset != 0:
            raise InputError(f"{role} {site.vertex!r} has an offset. Say `toward` which vertex.")
        return Point.at(u)
    if space.kind not in ("network", "served-edges"):
        raise InputError(
            f"{role} lies between {site.vertex!r} and {site.toward!r}. With one-way travel, a "
            "table of costs or plain points, give a vertex."
        )
    (v,) = network.labels.numbers([site.toward], role)
    if (edge := space.edge(u, v)) is None:
        raise InputError(
            f"{role} lies between {site.vertex!r} and {site.toward!r}, which no edge joins."
        )
    length = space.length[edge]
    longest = length if is_exact(space.demand) else length * (1 + NEGLIGIBLE)
    if offset is None or not 0 <= offset <= longest:
        raise InputError(
            f"{role} has offset {site.offset} from {site.vertex!r} toward {site.toward!r}; "
            f"it must be from 0 to the edge's length, {length}."
        )
    return Point(u, v, min(offset, length), max(length - offset, 0))


def allowed_vertices(
    whole: NetworkRecord, component: NetworkRecord, at: Any, along_edges: bool
) -> tuple[Array | None, Any]:
    """Return the vertices of `component` at which new sites may go, and `at` as the plan gives it.

    The vertices are None if sites may lie anywhere on the edges, which needs `along_edges`.
    Candidates outside the `component` with the demand are set aside with a notice.
    """
    if isinstance(at, str) and at in ("anywhere", "vertices"):
        if at == "anywhere" and along_edges and component.space.has_sites_on_edges:
            return None, at
        return np.arange(component.space.site_count), "vertices"
    if isinstance(at, str) or not isinstance(at, Iterable):
        raise InputError(f"at must be 'anywhere', 'vertices' or a list of labels; got {at!r}.")
    labels = list(at)
    if not labels:
        raise InputError("The list of candidate sites is empty. Name at least one vertex.")
    whole.site_labels.numbers(labels, "Candidate")
    found = component.site_labels.find(labels)
    allowed = np.unique([vertex for vertex in found if vertex is not None])
    if len(allowed) == 0:
        raise InputError("No candidate site is connected to the demand. Name one that is.")
    if None in found:
        notice(f"Set aside {counted(found.count(None), 'candidate')} not connected to the demand.")
    return allowed, tuple(component.site_labels[vertex] for vertex in allowed)


def reachable_points(
    whole: NetworkRecord, component: NetworkRecord, sites: Any, role: str
) -> list[Point]:
    """Convert labels and `Site`s to points of the `component` with the demand, refusing others."""
    sites = _listed(sites)
    if component is not whole:
        labels = [whole.labels[point.u] for point in points(whole, sites, role)]
        if None in (found := component.labels.find(labels)):
            label = labels[found.index(None)]
            raise InputError(f"{role} {label!r} is not connected to the demand. Choose another.")
    return points(component, sites, role)


def clock(time_limit: Any) -> Clock:
    """Start a clock for a time limit in seconds. None or infinity means that there is no limit."""
    if time_limit is None or time_limit == np.inf:
        return Clock()
    seconds = number(time_limit, False)
    if seconds is None or seconds < 0:
        raise InputError(f"time_limit must be a number of seconds, 0 or more; got {time_limit!r}.")
    return Clock(float(seconds))


def require_vertex_demand(space: Space) -> None:
    """Refuse demand that lies along the edges, as averages and shares need it at vertices."""
    if space.kind == "served-edges":
        raise InputError(
            "The average and the share that is reached need demand at places, and not all along "
            f"the edges. Leave out {option('serve_edges', True, of='read')}."
        )


def require_tree(network: NetworkRecord, what: str, remedy: str) -> Tree:
    """Return the network's tree, or refuse a network that is none, naming an edge on a cycle.

    The error says that `what` works only on trees, and ends with `remedy`.
    """
    space = network.space
    if space.tree is not None:
        return space.tree
    if not isinstance(space, Graph) or space.kind == "one-way":
        raise InputError(f"{what} works only on trees whose edges go both ways. {remedy}")
    edge = space.edge_on_cycle()
    u, v = network.labels[space.source[edge]], network.labels[space.target[edge]]
    raise InputError(
        f"{what} works only on trees, and this network has a cycle through the edge "
        f"{u!r} - {v!r}. {remedy}"
    )


def _listed(sites: Any) -> list[Hashable]:
    """Return the sites as a list. A string or other single label becomes a list of one."""
    return list(sites) if isinstance(sites, Iterable) and not isinstance(sites, str) else [sites]


def at_vertices() -> str:
    """Return the flag or keyword with which the reader of a message asks for sites at vertices."""
    return either("--at-vertices", "at='vertices'")


def candidates() -> str:
    """Return the flag or keyword with which the reader of a message lists candidate sites."""
    return either("--candidates", "at= (--candidates)")


def solvable_component(network: NetworkRecord) -> NetworkRecord:
    """Return the one connected component that has demand, refusing a network with several."""
    return connected(network, gap=_narrowest_gap)


def _narrowest_gap(network: NetworkRecord) -> str:
    """Describe where the components of a disconnected network come closest, for an error."""
    from netcenter._geometry.gaps import narrowest_gap  # It needs Polars and Shapely.

    return narrowest_gap(network)
