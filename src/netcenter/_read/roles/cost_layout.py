"""How a table of costs is laid out: a row for each pair, or a matrix; and which side is which."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.wording import counted, offer, option, some_of
from netcenter._read import usage
from netcenter._read.columns import kinds
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.roles.end_columns import Pair, end_columns, offer_ends
from netcenter._read.roles.lengths import length_column
from netcenter._read.tables import cells, names, numerals
from netcenter._read.tables.table import Table

_FAR_LARGER = 10
"""Numbers so many times the largest cost are no costs."""


def site_and_client(table: Table, nodes: Table | None, options: Options) -> Pair | None:
    """The two id columns of a long table; None for a matrix. `nodes` list the clients."""
    if options.source or options.target:
        return end_columns(table, options)
    header = table.frame.columns
    sites, clients = kinds.SITE.columns(table), kinds.CLIENT.columns(table)
    proposed = [*names.end_pairs(header), *zip(sites[:1], clients[:1], strict=False)]
    pair = next((each for each in proposed if _are_ids(table, each)), None)
    if pair := pair or _unnamed_pair(table):
        usage.mark_columns(table, *pair)
        return _sites_first(table, pair, nodes)
    return None


def _are_ids(table: Table, pair: Pair) -> bool:
    """Whether two columns that are named like ids are not just two sites of a matrix."""
    numeric = [column for column in pair if cells.is_numeric(table, column)]
    if not numeric or _usual_costs(table, pair):
        return True
    is_family = len(_family(table, pair[0])) > 2
    if (
        is_family
        or not choice.numeric(table, pair)
        or not all(_is_whole(table, x) for x in numeric)
    ):
        return False
    first = table.frame.columns[0]
    names_rows = not cells.is_numeric(table, first) and table.frame[first].is_unique().all()
    has_one_site = min(table.frame[column].n_unique() for column in pair) == 1
    return not names_rows or has_one_site or _form_a_grid(table, pair)


def _unnamed_pair(table: Table) -> Pair | None:
    """Whatever they are called, two columns are ids if they repeat and their pairs do not."""
    header = table.frame.columns
    words = [x for x in header[:10] if cells.sample(table, x).str.contains("^[A-Za-z]").any()]
    words = [column for column in words if not _holds_costs(table, column)]
    if len(header) < 3:
        return None
    if len(words) > 1 and _form_a_grid(table, (words[0], words[1]), times=1):
        return words[0], words[1]
    if len(header) > 3 and _numbers_the_rows(table, header[0]):
        header = header[1:]
    pair = header[0], header[1]
    if table.is_unnamed and len(header) == 3 and not cells.is_numeric(table, header[1]):
        return pair
    has_one_cost = len(header) == 3 or _usual_costs(table, pair)
    return pair if has_one_cost and _form_a_grid(table, pair) else None


def _numbers_the_rows(table: Table, column: str) -> bool:
    """Whether it is only the index that a program wrote."""
    some = cells.sample(table, column).to_list()
    counting = [str(i) for i in range(len(some) + 1)]
    return bool(kinds.BOOKKEEPING.proposed([column])) and some in (counting[:-1], counting[1:])


def _form_a_grid(table: Table, pair: Pair, times: int = 2) -> bool:
    """Whether each id comes so many `times` on average, and no pair comes twice."""
    most = max(table.frame[column].n_unique() for column in pair)
    if most == len(table.rows) or times * most > len(table.rows):
        return False
    return not table.frame[list(pair)].head(100_000).is_duplicated().any()


def _is_whole(table: Table, column: str) -> bool:
    return not cells.sample(table, column).str.contains(r"[.,]\d*[1-9]").any()


def _family(table: Table, column: str) -> list[str]:
    """The columns that are numbered or lettered like this one, as Site 1 and Site 2 are."""

    def stem(name: str) -> str | None:
        found = re.fullmatch(r"(.*?)(\d+|(?<=[ _])[A-Za-z])", name)
        return found and found[1]

    own = stem(column)
    return [column] if own is None else [x for x in table.frame.columns if stem(x) == own]


def _sites_first(table: Table, pair: Pair, nodes: Table | None) -> Pair:
    """The demand's own file settles it. Otherwise the names do, or else the first is the site."""
    first, second = (cells.text(table.first_rows(x), x).drop_nulls() for x in pair)
    listed = _share_listed(nodes, first), _share_listed(nodes, second)
    is_named = bool(kinds.SITE.proposed(pair[:1]))
    is_turned = bool(kinds.SITE.proposed(pair[1:]) or kinds.CLIENT.proposed(pair[:1]))
    if listed[0] > listed[1] or (listed[0] == listed[1] and is_turned and not is_named):
        pair, first, second = (pair[1], pair[0]), second, first
    are_one_set = len(first) == len(second) and len(set(first) - set(second)) <= 1 < len(first)
    is_sure = is_named or is_turned or listed[0] != listed[1] or are_one_set
    (inform if is_sure else notice)(
        f"{table.name}: took {counted(len(first), 'site')} from column {pair[0]!r}, and "
        f"{counted(len(second), 'client')} from {pair[1]!r}.",
        "" if is_sure else f"To swap them, add {offer_ends((pair[1], pair[0]))}.",
    )
    return pair


