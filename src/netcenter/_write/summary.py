"""Plans in words and tables, for terminals, notebooks and the report."""

import html
import textwrap
import unicodedata
from collections.abc import Hashable, Sequence
from decimal import Decimal
from fractions import Fraction

from netcenter._base.numbers import INFINITY, PROVEN, Number
from netcenter._base.wording import counted
from netcenter._model.network import NetworkRecord
from netcenter._model.pieces import describe_pieces
from netcenter._model.plan import PlanRecord, Site, Step

SCENARIO_HEADER = ("Scenario", "Probability", "Worst cost", "Worst-served vertex")
_MOST_NAMED = 8
_MOST_STEPS = 12


def visible(text: object) -> str:
    """As typed, but with control characters spelled out so that a terminal does not obey them."""
    return "".join(
        repr(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cs") or c in _REORDERING else c
        for c in str(text)
    )


_REORDERING = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"


def figure(value: Number, digits: int = 6) -> str:
    """Rounded for reading: 285,992 or 0.0125."""
    if value == INFINITY:
        return "infinite"
    top, bottom = Fraction(value).as_integer_ratio()
    precise = Decimal(int(top)) / int(bottom)
    rounded = Decimal(f"{precise:.{digits}g}").normalize()
    if 10**digits <= value < 1e15:
        return f"{precise:,.0f}"
    return f"{rounded:,f}" if value == 0 or 1e-6 <= value < 1e15 else f"{rounded:e}"


def percent(share: Number) -> str:
    return figure(100 * share, 3 if share < 0.999 else 6) + "%"


def where(site: Site) -> str:
    if site.toward is None:
        return f"at {visible(site.vertex)}"
    return f"{figure(site.offset)} from {visible(site.vertex)} toward {visible(site.toward)}"


def scenario_name(working: Sequence[int], p: int) -> str:
    if len(working) == p:
        return {1: "It works", 2: "Both work"}.get(p, "All work")
    if p == 2:
        return f"Only the {('first', 'second')[working[0]]} works"
    down = [str(i + 1) for i in range(p) if i not in working]
    return f"Facility {down[0]} fails" if len(down) == 1 else f"Facilities {', '.join(down)} fail"


def site_lines(plan: PlanRecord) -> list[str]:
    lines, may_fail = [], any(plan.failure)
    for i, (site, chance) in enumerate(zip(plan.sites, plan.failure, strict=True)):
        notes = []
        if i < plan.existing:
            notes.append("existing")
        if may_fail:
            notes.append(f"fails {percent(chance)} of the time")
        aside = f" ({', '.join(notes)})" if notes else ""
        lines.append(f"Facility {i + 1}: {where(site)}{aside}")
    return lines


def cost_line(plan: PlanRecord, *, exactly: bool = True) -> str:
    name = "Expected worst cost" if any(plan.failure) else "Worst cost"
    is_exact = exactly and isinstance(plan.objective, Fraction)
    ratio = f", exactly {plan.expected_cost}" if is_exact else ""
    return f"{name}: {figure(plan.expected_cost)}{ratio} (demand x distance)"


def scenario_rows(plan: PlanRecord) -> list[tuple[str, str, str, str]]:
    return [
        (
            scenario_name(each.working, len(plan.sites)),
            percent(each.probability),
            figure(each.cost),
            visible(each.worst) if each.cost else "-",
        )
        for each in plan.scenarios
    ]


def comparisons(plan: PlanRecord) -> list[tuple[str, Number]]:
    """The expected cost of the two simple plans."""
    if plan.background.baselines is None or not any(plan.failure) or plan.objective == 0:
        return []
    scale = plan.expected_cost / plan.objective
    two_center, center = plan.background.baselines
    return [("the plain 2-center", two_center * scale), ("both at the center", center * scale)]


def saving(cost: Number, other: Number) -> str:
    return "nothing" if other - cost <= other * PROVEN else percent(1 - cost / other)


def proof_line(plan: PlanRecord) -> str:
    objective = f"objective {figure(plan.objective, 12).replace(',', '')}"
    if plan.lower_bound is None:
        return f"These sites were priced, not optimised ({objective})."
    if not plan.optimal:
        gap = percent(1 - plan.lower_bound / plan.objective)
        return (
            f"Not proven optimal: the best plan may cost up to {gap} less "
            f"({objective}, lower bound {figure(plan.lower_bound)}, by {plan.method})."
        )
    among = {"anywhere": "", "vertices": " among sites at vertices"}
    scope = (
        among[plan.at]
        if isinstance(plan.at, str)
        else f" among {counted(len(plan.at), 'candidate')}"
    )
    return f"Proven optimal{scope} ({objective}, by {plan.method})."


def explanations(plan: PlanRecord) -> list[str]:
    together = (
        plan.lower_bound is not None and len(plan.sites) == 2 and plan.sites[0] == plan.sites[1]
    )
    decide = "decide the plan" if plan.optimal else "force the lower bound"
    lines = [_why_together(plan)] if together and plan.existing < 2 else []
    if plan.witness:
        lines.append(f"Vertices that {decide}: {_some(plan.witness)}.")
    return lines


def remarks(plan: PlanRecord) -> list[str]:
    savings = [
        f"Saves {saving(plan.expected_cost, cost)} against {name} ({figure(cost)})."
        for name, cost in comparisons(plan)
    ]
    return [*savings, proof_line(plan), *explanations(plan)]


def network_rows(network: NetworkRecord) -> list[tuple[str, str]]:
    """What was read, as names and values."""
    origin, totals = network.origin, network.totals
    pieces = int(network.space.pieces.max()) + 1
    cycles = totals["edges"] - totals["vertices"] + pieces
    rows = [
        *(("File", name) for name in origin.files),
        *((f"Column for {role}", name) for role, name in origin.columns.items() if name),
        *((key.replace("_", " ").capitalize(), figure(value)) for key, value in totals.items()),
        ("Cycles", f"{cycles:,}" if cycles or pieces > 1 else "none: a tree"),
        ("Connected", "yes" if pieces == 1 else f"no: {describe_pieces(network)}"),
    ]
    return [(name, visible(value)) for name, value in rows]


def _why_together(plan: PlanRecord) -> str:
    if plan.objective == 0:
        reason = "that one place serves all demand at no cost"
    elif not plan.optimal:
        reason = "the search found nothing better in time"
    elif not any(plan.failure) or (
        plan.background.baselines and plan.background.baselines[0] == plan.background.baselines[1]
    ):
        reason = "no second site would lower the worst cost"
    else:
        reason = "moving them apart would gain less while both work than it loses when one fails"
    return (
        f"Both facilities share a site, because {reason}. The model takes failures to be "
        "independent: if one fire or flood could stop both, keep them apart."
    )


def _some(labels: Sequence[Hashable]) -> str:
    more = len(labels) - _MOST_NAMED
    return ", ".join(map(visible, labels[:_MOST_NAMED])) + (
        f" and {more:,} more" if more > 0 else ""
    )


def plan_text(plan: PlanRecord) -> str:
    scenarios = table([SCENARIO_HEADER, *scenario_rows(plan)], right=(1, 2))
    notes = [
        textwrap.fill(x, 100, break_long_words=False, break_on_hyphens=False) for x in remarks(plan)
    ]
    return "\n".join([*site_lines(plan), "", cost_line(plan), "", scenarios, "", *notes])


def plan_html(plan: PlanRecord) -> str:
    def tagged(tag: str, texts: Sequence[str]) -> str:
        return "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)

    rows = [tagged("th", SCENARIO_HEADER)] + [tagged("td", row) for row in scenario_rows(plan)]
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"{tagged('p', [*site_lines(plan), cost_line(plan)])}"
        f"<table><tr>{'</tr><tr>'.join(rows)}</tr></table>{tagged('p', remarks(plan))}</div>"
    )


