"""Helpers that the HTML reports share: the page frame, inline images and tables."""

import base64
import datetime
import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from netcenter._base.notices import Notice
from netcenter._model.plan import PlanRecord
from netcenter._write.account import TextTable
from netcenter._write.overviews import network_rows
from netcenter._write.saving import save
from netcenter._write.words import escape_controls
from netcenter.draw._canvas import render_figure
from netcenter.draw._plan_charts import Chart


def save_html(
    template: str,
    path: Path,
    title: str | None,
    plan: PlanRecord,
    run_notices: Iterable[Notice],
    **values: Any,
) -> None:
    """Render a Jinja template with the `values`, and save the page at `path`.

    Every page also gets its title, the date, a description of the plan's network, and the notices
    from reading it followed by `run_notices`. Input files are named without their folders.
    """
    import jinja2

    network = plan.network
    loader = jinja2.PackageLoader("netcenter", "draw")
    strip_folders = partial(_without_folders, network.origin.files)
    notices = dict.fromkeys([*network.origin.notices, *run_notices])
    page = jinja2.Environment(loader=loader, autoescape=True).get_template(template)
    usual_title = "How well the facilities serve" if plan.is_given else "Where the facilities go"
    text = page.render(
        title=usual_title if title is None else escape_controls(title),
        today=datetime.date.today(),
        read=[(name, strip_folders(value)) for name, value in network_rows(network)],
        doubts=[strip_folders(escape_controls(x.happened)) for x in notices if x.may_change_answer],
        notices=[strip_folders(escape_controls(x)) for x in notices],
        **values,
    )
    save(path, text.encode())


def _without_folders(names: Sequence[str], text: str) -> str:
    """Return the text with the path of each file in `names` cut down to the file's own name."""
    for name in names:
        path = escape_controls(re.sub(r", (sheet|layer) .*", "", name))
        text = text.replace(path, re.split(r"[/\\]", path)[-1])
    return text


def image_uri(file_format: str, draw: Callable[[Figure], object]) -> str:
    """Render the figure that `draw` fills, and return it as a data URI for an <img>.

    Inside an <img>, no text of the user's can act as markup or script.
    """
    return data_uri(file_format, render_figure(file_format, draw)[0])


def data_uri(file_format: str, image: bytes) -> str:
    """Return an image in a format such as "png" or "svg" as a data URI."""
    subtype = "svg+xml" if file_format == "svg" else file_format
    return f"data:image/{subtype};base64,{base64.b64encode(image).decode()}"


def chart_image(chart: Chart) -> str:
    """Return the chart as the data URI of a small SVG image."""

    def draw(sheet: Figure) -> None:
        sheet.set_size_inches(4.2, 2.7)
        chart.draw(sheet.add_subplot())

    return image_uri("svg", draw)


def with_units_in_header(table: TextTable) -> TextTable:
    """Return the table with any unit that a whole numeric column shares moved to its heading.

    The first column is left as it is.
    """
    header = list(table.header)
    rows = [list(row) for row in table.rows]
    for i, name in enumerate(header):
        if i == 0 or i not in table.numeric:
            continue
        cells = [re.fullmatch(r"([\d,.]+) (.+)", row[i]) for row in rows]
        if all(cells) and len(units := {cell[2] for cell in cells if cell}) == 1:
            header[i] = f"{name}, {units.pop()}"
            for row in rows:
                row[i] = row[i].partition(" ")[0]
    return table._replace(header=header, rows=rows)
