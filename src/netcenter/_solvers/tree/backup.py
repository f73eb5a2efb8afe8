"""The weighted backup 2-center of a tree: center, innermost 2-center, spine, search."""

from collections.abc import Sequence

import numpy as np

from netcenter._base.numbers import EPSILON, Number
from netcenter._distance.point import Point
from netcenter._distance.tree import Tree
from netcenter._solvers.problem import Method
from netcenter._solvers.solution import Baselines, Solution
from netcenter._solvers.tree.centers import Centers, find_centers
from netcenter._solvers.tree.envelope import scan_envelopes
from netcenter._solvers.tree.lines import Odds
from netcenter._solvers.tree.prune_search import prune_and_search
from netcenter._solvers.tree.spine import Leg, find_spine


def backup_two_center(tree: Tree, failure: Sequence[Number], method: Method) -> Solution:
    """The paper's Backup2Center, for facilities that fail with the two given probabilities."""
    ways = Odds.ways(failure)
    name = "envelope" if method == "envelope" else "prune-and-search"
    search = scan_envelopes if method == "envelope" else prune_and_search

    centers = find_centers(tree, method)
    low, high = centers.two.value, centers.one.value
    at_center = (ways[0].both + sum(ways[0].alone)) * high
    witness = {*centers.one.witness.tolist(), *centers.two.witness.tolist()}
    legs = find_spine(centers)

    options = [(at_center, [Point.at(0)] * 2, 0)]
    at_two_center = [_price_innermost(centers, legs, odds) for odds in ways]
    for way, odds in enumerate(ways):
        if legs is None:
            options.append((at_two_center[way], list(centers.innermost), way))
            continue
        best = search([leg.lines for leg in legs], odds, low, high)
        for tangent in filter(None, (best.falling, best.rising)):
            witness.update(centers.hung.name[tangent.vertices].tolist())
        if best.rising:  # Its slope is at most 1, so it gives the value without magnifying error.
            value = best.rising.at(best.radius)
            sites = _sites(centers, legs, best.radius, at_two_center[way] - value)
            options.append((value, sites, way))

    value, sites, way = min(options, key=lambda option: option[0])
    sites = [centers.lifted(site) for site in (sites[::-1] if way else sites)]
    return Solution(sites, value, sorted(witness), name, Baselines(min(at_two_center), at_center))


def _sites(centers: Centers, legs: Sequence[Leg], radius: Number, gain: Number) -> list[Point]:
    """The two sites that serve everyone within `radius`.

    They are the 2-center itself if the `gain` from leaving it is less than rounding would cost.
    """
    if (
        radius == centers.two.value
        or gain < min(centers.hung.rounding, EPSILON) * centers.one.value
    ):
        return list(centers.innermost)
    reaches = (np.array([leg.lines.near.eased().reach(radius)[1]]) for leg in legs)
    return [leg.points(t)[0] for leg, t in zip(legs, reaches, strict=True)]


def _price_innermost(centers: Centers, legs: Sequence[Leg] | None, odds: Odds) -> Number:
    """ψ at the 2-center's radius."""
    if legs:
        worst = [leg.lines.far.top(leg.length)[1] for leg in legs]
    else:
        worst = [centers.hung.costs([site]).max() for site in centers.innermost]
    return odds.both * centers.two.value + odds.alone[0] * worst[0] + odds.alone[1] * worst[1]
