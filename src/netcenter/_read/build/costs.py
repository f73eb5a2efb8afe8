"""From a table of costs, long or wide, to a matrix with its clients and sites."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import INFINITY, Array
from netcenter._base.wording import counted, option, some_of
from netcenter._model.labels import Labels
from netcenter._model.network import Costs, Draft
from netcenter._read.build.demand import row_demands
from netcenter._read.build.listings import Taken
from netcenter._read.build.numbering import note_case, places_of_points
from netcenter._read.columns import kinds
from netcenter._read.columns.units import in_one_unit
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.roles.cost_layout import cost_column, matrix_layout, site_and_client
from netcenter._read.roles.end_columns import Pair
from netcenter._read.roles.points import read_points
from netcenter._read.roles.rows import switched_off, without_totals
from netcenter._read.tables import cells, names, numerals
from netcenter._read.tables.table import Table
from netcenter._read.usage import enter

_MOST_CELLS = 5 * 10**8


def read_costs(
    table: Table, nodes: Table | None, taken: Taken, options: Options
) -> tuple[Draft, pl.Series]:
    """The draft, and the clients that were switched off. Its columns are entered in `taken`."""
    if len(table.rows) == 0:
        raise InputError(f"{table.name} holds no costs. Give a row for each client.")
    pair = site_and_client(table, nodes, options)
    whole = _without_totals(table, pair, options)
    off = switched_off(whole, options, is_network=True)
    table = enter("costs", whole.without(off) if off.any() else whole)
    if pair is None:
        draft = _from_matrix(table, nodes, taken, options)
    else:
        draft = _from_rows(table, pair, taken, options)
    draft = _with_implied_costs(draft, table.name)
    assert draft.costs is not None
    for labels in draft.labels, draft.costs.sites:
        note_case(table.name, labels)
    if missing := int(np.isinf(draft.costs.matrix).sum()):
        notice(
            f"{table.name} gives no cost for {counted(missing, 'pair')} of site and client, so "
            "there is no way between them."
        )
    idle = pl.Series([], dtype=pl.String)
    if off.any() and (column := taken["id"] if pair is None else pair[1]):
        idle = cells.text(whole.without(~off), column).drop_nulls().unique(maintain_order=True)
        idle = idle.filter(pl.Series(draft.labels.find_texts(idle) < 0))
    if pair is not None and len(idle):
        notice(f"{table.name}: left out {some_of(idle.to_list())}, for whom no row is left.")
    return draft, idle


def _without_totals(table: Table, pair: Pair | None, options: Options) -> Table:
    if pair is not None:
        lacks_an_id = cells.is_blank(table, pair[0]) | cells.is_blank(table, pair[1])
        return without_totals(table, lacks_an_id, options)
    first, last = table.frame.columns[0], table.frame.columns[-1]
    if last != first and re.match(names.TOTAL, last) and not kinds.DEMAND.proposed([last]):
        notice(f"{table.name}: skipped column {last!r}, as one of totals.")
        table = replace(table, frame=table.frame.drop(last))
    says_total = cells.text(table, first).str.contains(names.TOTAL).fill_null(False)
    return without_totals(table, says_total, options, by_sum=False)


def _from_rows(table: Table, pair: Pair, taken: Taken, options: Options) -> Draft:
    cost = cost_column(table, pair, options)
    sites, clients = (_labels(table, column) for column in pair)
    _check_cells(table.name, len(clients) * len(sites))
    values = np.empty(len(table.rows))
    for span, part in table.slices():
        values[span] = _costs(part, cost, options)
    values = in_one_unit(table, "length", values, pl.Series((values > 0) & (values < INFINITY)))

    matrix = np.full((len(clients), len(sites)), INFINITY)
    is_given = np.zeros(matrix.size, bool)
    for span, part in table.slices():
        cell = _numbers(part, pair[1], clients) * len(sites) + _numbers(part, pair[0], sites)
        np.minimum.at(matrix.ravel(), cell, values[span])
        is_given[cell] = True
    if repeats := len(values) - np.count_nonzero(is_given):
        notice(
            f"{table.name}: merged {counted(int(repeats), 'repeated pair')}, keeping the least "
            "cost of each."
        )
    others = choice.numeric(table, [*pair, cost, *kinds.DEMAND.every(table)])
    # A number that differs among one client's rows is another cost, and not its demand.
    varying = [x for x in others if len(table.first_rows(pair[1], x).rows) > len(clients)]
    column = choice.demand(table, options, [*pair, cost, *varying], required=False)
    taken.update(source=pair[0], target=pair[1], length=cost, demand=column)
    demand = _demand_once(table, column, pair[1], clients, options)
    return Draft.of_costs(demand, clients, Costs(matrix, sites))


def _labels(table: Table, column: str) -> Labels:
    return Labels(cells.labels(table.first_rows(column), column).unique(maintain_order=True))


def _numbers(table: Table, column: str, labels: Labels) -> Array:
    codes = cells.text(table, column).cast(pl.Enum(labels.values)).to_physical()
    return codes.to_numpy().astype(np.int64)


def _check_cells(name: str, count: int) -> None:
    if count > _MOST_CELLS:
        raise InputError(
            f"{name} would make a table of {count:,} costs, and the limit is {_MOST_CELLS:,}. If "
            f"its rows are edges, leave out {option('costs', True)}."
        )


def _demand_once(
    table: Table, column: str | None, ids: str, clients: Labels, options: Options
) -> Array:
    """A client's rows repeat its demand, or leave it blank."""
    if column is None:
        return np.ones(len(clients))
    table = table.first_rows(ids, column)
    client = _numbers(table, ids, clients)
    values, demand = row_demands(table, column, options), np.zeros(len(clients))
    np.maximum.at(demand, client, values)
    differs = pl.Series(values != demand[client])
    if differs.any():
        table.refuse(
            differs & numerals.numbers(table, column, options)[0].is_not_null(),
            column,
            "{} differs from this client's demand in another row. Give it the same in each.",
        )
    return demand


