"""Decides which paragraphs and tables describe a plan, and in what order."""

from netcenter._base.wording import counted
from netcenter._model.plan import MOST_NAMED
from netcenter._write.account import Account, Block, Paragraph
from netcenter._write.effects import before_and_after, closures
from netcenter._write.scenario_table import scenario_table, shown_scenarios, why_less_likely
from netcenter._write.summary import Summary
from netcenter._write.words import joined


def describe_plan(summary: Summary) -> Account:
    """Assemble the paragraphs and tables that describe a plan, in the order of printing."""
    sections: list[list[Block]] = [
        [Paragraph("solved", summary.instance_lines())],
        [
            Paragraph("sites", summary.site_lines(), is_wrapped=False),
            Paragraph("separation", summary.separation()),
        ],
        [
            Paragraph("headline", [summary.headline()], is_wrapped=False),
            Paragraph("figures", summary.figures()),
        ],
        [scenario_table(summary)],
        [*before_and_after(summary)],
        [*closures(summary)],
        [
            Paragraph("savings", summary.savings()),
            Paragraph("apart", summary.cost_of_apart()),
            Paragraph("proof", [summary.proof()]),
            Paragraph("explanations", summary.explanations()),
        ],
    ]
    for_report = [
        Paragraph("answer", [_recommendation(summary)]),
        Paragraph("why", _why_these_sites(summary)),
        Paragraph("model", _model_assumptions(summary)),
        Paragraph("less likely", why_less_likely(summary)),
    ]
    return Account(sections, for_report)


def _recommendation(summary: Summary) -> str:
    """Return the report's opening: where to put the facilities, or that they were given."""
    plan = summary.plan
    new_sites = plan.sites[plan.existing :]
    if plan.is_given or not new_sites:
        return f"This is how well the {counted(len(plan.sites), 'given site')} would serve."
    kept = new = ""
    if plan.existing:
        kept = f"Keep the {counted(plan.existing, 'existing facility', 'existing facilities')}. "
        new = "new "
    names = [name for name in summary.names[plan.existing :] if name]
    if 2 < len(new_sites) == len(names) <= MOST_NAMED:
        return f"{kept}Put {len(names)} {new}facilities at {joined(names)}."
    if len(new_sites) > 2:
        return f"{kept}Put {len(new_sites):,} {new}facilities at the sites that are listed below."
    places = list(map(summary.formatter.where, new_sites))
    if len(places) == 1:
        return f"{kept}Put the {new}facility {places[0]}."
    if places[0] == places[1]:
        return f"{kept}Put both {new}facilities {places[0]}."
    return f"{kept}Put one {new}facility {places[0]}, and the other {places[1]}."


def _why_these_sites(summary: Summary) -> list[str]:
    """Return the report's paragraph on why these sites were chosen, or no lines if none were."""
    plan = summary.plan
    wording = summary.wording
    if plan.is_given or plan.existing == len(plan.sites):
        return []
    if plan.expected_cost == 0 and summary.formatter.figure.unit != "share":
        return ["Why these sites? They serve all demand on the spot."]
    shown = (plan.scenarios[i] for i in shown_scenarios(plan))
    hardest = summary.name_places(list(dict.fromkeys(each.worst for each in shown if each.cost)))
    reason = f"{wording.aim} {wording.optimum}" if plan.optimal else wording.aim
    return [f"Why these sites? {summary.filled(reason, hardest=hardest)}"]


def _model_assumptions(summary: Summary) -> list[str]:
    """Return the report's sentences on how demand is served and what the figures mean."""
    lines = ["Each place uses its nearest working facility."]
    if summary.formatter.is_weighted:
        lines = [
            summary.formatter.worded(
                "A place's cost is its demand multiplied by its distance to the nearest working "
                "facility, and the worst cost is the largest of these."
            )
        ]
    if summary.may_fail:
        all_failing = "counts too" if summary.objective.counts_all_failing else "is left out"
        lines.append(
            "The expected figure is the average over the scenarios below, each counted by its "
            f"probability. The case in which all fail {all_failing}."
        )
    return lines
