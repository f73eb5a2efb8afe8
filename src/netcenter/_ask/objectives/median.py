"""The least average distance: the p-median, and with failures the reliable p-median."""

from netcenter._ask.objectives.objective import Figure, Posed, Wording
from netcenter._ask.objectives.sums import Sum
from netcenter._ask.reach import no_finite_sum
from netcenter._base.errors import InputError
from netcenter._base.numbers import Array
from netcenter._base.wording import offer
from netcenter._model.plan import PlanFields
from netcenter._solvers.solution import Solution


class Median(Sum):
    name = "median"
    standard_figure = "average_distance"

    def unit_cost(self, distance: Array) -> Array:
        return distance

    def solve(self, posed: Posed) -> Solution:
        from netcenter._solvers.sums.median import least_total_distance

        return least_total_distance(posed.problem)

    def no_plan(self, posed: Posed, infeasible: Solution) -> InputError:
        return no_finite_sum(posed.network, posed.problem, infeasible.sites)

    def figure(self, total_demand: float, even_demand: float | None) -> Figure:
        return Figure("average distance", "distance", lambda cost: cost / (total_demand or 1))

    def wording(self, plan: PlanFields) -> Wording:
        return Wording(
            headline="{name}: {cost}",
            aim="They keep the average distance short.",
            optimum="No other allowed sites give a shorter one.",
            shared_site="no other site would do better",
            to_separate=offer("distinct", True, of="median"),
        )
