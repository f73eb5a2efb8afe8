"""The best two sites for every equal failure probability ρ, on any kind of distance.

Divided by 1 - ρ, a plan's objective is (1 - ρ) A + ρ B: A is its cost when both work, and B the sum
of its costs when one does. That is a line in ρ. Solve where two known lines cross, until no solve
finds a lower one.
"""

from dataclasses import replace
from fractions import Fraction

from netcenter._base import progress
from netcenter._base.numbers import INFINITY, NEGLIGIBLE, Number
from netcenter._solvers.methods import run_solver
from netcenter._solvers.problem import Problem
from netcenter._solvers.tree.envelope_tradeoff import Stage

_RARE = 1e-6
"""This probability stands for 0 where the plan for 0 strands some client after a failure."""


def stages_by_search(problem: Problem) -> list[Stage]:
    """Return the optimal two sites for every common failure probability, by repeated solves.

    The list is empty if no plan has a finite cost when one facility fails.
    """
    zero = 0 * problem.failure[0]

    def best_at(chance: Number) -> Stage | None:
        solution = run_solver(replace(problem, failure=[chance] * 2), "auto")
        if not solution.has_plan:
            return None
        sites = list(solution.sites)
        both, first, second = (problem.space.worst(x)[1] for x in (sites, sites[:1], sites[1:]))
        return Stage(zero, sites, (both, first, second))

    last = best_at(_nearly_one(problem))
    first = best_at(zero)
    if first is not None and max(first.costs) == INFINITY:
        first = best_at(_RARE)
    if first is None or last is None:
        return []
    done = [first]
    waiting = [last]
    while waiting and not problem.clock.expired():
        progress.status("Solving", f"failure probabilities from {float(done[-1].start):.1%}")
        left, right = done[-1], waiting[-1]
        rise, fall = (
            _height(right, zero) - _height(left, zero),
            _height(left, 1) - _height(right, 1),
        )
        if problem.is_settled(_height(right, 1), _height(left, 1)):  # It is nowhere better.
            waiting.pop()
        elif problem.is_settled(_height(left, left.start), _height(right, left.start)):
            done[-1] = waiting.pop()._replace(start=left.start)
        else:
            crossing = rise / (rise + fall)
            between = best_at(crossing)
            assert between is not None
            if problem.is_settled(_height(between, crossing), _height(left, crossing)):
                done.append(waiting.pop()._replace(start=crossing))
            else:
                waiting.append(between)
    return done


def _height(stage: Stage, chance: Number) -> Number:
    """Return a stage's objective at failure probability `chance`, divided by 1 - `chance`."""
    both, first, second = stage.costs
    return (1 - chance) * both + chance * (first + second)


def _nearly_one(problem: Problem) -> Number:
    return 1 - (NEGLIGIBLE if problem.negligible else Fraction(1, 10**30))
