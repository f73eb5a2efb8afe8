"""The plans for the components of a network, side by side."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from netcenter._base.wording import counted
from netcenter._model.plan import PlanRecord
from netcenter._write.summary import Summary
from netcenter._write.words import visible
from netcenter.draw._canvas import shortened
from netcenter.draw._map import Map
from netcenter.draw._page import LINE, PAD, Page, filled
from netcenter.draw._scene import Scene

MOST_COMPONENTS = 12
_WIDTH, _HEIGHT = 330, 290


def heaviest(plans: Sequence[PlanRecord]) -> list[PlanRecord]:
    return sorted(plans, key=lambda plan: -plan.network.totals["total_demand"])[:MOST_COMPONENTS]


def said_of(plans: Sequence[PlanRecord]) -> str:
    text = f"{counted(len(plans), 'piece')}, each with a plan of its own."
    return text + f" The {MOST_COMPONENTS} with most demand are drawn." * (
        len(plans) > MOST_COMPONENTS
    )


def draw_components(plans: Sequence[PlanRecord], sheet: Figure, title: str | None = None) -> None:
    heading = [*([] if title is None else [visible(title)]), said_of(plans)]
    draw_grid(heaviest(plans), sheet, heading)


def draw_grid(plans: Sequence[PlanRecord], sheet: Figure, heading: Sequence[str] = ()) -> None:
    columns = min(len(plans), 2 if len(plans) < 5 else 3)
    page = Page(sheet, columns * _WIDTH, heading)
    page.make_room(math.ceil(len(plans) / columns) * _HEIGHT)
    for i, plan in enumerate(plans):
        summary, scene = Summary(plan), Scene(plan)
        left, top = i % columns * _WIDTH, i // columns * _HEIGHT + PAD
        name = f"The piece with {shortened(visible(plan.network.labels[0]), 30)}"
        page.write(name, left, page.top + top, 10, is_bold=True)
        proof = [] if plan.optimal else ["Not proven optimal."]
        told = " ".join([f"{summary.headline().rstrip('.')}.", *proof, *scene.notes])
        page.write(filled(told, _WIDTH - PAD, 9), left, page.top + top + LINE, 9, is_bold=False)
        size = np.array([_WIDTH - PAD, _HEIGHT - 4.5 * LINE])
        drawing = Map(page.axes(np.append([left, top + 3 * LINE], size)), scene, size)
        drawing.draw(summary, range(len(plan.sites)))
        drawing.scale_bar()
