"""The report: one HTML file that works offline. All numbers are computed here, not in the page."""

import os
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from netcenter._api.network import Network
from netcenter._api.plan import Plan
from netcenter._ask.objectives.objective import objective_of
from netcenter._base.notices import Notice
from netcenter._base.numbers import Array
from netcenter._distance.distribution import is_beyond
from netcenter._distance.point import Point
from netcenter._model.plan import PlanRecord, Site
from netcenter._write.documents import Layout
from netcenter._write.outline import describe_plan
from netcenter._write.overviews import components_table, counts_table, range_opening, ranks_table
from netcenter._write.scenario_table import scenario_table
from netcenter._write.summary import Summary
from netcenter._write.words import escape_controls, percent, scenario_name
from netcenter.draw._components import components_caption, draw_grid, largest_by_demand
from netcenter.draw._html import chart_image, data_uri, image_uri, save_html, with_units_in_header
from netcenter.draw._plan_charts import MOST_MAPPED, charts_of, worst_served_chart
from netcenter.draw._scene import ScenarioView, Scene, plan_to_draw
from netcenter.draw._what_ifs import what_ifs

_MOST_SWITCHED = 8
_WORST_LISTED = 5
_MOST_NAMED = 500


def write_report(
    network: Network,
    plan: Plan,
    path: str | os.PathLike[str],
    *,
    title: str | None = None,
    unit: str | None = None,
) -> None:
    """Write a page with the answer, a map to explore, the scenarios and what was read.

    `unit` is the one in which to show distances or times, such as "mi" or "min".

    >>> network = nc.read("examples/lines.csv", nodes="examples/loads.csv")
    >>> write_report(network, nc.backup_center(network, 0.1), "plan.html", title="Two generators")
    """
    record = plan_to_draw(network, plan, unit)
    write_plan_report(record, Path(path), title, record.background.notices)


def write_plan_report(
    plan: PlanRecord,
    path: Path,
    title: str | None,
    notices: Iterable[Notice],
    plans: Sequence[PlanRecord] = (),
    layout: Layout = "one",
) -> None:
    """Write the interactive HTML report of one plan to `path`.

    `plans` are all that a command found, and `layout` says what sort of list they form. Ranked
    plans, or plans for a range of p, add a table and a chart.
    """
    from plotly.offline import get_plotlyjs

    p = len(plan.sites)
    scene = Scene(plan)
    summary = Summary(plan, offers_options=False, like=Summary(plans[0]) if plans else None)
    scenarios = _selectable_scenarios(summary)
    summaries = [summary, *(Summary(each, like=summary) for each in what_ifs(plan))]
    account = describe_plan(summary)
    by_sites = {each.plan.sites: each for each in reversed(summaries)}
    placements = list(dict.fromkeys(each.plan.sites for each in summaries))
    link_to = cache(scene.link_to)  # The slider's hundred plans share a few sites.
    texts = [_plan_text(each, scene, scenarios, link_to) for each in summaries]
    data = {
        **_base_map_data(scene, summary),
        "states": [
            text | {"placement": placements.index(each.plan.sites)}
            for each, text in zip(summaries, texts, strict=True)
        ],
        "placements": [_placement_data(scene, by_sites[x], scenarios) for x in placements],
    }
    charts = charts_of(summary, scene, plans, layout)
    charts = charts if scene.is_drawn else [worst_served_chart(summary, scene), *charts]
    make_table = {"ranks": ranks_table, "counts": counts_table}.get(layout)
    tables = [*([make_table(plans)] if make_table else []), *account.tables("effects")]
    save_html(
        "report.html",
        path,
        title,
        plan,
        notices,
        account=account,
        say=lambda role: " ".join(account.lines(role)),
        summary=summary,
        state=texts[0],
        range_opening=range_opening(plans) if layout == "counts" else None,
        worst_header=_worst_header(summary),
        slider=min(round(100 * sum(plan.failure) / p), 99) if len(summaries) > 1 else None,
        scene=scene,
        tables=list(map(with_units_in_header, tables)),
        charts=[(chart.title, chart_image(chart)) for chart in charts],
        data=data,
        plotly=get_plotlyjs() if scene.is_drawn else "",
    )


