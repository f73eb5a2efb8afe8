"""The public `Plan`, and its conversion to and from the internal record."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from netcenter._api.pickles import plan_from_state, plan_state
from netcenter._ask import request
from netcenter._ask.assignment import assignment
from netcenter._ask.figures import average_distance, distribution_of
from netcenter._base.errors import InputError
from netcenter._model.plan import Background, PlanFields, PlanRecord, fields_of
from netcenter._write.documents import plan_from_dict, plan_to_dict
from netcenter._write.outline import describe_plan
from netcenter._write.summary import Summary

if TYPE_CHECKING:
    import polars


@dataclass(frozen=True)
class Plan(PlanFields):
    """Sites, what they cost, and what was proven. `print(plan)` gives a summary.

    Attributes:
        sites: One for each facility, existing ones first.
        failure: Each facility's probability of failing.
        expected_cost: The expected worst demand x distance, given that some facility works.
        objective: The same, not divided by the chance that some facility works.
        lower_bound: No allowed sites have a smaller objective. None from `evaluate`.
        optimal: Whether `objective` is proven to be the least.
        scenarios: One for each set of working facilities that can occur. If over 8 may fail, only
            those with at most one failure. With `survive`, all working, and the worst failure.
        witness: Vertices whose demand alone forces `lower_bound`.
        method: The algorithm that ran.
        at: Where new sites were allowed: "anywhere", "vertices" or the candidates.
        existing: How many of `sites` were given and not chosen.
        survive: The plan holds whichever so many facilities fail.
        apart: No new facility is nearer than this to another.
        within: The distance that `cover` or `max_cover` was given.
        question: "worst-case", "median", "max-cover", "cover" or "cover-share". Each function
            says what its `objective` is.
        share: The part of the demand that `cover` was to reach, if not all.
        distinct: No new facility shares its vertex.

    >>> plan = nc.backup_center(nc.Network.from_edges([("a", "b", 8)]), failure=0.25)
    >>> plan.objective, plan.expected_cost, plan.optimal
    (3.0, 3.2, True)
    """

    _background: Background = field(default_factory=Background, repr=False, compare=False)

    @property
    def average_distance(self) -> float:
        """Weighted by demand, and expected over the failures, given that some facility works.

        >>> nc.evaluate(nc.Network.from_edges([("a", "b", 8)]), ["a"]).average_distance
        4.0
        """
        return average_distance(plan_record(self))

    def share_within(self, distance: float | Fraction | str) -> float:
        """The expected share of the demand that has a working facility so near, such as "8min".

        >>> nc.evaluate(nc.Network.from_edges([("a", "b", 8)]), ["a"], 0.5).share_within(5)
        0.25
        """
        plan = plan_record(self)
        return distribution_of(plan).share_within(
            request.distance(plan.network, distance, "within")
        )

    def assignment(self) -> "polars.DataFrame":
        """Each vertex's nearest and next facility, as indices into `sites`, with distance and cost.

        >>> plan = nc.evaluate(nc.Network.from_edges([("a", "b", 8)]), ["b", "a"])
        >>> plan.assignment().select("vertex", "nearest", "next", "next_distance").rows()
        [('a', 1, 0, 8.0), ('b', 0, 1, 8.0)]
        """
        return assignment(plan_record(self))

    def to_geopandas(self, layer: Literal["sites", "demand", "edges"] = "sites") -> Any:
        """A layer of the plan's GeoPackage as a GeoDataFrame. This needs GeoPandas.

        >>> plan = nc.center(nc.Network.from_points([(0, 0), (3, 4), (6, 8)]))
        >>> plan.to_geopandas().geometry.x.tolist()
        [3.0]
        """
        from netcenter._write.layers import as_geopandas

        return as_geopandas(plan_record(self), layer)

    def to_dict(self) -> dict[str, Any]:
        """The plan as `--json` prints it.

        >>> nc.center(nc.Network.from_edges([("a", "b", 8)], {"a": 1})).to_dict()["sites"]
        [{'vertex': 'a', 'toward': None, 'offset': 0.0}]
        """
        return plan_to_dict(plan_record(self))

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> "Plan":
        """Open what `to_dict` or `--json` saved, in this release or an earlier one.

        >>> plan = nc.center(nc.Network.from_edges([("a", "b", 8)]))
        >>> nc.Plan.from_dict(plan.to_dict()) == plan
        True
        """
        return public_plan(plan_from_dict(saved))

    def __str__(self) -> str:
        return describe_plan(Summary(plan_record(self))).text()

    def _repr_html_(self) -> str:
        return describe_plan(Summary(plan_record(self))).html()

    def __getstate__(self) -> dict[str, Any]:
        return plan_state(plan_record(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(vars(public_plan(plan_from_state(state))))


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. Its best `plan` so far says how far from a proof it is.

    `plans` has all that `rank` had found. In a notebook, `sys.last_value.plan` gets it afterwards.

    >>> try:
    ...     plan = nc.center(nc.Network.from_edges([("a", "b", 8)]))
    ... except nc.Interrupted as stop:
    ...     plan = stop.plan
    """

    def __init__(self, plans: Sequence[Plan]) -> None:
        super().__init__(plans)
        self.plan = plans[0]
        self.plans = tuple(plans)

    def __str__(self) -> str:
        return "The best plan so far is this exception's `plan`."


def public_plan(record: PlanRecord) -> Plan:
    """Wrap an internal plan record as a public `Plan`."""
    return Plan(**fields_of(record), _background=record.background)


def plan_record(plan: Plan) -> PlanRecord:
    """Return the internal record of a public `Plan`, refusing any other object."""
    if not isinstance(plan, Plan):
        raise InputError(f"Expected a Plan, got {type(plan).__name__}. See Plan.from_dict.")
    return PlanRecord(**fields_of(plan), background=plan._background)
