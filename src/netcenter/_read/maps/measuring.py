"""Measures lines where no column gives their lengths."""

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import offer, option
from netcenter._geometry.crs import WGS84
from netcenter._geometry.lines import measure
from netcenter._model.places import Shapes, within_globe
from netcenter._read.tables.features import note_heights
from netcenter._read.tables.table import Table


def measure_lengths(lines: Shapes, crs: str | None, table: Table) -> Array:
    """Return the length of each line, measured from its geometry in the given `crs`.

    Without a CRS, coordinates that may be degrees are refused. Whole numbers written in a table are
    instead measured as planar, with a notice.
    """
    if table.geometry is not None:
        note_heights(table)
    if crs is None and within_globe(lines.points):
        is_layer = table.geometry is not None and not table.is_written
        if is_layer or (lines.points % 1).any():
            raise InputError(
                f"{table.name} names no coordinate system, and its coordinates may be degrees. Add "
                f"{option('crs', WGS84)} if they are. If not, give the code of its projection, "
                "or for a plain drawing that of any UTM zone."
            )
        notice(
            f"{table.name}: measured as on a flat map.",
            f"If the coordinates are degrees, add {offer('crs', WGS84)}.",
        )
    return measure(lines, crs, table.name)
