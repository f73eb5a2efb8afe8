"""OpenStreetMap's .osm and .osm.pbf: the ways that can be travelled, cut at their junctions."""

import re
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from netcenter._base.errors import InputError, require
from netcenter._base.notices import notice
from netcenter._base.wording import counted, offer, option
from netcenter._model.places import Shapes
from netcenter._read.formats.archives import varint
from netcenter._read.formats.limits import check_size
from netcenter._read.formats.source import Source
from netcenter._read.maps.crs import WGS84
from netcenter._read.maps.lines import cut, line_of_points, packed
from netcenter._read.options import Options
from netcenter._read.tables.table import Role, Table

_ROADS = (
    "(motorway|trunk|primary|secondary|tertiary)(_link)?"
    "|unclassified|residential|living_street|service|road"
)
_NOT_FOR_WALKING = (
    "motorway(_link)?|cycleway|busway|bus_guideway|raceway"
    "|construction|proposed|planned|abandoned|razed|no"
)
_NO = ["no", "private"]
_TAGS = (
    "highway",
    "oneway",
    "junction",
    "access",
    "vehicle",
    "motor_vehicle",
    "motorcar",
    "foot",
    "area",
    "service",
)


def recognises(source: Source) -> bool:
    return _is_pbf(source) or bool(
        re.match(rb"(?s)[^<]{0,10}(<[?!][^>]*>\s*)*<osm[\s>]", source.data[:2000])
    )


def _is_pbf(source: Source) -> bool:
    return source.data[4:15] == b"\n\tOSMHeader"


def read(source: Source, role: Role, options: Options) -> Table:
    if role == "nodes":
        raise InputError(
            f"{source.name} gives streets, and no demand. Give {option('nodes')} a layer of points."
        )
    layer = source.part or "drive"
    if layer not in ("drive", "walk", "all"):
        raise InputError(
            f"For OpenStreetMap, {option('layer')} takes 'drive', 'walk' or 'all'; got {layer!r}."
        )
    require("osm", "osmium", "pyproj")
    if _is_pbf(source):
        check_size(source.name, _unpacked_size(source.data), len(source.data))
    from osmium import InvalidLocationError

    try:
        every = _highways(source)
        ways = every.filter(_is_for(layer))
        nodes = _nodes(source, ways)
    except (RuntimeError, ValueError, IndexError, OSError, InvalidLocationError) as error:
        raise InputError(
            f"{source.name} cannot be read as OpenStreetMap ({error}). Download it again."
        ) from None
    if len(ways) < len(every):
        notice(
            f"{source.name}: took the {len(ways):,} of {len(every):,} ways that are open to "
            f"{layer}.",
            f"For others, add {offer('layer', 'all' if layer == 'walk' else 'walk')}.",
        )
    return _table(
        source.name,
        ways.with_columns(_one_way() if layer != "walk" else pl.lit(0).alias("oneway")),
        nodes,
    )


def _highways(source: Source) -> pl.DataFrame:
    """A row for each way with a highway tag: its id, its tags, and its nodes as text.

    osmium writes them out in its line format, which is far quicker than a walk from Python.
    Nodes come first, in a pass of their own, since not every file lists them first.
    """
    import osmium

    def apply(kinds: Any, *handlers: Any) -> None:
        with osmium.io.Reader(_buffer(source), kinds) as reader:
            osmium.apply(reader, *handlers)

    places = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    places.ignore_errors()
    apply(osmium.osm.NODE, places)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "ways.opl")
        with osmium.SimpleWriter(
            osmium.io.File(str(path), "opl,add_metadata=false,locations_on_ways=true")
        ) as writer:
            apply(osmium.osm.WAY, osmium.filter.KeyFilter("highway"), places, writer)
        lines = pl.Series("line", path.read_text("utf-8").splitlines(), pl.String)
    parts = (
        lines.str.split_exact(" ", 2).struct.rename_fields(["id", "tags", "nodes"]).struct.unnest()
    )
    tags = pl.col("tags").str.slice(1)
    return parts.select(
        pl.col("id").str.slice(1).cast(pl.Int64),
        pl.col("nodes").str.slice(1),
        *(tags.str.extract(f"(?:^|,){tag}=([^,]*)").alias(tag) for tag in _TAGS),
    )


def _buffer(source: Source) -> Any:
    import osmium

    return osmium.io.FileBuffer(source.data, "pbf" if _is_pbf(source) else "osm")


