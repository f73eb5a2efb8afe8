"""Evaluates sites that the user gives, and finds the best plan to compare them with."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Literal, SupportsFloat, TypeAlias

from netcenter._ask import request
from netcenter._ask.objectives.max_cover import MaxCover
from netcenter._ask.objectives.median import Median
from netcenter._ask.objectives.objective import Objective, objective_of
from netcenter._ask.objectives.worst_case import MOST_FAILING, WorstCase
from netcenter._ask.plans import build_plan
from netcenter._ask.problems import check_exact
from netcenter._ask.question import Failure, Question
from netcenter._ask.solve import solve
from netcenter._ask.street_names import note_long_snaps
from netcenter._ask.unreachable import check_reach
from netcenter._base.errors import InputError
from netcenter._base.notices import record_notices, with_notices
from netcenter._base.numbers import INFINITY, Number, is_exact
from netcenter._base.units import typed_unit
from netcenter._base.wording import option
from netcenter._distance.facilities import Facilities
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import Background, PlanRecord, Site

By: TypeAlias = Literal["worst", "average", "coverage"]

MEASURES: dict[By, type[Objective]] = {"worst": WorstCase, "average": Median, "coverage": MaxCover}
"""The objective that each choice of `by` stands for."""

_QUICK_SECONDS = 3
"""How long the search for a plan to compare with may take."""


def evaluate_sites(
    whole: NetworkRecord,
    sites: Iterable[Hashable | Site],
    failure: Failure,
    by: By | None = None,
    within: SupportsFloat | str | None = None,
) -> PlanRecord:
    """Return the plan that the given sites make, evaluated by the measure `by`.

    Nothing is optimised. `within` is the radius for coverage, or for the share that is reported.
    """
    if by is not None and (not isinstance(by, str) or by not in MEASURES):
        raise InputError(f"{option('by')} takes {' or '.join(map(repr, MEASURES))}; got {by!r}.")
    with record_notices() as notices:
        network = request.solvable_component(whole)
        check_exact(network)
        radius = request.radius_to_report(network, within)
        points = request.reachable_points(whole, network, sites, "Site")
        if not points:
            raise InputError("There are no sites to evaluate. Name at least one.")
        chances = request.probabilities(network, failure, len(points))
        facilities = Facilities(network.space, points, chances)
        measure = MEASURES[by or _default_measure(facilities, radius)]
        if measure.has_radius and radius is None:
            raise InputError(f"Coverage needs a distance. Add {option('within')}.")
        objective = measure(within=radius if measure.has_radius else None)
        objective.check_sites(network, chances)
        evaluation = objective.evaluate(network, facilities)
        if evaluation.objective == INFINITY:
            check_reach(network, facilities)
        note_long_snaps(network, facilities)
    background = Background.of(
        network,
        facilities=facilities,
        notices=tuple(notices),
        radius=None if measure.has_radius else radius,
        by=by,
        typed_unit=typed_unit(within),
    )
    return build_plan(objective, evaluation, background)


def _default_measure(facilities: Facilities, radius: Number | None) -> By:
    """Choose the measure for given sites, if the user chose none.

    That is the worst case, unless too many facilities may fail for it and the network supports
    sums. Then it is coverage if there is a `radius`, and otherwise the average.
    """
    space = facilities.space
    has_sums = space.kind != "served-edges" and not is_exact(space.demand)
    if len(facilities.risky) <= MOST_FAILING or not has_sums:
        return "worst"
    return "average" if radius is None else "coverage"


def best_for_comparison(
    own: PlanRecord, candidates: Sequence[Hashable] | None, existing: Sequence[Hashable]
) -> PlanRecord:
    """Search briefly for the best plan of as many sites as the user's `own`, by the same measure.

    Those of the sites that are `existing` stay, unless they all are. Raises `InputError` if the
    question cannot be asked.
    """
    network = own.network
    objective = objective_of(own)
    kept = [i for i, site in enumerate(own.sites) if site.vertex in existing]
    if len(kept) == len(own.sites):
        kept = []
    order = sorted(range(len(own.sites)), key=lambda i: i not in kept)
    is_easy = len(own.sites) - len(kept) <= 2 and network.space.kind == "network"
    question = Question(
        type(objective),
        p=len(own.sites),
        failure=[own.failure[i] for i in order],
        at=candidates or ("anywhere" if is_easy else "vertices"),
        existing=[own.sites[i] for i in kept],
        within=objective.within,
        time_limit=_QUICK_SECONDS,
    )
    (best,), _ = with_notices(lambda: solve(network, question))
    return best
