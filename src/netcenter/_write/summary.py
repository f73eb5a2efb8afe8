"""A plan in words, for terminals, notebooks, figures and the report."""

import re
import textwrap
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from functools import cache
from html import escape

from netcenter._ask.details import details_of, even_demand
from netcenter._ask.streets import StreetMap
from netcenter._base.numbers import PROVEN, Number
from netcenter._base.wording import counted, offer
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import MOST_NAMED, Background, PlanRecord
from netcenter._solvers.scenarios import risky
from netcenter._write.columns import table
from netcenter._write.effects import Effects, Table
from netcenter._write.words import (
    Measures,
    Summed,
    coordinates,
    figure,
    percent,
    scenario_name,
    visible,
)

_MOST_ROWS = 15
"""With more scenarios than this, only those with at most one failure get a row."""

_MOST_SINGLES, _MOST_GIVEN = 20, 12
"""Of more single failures, only the costliest get a row; of more given sites, none gets a line."""


class Story:
    """The sentences and rows that tell one plan."""

    def __init__(self, plan: PlanRecord, *, offers_options: bool = True) -> None:
        """The reader of a report has typed no command, and is offered no option."""
        self.plan, self.details, self.offers_options = plan, details_of(plan), offers_options
        even = None if self.details is None else self.details.even_demand
        streets = dict(zip(plan.places, self.details.streets if self.details else (), strict=False))
        by_streets = streets.get if plan.background.network is None else _teller(plan.network)
        total = float((plan.background.totals or {}).get("total_demand", 1))
        summed = Summed(total, plan.within) if plan.goal.is_sum else None
        even = even if plan.goal.weighs_worst else 1
        self.measures = Measures(plan.background.units, even, by_streets, summed)
        self.may_fail = any(plan.failure)
        appraisal = self.details and self.details.appraisal
        self.effects = Effects(plan, appraisal, self.measures) if appraisal else None

    def text(self) -> str:
        header, rows = self.scenario_table()
        numbers = [i for i, name in enumerate(header) if i and name != "Worst-served place"]
        parts = [
            wrapped(self.solved()),
            [*self.site_lines(), *self.separation()],
            [self.headline(), *wrapped(self.figures())],
            [table([header, *rows], right=numbers), *wrapped(self.table_notes())],
        ]
        for title, header, rows, notes in self.effect_tables():
            aligned = table([header, *rows], right=range(1, len(header)))
            parts.append([f"{title}:", aligned, *wrapped(notes)])
        parts.append(wrapped([*self.savings(), self.proof(), *self.explanations()]))
        return "\n\n".join("\n".join(part) for part in parts if part)

    def html(self) -> str:
        def tagged(tag: str, texts: Sequence[str]) -> str:
            return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)

        def grid(header: Sequence[str], body: Sequence[Sequence[str]]) -> str:
            rows = [tagged("th", header), *(tagged("td", row) for row in body)]
            return f"<table><tr>{'</tr><tr>'.join(rows)}</tr></table>"

        above = [*self.solved(), *self.site_lines(), *self.separation(), self.headline()]
        parts = [tagged("p", above + self.figures()), grid(*self.scenario_table())]
        parts.append(tagged("p", self.table_notes()))
        for title, header, rows, notes in self.effect_tables():
            parts += [tagged("p", [f"{title}:"]), grid(header, rows), tagged("p", notes)]
        parts.append(tagged("p", [*self.savings(), self.proof(), *self.explanations()]))
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'

    def figures(self) -> list[str]:
        return self.effects.sentences() if self.effects else []

    def effect_tables(self) -> list[Table]:
        return self.effects.tables(self.headline_name) if self.effects else []

    def solved(self) -> list[str]:
        verb = "Evaluated on" if self.plan.lower_bound is None else "Solved"
        return [] if self.details is None else [f"{verb} {visible(self.details.what)}."]

    def site_lines(self) -> list[str]:
        """The new ones first. Many that were given share one line."""
        plan = self.plan
        given = len(plan.sites) if plan.lower_bound is None else plan.existing
        lines = list(map(self.site_line, range(given, len(plan.sites))))
        if given <= _MOST_GIVEN:
            return lines + list(map(self.site_line, range(given)))
        shares = self.details and self.details.shares
        serve = f"; they serve {percent(sum(shares[:given]), 2)} of demand" if shares else ""
        return [
            *lines,
            f"Facilities 1 to {given}: {'existing' if plan.existing else 'given'}{serve}",
        ]

    def site_line(self, number: int) -> str:
        plan, shares = self.plan, self.details and self.details.shares
        site, chance = plan.sites[number], plan.failure[number]
        notes = [self.measures.where(site)]
        is_named_so = re.fullmatch(r"at \([-\d.e ]+\)", notes[0])
        if site.x is not None and site.y is not None and not is_named_so:
            notes[0] += f" {coordinates(site.x, site.y)}"
        if plan.existing:
            notes.append("existing" if number < plan.existing else "new")
        if shares and len(plan.sites) > 1:
            notes.append(f"serves {percent(shares[number], 2)} of demand")
        if self.may_fail:
            notes.append(f"fails {percent(chance)} of the time" if chance else "never fails")
        return f"Facility {number + 1}: {'; '.join(notes)}"

    def separation(self) -> list[str]:
        if self.details is None or not self.details.separation:
            return []
        return [f"They are {self.measures.distance(self.details.separation)} apart."]

    @property
    def headline_name(self) -> str:
        name = self.measures.worst
        if self.plan.survive:
            name += f", {self._whichever}"
        return f"Expected {name}" if any(self.plan.failure) else name.capitalize()

    @property
    def _whichever(self) -> str:
        lost = self.plan.survive
        return "whichever facility fails" if lost == 1 else f"whichever {lost:,} facilities fail"

    def headline(self) -> str:
        plan, measures = self.plan, self.measures
        if plan.goal.cost == "missed":
            share, within = measures.cost(plan.expected_cost), measures.distance(plan.within or 0)
            usually = ", on average over the failures" if any(plan.failure) else ""
            if not plan.goal.counts_facilities:
                return f"{share} of the demand is within {within} of a facility{usually}."
            count = counted(len(plan.sites), "facility reaches", "facilities reach")
            return f"{count} {share} of the demand within {within}{usually}."
        if plan.within is not None:
            count = counted(len(plan.sites), "facility leaves", "facilities leave")
            rule = f", {self._whichever}" if plan.survive else ""
            return f"{count} no demand farther than {measures.distance(plan.within)}{rule}."
        is_ratio = isinstance(plan.expected_cost, Fraction) and measures.even in (None, 1)
        ratio = f", exactly {plan.expected_cost}" if is_ratio else ""
        return f"{self.headline_name}: {measures.cost(plan.expected_cost)}{ratio}{measures.meaning}"

    def shown_scenarios(self) -> list[int]:
        scenarios, p = self.plan.scenarios, len(self.plan.sites)
        shown = [
            i
            for i, each in enumerate(scenarios)
            if len(scenarios) <= _MOST_ROWS or len(each.working) >= p - 1
        ]
        if len(shown) > 1 + _MOST_SINGLES:
            shown = shown[:1] + sorted(shown[1:], key=lambda i: -scenarios[i].cost)[:_MOST_GIVEN]
        return sorted(
            shown, key=lambda i: (-len(scenarios[i].working), [-x for x in scenarios[i].working])
        )

    def scenario_table(self) -> tuple[list[str], list[list[str]]]:
        """The header and the rows."""
        cells = [self._scenario_cells(i) for i in self.shown_scenarios()]
        return list(cells[0]), [list(row.values()) for row in cells]

    def _scenario_cells(self, number: int) -> dict[str, str]:
        scenario, measures = self.plan.scenarios[number], self.measures
        cells = {"Scenario": scenario_name(scenario.working, len(self.plan.sites))}
        if any(self.plan.failure):
            cells["Probability"] = percent(scenario.probability)
        cells[measures.worst.capitalize()] = measures.cost(scenario.cost)
        cells["Worst-served place"] = measures.place(scenario.worst) if scenario.cost else "-"
        if self.details is not None and self.plan.goal.is_sum:
            cells["Its distance"] = measures.distance(self.details.burdens[number].longest)
        if self.details is not None and measures.even is None:
            demand, distance, longest = self.details.burdens[number]
            cells["Its demand"] = measures.demand(demand) if scenario.cost else "-"
            cells["Its distance"] = measures.distance(distance) if scenario.cost else "-"
            cells["Longest distance"] = measures.distance(longest)
        if self.effects and (shares := self.effects.appraisal.scenario_shares):
            cells[self.effects.within_name] = percent(shares[number])
        return cells

    def table_notes(self) -> list[str]:
        plan, shown, notes = self.plan, self.shown_scenarios(), []
        if len(shown) < len(plan.scenarios) or plan.leaves_scenarios_out:
            rest = (
                sum(x.probability for i, x in enumerate(plan.scenarios) if i not in shown)
                + plan.unlisted_probability
            )
            which = "Scenarios with two or more failures"
            if len(risky(plan.failure)) > _MOST_SINGLES:
                which = "These are the costliest single failures. The other scenarios"
            notes.append(f"{which} are counted too. Their probability is {percent(rest)} in all.")
        if plan.survive:
            notes.append("The second row is the worst failure. No other is worse.")
        if (
            self.details
            and self.measures.even is None
            and any(x.longest > 1.1 * x.distance for x in self.details.burdens)
        ):
            notes.append("The farthest place is not the worst served, as it has less demand.")
            if self.offers_options:
                notes[-1] += (
                    f" To go by distance alone, add {offer('unweighted', True, of='read')}."
                )
        return notes

    def comparisons(self) -> list[tuple[str, Number]]:
        """The expected cost of the two simple plans."""
        plan = self.plan
        if plan.background.baselines is None or not any(plan.failure) or plan.objective == 0:
            return []
        scale = plan.expected_cost / plan.objective
        two_center, center = plan.background.baselines
        return [
            ("the plan that ignores failure", two_center * scale),
            ("both at the center", center * scale),
        ]

    def saving(self, other: Number) -> str:
        cost = self.plan.expected_cost
        return "nothing" if other - cost <= other * PROVEN else percent(1 - cost / other)

    def savings(self) -> list[str]:
        lines = [
            f"Saves {self.saving(cost)} against {name} ({self.measures.cost(cost)})."
            for name, cost in self.comparisons()
        ]
        return lines + self.price_of_apart()

    def price_of_apart(self) -> list[str]:
        plan, loose, price = self.plan, self.plan.background.unseparated, "costs nothing"
        if loose is None:
            return []
        if plan.objective > loose * (1 + PROVEN):
            without = self.measures.cost(loose * plan.expected_cost / plan.objective)
            more = f"{percent(plan.objective / loose - 1)} more" if loose else "more"
            price = f"costs {more} than the best plan found without that rule ({without})"
        return [f"Keeping them {self.measures.distance(plan.apart)} apart {price}."]

    @property
    def scope(self) -> str:
        """The plans that a proof is about."""
        plan = self.plan
        if not isinstance(plan.at, str):
            scope = f"among {counted(len(plan.at), 'candidate')}"
        elif plan.at == "anywhere":
            scope = "for sites anywhere on the network"
        else:
            others = {"costs": "among the table's sites", "points": "among sites at the points"}
            scope = others.get(plan.background.kind, "among sites at vertices")
        if plan.apart:
            scope += f", at least {self.measures.distance(plan.apart)} apart"
        if plan.distinct:
            scope += ", one to a site"
        if plan.existing:
            scope += (
                f", with {counted(plan.existing, 'existing facility', 'existing facilities')} kept"
            )
        return scope

    def proof(self) -> str:
        plan = self.plan
        if plan.lower_bound is None:
            return "These sites were given, so they are not proven optimal."
        if plan.optimal:
            fewer = ": no fewer would do" if plan.goal.counts_facilities else ""
            return f"Proven optimal {self.scope}{fewer}."
        if plan.question == "max-cover":
            most = self.measures.cost(plan.lower_bound)
            return f"Not proven optimal: {self.scope}, the best plan may reach up to {most}."
        if plan.goal.counts_facilities:
            return f"Not proven optimal: {self.scope}, as few as {figure(plan.lower_bound)} may do."
        return f"Not proven optimal: {self.scope}, the best plan may be up to {self.gap} better."

    @property
    def gap(self) -> str:
        return percent(1 - (self.plan.lower_bound or 0) / self.plan.objective)

    def explanations(self) -> list[str]:
        plan, lines = self.plan, []
        shared = any(
            site in plan.sites[: plan.existing + i]
            for i, site in enumerate(plan.sites[plan.existing :][:_MOST_ROWS])
        )
        if plan.lower_bound is not None and shared:
            lines.append(self._why_together())
        if plan.witness:
            decide = "decide the plan" if plan.optimal else "limit how good a plan can be"
            lines.append(f"Places that {decide}: {self.some(plan.witness)}.")
        return lines

    def some(self, places: Sequence[Hashable]) -> str:
        more = len(places) - MOST_NAMED
        named = ", ".join(map(self.measures.place, places[:MOST_NAMED]))
        return f"{named} and {more:,} more" if more > 0 else named

    def _why_together(self) -> str:
        plan, baselines = self.plan, self.plan.background.baselines
        if plan.objective == 0:
            reason = "fewer places serve all demand at no cost"
        elif isinstance(plan.at, tuple) and len(plan.at) == 1:
            reason = "there is only one candidate"
        elif not plan.optimal:
            reason = "the search found nothing better"
        elif plan.goal.is_sum:
            reason = "no other site would do better"
        elif not any(plan.failure) or (baselines and baselines[0] == baselines[1]):
            reason = f"no other site would lower the {self.measures.worst}"
        else:
            reason = (
                "moving them apart would gain less while both work than it loses when one fails"
            )
        who = "Both facilities" if len(plan.sites) == 2 else "Two facilities"
        if not any(plan.failure):
            return f"{who} share a site, because {reason}."
        can_part = plan.background.kind != "costs" and (
            isinstance(plan.at, str) or len(plan.at) > 1
        )
        how = f" with {offer('apart', of='backup_center')}" if can_part else ""
        if plan.goal.is_sum:
            how = (
                ""
                if plan.goal.counts_facilities
                else f" with {offer('distinct', True, of=plan.question.replace('-', '_'))}"
            )
        return (
            f"{who} share a site, because {reason}. The model takes failures to be independent: "
            f"if one fire or flood could stop both, keep them apart{how * self.offers_options}."
        )


def wrapped(lines: Sequence[str]) -> list[str]:
    return [textwrap.fill(x, 100, break_long_words=False, break_on_hyphens=False) for x in lines]


def _teller(network: NetworkRecord) -> Callable[[Hashable], str | None]:
    return (lambda place: None) if network.streets is None else cache(StreetMap(network).told)


def measures_of(network: NetworkRecord) -> Measures:
    return Measures(Background.of(network).units, even_demand(network.space), _teller(network))
