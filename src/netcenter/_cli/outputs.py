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

    Call it before solving: it raises if the network cannot be written as such a map.
    """
    paths = [
        x for x in (writing.output, writing.assignment) if x and x.suffix.lower() in _MAP_SUFFIXES
    ]
    systems = [map_crs(path, network) for path in paths]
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
        assigned_plans, assigned_layout = (plans, layout) if layout == "components" else assigned
        if path.suffix.lower() in _MAP_SUFFIXES:
            write_map(path, _layers("demand", assigned_plans, assigned_layout), crs)
        else:
            write_table(
                path,
                stacked(map(assignment_table, assigned_plans), assigned_plans, assigned_layout),
            )
    if writing.plot or writing.report:
        _write_figure_and_report(writing, main, plans, layout, notices)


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
