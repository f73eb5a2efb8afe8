"""The files that a command is asked to write."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

import polars as pl

from netcenter._base import progress
from netcenter._base.errors import require
from netcenter._base.notices import Notice, inform
from netcenter._cli.options import Writing
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import PlanRecord
from netcenter._read.formats.source import file_and_part
from netcenter._write.documents import Layout, plans_to_document, write_json
from netcenter._write.geopackage import check_replaceable
from netcenter._write.maps import map_crs, write_map
from netcenter._write.saving import check_path
from netcenter._write.tables import assignment_table, site_table, stacked, write_table

_SUFFIXES = {
    "output": (".json", ".csv", ".geojson", ".gpkg"),
    "assignment": (".csv", ".parquet", ".geojson", ".gpkg"),
    "plot": (".png", ".svg", ".pdf"),
    "report": (".html", ".htm"),
}
_MAPS = ".geojson", ".gpkg"


def check_outputs(writing: Writing, *inputs: str | None) -> None:
    """Refuse, before anything is read, what could not be written afterwards."""
    taken = [Path(file_and_part(path)[0]) for path in inputs if path]
    for name, suffixes in _SUFFIXES.items():
        if path := getattr(writing, name):
            check_path(path, f"--{name}", suffixes, taken)
            if path.suffix.lower() == ".gpkg":
                check_replaceable(path)
            taken.append(path)
    if writing.plot or writing.report:
        require("plot", "matplotlib", "plotly", "jinja2")
    elif writing.title is not None:
        inform("--title has no effect without --report or --plot.")


def output_crs(writing: Writing, network: NetworkRecord) -> str | None:
    """That of the maps, if any is asked for. It too is checked before solving."""
    paths = [x for x in (writing.output, writing.assignment) if x and x.suffix.lower() in _MAPS]
    systems = [map_crs(path, network) for path in paths]
    return systems[0] if systems else None


def write_outputs(
    writing: Writing,
    plans: Sequence[PlanRecord],
    layout: Layout,
    crs: str | None,
    notices: Iterable[Notice],
) -> None:
    """Of several plans for one component, `--assignment` is for the best or the largest."""
    progress.status("Writing the files")
    if output := writing.output:
        if output.suffix.lower() == ".json":
            write_json(output, plans_to_document(plans, layout))
        elif output.suffix.lower() == ".csv":
            write_table(output, stacked(map(site_table, plans), plans, layout))
        else:
            write_map(output, _layers("sites", plans, layout), crs)
    main = plans[-1] if layout == "counts" else plans[0]
    if path := writing.assignment:
        assigned: tuple[Sequence[PlanRecord], Layout] = [main], "one"
        some, listing = (plans, layout) if layout == "components" else assigned
        if path.suffix.lower() in _MAPS:
            write_map(path, _layers("demand", some, listing), crs)
        else:
            write_table(path, stacked(map(assignment_table, some), some, listing))
    if writing.plot or writing.report:
        _draw(writing, main, plans, layout, notices)


def _draw(
    writing: Writing,
    main: PlanRecord,
    plans: Sequence[PlanRecord],
    layout: Layout,
    notices: Iterable[Notice],
) -> None:
    from netcenter.draw._canvas import save_figure
    from netcenter.draw._components import draw_components
    from netcenter.draw._plan import draw_sheet
    from netcenter.draw._report import write_components, write_page

    title = writing.title
    if writing.plot and layout == "components":
        save_figure(writing.plot, partial(draw_components, plans, title=title))
    elif writing.plot:
        save_figure(
            writing.plot, partial(draw_sheet, main, title=title, plans=plans, listing=layout)
        )
    if writing.report and layout == "components":
        write_components(plans, writing.report, title, notices)
    elif writing.report:
        write_page(main, writing.report, title, notices, plans, layout)


def _layers(
    first: str, plans: Sequence[PlanRecord], layout: Layout
) -> dict[str, Callable[[], pl.DataFrame]]:
    from netcenter._write.layers import LAYERS  # They need Shapely.

    names = [first, *LAYERS] if len(plans[0].network.space.length) else [first, "sites", "demand"]
    return {name: partial(stacked, map(LAYERS[name], plans), plans, layout) for name in names}
