"""`read`: from files to a network."""

import os

from netcenter._api.network import Network
from netcenter._base.errors import InputError
from netcenter._read.options import Options


def read(
    path: str | os.PathLike[str],
    nodes: str | os.PathLike[str] | None = None,
    *,
    source: str | None = None,
    target: str | None = None,
    length: str | None = None,
    id: str | None = None,
    demand: str | None = None,
    exact: bool = False,
    unit_lengths: bool = False,
    unit_demand: bool = False,
    sheet: str | None = None,
    node_sheet: str | None = None,
    layer: str | None = None,
    node_layer: str | None = None,
    snap: float = 0,
    crs: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
) -> Network:
    """Read a network from a table, workbook, graph file or map layer. Labels are text.

    Every guess or merge gives a `NetcenterWarning`.

    Args:
        path: The edges; "-" is standard input.
        nodes: Each vertex's demand, and perhaps its coordinates. It may be the same workbook.
        source, target, length: Columns of the edges. None finds them by their usual names.
            For a map layer, `length="geometry"` measures the lines.
        id, demand: Columns of the nodes, or attributes of a graph file's nodes.
        exact: Compute in Fractions, reading 0.1 as 1/10. For trees.
        unit_lengths, unit_demand: Give every edge length 1, or every vertex demand 1.
        sheet, node_sheet, layer, node_layer: Which to read, if several would do.
        snap: Join line ends this near each other: in metres for lon/lat, else in map units.
        crs: The coordinate system, such as "EPSG:4326", if the file gives none or a wrong one.
        encoding, separator, decimal, header: For a text file that can be read in two ways.

    >>> nc.read("examples/lines.csv", nodes="examples/loads.csv")
    <Network: 24 vertices, 23 edges, a tree>
    """
    from netcenter._read.files import read_network  # It needs Polars.

    if not isinstance(path, str | os.PathLike) or not isinstance(nodes, str | os.PathLike | None):
        raise InputError("read takes paths. For tables in memory, use Network.from_frame.")
    options = Options(
        source=source,
        target=target,
        length=length,
        id=id,
        demand=demand,
        exact=exact,
        unit_lengths=unit_lengths,
        unit_demand=unit_demand,
        sheet=sheet,
        node_sheet=node_sheet,
        layer=layer,
        node_layer=node_layer,
        snap=snap,
        crs=crs,
        encoding=encoding,
        separator=separator,
        decimal=decimal,
        header=header,
    )
    return Network(
        read_network(os.fspath(path), None if nodes is None else os.fspath(nodes), options)
    )
