"""Lists each type of column, with the names that propose it, its test and its notice if unused.

To add a type, define it here. `leftovers` then names any such column that no step has used.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from netcenter._base.notices import Notice
from netcenter._base.units import unit_called
from netcenter._base.wording import counted, is_for_command, offer, option, some_of
from netcenter._read.columns import direction_words, speeds
from netcenter._read.options import Options
from netcenter._read.tables import cells, names
from netcenter._read.tables.table import Table

Test = Callable[[Table, str], bool]


class Unused(NamedTuple):
    """A column that no step has used, and what is needed to give advice on it."""

    table: Table
    column: str
    options: Options
    other_demand: Table | None
    """Another table that gives the demand."""
    can_be_chosen: bool
    """Whether a rule on this column would reach this table."""


@dataclass(frozen=True)
class ColumnType:
    patterns: Sequence[str]
    """For `names.key` of a column, from the surest to the least sure."""
    holds: Test | None = None
    """What the data must show, besides that the column is not empty."""
    shown_by: Test | None = None
    """Data that settles the matter, whatever the column is called."""
    if_unused: Callable[[Unused], Notice | None] | None = None
    matters_in: Sequence[str] = ("edges", "costs", "nodes", "sites")

    def proposed(self, header: Iterable[str]) -> list[str]:
        """Return the columns whose names fit this type's surest pattern, whatever they hold."""
        return names.matching(header, self.patterns)

    def all_proposed(self, header: Sequence[str]) -> list[str]:
        """Return all that some pattern fits, the surest first."""
        return list(
            dict.fromkeys(x for each in self.patterns for x in names.matching(header, [each]))
        )

    def columns(self, table: Table, taken: Sequence[str | None] = ()) -> list[str]:
        """Return the columns of this type that have the surest name, if their data bears it out."""
        found = self.every(table, taken)
        return self.proposed(found) or found

    def every(self, table: Table, taken: Sequence[str | None] = ()) -> list[str]:
        """Return all columns of this type that the data bears out, the surest first."""
        skipped = set(taken)
        free = [column for column in table.frame.columns if column not in skipped]
        named = self.all_proposed(free)
        found = [
            column
            for column in named
            if not cells.is_empty(table, column) and (not self.holds or self.holds(table, column))
        ]
        if self.shown_by:
            found += [x for x in free if x not in named and self.shown_by(table, x)]
        return found


# Lengths and costs

_UNIT = "(km|kilomet(er|re)s?|met(er|re)s?|miles?|feet|ft|kft)"
_LENGTH = "(length|len|lenght|dist|distance|lange|laenge|longueur|longitud)"


LENGTH = ColumnType(
    [
        "length",
        f"(edge|line|link|pipe|segment|section|cable|road|arc)?{_LENGTH}(in)?({_UNIT}|m|mi)?"
        f"|{_UNIT}",
    ],
)

MEASURED = ColumnType(["(shape|st)(st)?len(g(th)?)?"])
"""What a GIS adds by itself. It counts only where the lines are not there to be measured."""

TOTAL_LENGTH = ColumnType([f"total({_LENGTH}|{_UNIT})"])
"""What ArcGIS adds beside the cost that it went by."""

OTHER_COST = ColumnType(
    [
        "(total)?(travel|drive|driving|freeflow)?(time|minutes|seconds|cost|duration)"
        "(s|sec|min|h|minutes|seconds)?"
    ]
)


# Demand

_DEMAND = "(demand|loads?|population|pop|weight|customers|households|bedarf)"
_PEOPLE = "residents|inhabitants|homes|dwellings|connections|consumers|einwohner|kunden"

DEMAND = ColumnType(
    [
        "demand",
        f"(base|peak|total)?{_DEMAND}(in)?(kw|mw|kva|lps|gpm)?|p?(kw|mw)|kva",
        "(tot|total)?pop(ulation)?(tot|total|est)?([0-9]{2}|[0-9]{4})?",
    ]
)

OWN_DEMAND = ColumnType(["demand(in)?(kw|mw|kva|lps|gpm)?"])
"""Among the edges, only this is taken unasked."""


