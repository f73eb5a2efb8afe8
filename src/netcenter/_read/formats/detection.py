"""Format detection. It is apart from the readers, so that only one reader is imported."""

import re
from collections.abc import Callable

from netcenter._read.formats import foreign
from netcenter._read.formats.archives import members
from netcenter._read.formats.source import SQLITE, Source

GIS_SIGNATURES = {".gpkg": SQLITE, ".shp": b"\0\0\x27\x0a", ".fgb": b"fgb\x03"}
GIS_IN_ARCHIVE = r"(?i).*?\.gdb(?=/)|.*\.(shp|kml|gpkg|fgb)$"
INP_HEADING = rb"(?m)^[ \t]*\[([A-Za-z_0-9]+)\]"


def is_parquet(source: Source) -> bool:
    return source.suffix == ".parquet" or (source.data.startswith(b"PAR1") and b"\0" in source.data)


def is_for_gdal(source: Source) -> bool:
    """Tell whether the input is a GIS file, or an archive of one, that GDAL should read."""
    return (
        source.suffix in (*GIS_SIGNATURES, ".kml", ".kmz", ".gdb")
        or source.data.startswith((SQLITE, GIS_SIGNATURES[".fgb"]))
        or bool(re.match(rb"(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?<kml\b", source.data[:500]))
        or any(re.match(GIS_IN_ARCHIVE, name) for name in members(source))
    )