def write_components_report(
    plans: Sequence[PlanRecord], path: Path, title: str | None, notices: Iterable[Notice]
) -> None:
    """Write an HTML report with a table of each component's plan, and maps of the largest."""
    maps = [
        (escape_controls(plan.network.labels[0]), image_uri("png", partial(draw_grid, [plan])))
        for plan in largest_by_demand(plans)
    ]
    table = with_units_in_header(components_table(plans))
    save_html(
        "components.html",
        path,
        title,
        plans[0],
        notices,
        answer=components_caption(plans),
        components=table,
        maps=maps,
        worst_client_term=objective_of(plans[0]).worst_client_term,
    )


def _selectable_scenarios(summary: Summary) -> list[tuple[int, ...]]:
    """Return the scenarios that the reader can switch between, each as its working facilities.

    They are all working, each single failure if the sites are few, and the worst scenario. With
    more than `MOST_MAPPED` sites, that is a multiple failure only if the plan must survive some.
    """
    plan = summary.plan
    all_sites = tuple(range(len(plan.sites)))
    down = all_sites if 1 < len(all_sites) <= _MOST_SWITCHED else ()
    likely = [
        x
        for x in (plan.scenarios[number] for number in summary.worst_first())
        if len(all_sites) <= MOST_MAPPED or plan.survive or len(x.working) >= len(all_sites) - 1
    ]
    worst = likely[0].working
    return list(
        dict.fromkeys([all_sites, *(all_sites[:i] + all_sites[i + 1 :] for i in down), worst])
    )


def _plan_text(
    summary: Summary,
    scene: Scene,
    cases: Sequence[Sequence[int]],
    link_to: Callable[[Point], str | None],
) -> dict[str, Any]:
    """Return the text and tables of one plan, which the page swaps when the slider moves.

    Each of the `cases` between which the reader can switch lists the facilities that work.
    """
    scenarios = with_units_in_header(scenario_table(summary))
    numbers = summary.listed_sites
    if len(summary.plan.sites) <= _MOST_NAMED:  # A page has room for every site and its link.
        numbers += sorted(set(range(len(summary.plan.sites))) - set(numbers))
    lines = list(map(summary.site_line, numbers)) + summary.site_lines()[len(numbers) :]
    links = [link_to(summary.plan.facilities.points[number]) for number in numbers]
    links += [None] * (len(lines) - len(links))
    return {
        "sites": list(zip(lines, links, strict=True)),
        "cases": [scenario_name(working, summary.names) for working in cases],
        "names": summary.names,
        "labelled": scene.named_facilities(summary.names),
        "siteNames": list(map(summary.site_line, range(min(len(summary.plan.sites), _MOST_NAMED)))),
        "apart": " ".join(summary.separation()),
        "cost": summary.formatter.cost(summary.plan.expected_cost),
        "header": scenarios.header,
        "scenarios": scenarios.rows,
        "comparison": [
            (name.capitalize(), summary.formatter.cost(cost), summary.saving(cost))
            for name, cost in summary.comparisons()
        ],
    }


def _base_map_data(scene: Scene, summary: Summary) -> dict[str, Any]:
    """Return the map data for report.js that is the same for every set of sites and scenario."""
    scale = scene.scale_for(summary.formatter)
    basemap = scene.basemap
    demand = scene.space.demand
    labels = scene.network.labels
    return {
        "isDrawn": scene.is_drawn,
        "colours": scene.colours,
        "existing": scene.plan.existing,
        "candidates": _rounded_coordinates(scene, scene.unchosen_candidates),
        "named": scene.labelled,
        "hasDemand": (scene.diameter > 0).astype(int).tolist(),
        "aspect": float(scene.aspect),
        "tallness": scene.tallness,
        "box": _rounded_coordinates(scene, scene.box),
        "scale": scale and [scale[0], escape_controls(scale[1] or "")],
        "worstName": summary.formatter.figure_name,
        "basemap": basemap
        and {"box": basemap.box.tolist(), "image": data_uri("svg", basemap.svg().encode())},
        "spokeOpacity": scene.spoke_opacity,
        "lineWidth": scene.line_width,
        "xy": _rounded_coordinates(scene, scene.places.xy[scene.vertices]),
        "diameter": (1.25 * scene.diameter).clip(scene.line_width).round(1).tolist(),
        "labels": [escape_controls(labels[v]) for v in scene.vertices],
        "demand": list(map(cache(summary.formatter.demand), demand[scene.vertices].tolist())),
        "points": _rounded_coordinates(scene, np.vstack([np.zeros((0, 2)), *scene.lines])),
        "lineSizes": list(map(len, scene.lines)),
        "lineVertex": scene.line_vertex.tolist(),
    }


