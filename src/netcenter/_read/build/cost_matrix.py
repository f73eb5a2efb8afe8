"""From a table of costs, long or wide, to a matrix with its clients and sites."""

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
from netcenter._read.build.numbering import note_case, places_of_points
from netcenter._read.columns.quantities import amounts
from netcenter._read.options import Options
from netcenter._read.roles.long_table import LongTable
from netcenter._read.roles.matrix import MatrixTable
from netcenter._read.roles.nodes import NodeTable
from netcenter._read.roles.stand_ins import note_huge_costs, note_zero_costs
from netcenter._read.tables import cells, numerals
from netcenter._read.tables.table import Table

_MOST_CELLS = 5 * 10**8


def costs_draft(costs: LongTable | MatrixTable, options: Options) -> Draft:
    """Build the matrix of a table of costs, and give notices of what is odd in it."""
    name = costs.table.name
    if isinstance(costs, LongTable):
        draft = _from_rows(costs, options)
        if costs.site not in costs.table.roles:  # A router's blanks are meant.
            draft = _with_implied_costs(draft, name)
        if len(gone := costs.idle.filter(draft.labels.find_texts(costs.idle) < 0)):
            notice(
                f"{name}: left out {some_of(gone.to_list())}, as all their rows were filtered out."
            )
    else:
        draft = _with_implied_costs(_from_matrix(costs, options), name)
    assert draft.costs is not None
    columns = (costs.site, costs.client) if isinstance(costs, LongTable) else None
    note_huge_costs(name, draft.costs.matrix, costs.cost.column)
    note_zero_costs(name, draft.costs, draft.labels, columns)
    for labels in draft.labels, draft.costs.sites:
        note_case(name, labels)
    if missing := int(np.isinf(draft.costs.matrix).sum()):
        notice(
            f"{name} gives no cost for {counted(missing, 'pair')} of site and client, so there is "
            "no route between them."
        )
    return draft


def with_unrouted_clients(
    draft: Draft, nodes: NodeTable, is_missing: Array, options: Options
) -> tuple[Draft, Array]:
    """Add the clients with demand that the table lacks. Returns each row's client as well.

    A router leaves out whoever is past its cutoff, so no site has a way to them. A label that only
    differs from one in the table by its case or its leading zeros is a slip, and stays an error.
    """
    assert draft.costs is not None
    assert nodes.label is not None
    assert nodes.vertex is not None
    _refuse_counting_from_zero(nodes.table, nodes.label, draft.labels)
    if nodes.demand is None or not is_missing.any() or is_missing.all():
        return draft, nodes.vertex
    ids = cells.text(nodes.table, nodes.label)
    demand = row_demands(nodes, options)
    is_missing = is_missing & (demand > 0)
    new = ids.filter(is_missing).unique(maintain_order=True)
    if len(new) == 0 or _bare(new).is_in(_bare(draft.labels.values).implode()).any():
        return draft, nodes.vertex
    notice(
        f"{nodes.table.name}: the table has no costs for {counted(len(new), 'client')}, with "
        f"{100 * demand[is_missing].sum() / demand.sum():.3g}% of the demand: "
        f"{some_of(new.to_list())}. No site reaches them, and coverage counts them as missed."
    )
    labels = draft.labels.extended(new)
    (matrix, sites) = draft.costs
    matrix = np.vstack([matrix, np.full((len(new), len(sites)), INFINITY)])
    places = draft.places
    if places is not None:
        places = replace(places, xy=np.vstack([places.xy, np.full((len(new), 2), np.nan)]))
    draft = Draft.of_costs(np.ones(len(labels)), labels, Costs(matrix, sites))
    return replace(draft, places=places), labels.find_texts(ids)


def _refuse_counting_from_zero(nodes: Table, id: str, clients: Labels) -> None:
    """Refuse ids that count from 0 where the clients count from 1: each would be one off."""
    ids, count = cells.text(nodes, id), len(clients)
    if "0" not in ids or str(count) in ids:
        return
    if clients.values.equals(pl.int_range(1, count + 1, eager=True).cast(pl.String)):
        raise InputError(
            f"{nodes.name}, column {id!r} counts from 0, and the table's clients count from 1 to "
            f"{count:,}. Add 1 to each id."
        )


def _bare(labels: pl.Series) -> pl.Series:
    """Return labels without their case, leading zeros or a final ".0"."""
    return labels.str.to_lowercase().str.strip_chars_start("0").str.strip_suffix(".0")


