"""One HTML file that works offline. Every figure is worked out here; the page only shows them."""

import os
from bisect import bisect
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from netcenter._api.network import Network, network_record
from netcenter._api.plan import Plan, plan_record
from netcenter._ask import request
from netcenter._ask.pricing import price
from netcenter._ask.solve import tradeoff_steps
from netcenter._base.numbers import Array
from netcenter._distance.point import Point
from netcenter._model.network import NetworkRecord
from netcenter._model.pieces import connected
from netcenter._model.plan import Background, PlanRecord
from netcenter._solvers.solution import Baselines
from netcenter._write import summary
from netcenter._write.saving import save
from netcenter._write.summary import figure, visible
from netcenter.draw._scene import COLOURS, Scene

_MOST_SWITCHED = 8
_WORST_LISTED = 5


def write_report(network: Network, plan: Plan, path: str | os.PathLike[str]) -> None:
    """Write a page with the answer, a map to explore, the scenarios and what was read.

    >>> network = nc.read("examples/lines.csv", nodes="examples/loads.csv")
    >>> write_report(network, nc.backup_center(network, 0.1), "plan.html")
    """
    piece = connected(network_record(network), quietly=True)
    save(Path(path), _page(piece, plan_record(plan)).encode())


def _page(network: NetworkRecord, plan: PlanRecord) -> str:
    import jinja2
    from plotly.offline import get_plotlyjs

    scene, p = Scene(network), len(plan.sites)
    everyone = tuple(range(p))
    cases = [everyone] + [
        everyone[:i] + everyone[i + 1 :] for i in everyone if 1 < p <= _MOST_SWITCHED
    ]
    plans = [plan, *_what_ifs(network, plan)]
    placements = list(dict.fromkeys(each.sites for each in plans))
    data = {
        **_drawing(network, scene),
        "states": [_state(each) | {"placement": placements.index(each.sites)} for each in plans],
        "placements": [
            _placement(network, scene, request.points(network, x, "Site"), cases)
            for x in placements
        ],
    }
    names = (
        ["Both work", "First fails", "Second fails"]
        if p == 2
        else [summary.scenario_name(c, p) for c in cases]
    )
    folder = files(__package__)
    page: str = jinja2.Template(
        folder.joinpath("report.html").read_text("utf-8"), autoescape=True
    ).render(
        answer=_answer(plan),
        plan=plan,
        state=_state(plan),
        proof=summary.proof_line(plan),
        remarks=summary.explanations(plan),
        header=summary.SCENARIO_HEADER,
        cases=names,
        slider=min(round(100 * sum(plan.failure) / p), 99) if len(plans) > 1 else None,
        notes=scene.notes,
        read=summary.network_rows(network),
        notices=map(visible, network.origin.notices),
        data=data,
        plotly=get_plotlyjs(),
        style=folder.joinpath("report.css").read_text("utf-8"),
        script=folder.joinpath("report.js").read_text("utf-8"),
    )
    return page


def _answer(plan: PlanRecord) -> str:
    places = [summary.where(site) for site in plan.sites]
    cost = (
        f"{'an expected' if any(plan.failure) else 'a'} worst cost of {figure(plan.expected_cost)}"
    )
    if len(places) > 2:
        return f"The {len(places):,} facilities listed below have {cost}."
    if plan.lower_bound is None or plan.existing == len(places):
        return f"Building {' and '.join(places)} gives {cost}."
    if len(places) == 1:
        return f"Put the facility {places[0]}, for {cost}."
    first, second = (
        ("Keep the existing", "put the new one") if plan.existing else ("Put one", "the other")
    )
    return f"{first} facility {places[0]} and {second} {places[1]}, for {cost}."


def _what_ifs(network: NetworkRecord, plan: PlanRecord) -> list[PlanRecord]:
    """The best plan for each whole percentage, where `tradeoff` applies."""
    free = len(plan.sites) == 2 and plan.at == "anywhere" and not plan.existing
    if not (free and network.space.tree and plan.lower_bound is not None):
        return []
    steps, worst, plans = tradeoff_steps(network), cache(network.space.worst), []
    starts = [step.start for step in steps]
    points = cache(lambda step: request.points(network, steps[step].sites, "Site"))
    for percent in range(100):
        failure = request.probabilities(network, f"{percent}/100", 2)
        step = bisect(starts, failure[0]) - 1
        best, *simple = (price(network, points(i), failure, worst) for i in (step, 0, -1))
        baselines = Baselines(*(each.objective for each in simple))
        plans.append(replace(best, background=Background(baselines=baselines)))
    return plans


def _state(plan: PlanRecord) -> dict[str, Any]:
    """The page's text for one plan."""
    return {
        "sites": summary.site_lines(plan),
        "cost": figure(plan.expected_cost),
        "scenarios": summary.scenario_rows(plan),
        "comparison": [
            (name.capitalize(), figure(cost), summary.saving(plan.expected_cost, cost))
            for name, cost in summary.comparisons(plan)
        ],
    }


def _drawing(network: NetworkRecord, scene: Scene) -> dict[str, Any]:
    demand = scene.space.demand
    return {
        "colours": COLOURS,
        "aspect": float(scene.aspect),
        "lineWidth": scene.line_width,
        "xy": _rounded(scene, scene.places.xy[scene.vertices]),
        "diameter": (1.2 * scene.diameter).clip(scene.line_width).round(1).tolist(),
        "labels": [visible(network.labels[v]) for v in scene.vertices],
        "demand": [figure(demand[v]) for v in scene.vertices],
        "points": _rounded(scene, np.vstack([np.zeros((0, 2)), *scene.lines])),
        "lineSizes": list(map(len, scene.lines)),
        "lineVertex": scene.line_vertex.tolist(),
    }


def _placement(
    network: NetworkRecord, scene: Scene, sites: Sequence[Point], cases: Sequence[Sequence[int]]
) -> dict[str, Any]:
    """What the map shows for some sites, in each of the switch's cases."""
    demand, views = scene.space.demand.astype(float), []
    for working in cases:
        facility, distance = scene.service(sites, working)
        cost = demand * distance
        listed = np.argpartition(-cost, min(_WORST_LISTED, len(cost) - 1))[:_WORST_LISTED]
        listed = listed[np.argsort(-cost[listed])]
        worst = int(listed[0])
        rows = [
            (
                visible(network.labels[v]),
                str(facility[v] + 1),
                *(figure(x[v]) for x in (demand, distance, cost)),
            )
            for v in listed
            if cost[v]
        ]
        route = scene.route(worst, sites[facility[worst]]) if rows else np.zeros((0, 2))
        views.append(
            {
                "working": list(working),
                "facility": facility[scene.vertices].tolist(),
                "cost": figure(cost[worst]),
                "worst": rows,
                "route": _rounded(scene, route),
            }
        )
    return {
        "sites": _rounded(scene, np.array([scene.position(site) for site in sites])),
        "views": views,
    }


def _rounded(scene: Scene, xy: Array) -> Any:
    """To a millionth of the map, which keeps the file small."""
    return xy.round(6 - int(np.floor(np.log10(scene.extent)))).tolist()
