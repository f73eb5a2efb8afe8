"""Numbers, places and scenarios as people read them. Every page, figure and table uses these."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from netcenter._ask.objectives.objective import Figure
from netcenter._base.numbers import INFINITY, Number
from netcenter._model.plan import Site, Units


def visible(text: object) -> str:
    """As typed, but with control characters spelled out so that a terminal does not obey them."""
    return "".join(
        repr(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cs") or c in _REORDERING else c
        for c in str(text)
    )


_REORDERING = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"


def figure(value: Number, digits: int = 3) -> str:
    """Rounded for reading, but never short of its whole part: 285,992 or 0.0125."""
    if value == INFINITY:
        return "infinite"
    top, bottom = Fraction(value).as_integer_ratio()
    precise = Decimal(int(top)) / int(bottom)
    if value < 1e9:  # So that 0.17749999999999 is rounded as 0.1775 is.
        precise = Decimal(f"{precise:.11g}")
    rounded = Decimal(f"{precise:.{digits}g}").normalize()
    if 10 ** (digits - 1) <= value < 1e15:
        return f"{precise:,.0f}"
    return f"{rounded:,f}" if value == 0 or 1e-6 <= value < 1e15 else f"{rounded:e}"


def percent(share: Number, digits: int = 3) -> str:
    return figure(100 * share, 6 if 0.999 <= share < 1 else digits) + "%"


@dataclass(frozen=True)
class Formatter:
    """Puts units on distances, demands and costs, and names on places."""

    units: Units
    figure: Figure = Figure("cost", "demand x distance", lambda cost: cost)  # noqa: RUF009
    """How the objective shows its costs. A tuple does not change."""
    by_streets: Callable[[Hashable], str | None] = lambda place: None
    """Describes a place by its streets, if it can."""

    @property
    def is_weighted(self) -> bool:
        """Whether a cost is shown as demand x distance, so that demand decides who is worst off."""
        return self.figure.unit == "demand x distance"

    @property
    def cost_unit(self) -> str | None:
        length, demand = self.units
        if not self.is_weighted:
            return length
        if not (length and demand):
            return None
        return f"({demand})·{length}" if "/" in demand else f"{demand}·{length}"

    @property
    def meaning(self) -> str:
        """What to put after the first cost that a reader meets."""
        if not self.is_weighted:
            return ""
        length, demand = (
            "" if x is None or self.cost_unit else f" in {visible(x)}" for x in self.units
        )
        return f" (demand{demand} x distance{length})"

    def distance(self, value: Number) -> str:
        if self.units.length == "km" and 0 < value < 0.9995:
            return _with_unit(1000 * value, "m")
        if self.units.length == "min" and 0 < value < 99.95:  # A tenth of a minute is enough.
            return f"{figure(value, 2 if value < 9.95 else 3)} min"
        return _with_unit(value, self.units.length)

    def demand(self, value: Number) -> str:
        return _with_unit(value, self.units.demand)

    def cost(self, cost: Number) -> str:
        value = self.figure.of_cost(cost)
        if self.is_weighted:
            return _with_unit(value, self.cost_unit)
        return percent(value) if self.figure.unit == "share" else self.distance(value)

    def place(self, place: Hashable) -> str:
        """A label, or a `Site`."""
        if told := self.by_streets(place):
            is_named = told.startswith("at ") and not isinstance(place, Site)
            return visible(place if is_named else re.sub("^(on|at) ", "", told))
        if not isinstance(place, Site):
            return visible(place)
        if place.toward is None:
            return visible(place.vertex)
        return (
            f"{self.distance(place.offset)} from {visible(place.vertex)} toward "
            f"{visible(place.toward)}"
        )

    def where(self, site: Site) -> str:
        if told := self.by_streets(site):
            if site.x is None and site.toward is not None:  # Nothing else would say just where.
                told += f", {Formatter(self.units).place(site)}"
            return visible(told)
        return f"at {self.place(site)}" if site.toward is None else self.place(site)


def _with_unit(value: Number, unit: str | None) -> str:
    return (
        figure(value) if unit is None or value == INFINITY else f"{figure(value)} {visible(unit)}"
    )


def coordinates(x: float, y: float) -> str:
    """To about a metre, if they are degrees or metres."""
    decimals = 5 if max(abs(x), abs(y)) <= 360 else 0
    return "({}, {})".format(*(f"{round(each, decimals) + 0.0:.12g}" for each in (x, y)))


def scenario_name(working: Sequence[int], p: int) -> str:
    if len(working) == p:
        return {1: "It works", 2: "Both work"}.get(p, "All work")
    down = [str(i + 1) for i in sorted(set(range(p)) - set(working))]
    return f"Facility {down[0]} fails" if len(down) == 1 else f"Facilities {joined(down)} fail"


def joined(parts: Sequence[str]) -> str:
    return parts[0] if len(parts) == 1 else f"{', '.join(parts[:-1])} and {parts[-1]}"