def _unused_demand(unused: Unused) -> Notice | None:
    """Word the notice for a column that looks like demand and was not taken for it."""
    table, column, options, other, _ = unused
    if options.demand is not None or options.unit_demand or options.serve_edges:
        return None
    remedy = f"To use it, add {offer('demand', column)}."
    return Notice(
        f"{table.name}: column {column!r} was not taken for demand.",
        remedy if other is None else f"That comes from {other.name} alone.",
    )


LIKELY_DEMAND = ColumnType(
    [
        *DEMAND.patterns,
        f"(num|n|no|numberof)?({_DEMAND}|{_PEOPLE})(count|served|[0-9]+(plus|to[0-9]+)?)?",
    ],
    cells.is_numeric,
    if_unused=_unused_demand,
    matters_in=("edges", "costs", "nodes"),
)


# Names and places

ID = ColumnType(names.ID)
SITE_ID = ColumnType(["candidates?|candidatesites?|sites|nodes|vertices|buses", *names.ID])
POINT_NAME = ColumnType(
    [
        "name|label|title",
        "(site|lot|parcel|home|place|facility|station)(name)?|address",
        *names.ID,
    ]
)
BOOKKEEPING = ColumnType(["|id|key|index|fid|objectid|unnamed0|column[0-9]+|edgeid|no|row|rowid"])
SITE = ColumnType(
    ["(site|facility|store|depot|warehouse|station|candidate|hospital|clinic)(id|name)?", "name"]
)
CLIENT = ColumnType(["(client|customer|demandpoint|destination|tract|zone)(id|name)?"])
ROW_NAME = ColumnType(
    [
        *CLIENT.patterns,
        *SITE.patterns,
        *ID.patterns,
        *BOOKKEEPING.patterns,
        "from|to|origin|fromto|tofrom|place",
    ]
)
"""Over the first column of a matrix."""
GEOMETRY = ColumnType(["geometry|(the)?geom|wkt.*|shape|geom(etry)?wkt"])
PLANE = (
    ColumnType(["x|xcoord|xcoordinate|coordx|easting"]),
    ColumnType(["y|ycoord|ycoordinate|coordy|northing"]),
)
GLOBE = ColumnType(["lon|long|lng|longitude"]), ColumnType(["lat|latitude"])


# Units

_MEASURE = "(units?(ofmeasure(ment)?)?|uom|(mass|langen)?einheit|unite|unidade?|unita|eenheid)"


def _has_a_unit(table: Table, column: str) -> bool:
    """Tell whether at least half of a column's different values are known units.

    A column called "unit" may instead list regions such as MW, or count homes.
    """
    said = cells.sample(table, column).unique()
    return 2 * sum(unit_called(word) is not None for word in said) >= len(said)


UNITS = ColumnType([f".*{_MEASURE}|{_MEASURE}.*"], _has_a_unit)


def subject_of(units: str) -> str:
    """Return what the name of a column of units says that it is about, as a key."""
    return re.sub(f"{_MEASURE}$|^{_MEASURE}(of)?", "", names.key(units), count=1)


DIMENSION = ColumnType([".*(diam(eter)?|width|height|depth|elevation|size|radius|thickness)"])
"""A distance that is no edge's length."""

AMOUNT = ColumnType([*LIKELY_DEMAND.patterns, ".*(capacity|rating|flow)"])

MEASURED_IN = {
    "distance": ColumnType([*LENGTH.patterns, *DIMENSION.patterns]),
    "time": ColumnType([*LENGTH.patterns, *OTHER_COST.patterns]),
    "speed": ColumnType([".*(speed|spd).*"]),
}
"""The columns that could be in each kind of unit. Any other unit is that of an `AMOUNT`."""


def _mixes_units(table: Table, column: str) -> bool:
    """Tell whether a column holds several units that all measure the same thing."""
    some = cells.sample(table, column).head(100).unique()
    measures = {unit and unit.measures for unit in map(unit_called, some)}
    if len(measures) != 1 or None in measures:
        return False
    return cells.text(table, column).drop_nulls().n_unique() > 1


