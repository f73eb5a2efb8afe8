"""The questions that a user can ask."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from netcenter._api.network import Network, network_record
from netcenter._api.plan import Plan, plan_record, public_plan
from netcenter._ask.question import At, Failure, Question
from netcenter._ask.solve import price_sites, solve, tradeoff_steps
from netcenter._model.plan import PlanRecord, Site, Step
from netcenter._solvers.problem import Method
from netcenter._verify.audit import RejectedError, checks_made
from netcenter._write.documents import plan_from_dict, plan_to_dict


def backup_center(
    network: Network,
    failure: Failure,
    *,
    p: int = 2,
    at: At = "anywhere",
    existing: Iterable[Hashable | Site] = (),
    method: Method = "auto",
    time_limit: float | None = None,
) -> Plan:
    """Place `p` facilities that may fail, for the least expected worst demand x distance.

    Each vertex uses its nearest working facility, and facilities fail independently. For two
    facilities anywhere on a tree this takes linear time, by Wang's algorithm.

    Args:
        network: Where to place them.
        failure: One probability in [0, 1) for all facilities, or one for each.
        p: How many facilities, existing ones included.
        at: "anywhere" (along edges too), "vertices", or the labels of the candidate sites.
        existing: Facilities that stay where they are. They come first in `failure` and `sites`.
        method: "auto"; on trees "prune-and-search" or "envelope"; or "general".
        time_limit: Seconds after which a search returns its best plan so far, with a bound.

    >>> road = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)], exact=True)
    >>> nc.backup_center(road, failure=0.1).expected_cost
    Fraction(34, 11)
    >>> nc.backup_center(road, failure=0.1, at="vertices", existing=["a"]).sites[1].vertex
    'c'
    """
    question = Question(failure, p, at, existing, method, time_limit)
    return public_plan(solve(network_record(network), question))


def center(
    network: Network,
    p: int = 1,
    *,
    at: At = "anywhere",
    existing: Iterable[Hashable | Site] = (),
    method: Method = "auto",
    time_limit: float | None = None,
) -> Plan:
    """Place `p` facilities that never fail, for the least worst demand x distance.

    This is the weighted p-center, and the plan's `objective` is its radius. The keywords are
    those of `backup_center`.

    >>> road = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)])
    >>> [nc.center(road, p).objective for p in (1, 2, 3)]
    [5.0, 2.0, 0.0]
    """
    return backup_center(
        network, 0, p=p, at=at, existing=existing, method=method, time_limit=time_limit
    )


def evaluate(network: Network, sites: Iterable[Hashable | Site], failure: Failure = 0) -> Plan:
    """Price sites of your own, given as labels or as `Site`s.

    >>> road = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)])
    >>> nc.evaluate(road, ["a", nc.Site("c", toward="b", offset=1)]).objective
    4.0
    """
    return public_plan(price_sites(network_record(network), sites, failure))


def tradeoff(network: Network) -> tuple[Step, ...]:
    """The best two sites on a tree for every equal failure probability, in O(n log n) time.

    The steps tile [0, 1). The first holds a 2-center, and the last has both at the center.

    >>> road = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)], exact=True)
    >>> [(str(step.start), str(step.end)) for step in nc.tradeoff(road)]
    [('0', '1/3'), ('1/3', '1')]
    """
    return tradeoff_steps(network_record(network))


def verify(network: Network, plan: Plan | Mapping[str, Any]) -> bool:
    """Check a plan, or its saved form, by plain methods that share no code with the solvers.

    Prices the sites again, and solves the witness again to confirm the lower bound. Returns True,
    or raises `NetcenterError` with what is wrong. Warns if the witness is too large to solve.

    >>> road = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)])
    >>> saved = nc.center(road).to_dict()
    >>> nc.verify(road, saved)
    True
    >>> try:
    ...     nc.verify(road, saved | {"objective": 4.0})
    ... except nc.NetcenterError as error:
    ...     print(error)
    The plan's objective is 4, but its sites give 5.
    """
    record = plan_record(plan) if isinstance(plan, Plan) else opened_to_verify(plan)
    list(checks_made(network_record(network), record))
    return True


def opened_to_verify(saved: Mapping[str, Any]) -> PlanRecord:
    """An exact plan is saved twice over, and a reader may trust either copy."""
    plan = plan_from_dict(saved)
    for key, value in plan_to_dict(plan).items() if "exact" in saved else ():
        if key in saved["exact"] and saved.get(key) != value:
            raise RejectedError(f"The plan's {key} differs from its exact {key}.")
    return plan
