"""Results, as plain records."""

from collections.abc import Hashable, Mapping
from dataclasses import KW_ONLY, dataclass, field, fields
from typing import Any, Literal, NamedTuple

from netcenter._base.errors import InputError
from netcenter._base.notices import Notice
from netcenter._base.numbers import Number
from netcenter._distance.facilities import Facilities
from netcenter._distance.space import NetworkKind
from netcenter._model.figures import Performance
from netcenter._model.network import NetworkRecord
from netcenter._solvers.scenarios import MOST_LISTED, risky
from netcenter._solvers.solution import Baselines

MOST_NAMED = 8
"""Places in one sentence."""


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

    `cost` is the largest demand x distance, and `worst` a vertex that bears it. Where edges are
    served, a `worst` between vertices is a `Site`.
    `probability` is given that some facility works.

    >>> nc.evaluate(nc.Network.from_edges([("a", "b", 8)]), ["a"]).scenarios
    (Scenario(working=(0,), probability=1.0, cost=8.0, worst='b'),)
    """

    working: tuple[int, ...]
    probability: Number
    cost: Number
    worst: Hashable


@dataclass(frozen=True)
class PlanFields:
    """What a plan says. The public `Plan` explains each field."""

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
    survive: int = 0
    apart: Number = 0
    within: Number | None = None
    _: KW_ONLY
    question: str = "worst-case"
    share: float | None = None
    distinct: bool = False


class Burden(NamedTuple):
    """The worst-served client's demand and distance, and the longest distance, in one scenario."""

    demand: float
    distance: float
    longest: float


@dataclass(frozen=True)
class Details:
    """What a reader wants to know of a plan, and a solver does not."""

    burdens: tuple[Burden, ...]
    """One for each scenario."""
    shares: tuple[float, ...] | None
    """Each facility's share of the demand while all work."""
    separation: float | None
    """The distance between two facilities."""
    even_demand: float | None
    """The demand of every vertex that has any, if that is the same for all."""
    what: str
    """A sentence on what was solved."""
    streets: tuple[str | None, ...] = ()
    """If there are street names: how to tell each of the plan's `places` by them."""
    performance: Performance | None = None


class Units(NamedTuple):
    length: str | None = None
    demand: str | None = None


@dataclass(frozen=True)
class Background:
    """What is known about a plan besides its fields."""

    totals: Mapping[str, Number] | None = None
    """Those of the network that it was made for."""
    baselines: Baselines | None = None
    network: NetworkRecord | None = None
    """The component that was solved. A plan that was saved as JSON has lost it."""
    kind: NetworkKind = "network"
    units: Units = Units()  # noqa: RUF009  A tuple does not change.
    details: Details | None = None
    """Those that were saved. Otherwise they are worked out from the network when needed."""
    without_apart: Number | None = None
    """The objective of the best plan found without `apart`."""
    notices: tuple[Notice, ...] = ()
    """Those given on the way to the plan, besides the ones that its network keeps."""
    radius: Number | None = None
    """A distance within which the reader wants to know the share of the demand."""
    by: str | None = None
    """The measure that the user chose for `evaluate`, if any."""
    typed_unit: str | None = None
    """The unit in which the user gave `within`, if any."""
    facilities: Facilities | None = None
    """The sites as points of `network`, with the distances from them that are known so far."""

    worked_out: list[Details] = field(default_factory=list, init=False)
    """Keeps the details once they have been worked out from the network."""

    @classmethod
    def of(cls, network: NetworkRecord, **others: Any) -> "Background":
        """Return a background with the network's totals, kind and units, plus `others`."""
        units = Units(network.origin.length_unit, network.origin.demand_unit)
        return cls(network.totals, network=network, kind=network.space.kind, units=units, **others)


@dataclass(frozen=True)
class PlanRecord(PlanFields):
    """A plan as inner code sees it: its public fields and their background."""

    background: Background = field(default_factory=Background, compare=False)

    @property
    def network(self) -> NetworkRecord:
        if self.background.network is None:
            raise _lost_its_network()
        return self.background.network

    @property
    def facilities(self) -> Facilities:
        if self.background.facilities is None:
            raise _lost_its_network()
        return self.background.facilities

    @property
    def places(self) -> list[Hashable]:
        """Return the vertex labels and `Site`s that the plan's summary may mention."""
        worst = (scenario.worst for scenario in self.scenarios)
        return list(dict.fromkeys([*self.sites, *worst, *self.witness[:MOST_NAMED]]))

    @property
    def is_given(self) -> bool:
        """Tell whether the user gave the sites to `evaluate`, so that nothing is proven of them."""
        return self.lower_bound is None

    @property
    def radius(self) -> Number | None:
        """Return the coverage radius for reported shares: the plan's own, or else the reader's."""
        return self.background.radius if self.within is None else self.within

    @property
    def has_rules(self) -> bool:
        """Tell whether the sites were constrained by `survive`, `apart` or `distinct`."""
        return bool(self.survive or self.apart or self.distinct)

    @property
    def leaves_scenarios_out(self) -> bool:
        """Tell whether too many facilities can fail for every scenario to be listed."""
        return len(risky(self.failure)) > MOST_LISTED

    @property
    def unlisted_probability(self) -> Number:
        """Return the total probability of the scenarios that are not listed."""
        if not self.leaves_scenarios_out:
            return 0
        return max(1 - sum(each.probability for each in self.scenarios), 0)


def _lost_its_network() -> InputError:
    """Return the error for asking a saved plan for the network that it no longer holds."""
    return InputError(
        "A saved plan does not hold its network. Use "
        "evaluate(network, plan.sites, plan.failure), which gives one that does."
    )


def fields_of(plan: PlanFields) -> dict[str, Any]:
    """Return the plan's public fields by name, without its background."""
    return {each.name: getattr(plan, each.name) for each in fields(PlanFields)}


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
