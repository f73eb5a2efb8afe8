"""Whether the rows of a table go to the vertices that they name, or to where they lie."""

from typing import NamedTuple

import numpy as np
import polars as pl

from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import offer
from netcenter._geometry.ground import Ground
from netcenter._model.interpretations import TableSummary
from netcenter._model.labels import Labels
from netcenter._model.places import Places
from netcenter._read.roles.points import Points, on_map
from netcenter._read.tables import cells
from netcenter._read.tables.table import Table


class Vertices(NamedTuple):
    """What is known of a network when a table of demand or sites is matched with it."""

    labels: Labels
    table: TableSummary | None
    """The network's own table, if it came from one."""
    places: Places | None = None
    """None if no point can be put on it."""
    ends: Array = np.zeros((2, 0), int)
    """The sources of its edges, and their targets."""
    idle: pl.Series = pl.Series([], dtype=pl.String)
    """The labels in the rows of its table that were switched off."""
    lacks_coordinates: bool = False
    """Whether a table that names its vertices may also give them their coordinates."""

    @property
    def takes_points(self) -> bool:
        """Tell whether the network has coordinates, so that points can be put on it."""
        return self.places is not None

    def find(self, table: Table, id: str | None) -> Array:
        """Return the vertex that each row names, or -1."""
        if id is None:
            return np.full(len(table.rows), -1)
        return self.labels.find_texts(cells.text(table, id).fill_null(""))

    def is_known(self, table: Table, id: str) -> Array:
        """Mark the rows that name a vertex, even one whose own rows were switched off."""
        is_idle = cells.text(table, id).is_in(self.idle.implode()).fill_null(False).to_numpy()
        is_known: Array = (self.find(table, id) >= 0) | is_idle
        return is_known

    def share_known(self, table: Table, id: str) -> float:
        """Return the share of the rows whose `id` names a vertex."""
        return float(self.is_known(table, id).mean())


def matches_by_location(
    points: Points, id: str | None, known: Vertices, is_id_chosen: bool
) -> bool:
    """Tell whether rows go by their coordinates, and not to the vertices that `id` names."""
    table = points.table
    if id is None or known.share_known(table, id) == 0:
        return True
    if is_id_chosen:
        return False
    if table.geometry is not None:
        return True
    if lie_at_their_vertices(points, id, known):
        return False
    notice(
        f"{table.name}: its rows go by their coordinates, which do not fit the vertices of the "
        "same names.",
        f"To go by name, add {offer('id', id)}.",
    )
    return True


def lie_at_their_vertices(points: Points, id: str, known: Vertices) -> bool:
    """Tell whether rows that have both an id and a place mean the vertices of those ids.

    They do not if most name no vertex, or lie elsewhere on the network, as numbered homes would.
    """
    places = known.places
    assert places is not None
    if known.share_known(points.table, id) < 0.5:
        return False
    ground = Ground.of(places)
    xy = on_map(points, places)
    vertex = known.find(points.table, id)
    has_both = (vertex >= 0) & np.isfinite(xy[:, 0] + places.xy[vertex, 0])
    spans = ground.distance(*places.xy[known.ends])
    if not has_both.any() or not np.isfinite(spans).any():
        return True
    off = np.median(ground.distance(xy[has_both], places.xy[vertex[has_both]]))
    width = ground.width(places.xy[np.isfinite(places.xy[:, 0])])
    return bool(off <= np.nanmedian(spans) / 20 or off > 2 * width)
