"""A tree whose vertices are numbered parents first, so that every sweep is one plain loop."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import INDEX, INFINITY, Array, Number, is_exact, path_rounding
from netcenter._base.threads import both
from netcenter._distance.point import Point


@dataclass(frozen=True, eq=False)
class Tree:
    """A rooted tree as arrays of each vertex's parent, length to its parent, and demand.

    Vertex 0 is the root, and its own parent at length 0. Elsewhere `parent[v] < v`.
    """

    parent: Array
    length: Array
    demand: Array
    name: Array
    """Each vertex's number in the graph or tree that this one was made from."""
    rounding: Number
    """The relative error that a distance may carry; 0 with Fractions."""

    def __len__(self) -> int:
        return len(self.parent)

    def filled(self, value: Number) -> Array:
        """Return an array with `value` for each vertex, in the dtype of the tree's lengths."""
        return np.full(len(self), value, self.length.dtype)

    def distances(self, points: Iterable[Point]) -> Array:
        """Return the distance from each vertex to the nearest of `points`."""
        distance = self.filled(INFINITY)
        for u, v, to_u, to_v in points:
            distance[u] = min(distance[u], to_u)
            distance[v] = min(distance[v], to_v)
        return self.spread(distance)

    def spread(self, distance: Array) -> Array:
        """Complete, in place, distances that are known at some vertices and infinite elsewhere."""
        _spread(self.parent, self.length, distance)
        return distance

    def costs(self, points: Iterable[Point]) -> Array:
        """Return demand x distance from each vertex to the nearest of `points`."""
        cost = self.distances(points)
        cost *= self.demand
        return cost

    def path(self, start: int, end: int) -> Array:
        """Return the vertices on the path from `start` to `end`, both included."""
        buffer = np.empty(len(self), INDEX)
        front, back = _path(self.parent, int(start), int(end), buffer)
        return np.concatenate([buffer[:front], buffer[back:]])

    def walk(self, start: int, end: int, distance: Number) -> Point:
        """Return the point at `distance` from `start` on the path to `end`, or `end` if past it."""
        path = self.path(start, end)
        step, left = _walk(path, self.length, distance)
        if step + 1 == len(path):
            return Point.at(end)
        u, v = int(path[step]), int(path[step + 1])
        return Point(u, v, left, self.length[max(u, v)] - left)


def root(source: Array, target: Array, length: Array, demand: Array) -> tuple[Tree, Array] | None:
    """Root the edges by peeling leaves. Returns the tree and each vertex's number in it.

    Returns None if they are not a tree. This is the only step that visits memory at random,
    so it builds no adjacency lists: a vertex keeps its degree and the XOR of its neighbours
    and of its edges, and once the degree is 1 those are its parent and the edge to it.
    """
    n = len(demand)
    if len(source) != n - 1:
        return None
    links = np.zeros((n, 3), INDEX)
    name, parent, edge = (np.zeros(n, INDEX) for _ in range(3))
    _link(source, target, links)
    if not _peel(links, name, parent, edge):
        return None
    rounding = 0 if is_exact(demand) else path_rounding(n)
    position = links[:, 0].copy()
    del links
    up = np.empty_like(demand)
    own = np.empty_like(demand)
    half = n // 2

    def renumber(part: slice) -> None:
        _gather(parent[part], position, parent[part])
        _gather(edge[part], length if n > 1 else demand, up[part])
        _gather(name[part], demand, own[part])

    both(n, lambda: renumber(slice(half)), lambda: renumber(slice(half, n)))
    parent[0] = 0
    up[0] *= 0
    return Tree(parent, up, own, name, rounding), position


@Kernel
def _link(source: Array, target: Array, links: Array) -> None:
    """Fill row `v` of `links` with its degree, the XOR of its neighbours and that of its edges."""
    for edge in range(len(source)):
        u, v = source[edge], target[edge]
        links[u, 0] += 1
        links[u, 1] ^= v
        links[u, 2] ^= edge
        links[v, 0] += 1
        links[v, 1] ^= u
        links[v, 2] ^= edge


@Kernel
def _peel(links: Array, name: Array, parent: Array, edge: Array) -> bool:
    """Number the vertices parents first by removing leaves; return False if they are no tree.

    `links` comes from `_link`. For each new number, `name` gets the vertex, `parent` its parent's
    old number, and `edge` the edge between them. `name` is also the queue of leaves, filled from
    the back. Once a vertex is removed, its degree in `links` is replaced by its new number.
    """
    tail = len(links)
    for v in range(len(links)):
        if links[v, 0] == 1:
            tail -= 1
            name[tail] = v
    for head in range(len(links) - 1, 0, -1):
        leaf = name[head]
        if head < tail or links[leaf, 0] != 1:
            return False
        above = links[leaf, 1]
        through = links[leaf, 2]
        parent[head] = above
        edge[head] = through
        links[leaf, 0] = head
        links[above, 0] -= 1
        links[above, 1] ^= leaf
        links[above, 2] ^= through
        if links[above, 0] == 1:
            tail -= 1
            name[tail] = above
    return True


@Kernel
def _gather(index: Array, values: Array, out: Array) -> None:
    """Set `out[i] = values[index[i]]`. NumPy's own indexing would first copy `index` to 64 bits."""
    for i in range(len(index)):
        out[i] = values[index[i]]


@Kernel
def _spread(parent: Array, length: Array, distance: Array) -> None:
    """Complete `distance` in place, by one pass up the tree and one down.

    `length[v]` is that of the edge to `parent[v]`. Lengths are only ever added, so short distances
    keep their digits.
    """
    for v in range(len(parent) - 1, 0, -1):
        if distance[v] < INFINITY:
            distance[parent[v]] = min(distance[parent[v]], distance[v] + length[v])
    for v in range(1, len(parent)):
        distance[v] = min(distance[v], distance[parent[v]] + length[v])


@Kernel
def _path(parent: Array, u: int, v: int, buffer: Array) -> tuple[int, int]:
    """Write the path from `u` to `v` into both ends of `buffer`, and return `(front, back)`.

    The path is `buffer[:front]` followed by `buffer[back:]`. The later of two vertices is never the
    other's ancestor, so it is the one to climb.
    """
    front, back = 0, len(buffer)
    while u != v:
        if u > v:
            buffer[front] = u
            front += 1
            u = parent[u]
        else:
            back -= 1
            buffer[back] = v
            v = parent[v]
    buffer[front] = u
    return front + 1, back


@Kernel
def _walk(path: Array, length: Array, left: Number) -> tuple[int, Number]:
    """Walk a distance `left` along `path`; return the last position reached and the remainder.

    `path` holds vertices, and `length[v]` is the length of the edge from `v` to its parent.
    """
    for step in range(len(path) - 1):
        edge = length[max(path[step], path[step + 1])]
        if left < edge:
            return step, left
        left -= edge
    return len(path) - 1, left
