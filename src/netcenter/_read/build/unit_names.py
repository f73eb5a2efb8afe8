"""The names of a network's units, as far as the user or the files give them."""

import numpy as np

from netcenter._base.notices import notice
from netcenter._base.units import unit_called
from netcenter._base.wording import option
from netcenter._geometry.crs import is_mercator
from netcenter._geometry.ground import Ground
from netcenter._geometry.lines import edge_geometries, rough_lengths
from netcenter._model.network import Draft
from netcenter._model.places import Places
from netcenter._read.columns.quantities import Quantity
from netcenter._read.options import Options
from netcenter._read.roles.interpretation import Interpretation
from netcenter._read.tables.table import Table
from netcenter._read.usage import used

_SAMPLE = 10_000


def length_unit(
    table: Table, length: Quantity | None, draft: Draft, options: Options
) -> str | None:
    """Return the unit of the column; or else that of the map, if the lengths are its lines'."""
    found = None if length is None else length.unit
    places = draft.places
    is_drawn = draft.costs is None and (length is not None or not options.unit_lengths)
    if found is None and is_drawn and places is not None and places.crs is not None:
        ground = Ground.of(places)
        on_map = "m" if is_mercator(places.crs) else ground.unit
        if length is None or _fits_the_map(draft, places, ground):
            found = on_map
    own = unit_called(found)
    given = unit_called(options.length_unit)
    if options.speed is not None and own and given and own.measures == "time" != given.measures:
        return found  # The user's unit is that of the distances, which the times replace.
    return _chosen(options.length_unit, found, "length_unit", table)


def demand_unit(source: Interpretation | None, options: Options) -> str | None:
    """Return the name of the unit of demand. `source` is the table that gives it, if any."""
    if options.unweighted or options.serve_edges:
        return None
    given: str | None = used(options, "demand_unit")
    if source is None or source.demand is None:
        return given
    return _chosen(given, source.demand.unit, "demand_unit", source.table)


def _fits_the_map(draft: Draft, places: Places, ground: Ground) -> bool:
    """Tell whether the edges' lengths are within 2% of those of their lines on the ground."""
    some = np.arange(min(len(draft.source), _SAMPLE))
    drawn = rough_lengths(
        edge_geometries(draft.source[some], draft.target[some], places.take(slice(None), some)),
        ground,
    )
    drawn = drawn * ground.ground_scale(places.xy[draft.source[some]])
    return bool(0.98 * drawn.sum() < float(draft.length[some].sum()) < 1.02 * drawn.sum())


def _chosen(given: str | None, found: str | None, keyword: str, table: Table) -> str | None:
    """Return the user's name for a unit, or else the file's, with a notice if they differ."""
    if given and found and given.lower() != found.lower():
        notice(
            f"{table.name} gives the unit {found!r}, which is here called {given!r}.",
            f"{option(keyword, given)} renames it, and converts nothing.",
        )
    return given or found
