"""Says which demand is out of reach, when a question has no answer."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, Context

import numpy as np

from netcenter._ask.sites import client_name
from netcenter._base.errors import InputError
from netcenter._base.numbers import INFINITY, Array, Number
from netcenter._base.wording import counted, either, option, some_of
from netcenter._distance.facilities import Facilities
from netcenter._distance.point import Point
from netcenter._distance.space import Client
from netcenter._model.components import heaviest
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import Site
from netcenter._solvers.problem import Problem

_SAMPLE = 24
"""About so many clients are sampled to pick the sites that an error gives as an example."""


def check_reach(network: NetworkRecord, facilities: Facilities) -> None:
    """Refuse sites that leave some demand with no path from a working facility in some scenario."""
    for group in [facilities.safe] if facilities.safe else [[i] for i in facilities.risky]:
        if lost := _name_lost_demand(network, facilities.from_nearest(group) == INFINITY):
            start = some_of([network.site_labels[facilities.points[i].u] for i in group])
            alone = "" if len(group) == len(facilities) else ", if the others fail"
            raise InputError(
                f"No way leads from {start} to the demand at {lost}{alone}. {_remedy(network)}"
            )


def unreachable_demand_error(
    network: NetworkRecord, problem: Problem, witness: Sequence[Client]
) -> InputError:
    """Return the error that names unreachable demand, where every plan has an infinite cost.

    `witness` holds clients that the solver proved no plan can reach together.
    """
    space = problem.space
    allowed = problem.allowed
    assert allowed is not None
    usable = [*problem.existing, *map(Point.at, allowed if problem.new else ())]
    if lost := _name_lost_demand(network, space.distances(usable) == INFINITY):
        return InputError(
            f"No way leads from any allowed site to the demand at {lost}. {_remedy(network)}"
        )
    if not any(problem.failure):
        names = some_of([client_name(network, client) for client in witness])
        if_failing = f", if any {problem.survive:,} may fail" if problem.survive else ""
        return InputError(
            f"No plan with {counted(problem.p, 'facility', 'facilities')} can reach all the "
            f"demand at {names}{if_failing}. "
            f"Allow more facilities or sites. {_remedy(network)}"
        )
    clients = np.flatnonzero(space.demand)
    sample = [*witness[:_SAMPLE], *clients[:: 1 + len(clients) // _SAMPLE].tolist()]
    reached = np.isfinite(space.to_clients(sample)).sum(axis=0)[allowed]
    best = allowed[np.argsort(-reached, kind="stable")][: problem.new if problem.distinct else 1]
    new = map(Point.at, np.resize(best, problem.new))
    try:
        check_reach(network, Facilities(space, [*problem.existing, *new], problem.failure))
    except InputError as error:
        return InputError(f"No plan reaches all demand whichever facilities work. {error}")
    raise AssertionError("The search missed a plan that reaches all demand.")


def infinite_sum_error(
    network: NetworkRecord, problem: Problem, best: Sequence[Point]
) -> InputError:
    """Return the error that names the demand which even the `best` p-median sites cannot reach."""
    try:
        check_reach(network, Facilities(problem.space, best, problem.failure))
    except InputError as error:
        return InputError(f"No plan reaches all demand, whichever facilities work. {error}")
    raise AssertionError("A plan that reaches all demand has no finite cost.")


def unreachable_share_error(network: NetworkRecord, problem: Problem, within: Number) -> InputError:
    """Return the error for a share of demand that no plan can cover `within` a radius."""
    assert problem.allowed is not None
    distance = network.space.distances([*problem.existing, *map(Point.at, problem.allowed)])
    share = network.space.demand[distance <= within].sum() / network.space.demand.sum()
    why = ""
    if far := _name_lost_demand(network, distance > within):
        why = f", and not that at {far}"
    if any(problem.failure):
        why += ". Failures always leave some of it without a facility"
    return InputError(
        f"No number of facilities is enough: {100 * share:.4g}% of the demand is within "
        f"{float(within):,.10g} of an allowed site{why}. Lower {option('share')}, or raise "
        f"{option('within')}."
    )


def radius_too_small_error(
    network: NetworkRecord, problem: Problem, within: Number, witness: Sequence[Client]
) -> InputError:
    """Return the error for a radius `within` which no number of facilities covers all demand.

    It names the uncovered demand and, where that is known, the least radius that would do.
    """
    space = problem.space
    least = ""
    places = [client_name(network, client) for client in witness]
    names = some_of([f"{x.vertex} - {x.toward}" if isinstance(x, Site) else x for x in places])
    assert problem.allowed is not None
    usable = [*problem.existing, *map(Point.at, problem.allowed)]
    if not problem.survive and space.kind != "served-edges":
        distance = space.distances(usable)
        names = _name_lost_demand(network, distance > within)
        if (farthest := space.costs(distance).max()) < INFINITY:
            least = f" to {Context(6, ROUND_CEILING).create_decimal(f'{float(farthest):.13g}'):f}"
    few = (
        f"fewer than {problem.survive + 1:,} allowed sites are"
        if problem.survive
        else "no allowed site is"
    )
    return InputError(
        f"No number of facilities is enough: {few} within {float(within):,.10g} of the demand at "
        f"{names}. "
        f"Allow more sites, or raise {option('within')}{least}."
    )


def _name_lost_demand(network: NetworkRecord, is_lost: Array) -> str:
    """List the vertices with demand that `is_lost` marks, the heaviest first, for a message.

    The text is empty if there are none.
    """
    return heaviest(network, np.where(is_lost, network.space.demand.astype(float), 0))


def _remedy(network: NetworkRecord) -> str:
    """Return the sentence that tells the user what to do about unreachable demand."""
    if network.space.kind == "costs":
        return "Give the missing costs, or leave that demand out."
    largest = either(
        "add --component largest", "solve network.components()[0] (--component largest)"
    )
    return f"To keep the largest part in which every vertex can reach every other, {largest}."
