"""One HTML file that works offline. Every figure is worked out here; the page only shows them."""

import os
from bisect import bisect
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from netcenter._api.network import Network
from netcenter._api.plan import Plan
from netcenter._ask import request
from netcenter._ask.details import details_of
from netcenter._ask.pricing import price
from netcenter._ask.steps import tradeoff_steps
from netcenter._base.errors import InputError
from netcenter._base.numbers import Array
from netcenter._base.wording import counted
from netcenter._distance.facilities import Facilities
from netcenter._model.plan import PlanRecord, Site
from netcenter._solvers.solution import Baselines
from netcenter._write.documents import Layout
from netcenter._write.effects import Table
from netcenter._write.overviews import counts_table, pieces_table, ranks_table
from netcenter._write.summary import Story
from netcenter._write.words import percent, scenario_name, visible
from netcenter.draw._html import chart_image, image, save_page, with_units_above
from netcenter.draw._pieces import draw_grid, heaviest, said_of
from netcenter.draw._plan_charts import MOST_MAPPED, charts_of, worst_served
from netcenter.draw._scene import Scene, View, on_network

_MOST_SWITCHED = 8
_WORST_LISTED = 5
_MOST_NAMED = 500
_SLIDER_SECONDS = 10
"""The slider is left out if its plans would take longer than this to find."""


def write_report(
    network: Network, plan: Plan, path: str | os.PathLike[str], *, title: str | None = None
) -> None:
    """Write a page with the answer, a map to explore, the scenarios and what was read.

    >>> network = nc.read("examples/lines.csv", nodes="examples/loads.csv")
    >>> write_report(network, nc.backup_center(network, 0.1), "plan.html", title="Two generators")
    """
    write_page(on_network(network, plan), Path(path), title)


def write_page(
    plan: PlanRecord,
    path: Path,
    title: str | None,
    plans: Sequence[PlanRecord] = (),
    layout: Layout = "one",
) -> None:
    """`plans` are all that a command found."""
    from plotly.offline import get_plotlyjs

    p = len(plan.sites)
    scene, story, cases = Scene(plan), Story(plan, offers_options=False), _cases(plan)
    stories = [story, *map(Story, _what_ifs(plan))]
    facilities = {each.plan.sites: each.plan.facilities for each in reversed(stories)}
    placements = list(dict.fromkeys(each.plan.sites for each in stories))
    data = {
        **_drawing(scene, story),
        "states": [
            _state(each) | {"placement": placements.index(each.plan.sites)} for each in stories
        ],
        "placements": [_placement(scene, story, facilities[x], cases) for x in placements],
    }
    charts = charts_of(story, scene, plans, layout)
    charts = charts if scene.is_drawn else [worst_served(story, scene), *charts]
    listing = {"ranks": ranks_table, "counts": counts_table}.get(layout)
    tables = [*([listing(plans)] if listing else []), *story.effect_tables()]
    save_page(
        "report.html",
        path,
        title,
        plan,
        answer=_answer(story),
        why=_why(story),
        story=story,
        state=_state(story),
        smaller_chance=_why_the_chance_is_smaller(plan),
        worst_header=_worst_header(story),
        cases=[scenario_name(case, p) for case in cases],
        slider=min(round(100 * sum(plan.failure) / p), 99) if len(stories) > 1 else None,
        scene=scene,
        tables=list(map(with_units_above, tables)),
        charts=[(chart.title, chart_image(chart)) for chart in charts],
        data=data,
        plotly=get_plotlyjs() if scene.is_drawn else "",
    )


def write_pieces(plans: Sequence[PlanRecord], path: Path, title: str | None) -> None:
    maps = [
        (visible(plan.network.labels[0]), image("png", partial(draw_grid, [plan])))
        for plan in heaviest(plans)
    ]
    table = with_units_above(pieces_table(plans))
    save_page("pieces.html", path, title, plans[0], answer=said_of(plans), pieces=table, maps=maps)