def steps_text(steps: Sequence[Step]) -> str:
    """At most `_MOST_STEPS` rows: the first, the last and the widest between."""
    widest = sorted(steps[1:-1], key=lambda step: step.start - step.end)[: _MOST_STEPS - 2]
    shown = sorted({steps[0], *widest, steps[-1]}, key=lambda step: step.start)
    header = "Failure probability", "Facility 1", "Facility 2", "Both work", "Only 1", "Only 2"
    rows = [
        (f"{percent(s.start)} to {percent(s.end)}", *map(where, s.sites), *map(figure, s.costs))
        for s in shown
    ]
    note = "The last three columns are worst costs (demand x distance)."
    if len(shown) < len(steps):
        note += f"\nShowing {len(shown)} of {len(steps):,} steps; --json has them all."
    return f"{table([header, *rows], right=(3, 4, 5))}\n\n{note}"


def pieces_text(plans: Sequence[PlanRecord]) -> str:
    """One row for each piece of a network."""
    facilities = [f"Facility {i + 1}" for i in range(len(plans[0].sites))]
    rows = [
        (
            visible(plan.network.labels[0]),
            figure(plan.expected_cost),
            "yes" if plan.optimal else "no",
            *map(where, plan.sites),
        )
        for plan in plans
    ]
    return table(
        [("Piece with", "Expected cost", "Proven optimal", *facilities), *rows], right=(1,)
    )


def table(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> str:
    """Aligned columns, those numbered in `right` to the right."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]

    def padded(i: int, cell: str) -> str:
        space = " " * (widths[i] - _width(cell))
        return space + cell if i in right else cell + space

    return "\n".join("  ".join(padded(*each) for each in enumerate(row)).rstrip() for row in rows)


def _width(text: str) -> int:
    return sum(
        1 + (unicodedata.east_asian_width(c) in "WF") for c in text if not unicodedata.combining(c)
    )
