"""The options that commands share, as annotated types and as dataclasses that group them."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

from netcenter._ask.each_component import Component
from netcenter._ask.evaluate import By
from netcenter._ask.question import At
from netcenter._base.help import Help, Section
from netcenter._base.notices import notice
from netcenter._model.assembly import reverse_arcs
from netcenter._model.network import NetworkRecord
from netcenter._read.files import read_network
from netcenter._read.options import Options
from netcenter._solvers.problem import Method

_ask = partial(Help, Section.QUESTION)
_site = partial(Help, Section.SITES)
_read = partial(Help, Section.READING)
_travel = partial(Help, Section.TRAVEL)
_write = partial(Help, Section.WRITING)

Edges = Annotated[
    str, _read("The network: a table, map layer or model file; - for stdin.", flag="EDGES")
]
Json = Annotated[bool, _write("Print JSON in place of the summary.")]
Plot = Annotated[Path | None, _write("Draw a figure: .png, .svg or .pdf.", "FILE")]
ShownUnit = Annotated[str | None, _write("Show distances or times in km, mi, min or so.", "UNIT")]
FailureProbabilities = Annotated[
    list[str],
    _ask(
        "How likely a facility is to be down, as 0.05 or 5%. Repeat it to give each its own.",
        "CHANCE",
    ),
]
NO_FAILURE = ["0"]
FacilityCount = Annotated[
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
Measure = Annotated[
    By | None,
    _ask("Judge by 'worst', 'average' or 'coverage', and compare with the best plan.", "MEASURE"),
]
SavedPlan = Annotated[str, _ask("A plan saved as JSON.", "FILE")]
WhichComponent = Annotated[
    Component | None,
    _read(
        "If the network is in pieces, solve the 'largest' one, or 'each' on its own.",
        "WHICH",
    ),
]


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The options that say which network to read and how: the arguments of `netcenter.read`."""

    path: Edges
    nodes: Annotated[
        str | None,
        _read(
            "A table or layer of demand. Without it, all count 1.",
            "FILE",
        ),
    ] = None
    options: Options
    toward_facility: Annotated[
        bool, _travel("With --directed, the demand travels to the facility.", is_rare=True)
    ] = False

    def read(self, each_component: bool = False) -> NetworkRecord:
        """Read the network, with its arcs reversed if demand travels toward the facility.

        `each_component` says that every connected component will be solved on its own.
        """
        network = read_network(self.path, self.nodes, self.options, each_component)
        if self.toward_facility and not (self.options.directed or self.options.costs):
            notice(
                "Travel is the same both ways.",
                "--toward-facility changes nothing without --directed.",
            )
        return reverse_arcs(network) if self.toward_facility else network


@dataclass(frozen=True)
class Siting:
    """The options that name candidate and existing sites, by file or by label.

    Sites that are given as points become vertices of the network.
    """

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
        """Return the values that may name input files; some may be labels or None."""
        return [self.candidates, *(self.existing or [])]


AtVertices = Annotated[bool, _site("Allow sites only at vertices.")]
AlwaysAtVertices = Annotated[bool, Help(None)]
"""A hidden --at-vertices, accepted by a command whose sites are always at vertices."""
Distinct = Annotated[bool, _site("Give each new facility a vertex of its own.")]
Survive = Annotated[
    int,
    _ask("Hold up whichever K facilities fail. Sites are then different vertices.", "K"),
]
Separation = Annotated[
    str | None,
    _site(
        "Keep each new facility this far from any other. Sites are then at vertices.",
        "DIST",
    ),
]
BestCount = Annotated[int | None, _ask("List this many of the best plans, at vertices.", "N")]
TimeLimit = Annotated[
    float | None,
    _ask(
        "Stop after this long, with the best plan and its gap.",
        "SECS",
    ),
]


@dataclass(frozen=True)
class Solving:
    """The options that say whether sites must be vertices, by which method, and for how long."""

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
        """Return where sites may go, as a question states it: "vertices" or "anywhere"."""
        return "vertices" if self.at_vertices else "anywhere"


@dataclass(frozen=True)
class Writing:
    """The options that say what to print and which files to write."""

    json: Json = False
    output: Annotated[
        Path | None,
        _write(
            "Save the plan as .json, .xlsx or .gpkg, or its sites as .csv or .geojson.",
            "FILE",
        ),
    ] = None
    assignment: Annotated[
        Path | None,
        _write(
            "Save each vertex's facility and backup: .csv, .xlsx, .parquet, .geojson or .gpkg.",
            "FILE",
        ),
    ] = None
    plot: Plot = None
    report: Annotated[Path | None, _write("Write a report that works offline: .html.", "FILE")] = (
        None
    )
    show_unit: ShownUnit = None
    title: Annotated[
        str | None, _write("A title for the report and the figure.", "TEXT", is_rare=True)
    ] = None
