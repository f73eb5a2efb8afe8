"""What the user has said about how to read."""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import partial
from typing import Annotated, Literal, TypeAlias, get_args

from netcenter._base.checks import number
from netcenter._base.errors import InputError
from netcenter._base.help import Help, Section
from netcenter._base.units import split_quantity
from netcenter._base.wording import option

Join: TypeAlias = Literal["touching", "ends", "crossings"]
Attach: TypeAlias = Literal["edge", "vertex"]
Where: TypeAlias = Mapping[str, object] | Sequence[str]
"""For each column, a value or a list of values; or rules such as "diameter>=150"."""

_reading = partial(Help, Section.READING)
_travel = partial(Help, Section.TRAVEL)
_map = partial(Help, Section.MAP)
_unclear = partial(Help, Section.UNCLEAR)


@dataclass(frozen=True)
class Scope:
    """Where an option applies. One without a scope always has an effect, though not on sites."""

    purpose: str = ""
    """What to say of it if it had no effect. It continues the option's name."""
    includes_sites: bool = False


_OF_EDGES = Scope("names a column of edges, or of a table with a row for each cost")
_OF_DEMAND = Scope("is about demand that differs from place to place")
_OF_SHEETS = Scope("chooses a sheet of a workbook, unless the file's name does")
_OF_LAYERS = Scope("chooses a layer of a map file, unless the file's name does")
_OF_LINES = Scope("is about lines that are joined by location, and not by id columns")
_OF_AXES = Scope("names a column of points, and no table has both that are named", True)
_OF_POINTS = Scope("is about points that are put on a network", includes_sites=True)


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of reading. Each is a keyword of `read`, and a flag of every command."""

    source: Annotated[
        str | None, _reading("The column of each edge's first end.", "COLUMN"), _OF_EDGES
    ] = None
    target: Annotated[
        str | None, _reading("The column of its second end.", "COLUMN"), _OF_EDGES
    ] = None
    length: Annotated[
        str | None, _reading("The column of each edge's length.", "COLUMN"), _OF_EDGES
    ] = None
    id: Annotated[
        str | None,
        _reading("The column that names each vertex.", "COLUMN", is_rare=True),
        Scope("names the column or attribute that labels the vertices"),
    ] = None
    demand: Annotated[
        str | None, _reading("The column or node attribute of demand.", "COLUMN"), _OF_DEMAND
    ] = None
    x: Annotated[str | None, _map("The column of x or longitude.", "COLUMN"), _OF_AXES] = None
    y: Annotated[str | None, _map("The column of y or latitude.", "COLUMN"), _OF_AXES] = None
    unit_lengths: Annotated[
        bool, _reading("Give every edge length 1.", is_rare=True), Scope("gives edges their length")
    ] = False
    unit_demand: Annotated[bool, _reading("Give every vertex demand 1.", is_rare=True)] = False
    exact: Annotated[
        bool, _reading("Compute in fractions, with no rounding. This works on trees.", is_rare=True)
    ] = False
    unweighted: Annotated[bool, _travel("Go by distance alone, whatever the demand.")] = False
    length_unit: Annotated[
        str | None,
        _reading(
            "The unit that the file's lengths are in, such as km. Nothing is converted.",
            "NAME",
            is_rare=True,
        ),
    ] = None
    demand_unit: Annotated[
        str | None,
        _reading("What to call the unit of demand, such as kW.", "NAME", is_rare=True),
        _OF_DEMAND,
    ] = None
    speed: Annotated[
        float | str | None,
        _travel(
            "Go by minutes: a speed such as 50 (km/h) or 25mph, a column, or 'auto' for the "
            "file's own speeds.",
            "SPEED",
        ),
        Scope("turns distances into minutes"),
    ] = None
    directed: Annotated[bool, _travel("Honour one-way edges, from facility to demand.")] = False
    costs: Annotated[bool, _travel("The file is a matrix or a long table of travel costs.")] = False
    straight_line: Annotated[bool, _travel("The file is points, and travel is straight.")] = False
    serve_edges: Annotated[
        bool, _travel("Every point along every edge must be reached.", is_rare=True)
    ] = False
    where: Annotated[
        Where | None,
        _reading(
            "Keep only the rows that match, as in status=open,planned or 'highway!=service' or "
            "'diameter>=150'. You can repeat it.",
            "RULE",
            may_repeat=True,
        ),
        Scope(includes_sites=True),
    ] = None
    join: Annotated[
        Join,
        _map(
            "Join lines where they are 'touching' (the default), only at their 'ends', or at "
            "'crossings' too.",
            "HOW",
        ),
        _OF_LINES,
    ] = "touching"
    attach: Annotated[
        Attach,
        _map("Put each point on the nearest 'edge' (the default) or 'vertex'.", "WHERE"),
        _OF_POINTS,
    ] = "edge"
    reach: Annotated[
        float | str | None,
        _map("Set aside points farther than this from the network.", "DIST"),
        _OF_POINTS,
    ] = None
    nodes_crs: Annotated[
        str | None,
        _map("The coordinate system of the points, if it differs.", "CODE"),
        Scope("names the system of points in a file of demand or sites", includes_sites=True),
    ] = None
    sheet: Annotated[str | None, _unclear("The sheet of edges.", "NAME"), _OF_SHEETS] = None
    node_sheet: Annotated[str | None, _unclear("The sheet of nodes.", "NAME"), _OF_SHEETS] = None
    layer: Annotated[
        str | None,
        _unclear(
            "The layer of lines. For OpenStreetMap: 'drive' (the default), 'walk' or 'all'.", "NAME"
        ),
        _OF_LAYERS,
    ] = None
    node_layer: Annotated[
        str | None, _unclear("The layer of demand points.", "NAME"), _OF_LAYERS
    ] = None
    snap: Annotated[
        float | str,
        _map(
            "Close gaps up to this size between lines. It is in metres for longitude and "
            "latitude, and otherwise in the map's unit.",
            "DIST",
        ),
        _OF_LINES,
    ] = 0
    crs: Annotated[
        str | None,
        _map("The coordinate system, such as EPSG:4326.", "CODE"),
        Scope("names the system of a network's coordinates, unless those are lon and lat"),
    ] = None
    encoding: Annotated[
        str | None,
        _unclear("The text encoding, such as cp1250.", "NAME"),
        Scope("is for text that does not mark its own encoding", includes_sites=True),
    ] = None
    separator: Annotated[
        str | None,
        _unclear(
            "The character between the cells of a row. You can also say 'tab' or 'space'.", "CHAR"
        ),
        Scope("is for a table in a text file"),
    ] = None
    decimal: Annotated[
        str | None,
        _unclear("Whether decimals follow a point or a comma.", "CHAR"),
        Scope("is for numbers that a file holds as text", includes_sites=True),
    ] = None
    header: Annotated[
        bool | None,
        _unclear("Whether the first row names the columns."),
        Scope(
            "is for a text file or sheet whose first row could be data",
            includes_sites=True,
        ),
    ] = None

    @property
    def uses_own_speeds(self) -> bool:
        """Tell whether `speed` is "auto", with or without a unit."""
        return str(self.speed).split()[:1] == ["auto"]

    def for_sites(self) -> "Options":
        """Return those that apply to a file of sites."""
        keywords = (keyword for keyword, scope in SCOPES.items() if scope.includes_sites)
        return Options(**{keyword: getattr(self, keyword) for keyword in keywords})

    def __post_init__(self) -> None:
        for keyword, choices in (
            ("decimal", (".", ",")),
            ("join", get_args(Join)),
            ("attach", get_args(Attach)),
        ):
            if (value := getattr(self, keyword)) is not None and value not in choices:
                listed = " or ".join(map(repr, choices))
                raise InputError(f"{option(keyword)} takes {listed}; got {value!r}.")
        for keyword in "source", "target", "length", "id", "demand", "x", "y":
            if (column := getattr(self, keyword)) is not None:  # It may be given by its number.
                object.__setattr__(self, keyword, str(column))
        if (self.x is None) != (self.y is None):
            raise InputError(f"{option('x')} and {option('y')} go together. Give both.")
        for keyword in "snap", "reach":
            value = getattr(self, keyword)
            quantity = split_quantity(value) if isinstance(value, str) else None
            if value is None or (quantity and quantity[1].measures == "distance"):
                continue
            if (bare := number(value, False)) is None or bare < 0:
                raise InputError(f"{option(keyword)} takes a distance, 0 or more; got {value!r}.")
            object.__setattr__(self, keyword, bare if isinstance(value, str) else value)
        kinds = [
            x for x in ("costs", "straight_line", "directed", "serve_edges") if getattr(self, x)
        ]
        if len(kinds) > 1:
            raise InputError(
                f"{option(kinds[0], True)} and {option(kinds[1], True)} are different kinds of "
                "travel or demand. Give one."
            )
        if self.exact and (self.costs or self.straight_line or self.directed):
            raise InputError(
                "Exact arithmetic works only on trees whose edges go both ways. Leave out "
                f"{option('exact', True)}."
            )
        for keyword in "length_unit", "demand_unit":
            if not isinstance(getattr(self, keyword), str | None):
                raise InputError(f"{option(keyword)} takes a name, such as 'km'.")
        if self.encoding is not None:
            _check_encoding(self.encoding)
        are_rules = isinstance(self.where, Sequence) and all(isinstance(x, str) for x in self.where)
        if not (are_rules or isinstance(self.where, Mapping | None)):
            raise InputError(
                "where= takes rules, as in ['status!=closed'], or maps each column to its values, "
                "as in {'status': ['open']}."
            )
        for keyword, rival in ("length", "unit_lengths"), ("demand", "unit_demand"):
            if getattr(self, keyword) is not None and getattr(self, rival):
                raise InputError(
                    f"{option(keyword)} and {option(rival, True)} contradict each other. Give one."
                )


SCOPES: dict[str, Scope] = {
    each.name: scope for each in fields(Options) for scope in get_args(each.type)[2:]
}


def _check_encoding(name: str) -> None:
    """Refuse the name of a text encoding that Python does not know."""
    try:
        codecs.lookup(name)
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"{option('encoding')} names the unknown encoding {name!r}. Try "
            f"{option('encoding', 'cp1252')}."
        ) from None
