"""Writes results to files: checked before the work, and never half-written."""

import os
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from netcenter._errors import InputError, notice
from netcenter._io import geometry
from netcenter._io.gis import require_geo
from netcenter._network import Network
from netcenter._plan import Plan
from netcenter._saved import to_json

LAYER = "sites"


def check_path(path: Path, flag: str, suffixes: Sequence[str], taken: Sequence[Path]) -> None:
    """Refuse a path that cannot be written, or that is one of those `taken`."""
    try:
        for other in taken:
            if path.resolve() == other.resolve() or (
                path.exists() and other.exists() and path.samefile(other)
            ):
                raise InputError(
                    f"{flag} {path} would overwrite a file that this run uses. Choose another name."
                )
        if path.suffix.lower() not in suffixes:
            raise InputError(f"{flag} {path}: the name must end in {' or '.join(suffixes)}.")
        if path.exists() and not path.is_file():
            raise InputError(f"{flag} {path} is not a file. Choose another name.")
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise InputError(
            f"{flag} {path}: cannot write in its folder ({error.strerror}). Choose another."
        ) from None
    if path.suffix.lower() == ".gpkg":
        require_geo()
        if others := _layers(path) - {LAYER}:
            raise InputError(
                f"{flag} {path} would lose its layers {sorted(others)}. Choose another name."
            )


def _layers(path: Path) -> set[str]:
    import pyogrio

    try:
        return {name for name, _ in pyogrio.list_layers(path.resolve())}
    except pyogrio.errors.DataSourceError:  # No such file yet, or not a map.
        return set()


@contextmanager
def atomically(path: Path) -> Iterator[Path]:
    """A temporary path that becomes `path` only if all goes well."""
    try:
        target = path.resolve()
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".netcenter-") as folder:
            draft = Path(folder, "draft" + path.suffix.lower())
            yield draft
            os.replace(draft, target)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. Choose another place."
        ) from None


def write_json(path: Path, document: Any) -> None:
    with atomically(path) as draft:
        draft.write_text(to_json(document) + "\n", encoding="utf-8")


def write_table(path: Path, table: pl.DataFrame) -> None:
    """In CSV, text that a spreadsheet would run as a formula gets an apostrophe before it."""
    with atomically(path) as draft:
        if draft.suffix == ".parquet":
            table.write_parquet(draft)
            return
        text = pl.col(pl.String)
        formula = text.str.contains(r"^[=+\-@\t\r]") & ~text.str.contains(r"^-\d+(\.\d+)?$")
        table.with_columns(pl.when(formula).then("'" + text).otherwise(text).name.keep()).write_csv(
            draft
        )


def site_table(plan: Plan) -> pl.DataFrame:
    """One row for each facility."""
    saved = plan.to_dict()
    whole = {key: saved[key] for key in ("expected_cost", "objective", "lower_bound", "optimal")}
    rows = [
        {"facility": i, "x": None, "y": None, **site, "failure": chance, **whole}
        for i, (site, chance) in enumerate(zip(saved["sites"], saved["failure"], strict=True))
    ]
    numbers = ("offset", "x", "y", "failure", "expected_cost", "objective", "lower_bound")
    schema = {"facility": pl.Int64(), "vertex": pl.String(), "toward": pl.String()}
    return pl.DataFrame(
        rows, {**schema, **dict.fromkeys(numbers, pl.Float64()), "optimal": pl.Boolean()}
    )


def map_crs(path: Path, network: Network) -> str | None:
    """The network's coordinate system, if the map file at `path` can be written in it."""
    places = network._places
    if places is None:
        raise InputError(
            f"{path} needs coordinates. Give x and y columns in --nodes, or write .json or .csv."
        )
    crs = places.crs
    if crs is None and places.lengths_fit_globe(network._graph):
        notice("Took x and y for longitude and latitude, as the lengths agree. If not, add --crs.")
        crs = geometry.WGS84
    if crs is None and path.suffix.lower() == ".geojson":
        raise InputError(
            f"{path} must be in longitude and latitude. Say what x and y are with --crs, or write "
            ".gpkg."
        )
    if crs is not None and crs.upper() != geometry.WGS84:
        require_geo()
        geometry.parse_crs(crs)
    return crs


def write_map(path: Path, sites: pl.DataFrame, crs: str | None) -> None:
    """GeoJSON in WGS84, or a GeoPackage in the network's own system."""
    xy = sites.select("x", "y").to_numpy()
    placed, fields = np.isfinite(xy).all(axis=1), sites.drop("x", "y")
    if not placed.all():
        notice(f"{path}: a site has no geometry, because its vertex has no coordinates.")
    if path.suffix.lower() == ".geojson":
        if crs is not None and crs.upper() != geometry.WGS84:
            xy = geometry.transformed(xy, crs, geometry.WGS84)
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

    import pyogrio.raw
    import shapely

    wkb = np.full(len(xy), None)
    wkb[placed] = shapely.to_wkb(shapely.points(xy[placed]))
    values = [column.to_numpy() for column in fields]
    with atomically(path) as draft, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        system = crs and geometry.parse_crs(crs).to_wkt()
        pyogrio.raw.write(
            str(draft),
            wkb,
            values,
            fields.columns,
            layer=LAYER,
            driver="GPKG",
            geometry_type="Point",
            crs=system,
        )
