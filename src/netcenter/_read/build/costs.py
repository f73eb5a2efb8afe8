"""The rules for a table of costs: a matrix, or rows of site, client and cost."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import notice, routine
from netcenter._base.numbers import INFINITY, Array
from netcenter._base.wording import counted, option, some_of
from netcenter._model.labels import Labels
from netcenter._model.network import Costs, Draft
from netcenter._read.account import enter, mark_columns
from netcenter._read.build.demand import row_demands
from netcenter._read.build.listings import Taken
from netcenter._read.build.numbering import numbered, places_of_points
from netcenter._read.maps.points import has_points, read_points
from netcenter._read.options import Options
from netcenter._read.roles import columns, kinds, names
from netcenter._read.roles.end_columns import end_columns
from netcenter._read.roles.lengths import length_column
from netcenter._read.tables import cells, numerals
from netcenter._read.tables.rows import switched_off, without_totals
from netcenter._read.tables.table import Table

_SITE = "(site|facility|store|depot|warehouse|station|candidate)(id|name)?"
_CLIENT = "(client|customer|demandpoint|destination|tract|zone)(id|name)?"
_MOST_CELLS = 5 * 10**8
_ROW_NAMES = [_CLIENT, *names.ID, *kinds.BOOKKEEPING.patterns, "from|to|origin|fromto|tofrom|place"]


def read_costs(table: Table, taken: Taken, options: Options) -> Draft:
    """The columns that it uses are entered in `taken`."""
    if len(table.rows) == 0:
        raise InputError(f"{table.name} holds no costs. Give a row for each client.")
    pair = _site_and_client(table, options)
    draft = (
        _from_matrix(table, taken, options)
        if pair is None
        else _from_rows(table, pair, taken, options)
    )
    assert draft.costs is not None
    if missing := int(np.isinf(draft.costs.matrix).sum()):
        notice(
            f"{table.name} gives no cost for {counted(missing, 'pair')} of site and client, so "
            "there is no way between them."
        )
    return draft


def _site_and_client(table: Table, options: Options) -> tuple[str, str] | None:
    """None for a matrix."""
    every = table.frame.columns
    if options.source or options.target:
        return end_columns(table, options)
    if table.headless:
        return (every[0], every[1]) if len(every) == 3 and _are_ids(table) else None
    if names.end_pairs(every):
        return end_columns(table, options)
    sites, clients = names.matching(every, [_SITE, "name"]), names.matching(every, [_CLIENT])
    return (sites[0], clients[0]) if sites and clients else None


def _are_ids(table: Table) -> bool:
    """Whether the first two of three unnamed columns are sites and clients."""
    first, second = (cells.text(table, column) for column in table.frame.columns[:2])
    if not cells.is_numeric(table, table.frame.columns[1]):
        return True
    repeat = 2 * max(first.n_unique(), second.n_unique()) <= len(first)
    return repeat and not pl.DataFrame([first, second]).is_duplicated().any()


def _from_rows(table: Table, pair: tuple[str, str], taken: Taken, options: Options) -> Draft:
    table = without_totals(
        table, cells.text(table, pair[0]).is_null() | cells.text(table, pair[1]).is_null(), options
    )
    table = enter("costs", table.without(switched_off(table, options, is_network=True)))
    rest = [column for column in table.frame.columns if column not in pair]
    usual = kinds.LENGTH.proposed(rest) or kinds.OTHER_COST.proposed(rest)
    if options.length is None and len(usual) == 1:
        cost = (
            length_column(table, options, pair, False) if kinds.LENGTH.proposed(rest) else usual[0]
        )
    else:
        cost = columns.length(table, replace(options, unit_lengths=False), pair, False)
    assert cost is not None
    none = pl.Series([], dtype=pl.String)
    (sites, (site, _)), (clients, (client, _)) = (
        numbered([cells.labels(table, x)], none) for x in pair
    )
    _check_cells(table.name, len(clients) * len(sites))
    matrix = np.full((len(clients), len(sites)), INFINITY)
    cell = client.astype(np.int64) * len(sites) + site
    np.minimum.at(matrix.ravel(), cell, _costs(table, cost, options))
    if repeats := len(cell) - pl.Series(cell).n_unique():
        notice(
            f"{table.name}: merged {counted(repeats, 'repeated pair')}, keeping the least cost of "
            "each."
        )
    routine(
        f"{table.name}: took {counted(len(sites), 'site')} from column {pair[0]!r}, and "
        f"{counted(len(clients), 'client')} from {pair[1]!r}."
    )
    column = columns.demand(table, options, [*pair, cost], required=False)
    taken.update(source=pair[0], target=pair[1], length=cost, demand=column)
    return Draft.of_costs(
        _demand_once(table, column, client, options), clients, Costs(matrix, sites)
    )


def _check_cells(name: str, count: int) -> None:
    if count > _MOST_CELLS:
        raise InputError(
            f"{name} would make a table of {count:,} costs, and the limit is {_MOST_CELLS:,}. If "
            f"its rows are edges, leave out {option('costs', True)}."
        )


def _demand_once(table: Table, column: str | None, client: Array, options: Options) -> Array:
    """A client's rows repeat its demand, or leave it blank."""
    values, demand = row_demands(table, column, options), np.zeros(client.max() + 1)
    np.maximum.at(demand, client, values)
    if column is not None:
        differs = (
            pl.Series(values != demand[client])
            & numerals.numbers(table, column, options)[0].is_not_null()
        )
        table.refuse(
            differs,
            column,
            "{} differs from this client's demand in another row. Give it the same in each.",
        )
    return demand


