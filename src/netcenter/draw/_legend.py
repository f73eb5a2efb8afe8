"""The legend of a plan's map, and the captions of its scenarios."""

from collections.abc import Sequence

from matplotlib.lines import Line2D

from netcenter._ask.details import uniform_demand
from netcenter._write.summary import Summary
from netcenter._write.words import percent, scenario_name
from netcenter.draw._canvas import INK, shortened
from netcenter.draw._page import wrap_text
from netcenter.draw._scene import Scene

MOST_IN_LEGEND = 14


def scenario_caption(summary: Summary, number: int) -> list[str]:
    """Return the lines that describe the plan's scenario `number`.

    They give its name and probability, its cost, and for weighted demand the distances behind it.
    """
    plan = summary.plan
    formatter = summary.formatter
    scenario = plan.scenarios[number]
    name = scenario_name(scenario.working, summary.names)
    if any(plan.failure):
        name += f" ({percent(scenario.probability)})"
    if shares := summary.leading_shares:
        return [name, f"{percent(shares[number])} within {formatter.limit(plan.radius or 0)}"]
    lines = [name, f"{formatter.figure_name.capitalize()} {formatter.cost(scenario.cost)}"]
    if scenario.cost and not summary.objective.is_sum:
        lines[1] += f", at {shortened(formatter.place(scenario.worst), 45)}".replace(
            "at near", "near", 1
        )
    if summary.details is not None and formatter.is_weighted and scenario.cost:
        _, distance, longest = summary.details.burdens[number]
        lines.append(f"{formatter.distance(distance)} away; farthest {formatter.distance(longest)}")
    return lines


def legend_of(
    summary: Summary, scene: Scene, notes: Sequence[str], width: float
) -> tuple[list[Line2D], str]:
    """Return the legend's entries, and the text above them wrapped to `width` points."""
    plan = summary.plan
    formatter = summary.formatter
    has_sizes = uniform_demand(scene.space) is None and scene.space.demand.any()
    max_length = int((width - 150 if has_sizes and len(plan.sites) <= 2 else width / 2) / 5.3) - 6
    shares = summary.details.shares if summary.details and len(plan.sites) > 1 else None
    entries = []

    def add_entry(label: str, marker: str, size: float, face: str, edge: str) -> None:
        entries.append(
            Line2D(
                [],
                [],
                marker=marker,
                markersize=size,
                mfc=face,
                mec=edge,
                mew=1 if edge in (INK, "white") else 2,
                linestyle="none",
                label=label,
            )
        )

    groups = range(plan.existing, len(plan.sites)), range(plan.existing)
    for i in (i for group in groups if len(group) <= MOST_IN_LEGEND for i in group):
        site = plan.sites[i]
        colour = scene.colours[i]
        is_new = i >= plan.existing
        status = "" if not plan.existing else " (new)" if is_new else " (existing)"
        tail = "" if shares is None else f" ({percent(shares[i], 2)} of demand)"
        start = f"{i + 1}{status}: {formatter.where(site)}"
        label = start + tail if len(start + tail) <= max_length else shortened(start, max_length)
        add_entry(label, *(("s", 9, colour, INK) if is_new else ("o", 9, "white", colour)))
    if plan.existing > MOST_IN_LEGEND:
        add_entry(f"{plan.existing:,} existing facilities", "o", 6, "white", INK)
    if len(scene.unchosen_candidates):
        add_entry("Candidate that was not chosen", "D", 5.5, "white", INK)
    if scene.within is not None and scene.is_left_out(scene.all_working).any():
        add_entry(
            f"Left out: beyond {formatter.limit(scene.within)} (and grey lines)",
            "o",
            5,
            "white",
            INK,
        )
    heaviest = float(scene.space.demand.max())
    for share in (1, 0.1) if has_sizes else ():
        add_entry(
            f"Demand {formatter.demand(heaviest * share)}",
            "o",
            scene.largest_diameter * share**0.5,
            "#777777",
            "white",
        )
    first, *rest = scenario_caption(summary, 0)
    caption = (
        f"{first}. {'; '.join(rest)}."
        if len(plan.sites) > 1 or any(plan.failure)
        else f"{'; '.join(rest)}."
    )
    worst_client_term = summary.objective.worst_client_term
    reading = f"Colour shows the nearest working facility. The ring marks the {worst_client_term}."
    return entries, "\n".join(
        wrap_text(x, width, 9) for x in (caption, *notes, " ".join([reading, *scene.notes]))
    )
