"""The weighted backup 2-center of a tree in linear time, by Wang's algorithm (arXiv:1409.0098).

The objective ψ is convex in the radius within which the two sites serve everyone. So a falling and
a rising tangent bound it from below, and the vertices that give them are the witness.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import EPSILON, Number
from netcenter._distance.point import Point
from netcenter._distance.tree import Tree
from netcenter._solvers.problem import Method
from netcenter._solvers.solution import Baselines, Solution
from netcenter._solvers.tree.centers import Centers, find_centers
from netcenter._solvers.tree.envelope import scan_envelopes
from netcenter._solvers.tree.lines import Minimum, Odds
from netcenter._solvers.tree.prune_search import prune_and_search
from netcenter._solvers.tree.spine import Leg, find_spine


class _Candidate(NamedTuple):
    """Sites on the re-rooted tree and their objective. If `is_swapped`, the second comes first."""

    value: Number
    sites: list[Point]
    is_swapped: bool


def backup_two_center(tree: Tree, failure: Sequence[Number], method: Method) -> Solution:
    """Return the optimal sites for two facilities that fail with the given probabilities.

    This is the paper's Backup2Center.
    """
    name = "envelope" if method == "envelope" else "prune-and-search"
    minimise = scan_envelopes if method == "envelope" else prune_and_search

    # 1. Find the center and the 2-center. The optimal radius lies between their radii.
    centers = find_centers(tree, method)
    low, high = centers.two.value, centers.one.value

    # 2. Give each vertex its cost lines on the path between the sites of the 2-center.
    legs = find_spine(centers)

    # 3. Minimise ψ over the radii, for each assignment of the facilities to the path's two legs.
    assignments = Odds.assignments(failure)
    minima = []
    if legs is not None:
        minima = [minimise([leg.lines for leg in legs], odds, low, high) for odds in assignments]

    # 4. Place the facilities at the best radius.
    value, sites, baselines = _best_plan(centers, legs, assignments, minima)
    return Solution(sites, value, _witness(centers, minima), name, baselines)


def _best_plan(
    centers: Centers,
    legs: Sequence[Leg] | None,
    assignments: Sequence[Odds],
    minima: Sequence[Minimum],
) -> tuple[Number, list[Point], Baselines]:
    """Return the least objective, its sites on the original tree, and the two baselines.

    The candidates are the center and the minimum of ψ for each assignment. Without a spine, the
    2-center takes the place of those minima.
    """
    at_center = (assignments[0].both + sum(assignments[0].alone)) * centers.one.value
    at_two_center = [_objective_at_two_center(centers, legs, odds) for odds in assignments]

    candidates = [_Candidate(at_center, [Point.at(0)] * 2, is_swapped=False)]
    for i, baseline in enumerate(at_two_center):
        if legs is None:
            candidates.append(_Candidate(baseline, list(centers.innermost), is_swapped=i == 1))
        elif rising := minima[i].rising:
            # This tangent's slope is at most 1, so it gives the value without magnifying error.
            value = rising.at(minima[i].radius)
            sites = _sites(centers, legs, minima[i].radius, baseline - value)
            candidates.append(_Candidate(value, sites, is_swapped=i == 1))

    best = min(candidates, key=lambda candidate: candidate.value)
    sites = [centers.lifted(site) for site in (best.sites[::-1] if best.is_swapped else best.sites)]
    return best.value, sites, Baselines(min(at_two_center), at_center)


def _witness(centers: Centers, minima: Sequence[Minimum]) -> list[int]:
    """Return the vertices that force the optimum: those that fix R1, R2 and the tangents of ψ."""
    witness = {*centers.one.witness.tolist(), *centers.two.witness.tolist()}
    for minimum in minima:
        for tangent in filter(None, (minimum.falling, minimum.rising)):
            witness.update(centers.rerooted.name[tangent.vertices].tolist())
    return sorted(witness)


def _sites(centers: Centers, legs: Sequence[Leg], radius: Number, gain: Number) -> list[Point]:
    """Return the two sites nearest the center that serve everyone within `radius`.

    They are the 2-center itself if the `gain` from leaving it is less than rounding would cost.
    """
    if (
        radius == centers.two.value
        or gain < min(centers.rerooted.rounding, EPSILON) * centers.one.value
    ):
        return list(centers.innermost)
    reaches = (np.array([leg.lines.near.eased().reach(radius)[1]]) for leg in legs)
    return [leg.points(t)[0] for leg, t in zip(legs, reaches, strict=True)]


def _objective_at_two_center(centers: Centers, legs: Sequence[Leg] | None, odds: Odds) -> Number:
    """Return the objective ψ with the facilities at the innermost 2-center."""
    if legs:
        worst = [leg.lines.far.top(leg.length)[1] for leg in legs]
    else:
        worst = [centers.rerooted.costs([site]).max() for site in centers.innermost]
    return odds.both * centers.two.value + odds.alone[0] * worst[0] + odds.alone[1] * worst[1]
