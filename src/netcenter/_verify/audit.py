"""The checks that `verify` makes, in order."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from netcenter._base.wording import either, option
from netcenter._model.components import connected
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import PlanRecord
from netcenter._verify.case import TOLERANCE, PlanOnNetwork, RejectedError
from netcenter._verify.lower_bound import check_bound, separations
from netcenter._verify.metric import Location
from netcenter._verify.sums import check_sums
from netcenter._verify.worst_costs import check_worst_costs

_MOST_FAILING = 20
_EARLIER_DEFAULTS = {"join": "ends", "attach": "vertex", "demand": "base"}
_NEWER_RULES = {
    "levels": "lines on different levels now stay apart",
    "access": "OpenStreetMap's barriers, access tags and ferries now count",
    "placing": "points now go only to a road that can serve them",
    "names": "a point of demand on the end of a line is now that vertex",
}
_FLAGS = {
    "one-way": "directed",
    "served-edges": "serve_edges",
    "costs": "costs",
    "points": "straight_line",
}


def checks_made(network: NetworkRecord, plan: PlanRecord) -> Iterator[str]:
    """Run each check of the plan in turn, and yield a line that says what it found.

    Raise `RejectedError` at the first check that fails.
    """
    _check_network_kind(network, plan)
    case = PlanOnNetwork(connected(network, quietly=True), plan)
    if plan.background.totals:
        try:
            _check_totals(case, plan.background.totals)
        except RejectedError as error:
            raise RejectedError(f"{error}{_reading_hints(network, plan)}") from None
        yield "The network has the size, total length and total demand that the plan records."
    locations = _check_sites(case)
    _check_rules(case, locations)
    yield "Every site lies on the network, where the plan allows it."
    try:
        yield (check_sums if case.question.is_sum else check_worst_costs)(case, locations)
    except RejectedError as error:
        if network.space.kind != "one-way":
            raise RejectedError(f"{error}{_reading_hints(network, plan)}") from None
        turn = either("--toward-facility", "network.reversed()")
        raise RejectedError(
            f"{error} Was it made for the other direction of travel? See {turn}."
        ) from None
    yield check_bound(case, locations)


def _check_network_kind(network: NetworkRecord, plan: PlanRecord) -> None:
    """Reject a plan made for another kind of network, naming the read option that differs."""
    made, read = plan.background.kind, network.space.kind
    if made != read:
        how = (
            f"with {option(_FLAGS[made], True, of='read')}"
            if made in _FLAGS
            else f"without {option(_FLAGS[read], True, of='read')}"
        )
        raise RejectedError(f"The plan was made for a different network: one that is read {how}.")


def _check_totals(case: PlanOnNetwork, recorded: Mapping[str, Any]) -> None:
    """Reject the plan if the network's counts and totals differ from those that it recorded."""
    for key, found in case.network.totals.items():
        claim = f"The plan was made for a different network: its {key.replace('_', ' ')}"
        if isinstance(found, int):
            claim += " count"
        case.require_equal(claim, recorded.get(key, found), "this one's is", found, TOLERANCE)


def _reading_hints(network: NetworkRecord, plan: PlanRecord) -> str:
    """Return hints, to append to a rejection, on how to read the network as the plan had it."""
    rules = dict.fromkeys(network.origin.new_rules)
    hints = ""
    if older := [
        option(x, _EARLIER_DEFAULTS[x], of="read") for x in rules if x in _EARLIER_DEFAULTS
    ]:
        release = "an earlier" if "demand" in rules else "the first"
        hints += f" If the plan is from {release} release, read with {' and '.join(older)}."
    if reasons := [_NEWER_RULES[rule] for rule in rules if rule in _NEWER_RULES]:
        hints += (
            f" A plan from an earlier release no longer fits, because {' and '.join(reasons)}. "
            "Solve again."
        )
    if network.places is not None and (plan.existing or not isinstance(plan.at, str)):
        again = either("give the same --candidates and --existing", "add them with with_points")
        hints += f" If its sites were points on a map, {again}."
    return hints


def _check_sites(case: PlanOnNetwork) -> list[Location]:
    """Check the sites and their failure probabilities, and return the sites' locations."""
    plan = case.plan
    if not plan.sites or len(plan.sites) != len(plan.failure):
        raise RejectedError("The plan does not have one failure probability for each site.")
    if not all(0 <= x < 1 for x in plan.failure) or (
        sum(x > 0 for x in plan.failure) > _MOST_FAILING and not case.question.is_sum
    ):
        raise RejectedError("The plan's failure probabilities are out of range.")
    if not 0 <= plan.existing <= len(plan.sites):
        raise RejectedError("The plan has more existing sites than sites.")
    if not isinstance(plan.at, tuple) and plan.at not in ("anywhere", "vertices"):
        raise RejectedError(f"The plan allows sites at {plan.at!r}, which means nothing.")
    for site in plan.sites[plan.existing :] if plan.at != "anywhere" else ():
        if site.toward is not None or (plan.at != "vertices" and site.vertex not in plan.at):
            raise RejectedError(f"The site near {site.vertex!r} is not among those allowed.")
    return [case.site(site) for site in plan.sites]


def _check_rules(case: PlanOnNetwork, locations: Sequence[Location]) -> None:
    """Reject the plan if its sites or settings break `survive`, `distinct` or `apart`."""
    plan = case.plan
    assumes_no_failure = plan.survive or case.question.covers_everyone
    if (
        plan.survive < 0
        or (assumes_no_failure and any(plan.failure))
        or ((plan.survive or plan.apart) and plan.at == "anywhere")
    ):
        raise RejectedError("The plan's rules do not go together.")
    for i, location in enumerate(
        locations[plan.existing :] if plan.survive or plan.distinct else (), plan.existing
    ):
        if location in locations[:i]:
            raise RejectedError(f"Two facilities share the site {plan.sites[i].vertex!r}.")
    for i, location in enumerate(locations if plan.apart else ()):
        later = [next(iter(other)) for other in locations[max(i + 1, plan.existing) :]]
        if (nearest := separations(case, location)[later].min(initial=math.inf)) < plan.apart * (
            1 - TOLERANCE
        ):
            raise RejectedError(
                f"Facility {i + 1} is {nearest:.12g} from another, and not "
                f"{float(plan.apart):.12g}."
            )
