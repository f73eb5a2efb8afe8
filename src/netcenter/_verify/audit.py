"""The checks that `verify` makes, in order."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from netcenter._base.errors import NetcenterError
from netcenter._base.notices import notice
from netcenter._base.wording import counted, either, option
from netcenter._model.labels import label_to_json
from netcenter._model.network import NetworkRecord
from netcenter._model.pieces import connected
from netcenter._model.plan import PlanRecord, Site
from netcenter._verify import graph_witness
from netcenter._verify.metric import GraphMetric, Spot, TreeMetric
from netcenter._verify.tree_witness import tree_optimum

TOLERANCE = Fraction(2, 10**9)
_MOST_FAILING = 16
_MOST_IN_FRACTIONS = 400
_MOST_COSTS = 5e7


class RejectedError(NetcenterError):
    """The plan does not hold on this network."""


def checks_made(network: NetworkRecord, plan: PlanRecord) -> Iterator[str]:
    """Make each check, and say what it found."""
    audit = _Audit(connected(network, quietly=True), plan)
    if plan.background.totals:
        try:
            audit.check_network(plan.background.totals)
        except RejectedError as error:
            raise RejectedError(f"{error}{_ways_to_read(network, plan)}") from None
        yield "The network has the size, total length and total demand that the plan records."
    spots = audit.check_sites()
    yield "Every site lies on the network, where the plan allows it."
    audit.check_figures(spots)
    yield f"Priced the sites again in {counted(len(plan.scenarios), 'scenario')}: all agree."
    yield audit.check_bound(spots)


def _ways_to_read(network: NetworkRecord, plan: PlanRecord) -> str:
    """What may give the network that the plan was made for."""
    first_release = {"join": "ends", "attach": "vertex"}
    hints = ""
    if older := [option(rule, first_release[rule]) for rule in network.origin.new_rules]:
        hints += f" If the plan is from the first release, read with {' and '.join(older)}."
    if plan.existing or not isinstance(plan.at, str):
        again = either("give the same --candidates and --existing", "add them with with_points")
        hints += f" If its sites were points on a map, {again}."
    return hints


class _Audit:
    def __init__(self, network: NetworkRecord, plan: PlanRecord) -> None:
        self.plan, self.labels, self.space = plan, network.labels, network.space
        self.totals = network.totals
        exact = self.space.demand.dtype == object and isinstance(plan.objective, Fraction)
        self.tolerance = 0 if exact else TOLERANCE
        self.edges = self.space.source, self.space.target, self.space.length
        self.metric: TreeMetric | GraphMetric
        if len(self.space.length) == len(self.space) - 1:
            self.metric = TreeMetric(*self.edges)
        else:
            self.metric = GraphMetric(*self.edges, len(self.space))

    def agree(self, claim: str, claimed: Any, source: str, found: Any, slack: Any = 0) -> None:
        if not abs(claimed - found) <= max(self.tolerance, slack) * abs(found):
            raise RejectedError(
                f"{claim} is {float(claimed):.12g}, but {source} {float(found):.12g}."
            )

    def vertices(self, labels: Iterable[Hashable], role: str) -> list[int]:
        labels = list(labels)
        found = self.labels.find(labels)
        if None in found and isinstance(self.labels.values, list):  # JSON made them text.
            saved = {repr(label_to_json(x)): v for v, x in enumerate(self.labels.values)}
            found = [
                saved.get(repr(label_to_json(x))) if v is None else v
                for x, v in zip(labels, found, strict=True)
            ]
        if None in found:
            label = labels[found.index(None)]
            raise RejectedError(f"The plan's {role} {label!r} is not a vertex of this network.")
        return [vertex for vertex in found if vertex is not None]

    def check_network(self, recorded: Mapping[str, Any]) -> None:
        for key, found in self.totals.items():
            claim = f"The plan was made for a different network: its {key.replace('_', ' ')}"
            if isinstance(found, int):
                claim += " count"
            self.agree(claim, recorded.get(key, found), "this one's is", found, TOLERANCE)

    def check_sites(self) -> list[Spot]:
        plan = self.plan
        if not plan.sites or len(plan.sites) != len(plan.failure):
            raise RejectedError("The plan does not have one failure probability for each site.")
        if not 0 <= plan.existing <= len(plan.sites):
            raise RejectedError("The plan has more existing sites than sites.")
        if not isinstance(plan.at, tuple) and plan.at not in ("anywhere", "vertices"):
            raise RejectedError(f"The plan allows sites at {plan.at!r}, which means nothing.")
        for site in plan.sites[plan.existing :] if plan.at != "anywhere" else ():
            if site.toward is not None or (plan.at != "vertices" and site.vertex not in plan.at):
                raise RejectedError(f"The site near {site.vertex!r} is not among those allowed.")
        return [self.spot(site) for site in plan.sites]

    def spot(self, site: Site) -> Spot:
        labels = [site.vertex] if site.toward is None else [site.vertex, site.toward]
        ends = self.vertices(labels, "site")
        source, target, length = self.edges
        room = length[np.isin(source, ends) & np.isin(target, ends)] if len(ends) == 2 else [0]
        if len(room) == 0 or not 0 <= site.offset <= room[0]:
            raise RejectedError(
                f"The site {site.offset} from {site.vertex!r} toward {site.toward!r} "
                "is not on an edge of this network."
            )
        return dict(zip(ends, (site.offset, room[0] - site.offset), strict=False))

    def chances(self) -> dict[tuple[int, ...], Fraction]:
        failure = self.plan.failure
        if not all(0 <= x < 1 for x in failure) or sum(x > 0 for x in failure) > _MOST_FAILING:
            raise RejectedError("The plan's failure probabilities are out of range.")
        fates = [
            [(True, 1 - x), (False, x)] if x > 0 else [(True, Fraction(1))]
            for x in (Fraction(chance) for chance in failure)
        ]
        return {
            tuple(i for i, (up, _) in enumerate(fate) if up): math.prod(
                (x for _, x in fate), start=Fraction(1)
            )
            for fate in product(*fates)
            if any(up for up, _ in fate)
        }

    def check_figures(self, spots: list[Spot]) -> None:
        plan, chances = self.plan, self.chances()
        if sorted(scenario.working for scenario in plan.scenarios) != sorted(chances):
            raise RejectedError("The plan's scenarios are not those of its failure probabilities.")
        objective, total = 0, sum(chances.values())
        for each in plan.scenarios:
            name = f"With facilities {[i + 1 for i in each.working]} working, the plan's"
            cost = self.space.demand * self.metric.distances([spots[i] for i in each.working])
            self.agree(f"{name} cost", each.cost, "its sites give", cost.max())
            (worst,) = self.vertices([each.worst], "worst-served vertex")
            self.agree(
                f"{name} cost", each.cost, f"its worst vertex {each.worst!r} bears", cost[worst]
            )
            self.agree(
                f"{name} probability", each.probability, "should be", chances[each.working] / total
            )
            objective += chances[each.working] * cost.max()
        self.agree("The plan's objective", plan.objective, "its sites give", objective)
        self.agree(
            "The plan's expected cost", plan.expected_cost, "its sites give", objective / total
        )

    def check_bound(self, spots: list[Spot]) -> str:
        plan, bound = self.plan, self.plan.lower_bound
        if bound is None:
            if plan.optimal:
                raise RejectedError("The plan claims to be optimal, but has no lower bound.")
            return "The plan claims no lower bound, so it is not shown to be optimal."
        if plan.optimal or not bound <= plan.objective:
            self.agree("The plan's lower bound", bound, "its objective is", plan.objective)
        witness = sorted(
            {v for v in self.vertices(plan.witness, "witness") if self.space.demand[v]}
        )
        size = counted(len(witness), "vertex", "vertices")
        try:
            if bound > 0 and (
                not witness or self.beaten(witness, spots, bound * (1 - self.tolerance))
            ):
                raise RejectedError(
                    f"The witness is too weak: its {size} can be served for less than the "
                    f"plan's lower bound, {float(bound):.12g}."
                )
        except graph_witness.TooLargeError:
            skipped = f"The lower bound was not checked: with {size}, it would take too long."
            notice(skipped)
            return skipped
        verdict = "the plan is optimal" if plan.optimal else "the bound holds, but not optimality"
        return f"Solved the witness ({size}) again: {verdict}."

    def beaten(self, witness: list[int], spots: list[Spot], limit: Any) -> bool:
        """Whether some allowed sites serve the witness for less than `limit`."""
        plan, p = self.plan, len(self.plan.sites)
        free = plan.at == "anywhere" and not plan.existing
        packing = (
            not any(plan.failure) and plan.existing < p and len(witness) <= p - plan.existing + 1
        )
        if (
            isinstance(self.metric, TreeMetric)
            and plan.at == "anywhere"
            and (packing or (free and p <= 2))
        ):
            return self.beaten_on_tree(self.metric, witness, spots[: plan.existing], limit)
        return self.beaten_on_graph(
            witness, spots[: plan.existing], float(limit * (1 - TOLERANCE / 9))
        )

    def beaten_on_tree(
        self, metric: TreeMetric, witness: list[int], fixed: list[Spot], limit: Any
    ) -> bool:
        if len(witness) > (
            _MOST_IN_FRACTIONS if any(self.plan.failure) else 5 * _MOST_IN_FRACTIONS
        ):
            raise graph_witness.TooLargeError
        if fixed:  # Nothing fails here, so a vertex that an existing site serves is out of play.
            served = self.space.demand * metric.distances(fixed)
            witness = [v for v in witness if served[v] >= limit]
        failure = [Fraction(x) for x in self.plan.failure[len(fixed) :]]
        demand = {v: Fraction(self.space.demand[v]) for v in witness}
        return bool(tree_optimum(demand, metric.between(witness), failure) < limit)

    def beaten_on_graph(self, witness: list[int], fixed: list[Spot], limit: float) -> bool:
        plan, (source, target, length) = self.plan, self.edges
        new = len(plan.sites) - len(fixed)
        if len(witness) * len(self.space) > _MOST_COSTS:
            raise graph_witness.TooLargeError
        demand = self.space.demand[witness].astype(float)
        costs = GraphMetric(*self.edges, len(self.space)).rows(witness).T * demand
        given = [
            np.min([costs[[v]] + demand * float(x) for v, x in spot.items()], axis=0)
            for spot in fixed
        ]
        chances = {working: float(chance) for working, chance in self.chances().items()}
        if plan.at == "anywhere" and new:
            if len(plan.sites) > 2:
                raise graph_witness.TooLargeError
            edges = [(length.astype(float), costs[source], costs[target])] * new
            options = [(np.zeros(1), row, row) for row in given] + edges
            return graph_witness.cheaper_on_edges(options, demand, chances, limit)
        allowed = costs if isinstance(plan.at, str) else costs[self.vertices(plan.at, "candidate")]
        if new > 2 and not any(plan.failure):
            unserved = np.all([row[0] >= limit for row in given] or [demand > 0], axis=0)
            return not unserved.any() or graph_witness.can_cover(allowed[:, unserved], limit, new)
        found = graph_witness.cheaper_choices(
            given + [allowed] * new, chances, limit, graph_witness.Budget()
        )
        return next(found, None) is not None
