"""Numbers that stand in for a missing value. Each is named, with advice on leaving it out."""

import re

import numpy as np

from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, offer, some_of
from netcenter._geometry.crs import turn_of
from netcenter._model.labels import Labels
from netcenter._model.network import Costs
from netcenter._read.roles.points import Points
from netcenter._read.tables import cells

_HUGE = 100
"""A repeated cost that is so many times any other is suspect."""

_STRAY = 20
"""A point so many times farther from the middle than is usual may be a slip."""

_GRID_COORDINATE = 10_000
"""Points whose middle is beyond this on both axes are taken to be in a projected system."""

_FAR = 3
"""On a plane, (0, 0) is apart from other points if it is so many of their widths away."""


def note_huge_costs(
    name: str, costs: Array, column: str | None, *, are_edges: bool = False
) -> None:
    """Give a notice if the largest cost is so huge that it may stand for no route.

    A matrix has no one `column`.
    """
    largest = costs.max(initial=0, where=costs < np.inf)
    others = costs.max(initial=0, where=costs < largest)
    is_nines = bool(re.fullmatch(r"9{3,}(\.9+)?", f"{largest:.15g}"))
    # Real edges differ far more than real routes do, as switches of almost no length show.
    least_ratio = _HUGE**2 if are_edges else _HUGE
    if is_nines:
        least_ratio = 1 if largest >= 9999 else 10
    if others == 0 or largest < least_ratio * others:
        return
    count = int(np.count_nonzero(costs == largest))
    if count == 1 and not is_nines and largest < _HUGE**2 * others:
        return
    remedy = "If so, empty those cells."
    if column is not None:
        remedy = f"To leave those rows out, add {offer('where', [f'{column}<{largest:.17g}'])}."
    notice(
        f"{name}: took {largest:,.15g} for a real value in {counted(count, 'cell')}, though the "
        f"next largest is {others:,.6g}. It may stand for no route.",
        remedy,
    )


def note_zero_costs(
    name: str, costs: Costs, clients: Labels, columns: tuple[str, str] | None
) -> None:
    """Give a notice of any site or client that is at 0 from all of the others.

    A router may give 0 for a place that it never found. `columns` name site and client.
    """
    matrix = costs.matrix
    for axis, (role, other, labels) in enumerate(
        [("site", "client", costs.sites), ("client", "site", clients)]
    ):
        is_zero = (matrix == 0).sum(axis=axis) > 1
        if is_zero.any():
            is_zero &= ~matrix.any(axis=axis, where=matrix < np.inf)
        if is_zero.all() or not is_zero.any():
            continue
        found = [str(labels[i]) for i in np.flatnonzero(is_zero)]
        remedy = f"If so, delete such {role}s from the table."
        if columns is not None:
            rule = f"{columns[axis]}!={','.join(found)}"
            remedy = f"To leave such {role}s out, add {offer('where', [rule])}."
        notice(
            f"{name}: the {role} {some_of(found)} is at 0 from every {other}, as if it had never "
            "been routed.",
            remedy,
        )


def note_strays(points: Points, others: Array | None = None) -> None:
    """Give a notice of a far point that is swapped, or is in degrees among those of a grid.

    It is measured against the `others` if they are given, and otherwise against its own table.
    """
    xy, bulk = points.xy, points.xy if others is None else others
    middle = np.median(bulk, axis=0)
    spread = np.quantile(np.hypot(*(bulk - middle).T), 0.5 if others is None else 1)
    gap = np.hypot(*(xy - middle).T)
    is_far = (gap > _STRAY * spread) & xy.any(axis=1) & (spread > 0 or others is not None)
    is_swapped = is_far & (_STRAY * np.hypot(*(xy[:, ::-1] - middle).T) < gap)
    is_small = (np.abs(xy) <= (180, 90)).all(axis=1) & (xy % 1).any(axis=1)
    is_in_degrees = is_far & is_small & (np.abs(middle) > _GRID_COORDINATE).all()
    for strays, fault in (
        (is_swapped, "its two coordinates seem to be swapped"),
        (is_in_degrees, "it seems to be in degrees, which they are not"),
    ):
        if strays.any():
            more = f" So do {strays.sum() - 1:,} more." if strays.sum() > 1 else ""
            notice(
                f"{points.table.cite(strays.argmax())} lies far from the other points, and "
                f"{fault}.{more}",
                "Correct such rows, or delete them.",
            )


def note_zero_points(points: Points, label: str | None, others: Array | None = None) -> None:
    """Give a notice of points at (0, 0) that lie far from the rest, and from the `others`.

    A geocoder gives those coordinates for an address that it does not find.
    """
    table = points.table
    is_zero = (points.xy == 0).all(axis=1)
    if not is_zero.any():
        return
    rest = points.xy[~is_zero & np.isfinite(points.xy[:, 0])]
    rest = rest if others is None else np.vstack([rest, others])
    if len(rest) < 2:
        return
    gap = np.hypot(*rest.T).min()
    width = np.hypot(*np.ptp(rest, axis=0))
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
