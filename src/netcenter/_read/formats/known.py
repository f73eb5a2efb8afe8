"""Tells formats apart, by content where it can, and reads one file as a table."""

import re

from netcenter._base.errors import InputError
from netcenter._read.formats.text import read_text
from netcenter._read.options import Options
from netcenter._read.source import SQLITE, Source, as_utf8
from netcenter._read.table import Role, Table

_BINARY = {".parquet": "Parquet", ".gpkg": "a GeoPackage", ".shp": "a shapefile"}


def read_table(source: Source, role: Role, options: Options) -> Table:
    table = read_binary(source, role, options) or read_textual(source, role, options)
    return table.nodes if role == "nodes" and table.nodes else table


def read_binary(source: Source, role: Role, options: Options) -> Table | None:
    if source.data.startswith(b"PAR1") and b"\0" in source.data:
        from netcenter._read.formats.parquet import read_parquet

        return read_parquet(source)
    if source.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from netcenter._read.formats.workbook import read_workbook

        return read_workbook(source, role, options)
    if source.data.startswith(SQLITE) or (
        source.suffix == ".shp" and source.data.startswith(b"\0\0\x27\x0a")
    ):
        from netcenter._read.formats.gdal import read_layer

        return read_layer(source, role, options)
    if source.suffix in _BINARY:
        raise InputError(
            f"{source.name} is not {_BINARY[source.suffix]}, or is damaged. Export it again."
        )
    return None


def read_textual(source: Source, role: Role, options: Options) -> Table:
    name, data = source.name, as_utf8(source, options)
    start = data[:4096].lstrip()
    is_xml = source.suffix in (".graphml", ".xml") or re.match(
        rb"<(\?xml|!--|!DOCTYPE|graphml|html)", start
    )
    is_json = source.suffix in (".json", ".geojson") or re.match(rb'\{\s*"|\[\s*\{', start)
    is_gml = source.suffix == ".gml" or re.search(rb"(?m)^\s*graph\s*\[", start)
    if not (is_xml or is_json or is_gml):
        return read_text(name, data, role, options)

    from netcenter._read.formats import geojson, graph_records

    if is_xml:
        return graph_records.read_graphml(name, data, options)
    if not is_json:
        return graph_records.read_gml(name, data, options)
    document = graph_records.parse_json(name, data)
    if geojson.is_geojson(document):
        return geojson.read_geojson(name, document, role, options)
    return graph_records.read_node_link(name, document, options)
