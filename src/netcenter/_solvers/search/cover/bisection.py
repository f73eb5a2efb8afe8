"""The p-center and location set covering problems, both by bisection over set cover problems.

The first minimizes the radius for p sites, as in Minieka (1970), and the second the number of sites
for a radius. A value at which some clients have no cover rules out all smaller values too. That
gives the lower bound, and those clients are its witness.

Quick attempts halve the range first, so that one hard value cannot stall progress. They alternate
between looking for a bound below an undecided value and for a plan above it. What is left is to
prove that the best plan cannot be beaten, with more time at each try.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from netcenter._base import progress
from netcenter._base.clock import Clock
from netcenter._base.numbers import INFINITY, Number
from netcenter._distance.point import Point
from netcenter._distance.space import Client
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.cover.cheap import cheap_cover
from netcenter._solvers.search.cover.large import LargeCover
from netcenter._solvers.search.cover.row_generation import Attempt, CoverRelaxation
from netcenter._solvers.solution import Solution

METHOD = "set-cover"

_FIRST_SECONDS = 4
"""The time for the first try at a proof. More restarts HiGHS less, but delays better bounds."""

_FINE = 0.002
"""Bisection for a better plan ends at this relative range. Less takes more attempts."""

_COARSE = 0.008
"""Bisection for a better bound ends at this relative range. Less takes more attempts."""

_TURN = 0.15
"""The share of the time left that one quick attempt may take, if that is over a second."""

_MANY_SITES = 10
LARGE = 10**6
"""A cover starts on samples if its first plan has so many sites, and sites times vertices."""

_MOST_FOR_ROWS = 10**7
"""The most sites times vertices for a working set. It needs several clients for each site."""


def p_center_by_set_cover(problem: Problem) -> Solution:
    """Find the new sites that minimize the worst cost, with a lower bound and its witness."""
    search = _LeastRadius(problem)
    search.run()
    return search.solution()


def fewest_by_set_cover(problem: Problem, within: Number) -> Solution:
    """Find the fewest sites that serve every client at a cost of at most `within`.

    The objective is the number of facilities, existing ones included.
    """
    search = _FewestSites(problem, within)
    if not search.has_many_sites or search.narrow_on_samples():
        search.run()
    return search.solution()


def _midpoint(low: Number, high: Number) -> Number:
    """Return the next value to try: the mean, or the geometric mean if the range is wide.

    A first plan may be far too costly, and small values are the quickest to rule out.
    """
    return math.sqrt(low) * math.sqrt(high) if 0 < 4 * low < high else (low + high) / 2


class _Bisection(ABC):
    """Bisection on a radius or a number of sites, whose optimum lies from `low` to `high`."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.relaxation = CoverRelaxation(problem)
        self.low: Number = 0
        self.witness: list[Client] = []

    @property
    @abstractmethod
    def high(self) -> Number:
        """Return the best plan's objective, or infinity if there is no plan yet."""

    @property
    @abstractmethod
    def sites(self) -> list[Point]:
        """Return the new sites of the best plan."""

    @abstractmethod
    def attempt(self, value: Number, seconds: float, clock: Clock) -> tuple[Attempt, Number]:
        """Look for a plan whose objective is under `high` and at most `value`.

        Return the outcome and the next value worth trying. `seconds` limits the integer program.
        """

    @property
    def is_open(self) -> bool:
        """Tell whether a gap remains between the bounds and there is still time to close it."""
        return not (self.problem.is_settled(self.low, self.high) or self.problem.clock.expired())

    def run(self) -> None:
        """Find a first plan, and then narrow the bounds until they meet or the time is up."""
        overtime = self.problem.clock_for(has_plan=False)
        while self.high == INFINITY and self.low < INFINITY and not overtime.expired():
            self._try(INFINITY, INFINITY, overtime)
        with self.problem.clock.catching_ctrl_c():
            while self._halve(0):  # What was cut short may be settled now, with more clients.
                pass
            seconds = _FIRST_SECONDS
            while self.is_open:
                if self._try(self.high * (1 - self.problem.negligible), seconds) is not None:
                    if self.problem.clock.seconds_left() < INFINITY:  # The proof may not come.
                        self._halve(seconds / 4, for_plans=False)
                    seconds *= 5

    def _halve(self, seconds: float, *, for_plans: bool = True) -> bool:
        """Bisect with quick attempts, and tell whether any was undecided only for lack of time.

        The values from `under` to `over` stay undecided, and the wider range beside them is halved
        next. Without `for_plans`, only the range below them is halved, for a better bound.
        """
        under = self.high
        over = self.low
        was_cut = False
        while self.is_open:
            under, over = min(under, self.high), max(over, self.low)
            bound_range = 1 - self.low / under if self.low < under * (1 - _COARSE) else 0
            plan_range = 1 - over / self.high if for_plans and over < self.high * (1 - _FINE) else 0
            if not (bound_range or plan_range):
                return was_cut
            middle = (
                _midpoint(over, self.high)
                if plan_range > bound_range
                else _midpoint(self.low, under)
            )
            turn = Clock(max(_TURN * self.problem.clock.seconds_left(), 1), self.problem.clock)
            if (beyond := self._try(middle, seconds, turn)) is not None:
                under, over = min(under, self._below(middle)), max(over, beyond)
                was_cut |= turn.expired()
        return False

    def _below(self, value: Number) -> Number:
        """Return the top of the range that is still to be bisected below an undecided `value`."""
        return value

    def _try(self, value: Number, seconds: float, clock: Clock | None = None) -> Number | None:
        """Attempt `value`, and return None if that moved `low` or `high`.

        If it stays undecided, return the next value worth trying.
        """
        progress.gap(self.high, self.low)
        attempt, beyond = self.attempt(value, seconds, clock or self.problem.clock)
        if attempt.blocking is not None:
            self.low = max(self.low, beyond)
            self.witness = attempt.blocking
        return beyond if attempt.sites is None and attempt.blocking is None else None

    def solution(self) -> Solution:
        """Return the best plan, its bound and the clients that prove it; or why there is none."""
        if self.high < INFINITY:
            return Solution([*self.problem.existing, *self.sites], self.low, self.witness, METHOD)
        if self.low == INFINITY:
            return Solution.infeasible(METHOD, self.witness)
        return Solution.out_of_time(METHOD)


