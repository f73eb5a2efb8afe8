"""A network as inner code sees it: checked once, then never changed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from netcenter._base import checks
from netcenter._base.errors import InputError, counted, notice
from netcenter._base.numbers import Array, Number, is_exact
from netcenter._distance.graph import Graph, simple_edges
from netcenter._model.labels import Labels
from netcenter._model.places import Places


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


def assemble(
    source: Array,
    target: Array,
    length: Array,
    demand: Array,
    labels: Labels,
    places: Places | None = None,
    origin: Origin | None = None,
) -> NetworkRecord:
    """Where every constructor ends: drop loops, merge repeats, and give the notices."""
    if len(demand) == 0:
        raise InputError("The network is empty. Give at least one edge.")
    origin = origin or Origin()
    source, target = source.astype(np.uint32, copy=False), target.astype(np.uint32, copy=False)
    graph, notices = Graph.of(source, target, length, demand), list(origin.notices)
    if graph.tree is None:
        kept = simple_edges(source, target, length)
        loops = int(np.count_nonzero(source == target))
        if loops:
            notices.append(f"Dropped {counted(loops, 'loop')} from a vertex to itself.")
        if repeats := len(source) - loops - len(kept):
            notices.append(
                f"Merged {counted(repeats, 'repeated edge')}, keeping the shortest of each."
            )
        if len(kept) < len(source):
            graph = Graph.of(source[kept], target[kept], length[kept], demand)
            if places is not None:
                places = places.take(slice(None), kept)
    totals = totals_of(graph)
    checks.check_range(totals["total_length"], demand)
    for message in notices:
        notice(message)
    return NetworkRecord(graph, labels, places, replace(origin, notices=tuple(notices)), totals)


def totals_of(graph: Graph) -> dict[str, Number]:
    with np.errstate(over="ignore"):
        length, demand = graph.length.sum(), graph.demand.sum()
    if not is_exact(graph.demand):
        length, demand = float(length), float(demand)
    size = {"vertices": len(graph), "edges": len(graph.length)}
    return {**size, "total_length": length, "total_demand": demand}