def _share_listed(nodes: Table | None, labels: pl.Series) -> float:
    """How well the best column of `nodes` matches these labels, from 0 to 1."""
    if nodes is None:
        return 0
    able = [x for x in nodes.frame.columns if choice.could_label(nodes, x)]
    return max((choice.share_among(nodes, x, labels) for x in able), default=0)


def _usual_costs(table: Table, taken: Sequence[str]) -> list[str]:
    return kinds.LENGTH.columns(table, taken) or kinds.OTHER_COST.columns(table, taken)


def cost_column(table: Table, pair: Pair, options: Options) -> str:
    """That of a long table: a length, or else a time or cost, or else its only other number."""
    only = None
    if options.length is None and not kinds.LENGTH.columns(table, pair):
        demands = kinds.LIKELY_DEMAND.every(table) + names.like(
            table.frame.columns, str(options.demand or "")
        )
        found = _usual_costs(table, pair) or choice.numeric(table, [*pair, *demands])
        only = found[0] if len(found) == 1 else None
        if len(found) > 1:
            raise InputError(
                f"{table.name} has no column that is clearly the cost. Choose among "
                f"{choice.listed(found)} with {option('length')}."
            )
    column = length_column(table, replace(options, unit_lengths=False), pair, False, only)
    assert column is not None
    usage.mark_columns(table, column)
    return column


class Matrix(NamedTuple):
    names: str | None
    """The column that names the rows."""
    costs: list[str]
    rows_are_sites: bool
    has_places: bool


def matrix_layout(table: Table, nodes: Table | None, options: Options) -> Matrix:
    first = _names_of_rows(table, nodes, options)
    usage.mark_columns(table, first)
    not_costs = [first, *names.like(table.frame.columns, str(options.demand or ""))]
    for kind in kinds.LIKELY_DEMAND, kinds.DEMAND, kinds.STATUS, kinds.UNITS:
        not_costs += kind.every(table)
    not_costs += [x for x in table.frame.columns[:1] if _numbers_the_rows(table, x)]
    rest = [column for column in table.frame.columns if column not in not_costs]
    if empty := [column for column in rest if cells.is_empty(table, column)]:
        inform(f"{table.name}: skipped {some_of(empty)}, with no costs.")
    costs = []
    for column in (each for each in rest if each not in empty):
        if _holds_costs(table, column):
            costs.append(column)
        elif not usage.current().has_used(table, column):
            notice(f"{table.name}: skipped column {column!r}, which holds no numbers.")
    axes = _coordinates(table, costs, options)
    costs = _without_summaries(table, [x for x in costs if x not in axes], options)
    if not costs:
        raise InputError(f"{table.name} has no column of costs. Give one for each site.")
    usage.mark_columns(table, *costs)
    return Matrix(first, costs, _rows_are_sites(table, first, costs, nodes), bool(axes))


