"""Numbers, places and scenarios as people read them. Every page, figure and table uses these."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from netcenter._ask.objectives.objective import Figure
from netcenter._ask.street_names import is_a_name
from netcenter._base.numbers import INFINITY, Number
from netcenter._base.units import conversion_factor, is_time
from netcenter._model.plan import Site, Units


def escape_controls(text: object) -> str:
    """Return the text with control characters escaped, so that a terminal does not obey them."""
    return "".join(
        repr(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cs") or c in _BIDI_CONTROLS else c
        for c in str(text)
    )


_BIDI_CONTROLS = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"


def format_number(value: Number, digits: int = 3) -> str:
    """Format a number to `digits` significant digits, keeping its whole part: 285,992, 0.0125."""
    if value == INFINITY:
        return "infinite"
    numerator, denominator = Fraction(value).as_integer_ratio()
    precise = Decimal(int(numerator)) / int(denominator)
    if value < 1e9:  # So that 0.17749999999999 is rounded as 0.1775 is.
        precise = Decimal(f"{precise:.11g}")
    rounded = Decimal(f"{precise:.{digits}g}").normalize()
    if 10 ** (digits - 1) <= value < 1e15:
        return f"{precise:,.0f}"
    return f"{rounded:,f}" if value == 0 or 1e-6 <= value < 1e15 else f"{rounded:e}"


def percent(share: Number, digits: int = 3) -> str:
    """Format a share as a percentage, with more digits just below 100% to tell it from that."""
    return format_number(100 * share, 6 if 0.999 <= share < 1 else digits) + "%"


@dataclass(frozen=True)
class Formatter:
    """A formatter writes distances, demands and costs with units, and locations by name.

    It takes numbers in the network's `units`, and shows all lengths in one unit.
    """

    units: Units
    figure: Figure = Figure("cost", "demand x distance", lambda cost: cost)  # noqa: RUF009
    """How the objective shows its costs. A tuple does not change."""
    by_streets: Callable[[Hashable], str | None] = lambda place: None
    """Describes a place by its streets, if it can."""
    shown_unit: str | None = None
    """The unit in which lengths are shown, if not in the network's."""
    has_offsets_in_metres: bool = True
    """Whether "0.18 km from A toward B" becomes "180 m", as it does in a sentence by default."""

    @cached_property
    def factor(self) -> Fraction:
        """Return the number by which a length is multiplied to show it."""
        return conversion_factor(self.units.length, self.shown_unit) or Fraction(1)

    @property
    def length_unit(self) -> str | None:
        return self.shown_unit or self.units.length

    def for_tables(self) -> "Formatter":
        """Return this formatter with no exception to its one unit."""
        return replace(self, has_offsets_in_metres=False)

    def worded(self, text: str) -> str:
        """Say "time" for "distance" in our own words, if lengths are times. Pass no user's text."""
        if not is_time(self.units.length):
            return text
        return text.replace("distance", "time").replace("Distance", "Time")

    @property
    def figure_name(self) -> str:
        """Return the name of the objective's figure, such as "average time"."""
        return self.worded(self.figure.name)

    @property
    def is_weighted(self) -> bool:
        """Tell whether costs are shown as demand x distance, so demand decides who is worst."""
        return self.figure.unit == "demand x distance"

    @property
    def cost_unit(self) -> str | None:
        """Return the unit of a cost, such as "km" or "kW·km", or None if it is unknown."""
        length = self.length_unit
        demand = self.units.demand
        if not self.is_weighted:
            return length
        if not (length and demand):
            return None
        return f"({demand})·{length}" if "/" in demand else f"{demand}·{length}"

    @property
    def meaning(self) -> str:
        """Return " (demand x distance)" to explain a weighted cost, or "" if it is a distance."""
        if not self.is_weighted:
            return ""
        length, demand = (
            "" if x is None or self.cost_unit else f" in {escape_controls(x)}"
            for x in (self.length_unit, self.units.demand)
        )
        return f" (demand{demand} x {self.worded('distance')}{length})"

    def distance(self, value: Number, digits: int | None = None) -> str:
        """Format a distance with its unit, by default to three digits or a tenth of a minute."""
        shown = value * self.factor
        if digits is None:
            digits = 2 if self.length_unit == "min" and shown < 9.95 else 3
        return _with_unit(shown, self.length_unit, digits)

    def limit(self, value: Number) -> str:
        """Format a distance that the user gave, without rounding it to another."""
        return self.distance(value, 6)

    def distance_beside(self, value: Number, limit: Number | None) -> str:
        """Format a distance with enough digits to show on which side of a `limit` it lies."""
        usual = self.distance(value)
        if limit is None or usual != self.distance(limit):
            return usual
        finer = (x for x in (3, 4, 5) if self.distance(value, x) != self.distance(limit, x))
        return self.distance(value, next(finer, 6))

    def demand(self, value: Number) -> str:
        """Format an amount of demand with its unit."""
        return _with_unit(value, self.units.demand)

    def shown_cost(self, cost: Number) -> Number:
        """Convert a cost to the number that is shown: demand x distance, a distance or a share."""
        return self.figure.of_cost(cost) * (1 if self.figure.unit == "share" else self.factor)

    def cost(self, cost: Number) -> str:
        """Format a cost as the objective shows it, with its unit."""
        if self.figure.unit == "distance":
            return self.distance(self.figure.of_cost(cost))
        shown = self.shown_cost(cost)
        return _with_unit(shown, self.cost_unit) if self.is_weighted else percent(shown)

    def _offset(self, value: Number) -> str:
        """Format how far along its edge a site lies."""
        shown = value * self.factor
        if self.has_offsets_in_metres and self.length_unit == "km" and shown < 0.9995:
            return _with_unit(1000 * shown, "m")
        return self.distance(value)

    def place(self, place: Hashable) -> str:
        """Name a label or a `Site`, by its streets if they are known, with no leading "at"."""
        if description := self.by_streets(place):
            is_named = description.startswith("at ") and not isinstance(place, Site)
            return escape_controls(place if is_named else as_address(description))
        if not isinstance(place, Site):
            return escape_controls(place)
        if place.toward is None:
            return escape_controls(place.vertex)
        return (
            f"{self._offset(place.offset)} from {escape_controls(place.vertex)} toward "
            f"{escape_controls(place.toward)}"
        )

    def where(self, site: Site) -> str:
        """Say where a site is, in a phrase such as "at A" or "2 km from A toward B"."""
        if description := self.by_streets(site):
            if site.x is None and site.toward is not None:  # Nothing else would say just where.
                description += f", {replace(self, by_streets=lambda place: None).place(site)}"
            return escape_controls(description)
        return f"at {self.place(site)}" if site.toward is None else self.place(site)