def _is_for(layer: str) -> pl.Expr:
    """The most particular tag of access decides."""
    if layer == "all":
        return pl.lit(True)
    highway = pl.col("highway")
    if layer == "drive":
        suits = highway.str.contains(f"^({_ROADS})$") & pl.col("area").ne_missing("yes")
        access = pl.coalesce("motorcar", "motor_vehicle", "vehicle", "access")
    else:
        suits = ~highway.str.contains(f"^({_NOT_FOR_WALKING})$") | pl.col("foot").is_in(
            ["yes", "designated"]
        )
        access = pl.coalesce("foot", "access")
    return suits & ~access.is_in(_NO).fill_null(False)


def _one_way() -> pl.Expr:
    oneway = pl.col("oneway")
    implied = pl.col("junction").is_in(["roundabout", "circular"]) | (
        pl.col("highway") == "motorway"
    )
    forward = oneway.is_in(["yes", "true", "1"]) | (oneway.is_null() & implied)
    return (
        pl.when(oneway.is_in(["-1", "reverse"]))
        .then(-1)
        .when(forward)
        .then(1)
        .otherwise(0)
        .alias("oneway")
    )


def _nodes(source: Source, ways: pl.DataFrame) -> pl.DataFrame:
    """A row for each node of each way, in order. Its x and y are null if it is not in the file."""
    listed = ways.select(pl.col("nodes").str.split(",")).with_row_index("way").explode("nodes")
    parts = pl.col("nodes").str.slice(1).str.replace("x", "y", literal=True).str.split_exact("y", 2)
    nodes = listed.select(
        "way",
        node=parts.struct[0].cast(pl.Int64, strict=False),
        x=parts.struct[1].cast(pl.Float64, strict=False),
        y=parts.struct[2].cast(pl.Float64, strict=False),
    )
    if not (nodes["node"] < 0).any():
        return nodes
    import osmium  # It keeps no places for the negative ids that an editor gives to new nodes.

    found = osmium.FileProcessor(_buffer(source), osmium.osm.NODE)
    drawn = [
        (x.id, x.lon, x.lat)
        for x in found
        if isinstance(x, osmium.osm.Node) and x.id < 0 and x.location.valid()
    ]
    schema = {"node": pl.Int64, "x": pl.Float64, "y": pl.Float64}
    return nodes.update(pl.DataFrame(drawn, schema, orient="row"), on="node")


def _table(name: str, ways: pl.DataFrame, nodes: pl.DataFrame) -> Table:
    """A way that runs off the extract and comes back is two stretches."""
    import shapely

    is_lost, way = pl.col("x").is_null(), pl.col("way")
    if broken := nodes.filter(is_lost)["way"].n_unique():
        notice(f"{name}: cut {counted(broken, 'way')} at the edge of the extract.")
    stretch = (is_lost | way.ne_missing(way.shift())).cum_sum()
    nodes = nodes.with_columns(stretch=stretch).filter(~is_lost)
    nodes = nodes.filter(
        pl.col("node").ne_missing(pl.col("node").shift()) | pl.col("stretch").is_first_distinct()
    )
    nodes = nodes.filter(pl.col("stretch").is_duplicated())
    if len(nodes) == 0:
        raise InputError(
            f"{name} holds no ways of this kind, with their nodes. Try {option('layer', 'all')}."
        )
    start = nodes["stretch"].is_first_distinct().arg_true().to_numpy().astype(np.int64)
    lines = Shapes(nodes.select("x", "y").to_numpy(), start, np.append(start[1:], len(nodes)))
    pieces = cut(lines, nodes["node"].is_duplicated().to_numpy()).shapes
    of_way, drawn = ways[nodes["way"].gather(pieces.start)], packed(pieces)
    ends = {
        "source": nodes["node"].gather(pieces.start),
        "target": nodes["node"].gather(pieces.stop - 1),
    }
    return Table(
        name,
        of_way.select("highway", "service").with_columns(**ends),
        of_way["id"],
        "way",
        geometry=shapely.linestrings(drawn.points, indices=line_of_points(drawn)),
        crs=WGS84,
        one_way=of_way["oneway"].to_numpy(),
    )


def _unpacked_size(data: bytes) -> int:
    """A PBF file is a row of blocks, each a header that gives its size and then packed data."""
    position = total = 0
    while position + 4 < len(data):
        start = position + 4 + int.from_bytes(data[position : position + 4])
        size = _number_field(data[position + 4 : start], 3)
        total += max(size, _number_field(data[start : start + size], 2))
        position = start + size
    return total


def _number_field(message: bytes, wanted: int) -> int:
    """From a protocol buffer; 0 if it has none."""
    position = 0
    with suppress(IndexError):
        while True:
            key, position = varint(message, position)
            value, position = varint(message, position)
            if key == wanted << 3:
                return value
            if key & 7 == 2:  # So many bytes follow.
                position += value
    return 0
