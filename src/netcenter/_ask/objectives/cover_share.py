"""The fewest facilities that reach a share of the demand, on average over the failures."""

from netcenter._ask.objectives.cover import FEWEST_PROVEN, FEWEST_UNPROVEN, Cover
from netcenter._ask.objectives.max_cover import MaxCover
from netcenter._ask.objectives.objective import Objective, Posed, Wording
from netcenter._ask.unreachable import unreachable_share_error
from netcenter._base.errors import InputError
from netcenter._base.wording import counted, option
from netcenter._model.plan import PlanFields
from netcenter._solvers.problem import Problem
from netcenter._solvers.solution import Solution


class CoverShare(MaxCover):
    """This objective minimises the number of facilities that reach an expected share of demand."""

    name = "cover-share"
    counts_facilities = True

    def restricted(self, problem: Problem) -> Problem:
        """Refuse `survive`, and then restrict the sites as maximal covering does."""
        if self.survive:
            raise InputError(
                f"{option('share')} goes with {option('failure')}, and not with "
                f"{option('survive')}."
            )
        return super().restricted(problem)

    def solve(self, posed: Posed) -> Solution:
        """Find the fewest sites whose expected coverage is at least the required share."""
        from netcenter._solvers.sums.share import TooManyFacilitiesError, fewest_for_share

        assert self.share is not None
        try:
            return fewest_for_share(posed.problem, float(self.radius), self.share)
        except TooManyFacilitiesError:
            raise InputError(
                f"A plan for that share would have over {posed.problem.most_failing:,} facilities, "
                f"because they fail so often. Lower {option('share')} or {option('failure')}."
            ) from None

    def infeasibility_error(self, posed: Posed, infeasible: Solution) -> InputError:
        """Return the error for a share of the demand that no number of facilities can reach."""
        return unreachable_share_error(posed.network, posed.problem, self.radius)

    def wording(self, plan: PlanFields) -> Wording:
        count = counted(len(plan.sites), "facility reaches", "facilities reach")
        return Wording(
            headline=count + " {cost} of the demand within {within}{on_average}.",
            aim="They reach at least {share} of the demand within {within}.",
            optimum="Fewer would not.",
            shared_site="that is enough for the share",
            proven=FEWEST_PROVEN,
            unproven=FEWEST_UNPROVEN,
        )


def fewest_for(share: object) -> type[Objective]:
    """Return the covering objective for a `share` of the demand, or for all if that is None."""
    return Cover if share is None else CoverShare
