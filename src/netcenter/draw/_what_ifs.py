"""The plans behind the report's slider: the best two sites for each failure probability."""

from bisect import bisect
from functools import cache

from netcenter._ask import request
from netcenter._ask.details import details_of
from netcenter._ask.objectives.objective import Evaluation
from netcenter._ask.objectives.worst_case import WorstCase
from netcenter._ask.plans import build_plan
from netcenter._ask.steps import tradeoff_steps
from netcenter._base.errors import InputError
from netcenter._distance.facilities import Facilities
from netcenter._model.plan import Background, Details, PlanRecord
from netcenter._solvers.solution import Baselines

_MOST_SECONDS = 10
"""The slider is left out if its plans would take longer than this to find."""


def what_ifs(plan: PlanRecord) -> list[PlanRecord]:
    """Return the best plan for each failure probability from 0% to 99%, in whole percentages.

    The list is empty if `tradeoff` does not apply to the plan's question, or would take too long.
    """
    network = plan.network
    objective = WorstCase()
    is_unconstrained = plan.question == objective.name and not (plan.is_given or plan.has_rules)
    if not is_unconstrained or len(plan.sites) != 2 or plan.existing == 2:
        return []
    try:
        steps = tradeoff_steps(network, plan.at, plan.sites[: plan.existing], _MOST_SECONDS)
    except InputError:  # Some demand is out of reach as soon as a facility may fail.
        return []
    points = cache(lambda step: request.points(network, steps[step].sites, "Site"))

    def evaluated(step: int, hundredths: int) -> Evaluation:
        """Evaluate the sites of a trade-off step at a failure probability given in percent."""
        failure = request.probabilities(network, f"{hundredths}/100", 2)
        facilities = Facilities(network.space, points(step), failure, plan.facilities.paths)
        return objective.evaluate(network, facilities)

    @cache
    def details(step: int) -> Details | None:
        """Return the details of a step's plan, computed once, at 50%.

        The page shows only those details that are the same at every probability.
        """
        evaluation = evaluated(step, 50)
        background = Background.of(network, facilities=evaluation.facilities)
        return details_of(build_plan(objective, evaluation, background))

    plans = []
    starts = [step.start for step in steps]
    for hundredths in range(100 if steps else 0):
        step = bisect(starts, request.probabilities(network, f"{hundredths}/100", 1)[0]) - 1
        best, *simple = (evaluated(each, hundredths) for each in (step, 0, -1))
        baselines = None if plan.existing else Baselines(*(each.objective for each in simple))
        background = Background.of(
            network, facilities=best.facilities, baselines=baselines, details=details(step)
        )
        plans.append(build_plan(objective, best, background, existing=plan.existing))
    return plans
