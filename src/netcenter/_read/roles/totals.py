"""Rows and columns that sum up others. A name only proposes one: its numbers must bear that out."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import with_notices
from netcenter._base.numbers import NEGLIGIBLE, Array
from netcenter._read.options import Options
from netcenter._read.tables import cells, names, numerals
from netcenter._read.tables.table import Table

_TOTAL = r"(?i)^(grand |sub-? ?)?(totals?|sum|summe|gesamt(summe)?|totaal|totale|somme)\b.{0,20}$"

_STATISTICS = {
    "sum": "total totals sum summe gesamt gesamtsumme totaal totale somme grand",
    "min": "min minimum nearest closest best mintime mincost mindist mindistance",
    "max": "max maximum farthest worst maxtime maxcost maxdist maxdistance",
    "mean": "mean average avg",
}
"""The words with which the name of a column of each statistic begins."""

_MOST_TRIED = 50
"""So many columns of a wide matrix are evidence enough."""

_NEAR = 0.1
"""A row within this share of the sum may be a total that is out of date."""

_HIDDEN_DIGITS = 1e-3
"""A sheet adds digits that it does not show, so a row that is no place may be off by this share."""


class Suspects(NamedTuple):
    """The rows of a table that may be totals."""

    labels: Sequence[str]
    """The columns that name places, whose numbers are not summed."""
    unidentified: pl.Series | None = None
    """These lack an end, a vertex or coordinates, and so cannot be data."""
    others: pl.Series | None = None
    """These are data, unless they are called totals and their numbers bear that out."""


class Totals(NamedTuple):
    is_total: Array
    is_false: Array
    """The rows that are called totals and cannot be data, but do not add up."""
    is_doubtful: Array
    """The rows that are called totals and nearly add up, but are kept as data."""


class _Evidence(NamedTuple):
    """What the cells of each proposed row show. A mean of the others, or a 0, shows nothing."""

    is_sum: Array
    is_near_sum: Array
    is_other: Array


def says_total(labels: pl.Series) -> pl.Series:
    """Mark the labels that begin with a word for a total."""
    if labels.dtype == pl.String:
        return labels.str.contains(_TOTAL).fill_null(False)
    if labels.dtype != pl.Categorical:
        return pl.repeat(False, len(labels), eager=True)
    different = labels.unique().cast(pl.String)
    totals = different.filter(says_total(different))
    if len(totals) == 0:
        return pl.repeat(False, len(labels), eager=True)
    return labels.cast(pl.String).is_in(totals.implode()).fill_null(False)


def total_rows(table: Table, suspects: Suspects, options: Options) -> Totals:
    """Decide which of the suspected rows are totals, by whether their numbers add up."""
    nothing = np.zeros(len(table.rows), bool)
    unidentified = nothing if suspects.unidentified is None else suspects.unidentified.to_numpy()
    others = nothing if suspects.others is None else suspects.others.to_numpy()
    is_called = _called_totals(table, unidentified | others)
    is_proposed = is_called.copy()
    if len(table.rows) > 2 and unidentified.sum() == 1:  # A sheet's last row needs no label.
        is_proposed[-1] |= unidentified[-1]
    if not is_proposed.any() or is_proposed.all():
        return Totals(nothing, nothing, nothing)

    rows = np.flatnonzero(is_proposed)
    shown = np.zeros((3, len(rows)), bool)
    for column in islice(_columns_with_numbers(table.take(rows), suspects.labels), _MOST_TRIED):
        if (numbers := _numbers(table, column, options)) is not None:
            shown |= _evidence(*numbers, rows, unidentified[rows])
    some = _Evidence(*shown)
    fits = some.is_sum & ~some.is_other
    for column in suspects.labels:  # A name is that of a total in all of its rows, or in none.
        names_here = cells.text(table.take(rows), column)
        real_names = names_here.filter(says_total(names_here) & pl.Series(~fits))
        fits &= ~names_here.is_in(real_names.implode()).fill_null(False).to_numpy()
    is_total, is_doubtful = nothing.copy(), nothing.copy()
    is_empty = is_called[rows] & ~some.is_other
    is_total[rows] = np.where(unidentified[rows], some.is_sum | is_empty, fits)
    is_doubtful[rows] = some.is_near_sum & ~unidentified[rows] & ~fits
    return Totals(is_total, is_called & unidentified & ~is_total, is_doubtful)


def summary_columns(table: Table, columns: Sequence[str], options: Options) -> list[str]:
    """Return the `columns` that hold the sum, least, most or mean of the others in each row."""
    statistic_of = {word: name for name, words in _STATISTICS.items() for word in words.split()}
    proposed = {
        x: statistic_of[w] for x in columns for w in names.words(x)[:1] if w in statistic_of
    }
    if not proposed:
        return []
    values = pl.DataFrame({x: numerals.numbers(table, x, options)[0] for x in columns})
    found: list[str] = []
    for column, statistic in proposed.items():
        given, written = numerals.numbers(table, column, options)
        # Another proposed column may be a summary too, or a site such as Mean Lane.
        for left_out in proposed.keys(), {column, *found}:
            parts = values.drop(left_out)
            terms = parts.width if statistic == "sum" else 0
            if parts.width > 1 and np.allclose(
                given,
                getattr(parts, f"{statistic}_horizontal")(),
                rtol=NEGLIGIBLE,
                atol=_rounding(written).min() + terms * _hidden_in_each(written),
                equal_nan=True,
            ):
                found.append(column)
                break
    return found


def _called_totals(table: Table, among: Array) -> Array:
    """Mark the rows `among` these in which some cell begins with a word for a total."""
    rows = np.flatnonzero(among)
    is_called = np.zeros(len(among), bool)
    if len(rows):
        for column in table.frame[rows].select(pl.col(pl.String, pl.Categorical)):
            is_called[rows] |= says_total(column).to_numpy()
    return is_called


def _columns_with_numbers(table: Table, skipped: Sequence[str]) -> Iterator[str]:
    """Yield the columns in which some cell has a digit."""
    for column in table.frame.columns:
        if column not in skipped and cells.sample(table, column).str.contains(r"\d").any():
            yield column


def _numbers(table: Table, column: str, options: Options) -> tuple[Array, pl.Series] | None:
    """Return a column as floats and as written, or None if it has a cell that is no number.

    If that column is used, the cell is refused later.
    """
    try:
        (values, written), _ = with_notices(lambda: numerals.numbers(table, column, options))
    except InputError:
        return None
    return values.to_numpy(), written


def _evidence(values: Array, written: pl.Series, rows: Array, is_unidentified: Array) -> _Evidence:
    """Compare each of `rows` with all other rows, all above it, and the blocks on either side."""
    known = np.where(np.isfinite(values), values, 0)
    is_term = np.ones(len(values), bool)
    is_term[rows] = False
    block = np.searchsorted(rows, np.flatnonzero(is_term))
    sums, counts = (np.bincount(block, x, len(rows) + 1) for x in (known[is_term], None))
    total = values[rows]
    rounding = _rounding(written.gather(rows)) + NEGLIGIBLE * abs(total)
    term_rounding = _hidden_in_each(written.filter(is_term).head(1000))
    is_sum, is_near_sum, is_mean = np.zeros((3, len(rows)), bool)
    for added, count in (
        (sums.sum(), counts.sum()),
        (known.cumsum()[rows] - known[rows], rows),
        (sums[:-1], counts[:-1]),
        (sums[1:], counts[1:]),
    ):
        slack = rounding + count * term_rounding + is_unidentified * _HIDDEN_DIGITS * abs(total)
        has_terms = count >= np.where(is_unidentified, 1, 2)
        is_sum |= has_terms & (abs(total - added) <= slack)
        is_near_sum |= has_terms & (abs(total - added) <= slack + _NEAR * abs(total))
        is_mean |= has_terms & (abs(total * count - added) <= rounding * count) & ~is_unidentified
    is_number = np.isfinite(total) & (total != 0)
    return _Evidence(is_number & is_sum, is_number & is_near_sum, is_number & ~is_sum & ~is_mean)


def _hidden_in_each(written: pl.Series) -> float:
    """Return how far a shown term may be from the one that was added. Whole numbers are exact."""
    rounding = float(_rounding(written).min(initial=0.5))
    return rounding if rounding < 0.5 else 0


def _rounding(written: pl.Series) -> Array:
    """Return half a unit of each number's last written digit."""
    text = written.cast(pl.String)
    if written.dtype.is_float():
        text = text.str.strip_suffix(".0")
    decimals = text.str.extract(r"\.(\d*)").str.len_chars().fill_null(0).cast(pl.Float64)
    exponent = text.str.extract(r"[eE]([-+]?\d{1,2})$").cast(pl.Float64).fill_null(0)
    rounding: Array = 0.5 * 10 ** (exponent - decimals).to_numpy()
    return rounding
