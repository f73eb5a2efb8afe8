"""Tables for the terminal: of a network, of several plans, and of the steps of a trade-off."""

from collections.abc import Sequence
from dataclasses import replace

from netcenter._ask.details import even_demand
from netcenter._base.numbers import PROVEN, Number
from netcenter._base.wording import counted
from netcenter._distance.graph import Graph
from netcenter._model.network import NetworkRecord
from netcenter._model.pieces import describe_pieces
from netcenter._model.plan import PlanRecord, Step
from netcenter._write.columns import table
from netcenter._write.documents import Layout
from netcenter._write.effects import Table
from netcenter._write.summary import Story, wrapped
from netcenter._write.words import Measures, figure, percent, scenario_name, visible

_MOST_STEPS = 12
_MOST_COLUMNS = 4


def network_rows(network: NetworkRecord) -> list[tuple[str, str]]:
    """What was read, as names and values."""
    space, origin, totals = network.space, network.origin, network.totals
    units = {"total_length": origin.length_unit, "total_demand": origin.demand_unit}
    names = (
        {"vertices": "Clients", "edges": "Costs given", "total_length": "Total cost"}
        if space.kind == "costs"
        else {}
    )
    rows = [
        *(("File", name) for name in origin.files),
        *((f"Column for {role}", name) for role, name in origin.columns.items() if name),
        *(
            (
                names.get(key, key.replace("_", " ").capitalize()),
                f"{figure(value, 6)} {units.get(key) or ''}".strip(),
            )
            for key, value in totals.items()
            if space.kind != "points" or key not in ("edges", "total_length")
        ),
    ]
    if isinstance(space, Graph):
        pieces = int(space.pieces.max()) + 1
        cycles = totals["edges"] - totals["vertices"] + pieces
        if space.kind == "one-way":
            rows.append(("Travel", "one way along each edge"))
        else:
            rows.append(("Cycles", f"{cycles:,}" if cycles or pieces > 1 else "none: a tree"))
        rows.append(("Connected", "yes" if pieces == 1 else f"no: {describe_pieces(network)}"))
    return [(name, visible(value)) for name, value in rows]


def steps_text(steps: Sequence[Step], measures: Measures) -> str:
    """At most `_MOST_STEPS` rows: the first, the last and the widest between."""
    widest = sorted(steps[1:-1], key=lambda step: step.start - step.end)[: _MOST_STEPS - 2]
    shown = sorted({steps[0], *widest, steps[-1]}, key=lambda step: step.start)
    cases = [scenario_name(working, 2) for working in ((0, 1), (1,), (0,))]
    rows = [
        (
            f"{percent(s.start)} to {percent(s.end)}",
            *map(measures.where, s.sites),
            *(measures.cost(s.costs[i]) for i in (0, 2, 1)),
        )
        for s in shown
    ]
    note = f"The last three columns give the {measures.worst}{measures.meaning}."
    if len(shown) < len(steps):
        note += f"\nShowing {len(shown)} of {len(steps):,} steps; --json has them all."
    header = "Failure probability", "Facility 1", "Facility 2", *cases
    return f"{table([header, *rows], right=(3, 4, 5))}\n\n{note}"


def text(plans: Sequence[PlanRecord], layout: Layout) -> str:
    if layout == "one":
        return Story(plans[0]).text()
    return {"pieces": pieces_text, "ranks": ranks_text, "counts": counts_text}[layout](plans)


def pieces_text(plans: Sequence[PlanRecord]) -> str:
    _, header, rows, notes = pieces_table(plans)
    return "\n\n".join([table([header, *rows], right=(1,)), *notes])


