"""A network as inner code sees it: checked once, then never changed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import ParamSpec

import numpy as np

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import notice, with_notices
from netcenter._base.numbers import Array, Number, is_exact
from netcenter._base.wording import counted
from netcenter._distance.graph import Graph, simple_edges
from netcenter._model.labels import Labels
from netcenter._model.places import Places

Arguments = ParamSpec("Arguments")


@dataclass(frozen=True)
class Origin:
    """What was read: the files, the column taken for each role, and the notices given."""

    files: tuple[str, ...] = ()
    columns: Mapping[str, str | None] = field(default_factory=dict)
    notices: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class NetworkRecord:
    graph: Graph
    labels: Labels
    places: Places | None
    origin: Origin
    totals: Mapping[str, Number]
    """Figures that tell networks apart, whatever the order of their rows."""


def keeps_notices(make: Callable[Arguments, NetworkRecord]) -> Callable[Arguments, NetworkRecord]:
    """Decorates a constructor: its notices are issued if it succeeds, and stay with the network."""

    @wraps(make)
    def made(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> NetworkRecord:
        network, notices = with_notices(lambda: make(*arguments, **keywords))
        for message in notices:
            notice(message)
        origin = replace(network.origin, notices=network.origin.notices + notices)
        return replace(network, origin=origin)

    return made


def assemble(
    source: Array,
    target: Array,
    length: Array,
    demand: Array,
    labels: Labels,
    places: Places | None = None,
    origin: Origin | None = None,
) -> NetworkRecord:
    """Where every constructor ends: drop loops, merge repeats, and check the range."""
    if len(demand) == 0:
        raise InputError("The network is empty. Give at least one edge.")
    source, target = source.astype(np.uint32, copy=False), target.astype(np.uint32, copy=False)
    graph = Graph.of(source, target, length, demand)
    if graph.tree is None:
        kept = simple_edges(source, target, length)
        loops = int(np.count_nonzero(source == target))
        if loops:
            notice(f"Dropped {counted(loops, 'loop')} from a vertex to itself.")
        if repeats := len(source) - loops - len(kept):
            notice(f"Merged {counted(repeats, 'repeated edge')}, keeping the shortest of each.")
        if len(kept) < len(source):
            graph = Graph.of(source[kept], target[kept], length[kept], demand)
            if places is not None:
                places = places.take(slice(None), kept)
    totals = totals_of(graph)
    checks.check_range(totals["total_length"], demand)
    return NetworkRecord(graph, labels, places, origin or Origin(), totals)


def totals_of(graph: Graph) -> dict[str, Number]:
    with np.errstate(over="ignore"):
        length, demand = graph.length.sum(), graph.demand.sum()
    if not is_exact(graph.demand):
        length, demand = float(length), float(demand)
    size = {"vertices": len(graph), "edges": len(graph.length)}
    return {**size, "total_length": length, "total_demand": demand}
