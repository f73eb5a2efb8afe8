"""The figure of a plan: its summary, one large map, small maps of failures, and charts."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netcenter._api.network import Network
from netcenter._api.plan import Plan
from netcenter._base.numbers import Array
from netcenter._base.wording import counted
from netcenter._model.plan import PlanRecord
from netcenter._write.documents import Layout
from netcenter._write.overviews import range_opening
from netcenter._write.summary import Summary
from netcenter._write.words import escape_controls, percent
from netcenter.draw._canvas import INK, literal_text, shortened
from netcenter.draw._legend import MOST_IN_LEGEND, legend_of, scenario_caption
from netcenter.draw._map import Map
from netcenter.draw._page import LINE, PAD, Page, wrap_text
from netcenter.draw._plan_charts import MOST_MAPPED, charts_of, worst_served_chart
from netcenter.draw._scene import Scene, plan_to_draw

_CAPTION_HEIGHT = 4.2 * LINE
"""The height of a small map's caption. All sizes are in points."""


class _MapBoxes(NamedTuple):
    """The width of a figure's content, and the boxes of its main map and its maps of failures.

    Boxes are left, top, width and height in points, with the top measured downward.
    """

    width: float
    main: Array
    small: list[Array]


def plot_plan(
    network: Network, plan: Plan, *, ax: Axes | None = None, unit: str | None = None
) -> Axes:
    """Draw the network with demand as size, service areas as colour, and the numbered sites.

    The worst-served place is ringed, and its route is dashed. A new figure also gets maps of the
    failures, and charts; in your own `ax`, the key lists them. Returns the axes of the large map.
    A table of costs without coordinates gets a chart in place of the map. `unit` is the one in
    which to show distances or times, such as "mi" or "min".

    >>> network = nc.read("examples/lines.csv", nodes="examples/loads.csv")
    >>> ax = plot_plan(network, nc.backup_center(network, 0.1))
    >>> ax.figure.savefig("plan.png")
    """
    record = plan_to_draw(network, plan, unit)
    if ax is None:
        from matplotlib import pyplot

        return draw_sheet(record, pyplot.figure())
    return _draw_in_axes(record, ax)


def _draw_in_axes(record: PlanRecord, ax: Axes) -> Axes:
    """Draw the plan's main map and title in the caller's axes, and return them.

    The legend lists the failures. A cost table without coordinates gets a bar chart instead.
    """
    summary = Summary(record)
    scene = Scene(record)
    size = np.array(ax.get_window_extent().size) * 72 / ax.figure.dpi
    shown = _mapped_failures(summary)
    lines = [": ".join(scenario_caption(summary, i)[:2]) for i in shown]
    if scene.is_drawn:
        _draw_main_map(ax, summary, scene, size, [*lines, *_unmapped_note(record, shown)])
    else:
        (chart := worst_served_chart(summary, scene)).draw(ax)
        ax.set_xlabel(chart.title, loc="left")
    ax.set_title(
        f"{summary.headline()}\n{summary.proof()}", loc="left", fontsize=10, **literal_text()
    )
    return ax


def draw_sheet(
    plan: PlanRecord,
    sheet: Figure,
    title: str | None = None,
    plans: Sequence[PlanRecord] = (),
    listing: Layout = "one",
) -> Axes:
    """Fill a figure with the plan's heading, maps and charts, and return the main axes.

    The figure is resized to suit the shape of the network. `plans` are all that a command found,
    and `listing` says what sort of list they form.
    """
    summary = Summary(plan, like=Summary(plans[0]) if plans else None)
    scene = Scene(plan)
    charts = charts_of(summary, scene, plans, listing)
    headline = summary.headline()
    proof = summary.proof()
    lines = [
        *([] if title is None else [escape_controls(title)]),
        *([range_opening(plans), "The largest, in detail:"] if listing == "counts" else []),
        headline,
        *summary.figures(),
        proof,
    ]
    if not scene.is_drawn:
        page = Page(sheet, 640, [*lines, *summary.site_lines()[: 2 * MOST_IN_LEGEND]])
        page.set_height(0, 1 + len(charts))
        return page.add_charts([worst_served_chart(summary, scene), *charts])[0]

    shown = _mapped_failures(summary)
    is_large = len(plan.sites) > MOST_MAPPED
    boxes = _arrange_maps(scene.tallness, len(shown), is_large)
    notes = _unmapped_note(plan, shown)
    page = Page(sheet, boxes.width, lines)
    handles, text = legend_of(summary, scene, notes, boxes.width)
    legend_height = LINE * (1.4 * math.ceil(len(handles) / 2) + 0.85 * text.count("\n") + 2.2)
    is_below = bool(boxes.small) and boxes.small[0][0] == 0
    page.set_height(
        legend_height + max(box[1] + box[3] for box in (boxes.main, *boxes.small)), len(charts)
    )
    main = page.axes(boxes.main)
    _draw_main_map(main, summary, scene, boxes.main[2:], notes, boxes.width)
    for number, box in zip(shown, boxes.small, strict=True):
        ax = page.axes(
            box + np.array([0, _CAPTION_HEIGHT + legend_height * is_below, 0, -_CAPTION_HEIGHT])
        )
        _draw_failure(ax, summary, scene, number, box[2:] - [0, _CAPTION_HEIGHT], is_large)
    page.add_charts(charts)
    return main


