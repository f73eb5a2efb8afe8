"""Which column plays which role. A doubt is an error that names the option that settles it."""

import re
from collections.abc import Sequence

import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.wording import offer, option
from netcenter._read.columns import catalogue
from netcenter._read.columns.catalogue import ColumnType
from netcenter._read.columns.quantities import Quantity
from netcenter._read.options import Options
from netcenter._read.tables import cells, names
from netcenter._read.tables.table import Table
from netcenter._read.usage import used


def lookup(table: Table, wanted: str | None) -> list[str]:
    """Return the columns that the user may mean, by their name or their number."""
    if wanted is None:
        return []
    columns = table.frame.columns
    by_name = names.like(columns, wanted)
    if by_name or not wanted.isdecimal() or table.headless:
        return by_name
    return columns[int(wanted) - 1 : int(wanted)] if int(wanted) else []


def named(table: Table, wanted: str, flag: str) -> str:
    """Return the one column that the user asked for."""
    columns = table.frame.columns
    meant = lookup(table, wanted)
    if not meant:
        raise InputError(
            f"{table.name} has no column {wanted!r}. Give {flag} one of {listed(columns)}."
        )
    if len(meant) > 1:
        raise InputError(
            f"{table.name} has {len(meant)} columns called {wanted!r}. "
            f"Give {flag} the number of one."
        )
    return meant[0]


def chosen(table: Table, options: Options, keyword: str) -> str:
    """Return the column that an option names, and log that the option was used."""
    return named(table, used(options, keyword), option(keyword))


def own_id(table: Table, nodes: Table | None, options: Options) -> str | None:
    """Return the column that `id` names in the network's own table, unless only `nodes` has it."""
    if options.id is None or (nodes and not names.like(table.frame.columns, options.id)):
        return None
    return chosen(table, options, "id")


def has_worded_index(table: Table) -> bool:
    """Tell whether the table has a pandas index of which no label is a number."""
    return table.index is not None and table.index.cast(pl.Float64, strict=False).is_null().all()


def usual(
    table: Table, column_type: ColumnType, flag: str, taken: Sequence[str | None] = ()
) -> str | None:
    """Return the one column of a type, or None. Several are an error that names `flag`."""
    return _only(table, column_type.columns(table, taken), flag)


def _only(table: Table, found: Sequence[str], flag: str) -> str | None:
    """Return the one column `found`, or None. Several are an error that names `flag`."""
    if len(found) > 1:
        raise InputError(
            f"{table.name}: each of {listed(found)} could be meant. Choose with {flag}."
        )
    return found[0] if found else None


def length(table: Table, options: Options, taken: Sequence[str], is_located: bool) -> str | None:
    """Return the column of lengths, or None if they are all 1 or are to be measured.

    `is_located` says that the vertices have coordinates, so that they could be.
    """
    if options.length is not None:
        if used(options, "length") == "geometry" and (is_located or table.geometry is not None):
            return None
        return chosen(table, options, "length")
    if used(options, "unit_lengths"):
        return None
    return guessed_length(table, taken, is_located)


def guessed_length(table: Table, taken: Sequence[str], is_located: bool) -> str | None:
    """Find the column of lengths that the user did not name. None means to measure lines."""
    rest = [column for column in table.frame.columns if column not in taken]
    if table.is_unnamed and len(rest) == 1:
        notice(f"{table.name} has no header; took column {rest[0]} for the length.")
        return rest[0]
    found = usual(table, catalogue.LENGTH, option("length"), taken)
    if found is not None or (table.geometry is not None and not (taken and table.is_written)):
        return found
    if table.geometry is None and (
        found := usual(table, catalogue.MEASURED, option("length"), taken)
    ):
        return found
    others = numeric(table, [*taken, *(names.end_points(table.frame.columns) or [])])
    if [names.key(column) for column in others] == ["weight"]:
        notice(f"{table.name}: took column {others[0]!r} for the length.")
        return others[0]
    if table.geometry is not None:
        return None
    if not others and not is_located and (empty := catalogue.LENGTH.proposed(rest)):
        return empty[0]  # Its first blank cell gives a better error.
    remedies = [f"Choose among {listed(others)} with {option('length')}" if others else "Add one"]
    if is_located:
        remedies.append(
            f"add {option('length', 'geometry')} for straight lines between the vertices"
        )
    remedies.append(f"add {option('unit_lengths', True)} to count edges")
    raise InputError(
        f"{table.name} has no column that is clearly a length. {', or '.join(remedies)}."
    )


def vertex(table: Table, options: Options, labels: pl.Series) -> str | None:
    """Return the column that names vertices, which have these `labels`, or None."""
    if options.id is not None:
        return chosen(table, options, "id")
    every = table.frame.columns
    axes = axis_columns(table)
    demands = lookup(table, options.demand) + catalogue.DEMAND.every(table)
    if found := naming(table, catalogue.ID, labels, option("id"), [*axes, *demands]):
        return found
    if table.is_unnamed:
        return every[0] if len(every) == 2 else None
    free = [column for column in every if column not in demands]
    return every[0] if free == every[:1] else None


