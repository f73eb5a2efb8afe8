"""What the Matplotlib figures share: new axes, text that stays text, and saving."""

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

from netcenter._base.notices import notice
from netcenter._write.saving import save

INK, GREY = "#222222", "#9a9a9a"
_SIZE = 9, 6
_WIDE_FONTS = ("Noto Sans CJK", "Microsoft YaHei", "Yu Gothic", "Hiragino Sans", "Arial Unicode")


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(figsize=_SIZE, layout="constrained").add_subplot()


def literal() -> dict[str, Any]:
    """Text properties under which $x$ is no formula, and 東京 finds a font if there is one."""
    return {
        "parse_math": False,
        "usetex": False,
        "family": [*matplotlib.rcParams["font.family"], *_fallback()],
    }


@cache
def _fallback() -> list[str]:
    names = sorted({font.name for font in font_manager.fontManager.ttflist})
    return [name for name in names if name.startswith(_WIDE_FONTS)][:1]


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def rendered(kind: str, draw: Callable[[Figure], object]) -> tuple[bytes, bool]:
    """Without pyplot, so that no window system is needed. Also says if some letters were lost."""
    figure, buffer = Figure(figsize=_SIZE, layout="constrained"), io.BytesIO()
    draw(figure)
    with (
        matplotlib.rc_context({"svg.fonttype": "none"}),
        warnings.catch_warnings(record=True) as caught,
    ):
        figure.savefig(buffer, format=kind, dpi=150, bbox_inches="tight")
    return buffer.getvalue(), any("missing from" in str(each.message) for each in caught)


def save_figure(path: Path, draw: Callable[[Figure], object]) -> None:
    kind = path.suffix.lower().removeprefix(".")
    data, lacks_letters = rendered(kind, draw)
    save(path, data)
    if lacks_letters and kind != "svg":
        notice(
            f"{path}: no installed font has some letters of the labels. An .svg file keeps them."
        )
