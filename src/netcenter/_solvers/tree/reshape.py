"""Contract a tree to the part that spans some vertices, or re-root it at a point."""

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import INDEX, Array
from netcenter._distance.point import Point
from netcenter._distance.tree import Tree


def spanning(tree: Tree, chosen: Array) -> Tree:
    """Contract the tree to the `chosen` vertices and their junctions. Only the chosen keep
    demand.

    Distances are kept, and there are fewer than `2 * len(chosen)` vertices.
    """
    arms = np.zeros(len(tree), np.uint8)
    arms[chosen] = _CHOSEN
    _count_arms(tree.parent, chosen.astype(INDEX), arms)
    name = np.flatnonzero(arms >= _JUNCTION).astype(INDEX)
    parent = np.zeros(len(name), INDEX)
    length = np.full(len(name), tree.length[0])
    _join_kept(tree.parent, tree.length, arms, name, parent, length)
    number = np.empty(len(tree), INDEX)
    number[name] = np.arange(len(name))
    parent[1:] = number[parent[1:]]
    return Tree(parent, length, tree.demand[name] * (arms[name] == _CHOSEN), name, tree.rounding)


_JUNCTION, _CHOSEN = 2, 3


@Kernel
def _count_arms(parent: Array, chosen: Array, arms: Array) -> None:
    """Mark in `arms` whether one branch, or several, under each vertex hold a `chosen` one.

    Each climb toward the root ends where another has been.
    """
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
    parent: Array, length: Array, arms: Array, kept: Array, above: Array, path_length: Array
) -> None:
    """Store each `kept` vertex's nearest kept ancestor in `above`, and the distance to it in
    `path_length`.

    The top vertex has none, and is skipped.
    """
    for i in range(1, len(kept)):
        v = parent[kept[i]]
        total = length[kept[i]]
        while arms[v] < _JUNCTION:
            v, total = parent[v], total + length[v]
        above[i] = v
        path_length[i] = total


def rerooted_at(tree: Tree, point: Point) -> Tree:
    """Return the same tree under a new root at `point`, which has no demand.

    Vertex 1 is the lower end of the point's edge, and vertex 2 the upper end if there is one.
    """
    if point.u < point.v:
        point = point.reversed()
    climb = tree.path(point.u, 0)
    size = len(tree) + 1
    parent = np.zeros(size, INDEX)
    name = np.zeros(size, INDEX)
    length = np.empty(size, tree.length.dtype)
    demand = np.empty(size, tree.length.dtype)
    position = np.zeros(len(tree), INDEX)
    _reroot(tree.parent, tree.length, tree.demand, climb, position, parent, length, demand, name)
    name[0] = point.u
    length[0] = demand[0] = tree.length[0]
    length[1] = point.to_u
    if point.u != point.v:
        parent[2] = 0
        length[2] = point.to_v
    return Tree(parent, length, demand, name, tree.rounding)


def in_original_tree(rerooted: Tree, point: Point) -> Point:
    """Convert a point of a tree that `rerooted_at` made to a point of the original tree."""
    upper, lower, to_upper, to_lower = point if point.u <= point.v else point.reversed()
    if upper == 0:  # The root splits an edge: carry on to the far end of it.
        lower, to_lower = (lower, to_lower) if lower else (1, rerooted.length[1])
        if len(rerooted) < 3 or rerooted.parent[2] != 0:
            return Point.at(rerooted.name[1])
        upper = 3 - lower
        to_upper = to_upper + rerooted.length[upper]
    return Point(upper, lower, to_upper, to_lower).renamed(rerooted.name)


@Kernel
def _reroot(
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
    """Fill the `new_` arrays with the re-rooted tree.

    `climb` is the path up to the old root. It comes first, with its edges reversed, and the other
    vertices keep their order. `position` maps old numbers to new, and `name` new to old.
    """
    size = 1
    for step in range(len(climb)):
        v = climb[step]
        position[v] = size
        name[size] = v
        new_demand[size] = demand[v]
        new_parent[size] = step
        new_length[size] = length[climb[max(step - 1, 0)]]
        size += 1
    for v in range(len(parent)):
        if position[v] == 0:
            position[v] = size
            name[size] = v
            new_demand[size] = demand[v]
            new_parent[size] = position[parent[v]]
            new_length[size] = length[v]
            size += 1
