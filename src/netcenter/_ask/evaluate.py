"""Evaluates sites that the user gives, and finds the best plan to compare them with."""

from collections.abc import Hashable, Iterable, Sequence
from typing import SupportsFloat

from netcenter._ask import request
from netcenter._ask.objectives.worst_case import WorstCase
from netcenter._ask.plans import build_plan
from netcenter._ask.problems import check_exact
from netcenter._ask.question import At, Failure, Question
from netcenter._ask.reach import check_reach
from netcenter._ask.solve import solve
from netcenter._ask.streets import note_long_moves
from netcenter._base.errors import InputError
from netcenter._base.notices import overhearing, with_notices
from netcenter._distance.facilities import Facilities
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import Background, PlanRecord, Site

_QUICK_SECONDS = 1
_QUICK_VERTICES = 50_000


def evaluate_sites(
    whole: NetworkRecord,
    sites: Iterable[Hashable | Site],
    failure: Failure,
    within: SupportsFloat | str | None = None,
) -> PlanRecord:
    with overhearing() as notices:
        network = request.solvable_component(whole)
        check_exact(network)
        radius = request.radius_to_report(network, within)
        points = request.reachable_points(whole, network, sites, "Site")
        if not points:
            raise InputError("There are no sites to evaluate. Name at least one.")
        chances = request.probabilities(network, failure, len(points))
        facilities = Facilities(network.space, points, chances)
        objective = WorstCase()
        objective.check_sites(network, chances)
        if not network.space.is_metric:
            check_reach(network, facilities)
        evaluation = objective.evaluate(network, facilities)
        note_long_moves(network, facilities)
    background = Background.of(
        network, facilities=facilities, notices=tuple(notices), radius=radius
    )
    return build_plan(objective, evaluation, background)


def best_if_quick(
    own: PlanRecord, candidates: Sequence[Hashable] | None, existing: Sequence[Hashable]
) -> PlanRecord | None:
    """Return the best plan to compare the user's `own` with, if it is proven in no felt time."""
    network = own.network
    if len(network.space) > _QUICK_VERTICES and not (network.space.tree and len(own.sites) <= 2):
        return None
    kept = [i for i, site in enumerate(own.sites) if site.vertex in existing]
    if len(kept) == len(own.sites):
        return None
    failure = [own.failure[i] for i in sorted(range(len(own.sites)), key=lambda i: i not in kept)]
    is_easy = len(own.sites) - len(kept) <= 2 and network.space.kind == "network"
    at: At = candidates or ("anywhere" if is_easy else "vertices")
    question = Question(
        WorstCase,
        p=len(failure),
        failure=failure,
        at=at,
        existing=[own.sites[i] for i in kept],
        time_limit=_QUICK_SECONDS,
    )
    try:
        (best,), _ = with_notices(lambda: solve(network, question))
    except InputError:  # Such as a candidate in another component.
        return None
    return best if best.optimal else None
