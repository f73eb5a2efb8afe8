"""GeoJSON, GeoPackage and shapefile layers, through GDAL."""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from netcenter._errors import InputError, counted, require
from netcenter._io.source import Source
from netcenter._io.table import Options, Role, Table, as_text


def require_geo() -> None:
    require("geo", "pyogrio", "shapely", "pyproj")


def read_layer(source: Source, role: Role, options: Options, document: Any = None) -> Table:
    """The lines or the points of a file. `document` is a GeoJSON file, already parsed."""
    require_geo()
    import pyogrio
    import shapely

    if document:
        _check_geojson(source.name, document)
    what = str(Path(source.name).resolve()) if source.suffix == ".shp" else source.data
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of measures dropped, or of a buffer's file name.
            layer = None  # Other formats hold one layer, whose name may be made up anew.
            if source.data.startswith(b"SQLite"):
                layer = _choose(source.name, pyogrio.list_layers(what).tolist(), role, options)
            meta, _, wkb, fields = pyogrio.raw.read(
                what, layer=layer, force_2d=True, datetime_as_string=True
            )
        geometry = None if wkb is None else shapely.from_wkb(wkb)
    except (
        pyogrio.errors.DataSourceError,
        pyogrio.errors.DataLayerError,
        shapely.errors.ShapelyError,
        UnicodeError,
    ) as error:
        raise InputError(
            f"{source.name} cannot be read as a map layer ({error}). Export it again."
        ) from None
    frame = pl.DataFrame(
        {name: column(values) for name, values in zip(meta["fields"], fields, strict=True)}
    )
    name = source.name if layer is None else f"{source.name}, layer {layer!r}"
    table = with_geometry(name, frame, geometry, meta["crs"], role, options)
    return replace(table, by_program=document is not None)


def _check_geojson(name: str, document: Any) -> None:
    """GDAL would fetch a linked CRS, and would skip without a word what is not a Feature."""
    if isinstance(crs := document.get("crs"), dict) and crs.get("type") not in ("name", "EPSG"):
        raise InputError(
            f"{name} links to its CRS, and links are never followed. Remove 'crs' and add --crs."
        )
    features = document.get("features")
    for i, feature in enumerate(features if isinstance(features, list) else [], 1):
        if not isinstance(feature, dict) or feature.get("type") != "Feature":
            raise InputError(f'{name}, feature {i} lacks "type": "Feature". Add that to it.')


def column(values: Any) -> pl.Series:
    """From NumPy, where an array of objects may hold anything."""
    if values.dtype.kind in "iuf":
        return pl.Series(values)
    return pl.Series([as_text(value) for value in values.tolist()], dtype=pl.String)


def with_geometry(
    name: str, frame: pl.DataFrame, geometry: Any, crs: str | None, role: Role, options: Options
) -> Table:
    """Where lines and points share a layer, the edges are the lines and the nodes the points."""
    import shapely

    if geometry is None or shapely.is_missing(geometry).all():
        return Table.of(name, frame, row_word="feature")
    rows = pl.int_range(1, len(geometry) + 1, eager=True)
    table = Table(name, frame, rows, "feature", geometry=geometry, crs=crs)
    dimension = shapely.get_dimensions(geometry)
    if (dimension == 2).any():
        raise InputError(
            f"{table.place((dimension == 2).argmax())} is a polygon. "
            "Give lines for edges and points for demand."
        )
    wanted, word, other = (1, "lines", "point") if role == "edges" else (0, "points", "line")
    if not (dimension == wanted).any():
        raise InputError(
            f"{name} holds no {word}. Give lines for the edges, and points with --nodes."
        )
    if skipped := int((dimension == 1 - wanted).sum()):
        options.notices.append(
            f"{name}: took the {word} for the {role}, and not its {counted(skipped, other)}."
        )
    return table.take(np.flatnonzero(dimension != 1 - wanted))


def _choose(name: str, layers: list[list[str]], role: Role, options: Options) -> str:
    wanted, flag = (
        (options.layer, "--layer") if role == "edges" else (options.node_layer, "--node-layer")
    )
    every = [layer for layer, _ in layers]
    if wanted is not None and wanted not in every:
        raise InputError(f"{name} has no layer {wanted!r}. Give {flag} one of {every}.")
    shape = "Line" if role == "edges" else "Point"
    found = (
        [wanted] if wanted else [layer for layer, kind in layers if shape in (kind or "")] or every
    )
    if len(found) != 1:
        raise InputError(
            f"{name}: the layers {found} could each hold the {role}. Choose with {flag}."
        )
    return found[0]
