"""Numbers the vertices, and finds their places."""

import numpy as np
import polars as pl

from netcenter._base.notices import issue, notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, offer
from netcenter._geometry.crs import plausible_crs, turn_of
from netcenter._geometry.endpoints import misfits, vertex_coordinates
from netcenter._geometry.ground import Ground
from netcenter._model.labels import Labels
from netcenter._model.places import Places, beyond_globe
from netcenter._read.roles.edges import EdgeTable
from netcenter._read.roles.points import Points, could_be_degrees, off_the_globe


def numbered(*vertices: pl.Series) -> tuple[Labels, list[Array]]:
    """Number labels as they first appear. Returns them, and the numbers for each of `vertices`."""
    text = pl.concat(vertices)
    rows = text.rename("label").to_frame().with_row_index()
    first = rows.select(pl.col("index").min().over("label")).to_series().to_numpy()
    new = np.flatnonzero(first == np.arange(len(text)))
    number = np.full(len(text), -1, np.int32)
    number[new] = np.arange(len(new))
    bounds = np.cumsum([len(each) for each in vertices[:-1]])
    return Labels(text.gather(new)), np.split(number.take(first), bounds)


def places_of_points(points: Points, vertex: Array, count: int, crs: str | None) -> Places | None:
    """Give each `vertex` the coordinates of its row. `crs` holds if the points have none."""
    usable = (vertex >= 0) & np.isfinite(points.xy[:, 0])
    if could_be_degrees(points.xy) and (fault := off_the_globe(points)):
        issue(fault._replace(happened=f"{fault.happened} Such a row gives its vertex no place."))
        usable &= ~beyond_globe(points.xy).any(axis=1)
    if not usable.any():
        return None
    xy = np.full((count, 2), np.nan)
    xy[vertex[usable]] = points.xy[usable]
    crs = points.crs or plausible_crs(crs, xy, points.table.name)
    return Places(xy, crs, turn_of(crs))


def places_of_lines(source: EdgeTable, endpoints: Array, ends: Array, count: int) -> Places:
    """Put each vertex where its lines end. `ends` has the vertex of each of the `endpoints`."""
    name = source.table.name
    crs = plausible_crs(source.crs, endpoints, name)
    if source.pair is None:
        xy = np.full((count, 2), np.nan)
        xy[ends] = endpoints
        return Places(xy, crs, turn_of(crs))

    is_drawn = np.isfinite(endpoints[:, 0])
    endpoints, ends = endpoints[is_drawn], ends[is_drawn]
    places = Places(vertex_coordinates(endpoints, ends, count), crs, turn_of(crs))
    ground = Ground.of(places)
    if (gap := misfits(endpoints, places.xy[ends], ground)).any():
        notice(
            f"{name}: the id columns join {counted(int(np.count_nonzero(gap)), 'line')} to others "
            f"that lie up to {ground.formatted(gap.max())} away.",
            f"To join by location instead, add {offer('snap', 0.001)}.",
        )
    return places


def note_case(name: str, labels: Labels) -> None:
    """Give a notice of labels that differ only in case, which are taken for different places."""
    lower = labels.values.str.to_lowercase()
    if not lower.equals(labels.values) and (is_alike := lower.is_duplicated()).any():
        first, second, *_ = labels.values.filter(lower == lower.filter(is_alike)[0])
        more = lower.filter(is_alike).n_unique() - 1
        others = f", and so for {counted(more, 'more name')}" if more else ""
        notice(
            f"{name}: took {first!r} and {second!r} for two places{others}.",
            "If they are one, write them in the same case.",
        )
