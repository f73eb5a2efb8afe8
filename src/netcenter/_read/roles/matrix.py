"""Interprets a matrix of costs: which columns hold costs, and which side is the sites."""

from collections.abc import Sequence, Set
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.units import unit_called
from netcenter._base.wording import counted, offer, option, some_of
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
from netcenter._read.roles.interpretation import BY_VALUES, Interpretation, Roles
from netcenter._read.roles.points import Points, give_axes, read_points, with_chosen_axes
from netcenter._read.roles.rows import select_rows
from netcenter._read.roles.totals import Suspects, says_total, summary_columns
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
    """Decide which columns of a matrix hold costs, and which side is the sites.

    `nodes` may list the clients, and then gives their demand.
    """
    whole = _with_index(with_chosen_axes(whole, options), nodes, options)
    rows_read = len(whole.rows)
    roles = Roles(whole, options)
    first = whole.frame.columns[0]
    suspects = Suspects([first], others=says_total(cells.text(whole, first)))
    table, off = select_rows(whole, suspects, options, roles, None)
    label = choice.own_id(table, nodes, options) or table.column_with("index")
    label = label or _names_of_rows(table, nodes)
    costs = _columns_of_numbers(table, label, options, roles)
    # A column that is also a row is a place, whatever it is called.
    row_labels = set() if label is None else set(cells.text(table, label))
    axes = _coordinates(table, [x for x in costs if x not in row_labels], costs, options)
    costs = [column for column in costs if column not in axes]
    demands = _demand_columns(table, costs, row_labels, options)
    costs = [column for column in costs if column not in demands]
    for column in summary_columns(table, costs, options):
        inform(f"{table.name}: skipped column {column!r}, which sums up each row.")
        roles.give(None, column, reason="sums up each row")
        costs.remove(column)
    _note_rows_of_amounts(table, label, costs)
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
    if not (nodes or rows_are_sites) and (options.demand or catalogue.DEMAND.columns(table, costs)):
        demand = choice.demand(table, options, [label, *costs], required=False)
    roles.give_quantity("demand", demand, "demand")
    if axes and not rows_are_sites:
        points = read_points(table, options, used(options, "nodes_crs"))
        give_axes(roles, points)
    idle = cells.text(off, label) if label else pl.Series([], dtype=pl.String)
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


def _with_index(table: Table, nodes: Table | None, options: Options) -> Table:
    """Make a pandas index the first column, if no column names the rows.

    One that only counts from 0 is replaced by our own count from 1, unless the `nodes` go by it.
    """
    if table.index is None or choice.own_id(table, nodes, options):
        return table
    with suppress(InputError):
        if _names_of_rows(table, nodes) is not None:
            return table
    if not table.has_own_index:
        has_ids = nodes is not None and any(
            choice.could_label(nodes, x) for x in nodes.frame.columns
        )
        if nodes is None or (has_ids and not share_listed(nodes, table.index.head(1))):
            return table
    return table.with_index_first()


def _columns_of_numbers(
    table: Table, label: str | None, options: Options, roles: Roles
) -> list[str]:
    """Return the columns that could hold costs, and name those that are skipped."""
    taken = {label, *(x for x in roles if x not in table.roles and not _is_quantity(table, x))}
    taken |= {*choice.lookup(table, options.demand)}
    taken |= {x for x in table.frame.columns[:1] if numbers_the_rows(table, x)}
    taken |= {x for x in catalogue.STATUS.every(table) if not _is_quantity(table, x)}
    taken |= set(catalogue.UNITS.every(table))
    rest = [column for column in table.frame.columns if column not in taken]
    if empty := [column for column in rest if cells.is_empty(table, column)]:
        inform(f"{table.name}: skipped {some_of(empty)}, with no costs.")
    numbers = []
    for column in (each for each in rest if each not in empty):
        if holds_costs(table, column):
            numbers.append(column)
        else:
            notice(f"{table.name}: skipped column {column!r}, which holds no numbers.")
    return numbers


def _is_quantity(table: Table, column: str) -> bool:
    """Tell whether a column holds numbers other than just 0 and 1 for no and yes."""
    return cells.is_numeric(table, column) and cells.flags(table, column) is None


