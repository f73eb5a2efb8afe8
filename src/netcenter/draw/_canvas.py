"""Helpers that the Matplotlib figures share: new axes, literal text, rendering and saving."""

import io
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netcenter._base.notices import inform
from netcenter._write.saving import save

INK = "#222222"
GREY = "#9a9a9a"
_FIGURE_INCHES = 9, 6
_CJK_FONTS = ("Noto Sans CJK", "Microsoft YaHei", "Yu Gothic", "Hiragino Sans", "Arial Unicode")


def axes_or_new(ax: Axes | None) -> Axes:
    """Return `ax`, or the axes of a new pyplot figure if it is None."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(figsize=_FIGURE_INCHES, layout="constrained").add_subplot()


def literal_text() -> dict[str, Any]:
    """Return Matplotlib text properties that show a user's text as it is written.

    Under them $x$ is not parsed as a formula, and 東京 finds a font if one is installed.
    """
    return {
        "parse_math": False,
        "usetex": False,
        "family": [*matplotlib.rcParams["font.family"], *_fallback_fonts()],
    }


@cache
def _fallback_fonts() -> list[str]:
    """Return the name of one installed font for East Asian scripts, or an empty list."""
    names = sorted({font.name for font in font_manager.fontManager.ttflist})
    return [name for name in names if name.startswith(_CJK_FONTS)][:1]


def shortened(text: str, max_length: int) -> str:
    """Return the text, cut to `max_length` characters with an ellipsis if it is longer."""
    return text if len(text) <= max_length else text[: max_length - 1] + "…"


def render_figure(file_format: str, draw: Callable[[Figure], object]) -> tuple[bytes, bool]:
    """Render a new figure, which `draw` fills, in a format such as "png" or "svg".

    Return the file's bytes, and whether the fonts lacked some glyphs. This avoids pyplot, so that
    no window system is needed.
    """
    figure = Figure(figsize=_FIGURE_INCHES, layout="constrained")
    buffer = io.BytesIO()
    draw(figure)
    with (
        matplotlib.rc_context({"svg.fonttype": "none"}),
        warnings.catch_warnings(record=True) as caught,
    ):
        figure.savefig(buffer, format=file_format, dpi=150, bbox_inches="tight")
    return buffer.getvalue(), any("missing from" in str(each.message) for each in caught)


def save_figure(path: Path, draw: Callable[[Figure], object]) -> None:
    """Save the figure that `draw` fills, in the format that the path's suffix names.

    Give a notice if the fonts lack some glyphs, unless the file is an SVG, which keeps its text.
    """
    file_format = path.suffix.lower().removeprefix(".")
    data, lacks_glyphs = render_figure(file_format, draw)
    save(path, data)
    if lacks_glyphs and file_format != "svg":
        inform(
            f"{path}: no installed font has some letters of the labels. An .svg file keeps them."
        )
