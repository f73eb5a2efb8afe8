"""Places badges and labels on a map so that none covers another. All sizes are in points."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from netcenter._base.numbers import Array
from netcenter._write.columns import width_of

_AROUND = [(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)]


class Marks:
    def __init__(self, width: float, height: float) -> None:
        self._size = np.array([width, height])
        self._taken: list[Array] = []

    def take(self, center: Array, size: Sequence[float]) -> None:
        self._taken.append(np.append(center, size))

    def spot(
        self, anchor: Array, size: Sequence[float], gaps: Sequence[float], *, on_top: bool = False
    ) -> Array | None:
        """Take the first free place for a box at one of the `gaps` from `anchor`, or right on it.

        Returns the way from the anchor to the box's center; None if there is no room.
        """
        half = np.array(size) / 2
        moves = [np.zeros(2)] if on_top else []
        for gap, step in product(gaps, np.array(_AROUND)):
            moves.append(step * (half + gap / np.hypot(*step)))
        taken = np.reshape(self._taken, (-1, 4))
        for move in moves:
            center = anchor + move
            is_inside = (center >= half).all() and (center + half <= self._size).all()
            if (
                is_inside
                and not (abs(taken[:, :2] - center) < taken[:, 2:] / 2 + half).all(axis=1).any()
            ):
                self.take(center, size)
                return move
        return None


def text_size(text: str, font_size: float) -> tuple[float, float]:
    """Roughly, so that no renderer is needed."""
    return 0.66 * font_size * width_of(text) + 3, 1.35 * font_size