def _mixes_words(table: Table, column: str) -> bool:
    """Tell whether a column holds text, and more than one value."""
    return not cells.is_numeric(table, column) and cells.sample(table, column).n_unique() > 1


OTHER_UNITS = ColumnType(
    [f"({_LENGTH}|{_DEMAND}|cost|time)?{_MEASURE}|{_MEASURE}(of)?({_LENGTH}|{_DEMAND})"],
    _mixes_words,
    shown_by=_mixes_units,
    if_unused=lambda unused: Notice(
        f"{unused.table.name}: column {unused.column!r} seems to mix units, and was not applied.",
        "If they are those of length or demand, write them like km or kW, and call that column "
        "'unit'.",
    ),
    matters_in=("edges", "costs", "nodes"),
)


# Which rows count


def _is_yes_or_no(table: Table, column: str) -> bool:
    return cells.flags(table, column) is not None


IS_ON = ColumnType(
    ["(is)?(inservice|active|enabled|inuse|inoperation|operational|inbetrieb|aktiv)"], _is_yes_or_no
)
IS_OFF = ColumnType(
    ["(is)?(outofservice|inactive|disabled|abandoned|deleted|retired|decommissioned)"],
    _is_yes_or_no,
)


_IN_USE = r"(?i)open|activ|in.?service|exist|operat|(y|yes|true|on|1)$"


def _tells_a_state(table: Table, column: str) -> bool:
    """Tell whether a column gives a status. One called "state" may name a country's states."""
    said = cells.sample(table, column)
    states = r"(?i)open|clos|activ|service|plan|propos|exist|abandon|^(on|off|[01])$"
    return names.key(column) != "state" or said.str.contains(states).any()


def _unused_status(unused: Unused) -> Notice | None:
    """Word the notice that every row counts, whatever a column of statuses says.

    A closed switch conducts and a closed valve does not, so nothing is dropped unasked.
    """
    table, column = unused.table, unused.column
    if len(values := cells.commonest_first(table, column)) < 2:
        return None
    likeliest = max(values, key=lambda value: (bool(re.match(_IN_USE, value)), value != ""))
    return Notice(
        f"{table.name}: every row counts, whatever its {column!r} ({some_of(values)}).",
        f"To keep only some, add for instance {offer('where', {column: [likeliest]})}."
        if unused.can_be_chosen
        else "To choose by it, give that column a name that the network's file does not use.",
    )


STATUS = ColumnType(
    [
        ".*status|(line|link|pipe|switch|valve|site|initial|lifecycle|operating|normal|service)?"
        "state|(is|normally)?(open|closed|energi[sz]ed)|zustand",
        *IS_ON.patterns,
        *IS_OFF.patterns,
    ],
    _tells_a_state,
    if_unused=_unused_status,
)


def _unused_marks(keyword: str) -> Callable[[Unused], Notice | None]:
    """Return the function that words the notice for an unused column that marks sites.

    A program names its sites after reading, so only a command can know that they went unused.
    """

    def worded(unused: Unused) -> Notice | None:
        table = unused.table
        marks = cells.flags(unused.table, unused.column)
        if marks is None or not marks.any() or not is_for_command():
            return None
        return Notice(
            f"{table.name}: did not use the {counted(int(marks.sum()), 'site')} that column "
            f"{unused.column!r} marks.",
            f"To use them, add {offer(keyword, table.path)}.",
        )

    return worded


IS_CANDIDATE = ColumnType(
    ["(is)?candidates?(site)?"],
    _is_yes_or_no,
    if_unused=_unused_marks("candidates"),
    matters_in=("nodes", "sites"),
)
IS_EXISTING = ColumnType(
    ["(is)?(existing|exists|built|current|fixed|required)(site|facility|station)?"],
    _is_yes_or_no,
    if_unused=_unused_marks("existing"),
    matters_in=("nodes", "sites"),
)


def _sorts_sites(table: Table, column: str) -> bool:
    """Tell whether a column of no known kind sorts sites, as "existing" or "planned" does."""
    said = cells.sample(table, column).str.to_lowercase()
    states = "^(existing|candidate|proposed|planned|closed|rejected|yes|no|y|n|true|false)$"
    is_status = STATUS.proposed([column]) or (_is_yes_or_no(table, column) and _is_mark(column))
    return said.str.contains(states).any() and not is_status