def _why_the_chance_is_smaller(plan: PlanRecord) -> str:
    """Than that of the facility, in the scenario in which it fails."""
    for scenario in plan.scenarios:
        down = set(range(len(plan.sites))) - set(scenario.working)
        if len(down) == 1 and scenario.probability < plan.failure[i := down.pop()] * 0.995:
            return (
                f"Facility {i + 1} is down {percent(plan.failure[i])} of the time, but its "
                "scenario "
                f"has {percent(scenario.probability)}. That is because the scenario also needs "
                f"{'the other' if len(plan.sites) == 2 else 'all the others'} to be working."
            )
    return ""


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


def _answer(story: Story) -> str:
    plan = story.plan
    places = [story.measures.where(site) for site in plan.sites[plan.existing :]]
    if plan.lower_bound is None or not places:
        return f"This is how well the {counted(len(plan.sites), 'given site')} would serve."
    kept = (
        f"Keep the {counted(plan.existing, 'existing facility', 'existing facilities')}. "
        if plan.existing
        else ""
    )
    new = "new " if plan.existing else ""
    if len(places) > 2:
        return f"{kept}Put {len(places):,} {new}facilities at the sites that are listed below."
    if len(places) == 1:
        return f"{kept}Put the {new}facility {places[0]}."
    if places[0] == places[1]:
        return f"{kept}Put both {new}facilities {places[0]}."
    return f"{kept}Put one {new}facility {places[0]}, and the other {places[1]}."


def _why(story: Story) -> str:
    plan, measures = story.plan, story.measures
    if plan.lower_bound is None or plan.existing == len(plan.sites):
        return ""
    if plan.expected_cost == 0:
        return "Why these sites? They serve all demand on the spot."
    hardest = story.some(
        list(
            dict.fromkeys(
                plan.scenarios[i].worst for i in story.shown_scenarios() if plan.scenarios[i].cost
            )
        )
    )
    if plan.goal.is_sum:
        aim = "They reach the most demand."
        if plan.within is None:
            aim = "They keep the average distance short."
        proven = (
            "Fewer would not reach the share."
            if plan.goal.counts_facilities
            else "No others do better."
        )
    elif plan.within is not None:
        aim = f"They reach all demand within {measures.distance(plan.within)}, even {hardest}."
        proven = "Fewer would leave some demand too far away."
    elif any(plan.failure) and len(plan.sites) > 1:
        aim = (
            f"They stay near the places that are hardest to serve ({hardest}), and near enough to "
            "each other to cover a failure."
        )
        proven = "No move gains more in one scenario than it loses in the others."
    else:
        aim = f"They hold down the {measures.worst}, which falls on {hardest}."
        proven = "A move to serve that better would leave some other place as badly off."
    return f"Why these sites? {aim} {proven}" if plan.optimal else f"Why these sites? {aim}"


def _what_ifs(plan: PlanRecord) -> list[PlanRecord]:
    """The best plan for each whole percentage, where `tradeoff` applies."""
    network = plan.network
    if len(plan.sites) != 2 or plan.existing == 2 or plan.lower_bound is None or plan.has_rules:
        return []
    try:
        steps = tradeoff_steps(network, plan.at, plan.sites[: plan.existing], _SLIDER_SECONDS)
    except InputError:  # Some demand is out of reach as soon as a facility may fail.
        return []
    worst, starts, plans = cache(network.space.worst), [step.start for step in steps], []
    points = cache(lambda step: request.points(network, steps[step].sites, "Site"))
    details = cache(
        lambda step: details_of(
            price(network, points(step), request.probabilities(network, 0.5, 2), worst)
        )
    )
    for hundredths in range(100 if steps else 0):
        failure = request.probabilities(network, f"{hundredths}/100", 2)
        step = bisect(starts, failure[0]) - 1
        best, *simple = (price(network, points(i), failure, worst) for i in (step, 0, -1))
        baselines = None if plan.existing else Baselines(*(each.objective for each in simple))
        background = replace(
            best.background, baselines=baselines, network=None, details=details(step)
        )
        plans.append(replace(best, existing=plan.existing, background=background))
    return plans


