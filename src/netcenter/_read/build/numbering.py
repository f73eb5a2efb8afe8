"""Numbers the vertices, and finds their places."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, offer
from netcenter._model.labels import Labels
from netcenter._model.places import Places
from netcenter._read.build.edges import Edges
from netcenter._read.maps.crs import believable, turn_of
from netcenter._read.maps.ground import Ground
from netcenter._read.maps.points import Points
from netcenter._read.maps.segments import as_complex
from netcenter._read.tables.table import Table


def numbered(vertices: Sequence[pl.Series], listed: pl.Series) -> tuple[Labels, list[Array]]:
    """Number labels as they first appear among `vertices`. One that is only `listed` gets -1.

    Returns the labels, and the numbers for each of `vertices` and then for `listed`.
    """
    text = pl.concat([*vertices, listed])
    rows = text.rename("label").to_frame().with_row_index()
    first = rows.select(pl.col("index").min().over("label")).to_series().to_numpy()
    bounds = np.cumsum([len(each) for each in vertices])
    new = np.flatnonzero(first[: bounds[-1]] == np.arange(bounds[-1]))
    number = np.full(len(text), -1, np.int32)
    number[new] = np.arange(len(new))
    return Labels(text.gather(new)), np.split(number.take(first), bounds)


def places_of_points(points: Points, vertex: Array, count: int, crs: str | None) -> Places | None:
    """From rows that each give some `vertex` its place. `crs` holds if they name none."""
    usable = (vertex >= 0) & np.isfinite(points.xy[:, 0])
    if not usable.any():
        return None
    xy = np.full((count, 2), np.nan)
    xy[vertex[usable]] = points.xy[usable]
    crs = points.crs or believable(crs, xy, points.table.name)
    return Places(xy, crs, turn_of(crs))


def places_of_lines(edges: Edges, ends: Array, count: int, crs: str | None) -> Places:
    """Lines may be drawn against their ids, so a vertex lies at the tip that its lines share."""
    tips, xy = edges.tips, np.full((count, 2), np.nan)
    assert tips is not None
    crs = believable(crs, tips, edges.table.name)
    if edges.columns["source"] is None:
        xy[ends] = tips
        return Places(xy, crs, turn_of(crs))

    is_drawn = np.isfinite(tips[:, 0])
    tips, ends = tips[is_drawn], ends[is_drawn]
    other = np.roll(np.arange(len(ends)), len(ends) // 2)
    spot = np.unique(as_complex(tips), return_inverse=True)[1]
    claims = np.append(spot, spot[other]) * count + np.tile(ends, 2)
    _, claim, votes = np.unique(claims, return_inverse=True, return_counts=True)
    support = votes[claim].reshape(2, -1)
    support += support[:, other]
    xy[ends] = np.where((support[1] > support[0])[:, None], tips[other], tips)
    places = Places(xy, crs, turn_of(crs))
    _note_far_ends(edges.table, tips, tips[other], xy[ends], Ground.of(places))
    return places


def _note_far_ends(table: Table, tips: Array, others: Array, at: Array, ground: Ground) -> None:
    """Columns that only look like ids, such as years, join lines that lie far apart."""
    gap = np.minimum(ground.apart(at, tips), ground.apart(at, others))
    if len(gap) and (far := int((gap > np.median(ground.apart(tips, others)) / 2).sum())):
        notice(
            f"{table.name}: the id columns join {counted(far, 'line end')} to lines that lie up to "
            f"{ground.say(gap.max())} away.",
            f"To join by place instead, add {offer('snap')}.",
        )
