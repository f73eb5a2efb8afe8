"""The most demand within a radius: maximal covering, and with failures expected covering."""

from netcenter._ask.objectives.objective import Figure, Gap, Posed, Wording
from netcenter._ask.objectives.sums import Sum
from netcenter._base.numbers import Array, Number
from netcenter._base.wording import offer
from netcenter._distance.distribution import is_beyond
from netcenter._model.plan import PlanFields
from netcenter._solvers.solution import Solution


class MaxCover(Sum):
    """This objective minimises the expected demand with no working facility within the radius.

    The cost is the demand that is missed, but people are shown the share that is reached.
    """

    name = "max-cover"
    has_radius = True
    counts_all_failing = True
    standard_figure = "share_within"

    def unit_cost(self, distance: Array) -> Array:
        """Return 1 for each distance beyond the coverage radius, and 0 for the others."""
        return is_beyond(distance, self.radius).astype(float)

    def solve(self, posed: Posed) -> Solution:
        """Find the sites that leave the least expected demand uncovered."""
        from netcenter._solvers.sums.coverage import least_missed

        return least_missed(posed.problem, float(self.radius))

    def figure(self, total_demand: float, even_demand: float | None) -> Figure:
        """Return how costs are shown: missed demand becomes the share of demand reached."""
        return Figure(
            "demand reached", "share", lambda cost: max(1 - cost / (total_demand or 1), 0)
        )

    def gap(self, upper: Number, lower: Number, total_demand: float) -> Gap:
        """Return how much more of the demand could be reached, in percentage points."""
        if self.counts_facilities:
            return super().gap(upper, lower, total_demand)
        return Gap(max(float(upper - lower), 0) / (total_demand or 1), " points")

    def wording(self, plan: PlanFields) -> Wording:
        return Wording(
            headline="{cost} of the demand is within {within} of a facility{on_average}.",
            aim="They reach {cost} of the demand within {within}.",
            optimum="No other allowed sites reach more.",
            shared_site="no other site would do better",
            unproven="Not proven optimal: {scope}, at most {gap} more could be reached, for "
            "{bound} in all.",
            against_best="the best plan {scope} does better: it reaches {cost}",
            to_separate=offer("distinct", True, of="max_cover"),
        )