def _from_matrix(table: Table, taken: Taken, options: Options) -> Draft:
    first, *rest = table.frame.columns
    says_total = cells.text(table, first).str.contains(names.TOTAL).fill_null(False)
    table = without_totals(table, says_total, options, by_sum=False)
    if rest and re.match(names.TOTAL, rest[-1]) and not kinds.DEMAND.proposed(rest[-1:]):
        notice(f"{table.name}: skipped column {rest[-1]!r}, as one of totals.")
        table = replace(table, frame=table.frame.drop(rest.pop()))
    if table.headless and cells.is_numeric(table, first):
        clients, rest = (
            pl.int_range(1, len(table.rows) + 1, eager=True).cast(pl.String),
            [first, *rest],
        )
    else:
        if (
            cells.is_numeric(table, first)
            and not names.matching([first], _ROW_NAMES)
            and options.id is None
        ):
            raise InputError(
                f"{table.name}: cannot tell whether column {first!r} names the clients or holds "
                f"costs. If it names them, add {option('id', first)}. If not, put a column of "
                "their names first."
            )
        first = first if options.id is None else columns.chosen(table, options, "id")
        clients, rest = cells.labels(table, first), [x for x in table.frame.columns if x != first]
        table.refuse(
            ~clients.is_first_distinct(),
            first,
            f"{{}} has a row already. Give each client one; or name the columns of site and "
            f"client with {option('source')} and {option('target')}.",
        )
        taken["id"] = first
    if not table.headless and names.matching([first], ["(sites?|facility|facilities)(id|name)?"]):
        return _from_rows_of_sites(table, first, options)
    own = columns.usual(table, kinds.DEMAND, option("demand"), [first])
    column = own if options.demand is None else columns.chosen(table, options, "demand")
    others = [*(columns.coordinates(table)[0] or ()), *kinds.LIKELY_DEMAND.every(table)]
    sites = [site for site in rest if site not in (own, column, *others)]
    taken["demand"] = column = None if options.unit_demand else column
    if not sites:
        raise InputError(f"{table.name} has no column of costs. Give one for each site.")
    mark_columns(enter("costs", table), first, *sites)
    matrix = np.column_stack([_costs(table, site, options) for site in sites])
    notice(
        f"{table.name}: took its {counted(len(clients), 'row')} for clients, and these columns "
        f"for sites: {some_of(sites)}."
    )
    draft = Draft.of_costs(
        row_demands(table, column, options),
        Labels(clients),
        Costs(matrix, Labels(pl.Series(sites))),
    )
    if not has_points(table):
        return draft
    return replace(
        draft,
        places=places_of_points(
            read_points(table, options), np.arange(len(clients)), len(clients), options.crs
        ),
    )


def _from_rows_of_sites(table: Table, first: str, options: Options) -> Draft:
    clients = [
        x for x in table.frame.columns if x not in (first, *(columns.coordinates(table)[0] or ()))
    ]
    if not clients or options.demand is not None:
        raise InputError(
            f"{table.name} has a row for each site, by its column {first!r}. Give a column for "
            f"each client, and their demand with {option('nodes')}."
        )
    notice(
        f"{table.name}: took its rows for sites, by column {first!r}, and these columns for "
        f"clients: {some_of(clients)}."
    )
    costs = Costs(
        np.array([_costs(table, x, options) for x in clients]), Labels(cells.labels(table, first))
    )
    return Draft.of_costs(np.ones(len(clients)), Labels(pl.Series(clients)), costs)


def _costs(table: Table, column: str, options: Options) -> Array:
    """A blank is no way."""
    values = numerals.numbers(table, column, options)[0].fill_nan(None)
    table.refuse(
        values < 0, column, "{} is negative. Give a cost of 0 or more, or a blank for no way."
    )
    return values.fill_null(INFINITY).to_numpy()
