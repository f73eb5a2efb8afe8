"""The best two sites for every failure probability."""

from collections.abc import Hashable, Iterable
from dataclasses import replace

import numpy as np

from netcenter._ask.objectives.worst_case import WorstCase
from netcenter._ask.problems import pose
from netcenter._ask.question import At, Question
from netcenter._ask.reach import out_of_reach
from netcenter._ask.sites import as_number, negligible_move, site_at, snapped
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
    """Empty if the time runs out."""
    _, posed = pose(
        network, Question(WorstCase, p=2, at=at, existing=existing, time_limit=time_limit)
    )
    problem, network = posed.problem, posed.network
    with np.errstate(over="ignore", under="ignore"):
        found = (
            stages_on_tree(problem)
            if problem.is_classic and problem.space.tree
            else stages_by_search(problem)
        )
    if problem.clock.was_interrupted:
        raise KeyboardInterrupt
    if problem.clock.expired():
        return ()
    if not found:
        raise out_of_reach(network, replace(problem, failure=[0.5] * 2), ())
    tolerance, steps = negligible_move(network, found[0].costs[0]), []
    for stage, end in zip(found, [stage.start for stage in found[1:]] + [1], strict=True):
        sites = tuple(site_at(network, snapped(point, tolerance)) for point in stage.sites)
        start, end, both, first, second = (
            as_number(network, x) for x in (stage.start, end, *stage.costs)
        )
        steps.append(Step(start, end, sites, (both, first, second)))
    return tuple(steps)
