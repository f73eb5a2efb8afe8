"""Each question's objective, defined again on purpose without the code that optimizes it."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Definition(NamedTuple):
    """How a question measures the cost of a plan."""

    unit_cost: Callable[[Any, Any], Any] | None = None
    """For a sum: the cost of a unit of demand, from its distances and the plan's `within`.

    None for the worst demand x distance.
    """
    if_all_fail: float | None = None
    """The cost of a unit of demand while no facility works, or None to leave that scenario out."""
    counts_facilities: bool = False

    @property
    def is_sum(self) -> bool:
        """Tell whether the cost is a sum over the clients, as opposed to a worst case."""
        return self.unit_cost is not None

    @property
    def covers_everyone(self) -> bool:
        """Tell whether every client must be within a distance, whatever the size of its demand."""
        return self.counts_facilities and not self.is_sum


def _is_missed(distance: Any, within: Any) -> Any:
    """Return 1 where a distance exceeds the coverage radius by more than rounding, and else 0."""
    return (distance > within * (1 + 1e-12)) * 1.0


DEFINITIONS = {
    "worst-case": Definition(),
    "cover": Definition(counts_facilities=True),
    "median": Definition(lambda distance, _: distance),
    "max-cover": Definition(_is_missed, if_all_fail=1),
    "cover-share": Definition(_is_missed, if_all_fail=1, counts_facilities=True),
}
