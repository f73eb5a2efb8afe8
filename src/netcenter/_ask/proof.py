"""Decides what a solver has proven of a plan. Nothing else may call a plan optimal."""

from fractions import Fraction
from typing import NamedTuple

from netcenter._base.numbers import PROVEN, SMALLEST_COST, WORST_ROUNDING, Number
from netcenter._solvers.solution import Solution, Status


class FalseBoundError(AssertionError):
    """A solver's lower bound is above the cost of its own plan. No input is to blame for that."""


class Proof(NamedTuple):
    """A proof holds a plan's lower bound, and whether that bound shows the plan to be optimal."""

    lower_bound: Number
    optimal: bool


def proof_of(solution: Solution, objective: Number) -> Proof:
    """Return the lower bound of a plan, and whether it is proven optimal.

    The solver's bound is compared with `objective`, which was evaluated independently of the
    solver. A bound above that, by more than rounding, raises `FalseBoundError`.
    """
    if solution.status is Status.PROVEN:
        return Proof(objective, True)
    bound: Number
    if isinstance(objective, Fraction):
        bound = Fraction(solution.lower_bound)
        is_false = bound > objective
        is_met = bound == objective
    else:
        bound = float(solution.lower_bound)
        is_false = not bound <= objective * (1 + WORST_ROUNDING) + SMALLEST_COST
        is_met = bound >= objective * (1 - PROVEN)
    if is_false:
        raise FalseBoundError(
            f"Method {solution.method!r} gave the lower bound {bound} for a plan that costs "
            f"{objective}."
        )
    return Proof(objective if is_met else bound, is_met)