def is_pandapower(source: Source) -> bool:
    if source.data.startswith(b"PK"):
        from netcenter._read.formats.workbook_xml import sheet_names

        sheets = set(sheet_names(source))
        return {"bus", "line"} <= sheets and bool(sheets & {"dtypes", "parameters"})
    if not source.data[:100].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{") or not source.is_json:
        return False
    document: dict[str, object] = source.json
    return document.get("_class") == "pandapowerNet" or {"bus", "line", "trafo"} <= document.keys()


def is_osm_pbf(source: Source) -> bool:
    return source.data[4:15] == b"\n\tOSMHeader"


def is_osm_xml(source: Source) -> bool:
    return bool(re.match(rb"(?s)[^<]{0,10}(<[?!][^>]*>\s*)*<osm[\s>]", source.data[:2000]))


def is_overpass_json(source: Source) -> bool:
    if not source.data[:100].lstrip().startswith(b"{") or b'"elements"' not in source.data[:2000]:
        return False
    return isinstance(source.json.get("elements"), list)


def is_openstreetmap(source: Source) -> bool:
    return is_osm_pbf(source) or is_osm_xml(source) or is_overpass_json(source)


def is_workbook(source: Source) -> bool:
    """Tell whether the input starts like a spreadsheet: a zip archive, or an old xls file."""
    return source.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def is_tntp(source: Source) -> bool:
    return bool(re.match(rb"(?i)(~.*\s+)*<NUMBER OF ", source.start))


def is_graphml(source: Source) -> bool:
    is_xml = re.match(rb"<(\?xml|!--|!DOCTYPE|graphml|html)", source.start)
    return source.suffix in (".graphml", ".xml") or bool(is_xml)


def is_geojson(source: Source) -> bool:
    document = source.json if source.is_json else None
    return isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Feature")


def is_router_response(source: Source) -> bool:
    """Tell whether the input is a routing service's JSON response: a cost matrix or an error."""
    document = source.json if source.is_json else None
    if isinstance(document, list):
        indexes = {"originIndex", "destinationIndex"}
        return any(isinstance(x, dict) and indexes & x.keys() for x in document[:3])
    if not isinstance(document, dict):
        return False
    has_matrix = any(isinstance(document.get(key), list) for key in ("durations", "distances"))
    has_failed = document.keys() == {"code", "message"}
    return (
        has_matrix
        or has_failed
        or bool({"sources_to_targets", "origin_addresses"} & document.keys())
    )


def is_json_matrix(source: Source) -> bool:
    """Tell whether the input is a JSON list of lists, or an object of objects of numbers."""
    document = source.json if source.is_json else None
    if isinstance(document, list):
        return bool(document) and all(isinstance(row, list) and row for row in document)
    if not isinstance(document, dict) or not all(isinstance(x, dict) for x in document.values()):
        return False
    cells = [cell for row in document.values() for cell in row.values()]
    return bool(cells) and all(isinstance(cell, int | float | None) for cell in cells)


def _has_heading(source: Source, *wanted: bytes) -> bool:
    """Tell whether an .inp file, or text that starts like one, has a `wanted` section heading."""
    if source.suffix != ".inp" and not re.match(rb"(;.*\s+)*\[[A-Za-z]", source.start):
        return False
    return any(heading.upper() in wanted for heading in re.findall(INP_HEADING, source.text))


def is_swmm(source: Source) -> bool:
    return _has_heading(
        source, b"CONDUITS", b"SUBCATCHMENTS", b"OUTFALLS", b"XSECTIONS", b"CONDUIT"
    )


def is_epanet(source: Source) -> bool:
    return _has_heading(source, b"PIPES", b"RESERVOIRS", b"TANKS", b"VALVES")


def is_opendss(source: Source) -> bool:
    has_circuit = re.search(rb"(?im)^new +(object=)?\"?circuit\.", source.start)
    return source.suffix == ".dss" or bool(has_circuit)


def is_dimacs(source: Source) -> bool:
    first = re.match(
        rb"(?:c\b.*\n|\s)*+(p (sp|aux sp co) |a \d+ \d+ \S+\n+a )?", source.text[:100_000]
    )
    return source.suffix in (".gr", ".co") or bool(first and first[1])


def is_tsplib(source: Source) -> bool:
    top = source.text[:5000]
    return bool(
        re.search(rb"(?m)^\s*DIMENSION\s*:", top) and re.search(rb"(?m)^\s*[A-Z_]+_SECTION", top)
    )


def is_gml(source: Source) -> bool:
    return source.suffix == ".gml" or bool(re.search(rb"(?m)^\s*graph\s*\[", source.start))


def is_orlib(source: Source) -> bool:
    """Tell whether the input is an OR-Library p-median file.

    Any edge list could start with three integers, so the line "n m p" must also fit the rest.
    """
    first = re.match(rb"(\d{1,9}) +(\d{1,9}) +(\d{1,9}) *\n", source.start)
    if first is None or re.search(rb"[^\d\s]|\d{19}", source.text):
        return False
    vertices, edges, p = map(int, first.groups())
    numbers = source.text.split()[3:]
    if not 0 < p <= vertices or not 0 < len(numbers) <= 3 * edges:
        return False
    ends = set(map(int, numbers[::3] + numbers[1::3]))
    if len(numbers) < 3 * edges:  # It may be cut short, unless the line could be an edge.
        return min(ends) > 0 and max(ends) <= vertices <= edges and edges not in ends
    return (min(ends), max(ends), len(ends)) == (1, vertices, vertices)


FORMATS: dict[str, Callable[[Source], bool]] = {
    "parquet": is_parquet,
    "gdal": is_for_gdal,
    "pandapower": is_pandapower,
    "openstreetmap": is_openstreetmap,
    "foreign": foreign.recognises,
    "workbook": is_workbook,
    # The rest decode the input first, and so refuse what is not text.
    "tntp": is_tntp,
    "graphml": is_graphml,
    "geojson": is_geojson,
    "routers": is_router_response,
    "json_matrix": is_json_matrix,
    "node_link": lambda source: source.is_json,
    "swmm": is_swmm,
    "epanet": is_epanet,
    "opendss": is_opendss,
    "dimacs": is_dimacs,
    "tsplib": is_tsplib,
    "gml": is_gml,
    "orlib": is_orlib,
    "text": lambda source: True,
}
"""Maps the name of each reader's module to the test for its format. They are tried in order."""
