"""What each question means, written again on purpose, with none of the code that answers it."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Definition(NamedTuple):
    unit_cost: Callable[[Any, Any], Any] | None = None
    """For a sum: the cost of a unit of demand, from its distances and the plan's `within`.

    None for the worst demand x distance.
    """
    if_all_fail: float | None = None
    """That cost while no facility works. None if that scenario is left out."""
    counts_facilities: bool = False

    @property
    def is_sum(self) -> bool:
        return self.unit_cost is not None

    @property
    def covers_everyone(self) -> bool:
        """Whether all demand must be within a distance, however much or little it is."""
        return self.counts_facilities and not self.is_sum


def _is_missed(distance: Any, within: Any) -> Any:
    return (distance > within * (1 + 1e-12)) * 1.0


DEFINITIONS = {
    "worst-case": Definition(),
    "cover": Definition(counts_facilities=True),
    "median": Definition(lambda distance, _: distance),
    "max-cover": Definition(_is_missed, if_all_fail=1),
    "cover-share": Definition(_is_missed, if_all_fail=1, counts_facilities=True),
}
