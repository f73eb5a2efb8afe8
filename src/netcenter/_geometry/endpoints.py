"""Lines that name their ends: where each vertex lies, and whether the names fit the lines.

`tips` are the start of every line and then the end of every line, and `ends` their vertices.
"""

import numpy as np

from netcenter._base.numbers import Array
from netcenter._geometry.ground import Ground
from netcenter._geometry.segments import as_complex


def vertex_places(tips: Array, ends: Array, count: int) -> Array:
    """Lines may be drawn against their ids, so a vertex lies at the tip that its lines share."""
    other = _other_tip(tips)
    spot = np.unique(as_complex(tips), return_inverse=True)[1]
    claims = np.append(spot, spot[other]) * count + np.tile(ends, 2)
    _, claim, votes = np.unique(claims, return_inverse=True, return_counts=True)
    support = votes[claim].reshape(2, -1)
    support += support[:, other]
    xy = np.full((count, 2), np.nan)
    xy[ends] = np.where((support[1] > support[0])[:, None], tips[other], tips)
    return xy


def misfits(tips: Array, at: Array, ground: Ground) -> Array:
    """For each line, how far it lies from its vertices `at`; 0 if under half a usual line."""
    others = tips[_other_tip(tips)]
    forward, backward = (ground.apart(at, x).reshape(2, -1).max(axis=0) for x in (tips, others))
    gap = np.minimum(forward, backward)
    return np.where(gap > np.median(ground.apart(tips, others)) / 2, gap, 0) if len(gap) else gap


def _other_tip(tips: Array) -> Array:
    return np.roll(np.arange(len(tips)), len(tips) // 2)
