"""Which column plays which role. A doubt is an error that names the option that settles it."""

from collections.abc import Sequence

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.wording import offer, option
from netcenter._read.account import used
from netcenter._read.options import Options
from netcenter._read.roles import names
from netcenter._read.tables import cells
from netcenter._read.tables.table import Table


def named(table: Table, wanted: str, flag: str) -> str:
    """The column that the user asked for, by its name or its number."""
    columns, wanted = table.frame.columns, str(wanted)
    found = names.like(columns, wanted)
    if not found and wanted.isdecimal() and not table.headless:
        found = columns[int(wanted) - 1 : int(wanted)]
    if not found:
        raise InputError(
            f"{table.name} has no column {wanted!r}. Give {flag} one of {_listed(columns)}."
        )
    if len(found) > 1:
        raise InputError(
            f"{table.name} has {len(found)} columns called {wanted!r}. "
            f"Give {flag} the number of one."
        )
    return found[0]


def chosen(table: Table, options: Options, keyword: str) -> str:
    """The column that an option names."""
    return named(table, used(options, keyword), option(keyword))


def usual(
    table: Table, patterns: Sequence[str], flag: str, taken: Sequence[str | None] = ()
) -> str | None:
    """The one column with a usual name, if there is one."""
    found = names.matching((c for c in table.frame.columns if c not in taken), patterns)
    if len(found) > 1:
        raise InputError(
            f"{table.name}: each of {_listed(found)} could be meant. Choose with {flag}."
        )
    return found[0] if found else None


def ends(table: Table, options: Options) -> tuple[str, str] | None:
    """None only if the table has lines whose end points can serve."""
    columns = table.frame.columns
    pairs = names.end_pairs(columns)
    if not pairs and (table.geometry is None or options.source or options.target):
        pairs = names.tree_pairs(columns)
    if table.headless and len(columns) in (2, 3):
        pairs = [(columns[0], columns[1])]
    source = chosen(table, options, "source") if options.source else None
    target = chosen(table, options, "target") if options.target else None
    if source and target:
        pairs = [(source, target)]
    pairs = [(a, b) for a, b in pairs if source in (None, a) and target in (None, b)]
    if not pairs:
        if table.geometry is not None and not source and not target:
            return None
        kind = "has no header; its columns are" if table.headless else "has the columns"
        other = f"If it is a table of costs, add {offer('costs', True)}."
        if coordinates(table)[0]:
            other = (
                "If it is points with straight travel between them, add "
                f"{offer('straight_line', True)}."
            )
        raise InputError(
            f"{table.name} {kind} {_listed(columns)}. Say which hold each edge's ends with "
            f"{option('source')} and {option('target')}. {other}"
        )
    first, second = pairs[0]
    if first == second:
        raise InputError(
            f"{option('source')} and {option('target')} both name column {first!r}. Name two "
            "columns."
        )
    if len(pairs) > 1 and (first, second) != ("source", "target"):
        notice(
            f"{table.name}: took {first!r} and {second!r} for the ends, not {pairs[1][0]!r} and "
            f"{pairs[1][1]!r}.",
            f"To change that, add {offer('source')} and {offer('target')}.",
        )
    return named(table, first, option("source")), named(table, second, option("target"))


def length(table: Table, options: Options, taken: Sequence[str], is_located: bool) -> str | None:
    """None if lengths are all 1, or are to be measured. `is_located` says that they could be."""
    if options.length is not None:
        if used(options, "length") == "geometry" and (is_located or table.geometry is not None):
            return None
        return chosen(table, options, "length")
    if used(options, "unit_lengths"):
        return None
    rest = [column for column in table.frame.columns if column not in taken]
    if table.headless and len(rest) == 1:
        notice(f"{table.name} has no header; took column {rest[0]} for the length.")
        return rest[0]
    found = usual(table, names.LENGTH, option("length"), taken)
    if found is not None or (table.geometry is not None and not (taken and table.is_written)):
        return found
    if table.geometry is None and (found := usual(table, names.MEASURED, option("length"), taken)):
        return found
    others = numeric(table, [*taken, *(names.end_points(table.frame.columns) or [])])
    if [names.key(column) for column in others] == ["weight"]:
        notice(f"{table.name}: took column {others[0]!r} for the length.")
        return others[0]
    if table.geometry is not None:
        return None
    ways = [f"Choose among {_listed(others)} with {option('length')}" if others else "Add one"]
    if is_located:
        ways.append(f"add {option('length', 'geometry')} for straight lines between the vertices")
    ways.append(f"add {option('unit_lengths', True)} to count edges")
    raise InputError(f"{table.name} has no column that is clearly a length. {', or '.join(ways)}.")


def vertex(table: Table, options: Options) -> str | None:
    if options.id is not None:
        return chosen(table, options, "id")
    columns = table.frame.columns
    if found := usual(table, names.ID, option("id"), [options.demand]):
        return found
    free = [
        c
        for c in columns
        if c not in (coordinates(table)[0] or ()) and not names.matching([c], names.DEMAND)
    ]
    if table.headless:
        return columns[0] if len(columns) == 2 else None
    return (
        columns[0]
        if free[:1] == columns[:1] and len(free) == 1 and not coordinates(table)[0]
        else None
    )


def demand(
    table: Table, options: Options, taken: Sequence[str | None], *, required: bool
) -> str | None:
    """None if every vertex has demand 1."""
    if options.demand is not None:
        return chosen(table, options, "demand")
    if options.unit_demand:
        return None
    if table.headless and table.frame.width == 2:
        notice(f"{table.name} has no header; took its columns for vertex and demand.")
        return next(column for column in table.frame.columns if column not in taken)
    if found := usual(table, names.DEMAND, option("demand"), taken):
        return found
    axes = [
        c
        for pair in (names.PLANE, names.GLOBE)
        for axis in pair
        for c in names.matching(table.frame.columns, axis)
    ]
    others = numeric(table, [*taken, *axes])
    if others and required:
        raise InputError(
            f"{table.name} has no column that is clearly a demand. Choose among {_listed(others)} "
            f"with {option('demand')}, or add {option('unit_demand', True)} to count every vertex "
            "alike."
        )
    if others or required:
        hint = f" To use one of {_listed(others)}, add {offer('demand')}." if others else ""
        notice(f"{table.name} names no demand, so each has demand 1.{hint}")
    return None


def coordinates(table: Table) -> tuple[tuple[str, str] | None, bool]:
    """The two columns, and whether their names say longitude and latitude."""
    for axes in names.PLANE, names.GLOBE:
        x, y = (names.matching(table.frame.columns, axis) for axis in axes)
        if x and y:
            return (x[0], y[0]), axes is names.GLOBE
    return None, False


def numeric(table: Table, taken: Sequence[str | None]) -> list[str]:
    """The other columns of numbers, without row numbers and ids."""
    skipped = {*taken, *names.matching(table.frame.columns, names.BOOKKEEPING)}
    return [c for c in table.frame.columns if c not in skipped and cells.is_numeric(table, c)]


def _listed(columns: Sequence[str]) -> str:
    shown = ", ".join(repr(column[:40]) for column in columns[:30])
    return f"{shown}, ..." if len(columns) > 30 else shown
