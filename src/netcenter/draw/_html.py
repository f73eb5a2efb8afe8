"""What every page shares: its frame, what was read, pictures that are inlined, and tables."""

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
from netcenter._write.account import Table
from netcenter._write.overviews import network_rows
from netcenter._write.saving import save
from netcenter._write.words import visible
from netcenter.draw._canvas import rendered
from netcenter.draw._plan_charts import Chart


def save_page(
    template: str,
    path: Path,
    title: str | None,
    plan: PlanRecord,
    heard: Iterable[Notice],
    **values: Any,
) -> None:
    import jinja2

    network, loader = plan.network, jinja2.PackageLoader("netcenter", "draw")
    plain = partial(_without_folders, network.origin.files)
    notices = dict.fromkeys([*network.origin.notices, *heard])
    page = jinja2.Environment(loader=loader, autoescape=True).get_template(template)
    text = page.render(
        title="Where the facilities go" if title is None else visible(title),
        today=datetime.date.today(),
        read=[(name, plain(value)) for name, value in network_rows(network)],
        doubts=[plain(visible(x.happened)) for x in notices if x.may_change_answer],
        notices=[plain(visible(x)) for x in notices],
        **values,
    )
    save(path, text.encode())


def _without_folders(names: Sequence[str], text: str) -> str:
    for name in names:
        path = visible(re.sub(r", (sheet|layer) .*", "", name))
        text = text.replace(path, re.split(r"[/\\]", path)[-1])
    return text


def image(kind: str, draw: Callable[[Figure], object]) -> str:
    """As the source of an <img>, in which no text of the user's can act."""
    data = base64.b64encode(rendered(kind, draw)[0]).decode()
    return f"data:image/{'svg+xml' if kind == 'svg' else kind};base64,{data}"


def chart_image(chart: Chart) -> str:
    def draw(sheet: Figure) -> None:
        sheet.set_size_inches(4.2, 2.7)
        chart.draw(sheet.add_subplot())

    return image("svg", draw)


def with_units_above(table: Table) -> Table:
    """A unit that all the figures of a column share goes into its heading."""
    header, rows = list(table.header), [list(row) for row in table.rows]
    for i, name in enumerate(header):
        if i == 0 or i not in table.numeric:
            continue
        cells = [re.fullmatch(r"([\d,.]+) (.+)", row[i]) for row in rows]
        if all(cells) and len(units := {cell[2] for cell in cells if cell}) == 1:
            header[i] = f"{name}, {units.pop()}"
            for row in rows:
                row[i] = row[i].partition(" ")[0]
    return table._replace(header=header, rows=rows)
