"""The groups of options that commands share."""

import inspect
from collections.abc import Callable
from dataclasses import asdict, dataclass, is_dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from netcenter._ask.pieces import Component
from netcenter._base.notices import notice
from netcenter._model.assembly import turned_round
from netcenter._model.network import NetworkRecord
from netcenter._read.files import read_network
from netcenter._read.options import Attach, Join, Options
from netcenter._solvers.problem import Method


def _option(panel: str) -> Callable[..., Any]:
    def option(text: str, *flags: str, metavar: str | None = None) -> Any:
        return typer.Option(
            *flags, help=text, metavar=metavar, rich_help_panel=panel, show_default=False
        )

    return option


_read, _kind, _map = map(_option, ("Reading", "Other kinds of travel and demand", "Reading a map"))
_odd, _solve, _write = map(_option, ("Reading a file that is unclear", "Solving", "Writing"))

Edges = Annotated[
    str,
    typer.Argument(
        metavar="EDGES",
        help=(
            "The network: a table, workbook, map layer or model file. Give - to read standard "
            "input."
        ),
        show_default=False,
    ),
]
Json = Annotated[bool, _write("Print JSON in place of the summary.", "--json")]
Plot = Annotated[Path | None, _write("Draw a figure: .png, .svg or .pdf.", metavar="FILE")]
Chances = Annotated[
    list[str],
    typer.Option(
        metavar="CHANCE",
        help=(
            "How likely a facility is to be down, as 0.05 or 5%. Give it once for all "
            "facilities, or repeat it to give each its own."
        ),
        show_default=False,
    ),
]
NEVER = ["0"]
Count = Annotated[
    str,
    typer.Option(
        "-p",
        metavar="N",
        help="How many facilities, existing ones included. A range such as 1-10 compares them.",
    ),
]
Yardstick = Annotated[
    str | None,
    typer.Option(
        "--within",
        metavar="DIST",
        help="Also give the share of demand this near, such as 1.5km or 8min.",
        show_default=False,
    ),
]
Which = Annotated[
    Component | None,
    _read(
        "If the network is in pieces, solve the 'largest' one, or 'each' on its own.",
        metavar="WHICH",
    ),
]


@dataclass(frozen=True)
class Reading:
    """The arguments of `read`."""

    path: Edges
    nodes: Annotated[
        str | None,
        _read(
            "A table or layer that gives the demand. Without it, every vertex has demand 1.",
            metavar="FILE",
        ),
    ] = None
    source: Annotated[
        str | None, _read("The column of each edge's first end.", metavar="COLUMN")
    ] = None
    target: Annotated[str | None, _read("The column of its second end.", metavar="COLUMN")] = None
    length: Annotated[str | None, _read("The column of its length.", metavar="COLUMN")] = None
    id: Annotated[str | None, _read("The column that names each vertex.", metavar="COLUMN")] = None
    demand: Annotated[
        str | None, _read("The column or node attribute of demand.", metavar="COLUMN")
    ] = None
    unit_lengths: Annotated[bool, _read("Give every edge length 1.", "--unit-lengths")] = False
    unit_demand: Annotated[bool, _read("Give every vertex demand 1.", "--unit-demand")] = False
    exact: Annotated[
        bool, _read("Compute in fractions, with no rounding. This works on trees.", "--exact")
    ] = False
    unweighted: Annotated[
        bool,
        _read("Count every vertex that has demand alike, to go by distance alone.", "--unweighted"),
    ] = False
    length_unit: Annotated[
        str | None,
        _read("What to call the unit of length, such as km. Nothing is converted.", metavar="NAME"),
    ] = None
    demand_unit: Annotated[
        str | None, _read("What to call the unit of demand, such as kW.", metavar="NAME")
    ] = None
    speed: Annotated[
        str | None,
        _kind(
            "Go by minutes: a speed such as 50 (km/h) or 25mph, a column, or 'auto' for the "
            "file's own speeds.",
            metavar="SPEED",
        ),
    ] = None
    directed: Annotated[
        bool, _kind("Honour one-way edges. The facility travels to the demand.", "--directed")
    ] = False
    toward_facility: Annotated[
        bool, _kind("With --directed, the demand travels to the facility.", "--toward-facility")
    ] = False
    costs: Annotated[
        bool,
        _kind(
            "The file is a table of costs: a row for each client and a column for each site, or "
            "rows of site, client and cost.",
            "--costs",
        ),
    ] = False
    straight_line: Annotated[
        bool, _kind("The file is points, and travel between them is straight.", "--straight-line")
    ] = False
    serve_edges: Annotated[
        bool, _kind("Every point along every edge must be reached.", "--serve-edges")
    ] = False
    where: Annotated[
        list[str] | None,
        _read(
            "Keep only the rows that match, as in status=open,planned or 'highway!=service' or "
            "'diameter>=150'. You can repeat it.",
            metavar="RULE",
        ),
    ] = None
    join: Annotated[
        Join,
        _map(
            "Join lines where they are 'touching' (the default), only at their 'ends', or at "
            "'crossings' too.",
            metavar="HOW",
        ),
    ] = "touching"
    attach: Annotated[
        Attach,
        _map("Put each point on the nearest 'edge' (the default) or 'vertex'.", metavar="WHERE"),
    ] = "edge"
    reach: Annotated[
        str | None, _map("Set aside points farther than this from the network.", metavar="DIST")
    ] = None
    nodes_crs: Annotated[
        str | None, _map("The coordinate system of the points, if it differs.", metavar="CODE")
    ] = None
    sheet: Annotated[str | None, _odd("The sheet of edges.", metavar="NAME")] = None
    node_sheet: Annotated[str | None, _odd("The sheet of nodes.", metavar="NAME")] = None
    layer: Annotated[
        str | None,
        _odd(
            "The layer of lines. For OpenStreetMap: 'drive' (the default), 'walk' or 'all'.",
            metavar="NAME",
        ),
    ] = None
    node_layer: Annotated[str | None, _odd("The layer of demand points.", metavar="NAME")] = None
    snap: Annotated[
        str,
        _map(
            "Close gaps up to this size between lines. It is in metres for longitude and "
            "latitude, and otherwise in the map's unit.",
            metavar="DIST",
        ),
    ] = "0"
    crs: Annotated[
        str | None, _map("The coordinate system, such as EPSG:4326.", metavar="CODE")
    ] = None
    encoding: Annotated[str | None, _odd("The text encoding, such as cp1250.", metavar="NAME")] = (
        None
    )
    separator: Annotated[
        str | None,
        _odd(
            "The character between the cells of a row. You can also say 'tab' or 'space'.",
            metavar="CHAR",
        ),
    ] = None
    decimal: Annotated[
        str | None, _odd("Whether decimals follow a point or a comma.", metavar="CHAR")
    ] = None
    header: Annotated[
        bool | None, _odd("Whether the first row names the columns.", "--header/--no-header")
    ] = None

    def options(self) -> Options:
        keywords = {
            key: x
            for key, x in asdict(self).items()
            if key not in ("path", "nodes", "toward_facility")
        }
        return Options(**keywords)

    def read(self, each_piece: bool = False) -> NetworkRecord:
        network = read_network(self.path, self.nodes, self.options(), each_piece)
        if self.toward_facility and not (self.directed or self.costs):
            notice(
                "Travel is the same both ways.",
                "--toward-facility changes nothing without --directed.",
            )
        return turned_round(network) if self.toward_facility else network


