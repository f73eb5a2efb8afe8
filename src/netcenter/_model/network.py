"""Network: checked once, then immutable."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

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


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Vertices with demand, joined by undirected edges with lengths.

    Make one with `read` or a `from_` method. With no demand given, every vertex has demand 1;
    otherwise a vertex that is not listed has 0. Of repeated edges the shortest is kept.

    >>> nc.Network.from_edges([("a", "b", 4), ("b", "c", 2)])
    <Network: 3 vertices, 2 edges, a tree>
    """

    _graph: Graph
    _labels: Labels
    _places: Places | None
    _origin: Origin
    _totals: dict[str, Number]

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[tuple[Hashable, Hashable, Any]],
        demand: Mapping[Any, Any] | None = None,
        *,
        exact: bool = False,
    ) -> "Network":
        """From `(u, v, length)` with any hashable labels. `exact` computes in Fractions.

        >>> network = nc.Network.from_edges([("a", "b", 1)], {"a": 1, "b": 2}, exact=True)
        >>> nc.center(network).objective
        Fraction(2, 3)
        """
        if demand is not None and not hasattr(demand, "items"):
            raise InputError("demand must map labels to numbers, as in {'a': 2.5}.")
        edges = list(edges)
        lone = () if edges or demand is None else dict(demand)
        return assemble(*number_edges(lone, edges, demand, exact))

    @classmethod
    def from_arrays(
        cls,
        source: ArrayLike,
        target: ArrayLike,
        length: ArrayLike,
        demand: ArrayLike | None = None,
    ) -> "Network":
        """From arrays over vertices 0..n-1, which are copied. The quickest way for a large network.

        >>> nc.Network.from_arrays([0, 1], [1, 2], [4.0, 2.0], demand=[1, 0, 5])
        <Network: 3 vertices, 2 edges, a tree>
        """
        u, v = checks.vector(source, "source"), checks.vector(target, "target")
        lengths = checks.vector(length, "length")
        if not len(u) == len(v) == len(lengths):
            raise InputError(
                "source, target and length need one entry for each edge, but have "
                f"{len(u):,}, {len(v):,} and {len(lengths):,}."
            )
        lengths = checks.amounts(lengths, False, "length[{}]".format)
        demands = None
        if demand is not None:
            demands = checks.amounts(checks.vector(demand, "demand"), False, "demand[{}]".format)
        limit = checks.MOST_VERTICES if demands is None else len(demands)
        u, v = (checks.vertex_numbers(x, n, limit) for x, n in ((u, "source"), (v, "target")))
        if demands is None:
            count = int(max(u.max(), v.max())) + 1 if len(u) else 0
            if count > 2 * len(u):
                raise InputError(
                    f"Vertices must be numbered from 0 without gaps, but {counted(len(u), 'edge')} "
                    f"cannot reach {count:,} of them. For other labels, use Network.from_edges."
                )
            demands = np.ones(count)
        return assemble(u, v, lengths, demands, Labels(range(len(demands))))

    @classmethod
    def from_networkx(
        cls, graph: Any, *, length: str = "length", demand: str | Mapping[Any, Any] | None = None
    ) -> "Network":
        """From any NetworkX graph. `length` names an edge attribute, and `demand` a node's.

        >>> import networkx
        >>> graph = networkx.Graph([("a", "b", {"km": 4}), ("b", "c", {"km": 2})])
        >>> nc.center(nc.Network.from_networkx(graph, length="km")).objective
        3.0
        """
        from netcenter._read.objects import from_networkx

        return from_networkx(graph, length, demand)

    @classmethod
    def from_frame(cls, edges: Any, nodes: Any = None, **options: Any) -> "Network":
        """From pandas, Polars or GeoPandas tables, with the rules and keywords of `read`.

        >>> import polars
        >>> nc.Network.from_frame(polars.DataFrame({"from": [1], "to": [2], "km": [0.4]}))
        <Network: 2 vertices, 1 edge, a tree>
        """
        from netcenter._read.objects import from_frame

        return from_frame(edges, nodes, options)

    def components(self) -> list["Network"]:
        """Each connected piece as a network of its own, the one with most vertices first.

        >>> nc.Network.from_edges([(1, 2, 5), (3, 4, 5), (4, 5, 5)]).components()
        [<Network: 3 vertices, 2 edges, a tree>, <Network: 2 vertices, 1 edge, a tree>]
        """
        return split(self, np.argsort(-np.bincount(self._graph.pieces), kind="stable"))

    def __repr__(self) -> str:
        graph = self._graph
        size = f"{counted(len(graph), 'vertex', 'vertices')}, {counted(len(graph.length), 'edge')}"
        return f"<Network: {size}{', a tree' if graph.tree else ''}>"


