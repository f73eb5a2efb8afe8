"""One HTML file that works offline. Every figure is worked out here; the page only shows them."""

import os
from collections.abc import Iterable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from netcenter._api.network import Network
from netcenter._api.plan import Plan
from netcenter._ask.objectives.objective import objective_of
from netcenter._base.notices import Notice
from netcenter._base.numbers import Array
from netcenter._distance.facilities import Facilities
from netcenter._model.plan import PlanRecord, Site
from netcenter._write.documents import Layout
from netcenter._write.outline import account_of
from netcenter._write.overviews import components_table, counts_table, ranks_table
from netcenter._write.scenarios import scenario_table
from netcenter._write.summary import Summary
from netcenter._write.words import scenario_name, visible
from netcenter.draw._components import draw_grid, heaviest, said_of
from netcenter.draw._html import chart_image, image, save_page, with_units_above
from netcenter.draw._plan_charts import MOST_MAPPED, charts_of, worst_served
from netcenter.draw._scene import Scene, View, plan_to_draw
from netcenter.draw._what_ifs import what_ifs

_MOST_SWITCHED = 8
_WORST_LISTED = 5
_MOST_NAMED = 500


def write_report(
    network: Network, plan: Plan, path: str | os.PathLike[str], *, title: str | None = None
) -> None:
    """Write a page with the answer, a map to explore, the scenarios and what was read.

    >>> network = nc.read("examples/lines.csv", nodes="examples/loads.csv")
    >>> write_report(network, nc.backup_center(network, 0.1), "plan.html", title="Two generators")
    """
    record = plan_to_draw(network, plan)
    write_page(record, Path(path), title, record.background.notices)


def write_page(
    plan: PlanRecord,
    path: Path,
    title: str | None,
    notices: Iterable[Notice],
    plans: Sequence[PlanRecord] = (),
    layout: Layout = "one",
) -> None:
    """`plans` are all that a command found."""
    from plotly.offline import get_plotlyjs

    p = len(plan.sites)
    scene, summary, cases = Scene(plan), Summary(plan, offers_options=False), _cases(plan)
    summaries = [summary, *map(Summary, what_ifs(plan))]
    account = account_of(summary)
    facilities = {each.plan.sites: each.plan.facilities for each in reversed(summaries)}
    placements = list(dict.fromkeys(each.plan.sites for each in summaries))
    data = {
        **_drawing(scene, summary),
        "states": [
            _state(each) | {"placement": placements.index(each.plan.sites)} for each in summaries
        ],
        "placements": [_placement(scene, summary, facilities[x], cases) for x in placements],
    }
    charts = charts_of(summary, scene, plans, layout)
    charts = charts if scene.is_drawn else [worst_served(summary, scene), *charts]
    listing = {"ranks": ranks_table, "counts": counts_table}.get(layout)
    tables = [*([listing(plans)] if listing else []), *account.tables("effects")]
    save_page(
        "report.html",
        path,
        title,
        plan,
        notices,
        account=account,
        say=lambda role: " ".join(account.lines(role)),
        summary=summary,
        state=_state(summary),
        worst_header=_worst_header(summary),
        cases=[scenario_name(case, p) for case in cases],
        slider=min(round(100 * sum(plan.failure) / p), 99) if len(summaries) > 1 else None,
        scene=scene,
        tables=list(map(with_units_above, tables)),
        charts=[(chart.title, chart_image(chart)) for chart in charts],
        data=data,
        plotly=get_plotlyjs() if scene.is_drawn else "",
    )


def write_components(
    plans: Sequence[PlanRecord], path: Path, title: str | None, notices: Iterable[Notice]
) -> None:
    maps = [
        (visible(plan.network.labels[0]), image("png", partial(draw_grid, [plan])))
        for plan in heaviest(plans)
    ]
    table = with_units_above(components_table(plans))
    save_page(
        "components.html",
        path,
        title,
        plans[0],
        notices,
        answer=said_of(plans),
        components=table,
        maps=maps,
        standout=objective_of(plans[0]).standout,
    )


