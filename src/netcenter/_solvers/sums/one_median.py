"""The 1-median of a tree in linear time, by Goldman's (1971) majority rule.

A step along an edge brings the demand on one side nearer and takes the rest farther away. So a
vertex is a median if no branch at it holds over half the demand. From there the total only grows:
on each edge, by its length times the difference between the demand on its two sides.
"""

from dataclasses import replace

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import Array
from netcenter._distance.graph import Graph
from netcenter._distance.point import Point


def one_median(graph: Graph, allowed: Array) -> int:
    """Return the allowed vertex of a tree that has the least total of demand x distance."""
    tree = graph.tree
    assert tree is not None
    below = tree.demand.copy()
    _add_up_subtrees(tree.parent, below)
    total = below[0]
    # The subtrees with a majority form a path from the root, and children come after parents.
    median = np.flatnonzero(2 * below > total).max(initial=0)
    growth = replace(tree, length=tree.length * np.abs(total - 2 * below))
    excess = growth.distances([Point.at(median)])
    return int(allowed[excess[graph.position[allowed]].argmin()])


@Kernel
def _add_up_subtrees(parent: Array, demand: Array) -> None:
    """Replace each vertex's demand by that of its subtree. Parents come before their children."""
    for v in range(len(parent) - 1, 0, -1):
        demand[parent[v]] += demand[v]
