"""Parses OpenStreetMap files and Overpass responses into data frames of ways and nodes."""

import html
import re
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import polars as pl

from netcenter._read.formats import detection
from netcenter._read.formats.archives import varint
from netcenter._read.formats.limits import check_size
from netcenter._read.formats.source import Source


class Extract:
    """An OpenStreetMap extract in PBF, XML or Overpass JSON, to be queried for data frames.

    Osmium writes what is asked for in its line format, OPL, which Polars splits. That is far
    quicker than visiting each object from Python.
    """

    def __init__(self, source: Source) -> None:
        self.data = source.data
        self.format = "pbf" if detection.is_osm_pbf(source) else "osm"
        if detection.is_osm_pbf(source):
            check_size(source.name, _unpacked_size(source.data), len(source.data))
        elif not detection.is_osm_xml(source):
            self.data = _as_xml(source.json)

    @property
    def remark(self) -> str | None:
        """Return Overpass's remark, if any, which is its only sign of a truncated response."""
        found = self.format == "osm" and re.search(rb"<remark>([^<]*)", self.data)
        return html.unescape(found[1].decode(errors="replace")).strip() if found else None

    def ways(self) -> pl.DataFrame:
        """Return the `id`, `tags` and located `nodes` of each way with a highway or route tag.

        Node locations are read in a pass of their own, since not every file lists nodes first.
        """
        import osmium

        handlers: list[Any] = [osmium.filter.KeyFilter("highway", "route")]
        if not self._has_locations_on_ways():
            locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
            locations.ignore_errors()
            self._apply(osmium.osm.NODE, locations)
            handlers.append(locations)
        ways = self._select(osmium.osm.WAY, *handlers).rename({"rest": "nodes"})
        erased = re.findall(rb"<way [^>]*action=.delete[^>]*", self.data)  # As an editor marks it.
        ids = [int(x[1]) for way in erased if (x := re.search(rb" id=.(-?\d+)", way))]
        return ways.filter(~pl.col("id").is_in(ids))

    def barriers(self) -> pl.DataFrame:
        """Return the `id` and `tags` of each node that has a barrier tag."""
        import osmium

        return self._select(osmium.osm.NODE, osmium.filter.KeyFilter("barrier"))

    def turn_bans(self) -> pl.DataFrame:
        """Return the turn restrictions, each with the id of the `way` that it starts from."""
        import osmium

        bans = self._select(osmium.osm.RELATION, osmium.filter.TagFilter(("type", "restriction")))
        return bans.with_columns(way=pl.col("rest").str.extract(r"w(-?\d+)@from").cast(pl.Int64))

    def nodes_of(self, ways: pl.DataFrame) -> pl.DataFrame:
        """Return a row for each node of each way, in order: `way`, `node`, `x` and `y`.

        `way` is a row number in `ways`. x and y are null for a node that is outside the extract.
        """
        listed = ways.select(pl.col("nodes").str.split(",")).with_row_index("way").explode("nodes")
        parts = (
            pl.col("nodes").str.slice(1).str.replace("x", "y", literal=True).str.split_exact("y", 2)
        )
        nodes = listed.select(
            "way",
            node=parts.struct[0].cast(pl.Int64, strict=False),
            x=parts.struct[1].cast(pl.Float64, strict=False),
            y=parts.struct[2].cast(pl.Float64, strict=False),
        )
        if not (nodes["node"] < 0).any():
            return nodes
        import osmium  # It keeps no locations for the negative ids of an editor's new nodes.

        drawn = [
            (x.id, x.lon, x.lat)
            for x in osmium.FileProcessor(self._buffer(), osmium.osm.NODE)
            if isinstance(x, osmium.osm.Node) and x.id < 0 and x.location.valid()
        ]
        schema = {"node": pl.Int64, "x": pl.Float64, "y": pl.Float64}
        return nodes.update(pl.DataFrame(drawn, schema, orient="row").unique("node"), on="node")

    def _has_locations_on_ways(self) -> bool:
        """Tell whether the file stores node coordinates on the ways themselves."""
        import osmium

        if self.format == "osm":
            return bool(re.search(rb"<nd [^>]*lat=", self.data))
        with osmium.io.Reader(self._buffer(), osmium.osm.NOTHING) as reader:
            features = (reader.header().get(f"pbf_optional_feature_{i}") for i in range(5))
            return "LocationsOnWays" in features

    def _select(self, entities: Any, *handlers: Any) -> pl.DataFrame:
        """Return the undeleted `entities` (nodes, ways or relations) that pass `handlers`.

        The columns are `id`, `tags` and `rest`, which is the next OPL field: a way's nodes, or a
        relation's members.
        """
        import osmium

        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "found.opl")
            file = osmium.io.File(str(path), "opl,add_metadata=version,locations_on_ways=true")
            with osmium.SimpleWriter(file) as writer:
                self._apply(entities, *handlers, writer)
            lines = pl.Series("line", path.read_text("utf-8").splitlines(), pl.String)
        fields = ["id", "version", "is_deleted", "tags", "rest"]
        parts = lines.str.split_exact(" ", 4).struct.rename_fields(fields).struct.unnest()
        parts = parts.select(pl.all().str.slice(1)).unique("id", keep="last", maintain_order=True)
        return parts.filter(is_deleted="V").select(pl.col("id").cast(pl.Int64), "tags", "rest")

    def _apply(self, entities: Any, *handlers: Any) -> None:
        """Pass every object of a `entities` (node, way or relation) through Osmium `handlers`."""
        import osmium

        with osmium.io.Reader(self._buffer(), entities) as reader:
            osmium.apply(reader, *handlers)

    def _buffer(self) -> Any:
        import osmium

        return osmium.io.FileBuffer(self.data, self.format)


