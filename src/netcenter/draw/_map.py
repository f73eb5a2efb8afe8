"""One scenario of a plan as a map."""

import math
from collections.abc import Sequence
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patheffects import withStroke

from netcenter._base.numbers import Array
from netcenter._model.plan import Units
from netcenter._write.summary import Summary
from netcenter._write.words import Formatter, figure, visible
from netcenter.draw._canvas import GREY, INK, literal, shortened
from netcenter.draw._marks import Marks, text_size
from netcenter.draw._scene import Scene, View

_MOST_NUMBERED = 60
_HALO = [withStroke(linewidth=4.2, foreground="white")]


class Map:
    """Draws on axes of a known `size` in points. A `small` map has less ink and fewer labels."""

    def __init__(self, ax: Axes, scene: Scene, size: Array, *, small: bool = False) -> None:
        self.ax, self.scene, self.small = ax, scene, small
        low, high = scene.box
        stretch, margin = np.array([1, scene.aspect]), 14 if small else 24
        span = np.maximum(high - low, scene.extent / 100) * stretch
        self.points_per_unit = stretch * (np.maximum(size - 2 * margin, size / 2) / span).min()
        self.origin = (low + high) / 2 - size / 2 / self.points_per_unit
        (left, bottom), (right, top) = self.origin, self.origin + size / self.points_per_unit
        ax.set(xlim=(left, right), ylim=(bottom, top))
        ax.set_aspect(scene.aspect)
        ax.set_axis_off()
        self.size, self.marks = size, Marks(*size)

    def draw(self, summary: Summary, working: Sequence[int]) -> None:
        view = self.scene.view(summary.plan.facilities, working)
        self._areas(view)
        if len(view.route):
            self.ax.plot(
                *view.route.T,
                color=INK,
                linewidth=1.5,
                linestyle=(0, (2.2, 1.4)),
                path_effects=_HALO,
                label="Route",
                zorder=4,
            )
            ring = 13 if self.small else max(16, self.scene.widest + 5)
            self.ax.plot(
                *view.route[:1].T, "o", markersize=ring, mfc="none", mec=INK, mew=1.6, zorder=5
            )
            self.marks.take(self._on_page(view.route[0]), (ring, ring))
        self._sites(summary, view)
        if len(view.route):
            self._label(
                summary.formatter.place(view.worst), view.route[0], (11, 20, 32), is_worst=True
            )
        if not self.small:
            self._vertex_labels(view)

    def _on_page(self, xy: Array) -> Array:
        return cast(Array, (xy - self.origin) * self.points_per_unit)

    def _areas(self, view: View) -> None:
        scene, shrink = self.scene, 0.55 if self.small else 1
        colour = np.array(scene.colours)[view.service.facility[scene.vertices]]
        colour[is_left_out := scene.is_left_out(view.service)] = GREY
        lines = LineCollection(scene.lines, colors=colour[scene.line_vertex].tolist(), zorder=2)
        lines.set(linewidth=scene.line_width * shrink**0.5, capstyle="round")
        self.ax.add_collection(lines, autolim=False)
        order = np.argsort(-scene.diameter, kind="stable")[: np.count_nonzero(scene.diameter)]
        diameter = np.maximum(scene.diameter[order], 1.6) * shrink
        x, y = scene.places.xy[scene.vertices[order]].T
        rim = np.where(diameter > 3, 0.5, 0).tolist()
        self.ax.scatter(
            x, y, diameter**2, colour[order].tolist(), edgecolors="white", linewidths=rim, zorder=3
        )
        if (missed := is_left_out[order]).any():
            areas = np.maximum(diameter[missed], 3) ** 2
            self.ax.scatter(
                x[missed], y[missed], areas, "white", edgecolors=INK, linewidths=0.8, zorder=3
            )
        if len(spare := scene.spare_candidates) and not self.small:
            size = 5.5 if len(spare) < 200 else 3
            self.ax.plot(*spare.T, "D", markersize=size, mfc="white", mec=INK, mew=0.8, zorder=3.5)

    def _sites(self, summary: Summary, view: View) -> None:
        """The new ones come first, and so have the best places for their badges."""
        sites = summary.plan.facilities.points
        kept, working = summary.plan.existing, set(view.working)
        for i in *range(kept, len(sites)), *range(kept):
            xy, colour = self.scene.position(sites[i]), self.scene.colours[i]
            name = f"Facility {i + 1}: {summary.formatter.where(summary.plan.sites[i])}"
            marker, face = "o" if i < kept else "s", colour if i in working else "white"
            self.ax.plot(*xy, marker, markersize=4.5, color=face, mec=INK, zorder=6, label=name)
            side = 12 if self.small or (len(sites) if i < kept else len(sites) - kept) > 15 else 17
            if i not in working:
                self._badge(f"{i + 1} down", xy, side, "square", INK, "white", INK)
            elif i >= kept and len(sites) - kept <= _MOST_NUMBERED:
                self._badge(f"{i + 1}", xy, side, "square", "white", colour, INK)
            elif len(sites) <= _MOST_NUMBERED:
                self._badge(f"{i + 1}", xy, 0.85 * side, "circle", INK, "white", colour)

    def _badge(
        self, text: str, xy: Array, side: float, shape: str, ink: str, face: str, rim: str
    ) -> None:
        """It lies on its site, or points to it if the place is taken."""
        size = max(side, text_size(text, 0.6 * side)[0] + 3), side + 1
        move = self.marks.spot(self._on_page(xy), size, (10, 22, 36), on_top=True)
        if move is not None and move.any():
            pointer = np.transpose([xy, xy + move / self.points_per_unit])
            self.ax.plot(*pointer, color=INK, linewidth=1, zorder=6)
        width = 2 if shape == "circle" else 1.1
        box = {"boxstyle": f"{shape},pad=0.3", "fc": face, "ec": rim, "lw": width}
        self.ax.annotate(
            text,
            tuple(xy),
            (0, 0) if move is None else tuple(move),
            textcoords="offset points",
            ha="center",
            va="center_baseline",
            fontsize=0.6 * side,
            fontweight="bold",
            color=ink,
            zorder=8,
            bbox=box | {"path_effects": _HALO},
        )

    def _vertex_labels(self, view: View) -> None:
        scene = self.scene
        xy = scene.places.xy[scene.vertices]
        for i in scene.named:
            self.marks.take(self._on_page(xy[i]), (scene.diameter[i],) * 2)
        for i in scene.named:
            label = scene.network.labels[scene.vertices[i]]
            if label != view.worst or not len(view.route):
                self._label(
                    visible(label), xy[i], (scene.diameter[i] / 2 + 2, 11, 15, 22), is_worst=False
                )

    def _label(self, text: str, xy: Array, gaps: Sequence[float], *, is_worst: bool) -> None:
        """A label for which there is no room is left out."""
        text, size = (
            shortened(text, 24 if self.small else 36),
            9.5 if is_worst and not self.small else 8,
        )
        move = self.marks.spot(self._on_page(xy), text_size(text, size), gaps)
        if move is not None:
            self.ax.annotate(
                text,
                tuple(xy),
                tuple(move),
                textcoords="offset points",
                ha="center",
                va="center",
                fontsize=size,
                fontweight="bold" if is_worst else "normal",
                color=INK,
                zorder=7,
                bbox={"fc": "#ffffffd0", "ec": "none", "pad": 0.8},
                **literal(),
            )

    def scale_bar(self) -> None:
        """Of a round length, in the lower left corner."""
        if self.scene.scale is None:
            return
        per_unit, unit = self.scene.scale
        most = self.size[0] / 5 / self.points_per_unit[0] * per_unit
        power = 10.0 ** math.floor(math.log10(most))
        length = max(step * power for step in (1, 2, 5) if step * power <= most * 1.001)
        text = (
            f"{figure(length / 1000)} km"
            if unit == "m" and length >= 1000
            else Formatter(Units(unit)).distance(length)
        )
        share = length / per_unit * self.points_per_unit[0] / self.size[0]
        self.ax.plot(
            [0.005, 0.005 + share],
            [0, 0],
            "|-",
            color=INK,
            linewidth=1.4,
            transform=self.ax.transAxes,
            clip_on=False,
            label="Scale",
        )
        self.ax.annotate(
            text,
            (0.005 + share, 0),
            (5, 0),
            xycoords="axes fraction",
            textcoords="offset points",
            va="center",
            fontsize=9,
            **literal(),
        )
