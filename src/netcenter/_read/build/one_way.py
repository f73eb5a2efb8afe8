"""From edges that may be one-way to arcs."""

from dataclasses import replace

import numpy as np
import polars as pl

from netcenter._base.numbers import Array
from netcenter._geometry.lines import shared_out
from netcenter._model.network import Draft
from netcenter._read.build.edges import Edges
from netcenter._read.columns.quantities import amounts
from netcenter._read.options import Options


def lengths_back(draft: Draft, edges: Edges, options: Options) -> Array:
    """From each edge's target to its source."""
    if edges.back is not None and edges.back[0] == edges.columns["length"]:
        given = amounts(edges.table, edges.back[1], "length", options, like=edges.back[0])
        return shared_out(given, edges.row, draft.length)
    return draft.length


def as_arcs(draft: Draft, edges: Edges, back: Array) -> Draft:
    """An edge that goes both ways gives two arcs, with one course."""
    assert edges.table.one_way is not None
    way = edges.table.one_way[edges.row]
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
