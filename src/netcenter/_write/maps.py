"""Writes map layers, in a coordinate system that the file can hold."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.wording import option
from netcenter._geometry.crs import WGS84, parse_crs, require_geo, transformed
from netcenter._model.network import NetworkRecord
from netcenter._write.documents import write_json
from netcenter._write.geopackage import write_geopackage


def crs_of(network: NetworkRecord) -> str | None:
    """Return the network's coordinate system, or None if it is unknown.

    If none was given but the edge lengths fit longitude and latitude, assume WGS84 with a notice.
    """
    places = network.places
    space = network.space
    assert places is not None
    if places.crs is None and places.lengths_fit_globe(space.source, space.target, space.length):
        remedy = f"If not, give {option('crs', of='read')}."
        notice("Took x and y for longitude and latitude, as the lengths agree.", remedy)
        return WGS84
    return places.crs


def map_crs(path: Path, network: NetworkRecord) -> str | None:
    """Return the network's coordinate system, refusing a map file that it does not suit."""
    places = network.places
    if places is None:
        raise InputError(
            f"{path} needs coordinates. Give x and y columns in --nodes, or write .csv."
        )
    crs = crs_of(network)
    if crs is None and path.suffix.lower() == ".geojson":
        raise InputError(
            f"{path} must be in longitude and latitude. Say what x and y are with --crs, or write "
            ".gpkg."
        )
    if crs is not None and crs.upper() != WGS84:
        require_geo()
        parse_crs(crs)
    return crs


def write_map(
    path: Path, layers: Mapping[str, Callable[[], pl.DataFrame]], crs: str | None
) -> None:
    """Write the first layer as GeoJSON in WGS84, or all as a GeoPackage in the system `crs`.

    The suffix of `path` decides which. Each layer is a function, called only if it is written.
    """
    is_geojson = path.suffix.lower() == ".geojson"
    made = {name: layers[name]() for name in list(layers)[: 1 if is_geojson else None]}
    for name, rows in made.items():
        if lost := rows["geometry"].null_count():
            notice(
                f"{path}: no geometry for {lost:,} of the {name}, as some vertices have no "
                "coordinates."
            )
    if is_geojson:
        write_json(path, _feature_collection(next(iter(made.values())), crs))
    else:
        write_geopackage(path, made, crs)


def _feature_collection(rows: pl.DataFrame, crs: str | None) -> dict[str, Any]:
    """Convert a point layer in the system `crs` to a GeoJSON FeatureCollection in WGS84."""
    import shapely

    points = shapely.from_wkb(rows["geometry"].to_numpy())
    xy = np.column_stack([shapely.get_x(points), shapely.get_y(points)])
    if crs is not None and crs.upper() != WGS84 and len(xy):
        xy = transformed(xy, crs, WGS84)
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": at} if np.isfinite(at).all() else None,
            "properties": row,
        }
        for at, row in zip(xy.tolist(), rows.drop("geometry").to_dicts(), strict=True)
    ]
    return {"type": "FeatureCollection", "features": features}
