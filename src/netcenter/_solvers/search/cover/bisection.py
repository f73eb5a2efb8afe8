"""The least radius for so many sites, and the fewest sites for a radius: one search for both.

Quick attempts halve the range first, so that one hard question cannot stall them. Under a question
that stays open they look for a bound, and over it for a plan, by turns. What is left is to show
that the best plan cannot be beaten, with more time at each try.
"""

import math
from abc import ABC, abstractmethod

from netcenter._base import progress
from netcenter._base.clock import Clock
from netcenter._base.numbers import INFINITY, Number
from netcenter._distance.point import Point
from netcenter._distance.space import Client
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.cover.cheap import cheap_cover
from netcenter._solvers.search.cover.working_set import Attempt, WorkingSet
from netcenter._solvers.solution import Solution

METHOD = "set-cover"

_FIRST_SECONDS = 4
_FINE, _COARSE = 0.002, 0.008
"""Halving ends at ranges of these shares: for a better plan, and for a better bound."""

_TURN = 0.15
"""The share of the time left that one quick attempt may take, if that is over a second."""


def p_center_by_set_cover(problem: Problem) -> Solution:
    search = _LeastRadius(problem)
    search.run()
    return search.solution()


def fewest_by_set_cover(problem: Problem, within: Number) -> Solution:
    """The objective is the number of facilities, existing ones included."""
    search = _FewestSites(problem, within)
    search.run()
    return search.solution()


def _middle(low: Number, high: Number) -> Number:
    """A first plan may be far too dear, and small values are the quickest to rule out."""
    return math.sqrt(low) * math.sqrt(high) if 0 < 4 * low < high else (low + high) / 2


class _Bisection(ABC):
    """The optimum lies from `low` to `high`."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.working = problem, WorkingSet(problem)
        self.low: Number = 0
        self.witness: list[Client] = []

    @property
    @abstractmethod
    def high(self) -> Number: ...

    @property
    @abstractmethod
    def sites(self) -> list[Point]:
        """The new ones of the best plan."""

    @abstractmethod
    def attempt(self, value: Number, seconds: float, clock: Clock) -> tuple[Attempt, Number]:
        """Try for a plan under `high` and at most `value`.

        Also gives the next value worth a try.
        """

    @property
    def open(self) -> bool:
        return not (self.problem.is_settled(self.low, self.high) or self.problem.clock.expired())

    def run(self) -> None:
        overtime = self.problem.clock_for(has_plan=False)
        while self.high == INFINITY and self.low < INFINITY and not overtime.expired():
            self._try(INFINITY, INFINITY, overtime)
        with self.problem.clock.hearing_ctrl_c():
            while self._halve(0):  # What was cut short may be settled now, with more clients.
                pass
            seconds = _FIRST_SECONDS
            while self.open:
                if self._try(self.high * (1 - self.problem.negligible), seconds) is not None:
                    if self.problem.clock.seconds_left() < INFINITY:  # The proof may not come.
                        self._halve(seconds / 4, for_plans=False)
                    seconds *= 5

    def _halve(self, seconds: float, *, for_plans: bool = True) -> bool:
        """The values from `under` to `over` are left open. The wider range beside them is next.

        Returns whether any was left open only for want of time.
        """
        under, over, was_cut = self.high, self.low, False
        while self.open:
            under, over = min(under, self.high), max(over, self.low)
            for_bound = 1 - self.low / under if self.low < under * (1 - _COARSE) else 0
            for_plan = 1 - over / self.high if for_plans and over < self.high * (1 - _FINE) else 0
            if not (for_bound or for_plan):
                return was_cut
            middle = _middle(over, self.high) if for_plan > for_bound else _middle(self.low, under)
            turn = Clock(max(_TURN * self.problem.clock.seconds_left(), 1), self.problem.clock)
            if (beyond := self._try(middle, seconds, turn)) is not None:
                under, over = min(under, self._below(middle)), max(over, beyond)
                was_cut |= turn.expired()
        return False

    def _below(self, value: Number) -> Number:
        return value

    def _try(self, value: Number, seconds: float, clock: Clock | None = None) -> Number | None:
        """Move `low` or `high`. If neither moves, returns the next value worth a try."""
        progress.gap(self.high, self.low)
        attempt, beyond = self.attempt(value, seconds, clock or self.problem.clock)
        if attempt.blocking is not None:
            self.low, self.witness = max(self.low, beyond), attempt.blocking
        return beyond if attempt.sites is None and attempt.blocking is None else None

    def solution(self) -> Solution:
        if self.high < INFINITY:
            return Solution([*self.problem.existing, *self.sites], self.low, self.witness, METHOD)
        if self.low == INFINITY:
            return Solution.infeasible(METHOD, self.witness)
        return Solution.out_of_time(METHOD)


class _LeastRadius(_Bisection):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        clients = self.working.clients
        first = list(dict.fromkeys(map(Point.at, clients.spread_out(problem.new + 1))))
        self.working.price(first[: problem.new])
        self.low, self.witness = clients.crowding(problem.new), list(clients.held)

    @property
    def high(self) -> Number:
        return self.working.least_cost

    @property
    def sites(self) -> list[Point]:
        return self.working.best

    def attempt(self, value: Number, seconds: float, clock: Clock) -> tuple[Attempt, Number]:
        attempt = self.working.attempt(value, self.problem.new, seconds, clock, self.high)
        if attempt.sites is not None:  # Rounding may have priced them a little over.
            self.working.least_cost = min(self.high, value)
        return attempt, attempt.next_radius


class _FewestSites(_Bisection):
    def __init__(self, problem: Problem, within: Number) -> None:
        super().__init__(problem)
        self.within, self.low = within, max(len(problem.existing), problem.survive + 1)
        self._best = cheap_cover(problem, within)

    @property
    def high(self) -> Number:
        return INFINITY if self._best is None else len(self.problem.existing) + len(self._best)

    @property
    def sites(self) -> list[Point]:
        return self._best or []

    def _below(self, value: Number) -> Number:
        return math.floor(value)

    def attempt(self, value: Number, seconds: float, clock: Clock) -> tuple[Attempt, Number]:
        count = int(min(value, self.high - 1, 2**31))
        attempt = self.working.attempt(
            self.within, count - len(self.problem.existing), seconds, clock
        )
        if attempt.sites is not None:
            self._best = self.working.best = attempt.sites
        return attempt, INFINITY if value == INFINITY else count + 1