def _is_mark(column: str) -> bool:
    """Tell whether a column is named like one that marks candidates or existing sites."""
    return bool(IS_CANDIDATE.proposed([column]) or IS_EXISTING.proposed([column]))


OTHER_MARKS = ColumnType([], shown_by=_sorts_sites, if_unused=_unused_status, matters_in=("sites",))


CAPACITY = ColumnType(
    [".*capacit(y|ies|e|at).*|cap|kapazitat"],
    cells.is_numeric,
    if_unused=lambda unused: Notice(
        f"{unused.table.name}: the capacity in column {unused.column!r} is not used. A facility "
        "serves all the demand that is nearest to it."
    ),
    matters_in=("costs", "nodes", "sites"),
)

BESIDE_COSTS = ColumnType(
    [*LIKELY_DEMAND.patterns, "(max)?capacity|supply|(fixed|opening|setup)costs?"]
)
"""What a matrix may hold besides its places."""

FACILITY_TYPE = ColumnType(
    ["facilitytype"],
    lambda table, column: cells.sample(table, column).n_unique() > 1,
    if_unused=lambda unused: Notice(
        f"{unused.table.name}: every row counts alike, whatever its {unused.column!r}.",
        f"Name any site that is required with {option('existing')}.",
    ),
    matters_in=("sites",),
)


# Directions


def _tells_directions(table: Table, column: str) -> bool:
    """Tell whether a column says which edges are one-way, by its name or its values."""
    is_sure = re.search(f"oneway|einbahn|{direction_words.TWO_WAY}", names.key(column))
    return bool(is_sure) or direction_words.mostly_directions(table, column)


def advice_on_directions(options: Options) -> str:
    """Return the advice to add `directed`, or nothing if that does not apply."""
    if options.directed or options.serve_edges:
        return ""
    return f"To honour it, add {offer('directed', True)}."


def _unused_directions(unused: Unused) -> Notice | None:
    """Word the notice for a column of one-way edges that was ignored, if it has any."""
    table, column = unused.table, unused.column
    said = direction_words.directions(table, column)
    is_one_way = (said != direction_words.BOTH).fill_null(True) & (
        said.is_not_null() | (cells.words(table, column) != "f")
    )
    if not is_one_way.any():
        return None
    return Notice(
        f"{table.name}: ignored the direction of {counted(int(is_one_way.sum()), 'edge')}, in "
        f"column {column!r}.",
        advice_on_directions(unused.options),
    )


ONE_WAY = ColumnType(
    [
        f"(is)?oneway(street)?|einbahn(strasse)?|{direction_words.TWO_WAY}",
        "(travel|traffic|traf|flow)?dir(ection)?(ality|oftravel|travel)?",
        "directed",
        "dir(ection)?flag",
    ],
    _tells_directions,
    shown_by=direction_words.spells_out_directions,
    if_unused=_unused_directions,
    matters_in=("edges",),
)

REVERSE_COST = ColumnType(
    ["(reverse|rev|r)(cost|length)(s|m)?"],
    if_unused=lambda unused: Notice(
        f"{unused.table.name}: ignored column {unused.column!r}, which is for the "
        "reverse direction.",
        "" if unused.options.costs else advice_on_directions(unused.options),
    ),
    matters_in=("edges", "costs"),
)


# Roads


def _there(name: str) -> str:
    """Extend a pattern to allow a mark of the forward direction, as in FT_MINUTES."""
    return f"(ft|ab)?({name})(ft|ab|forward|fwd)?"


def _gives_speeds(table: Table, column: str) -> bool:
    """Tell whether some cell of a column can be read as a speed."""
    return any(map(speeds.speed_in, cells.sample(table, column).unique()))