def _with_unit(value: Number, unit: str | None, digits: int = 3) -> str:
    """Format a number, followed by its unit if it has one and is finite."""
    number = format_number(value, digits)
    return number if unit is None or value == INFINITY else f"{number} {escape_controls(unit)}"


def as_address(description: str) -> str:
    """Drop the leading "on" or "at" from the description of a place by its streets."""
    return re.sub("^(on|at) ", "", description)


def coordinates(x: float, y: float) -> str:
    """Format a coordinate pair as "(x, y)", to about a metre if it is in degrees or metres."""
    decimals = 5 if max(abs(x), abs(y)) <= 360 else 0
    return "({}, {})".format(*(f"{round(each, decimals) + 0.0:.12g}" for each in (x, y)))


def facility_names(sites: Sequence[Site]) -> list[str | None]:
    """Return the name of each facility's site, or None if it has none.

    Facilities that share a site get their numbers too.
    """
    sharing = Counter(sites)
    return [
        escape_controls(site.vertex) + f" ({number})" * (sharing[site] > 1)
        if site.toward is None and is_a_name(site.vertex)
        else None
        for number, site in enumerate(sites, 1)
    ]


def scenario_name(working: Sequence[int], names: Sequence[str | None]) -> str:
    """Name the scenario in which only some facilities work, as "Mill and facility 3 fail"."""
    if len(working) == len(names):
        return {1: "It works", 2: "Both work"}.get(len(names), "All work")
    down = sorted(set(range(len(names))) - set(working))
    named = [name for i in down if (name := names[i])]
    if numbers := [str(i + 1) for i in down if not names[i]]:
        noun = "facility" if len(numbers) == 1 else "facilities"
        named.append(f"{noun if named else noun.capitalize()} {joined(numbers)}")
    return f"{joined(named)} {'fails' if len(down) == 1 else 'fail'}"


def joined(parts: Sequence[str]) -> str:
    """Join the parts as an English list: "a, b and c", with semicolons if they have commas."""
    separator = "; " if any("," in part for part in parts) else ", "
    return parts[0] if len(parts) == 1 else f"{separator.join(parts[:-1])} and {parts[-1]}"
