"""New trees from old: the part that spans some vertices, and the same tree hung from a point."""

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import INDEX, Array
from netcenter._distance.point import Point
from netcenter._distance.tree import Tree


def spanning(tree: Tree, chosen: Array) -> Tree:
    """The tree of the `chosen` vertices and the junctions between them, with their demand alone.

    Distances are kept, and there are fewer than `2 * len(chosen)` vertices.
    """
    arms = np.zeros(len(tree), np.uint8)
    arms[chosen] = _CHOSEN
    _count_arms(tree.parent, chosen.astype(INDEX), arms)
    name = np.flatnonzero(arms >= _JUNCTION).astype(INDEX)
    parent, length = np.zeros(len(name), INDEX), np.full(len(name), tree.length[0])
    _join_kept(tree.parent, tree.length, arms, name, parent, length)
    number = np.empty(len(tree), INDEX)
    number[name] = np.arange(len(name))
    parent[1:] = number[parent[1:]]
    return Tree(parent, length, tree.demand[name] * (arms[name] == _CHOSEN), name, tree.rounding)


_JUNCTION, _CHOSEN = 2, 3


@Kernel
def _count_arms(parent: Array, chosen: Array, arms: Array) -> None:
    """How many branches under a vertex hold a chosen one. A climb ends where another has been."""
    for i in range(len(chosen)):
        v = chosen[i]
        while v > 0:
            v = parent[v]
            if arms[v]:
                arms[v] = max(arms[v], _JUNCTION)
                break
            arms[v] = 1


@Kernel
def _join_kept(
    parent: Array, length: Array, arms: Array, kept: Array, above: Array, way: Array
) -> None:
    """From each kept vertex but the top one, the `way` up to the next one `above`."""
    for i in range(1, len(kept)):
        v, total = parent[kept[i]], length[kept[i]]
        while arms[v] < _JUNCTION:
            v, total = parent[v], total + length[v]
        above[i], way[i] = v, total


def hung_from(tree: Tree, point: Point) -> Tree:
    """The same tree under a new root at `point`, which has no demand.

    Vertex 1 is the lower end of the point's edge, and vertex 2 the upper end if there is one.
    """
    if point.u < point.v:
        point = point.reversed()
    climb = tree.path(point.u, 0)
    size = len(tree) + 1
    parent, name = np.zeros(size, INDEX), np.zeros(size, INDEX)
    length, demand = np.empty(size, tree.length.dtype), np.empty(size, tree.length.dtype)
    position = np.zeros(len(tree), INDEX)
    _rehang(tree.parent, tree.length, tree.demand, climb, position, parent, length, demand, name)
    name[0] = point.u
    length[0] = demand[0] = tree.length[0]
    length[1] = point.to_u
    if point.u != point.v:
        parent[2], length[2] = 0, point.to_v
    return Tree(parent, length, demand, name, tree.rounding)


def unhung(hung: Tree, point: Point) -> Point:
    """A point of a tree that `hung_from` made, as a point of the tree it was made from."""
    upper, lower, to_upper, to_lower = point if point.u <= point.v else point.reversed()
    if upper == 0:  # The root splits an edge: carry on to the far end of it.
        lower, to_lower = (lower, to_lower) if lower else (1, hung.length[1])
        if len(hung) < 3 or hung.parent[2] != 0:
            return Point.at(hung.name[1])
        upper = 3 - lower
        to_upper = to_upper + hung.length[upper]
    return Point(upper, lower, to_upper, to_lower).renamed(hung.name)


@Kernel
def _rehang(
    parent: Array,
    length: Array,
    demand: Array,
    climb: Array,
    position: Array,
    new_parent: Array,
    new_length: Array,
    new_demand: Array,
    name: Array,
) -> None:
    """The way up to the old root comes first, reversed; the rest keep their order."""
    size = 1
    for step in range(len(climb)):
        v = climb[step]
        position[v], name[size], new_demand[size] = size, v, demand[v]
        new_parent[size], new_length[size] = step, length[climb[max(step - 1, 0)]]
        size += 1
    for v in range(len(parent)):
        if position[v] == 0:
            position[v], name[size], new_demand[size] = size, v, demand[v]
            new_parent[size], new_length[size] = position[parent[v]], length[v]
            size += 1
