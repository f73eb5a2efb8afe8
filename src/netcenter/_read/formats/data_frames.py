"""Tables of pandas, Polars and GeoPandas."""

from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._read.tables import cells, names
from netcenter._read.tables.layers import with_geometry
from netcenter._read.tables.table import Contents, Table, as_column


def table_of(frame: Any, contents: Contents) -> Table:
    """Its rows count from 0, as they do in Python."""
    name = f"The table of {contents}"
    if isinstance(frame, pl.DataFrame | pl.LazyFrame):
        frame = frame.lazy().collect()
        return Table(name, frame, pl.int_range(frame.height, eager=True))
    if hasattr(frame, "reset_index") and hasattr(frame, "columns"):
        return _from_pandas(name, frame, contents)
    raise InputError(
        f"{contents} must be a pandas, Polars or GeoPandas table; got {type(frame).__name__}."
    )


def _from_pandas(name: str, frame: Any, contents: Contents) -> Table:
    """Column by column, which needs no PyArrow. A named index counts as columns."""
    is_unnamed = frame.index.names == [None]
    frame = frame.reset_index([x for x in frame.index.names if x and x not in frame.columns])
    shape = getattr(frame, "active_geometry_name", None)
    series, stored = {}, {}
    for label, (key, values) in zip(
        names.distinct(list(map(str, frame.columns))), frame.items(), strict=True
    ):
        if key != shape:
            plain = isinstance(values.dtype, np.dtype) and values.dtype.kind in "iuf"
            series[label] = as_column(
                values.to_numpy() if plain else values.to_numpy(object, na_value=None)
            )
            if not plain:
                stored[label] = [i for i, x in enumerate(values) if not isinstance(x, str)]
    table = Table(name, pl.DataFrame(series), pl.int_range(len(frame), eager=True), stored=stored)
    if is_unnamed:
        labels = as_column(frame.index.to_numpy())
        table = replace(table, index=cells.text(replace(table, frame=labels.to_frame("i")), "i"))
    if shape is None:
        return table
    crs = None if frame.crs is None else frame.crs.to_string()
    return with_geometry(table, frame.geometry.to_numpy(), crs, contents)
