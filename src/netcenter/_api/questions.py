"""The questions that a user can ask."""

from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from netcenter._api.network import Network, network_record
from netcenter._api.plan import Interrupted, Plan, plan_record, public_plan
from netcenter._ask.evaluate import By, evaluate_sites
from netcenter._ask.objectives.cover_share import fewest_for
from netcenter._ask.objectives.max_cover import MaxCover
from netcenter._ask.objectives.median import Median
from netcenter._ask.objectives.worst_case import WorstCase
from netcenter._ask.question import At, Failure, Question
from netcenter._ask.solve import SolveInterrupted, solve
from netcenter._base.checks import number
from netcenter._base.numbers import PROVEN
from netcenter._model.plan import PlanRecord, Site, Step
from netcenter._solvers.problem import Method
from netcenter._write.documents import plan_from_dict, plan_to_dict

__all__ = [
    "backup_center",
    "center",
    "cover",
    "evaluate",
    "max_cover",
    "median",
    "rank",
    "tradeoff",
    "verify",
]


def backup_center(
    network: Network,
    failure: Failure,
    *,
    p: int = 2,
    at: At = "anywhere",
    existing: Iterable[Hashable | Site] = (),
    method: Method = "auto",
    time_limit: float | None = None,
    apart: float | Fraction | str | None = None,
    distinct: bool = False,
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
        apart: The least distance from a new facility to any other. Sites are then at vertices.
        distinct: Give each new facility a vertex that holds no other.

    >>> road = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)], exact=True)
    >>> nc.backup_center(road, failure=0.1).expected_cost
    Fraction(34, 11)
    >>> nc.backup_center(road, failure=0.1, at="vertices", existing=["a"]).sites[1].vertex
    'c'
    """
    question = Question(
        WorstCase,
        p=p,
        failure=failure,
        at=at,
        existing=existing,
        apart=apart,
        distinct=distinct,
        method=method,
        time_limit=time_limit,
    )
    return _answers(network, question)[0]


def center(
    network: Network,
    p: int = 1,
    *,
    at: At = "anywhere",
    existing: Iterable[Hashable | Site] = (),
    method: Method = "auto",
    time_limit: float | None = None,
    survive: int = 0,
) -> Plan:
    """Place `p` facilities that never fail, for the least worst demand x distance.

    This is the weighted p-center, and the plan's `objective` is its radius. With `survive=k`, it is
    the worst cost whichever `k` facilities fail, and the sites are different vertices. The other
    keywords are those of `backup_center`.

    >>> road = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)])
    >>> [nc.center(road, p).objective for p in (1, 2, 3)]
    [5.0, 2.0, 0.0]
    """
    question = Question(
        WorstCase,
        p=p,
        at=at,
        existing=existing,
        survive=survive,
        method=method,
        time_limit=time_limit,
    )
    return _answers(network, question)[0]


def cover(
    network: Network,
    within: float | Fraction | str,
    *,
    share: float | str | None = None,
    failure: Failure = 0,
    survive: int = 0,
    at: At = "vertices",
    existing: Iterable[Hashable | Site] = (),
    time_limit: float | None = None,
) -> Plan:
    """Place the fewest facilities that leave no demand farther than the distance `within`.

    That may be a quantity such as "8min" or "1.5km", here and wherever a distance is asked for.
    How much demand a vertex has does not matter. The plan's `objective` is the number of
    facilities, existing ones included, and its costs are distances. With `survive=k` the distance
    holds whichever `k` facilities fail. The other keywords are those of `backup_center`.

    With `share`, only that part of the demand must be reached, on average over the failures. Then
    `failure` is one probability, or one for each existing facility and one for all the new.

    >>> road = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)])
    >>> [len(nc.cover(road, within).sites) for within in (6, 4, 3)]
    [1, 2, 3]
    """
    question = Question(
        fewest_for(share),
        failure=failure,
        at=at,
        existing=existing,
        within=within,
        share=share,
        survive=survive,
        time_limit=time_limit,
    )
    return _answers(network, question)[0]


def median(
    network: Network,
    p: int = 1,
    *,
    failure: Failure = 0,
    at: At = "vertices",
    existing: Iterable[Hashable | Site] = (),
    distinct: bool = False,
    time_limit: float | None = None,
) -> Plan:
    """Place `p` facilities that may fail, at vertices, for the least average distance.

    The plan's `objective` is that of `backup_center`, with the total of demand x distance in place
    of the worst. Any number may fail, and the new ones must be equally likely to. With `distinct`,
    each new facility gets a vertex that holds no other. The other keywords are `backup_center`'s.

    >>> road = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)])
    >>> plan = nc.median(road)
    >>> plan.sites[0].vertex, plan.objective
    ('b', 10.0)
    """
    question = Question(
        Median,
        p=p,
        failure=failure,
        at=at,
        existing=existing,
        distinct=distinct,
        time_limit=time_limit,
    )
    return _answers(network, question)[0]


def max_cover(
    network: Network,
    p: int,
    within: float | str,
    *,
    failure: Failure = 0,
    at: At = "vertices",
    existing: Iterable[Hashable | Site] = (),
    distinct: bool = False,
    time_limit: float | None = None,
) -> Plan:
    """Place `p` facilities that may fail, to reach the most demand within a distance.

    The plan's `objective` is the expected demand that has no working facility so near, and the
    case that all fail counts. The keywords are those of `median`.

    >>> road = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)], {"a": 1, "b": 1, "c": 5})
    >>> nc.max_cover(road, 1, within=5).objective
    2.0
    """
    question = Question(
        MaxCover,
        p=p,
        failure=failure,
        at=at,
        existing=existing,
        within=within,
        distinct=distinct,
        time_limit=time_limit,
    )
    return _answers(network, question)[0]


def rank(
    network: Network,
    failure: Failure,
    count: int,
    *,
    p: int = 2,
    at: At = "vertices",
    existing: Iterable[Hashable | Site] = (),
    time_limit: float | None = None,
    distinct: bool = False,
) -> tuple[Plan, ...]:
    """The `count` best plans of `backup_center` in order, each with another set of vertices.

    Two facilities at one vertex are such a set if either may fail, unless `distinct` is given.
    There are fewer plans if there are fewer sets. Each has the first one's `lower_bound`.

    >>> road = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)])
    >>> [round(plan.objective, 2) for plan in nc.rank(road, 0.1, 3)]
    [4.68, 5.04, 5.94]
    """
    question = Question(
        WorstCase,
        p=p,
        failure=failure,
        at=at,
        existing=existing,
        distinct=distinct,
        count=count,
        time_limit=time_limit,
    )
    return _answers(network, question)


def _answers(network: Network, question: Question) -> tuple[Plan, ...]:
    """Solve a question and return its public plans, the best first.

    If Ctrl-C stops the solver, raise `Interrupted` with the plans that it had found.
    """
    try:
        plans = solve(network_record(network), question)
    except SolveInterrupted as stop:
        raise Interrupted(list(map(public_plan, stop.plans))) from None
    return tuple(map(public_plan, plans))


def evaluate(
    network: Network,
    sites: Iterable[Hashable | Site],
    failure: Failure = 0,
    *,
    by: By | None = None,
    within: float | Fraction | str | None = None,
) -> Plan:
    """Work out how well sites of your own would serve. Give them as labels or as `Site`s.

    Args:
        network: Where they are.
        sites: One for each facility.
        failure: One probability in [0, 1) for all facilities, or one for each.
        by: "worst", "average" or "coverage". The plan's `objective` is then what `backup_center`,
            `median` or `max_cover` would give for these sites. Without it, that is the worst case;
            but if over 20 facilities may fail, coverage if `within` is given, or else the average.
        within: The distance for coverage. With any measure, the summary gives the share within it.

    >>> road = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)])
    >>> nc.evaluate(road, ["a", nc.Site("c", toward="b", offset=1)]).objective
    4.0
    >>> nc.evaluate(road, ["a"], by="average").objective
    14.0
    """
    return public_plan(evaluate_sites(network_record(network), sites, failure, by, within))


def tradeoff(
    network: Network, *, at: At = "anywhere", existing: Iterable[Hashable | Site] = ()
) -> tuple[Step, ...]:
    """The best two sites for every equal failure probability.

    The steps tile [0, 1). The first holds a 2-center, and in the last each new site is a center.
    Anywhere on a tree this takes O(n log n) time, and otherwise about two solves for each step.

    >>> road = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)], exact=True)
    >>> [(str(step.start), str(step.end)) for step in nc.tradeoff(road)]
    [('0', '1/3'), ('1/3', '1')]
    """
    from netcenter._ask.steps import tradeoff_steps

    return tradeoff_steps(network_record(network), at, existing)


def verify(network: Network, plan: Plan | Mapping[str, Any]) -> bool:
    """Check a plan, or its saved form, by plain methods that share no code with the solvers.

    Prices the sites again, and solves the witness again to confirm the lower bound. Returns True,
    or raises `NetcenterError` with what is wrong. Warns of any check that it leaves out.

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
    from netcenter._verify.audit import checks_made

    record = plan_record(plan) if isinstance(plan, Plan) else opened_to_verify(plan)
    list(checks_made(network_record(network), record))
    return True


def opened_to_verify(saved: Mapping[str, Any]) -> PlanRecord:
    """Read a saved plan for verification, rejecting a document that contradicts itself.

    Its probabilities must add up to 1. An exact plan is saved both as floats and as ratios, and the
    two must agree, because a reader may trust either copy.
    """
    from netcenter._verify.case import RejectedError

    plan = plan_from_dict(saved)
    claimed = number(saved.get("unlisted_probability", 0), False)
    if claimed is None or abs(float(claimed) - float(plan.unlisted_probability)) > PROVEN:
        raise RejectedError("The plan's probabilities do not add up to 1.")
    for key, value in plan_to_dict(plan).items() if "exact" in saved else ():
        if key in saved["exact"] and saved.get(key) != value:
            raise RejectedError(f"The plan's {key} differs from its exact {key}.")
    return plan
