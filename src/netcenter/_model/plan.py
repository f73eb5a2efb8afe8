"""The results: Site, Scenario, Plan and Step."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from netcenter._base.errors import InputError
from netcenter._base.numbers import Number
from netcenter._model.network import Network
from netcenter._solvers.solution import Baselines

if TYPE_CHECKING:
    import polars


@dataclass(frozen=True)
class Site:
    """A point `offset` from `vertex` on the edge to `toward`; `vertex` is the nearer end.

    At a vertex, `toward` is None and `offset` is 0. `x` and `y` are None without coordinates.

    >>> nc.center(nc.Network.from_edges([("a", "b", 8)], {"a": 3, "b": 1})).sites
    (Site(vertex='a', toward='b', offset=2.0, x=None, y=None),)
    """

    vertex: Hashable
    toward: Hashable | None = None
    offset: Number = 0
    x: float | None = None
    y: float | None = None


@dataclass(frozen=True)
class Scenario:
    """What happens when just the facilities numbered `working` work.

    `cost` is the largest demand x distance, and `worst` a vertex that bears it.
    `probability` is given that some facility works.

    >>> nc.evaluate(nc.Network.from_edges([("a", "b", 8)]), ["a"]).scenarios
    (Scenario(working=(0,), probability=1.0, cost=8.0, worst='b'),)
    """

    working: tuple[int, ...]
    probability: Number
    cost: Number
    worst: Hashable


@dataclass(frozen=True)
class Plan:
    """Sites, what they cost, and what was proven. `print(plan)` gives a summary.

    Attributes:
        sites: One for each facility, existing ones first.
        failure: Each facility's probability of failing.
        expected_cost: The expected worst demand x distance, given that some facility works.
        objective: The same, not divided by the chance that some facility works.
        lower_bound: No allowed sites have a smaller objective. None from `evaluate`.
        optimal: Whether `objective` is proven to be the least.
        scenarios: One for each set of working facilities that can occur.
        witness: Vertices whose demand alone forces `lower_bound`.
        method: The algorithm that ran.
        at: Where new sites were allowed: "anywhere", "vertices" or the candidates.
        existing: How many of `sites` were given and not chosen.

    >>> plan = nc.backup_center(nc.Network.from_edges([("a", "b", 8)]), failure=0.25)
    >>> plan.objective, plan.expected_cost, plan.optimal
    (3.0, 3.2, True)
    """

    sites: tuple[Site, ...]
    failure: tuple[Number, ...]
    expected_cost: Number
    objective: Number
    lower_bound: Number | None
    optimal: bool
    scenarios: tuple[Scenario, ...]
    witness: tuple[Hashable, ...]
    method: str
    at: Literal["anywhere", "vertices"] | tuple[Hashable, ...] = "anywhere"
    existing: int = 0
    _totals: Mapping[str, Number] | None = field(default=None, repr=False, compare=False)
    _baselines: Baselines | None = field(default=None, repr=False, compare=False)
    _network: Network | None = field(default=None, repr=False, compare=False)

    def assignment(self) -> "polars.DataFrame":
        """Each vertex's nearest and next facility, as indices into `sites`, with distance and cost.

        >>> plan = nc.evaluate(nc.Network.from_edges([("a", "b", 8)]), ["b", "a"])
        >>> plan.assignment().select("vertex", "nearest", "next", "next_distance").rows()
        [('a', 1, 0, 8.0), ('b', 0, 1, 8.0)]
        """
        from netcenter._ask.pricing import assignment

        if self._network is None:
            raise InputError(
                "A saved plan does not hold its network. Use "
                "evaluate(network, plan.sites, plan.failure).assignment()."
            )
        return assignment(self._network, self.sites)

    def to_dict(self) -> dict[str, Any]:
        """The plan as `--json` prints it.

        >>> nc.center(nc.Network.from_edges([("a", "b", 8)], {"a": 1})).to_dict()["sites"]
        [{'vertex': 'a', 'toward': None, 'offset': 0.0}]
        """
        from netcenter._write.documents import plan_to_dict

        return plan_to_dict(self)

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> "Plan":
        """Open what `to_dict` or `--json` saved, in this release or an earlier one.

        >>> plan = nc.center(nc.Network.from_edges([("a", "b", 8)]))
        >>> nc.Plan.from_dict(plan.to_dict()) == plan
        True
        """
        from netcenter._write.documents import plan_from_dict

        return plan_from_dict(saved)

    def __str__(self) -> str:
        from netcenter._write.summary import plan_text

        return plan_text(self)

    def _repr_html_(self) -> str:
        from netcenter._write.summary import plan_html

        return plan_html(self)


@dataclass(frozen=True)
class Step:
    """Two `sites` that are optimal for every equal failure probability from `start` to `end`.

    `costs` holds the worst cost with both working, with only the first, and with only the second.

    >>> step = nc.tradeoff(nc.Network.from_edges([("a", "b", 8)]))[0]
    >>> step.start, round(step.end, 4), step.costs
    (0.0, 0.3333, (0.0, 8.0, 8.0))
    """

    start: Number
    end: Number
    sites: tuple[Site, ...]
    costs: tuple[Number, Number, Number]
