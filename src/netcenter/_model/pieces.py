"""The connected pieces of a network."""

import numpy as np

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, either
from netcenter._distance.graph import Graph
from netcenter._model.network import NetworkRecord, totals_of


def components(network: NetworkRecord) -> list[NetworkRecord]:
    """Each piece as a network of its own, the one with most vertices first."""
    return split(network, np.argsort(-np.bincount(network.graph.pieces), kind="stable"))


def split(network: NetworkRecord, wanted: Array) -> list[NetworkRecord]:
    """The `wanted` connected pieces."""
    graph, places = network.graph, network.places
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
        labels = network.labels.take(vertices)
        part_places = None if places is None else places.take(vertices, edges)
        parts.append(NetworkRecord(part, labels, part_places, network.origin, totals_of(part)))
    return parts


def connected(network: NetworkRecord, *, quietly: bool = False) -> NetworkRecord:
    """The one piece that has demand. A plan cannot serve two."""
    graph = network.graph
    if graph.tree or not graph.pieces.any():
        return network
    sizes, loaded = np.bincount(graph.pieces), np.unique(graph.pieces[graph.demand > 0])
    if len(loaded) > 1:
        remedy = either(
            "--component largest or --component each", "solve a piece from network.components()"
        )
        raise InputError(
            f"The network is not connected: {describe_pieces(network)}. Add the missing edges, "
            f"or {remedy}.{network.labels.lookalikes()}"
        )
    part = split(network, loaded if len(loaded) else np.array([sizes.argmax()]))[0]
    if not quietly:
        left = counted(len(graph) - len(part.graph), "vertex", "vertices")
        notice(
            f"Set aside {counted(len(sizes) - 1, 'disconnected piece')} without demand ({left})."
        )
    return part


def describe_pieces(network: NetworkRecord, most: int = 20) -> str:
    """How many pieces there are and how big, with a label from each."""
    _, first, sizes = np.unique(network.graph.pieces, return_index=True, return_counts=True)
    shown = [
        f"{counted(sizes[i], 'vertex', 'vertices')} with {network.labels[first[i]]!r}"
        for i in np.argsort(-sizes, kind="stable")[:most]
    ]
    more = f"; and {len(sizes) - most:,} more" if len(sizes) > most else ""
    return f"{counted(len(sizes), 'piece')} ({'; '.join(shown)}{more})"
