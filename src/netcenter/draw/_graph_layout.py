"""Graph layout: coordinates at which to draw every vertex, where the network lacks them too."""

import math
from dataclasses import replace

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import Array
from netcenter._base.wording import counted
from netcenter._distance.cost_table import CostTable
from netcenter._distance.graph import Graph, simple_edges
from netcenter._distance.point import Point
from netcenter._distance.space import Space
from netcenter._distance.tree import Tree
from netcenter._geometry.ground import Ground
from netcenter._model.network import NetworkRecord
from netcenter._model.places import DEGREES, Places, within_globe

NOT_A_MAP = "Not a map: the network has no coordinates."

_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_PIVOTS = 12
"""More pivots keep distances better, and each costs one Dijkstra run."""
_MOST_RELAXED = 400
"""The most vertices for Kamada-Kawai, which looks better but needs all pairs of distances."""


def vertex_coordinates(network: NetworkRecord) -> tuple[Places, list[str]]:
    """Return coordinates for every vertex, and notes for the reader on any that are invented.

    The network's own coordinates are used if it has some that differ. Vertices without any are put
    beside their neighbours.
    """
    space = network.space
    places = network.places
    known: Array = np.zeros(1, bool) if places is None else np.isfinite(places.xy.sum(axis=1))
    if places is None or not known.any() or not np.ptp(places.xy[known], axis=0).any():
        return Places(_schematic_layout(space)), [NOT_A_MAP]
    if places.crs is None and _seem_degrees(places, space):
        places = replace(places, turn=DEGREES)
    places = _unwrap_longitudes(places, known)
    if known.all():
        return places, []
    missing = counted(int((~known).sum()), "vertex", "vertices")
    places = replace(places, xy=_fill_missing_coordinates(_undirected(space), places.xy, known))
    return places, [f"{missing} without coordinates drawn beside neighbours."]


def _seem_degrees(places: Places, space: Space) -> bool:
    """Tell whether the edge lengths suggest that the coordinates are longitude and latitude.

    Where single edges wind too much to tell, the total length is evidence enough for a drawing.
    """
    if places.lengths_fit_globe(space.source, space.target, space.length):
        return True
    if len(space.length) < 100 or not within_globe(places.xy):
        return False
    metres = np.nansum(
        Ground(None, DEGREES).distance(places.xy[space.source], places.xy[space.target])
    )
    return any(
        0.95 * metres < float(space.length.sum()) * unit < 1.6 * metres for unit in (1, 1000)
    )