class _LeastRadius(_Bisection):
    """Bisection on the radius, for the p-center problem."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        clients = self.relaxation.clients
        first = list(dict.fromkeys(map(Point.at, clients.add_farthest_first(problem.new + 1))))
        self.relaxation.evaluate(first[: problem.new])
        self.low = clients.pigeonhole_bound(problem.new)
        self.witness = list(clients.held)

    @property
    def high(self) -> Number:
        return self.relaxation.least_cost

    @property
    def sites(self) -> list[Point]:
        return self.relaxation.best

    def attempt(self, value: Number, seconds: float, clock: Clock) -> tuple[Attempt, Number]:
        attempt = self.relaxation.attempt(value, self.problem.new, seconds, clock, self.high)
        if attempt.sites is not None:  # Rounding may have evaluated them a little over.
            self.relaxation.least_cost = min(self.high, value)
        return attempt, attempt.next_radius


class _FewestSites(_Bisection):
    """Bisection on the number of facilities, for the location set covering problem."""

    def __init__(self, problem: Problem, within: Number) -> None:
        super().__init__(problem)
        self.within = within
        self.low = max(len(problem.existing), problem.survive + 1)
        self._best = cheap_cover(problem, within)

    @property
    def high(self) -> Number:
        return INFINITY if self._best is None else len(self.problem.existing) + len(self._best)

    @property
    def sites(self) -> list[Point]:
        return self._best or []

    @property
    def has_many_sites(self) -> bool:
        """Tell whether a working set would be slow to start with, and samples can be drawn."""
        space = self.problem.space
        is_large = len(self.sites) >= _MANY_SITES and len(self.sites) * len(space) >= LARGE
        return is_large and space.kind in ("network", "one-way", "points")

    def narrow_on_samples(self) -> bool:
        """Improve the plan and the bound on sparse samples.

        Tell whether the working set should take over, which it does once it can be afforded.
        """
        problem = self.problem
        large = LargeCover(problem, float(self.within), np.array([x.u for x in self.sites]))
        large.run(patience=1)
        can_take_over = len(large.sites) * len(problem.space) <= _MOST_FOR_ROWS
        if not can_take_over:
            large.run(patience=3)
        self._best = self.relaxation.best = list(map(Point.at, large.sites))
        if large.witness:
            self.low = max(self.low, len(problem.existing) + large.lower)
            self.witness = list(large.witness)
        return can_take_over

    def _below(self, value: Number) -> Number:
        return math.floor(value)

    def attempt(self, value: Number, seconds: float, clock: Clock) -> tuple[Attempt, Number]:
        count = int(min(value, self.high - 1, 2**31))
        attempt = self.relaxation.attempt(
            self.within, count - len(self.problem.existing), seconds, clock
        )
        if attempt.sites is not None:
            self._best = self.relaxation.best = attempt.sites
        return attempt, INFINITY if value == INFINITY else count + 1
