"""New trees from old: the part that spans some vertices, and the same tree hung from a point."""

import numpy as np

from netcenter._kernel import Kernel
from netcenter._numbers import Array
from netcenter._solution import Point
from netcenter._tree.rooted import INDEX, Tree


def spanning(tree: Tree, chosen: Array) -> Tree:
    """The tree of the `chosen` vertices and the junctions between them, with their demand alone.

    Distances are kept, and there are fewer than `2 * len(chosen)` vertices.
    """
    arms = np.zeros(len(tree), np.uint8)
    arms[chosen] = _CHOSEN
    room = 2 * len(chosen)
    parent, name = np.zeros(room, INDEX), np.zeros(room, INDEX)
    length = np.zeros(room, tree.length.dtype)
    anchor, run = np.zeros(len(tree), INDEX), np.zeros(len(tree), tree.length.dtype)
    size = _contract(tree.parent, tree.length, arms, anchor, run, parent, length, name)
    name = name[:size]
    length[0] *= 0
    demand = tree.demand.take(name) * (arms.take(name) == _CHOSEN)
    return Tree(parent[:size], length[:size], demand, name, tree.rounding)


_JUNCTION, _CHOSEN = 2, 3


@Kernel
def _contract(
    parent: Array,
    length: Array,
    arms: Array,
    anchor: Array,
    run: Array,
    new_parent: Array,
    new_length: Array,
    name: Array,
) -> int:
    """`arms` counts branches that hold a chosen vertex; `run` is the way up to a kept one."""
    for v in range(len(parent) - 1, 0, -1):
        if arms[v] and arms[parent[v]] < _JUNCTION:
            arms[parent[v]] += 1
    size = 0
    for v in range(len(parent)):
        if arms[v]:
            above, way = anchor[parent[v]], run[parent[v]] + length[v]
            if arms[v] < _JUNCTION:
                anchor[v], run[v] = above, way
            else:
                new_parent[size], new_length[size], name[size] = above, way, v
                anchor[v] = size
                size += 1
    return size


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