def _schematic_layout(space: Space) -> Array:
    """Return schematic x and y for each vertex of a space that has no coordinates.

    A tree gets a radial layout. Other graphs and cost tables get multidimensional scaling (MDS).
    """
    if isinstance(space, CostTable):
        return _mds_from_pivots(space.matrix.T[:: 1 + space.site_count // (4 * _PIVOTS)])
    graph = _undirected(space)
    return _radial_layout(graph.tree)[graph.position] if graph.tree else _pivot_mds_layout(graph)


def _undirected(space: Space) -> Graph:
    """Return the space as an undirected graph, which is the space itself if that is one."""
    if isinstance(space, Graph) and space.is_metric:
        return space
    kept = simple_edges(space.source, space.target, space.length, False)
    return Graph.of(space.source[kept], space.target[kept], space.length[kept], space.demand)


def _mds_from_pivots(rows: Array) -> Array:
    """Return x and y for each column of `rows`, by multidimensional scaling.

    Each row holds the distances from one pivot. They are kept as well as a plane allows.
    """
    longest = rows.max(where=np.isfinite(rows), initial=0) or 1
    squares = np.minimum(rows.T / longest, 1.5) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    return _on_principal_axes(np.column_stack([squares, np.zeros((len(squares), 2))]))


def _unwrap_longitudes(places: Places, known: Array) -> Places:
    """Return the coordinates with longitudes that run on past the date line, if they straddle it.

    `known` marks the vertices that have coordinates.
    """
    turn = places.turn
    longitude = places.xy[known, 0]
    if turn is None or np.ptp(longitude % turn) > np.ptp(longitude) - turn / 4:
        return places

    def shifted(xy: Array) -> Array:
        return np.column_stack([xy[:, 0] % turn, xy[:, 1]])

    shapes = places.shapes
    if shapes is not None:
        shapes = shapes._replace(points=shifted(shapes.points))
    return replace(places, xy=shifted(places.xy), shapes=shapes)


def _compressed_lengths(length: Array) -> Array:
    """Return the edge lengths to draw: square roots of the relative lengths, with a minimum.

    Long edges stay longer, but not so much that the short ones crowd.
    """
    length = length.astype(float)
    compressed: Array = np.sqrt(np.maximum(length / (length.mean() or 1), 0.1))
    return compressed


def _radial_layout(tree: Tree) -> Array:
    """Return x and y for each vertex of the tree, in a radial layout.

    Each branch gets a wedge in proportion to its leaves, so that no edges cross.
    """
    length = _compressed_lengths(tree.length)
    leaves, angle, x, y = np.zeros((4, len(tree)))
    _place_branches(tree.parent, length, leaves, angle, x, y)
    return _on_principal_axes(np.column_stack([x, y]))


@Kernel
def _place_branches(
    parent: Array, length: Array, leaves: Array, angle: Array, x: Array, y: Array
) -> None:
    """Fill `x` and `y` with the radial layout of a tree whose root is vertex 0.

    `parent[v]` is less than `v`, and `length[v]` is the drawn length of the edge between them. The
    other arrays start as zeros. `leaves[v]` becomes the number of leaves in the subtree of `v`, and
    `angle[v]` is where the unused part of the wedge of `v` begins.
    """
    for v in range(len(parent) - 1, 0, -1):
        leaves[v] = max(leaves[v], 1.0)
        leaves[parent[v]] += leaves[v]
    for v in range(1, len(parent)):
        above = parent[v]
        wedge = 2 * math.pi * leaves[v] / leaves[0]
        angle[v] = angle[above]
        angle[above] += wedge
        x[v] = x[above] + length[v] * math.cos(angle[v] + wedge / 2)
        y[v] = y[above] + length[v] * math.sin(angle[v] + wedge / 2)


def _pivot_mds_layout(space: Graph) -> Array:
    """Return x and y for each vertex by pivot MDS, which keeps distances from far-apart pivots.

    A connected graph that is small enough to be quick is then relaxed by Kamada-Kawai.
    """
    rows = [space.distances([Point.at(0)])]
    for _ in range(min(_PIVOTS, len(space)) - 1):
        rows.append(space.distances([Point.at(np.min(rows, axis=0).argmax())]))
    xy = _mds_from_pivots(np.array(rows))
    if len(space) > _MOST_RELAXED or space.components.any():
        return xy

    import networkx

    length = _compressed_lengths(space.length)
    small = networkx.empty_graph(len(space))
    small.add_weighted_edges_from(
        zip(space.source.tolist(), space.target.tolist(), length, strict=True)
    )
    start = xy / (np.ptp(xy) or 1) * len(space) ** 0.5 + _spread_directions(len(space)) / 10
    placed = networkx.kamada_kawai_layout(small, pos=dict(enumerate(start)))
    return _on_principal_axes(np.array([placed[v] for v in range(len(space))]))


def _on_principal_axes(points: Array) -> Array:
    """Return the points centred and projected on their two principal axes, the longer as x."""
    points = points - points.mean(axis=0)
    projected: Array = points @ np.linalg.eigh(points.T @ points)[1][:, :-3:-1]
    return projected


def _fill_missing_coordinates(space: Graph, xy: Array, known: Array) -> Array:
    """Return a copy of `xy` with coordinates for the vertices that are not `known`.

    Working outward from the known vertices, each goes between its placed neighbours, or next to the
    only one. A vertex with none goes near the lower left corner.
    """
    from scipy.sparse.csgraph import dijkstra

    xy = xy.copy()
    matrix = space.arcs.matrix
    step = np.ptp(xy[known], axis=0).max() / max(25, 2 * len(space) ** 0.5)
    hops = dijkstra(matrix, indices=np.flatnonzero(known), unweighted=True, min_only=True)
    corner = xy[known].min(axis=0)
    missing = np.argsort(hops, kind="stable")[known.sum() :]
    for v, offset in zip(missing, step * _spread_directions(len(missing)), strict=True):
        around = xy[matrix.indices[matrix.indptr[v] : matrix.indptr[v + 1]]]
        around = around[np.isfinite(around).all(axis=1)]
        xy[v] = around.mean(axis=0) + offset / len(around) ** 2 if len(around) else corner + offset
    return xy


def _spread_directions(count: int) -> Array:
    """Return `count` unit vectors, each a golden angle from the last, so that no two coincide."""
    angle = _GOLDEN_ANGLE * np.arange(count)
    return np.column_stack([np.cos(angle), np.sin(angle)])
