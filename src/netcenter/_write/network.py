"""A network as tables, or as a NetworkX graph."""

import math
from typing import Any

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.numbers import Array
from netcenter._distance.cost_table import CostTable
from netcenter._distance.served import ServedGraph
from netcenter._model.network import NetworkRecord


def vertex_table(network: NetworkRecord) -> pl.DataFrame:
    """Return a table of each vertex's label and demand, and its coordinates if there are any."""
    table = {"vertex": network.labels.column(), "demand": network.space.demand.astype(float)}
    if network.places is not None:
        for name, axis in zip("xy", network.places.xy.T, strict=True):
            table[name] = pl.Series(axis.copy(), nan_to_null=True)
    return pl.DataFrame(table)


def edge_table(network: NetworkRecord) -> pl.DataFrame:
    """Return a table of each edge's source label, target label and length."""
    source, target, length = _edges(network)
    ends = {
        "source": network.site_labels.column().gather(source),
        "target": network.labels.column().gather(target),
    }
    return pl.DataFrame(ends | {"length": length.astype(float)})


def _edges(network: NetworkRecord) -> tuple[Array, Array, Array]:
    """Return the arrays of the edges' sources, targets and lengths.

    For a cost matrix, each finite entry is an edge from its site to its client.
    """
    space = network.space
    if isinstance(space, CostTable):
        site, client = np.nonzero(np.isfinite(space.matrix.T))
        return site, client, space.matrix[client, site]
    return (
        space.served
        if isinstance(space, ServedGraph)
        else (space.source, space.target, space.length)
    )


def networkx_graph(network: NetworkRecord) -> Any:
    """Convert a network to a NetworkX graph with demand, lengths and any known geometry."""
    import networkx

    if network.costs is not None:
        raise InputError(
            "A table of costs cannot become a graph, as its sites are not its clients. Use edges()."
        )
    space = network.space
    labels = list(network.labels.values)
    places = network.places
    result = networkx.DiGraph() if space.kind == "one-way" else networkx.Graph()
    if space.kind == "served-edges" and network.spare is not None:
        result = networkx.MultiGraph()
        places = network.draft().places
    for label, demand in zip(labels, space.demand.tolist(), strict=True):
        result.add_node(label, demand=demand)
    edges = zip(*(each.tolist() for each in _edges(network)), strict=True)
    for edge, (u, v, length) in enumerate(edges):
        attributes = {"length": length}
        if places is not None and len(line := places.line(u, v, edge)) > 2:
            points = ", ".join(f"{x!r} {y!r}" for x, y in line.tolist())
            attributes["geometry"] = f"LINESTRING ({points})"
        result.add_edge(labels[u], labels[v], **attributes)
    if places is not None:
        for label, (x, y) in zip(labels, places.xy.tolist(), strict=True):
            if math.isfinite(x):
                result.nodes[label].update(x=x, y=y)
        if places.crs is not None:
            result.graph["crs"] = places.crs
    return result
