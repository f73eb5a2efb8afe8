"""A plan together with its network, and the lookups and comparisons that all checks share."""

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
from netcenter._verify.metric import FloatMetric, Location, TreeMetric, float_metric_of

TOLERANCE = Fraction(2, 10**9)


class RejectedError(NetcenterError):
    """The plan does not hold on this network."""


class PlanOnNetwork:
    """A plan to verify, with the network, metric and tolerance against which it is checked."""

    def __init__(self, network: NetworkRecord, plan: PlanRecord) -> None:
        self.network = network
        self.plan = plan
        self.space = network.space
        self.question = DEFINITIONS[plan.question]
        space = self.space
        whole = network.draft()
        exact = space.demand.dtype == object and isinstance(plan.objective, Fraction)
        self.tolerance = 0 if exact else TOLERANCE
        self.serves_edges = space.kind == "served-edges"
        self.edges = space.source, space.target, space.length
        self.all_edges = whole.source, whole.target, whole.length
        """The edges including loops and parallel edges, on which demand may lie too."""
        self.demand = (space.demand > 0) * 1 if self.question.covers_everyone else space.demand
        is_tree = space.kind in ("network", "served-edges") and len(space.length) == len(space) - 1
        self.metric: TreeMetric | FloatMetric = (
            TreeMetric(*self.edges) if is_tree else self.float_metric
        )

    @cached_property
    def float_metric(self) -> FloatMetric:
        """Return floating-point distances, built lazily so that a tree often needs no SciPy."""
        return float_metric_of(self.network)

    def require_equal(
        self, claim: str, claimed: Any, source: str, found: Any, slack: Any = 0
    ) -> None:
        """Reject the plan unless the `claimed` number matches the one `found`, within tolerance.

        The message reads "<claim> is <claimed>, but <source> <found>."
        """
        if not self.is_close(claimed, found, slack):
            raise RejectedError(
                f"{claim} is {float(claimed):.12g}, but {source} {float(found):.12g}."
            )

    def is_close(self, claimed: Any, found: Any, slack: Any = 0) -> bool:
        """Tell whether `found` is finite and matches `claimed`, to the tolerance or `slack`.

        Both are relative, and the larger applies.
        """
        return bool(
            found < math.inf and abs(claimed - found) <= max(self.tolerance, slack) * abs(found)
        )

    def costs(self, distance: Any) -> Any:
        """Return demand x distance for each client, or 0 without demand, even if unreachable."""
        return self.demand * np.where(self.demand > 0, distance, 0)

    def vertex_numbers(self, labels: Iterable[Hashable], role: str, among: Labels) -> list[int]:
        """Return the vertex number of each label in `among`, or reject the plan if one is unknown.

        `role` says in the message what the labels are, such as "site".
        """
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

    def site(self, site: Site) -> Location:
        """Return the location of one of the plan's sites, or reject it if it is off the network."""
        if site.toward is None and site.offset == 0:
            return {self.vertex_numbers([site.vertex], "site", self.network.site_labels)[0]: 0}
        if self.space.kind == "one-way":
            raise RejectedError(
                f"The site near {site.vertex!r} lies between vertices, on a one-way network."
            )
        return self._on_edges(site, "site", self.edges)[0]

    def clients(self, names: Sequence[Hashable], role: str) -> list[Location]:
        """Return the locations of clients, given as vertex labels or as points on served edges.

        A point between two vertices may lie on any of the edges that join them, and gets one for
        each.
        """
        between = [x for x in names if isinstance(x, Site) and self.serves_edges]
        labels = [x for x in names if not (isinstance(x, Site) and self.serves_edges)]
        locations: list[Location] = [
            {v: 0} for v in dict.fromkeys(self.vertex_numbers(labels, role, self.network.labels))
        ]
        return locations + [
            location for x in between for location in self._on_edges(x, role, self.all_edges)
        ]

    def _on_edges(self, site: Site, role: str, edges: tuple[Any, Any, Any]) -> list[Location]:
        """Return the site's location on each of the `edges` that fits it, or else reject it."""
        (source, target, length) = edges
        toward = site.vertex if site.toward is None else site.toward
        u, v = self.vertex_numbers([site.vertex, toward], role, self.network.site_labels)
        lengths = length[((source == u) & (target == v)) | ((source == v) & (target == u))]
        locations = [
            {v: x - site.offset, u: site.offset} for x in lengths.tolist() if 0 <= site.offset <= x
        ]
        if not locations:
            raise RejectedError(
                f"The {role} {site.offset} from {site.vertex!r} toward {site.toward!r} is not on "
                "an edge of this network."
            )
        if u == v:
            return [
                {u: min(site.offset, x - site.offset)} for x in lengths.tolist() if site.offset <= x
            ]
        return locations

    def scenario_probabilities(
        self, most_down: int | None = None
    ) -> dict[tuple[int, ...], Fraction]:
        """Return the probability of each non-empty set of working facilities.

        With `most_down`, include only the scenarios in which at most that many fail.
        """
        failure = [Fraction(x) for x in self.plan.failure]
        may_fail = [i for i, x in enumerate(failure) if x]
        found = {}
        for count in range(len(may_fail) + 1 if most_down is None else most_down + 1):
            for down in combinations(may_fail, count):
                if working := tuple(i for i in range(len(failure)) if i not in down):
                    factors = (failure[i] if i in down else 1 - failure[i] for i in may_fail)
                    found[working] = math.prod(factors, start=Fraction(1))
        return found
