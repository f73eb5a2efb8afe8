"""Map layers, through GDAL: GeoPackage, shapefile, KML, FlatGeobuf and File Geodatabase, or zipped.

GDAL chooses a driver by what a file holds, and some drivers follow links. So it is given only
files that are first shown to be of these formats, and it runs with the network shut off.
"""

import re
import tempfile
import warnings
from pathlib import Path
from typing import NamedTuple

import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._geometry.crs import require_geo
from netcenter._geometry.offline import gdal_offline
from netcenter._read.columns import catalogue
from netcenter._read.formats.archives import DAMAGE, members, opened_archive, scan_xml
from netcenter._read.formats.detection import GIS_IN_ARCHIVE, GIS_SIGNATURES
from netcenter._read.formats.encodings import encoding_of
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.features import with_geometry
from netcenter._read.tables.table import Contents, Table, as_column

_IN_ARCHIVE = re.compile(GIS_IN_ARCHIVE)
_DRIVERS = "GPKG", "SQLite", "ESRI Shapefile", "FlatGeobuf", "OpenFileGDB", "KML", "LIBKML"
_KML_STYLE = (
    "timestamp",
    "begin",
    "end",
    "altitudeMode",
    "tessellate",
    "extrude",
    "visibility",
    "drawOrder",
    "icon",
)
_NO_CODE_PAGE = 0, 0x57
"""The language driver ids in a .dbf header that name no code page: none, and the system's."""


