"""A sheet of paper: a heading, boxes for maps, and charts at the bottom. Sizes are in points."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netcenter._base.numbers import Array
from netcenter.draw._canvas import INK, literal
from netcenter.draw._plan_charts import Chart

PAD, LINE = 14.0, 14.0
_CHART = 215.0


class Page:
    def __init__(self, sheet: Figure, width: float, heading: Sequence[str]) -> None:
        self.sheet, self.width, self.top = sheet, width, PAD
        self.heading = []
        for i, line in enumerate(heading):
            size = 10.5 if i else 14
            self.heading.append((text := filled(line, width, size * 1.08), self.top, size))
            self.top += (text.count("\n") + 1.2) * size * 1.25

    def make_room(self, top: float, charts: int = 0) -> None:
        """For maps down to `top`, and under them so many charts, two in a row."""
        height = self.top + top + _CHART * math.ceil(charts / 2) + PAD
        self.size, self.charts_top = np.array([self.width + 2 * PAD, height]), top
        self.sheet.set_layout_engine("none")
        self.sheet.set_size_inches(*self.size / 72)
        for i, (text, down, size) in enumerate(self.heading):
            self.write(text, 0, down, size, is_bold=i == 0)

    def add_charts(self, charts: Sequence[Chart]) -> list[Axes]:
        top = self.charts_top
        found, width = [], self.width / 2
        for i, chart in enumerate(charts):
            left, down = i % 2 * width, top + i // 2 * _CHART + PAD
            margin = 110 if chart.has_bars and top == i == 0 else 55
            self.write(filled(chart.title, width - PAD, 10.5), left, self.top + down, 10, True)
            box = [left + margin, down + 2 * LINE, width - margin - 2 * PAD, _CHART - 5.3 * LINE]
            found.append(self.axes(np.array(box)))
            chart.draw(found[-1])
        return found

    def write(self, text: str, left: float, top: float, size: float, is_bold: bool) -> None:
        x, y = np.array([left + PAD, self.size[1] - top]) / self.size
        weight = "bold" if is_bold else "normal"
        self.sheet.text(
            x, y, text, va="top", fontsize=size, fontweight=weight, color=INK, **literal()
        )

    def axes(self, box: Array) -> Axes:
        left, top, width, height = (box + np.array([PAD, self.top, 0, 0])) / np.tile(self.size, 2)
        return self.sheet.add_axes((left, 1 - top - height, width, height))


def filled(text: str, width: float, font_size: float) -> str:
    return textwrap.fill(text, max(int(width / (0.58 * font_size)), 20))