def _draw_failure(
    ax: Axes, summary: Summary, scene: Scene, number: int, size: Array, is_large: bool
) -> None:
    """Draw the captioned map of the plan's scenario `number`, on axes of `size` points.

    `is_large` means that it is the only failure mapped, in full detail and captioned as the worst.
    """
    plan = summary.plan
    Map(ax, scene, size, small=not is_large).draw(summary, plan.scenarios[number].working)
    name, *rest = scenario_caption(summary, number)
    max_length = int(size[0] / 6.3)
    if is_large:
        name = f"The worst failure: {name}"
    if len(name) > max_length:
        chance = re.search(r" \([\d.e-]+%\)$", name)
        name = name.removesuffix(chance[0] if chance else "")
        rest[0] += chance[0] if chance else ""
    words = "\n".join(wrap_text(line, size[0] - 8, 9) for line in rest)
    for line, up, weight in (shortened(name, max_length), 0.8, "bold"), (words, 1.8, "normal"):
        ax.annotate(
            line,
            (0, 1),
            (0, _CAPTION_HEIGHT - up * LINE + 4),
            xycoords="axes fraction",
            textcoords="offset points",
            va="top",
            fontsize=9,
            fontweight=weight,
            color=INK,
            **literal_text(),
        )


def _arrange_maps(tallness: float, count: int, is_large: bool) -> _MapBoxes:
    """Return the boxes for the main map and for `count` maps of failures.

    `tallness` is the network's height over its width. The failures go below a wide network, and
    beside a tall one. With `is_large`, one failure gets a map as large as the main one.
    """
    if is_large and count:
        width = 660.0 if tallness < 0.55 else float(np.clip(500 / tallness, 300, 440))
        size = np.array([width, np.clip(width * tallness + 20, 150, 600)])
        if tallness < 0.55:
            return _MapBoxes(
                width,
                np.append([0, 0], size),
                [np.array([0, size[1], width, size[1] + _CAPTION_HEIGHT])],
            )
        beside = np.array([width + PAD, 0, width, size[1] + _CAPTION_HEIGHT])
        return _MapBoxes(2 * width + PAD, np.append([0, _CAPTION_HEIGHT], size), [beside])
    if tallness < 0.85 or count == 0:
        width = float(np.clip(430 / tallness, 520, 660))
        height = float(np.clip(width * tallness + 20, 150, 640))
        columns = 2 if count in (1, 2, 4) else 3
        cell = np.array(
            [width / columns, min(max(width / columns * tallness + 14, 80), 260) + _CAPTION_HEIGHT]
        )
        left, top = 0.0, height
    else:
        main = float(np.clip(560 / tallness, 220, 450))
        height = min(main * tallness, 600)
        columns = 1 if count == 1 or (count == 2 and tallness < 1.7) else 2
        cell = np.array([240 if columns == 1 else 195, height / math.ceil(count / columns)])
        left, top = main + PAD, 0.0
        width = main + PAD + columns * cell[0]
    small = [
        np.array([left + i % columns * cell[0], top + i // columns * cell[1], *cell])
        for i in range(count)
    ]
    return _MapBoxes(width, np.array([0, 0, left - PAD if left else width, height]), small)


def _mapped_failures(summary: Summary) -> list[int]:
    """Return the indices of the failure scenarios that get a map.

    They are the single failures, and the costliest of all if it costs more. A plan with more than
    `MOST_MAPPED` sites gets only its worst single failure, or failing that its worst.
    """
    p = len(summary.plan.sites)
    scenarios = summary.plan.scenarios
    failed = [i for i in summary.worst_first() if len(scenarios[i].working) < p]
    singles = [i for i in failed if len(scenarios[i].working) == p - 1]
    if p > MOST_MAPPED:
        return (singles or failed)[:1]
    worst = (
        failed[:1] if not singles or scenarios[singles[0]].cost < scenarios[failed[0]].cost else []
    )
    return sorted(singles, reverse=True) + worst


def _unmapped_note(plan: PlanRecord, shown: Sequence[int]) -> list[str]:
    """Return a note on the number and probability of the failure scenarios that are not `shown`.

    The list is empty if there are none, or if the plan has more than `MOST_MAPPED` sites.
    """
    rest = [x for i, x in enumerate(plan.scenarios) if i and i not in shown]
    if len(plan.sites) > MOST_MAPPED or not rest:
        return []
    chance = percent(sum(x.probability for x in rest))
    count = counted(len(rest), "more scenario")
    return [f"{count}, {chance} likely in all, count too but are not drawn."]


def _draw_main_map(
    ax: Axes,
    summary: Summary,
    scene: Scene,
    size: Array,
    notes: Sequence[str],
    width: float | None = None,
) -> None:
    """Draw the map with every facility working, its scale bar, and its legend with the `notes`.

    `size` is that of the axes in points. `width` is that of the legend, by default the same.
    """
    drawing = Map(ax, scene, size)
    drawing.draw(summary, range(len(summary.plan.sites)))
    drawing.draw_scale_bar(summary.formatter)
    handles, text = legend_of(summary, scene, notes, width or size[0])
    legend = ax.legend(
        handles=handles,
        loc="upper left",
        bbox_to_anchor=(0, -8 / size[1]),
        ncols=2,
        frameon=False,
        fontsize=9,
        labelspacing=1.1,
        borderaxespad=0,
        borderpad=0.2,
        alignment="left",
        title=text,
        title_fontsize=9,
    )
    for each in *legend.get_texts(), legend.get_title():
        each.set(color=INK, **literal_text())