def with_tags(found: pl.DataFrame, keys: Iterable[str]) -> pl.DataFrame:
    """Add a column for each tag in `keys`, parsed from the OPL text in the column `tags`."""
    present = set(found["tags"].str.extract_all("[^,=]+=").explode().drop_nulls().unique())
    for key in keys:
        values = pl.repeat(None, len(found), dtype=pl.String, eager=True)
        if f"{key}=" in present:
            values = found["tags"].str.extract(f"(?:^|,){re.escape(key)}=([^,]*)")
            escaped = values.filter(values.str.contains("%", literal=True)).unique()
            values = (
                values.replace(escaped, list(map(_unescaped, escaped))) if len(escaped) else values
            )
        found = found.with_columns(values.alias(key))
    return found


def _unescaped(text: str) -> str:
    """Decode OPL's escapes, which give a character's code in hexadecimal between % signs."""
    return re.sub("%([0-9a-f]+)%", lambda code: chr(int(code[1], 16)), text)


def _as_xml(response: Any) -> bytes:
    """Convert an Overpass JSON response to OpenStreetMap XML, which Osmium can read."""

    def add(parent: ElementTree.Element, tag: str, **given: Any) -> ElementTree.Element:
        kept = "id", "lat", "lon", "ref", "type", "role", "k", "v"
        return ElementTree.SubElement(parent, tag, {x: str(given[x]) for x in kept if x in given})

    root = ElementTree.Element("osm", version="0.6")
    if "remark" in response:
        add(root, "remark").text = str(response["remark"])
    for each in response["elements"]:
        if each["type"] not in ("node", "way", "relation"):
            continue
        element = add(root, each["type"], **{x: each[x] for x in ("id", "lat", "lon") if x in each})
        nodes = each.get("nodes", [])
        for node, location in zip(nodes, each.get("geometry") or [None] * len(nodes), strict=True):
            add(element, "nd", ref=node, **location or {})
        for member in each.get("members", []):
            add(element, "member", **{x: member[x] for x in ("type", "ref", "role")})
        for key, value in each.get("tags", {}).items():
            add(element, "tag", k=key, v=value)
    return bytes(ElementTree.tostring(root, "utf-8"))


def _unpacked_size(data: bytes) -> int:
    """Return the uncompressed size that a PBF file declares, without unpacking it.

    The file is a sequence of blocks, each a header that gives its size and then compressed data.
    """
    position = total = 0
    while position + 4 < len(data):
        start = position + 4 + int.from_bytes(data[position : position + 4])
        size = _number_field(data[position + 4 : start], 3)
        total += max(size, _number_field(data[start : start + size], 2))
        position = start + size
    return total


def _number_field(message: bytes, wanted: int) -> int:
    """Return the integer in field number `wanted` of a protocol buffer, or 0 if it has none."""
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