def naming(
    table: Table, column_type: ColumnType, labels: pl.Series, flag: str, taken: Sequence[str] = ()
) -> str | None:
    """Return the column whose values are among the `labels`, or else one with a usual name."""
    proposed = column_type.columns(table, taken)
    others = [x for x in table.frame.columns if x not in (*proposed, *taken)]
    others = [column for column in others if could_label(table, column)]
    if len(proposed) == 1 and not others:
        return proposed[0]
    for group, least in (proposed, 0), (others, 0.5):
        shares = {column: share_among(table, column, labels) for column in group}
        if (most := max(shares.values(), default=0)) > least:
            best = [column for column in group if shares[column] == most]
            is_one = len({tuple(cells.sample(table, column)) for column in best}) == 1
            return best[0] if is_one else _only(table, column_type.proposed(best) or best, flag)
    return _only(table, proposed, flag)


def could_label(table: Table, column: str) -> bool:
    """Tell whether a column could hold the labels of places.

    Text could. Numbers could be labels by chance, so their header or position must say so too.
    """
    if not cells.is_numeric(table, column):
        return not cells.is_empty(table, column)
    is_code = re.search(r"(id|code|no|number|key|ref)\d*$|^fips", names.key(column))
    is_first = column == table.frame.columns[0] and table.geometry is None
    if not (is_code or is_first):
        return False
    return not (catalogue.LIKELY_DEMAND.proposed([column]) or column in axis_columns(table))


def share_among(table: Table, column: str, labels: pl.Series) -> float:
    """Return the share of the column's first cells that are among the `labels`."""
    some = cells.sample(table, column)
    found = labels.filter(labels.is_in(some.implode()))
    return int(some.is_in(found.implode()).sum()) / max(len(some), 1)


def demand(
    table: Table, options: Options, taken: Sequence[str | None], *, required: bool
) -> Quantity | None:
    """Return the demand, or None if every vertex has demand 1."""
    column = _demand_column(table, options, taken, required)
    return None if column is None else Quantity.of(table, column, "demand")


def _demand_column(
    table: Table, options: Options, taken: Sequence[str | None], required: bool
) -> str | None:
    """Find the column of demand. If it is `required`, unclear numbers are an error."""
    if options.demand is not None:
        return chosen(table, options, "demand")
    if options.unit_demand:
        return None
    if table.is_unnamed and table.frame.width == 2:
        notice(f"{table.name} has no header; took its columns for vertex and demand.")
        return next(column for column in table.frame.columns if column not in taken)
    if found := usual(table, catalogue.DEMAND, option("demand"), taken):
        return found
    axes = [column for axis in catalogue.PLANE + catalogue.GLOBE for column in axis.every(table)]
    others = numeric(table, [*taken, *axes, *axis_columns(table)])
    if others and required:
        raise InputError(
            f"{table.name} has no column that is clearly a demand. Choose among {listed(others)} "
            f"with {option('demand')}, or add {option('unit_demand', True)} to count every vertex "
            "alike."
        )
    if others or required:
        hint = f"To use one of {listed(others)}, add {offer('demand')}." if others else ""
        notice(f"{table.name} names no demand, so each has demand 1.", hint)
    return None


def axes_of(table: Table) -> list[tuple[str, str]]:
    """Return the columns of x and y: usual names first, and a plane's before the globe's."""
    chosen_x, chosen_y = table.column_with("x"), table.column_with("y")
    if chosen_x is not None and chosen_y is not None:
        return [(chosen_x, chosen_y)]
    prefixed = [
        pair
        for pair in names.axis_pairs(table.frame.columns)
        if all(cells.sample(table, column).str.contains(r"\d").any() for column in pair)
    ]
    found = []
    for usual_names in catalogue.PLANE, catalogue.GLOBE:
        x, y = (axis.columns(table) for axis in usual_names)
        others = [
            x for x in prefixed if names.is_latitude(x[1]) == (usual_names is catalogue.GLOBE)
        ]
        if x and y:
            found.append((x[0], y[0]))
        elif len(others) == 1:  # Of several, as for pickup and dropoff, only the user can choose.
            found.append(others[0])
    return sorted(
        found,
        key=lambda pair: (
            not (catalogue.PLANE[1].proposed(pair) or catalogue.GLOBE[1].proposed(pair))
        ),
    )


def axis_columns(table: Table) -> list[str]:
    """Return every column that holds a coordinate."""
    return [column for pair in axes_of(table) for column in pair]


def numeric(table: Table, taken: Sequence[str | None]) -> list[str]:
    """Return the columns of numbers that are not `taken`, without row numbers and ids."""
    skipped = {*taken, *catalogue.BOOKKEEPING.proposed(table.frame.columns)}
    return [c for c in table.frame.columns if c not in skipped and cells.is_numeric(table, c)]


def listed(columns: Sequence[str]) -> str:
    """Quote the first thirty columns for a message."""
    shown = ", ".join(repr(column[:40]) for column in columns[:30])
    return f"{shown}, ..." if len(columns) > 30 else shown