def _unused_speeds(unused: Unused) -> Notice | None:
    """Word the notice for the likeliest column of speeds, if it was not used."""
    table, options = unused.table, unused.options
    is_first = unused.column == SPEED.every(table)[0]
    if options.uses_own_speeds or options.unit_lengths or not is_first:
        return None
    return Notice(
        f"{table.name}: did not use the speeds in {unused.column!r}.",
        f"To go by them, in minutes, add {offer('speed', 'auto')}.",
        may_change_answer=options.speed is None and options.length is None,
    )


_SPEED_UNIT = (
    f"(in)?(({_UNIT}|m|mi)(per|p|an)?(h|hr|hour|min|minute|s|sec|second)|kph|fp[ms]|knots)"
)
SPEED = ColumnType(
    [
        _there(f"(travel|avg|average|free|freeflow)?(speed|spd)({_SPEED_UNIT})?|kmp?h|kph|mph"),
        _there(f"(max|posted)?(speed|spd)(limit|lim)?({_SPEED_UNIT})?"),
    ],
    _gives_speeds,
    if_unused=_unused_speeds,
    matters_in=("edges",),
)


def _unused_times(unused: Unused) -> Notice | None:
    """Word the notice for a column of travel times that was not used."""
    table, column, options = unused.table, unused.column, unused.options
    is_chosen = options.speed is not None or options.length is not None or options.unit_lengths
    return Notice(
        f"{table.name}: did not use the times in column {column!r}.",
        "" if is_chosen else f"To go by them, add {offer('length', column)}.",
        may_change_answer=not is_chosen,
    )


_TIME_UNIT = "(minutes|mins?|seconds|secs?|hours)"
TIME = ColumnType(
    [
        _there(
            f"(travel|drive|driving|walk|freeflow)?(time({_TIME_UNIT}|s|h)?|minutes|seconds)|(travel|drive|walk){_TIME_UNIT}"
        )
    ],
    cells.is_numeric,
    if_unused=_unused_times,
    matters_in=("edges",),
)


def _has_road_classes(table: Table, column: str) -> bool:
    """Tell whether most cells of a column are OpenStreetMap's classes of road."""
    said = cells.sample(table, column).str.to_lowercase()
    return bool(2 * said.is_in(list(speeds.BY_CLASS)).sum() > len(said))


ROAD_CLASS = ColumnType(["highway|fclass"], _has_road_classes, shown_by=_has_road_classes)


def _names_streets(table: Table, column: str) -> bool:
    """Tell whether a column holds the names of streets, and not those of pipes or rivers."""
    said = cells.sample(table, column)
    roads = (
        r"(?i)\b(road|rd|street|st|lane|ln|avenue|ave|way|drive|rue|rua|calle|via)\b|stra(ß|ss)e"
    )
    is_sure = re.match("st|road|rd", names.key(column)) or ROAD_CLASS.columns(table)
    return not cells.is_numeric(table, column) and bool(is_sure or said.str.contains(roads).any())


STREET = ColumnType(
    ["(street|road|st|str|rd)name|street|road", "(full)?name|name1|label"], _names_streets
)

BRIDGE = ColumnType(["(is)?bridge"])
TUNNEL = ColumnType(["(is)?tunnel"])


def _holds_levels(table: Table, column: str) -> bool:
    """Tell whether a column holds z-levels: one-digit whole numbers, of which some are 0.

    A drawing's layers are names, and heights are not small whole numbers.
    """
    said = cells.words(table, column).unique()
    return said.str.contains(r"^(-?\d|)$").all() and said.is_in(["0", ""]).any()


def _holds_small_numbers(table: Table, column: str) -> bool:
    """Tell whether every cell of a column is blank or a one-digit whole number."""
    return cells.words(table, column).unique().str.contains(r"^(-?\d|)$").all()


_LEVEL = "(z|zlev|zlevel|lev|level|elev|elevation|grade|gradeseparation)"
LAYER = ColumnType(["layer|zlev(el)?"], _holds_levels)
START_LEVEL = ColumnType(
    [f"(f|from|start|ref){_LEVEL}|{_LEVEL}(f|from|start)"], _holds_small_numbers
)
END_LEVEL = ColumnType([f"(t|to|end|nref){_LEVEL}|{_LEVEL}(t|to|end)"], _holds_small_numbers)
