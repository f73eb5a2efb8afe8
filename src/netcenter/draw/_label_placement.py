"""Label placement: keeps the badges and labels of a map from overlapping. Sizes are in points."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from netcenter._base.numbers import Array
from netcenter._write.columns import width_of

_DIRECTIONS = [(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)]


class LabelPlacer:
    """A record of the boxes that are taken on a map, which finds free room for more."""

    def __init__(self, width: float, height: float) -> None:
        self._size = np.array([width, height])
        self._taken: list[Array] = []

    def reserve(self, center: Array, size: Sequence[float]) -> None:
        """Mark the box of this center, width and height as taken."""
        self._taken.append(np.append(center, size))

    def find_room(
        self, anchor: Array, size: Sequence[float], gaps: Sequence[float], *, on_top: bool = False
    ) -> Array | None:
        """Reserve the first free position for a box at one of the `gaps` from `anchor`.

        With `on_top`, the anchor itself is tried first. Return the offset from the anchor to the
        box's center, or None if there is no room.
        """
        half = np.array(size) / 2
        offsets = [np.zeros(2)] if on_top else []
        for gap, step in product(gaps, np.array(_DIRECTIONS)):
            offsets.append(step * (half + gap / np.hypot(*step)))
        taken = np.reshape(self._taken, (-1, 4))
        for offset in offsets:
            center = anchor + offset
            is_inside = (center >= half).all() and (center + half <= self._size).all()
            if (
                is_inside
                and not (abs(taken[:, :2] - center) < taken[:, 2:] / 2 + half).all(axis=1).any()
            ):
                self.reserve(center, size)
                return offset
        return None


def text_size(text: str, font_size: float) -> tuple[float, float]:
    """Estimate the width and height of one line of text, without a renderer."""
    return 0.66 * font_size * width_of(text) + 3, 1.35 * font_size
