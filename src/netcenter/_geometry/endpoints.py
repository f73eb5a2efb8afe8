"""Lines that name their ends: where each vertex lies, and whether the names fit the lines.

`endpoints` are the start of every line and then the end of every line, and `ends` their vertices.
"""

import numpy as np

from netcenter._base.numbers import Array
from netcenter._geometry.ground import Ground
from netcenter._geometry.segments import as_complex


def vertex_coordinates(endpoints: Array, ends: Array, count: int) -> Array:
    """Return coordinates for `count` vertices, each at the endpoint that its lines share.

    A line may be digitised in the opposite direction to its from and to ids.
    """
    other = _other_endpoint(endpoints)
    coordinate = np.unique(as_complex(endpoints), return_inverse=True)[1]
    claims = np.append(coordinate, coordinate[other]) * count + np.tile(ends, 2)
    _, claim, votes = np.unique(claims, return_inverse=True, return_counts=True)
    support = votes[claim].reshape(2, -1)
    support += support[:, other]
    xy = np.full((count, 2), np.nan)
    xy[ends] = np.where((support[1] > support[0])[:, None], endpoints[other], endpoints)
    return xy


def misfits(endpoints: Array, at: Array, ground: Ground) -> Array:
    """Return how far each line's endpoints lie from `at`, the coordinates of its end vertices.

    A gap of at most half the median distance between a line's endpoints counts as 0.
    """
    others = endpoints[_other_endpoint(endpoints)]
    forward, backward = (
        ground.distance(at, x).reshape(2, -1).max(axis=0) for x in (endpoints, others)
    )
    gap = np.minimum(forward, backward)
    return (
        np.where(gap > np.median(ground.distance(endpoints, others)) / 2, gap, 0)
        if len(gap)
        else gap
    )


def _other_endpoint(endpoints: Array) -> Array:
    """Return, for each endpoint, the index of the opposite endpoint of its line."""
    return np.roll(np.arange(len(endpoints)), len(endpoints) // 2)
