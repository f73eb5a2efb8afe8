"""From OpenStreetMap's files, and Overpass's answers, to plain tables of ways and nodes."""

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
    """Osmium writes out what is asked for in its line format, which Polars splits.

    That is far quicker than a walk from Python.
    """

    def __init__(self, source: Source) -> None:
        self.data, self.format = source.data, "pbf" if detection.is_osm_pbf(source) else "osm"
        if detection.is_osm_pbf(source):
            check_size(source.name, _unpacked_size(source.data), len(source.data))
        elif not detection.is_osm_xml(source):
            self.data = _as_xml(source.json)

    @property
    def remark(self) -> str | None:
        """Overpass marks an answer that it cut short only by this."""
        found = self.format == "osm" and re.search(rb"<remark>([^<]*)", self.data)
        return html.unescape(found[1].decode(errors="replace")).strip() if found else None

    def ways(self) -> pl.DataFrame:
        """Those of roads and routes: `id`, `tags`, and `nodes` with their places.

        Nodes come in a pass of their own, since not every file lists them first.
        """
        import osmium

        handlers: list[Any] = [osmium.filter.KeyFilter("highway", "route")]
        if not self._has_places_on_ways():
            places = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
            places.ignore_errors()
            self._apply(osmium.osm.NODE, places)
            handlers.append(places)
        ways = self._listed(osmium.osm.WAY, *handlers).rename({"rest": "nodes"})
        erased = re.findall(rb"<way [^>]*action=.delete[^>]*", self.data)  # As an editor marks it.
        ids = [int(x[1]) for way in erased if (x := re.search(rb" id=.(-?\d+)", way))]
        return ways.filter(~pl.col("id").is_in(ids))

    def barriers(self) -> pl.DataFrame:
        import osmium

        return self._listed(osmium.osm.NODE, osmium.filter.KeyFilter("barrier"))

    def turn_bans(self) -> pl.DataFrame:
        """With the way that each starts from."""
        import osmium

        bans = self._listed(osmium.osm.RELATION, osmium.filter.TagFilter(("type", "restriction")))
        return bans.with_columns(way=pl.col("rest").str.extract(r"w(-?\d+)@from").cast(pl.Int64))

    def nodes_of(self, ways: pl.DataFrame) -> pl.DataFrame:
        """A row for each node of each way, in order. Its x and y are null if it is not here."""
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
        import osmium  # It keeps no places for the negative ids that an editor gives to new nodes.

        drawn = [
            (x.id, x.lon, x.lat)
            for x in osmium.FileProcessor(self._buffer(), osmium.osm.NODE)
            if isinstance(x, osmium.osm.Node) and x.id < 0 and x.location.valid()
        ]
        schema = {"node": pl.Int64, "x": pl.Float64, "y": pl.Float64}
        return nodes.update(pl.DataFrame(drawn, schema, orient="row").unique("node"), on="node")

    def _has_places_on_ways(self) -> bool:
        import osmium

        if self.format == "osm":
            return bool(re.search(rb"<nd [^>]*lat=", self.data))
        with osmium.io.Reader(self._buffer(), osmium.osm.NOTHING) as reader:
            features = (reader.header().get(f"pbf_optional_feature_{i}") for i in range(5))
            return "LocationsOnWays" in features

    def _listed(self, kind: Any, *handlers: Any) -> pl.DataFrame:
        """The `id`, `tags` and `rest` of each that passes the handlers and is not deleted."""
        import osmium

        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "found.opl")
            file = osmium.io.File(str(path), "opl,add_metadata=version,locations_on_ways=true")
            with osmium.SimpleWriter(file) as writer:
                self._apply(kind, *handlers, writer)
            lines = pl.Series("line", path.read_text("utf-8").splitlines(), pl.String)
        fields = ["id", "version", "is_deleted", "tags", "rest"]
        parts = lines.str.split_exact(" ", 4).struct.rename_fields(fields).struct.unnest()
        parts = parts.select(pl.all().str.slice(1)).unique("id", keep="last", maintain_order=True)
        return parts.filter(is_deleted="V").select(pl.col("id").cast(pl.Int64), "tags", "rest")

    def _apply(self, kind: Any, *handlers: Any) -> None:
        import osmium

        with osmium.io.Reader(self._buffer(), kind) as reader:
            osmium.apply(reader, *handlers)

    def _buffer(self) -> Any:
        import osmium

        return osmium.io.FileBuffer(self.data, self.format)


def with_tags(found: pl.DataFrame, keys: Iterable[str]) -> pl.DataFrame:
    """With a column for each key."""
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
    return re.sub("%([0-9a-f]+)%", lambda code: chr(int(code[1], 16)), text)


def _as_xml(answer: Any) -> bytes:
    """From Overpass's JSON."""

    def add(parent: ElementTree.Element, tag: str, **given: Any) -> ElementTree.Element:
        kept = "id", "lat", "lon", "ref", "type", "contents", "k", "v"
        return ElementTree.SubElement(parent, tag, {x: str(given[x]) for x in kept if x in given})

    root = ElementTree.Element("osm", version="0.6")
    if "remark" in answer:
        add(root, "remark").text = str(answer["remark"])
    for each in answer["elements"]:
        if each["type"] not in ("node", "way", "relation"):
            continue
        element = add(root, each["type"], **{x: each[x] for x in ("id", "lat", "lon") if x in each})
        nodes = each.get("nodes", [])
        for node, place in zip(nodes, each.get("geometry") or [None] * len(nodes), strict=True):
            add(element, "nd", ref=node, **place or {})
        for member in each.get("members", []):
            add(element, "member", **{x: member[x] for x in ("type", "ref", "contents")})
        for key, value in each.get("tags", {}).items():
            add(element, "tag", k=key, v=value)
    return bytes(ElementTree.tostring(root, "utf-8"))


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
