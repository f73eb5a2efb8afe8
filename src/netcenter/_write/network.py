"""A network as tables, or as a NetworkX graph."""

import math
from typing import Any

import polars as pl

from netcenter._model.network import NetworkRecord


def vertex_table(network: NetworkRecord) -> pl.DataFrame:
    table = {"vertex": network.labels.column(), "demand": network.space.demand.astype(float)}
    if network.places is not None:
        for name, axis in zip("xy", network.places.xy.T, strict=True):
            table[name] = pl.Series(axis.copy(), nan_to_null=True)
    return pl.DataFrame(table)


def edge_table(network: NetworkRecord) -> pl.DataFrame:
    space, labels = network.space, network.labels.column()
    ends = {"source": labels.gather(space.source), "target": labels.gather(space.target)}
    return pl.DataFrame(ends | {"length": space.length.astype(float)})


def networkx_graph(network: NetworkRecord) -> Any:
    import networkx

    space, places, labels = network.space, network.places, list(network.labels.values)
    result = networkx.Graph()
    for label, demand in zip(labels, space.demand.tolist(), strict=True):
        result.add_node(label, demand=demand)
    edges = zip(space.source.tolist(), space.target.tolist(), space.length.tolist(), strict=True)
    for edge, (u, v, length) in enumerate(edges):
        result.add_edge(labels[u], labels[v], length=length)
        if places is not None and len(line := places.line(u, v, edge)) > 2:
            points = ", ".join(f"{x!r} {y!r}" for x, y in line.tolist())
            result.edges[labels[u], labels[v]]["geometry"] = f"LINESTRING ({points})"
    if places is not None:
        for label, (x, y) in zip(labels, places.xy.tolist(), strict=True):
            if math.isfinite(x):
                result.nodes[label].update(x=x, y=y)
        if places.crs is not None:
            result.graph["crs"] = places.crs
    return result
