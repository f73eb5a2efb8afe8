"""Interprets a matrix of costs: which columns hold costs, and which side is the sites."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.wording import counted, offer, option, some_of
from netcenter._read.columns import kinds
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
from netcenter._read.roles.interpretation import BY_VALUES, Interpretation, Roles
from netcenter._read.roles.points import Points, read_points
from netcenter._read.roles.rows import switched_off, without_totals
from netcenter._read.tables import cells, names, numerals
from netcenter._read.tables.table import Table
from netcenter._read.usage import used

_FAR_LARGER = 10
"""Numbers so many times the largest cost are no costs."""


@dataclass(frozen=True, eq=False, kw_only=True)
class MatrixTable(Interpretation):
    label: str | None
    """The column that names the rows."""
    columns: list[str]
    """Those that hold costs."""
    rows_are_sites: bool
    cost: Quantity
    points: Points | None
    """Where the clients are, if they are the rows and the table says so."""
    idle: pl.Series
    """The labels of the rows that were switched off."""


def interpret_matrix(whole: Table, nodes: Table | None, options: Options) -> MatrixTable:
    """`nodes` may list the clients, and then gives their demand."""
    rows_read, roles = len(whole.rows), Roles(whole, options)
    whole = _without_totals(whole, options)
    off = switched_off(whole, options, roles, None)
    table = whole.without(off) if off.any() else whole
    label = choice.own_id(table, nodes, options) or _names_of_rows(table, nodes)
    costs = _cost_columns(table, label, options, roles)
    axes = _coordinates(table, costs, options)
    costs = _without_summaries(table, [x for x in costs if x not in axes], options, roles)
    if not costs:
        raise InputError(f"{table.name} has no column of costs. Give one for each site.")
    rows_are_sites = _rows_are_sites(table, label, costs, nodes)
    cost = Quantity.of(table, None, "length")
    roles.give("site" if rows_are_sites else "client", label, keyword="id", reason=BY_VALUES)
    roles.give("cost", *costs, reason=BY_VALUES, unit=cost.unit)
    roles.give("unit of cost", cost.units_column)

    demand = points = None
    if nodes is None and options.demand is not None and rows_are_sites:
        raise InputError(
            f"{table.name} has a row for each site, by its column {label!r}. Give a column for "
            f"each client, and their demand with {option('nodes')}."
        )
    if not (nodes or rows_are_sites) and (options.demand or kinds.DEMAND.columns(table)):
        demand = choice.demand(table, options, [label, *costs], required=False)
    roles.give_quantity("demand", demand, "demand")
    if axes and not rows_are_sites:
        points = read_points(table, options, used(options, "nodes_crs"))
        roles.give("x", axes[0])
        roles.give("y", axes[1])
    idle = cells.text(whole, label).filter(off) if label else pl.Series([], dtype=pl.String)
    return MatrixTable(
        table=table,
        holds="costs",
        rows_read=rows_read,
        roles=roles,
        crs=None if points is None else points.crs,
        demand=demand,
        label=label,
        columns=costs,
        rows_are_sites=rows_are_sites,
        cost=cost,
        points=points,
        idle=idle.drop_nulls(),
    )


def _without_totals(table: Table, options: Options) -> Table:
    first, last = table.frame.columns[0], table.frame.columns[-1]
    if last != first and re.match(names.TOTAL, last) and not kinds.DEMAND.proposed([last]):
        notice(f"{table.name}: skipped column {last!r}, as one of totals.")
        table = replace(table, frame=table.frame.drop(last))
    says_total = cells.text(table, first).str.contains(names.TOTAL).fill_null(False)
    return without_totals(table, says_total, options, by_sum=False)


def _cost_columns(table: Table, label: str | None, options: Options, roles: Roles) -> list[str]:
    not_costs = [label, *names.like(table.frame.columns, str(options.demand or ""))]
    for kind in kinds.LIKELY_DEMAND, kinds.DEMAND, kinds.STATUS, kinds.UNITS:
        not_costs += kind.every(table)
    not_costs += [x for x in table.frame.columns[:1] if numbers_the_rows(table, x)]
    rest = [column for column in table.frame.columns if column not in not_costs]
    if empty := [column for column in rest if cells.is_empty(table, column)]:
        inform(f"{table.name}: skipped {some_of(empty)}, with no costs.")
    costs = []
    for column in (each for each in rest if each not in empty):
        if holds_costs(table, column):
            costs.append(column)
        elif column not in roles:
            notice(f"{table.name}: skipped column {column!r}, which holds no numbers.")
    return costs


def _without_summaries(table: Table, costs: list[str], options: Options, roles: Roles) -> list[str]:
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
            roles.give(None, column, reason="sums up each row")
            costs = [x for x in costs if x != column]
    return costs


def _names_of_rows(table: Table, nodes: Table | None) -> str | None:
    """None if the first column holds costs too."""
    first, *rest = table.frame.columns
    if not cells.is_numeric(table, first):
        return first
    if table.headless:
        return None
    if rest and numbers_the_rows(table, first) and cells.text(table, rest[0]).is_unique().all():
        is_listed = share_listed(nodes, cells.text(table, rest[0])) == 1
        if is_listed or kinds.ROW_NAME.proposed(rest[:1]) or not holds_costs(table, rest[0]):
            return rest[0]
    labels = cells.text(table, first)
    is_named = kinds.ROW_NAME.proposed([first]) or labels.to_list() == rest
    if is_named or (labels.is_unique().all() and share_listed(nodes, labels) == 1):
        return first
    words = [x for x in rest if not cells.is_empty(table, x) and not holds_costs(table, x)]
    if named := [x for x in words if cells.text(table, x).is_unique().all()][:1]:
        return named[0]
    if len(family(table, first)) > 2 or first.isdecimal() or not is_whole(table, first):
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
    by_row = 0 if first is None else share_listed(nodes, cells.text(table, first))
    by_column = 0 if table.headless or first is None else share_listed(nodes, pl.Series(costs))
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
