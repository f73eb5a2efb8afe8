"""What a plan is judged by. Pricing, `verify`, words and pictures all ask this record."""

from typing import Literal, NamedTuple, TypeAlias

Asked: TypeAlias = Literal["worst-case", "cover", "median", "max-cover", "cover-share"]


class Goal(NamedTuple):
    cost: Literal["worst", "total", "missed"]
    """Of a scenario: the worst demand x distance, their total, or the demand beyond `within`."""
    counts_facilities: bool = False
    """Whether the objective is their number, and the cost only has to be low enough."""

    @property
    def is_sum(self) -> bool:
        return self.cost != "worst"

    @property
    def weighs_worst(self) -> bool:
        """Whether demand has a say in which place is worst served. If not, it is the farthest."""
        return self.cost == "worst" and not self.counts_facilities


GOALS: dict[Asked, Goal] = {
    "worst-case": Goal("worst"),
    "cover": Goal("worst", counts_facilities=True),
    "median": Goal("total"),
    "max-cover": Goal("missed"),
    "cover-share": Goal("missed", counts_facilities=True),
}
