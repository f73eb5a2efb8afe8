"""Networks from pandas, Polars and GeoPandas tables."""

from dataclasses import replace
from typing import Any

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.wording import option, some_of
from netcenter._model.assembly import assemble, keeps_notices
from netcenter._model.labels import Labels
from netcenter._model.network import NetworkRecord
from netcenter._read.build.network import build
from netcenter._read.formats.data_frames import table_of
from netcenter._read.objects.demand import demand_for
from netcenter._read.options import Options
from netcenter._read.roles.leftovers import naming_leftovers


@keeps_notices
def from_frame(edges: Any, nodes: Any, options: Options) -> NetworkRecord:
    """Build a network from a data frame of edges, and an optional one of nodes."""
    node_table = None if nodes is None else table_of(nodes, "nodes")
    main = table_of(edges, "nodes" if options.straight_line else "edges")
    with naming_leftovers(options):
        return build(main, node_table, options)


def from_shapes(shapes: Any, demand: Any, lonlat: bool) -> NetworkRecord:
    """Build a straight-line network from a GeoSeries or GeoDataFrame, labelled by its index."""
    if lonlat and shapes.crs is not None and not shapes.crs.is_geographic:
        raise InputError(
            f"The points are in {shapes.crs.name}, not degrees. Leave out lonlat=True."
        )
    labels = Labels(shapes.index.tolist())
    if not shapes.index.is_unique:
        raise InputError("The index names the points, and repeats a label. Call reset_index().")
    columns = [x for x in getattr(shapes, "columns", ()) if x != shapes.geometry.name]
    if isinstance(demand, str):
        if demand not in columns:
            raise InputError(f"The points have no column {demand!r}. Choose among {columns}.")
        demand = shapes[demand].to_numpy()
    elif demand is None and (unused := [x for x in columns if shapes[x].dtype.kind in "iuf"]):
        notice(
            f"Every point has demand 1, and the column {some_of(unused)} is not used.",
            f"To use one, give {option('demand', unused[0])}.",
        )
    bare = shapes.geometry.reset_index(drop=True).to_frame("geometry")
    options = Options(straight_line=True, crs="EPSG:4326" if lonlat and not shapes.crs else None)
    with naming_leftovers(options):
        network = build(table_of(bare, "nodes"), None, options)
    draft = replace(network.draft(), labels=labels, demand=demand_for(demand, labels, False))
    return assemble(draft, network.origin)
