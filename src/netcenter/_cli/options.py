"""The groups of options that commands share."""

from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

from netcenter._ask.pieces import Component
from netcenter._ask.question import At
from netcenter._base.notices import notice
from netcenter._cli.command import SECTIONS, Help
from netcenter._model.assembly import turned_round
from netcenter._model.network import NetworkRecord
from netcenter._read.files import read_network
from netcenter._read.options import Attach, Join, Options
from netcenter._solvers.problem import Method

_ask, _site, _read, _kind, _write = (partial(Help, section) for section in SECTIONS[:5])
_map, _odd = (partial(Help, section, is_rare=True) for section in SECTIONS[5:])

Edges = Annotated[
    str, _read("The network: a table, map layer or model file; - for stdin.", flag="EDGES")
]
Json = Annotated[bool, _write("Print JSON in place of the summary.")]
Plot = Annotated[Path | None, _write("Draw a figure: .png, .svg or .pdf.", "FILE")]
Chances = Annotated[
    list[str],
    _ask(
        "How likely a facility is to be down, as 0.05 or 5%. Repeat it to give each its own.",
        "CHANCE",
    ),
]
NEVER = ["0"]
Count = Annotated[
    str,
    _ask(
        "How many facilities, existing ones included. A range such as 1-10 compares them.",
        "N",
        "-p",
    ),
]
Within = Annotated[str, _ask("How near a facility must be: 1500, 1.5km or 8min.", "DIST")]
Radius = Annotated[str | None, _ask("Also give the share of demand this near, as 8min.", "DIST")]
Share = Annotated[str | None, _ask("Reach only this part of the demand, such as 90%.", "PART")]
Sites = Annotated[
    list[str] | None,
    _ask("A facility's vertex. Give it once for each, or give only --existing.", "LABEL"),
]
Saved = Annotated[str, _ask("A plan saved as JSON.", "FILE")]
Which = Annotated[
    Component | None,
    _read(
        "If the network is in pieces, solve the 'largest' one, or 'each' on its own.",
        "WHICH",
    ),
]


