"""A plan on its network."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from netcenter._api.network import Network, network_record
from netcenter._api.plan import Plan, plan_record
from netcenter._ask import request
from netcenter._base.numbers import Array
from netcenter._distance.point import Point
from netcenter._model.network import NetworkRecord
from netcenter._model.pieces import connected
from netcenter._model.plan import PlanRecord
from netcenter._write import summary
from netcenter.draw._canvas import INK, axes_or_new, literal
from netcenter.draw._scene import COLOURS, Scene

_MOST_LABELLED = 30
_MOST_IN_LEGEND = 7
_MARKERS = "osD^v"


def plot_plan(network: Network, plan: Plan, *, ax: Axes | None = None) -> Axes:
    """Draw the network with demand as size, service areas as colour, and the sites.

    Each scenario's worst-served vertex is ringed, and its route to a facility is shaded.

    >>> network = nc.read("examples/lines.csv", nodes="examples/loads.csv")
    >>> ax = plot_plan(network, nc.backup_center(network, 0.1))
    >>> ax.figure.savefig("plan.png")
    """
    piece = connected(network_record(network), quietly=True)
    return _draw_plan(piece, plan_record(plan), axes_or_new(ax))


def _draw_plan(network: NetworkRecord, plan: PlanRecord, ax: Axes) -> Axes:
    sites = request.points(network, plan.sites, "Site")
    scene = Scene(network)
    facility = scene.service(sites, range(len(sites))).facility[scene.vertices]
    colour = np.array(COLOURS)[facility % len(COLOURS)]

    lines = LineCollection(scene.lines, colors=colour[scene.line_vertex].tolist(), zorder=2)
    lines.set(linewidth=scene.line_width, capstyle="round")
    ax.add_collection(lines)
    x, y = scene.places.xy[scene.vertices].T
    rim = np.where(scene.diameter > 5, 0.6, 0).tolist()
    ax.scatter(
        x, y, scene.diameter**2, colour.tolist(), edgecolors="white", linewidths=rim, zorder=3
    )

    handles = _draw_sites(ax, scene, plan, sites)
    worst, more = _draw_worst(ax, scene, network, plan, sites)
    small = len(scene.space) <= _MOST_LABELLED
    for v in range(len(scene.space)) if small else worst:
        gap = 16 if v in worst or Point.at(v) in sites else 4 + scene.diameter[v] / 2
        _label(ax, network.labels[v], scene.places.xy[v], gap, bold=v in worst)

    verdict = "proven optimal" if plan.optimal else "not proven optimal"
    ax.set_title(f"{summary.cost_line(plan, exactly=False)}, {verdict}", loc="left", fontsize=12)
    legend = ax.legend(
        handles=handles + more,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=2,
        frameon=False,
        fontsize=9,
        labelspacing=0.9,
        title_fontsize=9,
        handletextpad=1.2,
    )
    notes = ["Dot size is demand; colour is the nearest facility.", *scene.notes]
    legend.set_title(textwrap.fill(" ".join(notes), 120))
    for text in legend.get_texts():
        text.set(**literal())
    ax.set_aspect(scene.aspect, adjustable="datalim")
    ax.margins(0.07)
    ax.set_axis_off()
    return ax


def _draw_sites(ax: Axes, scene: Scene, plan: PlanRecord, sites: Sequence[Point]) -> list[Line2D]:
    handles, few = [], len(sites) <= _MOST_IN_LEGEND
    for i, site in enumerate(sites):
        inside = min(sites[:i].count(site), 2)  # Sites that coincide nest.
        (star,) = ax.plot(*scene.position(site), "*", color=COLOURS[i % len(COLOURS)], zorder=6)
        star.set(
            markersize=(21 if few else 12) * 0.55**inside, markeredgecolor=INK, markeredgewidth=0.9
        )
        star.set_label(_short(f"Facility {i + 1}: {summary.where(plan.sites[i])}"))
        handles.append(star)
    return handles if few else []


def _draw_worst(
    ax: Axes, scene: Scene, network: NetworkRecord, plan: PlanRecord, sites: Sequence[Point]
) -> tuple[list[int], list[Line2D]]:
    """With many scenarios, the likeliest."""
    vertices: list[int] = []
    handles = []
    likeliest = sorted(plan.scenarios, key=lambda each: -each.probability)[: len(_MARKERS)]
    shown = [each for each in plan.scenarios if each in likeliest and each.cost]
    for marker, each in zip(_MARKERS, shown, strict=False):
        (vertex,) = network.labels.numbers([each.worst], "Worst-served vertex")
        server = int(scene.service(sites, each.working).facility[vertex])
        route = scene.route(vertex, sites[server])
        style: dict[str, Any] = {
            "color": INK,
            "linewidth": 1.2,
            "linestyle": (0, (2, 2)),
            "zorder": 4,
        }
        if len(each.working) < len(sites):
            band = COLOURS[server % len(COLOURS)] + "50"
            style = {"color": band, "linewidth": 12 - 4 * (server % 2), "zorder": 1}
        ax.plot(*route.T, solid_capstyle="round", **style)
        size = max(14, 5 + scene.diameter.max()) + 3 * vertices.count(vertex)
        (ring,) = ax.plot(*scene.places.xy[[vertex]].T, marker=marker, markersize=size, zorder=5)
        ring.set(markerfacecolor="none", markeredgecolor=INK, markeredgewidth=1.3)
        name = summary.scenario_name(each.working, len(sites))
        label = _short(
            f"{name}: worst cost {summary.figure(each.cost)} at {summary.visible(each.worst)}"
        )
        handles.append(
            Line2D([], [], marker=marker, markersize=9, mfc="none", mec=INK, label=label, **style)
        )
        vertices.append(vertex)
    return vertices, handles


def _label(ax: Axes, label: object, xy: Array, gap: float, *, bold: bool) -> None:
    text = ax.annotate(
        _short(summary.visible(label), 28), tuple(xy), (0, -gap), textcoords="offset points"
    )
    text.set(ha="center", va="top", fontsize=8, color=INK, zorder=7, **literal())
    text.set(
        fontweight="bold" if bold else "normal", bbox={"fc": "#ffffffb0", "ec": "none", "pad": 0.6}
    )


def _short(text: str, most: int = 70) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"
