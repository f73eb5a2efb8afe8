"""The table of a plan's scenarios."""

from netcenter._base.wording import offer
from netcenter._model.plan import PlanRecord
from netcenter._solvers.scenarios import risky
from netcenter._write.account import TextTable
from netcenter._write.summary import Summary
from netcenter._write.words import percent, scenario_name

_MOST_ROWS = 15
"""With more scenarios than this, only those with at most one failure get a row."""

_MOST_SINGLES = 20
_COSTLIEST_SINGLES = 12
"""With more single failures than `_MOST_SINGLES`, only so many of the costliest get a row."""


def shown_scenarios(plan: PlanRecord) -> list[int]:
    """Return the numbers of the scenarios that get a row, in the order of the rows."""
    scenarios = plan.scenarios
    p = len(plan.sites)
    shown = [
        i
        for i, each in enumerate(scenarios)
        if len(scenarios) <= _MOST_ROWS or len(each.working) >= p - 1
    ]
    if len(shown) > 1 + _MOST_SINGLES:
        costliest = sorted(shown[1:], key=lambda i: -scenarios[i].cost)
        shown = shown[:1] + costliest[:_COSTLIEST_SINGLES]
    return sorted(
        shown, key=lambda i: (-len(scenarios[i].working), [-x for x in scenarios[i].working])
    )


def scenario_table(summary: Summary) -> TextTable:
    """Build the table of a plan's failure scenarios, with the probability and cost of each."""
    shown = shown_scenarios(summary.plan)
    cells = [_scenario_row(summary, number) for number in shown]
    heading = summary.objective.worst_client_term.capitalize()
    return TextTable.of("scenarios", "", cells, _footnotes(summary, shown), texts=[heading])


def _scenario_row(summary: Summary, number: int) -> dict[str, str]:
    """Return the formatted row of the scenario with this number, keyed by column heading."""
    plan = summary.plan
    details = summary.details
    formatter = summary.formatter.for_tables()
    scenario = plan.scenarios[number]
    cells = {"Scenario": scenario_name(scenario.working, summary.names)}
    if summary.may_fail:
        cells["Probability"] = percent(scenario.probability)
    cells[formatter.figure_name.capitalize()] = formatter.cost(scenario.cost)
    is_anyone_away = scenario.cost or (details and details.burdens[number].longest)
    worst = formatter.place(scenario.worst) if is_anyone_away else "-"
    cells[summary.objective.worst_client_term.capitalize()] = worst
    if details is None:
        return cells
    demand, distance, longest = details.burdens[number]
    if summary.objective.is_sum:
        cells[formatter.worded("Its distance")] = formatter.distance(longest)
    if formatter.is_weighted:
        cells["Its demand"] = formatter.demand(demand) if scenario.cost else "-"
        cells[formatter.worded("Its distance")] = (
            formatter.distance(distance) if scenario.cost else "-"
        )
        cells[formatter.worded("Longest distance")] = formatter.distance(longest)
    if summary.performance and (shares := summary.performance.scenario_shares):
        cells[summary.within_heading] = percent(shares[number])
    return cells


def _footnotes(summary: Summary, shown: list[int]) -> list[str]:
    """Return the footnotes of the scenario table, which has rows for the scenarios `shown`."""
    plan = summary.plan
    details = summary.details
    notes = []
    if len(shown) < len(plan.scenarios) or plan.leaves_scenarios_out:
        rest = sum(each.probability for i, each in enumerate(plan.scenarios) if i not in shown)
        rest += plan.unlisted_probability
        which = "Scenarios with two or more failures"
        if len(risky(plan.failure)) > _MOST_SINGLES:
            which = "These are the costliest single failures. The other scenarios"
        notes.append(f"{which} are counted too. Their probability is {percent(rest)} in all.")
    if plan.survive:
        notes.append("The second row is the worst failure. No other is worse.")
    burdens = details.burdens if details and summary.formatter.is_weighted else ()
    if any(burden.longest > 1.1 * burden.distance for burden in burdens):
        notes.append("The farthest place is not the worst served, as it has less demand.")
        if summary.offers_options:
            measure = summary.formatter.worded("distance")
            notes[-1] += f" To go by {measure} alone, add {offer('unweighted', True, of='read')}."
    return notes


def why_less_likely(summary: Summary) -> list[str]:
    """Explain why a scenario is less likely than its facility's failure, if any one is."""
    plan = summary.plan
    for scenario in plan.scenarios:
        down = set(range(len(plan.sites))) - set(scenario.working)
        if len(down) == 1 and scenario.probability < plan.failure[i := down.pop()] * 0.995:
            others = "the other" if len(plan.sites) == 2 else "all the others"
            return [
                f"{summary.facility_name(i)} is down {percent(plan.failure[i])} of the time, but "
                f"its scenario has {percent(scenario.probability)}. That is because the scenario "
                f"also needs {others} to be working."
            ]
    return []
