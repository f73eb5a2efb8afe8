"""A plan as a sheet: its verdict, one large map, and a small map for each failure."""

import math
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from netcenter._api.network import Network
from netcenter._api.plan import Plan
from netcenter._ask import request
from netcenter._ask.details import even_demand
from netcenter._base.numbers import Array
from netcenter._base.wording import counted
from netcenter._model.plan import PlanRecord
from netcenter._write.summary import Story
from netcenter._write.words import percent, scenario_name, visible
from netcenter.draw._canvas import INK, literal
from netcenter.draw._map import Map, colour_of, shortened
from netcenter.draw._scene import Scene, on_network

_MOST_SMALL = 6
_MOST_IN_KEY = 8
_PAD, _LINE = 14.0, 14.0
_CAPTION = 4.2 * _LINE
"""All sizes are in points."""


class _Layout(NamedTuple):
    """Boxes are left, top, width and height, with the top measured downward."""

    width: float
    main: Array
    small: list[Array]


def plot_plan(network: Network, plan: Plan, *, ax: Axes | None = None) -> Axes:
    """Draw the network with demand as size, service areas as colour, and the numbered sites.

    The worst-served place is ringed, and its route is dashed. A new figure also gets a small map
    for each failure; in your own `ax`, the key lists them. Returns the axes of the large map.

    >>> network = nc.read("examples/lines.csv", nodes="examples/loads.csv")
    >>> ax = plot_plan(network, nc.backup_center(network, 0.1))
    >>> ax.figure.savefig("plan.png")
    """
    record = on_network(network, plan)
    if ax is None:
        from matplotlib import pyplot

        return draw_sheet(record, pyplot.figure())
    story, scene = Story(record), Scene(record)
    size = np.array(ax.get_window_extent().size) * 72 / ax.figure.dpi
    shown = _failures(record)
    lines = [": ".join(_caption(story, i)[:2]) for i in shown]
    _draw_main(ax, story, scene, size, [*lines, *_left_out(record, shown)])
    ax.set_title(f"{story.headline()}\n{story.proof()}", loc="left", fontsize=10, **literal())
    return ax


def draw_sheet(plan: PlanRecord, sheet: Figure, title: str | None = None) -> Axes:
    """Sizes the figure to suit the shape of the network."""
    story, scene, shown = Story(plan), Scene(plan), _failures(plan)
    layout, notes = _layout(scene.tallness, len(shown)), _left_out(plan, shown)
    heading = [*([] if title is None else [visible(title)]), story.headline(), story.proof()]
    styles = [(14, "bold"), *[(10.5, "normal")] * (len(heading) - 1)]
    heading = [
        _filled(text, layout.width, size * 1.08)
        for text, (size, _) in zip(heading, styles, strict=True)
    ]
    tops = np.cumsum(
        [
            _PAD,
            *(
                (x.count("\n") + 1.2) * size * 1.25
                for x, (size, _) in zip(heading, styles, strict=True)
            ),
        ]
    )
    handles, text = _key(story, scene, notes, layout.width)
    key = _LINE * (1.4 * math.ceil(len(handles) / 2) + 0.85 * text.count("\n") + 2.2)
    is_below = bool(layout.small) and layout.small[0][0] == 0
    bottom = max(box[1] + box[3] for box in (layout.main, *layout.small))
    page = np.array([layout.width + 2 * _PAD, tops[-1] + bottom + key + _PAD])
    sheet.set_layout_engine("none")
    sheet.set_size_inches(*page / 72)

    def axes(box: Array, down: float = 0) -> Axes:
        left, top, width, height = box + np.array([_PAD, tops[-1] + down, 0, 0])
        return sheet.add_axes(
            (left / page[0], 1 - (top + height) / page[1], width / page[0], height / page[1])
        )

    for line, top, (size, weight) in zip(heading, tops, styles, strict=False):
        sheet.text(
            _PAD / page[0],
            1 - top / page[1],
            line,
            va="top",
            fontsize=size,
            fontweight=weight,
            color=INK,
            **literal(),
        )
    main = axes(layout.main)
    _draw_main(main, story, scene, layout.main[2:], notes, layout.width)
    sites = request.points(plan.network, plan.sites, "Site")
    for number, box in zip(shown, layout.small, strict=True):
        ax = axes(box + np.array([0, _CAPTION, 0, -_CAPTION]), key if is_below else 0)
        Map(ax, scene, box[2:] - [0, _CAPTION], small=True).draw(
            story, sites, scene.view(sites, plan.scenarios[number].working)
        )
        name, *rest = _caption(story, number)
        if len(name) > box[2] / 6.3:
            name, _, chance = name.partition(" (")
            rest[0] = f"{rest[0]} ({chance}" if chance else rest[0]
        words = "\n".join(_filled(line, box[2] - 8, 9) for line in rest)
        for line, up, weight in (
            (shortened(name, int(box[2] / 6.3)), 0.8, "bold"),
            (words, 1.8, "normal"),
        ):
            ax.annotate(
                line,
                (0, 1),
                (0, _CAPTION - up * _LINE + 4),
                xycoords="axes fraction",
                textcoords="offset points",
                va="top",
                fontsize=9,
                fontweight=weight,
                color=INK,
                **literal(),
            )
    return main


