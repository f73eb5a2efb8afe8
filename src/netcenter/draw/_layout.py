"""A place on the page for every vertex."""

import math
from dataclasses import replace

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import Array
from netcenter._base.wording import counted
from netcenter._distance.graph import Graph, simple_edges
from netcenter._distance.point import Point
from netcenter._distance.space import Space
from netcenter._distance.table import CostTable
from netcenter._distance.tree import Tree
from netcenter._geometry.ground import Ground
from netcenter._model.network import NetworkRecord
from netcenter._model.places import DEGREES, Places, within_globe

NOT_A_MAP = "Not a map: the network has no coordinates."

_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_PIVOTS = 12
_MOST_RELAXED = 400


def layout(network: NetworkRecord) -> tuple[Places, list[str]]:
    """The network's own coordinates if it has them, with notes on what was made up."""
    space, places = network.space, network.places
    known: Array = np.zeros(1, bool) if places is None else np.isfinite(places.xy.sum(axis=1))
    if places is None or not known.any() or not np.ptp(places.xy[known], axis=0).any():
        return Places(_made_up(space)), [NOT_A_MAP]
    if places.crs is None and _seem_degrees(places, space):
        places = replace(places, turn=DEGREES)
    places = _unwrapped(places, known)
    if known.all():
        return places, []
    missing = counted(int((~known).sum()), "vertex", "vertices")
    places = replace(places, xy=_beside_neighbours(_both_ways(space), places.xy, known))
    return places, [f"{missing} without coordinates drawn beside neighbours."]


def _seem_degrees(places: Places, space: Space) -> bool:
    """A drawing may go by the total length, where single edges wind too much to tell."""
    if places.lengths_fit_globe(space.source, space.target, space.length):
        return True
    if len(space.length) < 100 or not within_globe(places.xy):
        return False
    metres = np.nansum(
        Ground(None, DEGREES).apart(places.xy[space.source], places.xy[space.target])
    )
    return any(
        0.95 * metres < float(space.length.sum()) * unit < 1.6 * metres for unit in (1, 1000)
    )


def _made_up(space: Space) -> Array:
    if isinstance(space, CostTable):
        return _from_rows(space.matrix.T[:: 1 + space.site_count // (4 * _PIVOTS)])
    graph = _both_ways(space)
    return _fan_out(graph.tree)[graph.position] if graph.tree else _scale_distances(graph)


def _both_ways(space: Space) -> Graph:
    if isinstance(space, Graph) and space.is_metric:
        return space
    kept = simple_edges(space.source, space.target, space.length, False)
    return Graph.of(space.source[kept], space.target[kept], space.length[kept], space.demand)


def _from_rows(rows: Array) -> Array:
    """Places that keep some rows of distances, as well as a plane can."""
    longest = rows.max(where=np.isfinite(rows), initial=0) or 1
    squares = np.minimum(rows.T / longest, 1.5) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    return _widest_across(np.column_stack([squares, np.zeros((len(squares), 2))]))


def _unwrapped(places: Places, known: Array) -> Places:
    """A network that straddles the date line is drawn with longitudes that run on past it."""
    turn, longitude = places.turn, places.xy[known, 0]
    if turn is None or np.ptp(longitude % turn) > np.ptp(longitude) - turn / 4:
        return places

    def shifted(xy: Array) -> Array:
        return np.column_stack([xy[:, 0] % turn, xy[:, 1]])

    shapes = places.shapes
    if shapes is not None:
        shapes = shapes._replace(points=shifted(shapes.points))
    return replace(places, xy=shifted(places.xy), shapes=shapes)


def _evened(length: Array) -> Array:
    """Long edges stay longer, but not so much that the short ones crowd."""
    length = length.astype(float)
    evened: Array = np.sqrt(np.maximum(length / (length.mean() or 1), 0.1))
    return evened


def _fan_out(tree: Tree) -> Array:
    """Each branch gets a wedge in proportion to its leaves, so that no edges cross."""
    length = _evened(tree.length)
    leaves, angle, x, y = np.zeros((4, len(tree)))
    _place_branches(tree.parent, length, leaves, angle, x, y)
    return _widest_across(np.column_stack([x, y]))


@Kernel
def _place_branches(
    parent: Array, length: Array, leaves: Array, angle: Array, x: Array, y: Array
) -> None:
    """`angle[v]` is where the unused part of the wedge of `v` begins."""
    for v in range(len(parent) - 1, 0, -1):
        leaves[v] = max(leaves[v], 1.0)
        leaves[parent[v]] += leaves[v]
    for v in range(1, len(parent)):
        above, wedge = parent[v], 2 * math.pi * leaves[v] / leaves[0]
        angle[v] = angle[above]
        angle[above] += wedge
        x[v] = x[above] + length[v] * math.cos(angle[v] + wedge / 2)
        y[v] = y[above] + length[v] * math.sin(angle[v] + wedge / 2)


def _scale_distances(space: Graph) -> Array:
    """Pivot MDS, which keeps distances from a few far-apart vertices; relaxed if there is time."""
    rows = [space.distances([Point.at(0)])]
    for _ in range(min(_PIVOTS, len(space)) - 1):
        rows.append(space.distances([Point.at(np.min(rows, axis=0).argmax())]))
    xy = _from_rows(np.array(rows))
    if len(space) > _MOST_RELAXED or space.components.any():
        return xy

    import networkx

    length = _evened(space.length)
    small = networkx.empty_graph(len(space))
    small.add_weighted_edges_from(
        zip(space.source.tolist(), space.target.tolist(), length, strict=True)
    )
    start = xy / (np.ptp(xy) or 1) * len(space) ** 0.5 + _spiral(len(space)) / 10
    placed = networkx.kamada_kawai_layout(small, pos=dict(enumerate(start)))
    return _widest_across(np.array([placed[v] for v in range(len(space))]))


def _widest_across(points: Array) -> Array:
    """Onto the two principal axes."""
    points = points - points.mean(axis=0)
    turned: Array = points @ np.linalg.eigh(points.T @ points)[1][:, :-3:-1]
    return turned


def _beside_neighbours(space: Graph, xy: Array, known: Array) -> Array:
    """Outward from the known vertices: between placed neighbours, or next to the only one."""
    from scipy.sparse.csgraph import dijkstra

    xy, matrix = xy.copy(), space.arcs.matrix
    step = np.ptp(xy[known], axis=0).max() / max(25, 2 * len(space) ** 0.5)
    hops = dijkstra(matrix, indices=np.flatnonzero(known), unweighted=True, min_only=True)
    corner = xy[known].min(axis=0)
    waiting = np.argsort(hops, kind="stable")[known.sum() :]
    for v, aside in zip(waiting, step * _spiral(len(waiting)), strict=True):
        around = xy[matrix.indices[matrix.indptr[v] : matrix.indptr[v + 1]]]
        around = around[np.isfinite(around).all(axis=1)]
        xy[v] = around.mean(axis=0) + aside / len(around) ** 2 if len(around) else corner + aside
    return xy


def _spiral(count: int) -> Array:
    """Unit steps, no two of them the same way."""
    angle = _GOLDEN_ANGLE * np.arange(count)
    return np.column_stack([np.cos(angle), np.sin(angle)])
