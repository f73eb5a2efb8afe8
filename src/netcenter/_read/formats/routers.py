"""The tables that routers answer with: OSRM, openrouteservice, Valhalla and Google.

Each becomes a row for each pair. Its sources are the sites, and its places count from 1.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.units import unit_called
from netcenter._base.wording import counted, offer
from netcenter._read.formats.limits import is_mostly_empty
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.table import Contents, Table

_SYNONYMS = {"duration": ("durations", "time"), "distance": ("distances", "distanceMeters")}
"""The routers' own words for each column, by which the user may ask for it."""


class Answer(NamedTuple):
    """Each matrix has a row for each source, and NaN for no route. One that is absent is None."""

    seconds: Array | None
    distances: Array | None
    distance_unit: str = "m"
    sources: Sequence[Any] = ()
    destinations: Sequence[Any] = ()
    """Their names, if the router gives any."""


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read a router's answer as a table with a row for each pair of site and client."""
    name = source.name
    if contents != "edges" or not options.costs:
        raise InputError(
            f"{name} is a router's table of costs. Give it first, and add {offer('costs', True)}."
        )
    try:
        return _table(name, _answer(name, source.json), options)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        raise InputError(
            f"{name}: the router's answer is not a whole table of numbers. Ask for it again."
        ) from None


def _answer(name: str, document: Any) -> Answer:
    """Extract the matrices from the answer of whichever router it is, and refuse an error."""
    if isinstance(document, list):
        return _google_routes(document)
    status = document.get("code", document.get("status", "OK"))
    if str(status).upper() != "OK":
        reason = document.get("message") or document.get("error_message") or status
        raise InputError(f"{name}: the router reports {str(reason)[:200]!r}. Ask it again.")
    if "sources_to_targets" in document:
        return _valhalla(document)
    if "rows" in document:
        return _google_matrix(document)
    if estimated := len(document.get("fallback_speed_cells", ())):
        notice(f"{name}: the router estimated {counted(estimated, 'pair')} as the crow flies.")
    unit = document.get("metadata", {}).get("query", {}).get("units", "m")
    return Answer(_matrix(document.get("durations")), _matrix(document.get("distances")), unit)


def _valhalla(document: dict[str, Any]) -> Answer:
    """Extract the matrices from Valhalla's answer, in its verbose or its concise form."""
    rows = document["sources_to_targets"]
    unit = document.get("units", "km")
    if isinstance(rows, dict):
        return Answer(_matrix(rows.get("durations")), _matrix(rows.get("distances")), unit)
    seconds, distances = (
        _matrix([[cell.get(key) for cell in row] for row in rows]) for key in ("time", "distance")
    )
    return Answer(seconds, distances, unit)


def _google_matrix(document: dict[str, Any]) -> Answer:
    """Extract the matrices from an answer of Google's Distance Matrix.

    The time in traffic is there only if it was asked for, and so comes first.
    """

    def matrix(*keys: str) -> Array | None:
        rows = (row["elements"] for row in document["rows"])
        return _matrix(
            [[next((x[k]["value"] for k in keys if k in x), None) for x in row] for row in rows]
        )

    return Answer(
        matrix("duration_in_traffic", "duration"),
        matrix("distance"),
        sources=document.get("origin_addresses", ()),
        destinations=document.get("destination_addresses", ()),
    )


def _google_routes(elements: list[dict[str, Any]]) -> Answer:
    """Extract the matrices from an answer of Google's Routes.

    The elements come in any order, and leave out a field whose value is 0.
    """
    pairs = np.array([[x.get("originIndex", 0), x.get("destinationIndex", 0)] for x in elements])
    sources, destinations = map(int, pairs.max(axis=0) + 1)
    if pairs.min() < 0 or is_mostly_empty(sources * destinations, len(pairs)):
        raise ValueError
    seconds, distances = np.full((2, sources, destinations), np.nan)
    for (row, column), element in zip(pairs, elements, strict=True):
        has_failed = bool(element.get("status", {}).get("code"))
        if not has_failed and element.get("condition") != "ROUTE_NOT_FOUND":
            seconds[row, column] = float(element.get("duration", "0s").removesuffix("s"))
            distances[row, column] = element.get("distanceMeters", 0)
    asked = {key for element in elements for key in element}
    return Answer(
        seconds if "duration" in asked else None, distances if "distanceMeters" in asked else None
    )


def _matrix(rows: Any) -> Array | None:
    """Convert nested lists to a matrix with NaN for null, or to None if they hold no number."""
    if rows is None:
        return None
    matrix = np.array(rows, float)
    if matrix.ndim != 2:
        raise ValueError
    return None if np.isnan(matrix).all() else matrix


def _table(name: str, answer: Answer, options: Options) -> Table:
    """Lay the matrices out as a row for each pair, with a column for time and one for distance."""
    unit = unit_called(answer.distance_unit)
    measures = {
        "duration": (answer.seconds, "s"),
        "distance": (answer.distances, unit.name if unit else answer.distance_unit),
    }
    costs, units = {}, {}
    for usual, (matrix, unit_name) in measures.items():
        if matrix is not None:
            column = options.length if options.length in _SYNONYMS[usual] else usual
            costs[column], units[column] = matrix, unit_name
    ((sources, destinations),) = {matrix.shape for matrix in costs.values()}
    site, client = np.divmod(np.arange(sources * destinations), destinations)
    frame = pl.DataFrame(
        {
            "site": _labels(answer.sources, sources).gather(site),
            "client": _labels(answer.destinations, destinations).gather(client),
            **{column: matrix.ravel() for column, matrix in costs.items()},
        }
    )
    roles = {"site": "site", "client": "client"}
    if options.length is None:
        roles[next(iter(costs))] = "cost"
    return replace(Table.of(name, frame), row_word="pair", units=units, roles=roles)


def _labels(names: Sequence[Any], count: int) -> pl.Series:
    """Return the router's names if they tell `count` places apart, and otherwise count from 1."""
    are_distinct = len(set(names)) == len(names) == count and all(names)
    return pl.Series([str(x) for x in (names if are_distinct else range(1, count + 1))])
