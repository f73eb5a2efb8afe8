"""Tables for the terminal: of a network, of several plans, and of the steps of a trade-off."""

from collections.abc import Sequence
from dataclasses import replace

from netcenter._ask.details import uniform_demand
from netcenter._ask.objectives.objective import objective_of
from netcenter._base.numbers import PROVEN, Number
from netcenter._base.wording import counted
from netcenter._distance.graph import Graph
from netcenter._model.components import describe_components
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import PlanRecord, Step
from netcenter._write.account import Block, Paragraph, TextTable, wrapped
from netcenter._write.columns import table
from netcenter._write.documents import Layout
from netcenter._write.effects import figure_cells
from netcenter._write.outline import describe_plan
from netcenter._write.summary import Summary
from netcenter._write.words import Formatter, escape_controls, format_number, percent, scenario_name

_MOST_STEPS = 12
_MOST_COLUMNS = 4
_MOST_SITES = 20


def network_rows(network: NetworkRecord) -> list[tuple[str, str]]:
    """Return the files, their main columns and the network's size, as names and values."""
    origin = network.origin
    return [
        *(("File", escape_controls(name)) for name in origin.files),
        *(
            (f"Column for {role}", escape_controls(name))
            for role, name in origin.columns.items()
            if name
        ),
        *size_rows(network),
    ]


def size_rows(network: NetworkRecord) -> list[tuple[str, str]]:
    """Return a network's counts, totals, cycles and connectivity, as names and formatted values."""
    space = network.space
    origin = network.origin
    totals = network.totals
    units = {"total_length": origin.length_unit, "total_demand": origin.demand_unit}
    names = (
        {"vertices": "Clients", "edges": "Costs given", "total_length": "Total cost"}
        if space.kind == "costs"
        else {}
    )
    rows = [
        (
            names.get(key, key.replace("_", " ").capitalize()),
            f"{format_number(value, 6)} {units.get(key) or ''}".strip(),
        )
        for key, value in totals.items()
        if space.kind != "points" or key not in ("edges", "total_length")
    ]
    if isinstance(space, Graph):
        components = int(space.components.max()) + 1
        cycles = totals["edges"] - totals["vertices"] + components
        if space.kind == "one-way":
            rows.append(("Travel", "one way along each edge"))
        else:
            rows.append(("Cycles", f"{cycles:,}" if cycles or components > 1 else "none: a tree"))
        rows.append(
            ("Connected", "yes" if components == 1 else f"no: {describe_components(network)}")
        )
    return [(name, escape_controls(value)) for name, value in rows]


def steps_text(steps: Sequence[Step], formatter: Formatter) -> str:
    """Render the steps of a trade-off as a text table, a row for each interval of probability.

    There are at most `_MOST_STEPS` rows: the first, the last and the widest between.
    """
    widest = sorted(steps[1:-1], key=lambda step: step.start - step.end)[: _MOST_STEPS - 2]
    shown = sorted({steps[0], *widest, steps[-1]}, key=lambda step: step.start)
    cases = [scenario_name(working, (None, None)) for working in ((0, 1), (1,), (0,))]
    rows = [
        (
            f"{percent(s.start)} to {percent(s.end)}",
            *map(formatter.where, s.sites),
            *(formatter.cost(s.costs[i]) for i in (0, 2, 1)),
        )
        for s in shown
    ]
    note = f"The last three columns give the {formatter.figure_name}{formatter.meaning}."
    if len(shown) < len(steps):
        note += f"\nShowing {len(shown)} of {len(steps):,} steps; --json has them all."
    header = "Failure probability", "Facility 1", "Facility 2", *cases
    return f"{table([header, *rows], right=(3, 4, 5))}\n\n{note}"


def text(plans: Sequence[PlanRecord], layout: Layout) -> str:
    """Return what a command prints of its plans."""
    if layout == "components":
        overview = components_table(plans)
        return "\n\n".join([overview.aligned(), *overview.notes])
    if layout == "counts":
        overview = counts_table(plans)
        solved = wrapped(Summary(plans[0]).instance_lines())
        return "\n\n".join([*solved, overview.aligned(), *overview.notes])
    best = describe_plan(Summary(plans[0])).text()
    return f"{best}\n\n{ranks_table(plans).aligned()}" if layout == "ranks" else best


def blocks(plans: Sequence[PlanRecord], layout: Layout) -> list[Block]:
    """Return the same as `text`, as paragraphs and tables."""
    if layout == "components":
        return [components_table(plans)]
    summary = Summary(plans[0], offers_options=False)
    if layout == "counts":
        return [Paragraph("solved", summary.instance_lines()), counts_table(plans)]
    return describe_plan(summary).blocks + ([ranks_table(plans)] if layout == "ranks" else [])


