"""The figures by which planners judge a plan, whatever it was made for."""

from typing import NamedTuple


class Figures(NamedTuple):
    """The performance measures of one set of facilities. Those not computed are None."""

    cost: float
    """What the plan's `expected_cost` would be."""
    average_distance: float | None = None
    distance_90: float | None = None
    """Within this lie nine tenths of the demand, given that some facility works."""
    share_within: float | None = None


class Performance(NamedTuple):
    """A plan's performance measures, and those of the variants that it is compared with."""

    within: float | None
    """The distance that the shares are for."""
    plan: Figures
    existing_alone: Figures | None = None
    without_each: tuple[Figures, ...] = ()
    """For sites that were given: with one facility gone, and the others working."""
    scenario_shares: tuple[float, ...] = ()
    closing_each: tuple[Figures, ...] = ()
    """The same as `without_each`, but the others fail as they did."""
