"""Converts pandas, Polars and GeoPandas data frames to tables."""

from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._read.tables import cells, names
from netcenter._read.tables.features import with_geometry
from netcenter._read.tables.table import Contents, Table, as_column


def table_of(frame: Any, contents: Contents) -> Table:
    """Convert a pandas, Polars or GeoPandas data frame to a table whose rows count from 0."""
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
    """Convert a pandas or GeoPandas frame to a table, with any named index as columns.

    The conversion goes column by column, so that it does not need PyArrow.
    """
    is_unnamed = frame.index.names == [None]
    frame = frame.reset_index([x for x in frame.index.names if x and x not in frame.columns])
    geometry_column = getattr(frame, "active_geometry_name", None)
    series = {}
    stored = {}
    for label, (key, values) in zip(
        names.distinct(list(map(str, frame.columns))), frame.items(), strict=True
    ):
        if key != geometry_column:
            is_numeric = isinstance(values.dtype, np.dtype) and values.dtype.kind in "iuf"
            series[label] = as_column(
                values.to_numpy() if is_numeric else values.to_numpy(object, na_value=None)
            )
            if not is_numeric:
                stored[label] = [i for i, x in enumerate(values) if not isinstance(x, str)]
    table = Table(name, pl.DataFrame(series), pl.int_range(len(frame), eager=True), stored=stored)
    if is_unnamed:
        labels = as_column(frame.index.to_numpy())
        table = replace(table, index=cells.text(replace(table, frame=labels.to_frame("i")), "i"))
    if geometry_column is None:
        return table
    crs = None if frame.crs is None else frame.crs.to_string()
    return with_geometry(table, frame.geometry.to_numpy(), crs, contents)