@dataclass(frozen=True)
class Reading:
    """The arguments of `read`."""

    path: Edges
    nodes: Annotated[
        str | None,
        _read(
            "A table or layer of demand. Without it, all count 1.",
            "FILE",
        ),
    ] = None
    source: Annotated[
        str | None,
        _read(
            "The column of each edge's first end.",
            "COLUMN",
        ),
    ] = None
    target: Annotated[
        str | None,
        _read(
            "The column of its second end.",
            "COLUMN",
        ),
    ] = None
    length: Annotated[str | None, _read("The column of each edge's length.", "COLUMN")] = None
    id: Annotated[
        str | None, _read("The column that names each vertex.", "COLUMN", is_rare=True)
    ] = None
    demand: Annotated[str | None, _read("The column or node attribute of demand.", "COLUMN")] = None
    unit_lengths: Annotated[bool, _read("Give every edge length 1.", is_rare=True)] = False
    unit_demand: Annotated[bool, _read("Give every vertex demand 1.", is_rare=True)] = False
    exact: Annotated[
        bool, _read("Compute in fractions, with no rounding. This works on trees.", is_rare=True)
    ] = False
    unweighted: Annotated[
        bool,
        _kind("Go by distance alone, whatever the demand."),
    ] = False
    length_unit: Annotated[
        str | None,
        _read(
            "What to call the unit of length, such as km. Nothing is converted.",
            "NAME",
            is_rare=True,
        ),
    ] = None
    demand_unit: Annotated[
        str | None, _read("What to call the unit of demand, such as kW.", "NAME", is_rare=True)
    ] = None
    speed: Annotated[
        str | None,
        _kind(
            "Go by minutes: a speed such as 50 (km/h) or 25mph, a column, or 'auto' for the "
            "file's own speeds.",
            "SPEED",
        ),
    ] = None
    directed: Annotated[bool, _kind("Honour one-way edges, from facility to demand.")] = False
    toward_facility: Annotated[
        bool, _kind("With --directed, the demand travels to the facility.", is_rare=True)
    ] = False
    costs: Annotated[
        bool,
        _kind(
            "The file is a matrix or a long table of travel costs.",
        ),
    ] = False
    straight_line: Annotated[bool, _kind("The file is points, and travel is straight.")] = False
    serve_edges: Annotated[
        bool, _kind("Every point along every edge must be reached.", is_rare=True)
    ] = False
    where: Annotated[
        list[str] | None,
        _read(
            "Keep only the rows that match, as in status=open,planned or 'highway!=service' or "
            "'diameter>=150'. You can repeat it.",
            "RULE",
        ),
    ] = None
    join: Annotated[
        Join,
        _map(
            "Join lines where they are 'touching' (the default), only at their 'ends', or at "
            "'crossings' too.",
            "HOW",
        ),
    ] = "touching"
    attach: Annotated[
        Attach,
        _map("Put each point on the nearest 'edge' (the default) or 'vertex'.", "WHERE"),
    ] = "edge"
    reach: Annotated[
        str | None, _map("Set aside points farther than this from the network.", "DIST")
    ] = None
    nodes_crs: Annotated[
        str | None, _map("The coordinate system of the points, if it differs.", "CODE")
    ] = None
    sheet: Annotated[str | None, _odd("The sheet of edges.", "NAME")] = None
    node_sheet: Annotated[str | None, _odd("The sheet of nodes.", "NAME")] = None
    layer: Annotated[
        str | None,
        _odd(
            "The layer of lines. For OpenStreetMap: 'drive' (the default), 'walk' or 'all'.",
            "NAME",
        ),
    ] = None
    node_layer: Annotated[str | None, _odd("The layer of demand points.", "NAME")] = None
    snap: Annotated[
        str,
        _map(
            "Close gaps up to this size between lines. It is in metres for longitude and "
            "latitude, and otherwise in the map's unit.",
            "DIST",
        ),
    ] = "0"
    crs: Annotated[str | None, _map("The coordinate system, such as EPSG:4326.", "CODE")] = None
    encoding: Annotated[str | None, _odd("The text encoding, such as cp1250.", "NAME")] = None
    separator: Annotated[
        str | None,
        _odd(
            "The character between the cells of a row. You can also say 'tab' or 'space'.",
            "CHAR",
        ),
    ] = None
    decimal: Annotated[str | None, _odd("Whether decimals follow a point or a comma.", "CHAR")] = (
        None
    )
    header: Annotated[
        bool | None, _odd("Whether the first row names the columns.", flag="--header/--no-header")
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
        _site("Allow only the vertices or points in this file.", "FILE"),
    ] = None
    existing: Annotated[
        list[str] | None,
        _site(
            "A facility that stays where it is. Name a vertex, or a file of vertices or points. "
            "You can repeat it.",
            "SITE",
        ),
    ] = None

    @property
    def files(self) -> list[str | None]:
        return [self.candidates, *(self.existing or [])]


AtVertices = Annotated[bool, _site("Allow sites only at vertices.")]
Implied = Annotated[bool, Help(None)]
"""For a command whose sites are always at vertices."""
Distinct = Annotated[bool, _site("Give each new facility a vertex of its own.")]
Survive = Annotated[
    int,
    _ask("Hold up whichever K facilities fail. Sites are then different vertices.", "K"),
]
Apart = Annotated[
    str | None,
    _site(
        "Keep each new facility this far from any other. Sites are then at vertices.",
        "DIST",
    ),
]
Best = Annotated[int | None, _ask("List this many of the best plans, at vertices.", "N")]
TimeLimit = Annotated[
    float | None,
    _ask(
        "Stop after this long, with the best plan and its gap.",
        "SECS",
    ),
]


@dataclass(frozen=True)
class Solving:
    at_vertices: AtVertices = False
    method: Annotated[
        Method,
        _ask(
            "The algorithm: 'auto' (the default) or 'general', or on a tree 'prune-and-search' "
            "or 'envelope'.",
            "NAME",
            is_rare=True,
        ),
    ] = "auto"
    time_limit: TimeLimit = None

    @property
    def at(self) -> At:
        return "vertices" if self.at_vertices else "anywhere"


@dataclass(frozen=True)
class Writing:
    json: Json = False
    output: Annotated[
        Path | None,
        _write(
            "Save the plan as .json, its sites as .csv or .geojson, or its sites, demand and "
            "edges as .gpkg.",
            "FILE",
        ),
    ] = None
    assignment: Annotated[
        Path | None,
        _write(
            "Save each vertex's facility and its backup, as .csv, .parquet, .geojson or .gpkg.",
            "FILE",
        ),
    ] = None
    plot: Plot = None
    report: Annotated[Path | None, _write("Write a report that works offline: .html.", "FILE")] = (
        None
    )
    title: Annotated[
        str | None, _write("A title for the report and the figure.", "TEXT", is_rare=True)
    ] = None
