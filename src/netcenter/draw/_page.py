"""The layout of a figure: a heading, boxes for maps, and charts below. Sizes are in points."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netcenter._base.numbers import Array
from netcenter.draw._canvas import INK, literal_text
from netcenter.draw._plan_charts import Chart

PAD = 14.0
LINE = 14.0
_CHART_HEIGHT = 215.0


class Page:
    """A Matplotlib figure laid out from the top down, as a heading, maps and charts.

    `width` leaves out the margins, and `top` is where the heading ends. Call `set_height` before
    adding anything.
    """

    def __init__(self, sheet: Figure, width: float, heading: Sequence[str]) -> None:
        self.sheet = sheet
        self.width = width
        self.top = PAD
        self.heading = []
        for i, line in enumerate(heading):
            size = 10.5 if i else 14
            self.heading.append((text := wrap_text(line, width, size * 1.08), self.top, size))
            self.top += (text.count("\n") + 1.2) * size * 1.25

    def set_height(self, maps_height: float, charts: int = 0) -> None:
        """Size the figure for maps of this height and so many charts under them, two in a row.

        This also writes the heading.
        """
        height = self.top + maps_height + _CHART_HEIGHT * math.ceil(charts / 2) + PAD
        self.size = np.array([self.width + 2 * PAD, height])
        self.charts_top = maps_height
        self.sheet.set_layout_engine("none")
        self.sheet.set_size_inches(*self.size / 72)
        for i, (text, down, size) in enumerate(self.heading):
            self.write(text, 0, down, size, is_bold=i == 0)

    def add_charts(self, charts: Sequence[Chart]) -> list[Axes]:
        """Draw the charts with their titles under the maps, two in a row, and return their axes."""
        top = self.charts_top
        found = []
        width = self.width / 2
        for i, chart in enumerate(charts):
            left, down = i % 2 * width, top + i // 2 * _CHART_HEIGHT + PAD
            margin = 110 if chart.has_bars else 55
            self.write(wrap_text(chart.title, width - PAD, 10.5), left, self.top + down, 10, True)
            box = [
                left + margin,
                down + 2 * LINE,
                width - margin - 2 * PAD,
                _CHART_HEIGHT - 5.3 * LINE,
            ]
            found.append(self.axes(np.array(box)))
            chart.draw(found[-1])
        return found

    def write(self, text: str, left: float, top: float, size: float, is_bold: bool) -> None:
        """Write text that starts `left` points from the margin and `top` from the figure's top."""
        x, y = np.array([left + PAD, self.size[1] - top]) / self.size
        weight = "bold" if is_bold else "normal"
        self.sheet.text(
            x, y, text, va="top", fontsize=size, fontweight=weight, color=INK, **literal_text()
        )

    def axes(self, box: Array) -> Axes:
        """Add and return axes in a box of left, top, width and height, below the heading."""
        left, top, width, height = (box + np.array([PAD, self.top, 0, 0])) / np.tile(self.size, 2)
        return self.sheet.add_axes((left, 1 - top - height, width, height))


def wrap_text(text: str, width: float, font_size: float) -> str:
    """Return the text wrapped into lines of about `width` points at this font size."""
    return textwrap.fill(text, max(int(width / (0.58 * font_size)), 20))
