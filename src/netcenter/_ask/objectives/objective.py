"""An objective: its rules, its solver, its cost for given sites, and what may be claimed for it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, NamedTuple

from netcenter._ask.sites import as_number, client_name
from netcenter._base.errors import InputError
from netcenter._base.numbers import Number
from netcenter._distance.facilities import Facilities
from netcenter._distance.scenario_costs import Scenarios
from netcenter._distance.space import Client
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import PlanFields, Scenario
from netcenter._solvers.problem import Method, Problem
from netcenter._solvers.scenarios import listed
from netcenter._solvers.solution import Solution


class Posed(NamedTuple):
    """This is a question that has been validated, with its problem in the solvers' terms."""

    problem: Problem
    network: NetworkRecord
    """The connected component that has the demand."""
    at: Literal["anywhere", "vertices"] | tuple[Hashable, ...]
    method: Method
    plans: int
    """How many of the best plans are wanted."""


class Evaluation(NamedTuple):
    """An evaluation holds what some facilities cost. The public `Plan` explains the fields."""

    facilities: Facilities
    scenarios: tuple[Scenario, ...]
    objective: Number
    expected_cost: Number


class Figure(NamedTuple):
    """A figure says how a cost is shown to people: its name, its unit and its conversion."""

    name: str
    unit: Literal["demand x distance", "distance", "share"]
    of_cost: Callable[[Number], Number]


class Gap(NamedTuple):
    """An optimality gap as people are told it: a share, to be shown in hundredths with a `unit`."""

    share: float
    unit: Literal["%", " points"]


class Wording(NamedTuple):
    """These sentence templates are all that may be said of a plan for one objective.

    `Summary.filled` lists the fields that may stand in braces.
    """

    headline: str
    aim: str
    """Why these sites were chosen. It must be true even of a plan that is not optimal."""
    optimum: str
    """What else is true of an optimal plan. All claims of most, least or fewest belong here."""
    shared_site: str
    """Why two facilities of an optimal plan share a site."""
    proven: str = "Proven optimal {scope}."
    unproven: str = "Not proven optimal: {scope}, the best plan may be up to {gap} better."
    against_best: str = "that is {excess} above the best plan {scope}, which gives {cost}"
    """Compares given sites with a plan that is proven to be better."""
    to_separate: str = ""
    """The option that keeps facilities from sharing a site, if there is one."""


OBJECTIVES: dict[str, type["Objective"]] = {}
"""Each objective by its `name`. A subclass that has a name enters itself."""


@dataclass(frozen=True)
class Objective(ABC):
    """An objective validates, solves, evaluates and describes one type of location problem.

    Its fields are those of a plan that change what its sites cost.
    """

    survive: int = 0
    within: Number | None = None
    share: float | None = None

    name: ClassVar[str]
    """What `Plan.question` holds."""
    saved_format: ClassVar[int]
    """The oldest format of a saved plan whose readers know this objective."""
    has_radius: ClassVar[bool] = False
    """Whether `within` is a part of the question."""
    counts_facilities: ClassVar[bool] = False
    """Whether the objective is their number, and the cost only has to be low enough."""
    is_sum: ClassVar[bool] = False
    """Whether a cost adds over the clients. If not, one client bears it."""
    counts_all_failing: ClassVar[bool] = False
    """Whether the scenario in which no facility works has a cost too."""
    worst_client_term: ClassVar[str] = "farthest place"
    """What people call the client that `scenario_outcomes` returns."""
    standard_figure: ClassVar[Literal["average_distance", "share_within"] | None] = None
    """The one among every plan's `Figures` that says the same as this objective's cost."""

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        if "name" in vars(cls):
            OBJECTIVES[cls.name] = cls

    @property
    def radius(self) -> Number:
        """Return the coverage radius, which only an objective with `has_radius` has."""
        assert self.within is not None
        return self.within

    @abstractmethod
    def check_sites(self, network: NetworkRecord, failure: Sequence[Number]) -> None:
        """Refuse a network, or facilities with these probabilities, that cannot be evaluated."""

    @abstractmethod
    def restricted(self, problem: Problem) -> Problem:
        """Return the problem without the sites that the solver may not use.

        Raise `InputError` if the problem asks for something that the solver does not offer.
        """

    @abstractmethod
    def solve(self, posed: Posed) -> Solution:
        """Run this objective's solver, and return its sites with a lower bound."""

    def infeasibility_error(self, posed: Posed, infeasible: Solution) -> InputError:
        """Return the error that says why the problem is infeasible, and what would solve that."""
        raise AssertionError(f"Any sites are a plan for {self.name!r}.")

    @abstractmethod
    def scenario_outcomes(
        self, facilities: Facilities, scenarios: Scenarios
    ) -> list[tuple[Client, Number]]:
        """Return the worst-served or farthest client in each scenario, and the scenario's cost."""

    @abstractmethod
    def evaluate(self, network: NetworkRecord, facilities: Facilities) -> Evaluation:
        """Compute what the facilities cost on the whole network, independently of any solver."""

    @abstractmethod
    def costs_after_closing(self, facilities: Facilities) -> Sequence[Number] | None:
        """Return the expected cost without each facility in turn, or None if that takes long."""

    @abstractmethod
    def figure(self, total_demand: float, even_demand: float | None) -> Figure:
        """Return the name, unit and conversion with which this objective's costs are shown.

        `even_demand` is the demand of every client, if they all have the same.
        """

    def gap(self, upper: Number, lower: Number, total_demand: float) -> Gap:
        """Return how much better than a plan of cost `upper` the best one may be."""
        return Gap(max(float(1 - lower / upper), 0) if upper else 0, "%")

    @abstractmethod
    def wording(self, plan: PlanFields) -> Wording:
        """Return the sentence templates that describe a plan made for this objective."""

    def listed_scenarios(
        self, network: NetworkRecord, facilities: Facilities, chance_any_works: Number
    ) -> tuple[Scenario, ...]:
        """Return the scenarios that a plan lists, each with its probability and its cost.

        The probabilities are conditional on some facility working, which has the probability
        `chance_any_works`.
        """
        workings, chances = zip(*listed(facilities.failure), strict=True)
        outcomes = self.scenario_outcomes(facilities, workings)
        return tuple(
            Scenario(
                working,
                chance / chance_any_works,
                as_number(network, cost),
                client_name(network, client),
            )
            for working, chance, (client, cost) in zip(workings, chances, outcomes, strict=True)
        )


def objective_of(plan: PlanFields) -> Objective:
    """Rebuild the objective that a plan was made for, from the plan's fields."""
    return OBJECTIVES[plan.question](plan.survive, plan.within, plan.share)
