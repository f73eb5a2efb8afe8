"""Writes a GeoPackage, but never over one that holds anything else."""

import warnings
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path, PurePath

import polars as pl

from netcenter._base.errors import InputError
from netcenter._geometry.crs import parse_crs, require_geo
from netcenter._write.saving import save

_OWN_COLUMNS = {
    "sites": {"facility", "expected_cost"},
    "demand": {"next_cost", "backup_number"},
    "edges": {"source", "target", "facility_number"},
}
"""These columns identify a layer as one that netcenter wrote."""

_SYSTEM_TABLES = {
    "gpkg_contents",
    "gpkg_extensions",
    "gpkg_geometry_columns",
    "gpkg_metadata",
    "gpkg_metadata_reference",
    "gpkg_ogr_contents",
    "gpkg_spatial_ref_sys",
    "gpkg_tile_matrix",
    "gpkg_tile_matrix_set",
}


def check_replaceable(path: Path) -> None:
    """Refuse a database that has tables other than those that netcenter writes."""
    import sqlite3

    require_geo()
    if not path.is_file():
        return
    with path.open("rb") as file:
        if file.read(16) != b"SQLite format 3\0":
            return
    if any(Path(f"{path.resolve()}-{log}").exists() for log in ("wal", "journal")):
        raise InputError(f"{path} is open in another program. Close it, or choose another name.")
    try:
        address = f"{sqlite_uri(path.resolve())}?immutable=1"
        with closing(sqlite3.connect(address, uri=True)) as database:
            listed = database.execute(
                "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')"
            )
            tables = {name for (name,) in listed}
            own = {
                layer
                for layer, columns in _OWN_COLUMNS.items()
                if columns <= {row[1] for row in database.execute(f"PRAGMA table_info({layer})")}
            }
    except sqlite3.Error as error:
        raise InputError(
            f"Cannot tell what {path} holds ({error}), so it is kept. Choose another name."
        ) from None
    others = {
        name for name in tables - _SYSTEM_TABLES if not name.startswith(("sqlite_", "rtree_"))
    }
    if others := others - own:
        raise InputError(f"{path} would lose its layers {sorted(others)}. Choose another name.")


def write_geopackage(path: Path, layers: Mapping[str, pl.DataFrame], crs: str | None) -> None:
    """Write the layers to a GeoPackage, unless that would replace a file with other layers."""
    from pyogrio.errors import DataLayerError, DataSourceError

    try:
        data = _geopackage_bytes(layers, crs)
    except (DataLayerError, DataSourceError, OSError) as error:
        raise InputError(
            f"Cannot write {path} ({str(error)[:80]}). Make room in the folder for temporary files."
        ) from None
    check_replaceable(path)
    save(path, data)


def _geopackage_bytes(layers: Mapping[str, pl.DataFrame], crs: str | None) -> bytes:
    """Return the contents of a GeoPackage file that holds these layers.

    GDAL writes it under a simple temporary name, so that it never has to parse the user's path.
    """
    import tempfile

    import pyogrio.raw

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of a missing coordinate system.
        temporary = Path(folder, "plan.gpkg")
        for name, rows in layers.items():
            fields = rows.drop("geometry")
            pyogrio.raw.write(
                temporary,
                rows["geometry"].to_numpy(),
                [(x.fill_null(0) if x.dtype.is_integer() else x).to_numpy() for x in fields],
                fields.columns,
                field_mask=[
                    x.is_null().to_numpy() if x.dtype.is_integer() else None for x in fields
                ],
                layer=name,
                driver="GPKG",
                geometry_type="LineString" if name == "edges" else "Point",
                crs=parse_crs(crs).to_wkt() if crs else None,
            )
        return temporary.read_bytes()


def sqlite_uri(path: PurePath) -> str:
    """Return the `file:` URI by which SQLite opens an absolute path.

    SQLite takes no host in a URI, so the server of a Windows share is a part of the path.
    """
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)
