"""Writes a GeoPackage, but never over one that holds anything else."""

import io
import warnings
from contextlib import closing
from pathlib import Path

import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.numbers import Array
from netcenter._read.maps.crs import parse_crs
from netcenter._read.maps.layers import require_geo
from netcenter._write.saving import save

LAYER = "sites"

_BOOKKEEPING = {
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
        address = f"{path.resolve().as_uri()}?immutable=1"
        with closing(sqlite3.connect(address, uri=True)) as database:
            listed = database.execute(
                "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')"
            )
            tables = {name for (name,) in listed}
            columns = {row[1] for row in database.execute(f"PRAGMA table_info({LAYER})")}
    except sqlite3.Error as error:
        raise InputError(
            f"Cannot tell what {path} holds ({error}), so it is kept. Choose another name."
        ) from None
    others = {name for name in tables - _BOOKKEEPING if not name.startswith(("sqlite_", "rtree_"))}
    if {"facility", "expected_cost"} <= columns:
        others.discard(LAYER)
    if others:
        raise InputError(f"{path} would lose its layers {sorted(others)}. Choose another name.")


def write_geopackage(path: Path, wkb: Array, fields: pl.DataFrame, crs: str | None) -> None:
    """One layer of points. GDAL writes to memory, so that it never has to understand the path."""
    import pyogrio.raw

    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of a missing coordinate system, or the buffer's name.
        pyogrio.raw.write(
            buffer,
            wkb,
            [column.to_numpy() for column in fields],
            fields.columns,
            layer=LAYER,
            driver="GPKG",
            geometry_type="Point",
            crs=parse_crs(crs).to_wkt() if crs else None,
        )
    check_replaceable(path)
    save(path, buffer.getvalue())
