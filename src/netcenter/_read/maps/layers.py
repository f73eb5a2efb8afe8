"""From the features of a map layer to a table."""

from typing import Any

import numpy as np
import polars as pl

from netcenter._base.errors import InputError, require
from netcenter._base.notices import notice
from netcenter._base.wording import counted, option
from netcenter._read.table import Role, Table


def require_geo() -> None:
    require("geo", "pyogrio", "shapely", "pyproj")


def with_geometry(
    name: str, frame: pl.DataFrame, geometry: Any, crs: str | None, role: Role
) -> Table:
    """Where lines and points share a layer, the edges are the lines and the nodes the points."""
    import shapely

    if geometry is None or shapely.is_missing(geometry).all():
        return Table.of(name, frame, row_word="feature")
    rows = pl.int_range(1, len(geometry) + 1, eager=True)
    table = Table(name, frame, rows, "feature", geometry=geometry, crs=crs)
    dimension = shapely.get_dimensions(geometry)
    if (dimension == 2).any():
        raise InputError(
            f"{table.place((dimension == 2).argmax())} is a polygon. "
            "Give lines for edges and points for demand."
        )
    wanted, word, other = (1, "lines", "point") if role == "edges" else (0, "points", "line")
    if not (dimension == wanted).any():
        raise InputError(
            f"{name} holds no {word}. Give lines for the edges, and points with {option('nodes')}."
        )
    if skipped := int((dimension == 1 - wanted).sum()):
        notice(f"{name}: took the {word} for the {role}, and not its {counted(skipped, other)}.")
    return table.take(np.flatnonzero(dimension != 1 - wanted))
