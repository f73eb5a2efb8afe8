"""Interprets a table of costs that has a row for each pair of site and client."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.wording import counted, option
from netcenter._read.columns import catalogue
from netcenter._read.columns.quantities import Quantity
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.roles.cost_columns import (
    family,
    holds_costs,
    is_whole,
    numbers_the_rows,
    share_listed,
)
from netcenter._read.roles.end_columns import Pair, end_columns, offer_ends
from netcenter._read.roles.interpretation import Interpretation, Roles
from netcenter._read.roles.lengths import checked_against_rivals
from netcenter._read.roles.rows import select_rows
from netcenter._read.roles.totals import Suspects, says_total
from netcenter._read.tables import cells, names
from netcenter._read.tables.table import Table


@dataclass(frozen=True, eq=False, kw_only=True)
class LongTable(Interpretation):
    site: str
    client: str
    cost: Quantity
    idle: pl.Series
    """The clients of the rows that were switched off."""


def interpret_long_table(
    table: Table, pair: Pair, nodes: Table | None, options: Options
) -> LongTable:
    """Decide the role of each column of a table with a row for each site and client.

    `pair` is the columns of those two, and `nodes` may give the demand.
    """
    rows_read = len(table.rows)
    roles = Roles(table, options)
    site, client = pair
    lacks_an_id = cells.is_blank(table, site) | cells.is_blank(table, client)
    is_called_total = says_total(table.frame[site]) | says_total(table.frame[client])
    suspects = Suspects(pair, lacks_an_id, is_called_total)
    table, off = select_rows(table, suspects, options, roles, None)
    idle = cells.text(off, client).drop_nulls().unique(maintain_order=True)
    roles.give("site", site, keyword="source")
    roles.give("client", client, keyword="target")
    column = _cost_column(table, pair, options, roles)
    cost = Quantity.of(table, column, "length")
    roles.give_quantity("cost", cost, "length")
    demand = None if nodes else _demand(table, pair, column, options)
    roles.give_quantity("demand", demand, "demand")
    return LongTable(
        table=table,
        holds="costs",
        rows_read=rows_read,
        roles=roles,
        demand=demand,
        site=site,
        client=client,
        cost=cost,
        idle=idle,
    )


def site_and_client(table: Table, nodes: Table | None, options: Options) -> Pair | None:
    """Return the columns of site and client in a long table, or None for a matrix."""
    if options.source or options.target:
        return end_columns(table, options)
    header = table.frame.columns
    site, client = table.column_with("site"), table.column_with("client")
    if site is not None and client is not None:
        return site, client
    if _is_square(table):
        return None
    sites, clients = catalogue.SITE.columns(table), catalogue.CLIENT.columns(table)
    proposed = [*names.end_pairs(header), *zip(sites[:1], clients[:1], strict=False)]
    pair = next((each for each in proposed if _are_ids(table, each)), None)
    if pair := pair or _unnamed_pair(table):
        return _sites_first(table, pair, nodes)
    return None


def _is_square(table: Table) -> bool:
    """Tell whether the first column lists the other columns, whatever they are called."""
    first, *others = table.frame.columns
    if len(table.rows) != len(others) or table.is_unnamed:
        return False
    return set(cells.text(table, first)) == set(others)


def _are_ids(table: Table, pair: Pair) -> bool:
    """Tell whether two columns that are named like ids are that, and not sites of a matrix."""
    numeric = [column for column in pair if cells.is_numeric(table, column)]
    first = table.frame.columns[0]
    if not numeric or (first in pair and _usual_costs(table, pair)):
        return True
    names_rows = not cells.is_numeric(table, first) and table.frame[first].is_unique().all()
    if _usual_costs(table, pair):
        return not names_rows or all(is_whole(table, x) for x in numeric)
    is_family = len(family(table, pair[0])) > 2
    if is_family or not choice.numeric(table, pair) or not all(is_whole(table, x) for x in numeric):
        return False
    has_one_site = min(table.frame[column].n_unique() for column in pair) == 1
    return not names_rows or has_one_site or _form_a_grid(table, pair)


def _unnamed_pair(table: Table) -> Pair | None:
    """Find two id columns by their data alone: their values repeat, and their pairs do not."""
    header = table.frame.columns
    words = [x for x in header[:10] if cells.sample(table, x).str.contains("^[A-Za-z]").any()]
    words = [column for column in words if not holds_costs(table, column)]
    if len(header) < 3:
        return None
    if len(words) > 1 and _form_a_grid(table, (words[0], words[1]), times=1):
        return words[0], words[1]
    if len(header) > 3 and numbers_the_rows(table, header[0]):
        header = header[1:]
    pair = header[0], header[1]
    if table.is_unnamed and len(header) == 3 and not cells.is_numeric(table, header[1]):
        return pair
    has_one_cost = len(header) == 3 or _usual_costs(table, pair)
    return pair if has_one_cost and _form_a_grid(table, pair) else None


def _form_a_grid(table: Table, pair: Pair, times: int = 2) -> bool:
    """Tell whether each id comes so many `times` on average, and no pair comes twice."""
    most = max(table.frame[column].n_unique() for column in pair)
    if most == len(table.rows) or times * most > len(table.rows):
        return False
    return not table.frame[list(pair)].head(100_000).is_duplicated().any()


def _sites_first(table: Table, pair: Pair, nodes: Table | None) -> Pair:
    """Order two id columns as site and client, and say which was taken for which.

    The demand's own file settles it. Otherwise the names do, or else the first is the site.
    """
    first, second = (cells.text(table.first_rows(x), x).drop_nulls() for x in pair)
    listed = share_listed(nodes, first), share_listed(nodes, second)
    is_named = bool(catalogue.SITE.proposed(pair[:1]))
    is_turned = bool(catalogue.SITE.proposed(pair[1:]) or catalogue.CLIENT.proposed(pair[:1]))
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


def _usual_costs(table: Table, taken: Sequence[str]) -> list[str]:
    """Return the columns named like a length, or else those named like a time or a cost."""
    return catalogue.LENGTH.columns(table, taken) or catalogue.OTHER_COST.columns(table, taken)


def _cost_column(table: Table, pair: Pair, options: Options, roles: Roles) -> str:
    """Return a column of lengths, or else of times or costs, or else the only other numbers."""
    if options.length is not None:
        return choice.chosen(table, options, "length")
    demands = catalogue.LIKELY_DEMAND.every(table)
    demands += choice.lookup(table, options.demand)
    if fixed := table.column_with("cost"):
        return checked_against_rivals(table, fixed, pair, options, roles)
    found = _usual_costs(table, pair) or choice.numeric(table, [*pair, *demands])
    if len(found) > 1:
        raise InputError(
            f"{table.name} has no column that is clearly the cost. Choose among "
            f"{choice.listed(found)} with {option('length')}."
        )
    column = found[0] if found else choice.guessed_length(table, pair, is_located=False)
    if column is None:
        raise InputError(
            f"{table.name} has no column of costs. To measure its lines as a network, leave out "
            f"{option('costs', True)}."
        )
    return checked_against_rivals(table, column, pair, options, roles)


def _demand(table: Table, pair: Pair, cost: str, options: Options) -> Quantity | None:
    """Find the column of a long table that gives each client's demand, if there is one."""
    others = choice.numeric(table, [*pair, cost, *catalogue.DEMAND.every(table)])
    clients = len(table.first_rows(pair[1]).rows) if others else 0
    # A number that differs among one client's rows is another cost, and not its demand.
    varying = [x for x in others if len(table.first_rows(pair[1], x).rows) > clients]
    return choice.demand(table, options, [*pair, cost, *varying], required=False)
