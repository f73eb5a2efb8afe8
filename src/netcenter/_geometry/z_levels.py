"""Lines that share a point but lie on different levels, as at a flyover, do not meet there."""

from typing import NamedTuple

import numpy as np
import polars as pl

from netcenter._base.numbers import Array
from netcenter._geometry.lines import line_of_points
from netcenter._model.places import Shapes


class ZLevels(NamedTuple):
    """The z-level of each line at its start, between its ends, and at its end."""

    start: Array
    along: Array
    end: Array
    are_ends_given: bool
    """If not, the end of a bridge has the bridge's level, though it lies on the road below."""

    def take(self, lines: Array) -> "ZLevels":
        return ZLevels(self.start[lines], self.along[lines], self.end[lines], self.are_ends_given)


def z_levels(lines: Shapes, coordinate: Array, levels: ZLevels) -> Array:
    """Return each point's z-level at its `coordinate`. Most coordinates have only z-level 0.

    Each level that runs on through a coordinate is a z-level there. One that only ends there has
    come down to the road, so it joins the z-level that is nearest to the ground.
    """
    level = levels.along[line_of_points(lines)]
    level[lines.start] = levels.start
    level[lines.stop - 1] = levels.end
    exits = np.full(len(coordinate), 2)
    if not levels.are_ends_given:
        exits[lines.start] = exits[lines.stop - 1] = 1
    # Above the ground counts as a little farther from it than below, so that no two levels tie.
    points = pl.DataFrame(
        {"coordinate": coordinate, "height": abs(4 * level + 1), "ways_out": exits}
    )
    runs_on = pl.col("ways_out").sum().over("coordinate", "height") > 1
    points = points.with_columns(height=pl.when(runs_on).then("height"))
    z_level = pl.col("height").rank("dense").over("coordinate").fill_null(1).cast(pl.Int64) - 1
    return points.select(z_level).to_series().to_numpy()