def _cases(plan: PlanRecord) -> list[tuple[int, ...]]:
    """What the switch offers: all working, single failures, and the costliest that is drawn."""
    everyone = tuple(range(len(plan.sites)))
    down = everyone if 1 < len(everyone) <= _MOST_SWITCHED else ()
    likely = [
        x
        for x in plan.scenarios
        if len(everyone) <= MOST_MAPPED or plan.survive or len(x.working) >= len(everyone) - 1
    ]
    costliest = max(likely, key=lambda each: each.cost).working
    return list(
        dict.fromkeys([everyone, *(everyone[:i] + everyone[i + 1 :] for i in down), costliest])
    )


def _state(summary: Summary) -> dict[str, Any]:
    """The page's text for one plan."""
    scenarios = with_units_above(scenario_table(summary))
    return {
        "sites": summary.site_lines(),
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


def _drawing(scene: Scene, summary: Summary) -> dict[str, Any]:
    demand, labels = scene.space.demand, scene.network.labels
    return {
        "isDrawn": scene.is_drawn,
        "colours": scene.colours,
        "existing": scene.plan.existing,
        "candidates": _rounded(scene, scene.spare_candidates),
        "named": scene.named,
        "hasDemand": (scene.diameter > 0).astype(int).tolist(),
        "aspect": float(scene.aspect),
        "tallness": scene.tallness,
        "box": _rounded(scene, scene.box),
        "scale": scene.scale and [scene.scale[0], visible(scene.scale[1] or "")],
        "worstName": summary.formatter.figure.name,
        "isSum": summary.objective.is_sum,
        "lineWidth": scene.line_width,
        "xy": _rounded(scene, scene.places.xy[scene.vertices]),
        "diameter": (1.25 * scene.diameter).clip(scene.line_width).round(1).tolist(),
        "labels": [visible(labels[v]) for v in scene.vertices],
        "demand": list(map(cache(summary.formatter.demand), demand[scene.vertices].tolist())),
        "points": _rounded(scene, np.vstack([np.zeros((0, 2)), *scene.lines])),
        "lineSizes": list(map(len, scene.lines)),
        "lineVertex": scene.line_vertex.tolist(),
    }


def _placement(
    scene: Scene, summary: Summary, facilities: Facilities, cases: Sequence[Sequence[int]]
) -> dict[str, Any]:
    """What the map shows for some sites, in each of the switch's cases."""
    views = [
        {
            "working": list(view.working),
            "facility": view.service.facility[scene.vertices].tolist(),
            "leftOut": np.flatnonzero(scene.is_left_out(view.service)).tolist(),
            "cost": summary.formatter.cost(view.cost),
            "worst": _worst_rows(scene, summary, view),
            "route": _rounded(scene, view.route),
        }
        for view in (scene.view(facilities, working) for working in cases)
    ]
    return {
        "sites": _rounded(scene, np.array([scene.position(site) for site in facilities.points])),
        "views": views,
    }


def _worst_header(summary: Summary) -> list[str]:
    return ["Place", "Facility", "Distance"] + (
        ["Demand", "Cost"] if summary.formatter.is_weighted else []
    )


def _worst_rows(scene: Scene, summary: Summary, view: View) -> list[list[str]]:
    """Of tied places, the one that the plan names comes first."""
    formatter, labels, (facility, distance) = summary.formatter, scene.network.labels, view.service
    if isinstance(view.worst, Site):
        (vertex,) = labels.numbers([view.worst.vertex], "Place")
        return [
            [formatter.place(view.worst), str(facility[vertex] + 1), formatter.distance(view.cost)]
        ]
    cost = scene.client_costs(distance, formatter.is_weighted)
    order = [
        *labels.numbers([view.worst], "Place"),
        *np.argsort(-cost, kind="stable")[:_WORST_LISTED].tolist(),
    ]
    rows = [
        [
            formatter.place(labels[v]),
            str(facility[v] + 1),
            formatter.distance(distance[v]),
            formatter.demand(scene.space.demand[v]),
            formatter.cost(cost[v]),
        ]
        for v in list(dict.fromkeys(order))[:_WORST_LISTED]
        if cost[v]
    ]
    return [row[: len(_worst_header(summary))] for row in rows]


def _rounded(scene: Scene, xy: Array) -> Any:
    """To a millionth of the map, which keeps the file small."""
    return xy.round(6 - int(np.floor(np.log10(scene.extent)))).tolist()
