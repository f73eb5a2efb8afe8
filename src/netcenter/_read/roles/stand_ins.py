"""Numbers that stand in for a missing value. Each is named, with a way to leave it out."""

import numpy as np

from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, offer
from netcenter._geometry.crs import turn_of
from netcenter._read.roles.points import Points
from netcenter._read.tables import cells

_FAR = 3
"""On a plane, (0, 0) is apart from other points if it is so many of their widths away."""


def note_zero_points(points: Points, label: str | None, others: Array | None = None) -> None:
    """A geocoder gives (0, 0) for an address that it does not find. `others` share the map."""
    table, is_zero = points.table, (points.xy == 0).all(axis=1)
    if not is_zero.any():
        return
    rest = points.xy[~is_zero & np.isfinite(points.xy[:, 0])]
    rest = rest if others is None else np.vstack([rest, others])
    if len(rest) < 2:
        return
    gap, width = np.hypot(*rest.T).min(), np.hypot(*np.ptp(rest, axis=0))
    if gap <= (min(5, _FAR * width) if turn_of(points.crs) else _FAR * width):
        return
    remedy = "Correct such rows, or delete them."
    if points.axes[1] is not None and (rest[:, 1] != 0).all():
        remedy = f"To leave such rows out, add {offer('where', [f'{points.axes[1]}!=0'])}."
    elif label is not None and is_zero.sum() == 1:
        rule = f"{label}!={cells.text(table, label)[int(is_zero.argmax())]}"
        remedy = f"To leave it out, add {offer('where', [rule])}."
    notice(
        f"{table.name} has {counted(int(is_zero.sum()), 'point')} at (0, 0), far from the rest, as "
        f"when an address was not found. The first is {table.row_word} "
        f"{table.rows[int(is_zero.argmax())]}.",
        remedy,
    )