def _from_matrix(table: Table, nodes: Table | None, taken: Taken, options: Options) -> Draft:
    layout = matrix_layout(table, nodes, options)
    rows, others = _row_labels(table, layout.names, layout.costs), Labels(pl.Series(layout.costs))
    matrix = np.column_stack([_costs(table, column, options) for column in layout.costs])
    matrix = in_one_unit(table, "length", matrix, table.rows.is_not_null())
    if layout.rows_are_sites:
        if options.demand is not None:
            raise InputError(
                f"{table.name} has a row for each site, by its column {layout.names!r}. Give a "
                f"column for each client, and their demand with {option('nodes')}."
            )
        return Draft.of_costs(np.ones(len(others)), others, Costs(matrix.T.copy(), rows))
    used = [layout.names, *layout.costs]
    column = None
    if options.demand is not None or (not options.unit_demand and kinds.DEMAND.columns(table)):
        column = choice.demand(table, options, used, required=False)
    taken.update(id=layout.names, demand=column)
    draft = Draft.of_costs(row_demands(table, column, options), rows, Costs(matrix, others))
    if not layout.has_places:
        return draft
    points, count = read_points(table, options), len(rows)
    return replace(draft, places=places_of_points(points, np.arange(count), count, options.crs))


def _row_labels(table: Table, column: str | None, costs: list[str]) -> Labels:
    """Rows without names count from 1, or from 0 if the columns do."""
    if column is None:
        start = 0 if costs[0] == "0" else 1
        return Labels(pl.int_range(start, start + len(table.rows), eager=True).cast(pl.String))
    labels = cells.labels(table, column)
    table.refuse(
        ~labels.is_first_distinct(),
        column,
        f"{{}} has a row already. Give each client one; or name the columns of site and client "
        f"with {option('source')} and {option('target')}.",
    )
    return Labels(labels)


def _costs(table: Table, column: str, options: Options) -> Array:
    """A blank is no way."""
    values = numerals.numbers(table, column, options)[0]
    table.refuse(
        values < 0, column, "{} is negative. Give a cost of 0 or more, or a blank for no way."
    )
    costs = values.to_numpy(writable=True)
    costs[np.isnan(costs)] = INFINITY
    return costs


def _with_implied_costs(draft: Draft, name: str) -> Draft:
    """A table of places to each other often leaves out its diagonal, or one of its two halves."""
    assert draft.costs is not None
    given, sites = draft.costs
    places = pl.concat([sites.values, draft.labels.values]).unique(maintain_order=True)
    count = len(places)
    if count < 3 or min(given.shape) < count - 1 or np.isfinite(given).all():
        return draft
    labels, matrix = Labels(places), np.full((count, count), INFINITY)
    rows = labels.find_texts(draft.labels.values)
    matrix[np.ix_(rows, labels.find_texts(sites.values))] = given
    is_given, itself = np.isfinite(matrix), np.eye(count, dtype=bool)
    if matrix[is_given & itself].any():
        return draft
    if ((is_given != is_given.T) | itself).all():
        notice(f"{name} gives each pair of places once, so took each cost to hold both ways.")
        matrix = np.minimum(matrix, matrix.T)
    elif (is_given != itself).all():
        notice(f"{name} gives no cost from a place to itself, so took that for 0.")
    else:
        return draft
    matrix[itself] = 0
    # A place that was listed only as a site is a client too, with the demand that all others have.
    demand = np.full(count, 1.0 if (draft.demand == 1).all() else 0.0)
    demand[rows] = draft.demand
    if not (len(rows) == count or demand.all()):
        notice(f"{name} gives no demand for {places[int(np.setdiff1d(range(count), rows)[0])]!r}.")
    if draft.places is not None:
        xy = np.full((count, 2), np.nan)
        xy[rows] = draft.places.xy
        draft = replace(draft, places=replace(draft.places, xy=xy))
    return replace(draft, demand=demand, labels=labels, costs=Costs(matrix, labels))