@dataclass(frozen=True)
class Siting:
    """Files and labels of sites. Those that are points become vertices of the network."""

    candidates: Annotated[
        str | None,
        _solve("Allow sites only at the vertices or points in this file.", metavar="FILE"),
    ] = None
    existing: Annotated[
        list[str] | None,
        _solve(
            "A facility that stays where it is. Name a vertex, or a file of vertices or points. "
            "You can repeat it.",
            metavar="SITE",
        ),
    ] = None

    @property
    def files(self) -> list[str | None]:
        return [self.candidates, *(self.existing or [])]


AtVertices = Annotated[bool, _solve("Allow sites only at vertices.", "--at-vertices")]
Implied = Annotated[bool, typer.Option("--at-vertices", hidden=True)]
"""For a command whose sites are always at vertices."""
Distinct = Annotated[
    bool, _solve("Give each new facility a vertex that holds no other.", "--distinct")
]
Survive = Annotated[
    int,
    _solve("Hold up whichever K facilities fail. Sites are then different vertices.", metavar="K"),
]
Apart = Annotated[
    str | None,
    _solve(
        "Keep each new facility this far from any other. Sites are then at vertices.",
        metavar="DIST",
    ),
]
Best = Annotated[
    int | None, _solve("List this many of the best plans, with sites at vertices.", metavar="N")
]
TimeLimit = Annotated[
    float | None,
    _solve(
        "Stop after this long, with the best plan so far and how far it may be from the best.",
        metavar="SECONDS",
    ),
]


@dataclass(frozen=True)
class Solving:
    at_vertices: AtVertices = False
    method: Annotated[
        Method,
        _solve(
            "The algorithm: 'auto' (the default) or 'general', or on a tree 'prune-and-search' "
            "or 'envelope'.",
            metavar="NAME",
        ),
    ] = "auto"
    time_limit: TimeLimit = None


@dataclass(frozen=True)
class Writing:
    json: Json = False
    output: Annotated[
        Path | None,
        _write(
            "Save the plan as .json, its sites as .csv or .geojson, or its sites, demand and "
            "edges as .gpkg.",
            metavar="FILE",
        ),
    ] = None
    assignment: Annotated[
        Path | None,
        _write(
            "Save each vertex's facility and its backup, as .csv, .parquet, .geojson or .gpkg.",
            metavar="FILE",
        ),
    ] = None
    plot: Plot = None
    report: Annotated[
        Path | None, _write("Write a report that works offline: .html.", metavar="FILE")
    ] = None
    title: Annotated[
        str | None, _write("A title for the report and the figure.", metavar="TEXT")
    ] = None


def flattened(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer each field of a command's dataclass parameters as a parameter of its own."""
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: p.annotation for name, p in own.items() if is_dataclass(p.annotation)
    }
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}
    flat = [
        each
        for name, p in own.items()
        for each in (members[name].values() if name in groups else [p])
    ]

    @wraps(command)
    def run(**values: Any) -> None:
        built = {
            name: group(**{key: values.pop(key) for key in members[name]})
            for name, group in groups.items()
        }
        command(**built, **values)

    signature = inspect.Signature([each.replace(kind=each.KEYWORD_ONLY) for each in flat])
    run.__signature__ = signature  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in flat}
    return run
