"""The sentences that are said of a plan, in terminals, notebooks, figures and the report.

Whatever they claim for it comes from its objective's own `Wording`.
"""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, Context
from fractions import Fraction
from functools import cache

from netcenter._ask.details import details_of, uniform_demand
from netcenter._ask.objectives.objective import objective_of
from netcenter._ask.objectives.worst_case import MOST_FAILING, NO_SITE_HELPS, WorstCase
from netcenter._ask.street_names import StreetMap
from netcenter._base.numbers import INFINITY, PROVEN, Number
from netcenter._base.wording import counted
from netcenter._distance.point import Point
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import MOST_NAMED, Background, PlanRecord
from netcenter._write.shown_unit import formatter_for
from netcenter._write.words import (
    Formatter,
    coordinates,
    escape_controls,
    facility_names,
    format_number,
    percent,
)

_MOST_GIVEN = 12
"""If more sites than this were given, they share one line."""

_MOST_COMPARED = 15
"""So many new sites are looked at, to see whether two facilities share one."""


class Summary:
    """A summary words the sentences that describe one plan."""

    def __init__(
        self, plan: PlanRecord, *, offers_options: bool = True, like: "Summary | None" = None
    ) -> None:
        """Gather the plan's objective, details and formatter.

        Turn `offers_options` off for a report, whose reader has typed no command. A plan that is
        shown beside another should be `like` that one, which gives it the same unit.
        """
        self.plan = plan
        self.offers_options = offers_options
        self.objective = objective_of(plan)
        self.wording = self.objective.wording(plan)
        self.details = details = details_of(plan)
        self.performance = None if details is None else details.performance
        self.may_fail = any(plan.failure)
        self.names = facility_names(plan.sites)
        streets = dict(zip(plan.places, details.streets if details else (), strict=False))
        by_streets = streets.get if plan.background.network is None else _by_streets(plan.network)
        self.total_demand = float((plan.background.totals or {}).get("total_demand", 1))
        shown = self.objective.figure(
            self.total_demand, None if details is None else details.even_demand
        )
        background = plan.background
        wanted = background.network and background.network.origin.shown_unit
        burdens = details.burdens if details else ()
        longest = max((each.longest for each in burdens if each.longest < INFINITY), default=0)
        units = formatter_for(background.units, wanted or background.typed_unit, longest)
        self.formatter: Formatter = replace(
            units if like is None else like.formatter, figure=shown, by_streets=by_streets
        )

    def filled(self, template: str, **more: str) -> str:
        """Fill the fields in braces of a sentence template with the plan's figures, and `more`."""
        plan = self.plan
        formatter = self.formatter
        cost = plan.expected_cost
        is_exact = isinstance(cost, Fraction) and formatter.figure.of_cost(cost) == cost
        return formatter.worded(template).format(
            figure=formatter.figure_name,
            name=self.headline_name,
            cost=formatter.cost(cost),
            exactly=f", exactly {cost * formatter.factor}" if is_exact else "",
            meaning=formatter.meaning,
            within=formatter.limit(plan.within or 0),
            share=percent(plan.share or 0),
            whichever=self._survival_clause,
            on_average=", on average over the failures" if self.may_fail else "",
            scope=self.scope,
            gap=self.gap,
            bound=formatter.cost(plan.lower_bound or 0),
            fewest=format_number(plan.lower_bound or 0),
            **more,
        )

    def facility_name(self, number: int) -> str:
        """Return the name of a facility's site, or failing that "Facility 2"."""
        return self.names[number] or f"Facility {number + 1}"

    def instance_lines(self) -> list[str]:
        """Return the line on which network was solved or evaluated, or none if that is unknown."""
        verb = "Evaluated on" if self.plan.is_given else "Solved"
        return [] if self.details is None else [f"{verb} {escape_controls(self.details.what)}."]

    @property
    def listed_sites(self) -> list[int]:
        """Return the numbers of the facilities that get a line of their own, the new ones first."""
        plan = self.plan
        given = len(plan.sites) if plan.is_given else plan.existing
        return [*range(given, len(plan.sites)), *range(given if given <= _MOST_GIVEN else 0)]

    def site_lines(self) -> list[str]:
        """Return a line for each of the `listed_sites`, and then one for all the others."""
        plan = self.plan
        lines = list(map(self.site_line, self.listed_sites))
        if given := len(plan.sites) - len(lines):
            shares = self.details and self.details.shares
            serve = f"; they serve {percent(sum(shares[:given]), 2)} of demand" if shares else ""
            status = "existing" if plan.existing else "given"
            lines.append(f"Facilities 1 to {given}: {status}{serve}")
        return lines

    def site_line(self, number: int) -> str:
        """Describe one facility: its location, its share of demand and its failure probability."""
        plan = self.plan
        shares = self.details and self.details.shares
        site = plan.sites[number]
        chance = plan.failure[number]
        notes = [self.formatter.where(site)]
        is_named_by_coordinates = re.fullmatch(r"at \([-\d.e ]+\)", notes[0])
        if site.x is not None and site.y is not None and not is_named_by_coordinates:
            notes[0] += f" {coordinates(site.x, site.y)}"
        if plan.existing:
            notes.append("existing" if number < plan.existing else "new")
        if shares and len(plan.sites) > 1:
            notes.append(f"serves {percent(shares[number], 2)} of demand")
        if self.may_fail:
            notes.append(f"fails {percent(chance)} of the time" if chance else "never fails")
        return f"Facility {number + 1}: {'; '.join(notes)}"

    def separation(self) -> list[str]:
        """Return the line on how far apart two facilities are, or none if that is 0 or unknown."""
        if self.details is None or not self.details.separation:
            return []
        return [f"They are {self.formatter.distance(self.details.separation)} apart."]

    @property
    def headline_name(self) -> str:
        """Return the name of the plan's cost, such as "Expected longest distance"."""
        name = self.formatter.figure_name + self._survival_clause
        return f"Expected {name}" if self.may_fail else name.capitalize()

    @property
    def _survival_clause(self) -> str:
        """Return the clause ", whichever facility fails" for a plan with `survive`, else ""."""
        lost = self.plan.survive
        if lost == 0:
            return ""
        return (
            ", whichever facility fails" if lost == 1 else f", whichever {lost:,} facilities fail"
        )

    @property
    def within_heading(self) -> str:
        """Return the column heading for the covered share, such as "Within 8 min"."""
        radius = self.performance.within if self.performance else None
        return f"Within {self.formatter.limit(radius or 0)}"

    @property
    def is_objective_chosen(self) -> bool:
        """Tell whether the user chose the objective, by solving for it or with `by`.

        If not, the summary leads with coverage and average distance, which planners ask for.
        """
        return not self.plan.is_given or self.plan.background.by is not None

    @property
    def leading_shares(self) -> Sequence[float]:
        """Return the share that is covered in each scenario, if the summary leads with coverage."""
        if self.is_objective_chosen or self.performance is None:
            return ()
        return self.performance.scenario_shares

    def worst_first(self) -> list[int]:
        """Return the numbers of the scenarios, from the worst to the best by the leading figure."""
        harm: list[Number] = [-share for share in self.leading_shares]
        harm = harm or [scenario.cost for scenario in self.plan.scenarios]
        return sorted(range(len(harm)), key=lambda number: -harm[number])

    def headline(self) -> str:
        """Return the sentence with the plan's main figure."""
        return self._findings()[0]

    def figures(self) -> list[str]:
        """Return the sentences with the figures that the headline leaves out."""
        return self._findings()[1:]

    def _findings(self) -> list[str]:
        """Return the sentences on the plan's cost, distances and coverage, the headline first."""
        own_figure = self.filled(self.wording.headline)
        if self.details is None or self.performance is None:
            return [own_figure]
        figures = self.performance.plan
        distance = self.formatter.distance
        if figures.average_distance is None or figures.distance_90 is None:
            return [own_figure]
        worded = self.formatter.worded
        share = figures.share_within
        radius = self.formatter.limit(self.performance.within or 0)
        most = self._most_are_within(figures.distance_90, share)
        average = f"{worded('The average distance')} is {distance(figures.average_distance)}"
        average += f", and {most}" if most else "."
        if self.is_objective_chosen:
            said = most if self.objective.standard_figure == "average_distance" else average
            if share is not None and not self.objective.has_radius:
                said += f" {percent(share)} {'' if most else 'of the demand '}is within {radius}."
            return [own_figure, said.strip()]

        longest = f"{worded('The longest distance')} is {distance(self.details.burdens[0].longest)}"
        lines = [
            average,
            f"{longest}, while no facility is down." if self.may_fail else f"{longest}.",
        ]
        if share is not None:
            usually = self.filled("{on_average}")
            lines.insert(
                0, f"{percent(share)} of the demand is within {radius} of a facility{usually}."
            )
        if self.objective.is_sum:
            lines.append(
                f"The expected worst case is left out, as over {MOST_FAILING} facilities may fail."
            )
        elif self.formatter.is_weighted or self.may_fail or self.filled("{exactly}"):
            lines.append(own_figure)
        return lines

    def _most_are_within(self, distance_90: float, share: float | None) -> str:
        """Say how near 90% of the demand is, unless that would seem to contradict the `share`.

        It could, as the share counts the times when all facilities are down, and this does not.
        """
        radius = self.performance.within if self.performance and share is not None else None
        shown = self.formatter.distance_beside(distance_90, radius)
        if radius is not None and share is not None:
            is_at_odds = distance_90 <= radius and share < 0.9
            if is_at_odds or shown == self.formatter.limit(radius):
                return ""
        return f"90% of the demand is within {shown}."

    def comparisons(self) -> list[tuple[str, Number]]:
        """Return the name and expected cost of the two baselines: the 2-center and the 1-center.

        The list is empty if there are no baselines, nothing may fail, or the plan costs nothing.
        """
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
        """Format what the plan saves against an `other` cost, as a percentage or as "nothing"."""
        cost = self.plan.expected_cost
        return "nothing" if other - cost <= other * PROVEN else percent(1 - cost / other)

    def savings(self) -> list[str]:
        """Return a sentence for each baseline plan on how much this plan saves against it."""
        return [
            f"Saves {self.saving(cost)} against {name} ({self.formatter.cost(cost)})."
            for name, cost in self.comparisons()
        ]

    def cost_of_apart(self) -> list[str]:
        """Return the line on what the minimum separation costs, or none if that is unknown."""
        plan = self.plan
        relaxed = plan.background.without_apart
        effect = "costs nothing beside the best plan found without that rule"
        if relaxed is None:
            return []
        if plan.objective > relaxed * (1 + PROVEN):
            without = self.formatter.cost(relaxed * plan.expected_cost / plan.objective)
            more = f"{percent(plan.objective / relaxed - 1)} more" if relaxed else "more"
            effect = f"costs {more} than the best plan found without that rule ({without})"
        return [f"Keeping them {self.formatter.limit(plan.apart)} apart {effect}."]

    @property
    def scope(self) -> str:
        """Return the phrase that says among which plans a proof holds, as "among 12 candidates"."""
        plan = self.plan
        if not isinstance(plan.at, str):
            scope = f"among {counted(len(plan.at), 'candidate')}"
        elif plan.at == "anywhere":
            scope = "for sites anywhere on the network"
        else:
            others = {"costs": "among the table's sites", "points": "among sites at the points"}
            scope = others.get(plan.background.kind, "among sites at vertices")
        if plan.apart:
            scope += f", at least {self.formatter.limit(plan.apart)} apart"
        if plan.distinct:
            scope += ", one to a site"
        if plan.existing:
            scope += (
                f", with {counted(plan.existing, 'existing facility', 'existing facilities')} kept"
            )
        return scope

    def proof(self) -> str:
        """Return the sentence on whether the plan is proven optimal and, if not, on its bound."""
        if self.plan.is_given:
            return "These sites were given, so they are not proven optimal."
        return self.filled(self.wording.proven if self.plan.optimal else self.wording.unproven)

    @property
    def gap(self) -> str:
        """Return the gap between the objective and its lower bound, rounded up."""
        plan = self.plan
        share, unit = self.objective.gap(plan.objective, plan.lower_bound or 0, self.total_demand)
        digits = 3 if unit == "%" else 2
        rounded = Context(digits, ROUND_CEILING).create_decimal(f"{100 * share:.9g}")
        return format_number(float(rounded)) + unit

    def explanations(self) -> list[str]:
        """Return the lines on why facilities share a site, and on which clients force the bound."""
        plan = self.plan
        lines = []
        shared = any(
            site in plan.sites[: plan.existing + i]
            for i, site in enumerate(plan.sites[plan.existing :][:_MOST_COMPARED])
        )
        if not plan.is_given and shared:
            lines.append(self._why_site_is_shared())
        if plan.witness:
            decide = "decide the plan" if plan.optimal else "limit how good a plan can be"
            lines.append(f"Places that {decide}: {self.name_places(plan.witness)}.")
        return lines

    def name_places(self, places: Sequence[Hashable]) -> str:
        """List the first few places by name, and count the rest."""
        more = len(places) - MOST_NAMED
        named = ", ".join(map(self.formatter.place, places[:MOST_NAMED]))
        return f"{named} and {more:,} more" if more > 0 else named

    def _why_site_is_shared(self) -> str:
        """Explain why two facilities share a site and, if they may fail, warn of a common cause."""
        plan = self.plan
        baselines = plan.background.baselines
        has_choice = isinstance(plan.at, str) or len(plan.at) > 1
        if plan.objective == 0:
            reason = "fewer sites would do as well"
        elif not has_choice:
            reason = "there is only one candidate"
        elif not plan.optimal:
            reason = "the search found nothing better"
        elif baselines and baselines.two_center == baselines.center:
            reason = self.filled(NO_SITE_HELPS)
        else:
            reason = self.filled(self.wording.shared_site)
        who = "Both facilities" if len(plan.sites) == 2 else "Two facilities"
        said = f"{who} share a site, because {reason}."
        if not self.may_fail:
            return said
        can_part = self.objective.is_sum or (has_choice and plan.background.kind != "costs")
        option = self.wording.to_separate if can_part and self.offers_options else ""
        return (
            f"{said} The model takes failures to be independent: if one fire or flood could stop "
            f"both, keep them apart{option and f' with {option}'}."
        )


def _by_streets(network: NetworkRecord) -> Callable[[Hashable], str | None]:
    """Return a function that describes a location by its streets, or gives None if it cannot."""
    return (lambda place: None) if network.streets is None else cache(StreetMap(network).described)


def worst_case_formatter(network: NetworkRecord) -> Formatter:
    """Return the formatter for the costs of a trade-off, which belong to no one plan."""
    space = network.space
    shown = WorstCase().figure(float(network.totals["total_demand"]), uniform_demand(space))
    distance = space.distances([Point.at(0)]).astype(float)
    radius = distance.max(where=distance < INFINITY, initial=0) / 2
    units = formatter_for(Background.of(network).units, network.origin.shown_unit, radius)
    return replace(units.for_tables(), figure=shown, by_streets=_by_streets(network))
