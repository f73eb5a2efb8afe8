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
from netcenter._write import overviews
from netcenter._write.account import Block, Paragraph
from netcenter._write.documents import Layout, plans_to_document, write_json
from netcenter._write.geopackage import check_replaceable
from netcenter._write.maps import map_crs, write_map
from netcenter._write.saving import check_path
from netcenter._write.tables import assignment_table, site_table, stacked, write_table

_SUFFIXES = {
    "output": (".json", ".csv", ".xlsx", ".geojson", ".gpkg"),
    "assignment": (".csv", ".xlsx", ".parquet", ".geojson", ".gpkg"),
    "plot": (".png", ".svg", ".pdf"),
    "report": (".html", ".htm"),
}
_MAP_SUFFIXES = ".geojson", ".gpkg"


def check_outputs(writing: Writing, *inputs: str | None) -> None:
    """Refuse, before anything is read, output files that could not be written afterwards.

    No output may overwrite another, or one of the `inputs`. Figures need the `plot` extra.
    """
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
    if writing.show_unit and writing.json and not (writing.plot or writing.report):
        inform("--show-unit has no effect on JSON, which stays in the network's unit.")


def output_crs(writing: Writing, network: NetworkRecord) -> str | None:
    """Return the coordinate system of the map files to write, or None if none is asked for.

    Call it before solving: it raises if the network cannot be written as such a map, or is too
    large for a workbook that is asked for.
    """
    paths = [path for path in (writing.output, writing.assignment) if path]
    for path in paths:
        if path.suffix.lower() == ".xlsx":
            from netcenter._write.workbook import check_rows

            check_rows(path, len(network.space))
    systems = [map_crs(path, network) for path in paths if path.suffix.lower() in _MAP_SUFFIXES]
    return systems[0] if systems else None


def write_outputs(
    writing: Writing,
    plans: Sequence[PlanRecord],
    layout: Layout,
    crs: str | None,
    notices: Iterable[Notice],
) -> None:
    """Write the files that --output, --assignment, --plot and --report ask for.

    Of several plans for one component, the assignment and the maps show the best ranked, or the one
    with most facilities.
    """
    progress.status("Writing the files")
    main = plans[-1] if layout == "counts" else plans[0]
    assigned: tuple[Sequence[PlanRecord], Layout] = [main], "one"
    if layout == "components":
        assigned = plans, layout
    tables = {
        "sites": lambda: stacked(map(site_table, plans), plans, layout),
        "assignment": lambda: stacked(map(assignment_table, assigned[0]), *assigned),
    }
    for first, path in ("sites", writing.output), ("assignment", writing.assignment):
        if path is None:
            continue
        suffix = path.suffix.lower()
        if suffix == ".json":
            write_json(path, plans_to_document(plans, layout))
        elif suffix == ".xlsx":
            from netcenter._write.workbook import write_workbook

            sheets = {name: tables[name]() for name in dict.fromkeys([first, *tables])}
            write_workbook(path, sheets, _summary_sheet(plans, layout, notices))
        elif suffix not in _MAP_SUFFIXES:
            write_table(path, tables[first]())
        elif first == "sites":
            write_map(path, _layers("sites", plans, layout), crs)
        else:
            write_map(path, _layers("demand", *assigned), crs)
    if writing.plot or writing.report:
        _write_figure_and_report(writing, main, plans, layout, notices)


def _summary_sheet(
    plans: Sequence[PlanRecord], layout: Layout, notices: Iterable[Notice]
) -> list[Block]:
    """Return the summary for a workbook, with the unit of its other sheets and any doubts."""
    origin = plans[0].network.origin
    lines = (
        [f"The other sheets give lengths in {origin.length_unit}."] if origin.length_unit else []
    )
    doubts = (x for x in dict.fromkeys([*origin.notices, *notices]) if x.may_change_answer)
    lines += [f"This may change the answer: {each.happened}" for each in doubts]
    return [*overviews.blocks(plans, layout), Paragraph("notes", lines)]


def _write_figure_and_report(
    writing: Writing,
    main: PlanRecord,
    plans: Sequence[PlanRecord],
    layout: Layout,
    notices: Iterable[Notice],
) -> None:
    """Write the figure and the report, if asked for: of the `main` plan, or of each component."""
    from netcenter.draw._canvas import save_figure
    from netcenter.draw._components import draw_components
    from netcenter.draw._plan import draw_sheet
    from netcenter.draw._report import write_components_report, write_plan_report

    title = writing.title
    if writing.plot and layout == "components":
        save_figure(writing.plot, partial(draw_components, plans, title=title))
    elif writing.plot:
        save_figure(
            writing.plot,
            partial(draw_sheet, main, title=title, plans=plans, listing=layout),
        )
    if writing.report and layout == "components":
        write_components_report(plans, writing.report, title, notices)
    elif writing.report:
        write_plan_report(main, writing.report, title, notices, plans, layout)


def _layers(
    first: str, plans: Sequence[PlanRecord], layout: Layout
) -> dict[str, Callable[[], pl.DataFrame]]:
    """Return, by name, a function that builds each map layer of the plans, with `first` in front.

    A network without edges gets only sites and demand.
    """
    from netcenter._write.layers import LAYERS  # They need Shapely.

    names = [first, *LAYERS] if len(plans[0].network.space.length) else [first, "sites", "demand"]
    return {name: partial(stacked, map(LAYERS[name], plans), plans, layout) for name in names}
