"""Parquet and GeoParquet, with a look at what it would unpack to before it is read."""

import io
import json
from typing import Any

import polars as pl

from netcenter._base.errors import InputError
from netcenter._geometry.crs import WGS84
from netcenter._read.formats.archives import varint
from netcenter._read.formats.limits import check_size
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.features import with_geometry
from netcenter._read.tables.table import Contents, Table

_BYTES_A_VALUE = 8
_DAMAGE = OSError, LookupError, TypeError, ValueError, RecursionError


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read a Parquet file as a table, with its geometry if it is GeoParquet."""
    if not source.data.startswith(b"PAR1"):
        raise InputError(f"{source.name} is not Parquet, or is damaged. Export it again.")
    try:
        check_size(source.name, _unpacked_size(source.data), len(source.data))
        frame = pl.read_parquet(io.BytesIO(source.data))
        geo = pl.read_parquet_metadata(io.BytesIO(source.data)).get("geo")
        column, crs = _geometry_column(source.name, json.loads(geo)) if geo else (None, None)
        if column is not None and hasattr(frame[column], "ext"):
            frame = frame.with_columns(frame[column].ext.storage())
    except InputError:
        raise
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, *_DAMAGE) as error:
        raise InputError(
            f"{source.name} cannot be read as Parquet ({error}). Export it again."
        ) from None
    check_size(source.name, sum(map(_text_size, frame)), len(source.data))
    if column is None:
        return Table.of(source.name, frame)
    import shapely

    geometry = shapely.from_wkb(frame[column].to_numpy(), on_invalid="ignore")
    return with_geometry(Table.of(source.name, frame.drop(column)), geometry, crs, contents)


def _geometry_column(name: str, geo: Any) -> tuple[str, str | None]:
    """Return the name and CRS of the primary geometry column, from GeoParquet's metadata."""
    column = geo["primary_column"]
    details = geo["columns"][column]
    if details["encoding"] != "WKB":
        raise InputError(f"{name} holds its shapes as GeoArrow. Save it with the encoding WKB.")
    crs = details.get("crs", WGS84)
    if isinstance(crs, dict):
        code = crs.get("id")
        crs = f"{code['authority']}:{code['code']}" if code else json.dumps(crs)
    return column, crs


def _text_size(cells: pl.Series) -> int:
    """Return the bytes that a column's text would take with every repeat stored separately.

    Repeats of one long text share their memory, but only until the cells are cleaned.
    """
    if cells.dtype in (pl.Categorical, pl.Enum):
        texts, counts = cells.rename("text").value_counts()
        return int((texts.cast(pl.String).str.len_bytes().cast(pl.Int64) * counts).sum())
    if cells.dtype in (pl.String, pl.Binary):
        return int(cells.cast(pl.Binary).bin.size().cast(pl.Int64).sum())
    return 0


def _unpacked_size(data: bytes) -> int:
    """Estimate the size of a Parquet file in memory, from its footer.

    The field numbers are those of the format's parquet.thrift.
    """
    length = int.from_bytes(data[-8:-4], "little")
    row_groups = _Thrift(data[-8 - length : -8]).struct()[4]
    chunks = [column[3] for group in row_groups for column in group[1]]
    return sum(max(chunk[5] * _BYTES_A_VALUE, chunk[6]) for chunk in chunks)


class _Thrift:
    """A decoder of Thrift's compact protocol, for the Parquet footer that Polars does not show."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.position = 0

    def struct(self) -> dict[int, Any]:
        """Decode the next struct, and return its fields by number."""
        fields = {}
        number = 0
        while header := self._byte():
            step, type_code = divmod(header, 16)
            number = number + step if step else self._signed()
            fields[number] = type_code == 1 if type_code in (1, 2) else self._value(type_code)
        return fields

    def _value(self, type_code: int) -> Any:
        """Decode the next value, whose Thrift type is `type_code`. Floats and text are skipped."""
        match type_code:
            case 1 | 2 | 3:
                return self._byte()
            case 4 | 5 | 6:
                return self._signed()
            case 7 | 8:  # A float, or text: not needed here.
                size = 8 if type_code == 7 else self._unsigned()
                self.position += size
                return None
            case 9 | 10:
                count, type_code = divmod(self._byte(), 16)
                count = self._unsigned() if count == 15 else count
                return [self._value(type_code) for _ in range(min(count, len(self.data)))]
            case 12:
                return self.struct()
        raise ValueError("its footer is damaged")

    def _byte(self) -> int:
        self.position += 1
        return self.data[self.position - 1]

    def _unsigned(self) -> int:
        """Decode the next varint."""
        value, self.position = varint(self.data, self.position)
        return value

    def _signed(self) -> int:
        """Decode the next zigzag-encoded integer."""
        half, negative = divmod(self._unsigned(), 2)
        return ~half if negative else half
