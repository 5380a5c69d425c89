"""What all kinds of chart share. The colours are the colour-blind safe palette of Okabe and Ito."""

import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal

import matplotlib
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.container import Container
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, ScalarFormatter, StrMethodFormatter

COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#555555")
DEADLINE: dict[str, Any] = {"color": "#A63C00", "linestyle": "--", "linewidth": 1.3}
WIDTH, HEIGHT = 5.4, 4.0  # Inches. Two such charts stand side by side; a wider one has a row to itself.
_REACH = 1.0  # How far from the figures a deadline is still drawn, in spans of the figures.
# For scripts that matplotlib's own font lacks: the usual fonts of Windows, macOS and Linux. Each is used if installed.
_FALLBACK_FONTS = (
    *("Microsoft YaHei", "PingFang SC", "Noto Sans CJK SC", "SimHei", "WenQuanYi Zen Hei"),  # Chinese
    *("Microsoft JhengHei", "PingFang TC", "Noto Sans CJK TC"),  # Traditional Chinese
    *("Malgun Gothic", "Apple SD Gothic Neo", "AppleGothic", "Noto Sans CJK KR", "Noto Sans KR"),  # Korean
    *("NanumGothic", "NanumBarunGothic", "UnDotum", "Baekmuk Dotum", "Gulim"),
    *("Yu Gothic", "Meiryo", "Hiragino Sans", "Noto Sans CJK JP", "IPAGothic"),  # Japanese
    *("Leelawadee UI", "Thonburi", "Noto Sans Thai"),  # Thai
)

Legend = list[tuple[Artist | Container, str]]

_DRAWING = threading.RLock()  # Matplotlib's settings and Python's warnings belong to the whole process.


@contextmanager
def applied(salt: str = "acterm") -> Iterator[list[warnings.WarningMessage]]:
    """Our settings over matplotlib's own defaults, whatever the user's are. Those come back afterwards."""
    defaults = {key: matplotlib.rcParamsDefault[key] for key in matplotlib.rcParamsDefault if key != "backend"}
    installed = {font.name for font in font_manager.fontManager.ttflist}
    settings: Any = {
        "font.family": ["DejaVu Sans", *(font for font in _FALLBACK_FONTS if font in installed), "sans-serif"],
        "font.size": 10,
        "text.parse_math": False,
        "text.usetex": False,
        "svg.fonttype": "none",
        "svg.hashsalt": salt,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "axes.titley": 1.0,  # Nothing stands above the axes, so no time is spent looking for it.
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-5, 9),
        "grid.color": "#E3E6E9",
    }
    with _DRAWING, matplotlib.rc_context(defaults | settings), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield caught


def short(label: str, most: int = 32) -> str:
    return label if len(label) <= most else label[: most - 1] + "…"


class Grouped(ScalarFormatter):
    """Axis numbers with their digits in threes."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return re.sub(r"(?<![.\d])\d{4,}", lambda digits: f"{int(digits[0]):,}", super().__call__(x, pos))


def year_axis(axes: Axes, first: int, last: int, most_labels: int) -> None:
    """Each year takes up one unit, around its label."""
    axes.set_xlim(first - 0.5, last + 0.5)
    axes.xaxis.set_major_locator(MaxNLocator(most_labels, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))


def is_near(hours: float, low: float, high: float) -> bool:
    """Whether there is room for the deadline without squashing what is drawn from `low` to `high`."""
    span = high - low
    return span <= 1e-9 * high or low - _REACH * span <= hours <= high + _REACH * span


def deadline(axes: Axes, axis: Literal["x", "y"], hours: float, low: float, high: float) -> Legend:
    """A line at the deadline, if it is near. If not, only the legend names it."""
    if not is_near(hours, low, high):
        return [(Line2D([], [], linestyle="none"), f"deadline {float(f'{hours:.4g}'):,.10g} h, off chart")]
    return [((axes.axvline if axis == "x" else axes.axhline)(hours, **DEADLINE), "deadline")]
