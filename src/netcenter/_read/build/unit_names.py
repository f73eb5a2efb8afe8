"""The names of a network's units, as far as the user or the files give them."""

from typing import NamedTuple

import numpy as np

from netcenter._base.notices import inform, notice
from netcenter._base.units import conversion_factor, unit_called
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


class LengthUnits(NamedTuple):
    """The unit that the lengths are in, and any other in which the user wants to see them."""

    own: str | None
    shown: str | None = None


def length_units(
    table: Table, length: Quantity | None, draft: Draft, options: Options
) -> LengthUnits:
    """Return the unit of the column; or else that of the map, if the lengths are its lines'.

    The user's name overrides that of a column. Lengths that were measured here are what they are.
    """
    found = None if length is None else length.unit
    places = draft.places
    is_drawn = draft.costs is None and (length is not None or not options.unit_lengths)
    if found is None and is_drawn and places is not None and places.crs is not None:
        ground = Ground.of(places)
        on_map = "m" if is_mercator(places.crs) else ground.unit
        if length is None and on_map is not None:
            return LengthUnits(on_map, _to_show(table, on_map, options))
        if length is not None and _fits_the_map(draft, places, ground):
            found = on_map
    own = unit_called(found)
    given = unit_called(options.length_unit)
    if options.speed is not None and own and given and own.measures == "time" != given.measures:
        # The user's unit is that of the distances, which the times replace.
        return LengthUnits(found)
    return LengthUnits(_chosen(options.length_unit, found, "length_unit", table))


def _to_show(table: Table, measured: str, options: Options) -> str | None:
    """Return the user's unit as the one to show for `measured` lengths, if the results convert."""
    given = options.length_unit
    results = measured if options.speed is None else "min"
    known = unit_called(given)
    if known is not None and conversion_factor(results, given) is not None:
        if known.name != results:
            inform(
                f"{table.name}: lengths were measured on the map, and data stay in {results}. "
                f"{option('length_unit', given)} only chooses a unit to show."
            )
        return known.name
    if given is not None and conversion_factor(measured, given) != 1:
        notice(
            f"{table.name}: lengths were measured on the map, and results are in {results}.",
            f"{option('length_unit', given)} has no effect.",
        )
    return None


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