def number_edges(
    vertices: Iterable[Hashable], edges: list[Any], demand: Mapping[Any, Any] | None, exact: bool
) -> tuple[Array, Array, Array, Array, Labels]:
    """From Python objects to what `assemble` takes. `vertices` come first, and need no edge."""
    number = {label: i for i, label in enumerate(vertices)}
    ends, lengths = np.zeros((2, len(edges)), np.int64), []
    for i, edge in enumerate(edges):
        try:
            u, v, length = edge
            ends[:, i] = number.setdefault(u, len(number)), number.setdefault(v, len(number))
        except (TypeError, ValueError):
            raise InputError(f"Edge {i} is {edge!r}; it must be (u, v, length).") from None
        lengths.append(length)
    labels = Labels(list(number))
    if any(x is None or (isinstance(x, float) and np.isnan(x)) for x in number):
        raise InputError("An edge has None or NaN for an end. Give both ends a label.")
    length = checks.amounts(lengths, exact, lambda i: f"The length of edge {tuple(edges[i])[:2]}")
    demands = checks.ones(len(labels), exact)
    if demand is not None:
        given = dict(demand.items())
        demands *= 0
        demands[labels.numbers(given, "Demand at")] = checks.amounts(
            list(given.values()), exact, lambda i: f"The demand of {list(given)[i]!r}"
        )
    return ends[0], ends[1], length, demands, labels


def assemble(
    source: Array,
    target: Array,
    length: Array,
    demand: Array,
    labels: Labels,
    places: Places | None = None,
    origin: Origin | None = None,
) -> Network:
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
            places = places and places.take(slice(None), kept)
    totals = _totals(graph)
    checks.check_range(totals["total_length"], demand)
    for message in notices:
        notice(message)
    return Network(graph, labels, places, replace(origin, notices=tuple(notices)), totals)


def _totals(graph: Graph) -> dict[str, Number]:
    """Figures that tell networks apart, whatever the order of their rows."""
    with np.errstate(over="ignore"):
        length, demand = graph.length.sum(), graph.demand.sum()
    if not is_exact(graph.demand):
        length, demand = float(length), float(demand)
    size = {"vertices": len(graph), "edges": len(graph.length)}
    return {**size, "total_length": length, "total_demand": demand}


def split(network: Network, wanted: Array) -> list[Network]:
    """The `wanted` connected pieces."""
    graph, places = network._graph, network._places
    if not graph.pieces.any():
        return [network]
    count = graph.pieces.max() + 1
    vertices_of, edges_of = (
        np.split(np.argsort(piece, kind="stable"), np.bincount(piece, minlength=count).cumsum())
        for piece in (graph.pieces, graph.pieces[graph.source])
    )
    number, parts = np.zeros(len(graph), np.uint32), []
    for piece in wanted:
        vertices, edges = vertices_of[piece], edges_of[piece]
        number[vertices] = np.arange(len(vertices))
        ends = number[graph.source[edges]], number[graph.target[edges]]
        part = Graph.of(*ends, graph.length[edges], graph.demand[vertices])
        labels, part_places = (
            network._labels.take(vertices),
            places and places.take(vertices, edges),
        )
        parts.append(Network(part, labels, part_places, network._origin, _totals(part)))
    return parts


def connected(network: Network, *, quietly: bool = False) -> Network:
    """The one piece that has demand. A plan cannot serve two."""
    if not isinstance(network, Network):
        raise InputError(
            f"Expected a Network, got {type(network).__name__}. Make one with netcenter.read, "
            "Network.from_edges or Network.from_networkx."
        )
    graph = network._graph
    if graph.tree or not graph.pieces.any():
        return network
    sizes, loaded = np.bincount(graph.pieces), np.unique(graph.pieces[graph.demand > 0])
    if len(loaded) > 1:
        raise InputError(
            f"The network is not connected: {describe_pieces(network)}. Add the missing edges, "
            "or --component largest or --component each (in Python, network.components())."
            + network._labels.lookalikes()
        )
    part = split(network, loaded if len(loaded) else np.array([sizes.argmax()]))[0]
    if not quietly:
        left = counted(len(graph) - len(part._graph), "vertex", "vertices")
        notice(
            f"Set aside {counted(len(sizes) - 1, 'disconnected piece')} without demand ({left})."
        )
    return part


def describe_pieces(network: Network, most: int = 20) -> str:
    """How many pieces there are and how big, with a label from each."""
    _, first, sizes = np.unique(network._graph.pieces, return_index=True, return_counts=True)
    shown = [
        f"{counted(sizes[i], 'vertex', 'vertices')} with {network._labels[first[i]]!r}"
        for i in np.argsort(-sizes, kind="stable")[:most]
    ]
    more = f"; and {len(sizes) - most:,} more" if len(sizes) > most else ""
    return f"{counted(len(sizes), 'piece')} ({'; '.join(shown)}{more})"
