"""A plan and its network, as every check sees them."""

import math
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from netcenter._base.errors import NetcenterError
from netcenter._model.labels import Labels, label_to_json
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import PlanRecord, Site
from netcenter._verify.definitions import DEFINITIONS
from netcenter._verify.metric import PlainMetric, Spot, TreeMetric, plain_metric

TOLERANCE = Fraction(2, 10**9)


class RejectedError(NetcenterError):
    """The plan does not hold on this network."""


class Case:
    def __init__(self, network: NetworkRecord, plan: PlanRecord) -> None:
        self.network, self.plan, self.space = network, plan, network.space
        self.question = DEFINITIONS[plan.question]
        space, whole = self.space, network.draft()
        exact = space.demand.dtype == object and isinstance(plan.objective, Fraction)
        self.tolerance = 0 if exact else TOLERANCE
        self.serves_edges = space.kind == "served-edges"
        self.edges = space.source, space.target, space.length
        self.served = whole.source, whole.target, whole.length
        """With loops and repeated edges."""
        self.demand = (space.demand > 0) * 1 if self.question.covers_everyone else space.demand
        is_tree = space.kind in ("network", "served-edges") and len(space.length) == len(space) - 1
        self.metric: TreeMetric | PlainMetric = TreeMetric(*self.edges) if is_tree else self.plain

    @cached_property
    def plain(self) -> PlainMetric:
        """A tree often needs none, and then SciPy is not loaded."""
        return plain_metric(self.network)

    def agree(self, claim: str, claimed: Any, source: str, found: Any, slack: Any = 0) -> None:
        if not self.is_near(claimed, found, slack):
            raise RejectedError(
                f"{claim} is {float(claimed):.12g}, but {source} {float(found):.12g}."
            )

    def is_near(self, claimed: Any, found: Any, slack: Any = 0) -> bool:
        return bool(
            found < math.inf and abs(claimed - found) <= max(self.tolerance, slack) * abs(found)
        )

    def costs(self, distance: Any) -> Any:
        """Where there is no demand, even no way costs nothing."""
        return self.demand * np.where(self.demand > 0, distance, 0)

    def numbers(self, labels: Iterable[Hashable], role: str, among: Labels) -> list[int]:
        labels = list(labels)
        found = among.find(labels)
        if None in found and isinstance(among.values, list):  # JSON made them text.
            saved = {repr(label_to_json(x)): v for v, x in enumerate(among.values)}
            found = [
                saved.get(repr(label_to_json(x))) if v is None else v
                for x, v in zip(labels, found, strict=True)
            ]
        if None in found:
            label = labels[found.index(None)]
            raise RejectedError(f"The plan's {role} {label!r} is not a vertex of this network.")
        return [vertex for vertex in found if vertex is not None]

    def site(self, site: Site) -> Spot:
        if site.toward is None and site.offset == 0:
            return {self.numbers([site.vertex], "site", self.network.site_labels)[0]: 0}
        if self.space.kind == "one-way":
            raise RejectedError(
                f"The site near {site.vertex!r} lies between vertices, on a one-way network."
            )
        return self._on_edges(site, "site", self.edges)[0]

    def clients(self, names: Sequence[Hashable], role: str) -> list[Spot]:
        """A point between two vertices may lie on any of the edges that join them."""
        between = [x for x in names if isinstance(x, Site) and self.serves_edges]
        labels = [x for x in names if not (isinstance(x, Site) and self.serves_edges)]
        spots: list[Spot] = [
            {v: 0} for v in dict.fromkeys(self.numbers(labels, role, self.network.labels))
        ]
        return spots + [spot for x in between for spot in self._on_edges(x, role, self.served)]

    def _on_edges(self, site: Site, role: str, edges: tuple[Any, Any, Any]) -> list[Spot]:
        (source, target, length), toward = (
            edges,
            site.vertex if site.toward is None else site.toward,
        )
        u, v = self.numbers([site.vertex, toward], role, self.network.site_labels)
        lengths = length[((source == u) & (target == v)) | ((source == v) & (target == u))]
        spots = [
            {v: x - site.offset, u: site.offset} for x in lengths.tolist() if 0 <= site.offset <= x
        ]
        if not spots:
            raise RejectedError(
                f"The {role} {site.offset} from {site.vertex!r} toward {site.toward!r} is not on "
                "an edge of this network."
            )
        if u == v:
            return [
                {u: min(site.offset, x - site.offset)} for x in lengths.tolist() if site.offset <= x
            ]
        return spots

    def chances(self, most_down: int | None = None) -> dict[tuple[int, ...], Fraction]:
        """The probability of each set of working facilities."""
        failure = [Fraction(x) for x in self.plan.failure]
        may_fail, found = [i for i, x in enumerate(failure) if x], {}
        for count in range(len(may_fail) + 1 if most_down is None else most_down + 1):
            for down in combinations(may_fail, count):
                if working := tuple(i for i in range(len(failure)) if i not in down):
                    factors = (failure[i] if i in down else 1 - failure[i] for i in may_fail)
                    found[working] = math.prod(factors, start=Fraction(1))
        return found