def _from_rows(costs: LongTable, options: Options) -> Draft:
    """Build the matrix of a long table. Of a repeated pair, the least cost counts."""
    table = costs.table
    pair = (costs.site, costs.client)
    cost = costs.cost.column
    assert cost is not None
    sites, clients = (_labels(table, column) for column in pair)
    _check_cells(table.name, len(clients) * len(sites))
    values = np.empty(len(table.rows))
    for span, part in table.slices():
        values[span] = _costs(part, cost, options)
    values = costs.cost.converted(table, values, pl.Series((values > 0) & (values < INFINITY)))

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
    demand = _demand_once(costs, clients, options)
    return Draft.of_costs(demand, clients, Costs(matrix, sites))


def _labels(table: Table, column: str) -> Labels:
    """Return the different labels of a column, in the order in which they appear."""
    return Labels(cells.labels(table.first_rows(column), column).unique(maintain_order=True))


def _numbers(table: Table, column: str, labels: Labels) -> Array:
    """Return the position among the `labels` of each cell of a column."""
    codes = cells.text(table, column).cast(pl.Enum(labels.values)).to_physical()
    return codes.to_numpy().astype(np.int64)


def _check_cells(name: str, count: int) -> None:
    """Refuse a matrix of `count` costs if that is over the limit."""
    if count > _MOST_CELLS:
        raise InputError(
            f"{name} would make a table of {count:,} costs, and the limit is {_MOST_CELLS:,}. If "
            f"its rows are edges, leave out {option('costs', True)}."
        )


def _demand_once(costs: LongTable, clients: Labels, options: Options) -> Array:
    """Return each client's demand, which its rows must repeat or leave blank."""
    if costs.demand is None or (column := costs.demand.column) is None:
        return np.ones(len(clients))
    table = costs.table.first_rows(costs.client, column)
    client = _numbers(table, costs.client, clients)
    values = amounts(table, costs.demand, options)
    demand = np.zeros(len(clients))
    np.maximum.at(demand, client, values)
    differs = pl.Series(values != demand[client])
    if differs.any():
        table.refuse(
            differs & numerals.numbers(table, column, options)[0].is_not_null(),
            column,
            "{} differs from this client's demand in another row. Give it the same in each.",
        )
    return demand


def _from_matrix(costs: MatrixTable, options: Options) -> Draft:
    """Build the draft of a matrix, turned if need be so that its rows are the clients."""
    table = costs.table
    rows = _row_labels(table, costs.label, costs.columns)
    others = Labels(pl.Series(costs.columns))
    matrix = np.column_stack([_costs(table, column, options) for column in costs.columns])
    matrix = costs.cost.converted(table, matrix, table.rows.is_not_null())
    if costs.rows_are_sites:
        return Draft.of_costs(np.ones(len(others)), others, Costs(matrix.T.copy(), rows))
    draft = Draft.of_costs(row_demands(costs, options), rows, Costs(matrix, others))
    if costs.points is None:
        return draft
    places = places_of_points(costs.points, np.arange(len(rows)), len(rows), options.crs)
    return replace(draft, places=places)


def _row_labels(table: Table, column: str | None, costs: list[str]) -> Labels:
    """Return the labels of a matrix's rows. Unnamed ones count from 1, or as the columns do."""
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
    """Return a column as costs, with infinity for a blank, and refuse a negative one."""
    values = numerals.numbers(table, column, options)[0]
    table.refuse(
        values < 0, column, "{} is negative. Give a cost of 0 or more, or a blank for no route."
    )
    costs = values.to_numpy(writable=True)
    costs[np.isnan(costs)] = INFINITY
    return costs


def _with_implied_costs(draft: Draft, name: str) -> Draft:
    """Fill in the diagonal, or the missing half, of a table of places to each other."""
    assert draft.costs is not None
    given, sites = draft.costs
    every_label = pl.concat([sites.values, draft.labels.values]).unique(maintain_order=True)
    count = len(every_label)
    if count < 3 or min(given.shape) < count - 1 or np.isfinite(given).all():
        return draft
    labels = Labels(every_label)
    matrix = np.full((count, count), INFINITY)
    rows = labels.find_texts(draft.labels.values)
    matrix[np.ix_(rows, labels.find_texts(sites.values))] = given
    is_given = np.isfinite(matrix)
    itself = np.eye(count, dtype=bool)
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
        notice(
            f"{name} gives no demand for {every_label[int(np.setdiff1d(range(count), rows)[0])]!r}."
        )
    if draft.places is not None:
        xy = np.full((count, 2), np.nan)
        xy[rows] = draft.places.xy
        draft = replace(draft, places=replace(draft.places, xy=xy))
    return replace(draft, demand=demand, labels=labels, costs=Costs(matrix, labels))