def components_table(plans: Sequence[PlanRecord]) -> TextTable:
    """Build a table with a row for the plan of each connected component."""
    summary = Summary(plans[0])
    evens = [uniform_demand(plan.network.space) for plan in plans]
    even = evens[0] if len(set(evens)) == 1 else None
    figures = [
        summary.objective.figure(float(x.network.totals["total_demand"]), even) for x in plans
    ]
    summary.formatter = formatter = replace(
        summary.formatter.for_tables(), figure=figures[0], by_streets=lambda place: None
    )
    header, sites = _site_columns(plans, formatter)
    cells: list[dict[str, str]] = []
    for plan, own_figure in zip(plans, figures, strict=True):
        row = {"Piece with": escape_controls(plan.network.labels[0])}
        if plan.is_given:
            own = Summary(plan)
            own.formatter = replace(formatter, figure=own_figure)
            assert own.performance is not None
            row |= figure_cells(own, own.performance.plan._replace(distance_90=None))
        else:
            row[summary.headline_name] = replace(formatter, figure=own_figure).cost(
                plan.expected_cost
            )
            row["Proven optimal"] = "yes" if plan.optimal else "no"
        cells.append(row | dict(zip(header, sites[len(cells)], strict=True)))
    scope = "among the candidates" if isinstance(plans[0].at, tuple) else summary.scope
    notes = [] if plans[0].is_given else [f"Each proof holds {scope}."]
    return TextTable.of("overview", "The pieces", cells, notes, texts=["Proven optimal", *header])


def ranks_table(plans: Sequence[PlanRecord]) -> TextTable:
    """Build a table of ranked plans, with their sites and how much worse each is than the best."""
    best = Summary(plans[0])
    header, sites = _site_columns(plans, best.formatter.for_tables())
    rows = [
        [
            str(i + 1),
            best.formatter.cost(plan.expected_cost),
            _excess(plan.objective, plans[0].objective) if i else "",
            *own,
        ]
        for i, (plan, own) in enumerate(zip(plans, sites, strict=True))
    ]
    header = ["Rank", best.headline_name, "Worse by", *header]
    return TextTable("overview", "The plans in order", header, rows, [0, 1, 2])


def counts_table(plans: Sequence[PlanRecord]) -> TextTable:
    """Build a table with a row for the plan of each number of facilities."""
    cells = []
    first = Summary(plans[0])
    summaries = [Summary(plan, like=first) for plan in plans]
    for summary in summaries:
        plan = summary.plan
        assert summary.performance is not None
        cells.append(
            {"Facilities": f"{len(plan.sites):,}"}
            | figure_cells(summary, summary.performance.plan)
            | {"Proven optimal": "yes" if plan.optimal else f"no, gap {summary.gap}"}
            | {"New sites" if plan.existing else "Sites": _new_sites(summary)}
        )
    notes = [f"Each row is a plan of its own, {summaries[-1].scope}."]
    overview = TextTable.of("overview", "How many are worth having", cells, notes)
    return overview._replace(numeric=range(len(overview.header) - 1))


def _new_sites(summary: Summary) -> str:
    """List a plan's new sites for one cell of a table. Of very many, the rest are counted."""
    sites = summary.plan.sites[summary.plan.existing :]
    listed = "; ".join(map(summary.formatter.for_tables().place, sites[:_MOST_SITES]))
    more = len(sites) - _MOST_SITES
    return f"{listed}; and {more:,} more" if more > 0 else listed or "-"


def range_opening(plans: Sequence[PlanRecord]) -> str:
    """Return the first sentence of a page on a range of p, which recommends none of the plans."""
    fewest, most = len(plans[0].sites), len(plans[-1].sites)
    if fewest == most:
        return (
            f"This is the only plan in the range, with {counted(most, 'facility', 'facilities')}."
        )
    return f"These are plans for {fewest:,} to {most:,} facilities, to show what each one adds."


def against_the_best(own: PlanRecord, best: PlanRecord) -> str:
    """Return a sentence that compares the user's `own` sites with the `best` plan found.

    Both were evaluated by the same measure.
    """
    summary = Summary(best, like=Summary(own))
    is_beaten = own.objective > best.objective * (1 + PROVEN)
    if best.optimal and is_beaten:
        verdict = summary.wording.against_best
    elif best.optimal:
        verdict = f"no {counted(len(best.sites), 'site')} {{scope}} would do better"
    elif is_beaten:
        verdict = (
            "a short search {scope} found a better plan, with {cost}, which may not be the best"
        )
    else:
        verdict = "a short search {scope} found no better plan, but there may be one"
    excess = _excess(own.objective, best.objective)
    return summary.filled(f"By the {summary.headline_name.lower()}, {verdict}.", excess=excess)


def _excess(cost: Number, least: Number) -> str:
    """Format how far `cost` is above `least` as a percentage, or as "far" if only `least` is 0."""
    if cost <= least * (1 + PROVEN):
        return "0%"
    return percent(cost / least - 1) if least else "far"


def _site_columns(
    plans: Sequence[PlanRecord], formatter: Formatter
) -> tuple[list[str], list[list[str]]]:
    """Return the headings, and each plan's cells, of the columns that list the plans' sites.

    Each facility gets a column, or all share one if they are many. In a large plan, existing
    facilities are left out.
    """
    counts = {len(plan.sites) for plan in plans}
    if min(counts) > _MOST_COLUMNS and all(plan.existing for plan in plans):
        new = [["; ".join(map(formatter.place, plan.sites[plan.existing :]))] for plan in plans]
        return ["New sites"], new
    if (
        len(counts) == 1
        and max(counts) <= _MOST_COLUMNS
        and not objective_of(plans[0]).counts_facilities
    ):
        header = [f"Facility {i + 1}" for i in range(max(counts))]
        return header, [list(map(formatter.where, plan.sites)) for plan in plans]
    rows = [[str(len(plan.sites)), "; ".join(map(formatter.place, plan.sites))] for plan in plans]
    return ["Facilities", "Sites"], rows
