"""Finds the best two sites for every failure probability, as intervals of that probability."""

from collections.abc import Hashable, Iterable
from dataclasses import replace

import numpy as np

from netcenter._ask.objectives.worst_case import WorstCase
from netcenter._ask.problems import pose
from netcenter._ask.question import At, Question
from netcenter._ask.sites import as_number, negligible_move, site_at, snapped
from netcenter._ask.unreachable import unreachable_demand_error
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import Site, Step
from netcenter._solvers.on_tree import stages_on_tree
from netcenter._solvers.tradeoff import stages_by_search


def tradeoff_steps(
    network: NetworkRecord,
    at: At = "anywhere",
    existing: Iterable[Hashable | Site] = (),
    time_limit: float | None = None,
) -> tuple[Step, ...]:
    """Return the intervals of failure probability, each with the two sites that are optimal in it.

    The result is empty if the time runs out.
    """
    _, posed = pose(
        network, Question(WorstCase, p=2, at=at, existing=existing, time_limit=time_limit)
    )
    problem = posed.problem
    network = posed.network
    with np.errstate(over="ignore", under="ignore"):
        stages = (
            stages_on_tree(problem)
            if problem.is_classic and problem.space.tree
            else stages_by_search(problem)
        )
    if problem.clock.was_interrupted:
        raise KeyboardInterrupt
    if problem.clock.expired():
        return ()
    if not stages:
        raise unreachable_demand_error(network, replace(problem, failure=[0.5] * 2), ())
    tolerance = negligible_move(network, stages[0].costs[0])
    steps = []
    for stage, end in zip(stages, [stage.start for stage in stages[1:]] + [1], strict=True):
        sites = tuple(site_at(network, snapped(point, tolerance)) for point in stage.sites)
        start, end, both, first, second = (
            as_number(network, x) for x in (stage.start, end, *stage.costs)
        )
        steps.append(Step(start, end, sites, (both, first, second)))
    return tuple(steps)
