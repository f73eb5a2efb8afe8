"""GeoPackage and shapefile layers, through GDAL."""

import re
import warnings
from pathlib import Path

import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.wording import option
from netcenter._read.encodings import encoding_of
from netcenter._read.maps.layers import require_geo, with_geometry
from netcenter._read.maps.offline import gdal_offline
from netcenter._read.options import Options
from netcenter._read.source import SQLITE, Source
from netcenter._read.table import Role, Table, as_column

_SHAPEFILE = b"\0\0\x27\x0a"
_UNSAID = 0, 0x57
"""The marks for a code page in a .dbf header that say nothing: none, and "this computer's"."""


def recognises(source: Source) -> bool:
    return source.data.startswith(SQLITE) or source.suffix in (".gpkg", ".shp")


def read(source: Source, role: Role, options: Options) -> Table:
    """The lines or the points of a file."""
    if not source.data.startswith((SQLITE, _SHAPEFILE)):
        kind = "a shapefile" if source.suffix == ".shp" else "a GeoPackage"
        raise InputError(f"{source.name} is not {kind}, or is damaged. Export it again.")
    require_geo()
    import pyogrio
    import shapely

    address, layer, encoding = _address(source), None, None
    try:
        with gdal_offline(), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of measures dropped, or of a buffer's file name.
            if source.data.startswith(SQLITE):
                layer = _choose(source.name, pyogrio.list_layers(address).tolist(), role, options)
            elif source.path is not None:
                encoding = _dbf_encoding(source.path, options)
            meta, _, wkb, fields = pyogrio.raw.read(
                address, layer=layer, encoding=encoding, datetime_as_string=True
            )
        geometry = None if wkb is None else shapely.from_wkb(wkb)
    except InputError:
        raise
    except (RuntimeError, ValueError, OSError, shapely.errors.ShapelyError) as error:
        raise InputError(
            f"{source.name} cannot be read as a map layer ({error}). Export it again."
        ) from None
    frame = pl.DataFrame(
        {name: as_column(values) for name, values in zip(meta["fields"], fields, strict=True)}
    )
    name = source.name if layer is None else f"{source.name}, layer {layer!r}"
    return with_geometry(Table.of(name, frame, row_word="feature"), geometry, meta["crs"], role)


def _address(source: Source) -> str | bytes:
    """What to open. pyogrio would take a bare path for a URL, in which ! and ; have meanings."""
    if source.path is None:
        return source.data
    path = source.path.as_posix()
    if not re.search("[!;?]", path):
        return path
    if source.data[68:70] == b"GP":
        return 'GPKG:"' + re.sub(r'(["\\])', r"\\\1", path) + '"'
    return f"/vsisubfile/0,{path}"


def _dbf_encoding(shapefile: Path, options: Options) -> str | None:
    """That of a shapefile's attributes; None where the files name one, which GDAL then uses."""
    tables = [shapefile.with_suffix(suffix) for suffix in (".dbf", ".DBF")]
    table = next(filter(Path.is_file, tables), None)
    named = any(shapefile.with_suffix(suffix).is_file() for suffix in (".cpg", ".CPG"))
    if table is None or (named and options.encoding is None):
        return None
    data = table.read_bytes()
    header, records = data[:32], data[int.from_bytes(data[8:10], "little") :]
    if options.encoding is None and header[29:] and header[29] not in _UNSAID:
        is_utf8 = not records.isascii() and records.decode(errors="ignore").encode() == records
        return "utf-8" if is_utf8 else None
    field_names = b" ".join(data[i : i + 11] for i in range(32, len(data) - len(records) - 1, 32))
    text = (field_names + b" " + records).replace(b"\0", b" ")
    return encoding_of(table.name, text, options.encoding)


def _choose(name: str, layers: list[list[str]], role: Role, options: Options) -> str:
    wanted, flag = (
        (options.layer, option("layer"))
        if role == "edges"
        else (options.node_layer, option("node_layer"))
    )
    every = [layer for layer, _ in layers]
    if wanted is not None and wanted not in every:
        raise InputError(f"{name} has no layer {wanted!r}. Give {flag} one of {every}.")
    suitable = [
        [layer for layer, kind in layers if shape in (kind or "")]
        for shape in (["Line"] if role == "edges" else ["Point", "Polygon"])
    ]
    found = [wanted] if wanted else next(filter(None, suitable), every)
    if len(found) != 1:
        raise InputError(
            f"{name}: the layers {found} could each hold the {role}. Choose with {flag}."
        )
    return found[0]