def _layout(tallness: float, count: int) -> _Layout:
    """The small maps go below a wide network, and beside a tall one."""
    if tallness < 0.85 or count == 0:
        width = float(np.clip(430 / tallness, 520, 660))
        height = float(np.clip(width * tallness + 20, 150, 640))
        columns = 2 if count in (1, 2, 4) else 3
        cell = np.array(
            [width / columns, min(max(width / columns * tallness + 14, 80), 260) + _CAPTION]
        )
        left, top = 0.0, height
    else:
        main = float(np.clip(560 / tallness, 220, 450))
        height, columns = (
            min(main * tallness, 600),
            1 if count == 1 or (count == 2 and tallness < 1.7) else 2,
        )
        if count > 4 and tallness > 1.3:
            columns = 3
        cell = np.array([240 if columns == 1 else 195, height / math.ceil(count / columns)])
        left, top, width = main + _PAD, 0.0, main + _PAD + columns * cell[0]
    small = [
        np.array([left + i % columns * cell[0], top + i // columns * cell[1], *cell])
        for i in range(count)
    ]
    return _Layout(width, np.array([0, 0, left - _PAD if left else width, height]), small)


def _failures(plan: PlanRecord) -> list[int]:
    """Those that get a small map: the costliest single failures, and the costliest of all."""
    p, scenarios = len(plan.sites), plan.scenarios
    failed = sorted(
        (i for i, x in enumerate(scenarios) if len(x.working) < p), key=lambda i: -scenarios[i].cost
    )
    singles = [i for i in failed if len(scenarios[i].working) == p - 1]
    worst = (
        failed[:1] if not singles or scenarios[singles[0]].cost < scenarios[failed[0]].cost else []
    )
    return sorted(singles[: _MOST_SMALL - len(worst)], reverse=True) + worst


def _left_out(plan: PlanRecord, shown: Sequence[int]) -> list[str]:
    rest = [x for i, x in enumerate(plan.scenarios) if i and i not in shown]
    if not rest and not plan.leaves_scenarios_out:
        return []
    chance = percent(sum(x.probability for x in rest) + plan.unlisted_probability)
    count = (
        "The other scenarios" if plan.leaves_scenarios_out else counted(len(rest), "more scenario")
    )
    return [f"{count}, {chance} likely in all, count too but are not drawn."]


def _caption(story: Story, number: int) -> list[str]:
    plan, measures = story.plan, story.measures
    scenario = plan.scenarios[number]
    name = scenario_name(scenario.working, len(plan.sites))
    if any(plan.failure):
        name += f" ({percent(scenario.probability)})"
    lines = [name, f"{measures.worst.capitalize()} {measures.cost(scenario.cost)}"]
    if scenario.cost and not plan.goal.is_sum:
        lines[1] += f", at {shortened(measures.place(scenario.worst), 30)}"
    if story.details is not None and measures.even is None and scenario.cost:
        _, distance, longest = story.details.burdens[number]
        lines.append(f"{measures.distance(distance)} away; farthest {measures.distance(longest)}")
    return lines


def _draw_main(
    ax: Axes,
    story: Story,
    scene: Scene,
    size: Array,
    notes: Sequence[str],
    width: float | None = None,
) -> None:
    plan = story.plan
    sites, drawing = request.points(plan.network, plan.sites, "Site"), Map(ax, scene, size)
    drawing.draw(story, sites, scene.view(sites, range(len(sites))))
    drawing.scale_bar()
    handles, text = _key(story, scene, notes, width or size[0])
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
        each.set(color=INK, **literal())


def _key(
    story: Story, scene: Scene, notes: Sequence[str], width: float
) -> tuple[list[Line2D], str]:
    """The entries of the key, and the text above them."""
    plan, measures = story.plan, story.measures
    has_sizes = even_demand(scene.space) is None and scene.space.demand.any()
    room = int((width - 150 if has_sizes and len(plan.sites) <= 2 else width / 2) / 5.3) - 6
    shares, entries = story.details.shares if story.details and len(plan.sites) > 1 else None, []

    def enter(label: str, marker: str, size: float, face: str, edge: str) -> None:
        entries.append(
            Line2D(
                [],
                [],
                marker=marker,
                markersize=size,
                mfc=face,
                mec=edge,
                linestyle="none",
                label=label,
            )
        )

    for i, site in enumerate(plan.sites if len(plan.sites) <= _MOST_IN_KEY else ()):
        tail = "" if shares is None else f" ({percent(shares[i], 2)} of demand)"
        start = f"{i + 1}{' (existing)' if i < plan.existing else ''}: {measures.where(site)}"
        enter(
            start + tail if len(start + tail) <= room else shortened(start, room),
            "s",
            9,
            colour_of(i),
            INK,
        )
    heaviest = float(scene.space.demand.max())
    for share in (1, 0.1) if has_sizes else ():
        enter(
            f"Demand {measures.demand(heaviest * share)}",
            "o",
            scene.widest * share**0.5,
            "#777777",
            "white",
        )
    first, *rest = _caption(story, 0)
    told = (
        f"{first}. {'; '.join(rest)}."
        if len(plan.sites) > 1 or any(plan.failure)
        else f"{'; '.join(rest)}."
    )
    reading = "Colour shows the nearest working facility. The ring marks the worst-served place."
    return entries, "\n".join(
        _filled(x, width, 9) for x in (told, *notes, " ".join([reading, *scene.notes]))
    )


def _filled(text: str, width: float, font_size: float) -> str:
    return textwrap.fill(text, max(int(width / (0.58 * font_size)), 20))
