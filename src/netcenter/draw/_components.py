"""A figure of the plans for the connected components of a network, side by side."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from netcenter._base.wording import counted
from netcenter._model.plan import PlanRecord
from netcenter._write.summary import Summary
from netcenter._write.words import escape_controls
from netcenter.draw._canvas import shortened
from netcenter.draw._map import Map
from netcenter.draw._page import LINE, PAD, Page, wrap_text
from netcenter.draw._scene import Scene

MOST_COMPONENTS = 12
_WIDTH, _HEIGHT = 330, 290


def largest_by_demand(plans: Sequence[PlanRecord]) -> list[PlanRecord]:
    """Return the plans of the `MOST_COMPONENTS` components with most demand, largest first."""
    return sorted(plans, key=lambda plan: -plan.network.totals["total_demand"])[:MOST_COMPONENTS]


def components_caption(plans: Sequence[PlanRecord]) -> str:
    """Return a caption that counts the components, and says so if only some are drawn."""
    text = f"{counted(len(plans), 'piece')}, each with a plan of its own."
    return text + f" The {MOST_COMPONENTS} with most demand are drawn." * (
        len(plans) > MOST_COMPONENTS
    )


def draw_components(plans: Sequence[PlanRecord], sheet: Figure, title: str | None = None) -> None:
    """Draw the plans of the components with most demand as a grid of maps, under a heading."""
    heading = [*([] if title is None else [escape_controls(title)]), components_caption(plans)]
    draw_grid(largest_by_demand(plans), sheet, heading)


def draw_grid(plans: Sequence[PlanRecord], sheet: Figure, heading: Sequence[str] = ()) -> None:
    """Draw a captioned map of each plan in a grid, and resize the figure to fit."""
    columns = min(len(plans), 2 if len(plans) < 5 else 3)
    page = Page(sheet, columns * _WIDTH, heading)
    page.set_height(math.ceil(len(plans) / columns) * _HEIGHT)
    first = Summary(plans[0])
    for i, plan in enumerate(plans):
        summary = Summary(plan, like=first)
        scene = Scene(plan)
        left, top = i % columns * _WIDTH, i // columns * _HEIGHT + PAD
        name = f"The piece with {shortened(escape_controls(plan.network.labels[0]), 30)}"
        page.write(name, left, page.top + top, 10, is_bold=True)
        proof = [] if plan.optimal else ["Not proven optimal."]
        caption = " ".join([f"{summary.headline().rstrip('.')}.", *proof, *scene.notes])
        page.write(
            wrap_text(caption, _WIDTH - PAD, 9), left, page.top + top + LINE, 9, is_bold=False
        )
        size = np.array([_WIDTH - PAD, _HEIGHT - 4.5 * LINE])
        drawing = Map(page.axes(np.append([left, top + 3 * LINE], size)), scene, size)
        drawing.draw(summary, range(len(plan.sites)))
        drawing.draw_scale_bar(summary.formatter)
