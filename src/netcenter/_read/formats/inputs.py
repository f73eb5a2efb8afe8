"""Opens an input with the reader of its format."""

from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from netcenter._base.errors import InputError
from netcenter._read.formats import detection
from netcenter._read.formats.source import Source, load
from netcenter._read.options import Options
from netcenter._read.tables.table import Contents, Table
from netcenter._read.usage import used


class Input(NamedTuple):
    """A file, and the name of its format."""

    source: Source
    format: str

    @property
    def part_word(self) -> str | None:
        """Return "layer" or "sheet" if the format can hold several tables, or else None."""
        if self.format in ("gdal", "openstreetmap"):
            return "layer"
        is_workbook = self.format == "pandapower" and detection.is_workbook(self.source)
        return "sheet" if self.format == "workbook" or is_workbook else None

    def with_chosen_part(self, options: Options, prefix: str = "") -> "Input":
        """Return this input with the layer or sheet that the options select.

        The option is `layer` or `sheet` after the `prefix`, as in `node_layer`. A part that is
        already named in the path is kept.
        """
        if self.part_word is None or self.source.part is not None:
            return self
        keyword = prefix + self.part_word
        source = replace(self.source, part=used(options, keyword), part_option=keyword)
        return self._replace(source=source)

    def table(self, contents: Contents, options: Options) -> Table:
        """Read the input's table of edges or of nodes, with the reader of its format."""
        if self.source.part is not None and self.part_word is None:
            raise InputError(
                f"{self.source.name} has no layers or sheets. Leave out ':{self.source.part}'."
            )
        reader = import_module(f"{__package__}.{self.format}")
        table: Table = reader.read(self.source, contents, options)
        return table.nodes if contents == "nodes" and table.nodes is not None else table


def open_input(path: str, encoding: str | None = None) -> Input:
    """Load the file at `path` and detect its format."""
    source = load(path, encoding)
    return Input(source, next(name for name, fits in detection.FORMATS.items() if fits(source)))