def _demand_columns(
    table: Table, numbers: list[str], row_labels: Set[str], options: Options
) -> list[str]:
    """Return those of the columns of `numbers` named like demand or capacity that are no sites.

    The name alone is enough only if it is a word for demand, and stands beside the sites. A bare
    unit such as MW, or a column amid the sites, must also have values that could not be costs.
    """
    proposed = [x for x in catalogue.BESIDE_COSTS.all_proposed(numbers) if x not in row_labels]
    sites = [column for column in numbers if column not in proposed]
    if not proposed or not sites:
        return proposed
    amid = numbers[numbers.index(sites[0]) : numbers.index(sites[-1])]
    found = []
    for column in proposed:
        unit = unit_called(column)
        is_doubtful = column in amid or (unit is not None and not unit.is_count)
        if not is_doubtful or _stands_apart(table, [column], sites, options):
            found.append(column)
        else:
            notice(
                f"{table.name}: took column {column!r} for a site.",
                f"If it is the demand, add {offer('demand', column)}.",
            )
    return found


def _note_rows_of_amounts(table: Table, label: str | None, costs: Sequence[str]) -> None:
    """Give a notice if the first or last row is named like a demand or a capacity.

    A textbook's transport table has such a row. Its numbers cannot tell it from a place.
    """
    if label is None:
        return
    labels = cells.text(table, label)
    outer = {name for name in (labels[0], labels[-1]) if name and name not in costs}
    for name in catalogue.BESIDE_COSTS.all_proposed(sorted(outer)):
        notice(
            f"{table.name}: took the row {name!r} for a place with costs of its own.",
            f"If it is not a place, add {offer('where', [f'{label}!={name}'])}. Demand for the "
            f"columns goes in a file of its own, with {option('nodes')}.",
        )


def _stands_apart(
    table: Table, columns: Sequence[str], sites: Sequence[str], options: Options
) -> bool:
    """Tell whether some `columns` hold values that are negative, or far above every cost."""
    values, costs = (
        pl.concat([numerals.numbers(table, x, options)[0] for x in each]).to_numpy()
        for each in (columns, sites[:20])
    )
    largest = costs[np.isfinite(costs)].max(initial=0)
    return bool((values < 0).any() or (values[np.isfinite(values)] > _FAR_LARGER * largest).any())


def _names_of_rows(table: Table, nodes: Table | None) -> str | None:
    """Return the column that names the rows, or None if the first holds costs too."""
    first, *rest = table.frame.columns
    if not (cells.is_numeric(table, first) or (table.headless and cells.is_empty(table, first))):
        return first
    if table.headless:
        return None
    if rest and numbers_the_rows(table, first) and cells.text(table, rest[0]).is_unique().all():
        is_listed = share_listed(nodes, cells.text(table, rest[0])) == 1
        if is_listed or catalogue.ROW_NAME.proposed(rest[:1]) or not holds_costs(table, rest[0]):
            return rest[0]
    labels = cells.text(table, first)
    is_named = catalogue.ROW_NAME.proposed([first]) or labels.to_list() == rest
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


def _coordinates(
    table: Table, able: Sequence[str], numbers: Sequence[str], options: Options
) -> Sequence[str]:
    """Return two of the `able` columns that give the clients' places. X and Y may be sites."""
    axes = next(iter(choice.axes_of(table)), ())
    others = [x for x in numbers if x not in axes and not catalogue.BESIDE_COSTS.proposed([x])]
    if not axes or not others or not set(axes) <= set(able):
        return ()
    if len(axes[0]) > 1 or axes[0] in table.roles or _stands_apart(table, axes, others, options):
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
    """Decide whether the rows of a matrix are its sites, and say what was decided.

    The clients are whichever side the table of `nodes` lists more of. Failing that, the rows are
    clients unless the `first` column is headed "site" or "facility".
    """
    by_row = 0 if first is None else share_listed(nodes, cells.text(table, first))
    by_column = 0 if table.headless or first is None else share_listed(nodes, pl.Series(costs))
    header = [] if first is None or table.headless else [first]
    is_named = bool(names.matching(header, ["(sites?|facility|facilities)(id|name)?"]))
    are_sites = is_named if by_row == by_column else by_column > by_row
    is_sure = is_named or by_row != by_column or catalogue.CLIENT.proposed(header)
    rows, others = ("sites", "clients") if are_sites else ("clients", "sites")
    (inform if is_sure else notice)(
        f"{table.name}: took its {counted(len(table.rows), 'row')} for {rows}, and these columns "
        f"for {others}: {some_of(costs)}.",
        "If the rows are the sites, call the first column 'site'."
        if header and not is_sure
        else "",
    )
    return are_sites
