"""Points that lie too far from a network: set aside on request, and otherwise refused."""

from importlib.util import find_spec

import numpy as np

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, option
from netcenter._geometry.crs import WGS84
from netcenter._geometry.segments import Projections, SegmentIndex
from netcenter._model.places import Places
from netcenter._read.roles.points import Points, on_map


def within_reach(
    index: SegmentIndex, points: Points, places: Places, reach: float | None, demand: Array | None
) -> Projections:
    """Project each point onto its nearest segment in `index`, leaving out those beyond `reach`.

    Without a `reach`, a point that is farther off than the network is wide is refused. Empty points
    are skipped with a notice, but a table's row without coordinates is refused unless its demand is
    0.
    """
    table = points.table
    ground = index.ground
    xy = on_map(points, places)
    is_blank = np.isnan(points.xy[:, 0])
    if (
        table.geometry is None
        and (lost := is_blank & (True if demand is None else demand > 0)).any()
    ):
        raise InputError(f"{table.cite(lost.argmax())} has no coordinates. Fill them in.")
    if is_blank.any():
        notice(f"{table.name}: skipped {_describe_points(is_blank, points, demand, 'empty')}.")

    rows = np.flatnonzero(np.isfinite(xy[:, 0]))
    projections = index.nearest(xy[rows])
    projections = projections._replace(query=rows[projections.query])
    distance = np.full(len(xy), np.inf)
    distance[projections.query] = projections.distance * ground.ground_scale(projections.xy)
    width = index.width * ground.ground_scale(index.points[index.segments[:1]])[0]
    is_far = (distance > (width if reach is None else reach)) & ~is_blank
    if is_far.any() and (reach is None or (is_far | is_blank).all()):
        row = int(is_far.argmax())
        limit = (
            f"which is {ground.formatted(width)} wide" if reach is None else "and none is in reach"
        )
        off = (
            f"{ground.formatted(distance[row])} from"
            if distance[row] < np.inf
            else "off the map of"
        )
        more = f" So do {is_far.sum() - 1:,} more." if is_far.sum() > 1 else ""
        raise InputError(
            f"{table.cite(row)} lies {off} the network, {limit}.{more} "
            f"{_likely_cause(index, points, places, row, bool((is_far | is_blank).all()))}"
        )
    if is_blank.all():
        raise InputError(f"{table.name} has no points. Give it some.")
    if reach is not None and is_far.any():
        notice(
            f"{table.name}: set aside, as over {ground.formatted(reach)} from the network, "
            f"{_describe_points(is_far, points, demand, 'distant')}."
        )
    return projections.take(~is_far[projections.query])


def _describe_points(chosen: Array, points: Points, demand: Array | None, adjective: str) -> str:
    """Describe the `chosen` points for a notice: how many, the first, and their share of demand."""
    table = points.table
    text = (
        f"{counted(int(chosen.sum()), f'{adjective} point')}, from {table.row_word} "
        f"{table.rows[int(chosen.argmax())]}"
    )
    if demand is not None and demand.any():
        text += f", with {float(100 * demand[chosen].sum() / demand.sum()):.3g}% of the demand"
    return text


def _likely_cause(
    index: SegmentIndex, points: Points, places: Places, row: int, all_are_far: bool
) -> str:
    """Explain the likeliest reason why the point in `row` lies far off, and give the remedy."""

    def fits(xy: Array, crs: str | None) -> bool:
        """Tell whether `xy`, read in this `crs`, lies within the network's width of it."""
        moved = on_map(points._replace(xy=xy[None], crs=crs), places)
        return bool(np.isfinite(moved).all() and index.nearest(moved).distance[0] <= index.width)

    xy = points.xy[row]
    set_aside = f"or set such points aside with {option('reach')}"
    if not xy.any():
        return (
            "Its coordinates are 0, 0, as when an address was not found. Correct them, "
            f"{set_aside}."
        )
    could_be_lonlat = places.crs is not None and (places.turn or find_spec("pyproj"))
    if fits(xy[::-1], points.crs) or (could_be_lonlat and fits(xy[::-1], WGS84)):
        return "Its longitude and latitude, or x and y, seem to be swapped. Swap them back."
    if could_be_lonlat and fits(xy, WGS84):
        return (
            f"Its coordinates seem to be longitude and latitude. Add {option('nodes_crs', WGS84)}."
        )
    if not all_are_far:
        return f"Correct its coordinates, {set_aside}."
    if places.crs is None:
        return (
            "The two are probably not in one coordinate system. Name the network's with "
            f"{option('crs')} and the points' with {option('nodes_crs')}."
        )
    return (
        "The points' coordinate system is probably not the one that was taken for them. "
        f"Name the right one with {option('nodes_crs')}."
    )