def _state(story: Story) -> dict[str, Any]:
    """The page's text for one plan."""
    _, header, rows, _ = with_units_above(Table("", *story.scenario_table(), []))
    return {
        "sites": story.site_lines(),
        "siteNames": list(map(story.site_line, range(min(len(story.plan.sites), _MOST_NAMED)))),
        "apart": " ".join(story.separation()),
        "cost": story.measures.cost(story.plan.expected_cost),
        "header": header,
        "scenarios": rows,
        "comparison": [
            (name.capitalize(), story.measures.cost(cost), story.saving(cost))
            for name, cost in story.comparisons()
        ],
    }


def _drawing(scene: Scene, story: Story) -> dict[str, Any]:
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
        "worstName": story.measures.worst,
        "isSum": scene.plan.goal.is_sum,
        "lineWidth": scene.line_width,
        "xy": _rounded(scene, scene.places.xy[scene.vertices]),
        "diameter": (1.25 * scene.diameter).clip(scene.line_width).round(1).tolist(),
        "labels": [visible(labels[v]) for v in scene.vertices],
        "demand": list(map(cache(story.measures.demand), demand[scene.vertices].tolist())),
        "points": _rounded(scene, np.vstack([np.zeros((0, 2)), *scene.lines])),
        "lineSizes": list(map(len, scene.lines)),
        "lineVertex": scene.line_vertex.tolist(),
    }


def _placement(
    scene: Scene, story: Story, facilities: Facilities, cases: Sequence[Sequence[int]]
) -> dict[str, Any]:
    """What the map shows for some sites, in each of the switch's cases."""
    views = [
        {
            "working": list(view.working),
            "facility": view.service.facility[scene.vertices].tolist(),
            "leftOut": np.flatnonzero(scene.is_left_out(view.service)).tolist(),
            "cost": story.measures.cost(view.cost),
            "worst": _worst_rows(scene, story, view),
            "route": _rounded(scene, view.route),
        }
        for view in (scene.view(facilities, working) for working in cases)
    ]
    return {
        "sites": _rounded(scene, np.array([scene.position(site) for site in facilities.points])),
        "views": views,
    }


def _worst_header(story: Story) -> list[str]:
    return ["Place", "Facility", "Distance"] + (
        ["Demand", "Cost"] if story.measures.even is None else []
    )


def _worst_rows(scene: Scene, story: Story, view: View) -> list[list[str]]:
    """Of tied places, the one that the plan names comes first."""
    measures, labels, (facility, distance) = story.measures, scene.network.labels, view.service
    if isinstance(view.worst, Site):
        (vertex,) = labels.numbers([view.worst.vertex], "Place")
        return [
            [measures.place(view.worst), str(facility[vertex] + 1), measures.distance(view.cost)]
        ]
    cost = scene.judged.demand.astype(float) * np.where(scene.space.demand > 0, distance, 0)
    order = [
        *labels.numbers([view.worst], "Place"),
        *np.argsort(-cost, kind="stable")[:_WORST_LISTED].tolist(),
    ]
    rows = [
        [
            measures.place(labels[v]),
            str(facility[v] + 1),
            measures.distance(distance[v]),
            measures.demand(scene.space.demand[v]),
            replace(measures, summed=None).cost(cost[v]),
        ]
        for v in list(dict.fromkeys(order))[:_WORST_LISTED]
        if cost[v]
    ]
    return [row[: len(_worst_header(story))] for row in rows]


def _rounded(scene: Scene, xy: Array) -> Any:
    """To a millionth of the map, which keeps the file small."""
    return xy.round(6 - int(np.floor(np.log10(scene.extent)))).tolist()
