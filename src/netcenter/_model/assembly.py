"""From a draft to a network: where every constructor ends."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import ParamSpec

import numpy as np

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import inform, issue, notice, with_notices
from netcenter._base.numbers import INDEX, INFINITY, Array, Number, is_exact
from netcenter._base.wording import counted, option
from netcenter._distance.cost_table import CostTable
from netcenter._distance.graph import Graph, OneWayGraph, simple_edges
from netcenter._distance.scatter import Scatter
from netcenter._distance.served import ServedGraph
from netcenter._distance.space import NetworkKind, Space
from netcenter._model.labels import Labels
from netcenter._model.network import Costs, Draft, NetworkRecord, Origin, Spare

Arguments = ParamSpec("Arguments")


def kind_of_edges(directed: bool, serve_edges: bool) -> NetworkKind:
    """Return the kind of network that the two options ask for, and refuse both together."""
    if directed and serve_edges:
        raise InputError(
            "Edges are served only where they can be travelled both ways. Leave out "
            f"{option('directed', True)} or {option('serve_edges', True)}."
        )
    return "one-way" if directed else "served-edges" if serve_edges else "network"


def keeps_notices(make: Callable[Arguments, NetworkRecord]) -> Callable[Arguments, NetworkRecord]:
    """Decorate a network constructor so that its notices are stored with the network.

    They are also issued, if the constructor succeeds.
    """

    @wraps(make)
    def made(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> NetworkRecord:
        network, notices = with_notices(lambda: make(*arguments, **keywords))
        for each in notices:
            issue(each)
        origin = replace(network.origin, notices=network.origin.notices + notices)
        return replace(network, origin=origin)

    return made


def assemble(draft: Draft, origin: Origin | None = None) -> NetworkRecord:
    """Build a network from a draft, setting loops and parallel edges aside.

    Every constructor ends here. An empty network, or costs that a float cannot hold, are refused.
    """
    if len(draft.demand) == 0:
        raise InputError("The network is empty. Give at least one edge.")
    source, target = draft.source.astype(INDEX, copy=False), draft.target.astype(INDEX, copy=False)
    draft = replace(draft, source=source, target=target)
    origin = origin or Origin()
    if draft.kind == "served-edges":
        draft = replace(draft, demand=_demand_for_served_edges(draft))
    network = record_of(draft, origin)
    if network.space.tree is None:
        kept = simple_edges(source, target, draft.length, draft.kind == "one-way")
        if len(kept) < len(source):
            network = _keep_edges(kept, draft, origin)
    checks.check_range(distance_bound(network), draft.demand)
    return network


def record_of(draft: Draft, origin: Origin, spare: Spare | None = None) -> NetworkRecord:
    """Build a network from a draft whose loops and parallel edges are already set aside."""
    space = _space_of(draft, spare, origin.pace)
    return NetworkRecord(
        space,
        draft.labels,
        draft.places,
        origin,
        totals_of(space),
        spare,
        draft.costs,
        draft.streets,
    )


def _space_of(draft: Draft, spare: Spare | None, pace: float) -> Space:
    """Build the `Space` that computes distances for the draft's kind of network.

    `pace` is the conversion factor from map distance to length, for points without edges.
    """
    edges = draft.source, draft.target, draft.length
    if draft.costs is not None:
        return CostTable.of(draft.costs.matrix, draft.demand, _namesakes(draft.labels, draft.costs))
    if draft.kind == "points":
        assert draft.places is not None
        return Scatter.of(draft.places.xy, draft.places.turn, draft.demand, pace)
    if draft.kind == "one-way":
        return OneWayGraph.of(*edges, draft.demand)
    graph = Graph.of(*edges, draft.demand)
    if draft.kind == "served-edges":
        return ServedGraph.serving(graph, edges if spare is None else spare.after(*edges))
    return graph


def _namesakes(clients: Labels, costs: Costs) -> Array | None:
    """Return the client with the same label as each site, or None if the two sets differ.

    Sites and clients count as one set only if each site serves its namesake at no cost.
    """
    found = clients.find(costs.sites.values) if len(clients) == len(costs.sites) else [None]
    if None in found:
        return None
    rows = np.array(found)
    return None if costs.matrix[rows, np.arange(len(rows))].any() else rows


def _demand_for_served_edges(draft: Draft) -> Array:
    """Return the vertex demand for a network whose edges are served: 1 at each end of an edge."""
    if ((draft.demand != 1) & (draft.demand != 0)).any():
        notice("Every point of every edge has demand 1, so the vertices' own demand is not used.")
    ends = np.bincount(np.append(draft.source, draft.target), minlength=len(draft.demand))
    demand: Array = checks.ones(len(ends), is_exact(draft.demand)) * ((ends > 0) | (not ends.any()))
    return demand


def _keep_edges(kept: Array, draft: Draft, origin: Origin) -> NetworkRecord:
    """Build the network from the `kept` edges, and store the others as its spare edges."""
    source = draft.source
    target = draft.target
    length = draft.length
    places = draft.places
    # Drawn streets often form loops and pairs. Points can still lie on them, so nothing is lost.
    if draft.kind != "served-edges" and (places is None or places.shapes is None):
        if loops := int(np.count_nonzero(source == target)):
            inform(f"No route needs the {counted(loops, 'loop')} from a place back to itself.")
        if repeats := len(source) - loops - len(kept):
            inform(f"Merged {counted(repeats, 'repeated edge')}, keeping the shortest of each.")
    start = stop = np.zeros(len(source), INDEX)
    if places is not None:
        if places.shapes is not None:
            _, start, stop = places.shapes
        places = places.take(slice(None), kept)
    others = np.delete(np.arange(len(source)), kept)
    spare = Spare(source, target, length, start, stop).take(others)
    streets = draft.streets and draft.streets.take(np.append(kept, others))
    simple = replace(
        draft,
        source=source[kept],
        target=target[kept],
        length=length[kept],
        places=places,
        streets=streets,
    )
    return record_of(simple, origin, spare)


def totals_of(space: Space) -> dict[str, Number]:
    """Return the counts of vertices and edges, the total length and the total demand.

    In a cost table, each pair that has a cost counts as an edge, and the sites are counted too.
    """
    lengths = space.served[2] if isinstance(space, ServedGraph) else space.length
    if isinstance(space, CostTable):
        lengths = space.matrix[np.isfinite(space.matrix)]
    with np.errstate(over="ignore"):
        length = lengths.sum()
        demand = space.demand.sum()
    if not is_exact(space.demand):
        length = float(length)
        demand = float(demand)
    size = {"vertices": len(space), "edges": len(lengths)}
    if isinstance(space, CostTable):
        size["sites"] = space.site_count
    return {**size, "total_length": length, "total_demand": demand}


def distance_bound(network: NetworkRecord) -> Number:
    """Return a rough upper bound on the finite distances in the network."""
    if isinstance(network.space, Scatter):
        width = float(np.ptp(network.space.axes, axis=1).max())
        return width if width < 1e150 else INFINITY  # Its square must be a float.
    return network.totals["total_length"]


def reverse_arcs(network: NetworkRecord) -> NetworkRecord:
    """Return the network with every arc reversed.

    An undirected network is returned as it is, and a cost table is refused.
    """
    if network.costs is not None:
        raise InputError(
            "A table of costs cannot be turned round. Give one whose costs are those of travel "
            "from each client to each site."
        )
    if network.space.kind != "one-way":
        return network
    space = network.space
    spare = network.spare
    if spare is not None:
        spare = spare._replace(source=spare.target, target=spare.source)
    origin = replace(network.origin, is_reversed=not network.origin.is_reversed)
    space = replace(space, source=space.target, target=space.source)
    return replace(network, space=space, spare=spare, origin=origin)