def pieces_table(plans: Sequence[PlanRecord]) -> Table:
    """One row for each piece of a network."""
    story = Story(plans[0])
    if story.plan.goal.weighs_worst and len({even_demand(x.network.space) for x in plans}) > 1:
        story.measures = Measures(story.measures.units)
    story.measures = replace(story.measures, by_streets=lambda place: None)  # For all the pieces.
    measures = story.measures
    header, sites = _site_columns(plans, measures)
    rows = [
        [
            visible(plan.network.labels[0]),
            (Story(plan).measures if plan.goal.is_sum else measures).cost(plan.expected_cost),
            "yes" if plan.optimal else "no",
            *own,
        ]
        for plan, own in zip(plans, sites, strict=True)
    ]
    scope = "among the candidates" if isinstance(plans[0].at, tuple) else story.scope
    notes = [] if plans[0].lower_bound is None else [f"Each proof holds {scope}."]
    header = ["Piece with", story.headline_name, "Proven optimal", *header]
    return Table("The pieces", header, rows, notes)


def ranks_text(plans: Sequence[PlanRecord]) -> str:
    """The best plan in full, and then a row for each plan."""
    _, header, rows, _ = ranks_table(plans)
    return f"{Story(plans[0]).text()}\n\n{table([header, *rows], right=(0, 1, 2))}"


def ranks_table(plans: Sequence[PlanRecord]) -> Table:
    best = Story(plans[0])
    header, sites = _site_columns(plans, best.measures)
    rows = [
        [
            str(i + 1),
            best.measures.cost(plan.expected_cost),
            _excess(plan.objective, plans[0].objective) if i else "",
            *own,
        ]
        for i, (plan, own) in enumerate(zip(plans, sites, strict=True))
    ]
    return Table("The best plans", ["Rank", best.headline_name, "Worse by", *header], rows, [])


def counts_text(plans: Sequence[PlanRecord]) -> str:
    _, header, rows, notes = counts_table(plans)
    aligned = table([header, *rows], right=range(len(header)))
    return "\n\n".join([*wrapped(Story(plans[0]).solved()), aligned, *notes])


def counts_table(plans: Sequence[PlanRecord]) -> Table:
    """One row for each number of facilities."""
    cells, stories = [], list(map(Story, plans))
    for story in stories:
        plan, effects = story.plan, story.effects
        assert effects is not None
        cells.append(
            {"Facilities": f"{len(plan.sites):,}"}
            | effects.cells(effects.appraisal.plan, story.headline_name)
            | {"Proven optimal": "yes" if plan.optimal else f"no, gap {story.gap}"}
        )
    note = f"Each row is a plan of its own, {stories[-1].scope}."
    rows = [list(row.values()) for row in cells]
    return Table("How many are worth having", list(cells[0]), rows, [note])


def against_the_best(own: PlanRecord, best: PlanRecord) -> str:
    """For sites that the user chose."""
    story = Story(best)
    if own.objective <= best.objective * (1 + PROVEN):
        return f"No {counted(len(best.sites), 'site')} {story.scope} would do better."
    cost = story.measures.cost(best.expected_cost)
    return (
        f"That is {_excess(own.objective, best.objective)} above the best plan {story.scope}, "
        f"which gives {cost}."
    )


def _excess(cost: Number, least: Number) -> str:
    if cost <= least * (1 + PROVEN):
        return "0%"
    return percent(cost / least - 1) if least else "far"


def _site_columns(
    plans: Sequence[PlanRecord], measures: Measures
) -> tuple[list[str], list[list[str]]]:
    """A column for each facility, or one for all if they are many. Many existing get none."""
    counts = {len(plan.sites) for plan in plans}
    if min(counts) > _MOST_COLUMNS and all(plan.existing for plan in plans):
        new = [["; ".join(map(measures.place, plan.sites[plan.existing :]))] for plan in plans]
        return ["New sites"], new
    if len(counts) == 1 and max(counts) <= _MOST_COLUMNS and not plans[0].goal.counts_facilities:
        header = [f"Facility {i + 1}" for i in range(max(counts))]
        return header, [list(map(measures.where, plan.sites)) for plan in plans]
    rows = [[str(len(plan.sites)), "; ".join(map(measures.place, plan.sites))] for plan in plans]
    return ["Facilities", "Sites"], rows