class Layer(NamedTuple):
    """One layer of a GIS dataset."""

    path: Path
    name: str
    geometry_type: str
    """The type, such as "MultiLineString". A layer of mixed types lists them all."""


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read one layer of a GIS file as a table: lines for edges, or points or polygons for nodes."""
    require_geo()
    import pyogrio
    import shapely

    try:
        with gdal_offline(), warnings.catch_warnings(), tempfile.TemporaryDirectory() as folder:
            warnings.simplefilter("ignore")  # Of measures dropped, or of a file's name.
            layers = [
                x for path in _datasets(source, Path(folder)) for x in _layers(source.name, path)
            ]
            layer = _choose_layer(source, layers, contents)
            unread = [x.name for x in layers if x is not layer and _holds_demand(x)]
            suffix = layer.path.suffix.lower()
            encoding = _dbf_encoding(layer.path, options) if suffix == ".shp" else None
            meta, _, wkb, fields = pyogrio.raw.read(
                _gdal_path(layer.path), layer=layer.name, encoding=encoding, datetime_as_string=True
            )
        geometry = None if wkb is None else shapely.from_wkb(wkb, on_invalid="ignore")
    except InputError:
        raise
    except (*DAMAGE, shapely.errors.ShapelyError) as error:
        raise InputError(
            f"{source.name} cannot be read as a map layer ({error}). Export it again."
        ) from None
    frame = pl.DataFrame(
        {name: as_column(values) for name, values in zip(meta["fields"], fields, strict=True)}
    )
    if suffix == ".kml":
        frame = frame.drop(_KML_STYLE, strict=False)
    name = (
        f"{source.name}, layer {layer.name!r}"
        if suffix == ".gpkg" or len(layers) > 1
        else source.name
    )
    table = Table.of(name, frame, row_word="feature", by_program=suffix == ".kml", unread=unread)
    return with_geometry(table, geometry, meta["crs"], contents)


def _datasets(source: Source, folder: Path) -> list[Path]:
    """Return the paths for GDAL to open, after unpacking or copying into `folder` if need be."""
    if names := members(source):
        with opened_archive(source) as archive:
            archive.extractall(folder, names)
        inside = (path.relative_to(folder).as_posix() for path in folder.rglob("*"))
        return sorted({folder / found[0] for name in inside if (found := _IN_ARCHIVE.match(name))})
    suffix = next(
        (x for x, start in GIS_SIGNATURES.items() if source.data.startswith(start)), ".kml"
    )
    if source.suffix in GIS_SIGNATURES and suffix == ".kml":
        raise InputError(
            f"{source.name} is not a {source.suffix} file, or is damaged. Export it again."
        )
    if source.path is not None and (suffix == ".gpkg" or source.suffix in (suffix, ".gdb")):
        return [source.path]
    (copy := folder / f"copy{suffix}").write_bytes(source.data)
    return [copy]


def _layers(name: str, path: Path) -> list[Layer]:
    """List the layers of a dataset, and refuse one that is not in a supported format."""
    import pyogrio
    import shapely

    if path.suffix.lower() == ".kml":
        tags: list[str] = []
        scan_xml(path.read_bytes(), lambda tag, _: tags.append(tag))
        is_known = tags[0] in ("kml", "Document", "Folder")
    else:
        is_known = path.is_dir() or _first_bytes(path).startswith(tuple(GIS_SIGNATURES.values()))
    address = _gdal_path(path)
    layers = []
    for layer, shape in pyogrio.list_layers(address).tolist() if is_known else []:
        if shape == "Unknown":
            first = pyogrio.raw.read(address, layer=layer, columns=[], max_features=1000)[2]
            shape = " ".join(
                {x.geom_type for x in shapely.from_wkb(first, on_invalid="ignore") if x}
            )
        layers.append(Layer(path, layer, shape or ""))
    if not is_known or (layers and pyogrio.read_info(address, layer=0)["driver"] not in _DRIVERS):
        raise InputError(
            f"{name} is not a map in a format that netcenter reads. Export a GeoPackage."
        )
    return layers


def _first_bytes(path: Path) -> bytes:
    """Return the first 100 bytes of a file, which hold its signature."""
    with path.open("rb") as file:
        return file.read(100)


def _gdal_path(path: Path) -> str:
    """Return the string by which pyogrio opens `path` as a local file.

    pyogrio would take a bare path for a URL, in which ! and ; have meanings.
    """
    text = path.as_posix()
    if not re.search("[!;?]", text):
        return text
    if path.is_file() and _first_bytes(path)[68:70] == b"GP":
        return 'GPKG:"' + re.sub(r'(["\\])', r"\\\1", text) + '"'
    return f"/vsisubfile/0,{text}"


def _dbf_encoding(shapefile: Path, options: Options) -> str | None:
    """Return the encoding of a shapefile's attributes, or None to leave the choice to GDAL.

    GDAL uses the encoding that the files themselves name, in a .cpg file or the .dbf header.
    """
    tables = [shapefile.with_suffix(suffix) for suffix in (".dbf", ".DBF")]
    table = next(filter(Path.is_file, tables), None)
    named = any(shapefile.with_suffix(suffix).is_file() for suffix in (".cpg", ".CPG"))
    if table is None or (named and options.encoding is None):
        return None
    data = table.read_bytes()
    header = data[:32]
    records = data[int.from_bytes(data[8:10], "little") :]
    if options.encoding is None and header[29:] and header[29] not in _NO_CODE_PAGE:
        is_utf8 = not records.isascii() and records.decode(errors="ignore").encode() == records
        return "utf-8" if is_utf8 else None
    field_names = b" ".join(data[i : i + 11] for i in range(32, len(data) - len(records) - 1, 32))
    text = (field_names + b" " + records).replace(b"\0", b" ")
    return encoding_of(table.name, text, options.encoding)


def _holds_demand(layer: Layer) -> bool:
    """Tell whether a layer is not one of lines, and has a field whose name suggests demand."""
    import pyogrio

    fields = pyogrio.read_info(_gdal_path(layer.path), layer=layer.name)["fields"]
    return "Line" not in layer.geometry_type and bool(catalogue.LIKELY_DEMAND.proposed(fields))


def _choose_layer(source: Source, layers: list[Layer], contents: Contents) -> Layer:
    """Return the layer that the user named, or else the only one that suits the `contents`."""
    name = source.name
    wanted = source.part
    flag = source.how_to_choose
    if not layers:
        raise InputError(
            f"{name} holds no layers. Export it again, with its features in the file itself."
        )
    if source.part_option and len(layers) == 1 and layers[0].path.suffix != ".gpkg":
        if wanted not in (None, layers[0].name):  # The option may be meant for another file.
            notice(f"{name} has only one layer, and no {wanted!r}.", f"{flag} has no effect here.")
        return layers[0]
    if wanted is not None:
        found = [layer for layer in layers if layer.name == wanted]
        if not found:
            raise InputError(
                f"{name} has no layer {wanted!r}. Give {flag} one of {[x.name for x in layers]}."
            )
    else:
        shapes = ["Line"] if contents == "edges" else ["Point", "Polygon"]
        suitable = ([layer for layer in layers if shape in layer.geometry_type] for shape in shapes)
        found = next(filter(None, suitable), layers)
    if len(found) > 1:
        raise InputError(
            f"{name}: the layers {[x.name for x in found]} could each hold the {contents}. Choose "
            f"with {flag}."
        )
    return found[0]
