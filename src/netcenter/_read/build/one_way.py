"""From edges that may be one-way to arcs."""

from dataclasses import replace

import numpy as np
import polars as pl

from netcenter._base.numbers import Array
from netcenter._geometry.lines import shared_out
from netcenter._model.network import Draft
from netcenter._read.columns.quantities import amounts
from netcenter._read.options import Options
from netcenter._read.roles.edges import EdgeTable


def lengths_back(draft: Draft, source: EdgeTable, row: Array, options: Options) -> Array:
    """Return the length from each edge's target to its source. Each comes from some `row`."""
    there, _, back = source.lengths
    if there is None or back is None:
        return draft.length
    return shared_out(amounts(source.table, back, options, like=there.column), row, draft.length)


def as_arcs(draft: Draft, way: Array, back: Array) -> Draft:
    """Turn edges into arcs by their `way`. One that goes both ways gives two, with one geometry."""
    edge = np.append(np.flatnonzero(way >= 0), np.flatnonzero(way <= 0))
    is_turned = np.arange(len(edge)) >= np.count_nonzero(way >= 0)
    ends = draft.source[edge], draft.target[edge]
    arcs = pl.DataFrame(
        {
            "source": np.where(is_turned, ends[1], ends[0]),
            "target": np.where(is_turned, ends[0], ends[1]),
            "length": np.where(is_turned, back[edge], draft.length[edge]),
        }
    )
    # A street that is listed in both directions already needs no more arcs.
    is_first = arcs.select(pl.struct(pl.all()).is_first_distinct()).to_series().to_numpy()
    kept = is_first | ~(is_turned & (way[edge] == 0))
    source, target, length = (column.to_numpy()[kept] for column in arcs)
    places = None if draft.places is None else draft.places.take(slice(None), edge[kept])
    streets = draft.streets and draft.streets.take(edge[kept])
    return replace(
        draft, source=source, target=target, length=length, places=places, streets=streets
    )
