"""From a grid of text cells, as in a CSV file or a sheet, to a table: where is the header?"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.units import unit_called
from netcenter._base.wording import counted, offer, option
from netcenter._read.columns import catalogue
from netcenter._read.columns.headers import unit_in_header
from netcenter._read.columns.units import unit_in
from netcenter._read.options import Options
from netcenter._read.tables import names
from netcenter._read.tables.table import Contents, Table
from netcenter._read.usage import mark

TOP = 100
"""The header must be among this many rows."""

_NUMBER = re.compile(r"[-+]?(?:[$€£¥₹] ?)?[.,]?\d[\d.,' \xa0\u202f]*([eE][-+]?\d+)?[$€£¥₹]?")

Row = Sequence[str | None]


def is_number(cell: str | None) -> bool:
    return bool(cell and _NUMBER.fullmatch(cell.strip()))


def is_header(row: Row, contents: Contents, options: Options) -> bool:
    """Tell whether a row names the columns that a table of these `contents` needs."""
    cells = [cell for cell in row if cell and not is_number(cell)]
    wordy = len(cells) == len(_filled(row))

    def has(given: str | None, *usual: catalogue.ColumnType) -> bool:
        return bool(given and names.like(cells, given)) or any(x.proposed(cells) for x in usual)

    if contents == "edges":
        if wordy and (
            names.end_points(cells) or (len(cells) > 1 and has(None, catalogue.GEOMETRY))
        ):
            return True
        ends = names.end_pairs(cells) or (has(options.source) and has(options.target))
        ends = ends or names.tree_pairs(cells)
        return bool(ends) and (wordy or has(options.length, catalogue.LENGTH))
    places = any(has(None, x) and has(None, y) for x, y in (catalogue.PLANE, catalogue.GLOBE))
    places |= bool(names.axis_pairs(cells)) or (has(options.x) and has(options.y))
    vertices = has(options.id, catalogue.ID, catalogue.IS_CANDIDATE)
    signs = [vertices, has(options.demand, catalogue.DEMAND), places].count(True)
    return len(cells) > 1 and signs >= (1 if wordy else 2)


def header_row(top: Sequence[Row], contents: Contents, options: Options) -> int | None:
    """Find the first row that names the columns, and is no title that only mentions them."""
    for i, row in enumerate(top):
        if is_header(row, contents, options):
            below = next((later for later in top[i + 1 :] if _filled(later)), None)
            if (
                below is None
                or any(map(is_number, below))
                or not is_header(below, contents, options)
            ):
                return i
            if not any(is_number(cell) for later in top[i + 1 :] for cell in later):
                return i
    return None


def trimmed(grid: pl.DataFrame) -> pl.DataFrame:
    """Return the grid with its cells trimmed, and null for each blank one."""
    return grid.select(pl.all().str.strip_chars().replace("", None))


def to_table(
    name: str,
    grid: pl.DataFrame,
    contents: Contents,
    options: Options,
    separator: str | None = None,
    stored: Sequence[list[int]] = (),
) -> Table:
    """Find the header of a `trimmed` grid, and leave out title rows and blank rows.

    `stored` has, for each column of a sheet, the rows that hold true numbers.
    """
    filled = (
        grid.select(pl.any_horizontal(pl.all().is_not_null())).to_series()
        if grid.width
        else pl.Series([False])
    )
    rows = pl.Series(np.arange(1, len(filled) + 1, dtype=np.uint32))
    if not filled.all():
        rows = rows.filter(filled)
    if len(rows) == 0:
        raise InputError(f"{name} is empty. It should hold a table of {contents}.")
    grid = grid if len(rows) == grid.height else grid.filter(filled)
    top = grid.head(TOP).rows()
    start = header_row(top, contents, options)
    headless = False
    if start is not None and options.header is False and _could_be_data(top[start:], options):
        start = None
    if start is None and contents == "edges" and options.costs:
        start = _first_of_matrix(top)
        if options.header is None:
            headless = _is_costs(top[start]) and not _counts_columns(
                name, top[start:], len(rows) - start
            )
        else:
            headless = not options.header
    elif start is None:
        if contents == "edges" and options.header is None and not options.source:
            _refuse_matrix(name, top)
        start = _first_of_table(top)
        headless = _is_data(name, top[start:], rows[start], options)
    if options.header is not headless:
        mark("header")
    if start:
        if not headless:
            _refuse_data_above(name, top, start, rows)
        first = " ".join(_filled(top[0]))[:60]
        inform(f"{name}: skipped {counted(start, 'title row')}, from {first!r}.")

    heading = [str(i + 1) for i in range(grid.width)] if headless else top[start]
    grid.columns = names.distinct(heading)
    body = start if headless else start + 1
    table = Table(name, grid[body:], rows[body:], separator=separator, headless=headless)
    if separator and not headless:
        width = max(i + 1 for i, cell in enumerate(heading) if cell)
        for extra in grid.columns[width:]:
            if (row := table.frame[extra].is_not_null().arg_true().first()) is not None:
                raise InputError(
                    f"{table.cite(int(str(row)))}: there are more cells than the header has "
                    "names. "
                    f"Name every column, and put quotes around any cell that holds {separator!r}."
                )
    unnamed = [c for c, h in zip(grid.columns, heading, strict=True) if headless or not h]
    frame = table.frame.drop(c for c in unnamed if table.frame[c].null_count() == len(table.rows))
    table = replace(table, frame=frame, stored=dict(zip(grid.columns, stored, strict=False)))
    return _without_units_row(_without_repeated_header(table))


def _could_be_data(top: Sequence[Row], options: Options) -> bool:
    """Tell whether a first row that looks like a header could be data instead.

    It cannot if it has the name of a quantity over a column of numbers. The user's word that there
    is no header is then about another file.
    """
    first, *rest = top
    over_numbers = [x for i, x in enumerate(first) if x and any(is_number(row[i]) for row in rest)]
    quantities = (
        catalogue.LENGTH,
        catalogue.OTHER_COST,
        catalogue.LIKELY_DEMAND,
        catalogue.GLOBE[1],
        catalogue.PLANE[1],
    )
    is_chosen = any(x and names.like(over_numbers, x) for x in (options.length, options.demand))
    return not (is_chosen or any(column_type.proposed(over_numbers) for column_type in quantities))


def _first_of_matrix(top: Sequence[Row]) -> int:
    """Return the number of the first row of a matrix that is no title.

    Titles have one cell; or, as over a pivot table, only words that do not reach across.
    """
    last = max(i for row in top for i, cell in enumerate(row) if cell)
    for i, (row, below) in enumerate(zip(top, [*top[1:], top[-1]], strict=True)):
        is_over_header = not row[last] and below[last] and not any(map(is_number, [*row, *below]))
        if _filled(row[1:]) and not is_over_header:
            return i
    return 0


def _is_costs(row: Row) -> bool:
    """Tell whether a row of a cost table is data: all numbers, or two names and a number."""
    cells = _filled(row)
    if len(cells) == 3 and row[0] and is_number(cells[2]) and not is_number(cells[1]):
        return True
    return is_number(row[0]) and all(is_number(cell) or cell.lower() == "inf" for cell in cells)


def _counts_columns(name: str, top: Sequence[Row], height: int) -> bool:
    """Tell whether a first row such as 0,1,2 is a header, as pandas writes it, and not costs."""
    first, *rest = map(_filled, top)
    counting = [str(i) for i in range(len(first) + 1)]
    has_decimals = any("." in cell for row in rest for cell in row)
    if first != counting[:-1] and not (first == counting[1:] and (len(first) > 4 or has_decimals)):
        return False
    diagonal = [row[i] for i, row in enumerate([first, *rest]) if i < len(row)]
    if not rest or (height == len(first) and not "".join(diagonal).strip("0.")):
        return False
    notice(
        f"{name}: took its first row, which only counts the columns, for a header.",
        f"If it holds costs, add {offer('header', False)}.",
    )
    return True


def _refuse_matrix(name: str, top: Sequence[Row]) -> None:
    """Refuse a matrix with a blank corner, which could pass for a title and a list of edges."""
    first, *rest = top
    width = len(_filled(first))
    is_corner = not first[0] and width > 1 and all(first[1 : width + 1])
    if is_corner and rest and all(row[0] and all(map(is_number, _filled(row[1:]))) for row in rest):
        raise InputError(
            f"{name} looks like a matrix of costs. If it is, add {offer('costs', True)}. If its "
            "rows "
            f"are edges, name their ends with {option('source')} and {option('target')}."
        )


def _refuse_data_above(name: str, top: Sequence[Row], start: int, rows: pl.Series) -> None:
    """Refuse a sheet that has rows of data above its header, as sorting can leave them."""

    def shape(row: Row) -> list[bool | None]:
        return [is_number(cell) if cell else None for cell in row]

    body = top[start + 1 :]
    shapes = list(map(shape, body))
    known = {cell for row in body for cell in _filled(row)}
    for i, row in enumerate(top[:start]):
        if True in shape(row) and shape(row) in shapes and known & set(_filled(row)[:-1]):
            raise InputError(
                f"{name}, row {rows[i]} looks like data, but the header is on row {rows[start]}. "
                "Move the header above all the data."
            )


def _filled(row: Row) -> list[str]:
    """Return the cells of a row that are not blank."""
    return [cell for cell in row if cell]


def _first_of_table(top: Sequence[Row]) -> int:
    """Return the number of the first row that is no title.

    Titles are rows without numbers that are not as wide as the table.
    """
    usual = Counter(len(_filled(row)) for row in reversed(top)).most_common(1)[0][0]
    later = {cell for row in top if len(_filled(row)) == usual for cell in row}
    for i, row in enumerate(top):
        cells = _filled(row)
        if (
            len(cells) == usual
            or _spans(row, top[i + 1 :])
            or (len(cells) > 1 and (is_number(cells[-1]) or later & set(cells)))
        ):
            return i
    return 0


def _spans(row: Row, below: Sequence[Row]) -> bool:
    """Tell whether a row heads every column of the data below, and some empty ones among them."""
    used = [i for i in range(len(row)) if any(later[i] for later in below)]
    has_gaps = bool(used) and len(used) <= used[-1]
    return has_gaps and all(row[: used[-1] + 1]) and any(map(is_number, below[0]))


def _is_data(name: str, top: Sequence[Row], row: int, options: Options) -> bool:
    """Tell whether the first row is data, given that it holds none of the usual names."""
    if options.header is not None:
        return not options.header
    first, *rest = top
    if _filled(first) == [str(i) for i in range(len(_filled(first)))] and rest:  # As pandas writes.
        return any(is_number(row[0]) for row in rest)
    if any(map(is_number, first)) or set(_filled(first)) & {cell for r in rest for cell in r}:
        return True
    if any(is_number(cell) for later in rest for cell in later):
        return False
    raise InputError(
        f"{name}, row {row}: cannot tell whether {', '.join(_filled(first))[:60]!r} is a header. "
        f"Add {option('header', True)} or {option('header', False)}."
    )


def _without_repeated_header(table: Table) -> Table:
    """Drop the rows that repeat the header, as files that were joined end to end do."""
    named = [column for column in table.frame.columns if names.key(column)]
    if table.headless or not named:
        return table
    repeats = pl.repeat(True, len(table.rows), eager=True)
    for column in named:
        repeats &= (table.frame[column] == column).fill_null(False)
        if not repeats.any():
            return table
    inform(f"{table.name}: skipped {counted(int(repeats.sum()), 'repeated header row')}.")
    return table.without(repeats)


def _without_units_row(table: Table) -> Table:
    """Drop a row of units right under the header, and keep its units with the table."""
    if table.headless or len(table.rows) < 2:
        return table
    over_numbers = {
        column: cell
        for column, cell, below in zip(
            table.frame.columns, *table.frame.head(2).rows(), strict=True
        )
        if is_number(below)
    }
    units = {column: unit for column, cell in over_numbers.items() if (unit := unit_in(cell))}
    if not units or any(map(is_number, over_numbers.values())):
        return table
    inform(f"{table.name}: skipped {table.row_word} {table.rows[0]}, which gives the units.")
    for column, unit in units.items():
        if (named := unit_in_header(column)) and named != unit_called(unit):
            notice(
                f"{table.cite(0, column)}: took the unit {unit!r}, though the header says "
                f"{named.name}.",
                "Correct the one that is wrong.",
            )
    return replace(table.take(np.arange(1, len(table.rows))), units=units)
