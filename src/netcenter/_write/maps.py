"""Sites as a map layer."""

from pathlib import Path

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._model.network import NetworkRecord
from netcenter._read.maps.crs import WGS84, parse_crs, transformed
from netcenter._read.maps.layers import require_geo
from netcenter._write.documents import write_json
from netcenter._write.geopackage import write_geopackage


def map_crs(path: Path, network: NetworkRecord) -> str | None:
    """The network's coordinate system, if the map file at `path` can be written in it."""
    places = network.places
    if places is None:
        raise InputError(
            f"{path} needs coordinates. Give x and y columns in --nodes, or write .json or .csv."
        )
    crs, space = places.crs, network.space
    if crs is None and places.lengths_fit_globe(space.source, space.target, space.length):
        notice("Took x and y for longitude and latitude, as the lengths agree. If not, add --crs.")
        crs = WGS84
    if crs is None and path.suffix.lower() == ".geojson":
        raise InputError(
            f"{path} must be in longitude and latitude. Say what x and y are with --crs, or write "
            ".gpkg."
        )
    if crs is not None and crs.upper() != WGS84:
        require_geo()
        parse_crs(crs)
    return crs


def write_map(path: Path, sites: pl.DataFrame, crs: str | None) -> None:
    """GeoJSON in WGS84, or a GeoPackage in the network's own system."""
    xy = sites.select("x", "y").to_numpy()
    placed, fields = np.isfinite(xy).all(axis=1), sites.drop("x", "y")
    if not placed.all():
        notice(f"{path}: a site has no geometry, because its vertex has no coordinates.")
    if path.suffix.lower() == ".geojson":
        if crs is not None and crs.upper() != WGS84:
            xy = transformed(xy, crs, WGS84)
        points = [
            {"type": "Point", "coordinates": at} if np.isfinite(at).all() else None
            for at in xy.tolist()
        ]
        features = [
            {"type": "Feature", "geometry": point, "properties": row}
            for point, row in zip(points, fields.to_dicts(), strict=True)
        ]
        write_json(path, {"type": "FeatureCollection", "features": features})
        return

    import shapely

    wkb = np.full(len(xy), None)
    wkb[placed] = shapely.to_wkb(shapely.points(xy[placed]))
    write_geopackage(path, wkb, fields, crs)