def _placement_data(
    scene: Scene, summary: Summary, scenarios: Sequence[Sequence[int]]
) -> dict[str, Any]:
    """Return the map data for one set of sites: their coordinates, and a view of each scenario.

    Each of the `scenarios` lists the facilities that work in it.
    """
    facilities = summary.plan.facilities
    views = [
        {
            "working": list(view.working),
            "facility": view.service.facility[scene.vertices].tolist(),
            "leftOut": np.flatnonzero(scene.is_left_out(view.service)).tolist(),
            "unreachable": np.flatnonzero(np.isinf(view.service.distance[scene.vertices])).tolist(),
            "status": _status(scene, summary, view),
            "worst": _worst_rows(scene, summary, view),
            "route": _rounded_coordinates(scene, view.route),
        }
        for view in (scene.view(facilities, working) for working in scenarios)
    ]
    return {
        "sites": _rounded_coordinates(
            scene, np.array([scene.position(site) for site in facilities.points])
        ),
        "views": views,
    }


def _status(scene: Scene, summary: Summary, view: ScenarioView) -> str:
    """Return what the line above the map says of a scenario, by the summary's leading figure."""
    formatter = summary.formatter
    if summary.leading_shares:
        radius = summary.plan.radius or 0
        demand = scene.space.demand.astype(float)
        share = 1 - demand[is_beyond(view.service.distance, radius)].sum() / (demand.sum() or 1)
        return f"share of the demand within {formatter.limit(radius)} is {percent(share)}"
    said = f"{formatter.figure_name} is {formatter.cost(view.cost)}"
    if summary.objective.is_sum or not view.cost:
        return said
    place = formatter.place(view.worst)
    return f"{said}, {'' if place.startswith('near ') else 'at '}{place}"


def _worst_header(summary: Summary) -> list[str]:
    """Return the column headings of the table of worst-served clients."""
    return ["Place", "Facility", summary.formatter.worded("Distance")] + (
        ["Demand", "Cost"] if summary.formatter.is_weighted else []
    )


def _worst_rows(scene: Scene, summary: Summary, view: ScenarioView) -> list[list[str]]:
    """Return the table rows for the worst-served clients of one scenario, the costliest first.

    Of tied clients, the one that the plan names comes first. A point on an edge is the only row.
    """
    formatter = summary.formatter.for_tables()
    labels = scene.network.labels
    facility, distance = view.service
    if isinstance(view.worst, Site):
        (vertex,) = labels.numbers([view.worst.vertex], "Place")
        return [
            [
                formatter.place(view.worst),
                summary.names[facility[vertex]] or str(facility[vertex] + 1),
                formatter.distance(view.cost),
            ]
        ]
    cost = scene.client_costs(distance, formatter.is_weighted)
    order = [
        *labels.numbers([view.worst], "Place"),
        *np.argsort(-cost, kind="stable")[:_WORST_LISTED].tolist(),
    ]
    rows = [
        [
            formatter.place(labels[v]),
            summary.names[facility[v]] or str(facility[v] + 1),
            formatter.distance(distance[v]),
            formatter.demand(scene.space.demand[v]),
            formatter.cost(cost[v]),
        ]
        for v in list(dict.fromkeys(order))[:_WORST_LISTED]
        if cost[v]
    ]
    return [row[: len(_worst_header(summary))] for row in rows]


def _rounded_coordinates(scene: Scene, xy: Array) -> Any:
    """Return the coordinates as lists, rounded to a millionth of the map to keep the file small."""
    return xy.round(6 - int(np.floor(np.log10(scene.extent)))).tolist()
