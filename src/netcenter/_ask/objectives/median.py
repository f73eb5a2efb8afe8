"""The least average distance: the p-median, and with failures the reliable p-median."""

from netcenter._ask.objectives.objective import Figure, Posed, Wording
from netcenter._ask.objectives.sums import Sum
from netcenter._ask.unreachable import infinite_sum_error
from netcenter._base.errors import InputError
from netcenter._base.numbers import Array
from netcenter._base.wording import offer
from netcenter._model.plan import PlanFields
from netcenter._solvers.solution import Solution


class Median(Sum):
    """This objective minimises the expected total of demand x distance."""

    name = "median"
    standard_figure = "average_distance"

    def unit_cost(self, distance: Array) -> Array:
        """Return the distances themselves, as one unit of demand costs its distance."""
        return distance

    def solve(self, posed: Posed) -> Solution:
        """Find the sites with the least expected total of demand x distance."""
        from netcenter._solvers.sums.median import least_total_distance

        return least_total_distance(posed.problem)

    def infeasibility_error(self, posed: Posed, infeasible: Solution) -> InputError:
        """Return the error that names the demand which even the best sites cannot reach."""
        return infinite_sum_error(posed.network, posed.problem, infeasible.sites)

    def figure(self, total_demand: float, even_demand: float | None) -> Figure:
        """Return how costs are shown: the total becomes an average distance."""
        return Figure("average distance", "distance", lambda cost: cost / (total_demand or 1))

    def wording(self, plan: PlanFields) -> Wording:
        return Wording(
            headline="{name}: {cost}",
            aim="They keep the average distance short.",
            optimum="No other allowed sites give a shorter one.",
            shared_site="no other site would do better",
            to_separate=offer("distinct", True, of="median"),
        )
