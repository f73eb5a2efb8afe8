"""`read`: from files to a network."""

import os
from dataclasses import fields

from netcenter._api.network import Network
from netcenter._base.errors import InputError
from netcenter._read.options import Attach, Join, Options, Where

Column = str | int


def read(
    path: str | os.PathLike[str],
    nodes: str | os.PathLike[str] | None = None,
    *,
    source: Column | None = None,
    target: Column | None = None,
    length: Column | None = None,
    id: Column | None = None,
    demand: Column | None = None,
    exact: bool = False,
    unit_lengths: bool = False,
    unit_demand: bool = False,
    sheet: str | None = None,
    node_sheet: str | None = None,
    layer: str | None = None,
    node_layer: str | None = None,
    snap: float | str = 0,
    crs: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    where: Where | None = None,
    join: Join = "touching",
    attach: Attach = "edge",
    reach: float | str | None = None,
    nodes_crs: str | None = None,
    directed: bool = False,
    costs: bool = False,
    straight_line: bool = False,
    serve_edges: bool = False,
    unweighted: bool = False,
    length_unit: str | None = None,
    demand_unit: str | None = None,
    speed: float | str | None = None,
    x: Column | None = None,
    y: Column | None = None,
) -> Network:
    """Read a network from a table, workbook, graph file or map layer. Labels are text.

    Every guess or merge gives a `NetcenterWarning`. A column goes by its name or its number from 1.

    Args:
        path: The edges; "-" is standard input. "study.gpkg:roads" is one layer or sheet.
        nodes: Demand: at vertices by name, or at points or polygons. It may be the same file.
        source, target, length: Columns of the edges. None finds them by their usual names.
            `length="geometry"` measures the lines, or the straight way between the vertices.
        id, demand: Columns of the nodes, or attributes of a graph file's nodes.
            `demand` may also be a column of the edges.
        x, y: The columns of coordinates, in every table of points that has them.
        exact: Compute in Fractions, reading 0.1 as 1/10. For trees.
        unit_lengths, unit_demand: Give every edge length 1, or every vertex demand 1.
        sheet, node_sheet, layer, node_layer: Which to read, if several would do.
        snap: Close gaps of this size at line ends: in metres for lon/lat, else in map units.
            Like `reach`, it also takes a quantity such as "2ft".
        crs: The coordinate system, such as "EPSG:4326", if the file gives none or a wrong one.
        encoding, separator, decimal, header: For a text file that can be read in two ways.
        where: Keep only the rows that obey rules such as `["status!=closed", "diameter>=150"]`,
            or that have these values, as in `{"status": ["open"]}`.
        join: Lines without id columns meet where they are "touching", only at their "ends", or
            at "crossings" too.
        attach: Each point goes to the nearest "edge", as a vertex of its own, or "vertex".
        reach: Set aside points that are farther than this from the network.
        nodes_crs: The coordinate system of the points, if their files give none or a wrong one.
        directed: Honour arcs, one-way columns and reverse costs. With none, each row is an arc.
        costs: The file is a table of costs: a row for each client and a column for each site, or
            rows of site (`source`), client (`target`) and cost (`length`).
        straight_line: The file is points, and travel between them is straight.
        serve_edges: Every point of every edge has demand 1.
        unweighted: Every vertex that has demand counts 1, so that costs are plain distances.
        length_unit, demand_unit: Names for the units. They convert nothing. Where lengths are
            measured on the map, `length_unit` is only the one in which people see them.
        speed: Lengths become minutes. A number, a column, or "auto" for the file's own speeds.
            In km/h, unless the file or the value names another unit: "25mph", "auto mph".

    >>> nc.read("examples/lines.csv", nodes="examples/loads.csv")
    <Network: 24 vertices, 23 edges, a tree>
    """
    given = locals()
    from netcenter._read.files import read_network  # It needs Polars.

    if not isinstance(path, str | os.PathLike) or not isinstance(nodes, str | os.PathLike | None):
        raise InputError("read takes paths. For tables in memory, use Network.from_frame.")
    options = Options(**{each.name: given[each.name] for each in fields(Options)})
    return Network(
        read_network(os.fspath(path), None if nodes is None else os.fspath(nodes), options)
    )
