"""Which length each row has: that of a column, unless the column cannot be right."""

from collections.abc import Mapping, Sequence

import numpy as np

from netcenter._base.errors import InputError
from netcenter._base.notices import notice, with_notices
from netcenter._base.numbers import Array
from netcenter._base.wording import offer
from netcenter._geometry.crs import is_mercator, turn_of
from netcenter._geometry.ground import EQUATOR_RADIUS, Ground
from netcenter._geometry.lines import rough_lengths
from netcenter._model.places import DEGREES, Shapes, within_globe
from netcenter._read.columns import catalogue
from netcenter._read.columns.units import unit_of
from netcenter._read.options import Options
from netcenter._read.roles.interpretation import Roles
from netcenter._read.tables import numerals
from netcenter._read.tables.table import Table

_SHORTEST_DEGREE, _LONGEST_DEGREE = 15_000, 112_000
"""In metres: from east to west near a pole, and from north to south."""


def checked_against_rivals(
    table: Table, column: str, ends: Sequence[str], options: Options, roles: Roles
) -> str:
    """Return the `column` that was guessed for the length, or its rival if it is in degrees."""
    taken = column, *ends
    of_rivals = catalogue.LENGTH, catalogue.OTHER_COST, catalogue.TOTAL_LENGTH
    rivals = [rival for column_type in of_rivals for rival in column_type.every(table, taken)]
    ratios = {rival: _ratios(table, rival, column, options) for rival in rivals}
    ratios = {rival: ratio for rival, ratio in ratios.items() if len(ratio)}
    for rival, ratio in ratios.items():
        metres = np.median(ratio) * (1000 if unit_of(table, rival, "length") == "km" else 1)
        is_degree = _SHORTEST_DEGREE < metres < _LONGEST_DEGREE and catalogue.LENGTH.proposed(
            [rival]
        )
        if is_degree and _may_be_degrees(table, column, ratios, options):
            notice(f"{table.name}: column {column!r} is in degrees; took {rival!r} for the length.")
            roles.give(None, column, reason="in degrees")
            return rival
    for rival, ratio in ratios.items():
        if np.ptp(np.quantile(ratio, [0.05, 0.95])) <= 0.02 * np.median(ratio):
            roles.give(None, rival, reason=f"in proportion to {column!r}")
        elif options.speed is None:
            roles.give(None, rival, reason="another length or cost")
            notice(
                f"{table.name}: took column {column!r} for the length.",
                f"To go by {rival!r} instead, add {offer('length', rival)}.",
            )
    return column


def _may_be_degrees(
    table: Table, column: str, ratios: Mapping[str, Array], options: Options
) -> bool:
    """Tell whether a column without a unit is a length, and so could be in degrees.

    An hour takes a car about as far as a degree, so a cost must be shown to be a length.
    """
    if unit_of(table, column, "length"):
        return False
    copies = [rival for rival, ratio in ratios.items() if np.allclose(ratio, 1, rtol=1e-3)]
    if catalogue.LENGTH.proposed([column, *copies]):
        return True
    if table.geometry is None:
        return False
    import shapely

    given = numerals.numbers(table, column, options)[0].to_numpy()
    return bool(np.allclose(given, shapely.length(table.geometry), rtol=1e-2))


def _is_a_cost(column: str) -> bool:
    """Tell whether a column is named like a time or a cost, and not like a distance."""
    return bool(catalogue.OTHER_COST.proposed([column]) or catalogue.TIME.proposed([column]))


def _ratios(table: Table, top: str, bottom: str, options: Options) -> Array:
    """Divide one column by another, in the rows where both are positive numbers."""
    try:
        (a, b), _ = with_notices(
            lambda: [numerals.numbers(table, each, options)[0].to_numpy() for each in (top, bottom)]
        )
    except InputError:
        return np.zeros(0)
    usable = (a > 0) & (b > 0) & np.isfinite(a) & np.isfinite(b)
    ratios: Array = a[usable] / b[usable]
    return ratios


def fits_the_lines(
    table: Table, column: str, length: Array, lines: Shapes, row: Array, options: Options
) -> bool:
    """Tell whether to keep a column of lengths, or to measure the lines instead.

    Each of the `lines` is part of some `row`. A doubt gives a notice.
    """
    crs = options.crs or table.crs
    given = length.astype(float)
    turn = DEGREES if crs is None else turn_of(crs)
    if turn is not None and not within_globe(lines.points, turn):
        turn = None
    if crs is not None and turn is not None:
        flat = np.bincount(row, rough_lengths(lines, Ground(None, None)), len(given))
        if np.allclose(given, flat, rtol=1e-2, atol=1e-6):
            notice(f"{table.name}: column {column!r} is in degrees; measured the lines instead.")
            return False
    if crs is not None and _are_web_mercators(given, lines, row, crs, turn):
        fault = f"{table.name}: column {column!r} holds lengths on a Web Mercator map, not metres"
        if options.length is not None:
            notice(f"{fault}.", f"To measure the lines, add {offer('length', 'geometry')}.")
            return True
        notice(
            f"{fault}; measured the lines instead.",
            f"To go by it, add {offer('length', column)}.",
        )
        return False
    if options.length is not None or table.is_written or _is_a_cost(column):
        return True

    # Shares of the whole are compared, since the column may be in any unit.
    drawn = np.bincount(row, rough_lengths(lines, Ground(crs, turn)), len(given))
    with np.errstate(all="ignore"):
        given, drawn = given / given.sum(), drawn / drawn.sum()
    if not np.isfinite(drawn).all() or np.abs(given - drawn).sum() < 0.1:
        return True
    if len(given) >= 10 and np.abs(np.sort(given) - np.sort(drawn)).sum() < 1e-4:
        notice(
            f"{table.name}: column {column!r} holds the lines' lengths in the wrong rows; "
            "measured the lines instead. Its other columns may be out of step too."
        )
        return False
    notice(
        f"{table.name}: took column {column!r} for the length, though it is out of proportion to "
        "the lines.",
        f"To measure them instead, add {offer('length', 'geometry')}.",
    )
    return True


def _are_web_mercators(
    given: Array, lines: Shapes, row: Array, crs: str, turn: float | None
) -> bool:
    """Tell whether lengths are those of that projection, where it stretches them noticeably."""
    if turn == DEGREES:
        longitude, latitude = np.radians(lines.points).T
        with np.errstate(all="ignore"):
            points = EQUATOR_RADIUS * np.column_stack([longitude, np.arcsinh(np.tan(latitude))])
        stretch = 1 / np.cos(np.median(latitude))
    elif is_mercator(crs):
        points = lines.points
        stretch = 1 / Ground(crs, None).ground_scale(points[:1])[0]
    else:
        return False
    flat = np.bincount(
        row, rough_lengths(lines._replace(points=points), Ground(None, None)), len(given)
    )
    return bool(stretch > 1.02 and np.allclose(given, flat, rtol=1e-3, atol=0.5))
