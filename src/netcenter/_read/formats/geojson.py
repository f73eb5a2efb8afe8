"""GeoJSON, straight from the JSON: GDAL would rewrite labels like dates, and follow links."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from netcenter._base.errors import InputError
from netcenter._base.numbers import Array
from netcenter._base.wording import option
from netcenter._geometry.crs import WGS84
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.features import with_geometry
from netcenter._read.tables.table import Contents, Table


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read GeoJSON features as a table of their properties, with their geometry and CRS."""
    name = source.name
    document = source.json
    features = [document] if document["type"] == "Feature" else document.get("features") or []
    if not isinstance(features, list):
        raise InputError(f"{name}: 'features' must be a list. Export it again.")
    records = [_record(name, i, feature) for i, feature in enumerate(features, 1)]
    shapes = [feature.get("geometry") for feature in features]
    given = options.crs if contents == "edges" else options.nodes_crs
    crs = given or _crs(name, [document, *features, *shapes])
    return with_geometry(
        Table.of_records(name, records, "feature"), _geometry(name, shapes), crs, contents
    )


def _record(name: str, number: int, feature: Any) -> Mapping[str, Any]:
    """Return a feature's properties, and its own id unless a property has that name."""
    if not isinstance(feature, dict) or feature.get("type") != "Feature":
        raise InputError(f'{name}, feature {number} lacks "type": "Feature". Add that to it.')
    properties = feature.get("properties") or {}
    if not isinstance(properties, dict):
        raise InputError(f"{name}, feature {number}: 'properties' must be an object. Correct it.")
    return {"id": feature["id"]} | properties if "id" in feature else properties


def _crs(name: str, objects: list[Any]) -> str:
    """Return the one CRS that the GeoJSON `objects` name, or WGS84 if they name none.

    The 2008 standard let any object name a CRS. The present standard is all WGS84.
    """
    found = {
        _crs_name(name, each[key])
        for each in objects
        if isinstance(each, dict)
        for key in ("crs", "CRS", "Crs")
        if each.get(key)
    }
    if len(found) > 1:
        raise InputError(f"{name} mixes the coordinate systems {sorted(found)}. Save it in one.")
    return found.pop() if found else WGS84


def _crs_name(name: str, crs: Any) -> str:
    """Return the CRS that a GeoJSON `crs` member names. A link to one is refused."""
    details = crs.get("properties") if isinstance(crs, dict) else {"name": crs}
    if isinstance(details, dict) and (text := details.get("name") or details.get("urn")):
        if str(text).upper().endswith("CRS84"):
            return WGS84
        return str(text).replace("urn:ogc:def:crs:EPSG::", "EPSG:")
    if isinstance(details, dict) and "code" in details:
        return f"EPSG:{details['code']}"
    raise InputError(
        f"{name} links to its CRS, and links are never followed. Name it with {option('crs')}."
    )


def _geometry(name: str, shapes: list[Any]) -> Array:
    """Convert GeoJSON geometry objects to an array of Shapely geometries, with None for null."""
    import shapely

    texts = np.array(list(map(json.dumps, shapes)), object)
    geometry: Array = shapely.from_geojson(texts, on_invalid="ignore")
    for i in np.flatnonzero(shapely.is_missing(geometry) & (texts != "null")):
        try:
            cleaned = shapes[i] | {"coordinates": _without_measures(shapes[i].get("coordinates"))}
            geometry[i] = shapely.from_geojson(json.dumps(cleaned))
        except (shapely.errors.ShapelyError, TypeError, AttributeError) as error:
            raise InputError(
                f"{name}, feature {i + 1}: its geometry cannot be read ({str(error).strip()}). "
                "Draw it again."
            ) from None
    return geometry


def _without_measures(coordinates: Any) -> Any:
    """Return nested coordinates without the fourth numbers or null heights of some programs."""
    if coordinates and isinstance(coordinates[0], list):
        return [_without_measures(part) for part in coordinates]
    return [number for number in coordinates[:3] if number is not None]
