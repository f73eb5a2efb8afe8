"""The Matplotlib map of one failure scenario of a plan."""

import math
from collections.abc import Hashable, Sequence
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Rectangle
from matplotlib.patheffects import withStroke

from netcenter._base.numbers import Array
from netcenter._model.plan import Units
from netcenter._write.summary import Summary
from netcenter._write.words import Formatter, escape_controls, format_number
from netcenter.draw._basemap import BORDER_STYLES, WATER
from netcenter.draw._canvas import GREY, INK, literal_text, shortened
from netcenter.draw._label_placement import LabelPlacer, text_size
from netcenter.draw._scene import ScenarioView, Scene

_MOST_NUMBERED = 60
_HALO = [withStroke(linewidth=4.2, foreground="white")]


class Map:
    """A map of a scene, on axes whose `size` in points is known.

    A `small` map has thinner lines, smaller dots and fewer labels.
    """

    def __init__(self, ax: Axes, scene: Scene, size: Array, *, small: bool = False) -> None:
        self.ax = ax
        self.scene = scene
        self.small = small
        low, high = scene.box
        stretch = np.array([1, scene.aspect])
        margin = 14 if small else 24
        span = (high - low) * stretch
        self.points_per_unit = stretch * (np.maximum(size - 2 * margin, size / 2) / span).min()
        self.origin = (low + high) / 2 - size / 2 / self.points_per_unit
        (left, bottom), (right, top) = self.origin, self.origin + size / self.points_per_unit
        ax.set(xlim=(left, right), ylim=(bottom, top))
        ax.set_aspect(scene.aspect)
        ax.set_axis_off()
        self.size = size
        self.placer = LabelPlacer(*size)
        if not small:  # This keeps labels off the scale bar.
            width = size[0] / 5 + 50
            self.placer.reserve(np.array([width / 2, 0]), (width, 12))
        self.badge_at: dict[int, Array] = {}
        """Where each facility's badge is, which may be beside its site."""

    def draw(self, summary: Summary, working: Sequence[int]) -> None:
        """Draw the scenario in which only the facilities numbered in `working` are up.

        It shows the service areas, the sites, the worst-served client with its route, and labels.
        """
        view = self.scene.view(summary.plan.facilities, working)
        self._draw_basemap()
        self._draw_spokes(summary, view)
        self._draw_service_areas(view)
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
            ring = 13 if self.small else max(16, self.scene.largest_diameter + 5)
            self.ax.plot(
                *view.route[:1].T, "o", markersize=ring, mfc="none", mec=INK, mew=1.6, zorder=5
            )
            self.placer.reserve(self._to_points(view.route[0]), (ring, ring))
        self._draw_sites(summary, view)
        named = self._draw_site_names(summary)
        if len(view.route):
            self._draw_label(
                summary.formatter.place(view.worst), view.route[0], (11, 20, 32), is_bold=not named
            )
        if not self.small:
            self._draw_vertex_labels(view, named)

    def _to_points(self, xy: Array) -> Array:
        """Convert map coordinates to points from the lower left corner of the axes."""
        return cast(Array, (xy - self.origin) * self.points_per_unit)

    def _draw_basemap(self) -> None:
        """Draw any coasts and borders, and credit other people's data in the lower right corner."""
        ax = self.ax
        if (basemap := self.scene.basemap) is not None:
            low, high = basemap.box
            ax.add_artist(Rectangle(tuple(low), *(high - low), facecolor=WATER, zorder=0))
            colours = [colour for colour, _ in basemap.areas]
            rings = [ring for _, ring in basemap.areas]
            ax.add_collection(PolyCollection(rings, facecolors=colours, zorder=0.1), autolim=False)
            for name, (colour, width) in BORDER_STYLES.items():
                lines = LineCollection(basemap.borders[name], colors=colour, linewidths=width)
                ax.add_collection(lines, autolim=False).set_zorder(0.2)
        if self.scene.credits and not self.small:
            text = ". ".join(self.scene.credits)
            ax.text(0.995, 0.005, text, transform=ax.transAxes, ha="right", va="bottom", fontsize=7)
            width, height = text_size(text, 7)
            self.placer.reserve(np.array([self.size[0] - width / 2, height / 2]), (width, height))

    def _draw_spokes(self, summary: Summary, view: ScenarioView) -> None:
        """Join each client to its facility, where there is no network to do so."""
        scene = self.scene
        if not scene.spoke_opacity:
            return
        has_spoke = (scene.diameter > 0) & np.isfinite(view.service.distance[scene.vertices])
        served = scene.vertices[has_spoke]
        facility = view.service.facility[served]
        is_left_out = scene.is_left_out(view.service)[has_spoke]
        sites = np.array([scene.position(site) for site in summary.plan.facilities.points])
        spokes = LineCollection(
            list(np.stack([scene.places.xy[served], sites[facility]], axis=1)),
            colors=np.where(is_left_out, GREY, np.array(scene.colours)[facility]).tolist(),
            linewidths=0.4 if self.small else 0.6,
            alpha=scene.spoke_opacity,
            label="Assignments",
            zorder=1,
        )
        self.ax.add_collection(spokes, autolim=False)

    def _draw_service_areas(self, view: ScenarioView) -> None:
        """Draw the edges and demand dots in the colour of the facility that serves them.

        Those out of reach are grey or hollow. A large map also shows the candidates not chosen.
        """
        scene = self.scene
        shrink = 0.55 if self.small else 1
        colour = np.array(scene.colours)[view.service.facility[scene.vertices]]
        colour[is_left_out := scene.is_left_out(view.service)] = GREY
        lines = LineCollection(scene.lines, colors=colour[scene.line_vertex].tolist(), zorder=2)
        lines.set(linewidth=scene.line_width * shrink**0.5, capstyle="round")
        self.ax.add_collection(lines, autolim=False)
        order = np.argsort(-scene.diameter, kind="stable")[: np.count_nonzero(scene.diameter)]
        diameter = np.maximum(scene.diameter[order], 1.6) * shrink
        x, y = scene.places.xy[scene.vertices[order]].T
        outline = np.where(diameter > 3, 0.5, 0).tolist()
        self.ax.scatter(
            x,
            y,
            diameter**2,
            colour[order].tolist(),
            edgecolors="white",
            linewidths=outline,
            zorder=3,
        )
        if (missed := is_left_out[order]).any():
            areas = np.maximum(diameter[missed], 3) ** 2
            self.ax.scatter(
                x[missed], y[missed], areas, "white", edgecolors=INK, linewidths=0.8, zorder=3
            )
        if len(spare := scene.unchosen_candidates) and not self.small:
            size = 5.5 if len(spare) < 200 else 3
            self.ax.plot(*spare.T, "D", markersize=size, mfc="white", mec=INK, mew=0.8, zorder=2.5)

    def _draw_sites(self, summary: Summary, view: ScenarioView) -> None:
        """Draw a marker for each facility, with a badge that gives its number or says it is down.

        The new ones come first, and so have the best positions for their badges. Where there are
        too many, working facilities get no badge.
        """
        sites = summary.plan.facilities.points
        existing = summary.plan.existing
        working = set(view.working)
        for i in *range(existing, len(sites)), *range(existing):
            xy = self.scene.position(sites[i])
            colour = self.scene.colours[i]
            name = f"Facility {i + 1}: {summary.formatter.where(summary.plan.sites[i])}"
            marker = "o" if i < existing else "s"
            fill_colour = colour if i in working else "white"
            self.ax.plot(
                *xy, marker, markersize=4.5, color=fill_colour, mec=INK, zorder=6, label=name
            )
            side = (
                12
                if self.small or (len(sites) if i < existing else len(sites) - existing) > 15
                else 17
            )
            if i not in working:
                self.badge_at[i] = self._draw_badge(
                    f"{i + 1} down", xy, side, "square", INK, "white", INK
                )
            elif i >= existing and len(sites) - existing <= _MOST_NUMBERED:
                self.badge_at[i] = self._draw_badge(
                    f"{i + 1}", xy, side, "square", "white", colour, INK
                )
            elif len(sites) <= _MOST_NUMBERED:
                self.badge_at[i] = self._draw_badge(
                    f"{i + 1}", xy, 0.85 * side, "circle", INK, "white", colour
                )

    def _draw_site_names(self, summary: Summary) -> set[Hashable]:
        """Write the name of each facility that has one beside its badge, and return the labels."""
        plan = summary.plan
        named: set[Hashable] = set()
        for i in self.scene.named_facilities(summary.names):
            if (label := plan.sites[i].vertex) not in named:
                named.add(label)
                xy = self.badge_at.get(i, self.scene.position(plan.facilities.points[i]))
                frame = self.scene.colours[i]
                self._draw_label(escape_controls(label), xy, (11, 15, 21, 29), frame, is_bold=True)
        return named

    def _draw_badge(
        self,
        text: str,
        xy: Array,
        side: float,
        shape: str,
        text_colour: str,
        fill_colour: str,
        outline: str,
    ) -> Array:
        """Draw a badge on the site at `xy`, or beside it with a leader line if that room is taken.

        `side` is its height in points, and `shape` is a Matplotlib box style. Return its centre.
        """
        size = max(side, text_size(text, 0.6 * side)[0] + 3), side + 1
        offset = self.placer.find_room(self._to_points(xy), size, (10, 22, 36), on_top=True)
        if offset is not None and offset.any():
            leader_line = np.transpose([xy, xy + offset / self.points_per_unit])
            self.ax.plot(*leader_line, color=INK, linewidth=1, zorder=6)
        width = 2 if shape == "circle" else 1.1
        box = {"boxstyle": f"{shape},pad=0.3", "fc": fill_colour, "ec": outline, "lw": width}
        self.ax.annotate(
            text,
            tuple(xy),
            (0, 0) if offset is None else tuple(offset),
            textcoords="offset points",
            ha="center",
            va="center_baseline",
            fontsize=0.6 * side,
            fontweight="bold",
            color=text_colour,
            zorder=8,
            bbox=box | {"path_effects": _HALO},
        )
        return xy if offset is None else cast(Array, xy + offset / self.points_per_unit)

    def _draw_vertex_labels(self, view: ScenarioView, named: set[Hashable]) -> None:
        """Label the scene's chosen vertices, except the worst-served and those `named` already."""
        scene = self.scene
        xy = scene.places.xy[scene.vertices]
        for i in scene.labelled:
            self.placer.reserve(self._to_points(xy[i]), (scene.diameter[i],) * 2)
        for i in scene.labelled:
            label = scene.network.labels[scene.vertices[i]]
            if label not in named and (label != view.worst or not len(view.route)):
                self._draw_label(
                    escape_controls(label),
                    xy[i],
                    (scene.diameter[i] / 2 + 2, 11, 15, 22),
                    is_bold=False,
                )

    def _draw_label(
        self, text: str, xy: Array, gaps: Sequence[float], frame: str = "none", *, is_bold: bool
    ) -> None:
        """Write a label at one of the `gaps`, in points, from `xy`; omit it if there is no room."""
        text = shortened(text, 24 if self.small else 36)
        size = 9.5 if is_bold and not self.small else 8
        offset = self.placer.find_room(self._to_points(xy), text_size(text, size), gaps)
        if offset is not None:
            self.ax.annotate(
                text,
                tuple(xy),
                tuple(offset),
                textcoords="offset points",
                ha="center",
                va="center",
                fontsize=size,
                fontweight="bold" if is_bold else "normal",
                color=INK,
                zorder=7,
                bbox={"fc": "#ffffffd0", "ec": frame, "lw": 0.8, "pad": 0.8},
                **literal_text(),
            )

    def draw_scale_bar(self, formatter: Formatter) -> None:
        """Draw a scale bar of a round length in the lower left corner, if the map is to scale."""
        if (scale := self.scene.scale_for(formatter)) is None:
            return
        per_unit, unit = scale
        most = self.size[0] / 5 / self.points_per_unit[0] * per_unit
        power = 10.0 ** math.floor(math.log10(most))
        length = max(step * power for step in (1, 2, 5) if step * power <= most * 1.001)
        text = (
            f"{format_number(length / 1000)} km"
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
            **literal_text(),
        )