def _without_summaries(table: Table, costs: list[str], options: Options) -> list[str]:
    """A column that is named like the least or the mean of each row is no site, if it is that."""
    proposed = kinds.SUMMARY.proposed(costs)
    sites = [column for column in costs if column not in proposed]
    if not proposed or not sites:
        return costs
    values = pl.DataFrame({x: numerals.numbers(table, x, options)[0] for x in costs})
    own = values[sites]
    summaries = own.min_horizontal(), own.max_horizontal(), own.mean_horizontal()
    for column in proposed:
        if any(
            np.allclose(values[column], x, rtol=0.01, atol=0.5, equal_nan=True) for x in summaries
        ):
            inform(f"{table.name}: skipped column {column!r}, which sums up each row.")
            costs = [x for x in costs if x != column]
    return costs


def _holds_costs(table: Table, column: str) -> bool:
    """If it only nearly does, its odd cells are refused later."""
    has_number = cells.sample(table, column).str.contains(r"^([-+]?[.,]?\d|(?i:inf)$)").any()
    return has_number or any(cells.is_numeric(table, x) for x in _family(table, column)[:3])


def _names_of_rows(table: Table, nodes: Table | None, options: Options) -> str | None:
    """None if the first column holds costs too."""
    if options.id is not None:
        return choice.chosen(table, options, "id")
    first, *rest = table.frame.columns
    if not cells.is_numeric(table, first):
        return first
    if table.headless:
        return None
    if rest and _numbers_the_rows(table, first) and cells.text(table, rest[0]).is_unique().all():
        is_listed = _share_listed(nodes, cells.text(table, rest[0])) == 1
        if is_listed or kinds.ROW_NAME.proposed(rest[:1]) or not _holds_costs(table, rest[0]):
            return rest[0]
    labels = cells.text(table, first)
    is_named = kinds.ROW_NAME.proposed([first]) or labels.to_list() == rest
    if is_named or (labels.is_unique().all() and _share_listed(nodes, labels) == 1):
        return first
    words = [x for x in rest if not cells.is_empty(table, x) and not _holds_costs(table, x)]
    if named := [x for x in words if cells.text(table, x).is_unique().all()][:1]:
        return named[0]
    if len(_family(table, first)) > 2 or first.isdecimal() or not _is_whole(table, first):
        return None
    raise InputError(
        f"{table.name}: cannot tell whether column {first!r} names the clients or holds costs. If "
        f"it names them, add {offer('id', first)}. If not, put a column of their names first."
    )


def _coordinates(table: Table, costs: Sequence[str], options: Options) -> Sequence[str]:
    """The columns that give the clients' places. X and Y may instead be sites like any other."""
    axes = choice.coordinates(table)[0] or ()
    if not axes or len(axes[0]) > 1:
        return axes
    others = [column for column in costs if column not in axes]
    if not others:
        return ()
    x, y, *some = (numerals.numbers(table, x, options)[0] for x in (*axes, *others[:20]))
    xy, cost = x.append(y).to_numpy(), pl.concat(some).to_numpy()
    if (xy < 0).any() or (xy > _FAR_LARGER * cost[np.isfinite(cost)].max(initial=0)).any():
        return axes
    if axes[0].isupper() or any(len(name) == 1 and name.islower() for name in others):
        notice(
            f"{table.name}: took columns {axes[0]!r} and {axes[1]!r} for sites.",
            "If they are coordinates, call them easting and northing.",
        )
        return ()
    return axes


def _rows_are_sites(
    table: Table, first: str | None, costs: Sequence[str], nodes: Table | None
) -> bool:
    """The demand's own file settles it. Otherwise rows are clients, unless their header differs."""
    by_row = 0 if first is None else _share_listed(nodes, cells.text(table, first))
    by_column = 0 if table.headless or first is None else _share_listed(nodes, pl.Series(costs))
    header = [] if first is None or table.headless else [first]
    is_named = bool(names.matching(header, ["(sites?|facility|facilities)(id|name)?"]))
    are_sites = is_named if by_row == by_column else by_column > by_row
    is_sure = is_named or by_row != by_column or kinds.CLIENT.proposed(header)
    rows, others = ("sites", "clients") if are_sites else ("clients", "sites")
    (inform if is_sure else notice)(
        f"{table.name}: took its {counted(len(table.rows), 'row')} for {rows}, and these columns "
        f"for {others}: {some_of(costs)}.",
        "If the rows are the sites, call the first column 'site'."
        if header and not is_sure
        else "",
    )
    return are_sites
