"""A Document's charts, drawn with matplotlib in the colour-blind safe palette of Okabe and Ito."""

import io
import re
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle, pairwise
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.ticker import MaxNLocator

from acterm.output.document import BarChart, Chart, Document, Histogram, LineChart

_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#555555")
_MARKERS = "os^DvP<>"
_DEADLINE: dict[str, Any] = {"color": "#A63C00", "linestyle": "--", "linewidth": 1.3}
_CJK_FONTS = ("Microsoft YaHei", "PingFang SC", "Noto Sans CJK SC", "Noto Sans CJK JP", "SimHei", "WenQuanYi Zen Hei")
_WIDTH, _HEIGHT = 5.4, 4.0


@contextmanager
def _style(salt: str = "acterm") -> Iterator[list[warnings.WarningMessage]]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    settings: Any = {
        "font.family": ["DejaVu Sans", *(font for font in _CJK_FONTS if font in installed), "sans-serif"],
        "font.size": 10,
        "text.parse_math": False,
        "text.usetex": False,
        "svg.fonttype": "none",
        "svg.hashsalt": salt,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-5, 9),
        "grid.color": "#E3E6E9",
    }
    with matplotlib.rc_context(settings), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield caught


def render(document: Document, kind: str, notes: list[str]) -> bytes:
    """All of the document's charts in one `png` or `svg` picture."""
    charts = document.charts()
    columns = 2 if len(charts) > 1 else 1
    rows = max(1, -(-len(charts) // columns))
    with _style() as caught:
        size = (_WIDTH * columns + 0.6, rows * max(map(_height, charts), default=1.0) + 0.6)
        figure = Figure(figsize=size, layout="constrained")
        title = textwrap.fill(document.title, 52 * columns)
        figure.suptitle(f"{title}\n{textwrap.fill(document.subtitle, 56 * columns)}", fontsize=11)
        for panel, chart in zip(figure.subfigures(rows, columns, squeeze=False).flat, charts, strict=False):
            _draw(panel, chart)
        if not charts:
            figure.text(0.5, 0.2, "There is nothing to draw: no plan meets the deadline.", ha="center")
        buffer = io.BytesIO()
        figure.savefig(buffer, format=kind, dpi=150, metadata={"Date": None} if kind == "svg" else None)
    if kind == "png" and any("missing from" in str(warning.message) for warning in caught):
        notes.append("No installed font has every character of the names, so the PNG shows boxes. An SVG keeps them.")
    return buffer.getvalue()


def inline_svg(chart: Chart, number: int) -> str:
    """An <svg> element whose ids do not clash with those of the page's other charts."""
    with _style(f"chart {number}"):
        figure = Figure(figsize=(_WIDTH, _height(chart)), layout="constrained")
        _draw(figure, chart)
        buffer = io.StringIO()
        figure.savefig(buffer, format="svg")
    svg = buffer.getvalue()
    size = re.findall(r'viewBox="[^"]*"', svg)[0]
    body = re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("</metadata>") + len("</metadata>") :])
    return f"<svg {size}>{body}"


def _height(chart: Chart) -> float:
    return max(_HEIGHT, 1.4 + 0.26 * len(chart.categories)) if isinstance(chart, BarChart) else _HEIGHT


def _short(label: str, most: int = 30) -> str:
    return label if len(label) <= most else label[: most - 1] + "…"


def _draw(panel: FigureBase, chart: Chart) -> None:
    axes = panel.add_subplot()
    if isinstance(chart, LineChart):
        entries = _lines(axes, chart)
    else:
        entries = _bars(axes, chart) if isinstance(chart, BarChart) else _histogram(axes, chart)
    axes.set_title(
        textwrap.fill(chart.title, 30 if isinstance(chart, BarChart) else 46),
        loc="left",
        fontsize=11,
        fontweight="bold",
    )
    axes.set_xlabel(chart.x_label)
    if len(entries) > 1:
        labels = [_short(label) for _, label in entries]
        panel.legend(
            [artist for artist, _ in entries],
            # Matplotlib hides a label that starts with an underscore.
            [f" {label}" if label.startswith("_") else label for label in labels],
            loc="outside lower center",
            ncols=3 if max(map(len, labels)) <= 18 else 2,
            frameon=False,
            fontsize=8.5,
            columnspacing=1.0,
            handlelength=1.6,
        )


def _lines(axes: Axes, chart: LineChart) -> list[tuple[Any, str]]:
    entries: list[tuple[Any, str]] = []
    for series, colour, marker in zip(chart.series, cycle(_COLOURS), cycle(_MARKERS)):
        every = max(1, len(series.x) // 16)
        (line,) = axes.plot(
            series.x, series.y, color=colour, marker=marker, markersize=4, markevery=every, linewidth=1.5
        )
        entries.append((line, series.label))
        for name, x, y in zip(series.point_labels, series.x, series.y, strict=False):
            axes.annotate(name, (x, y), xytext=(8, 4), textcoords="offset points", fontsize=8)
            axes.margins(x=0.15, y=0.1)
    if chart.late and chart.late.x:
        entries.append(
            (
                axes.scatter(chart.late.x, chart.late.y, marker="x", s=26, c="black", linewidths=0.7, zorder=3),
                chart.late.label,
            )
        )
    if chart.best and chart.best.x:
        star = axes.scatter(chart.best.x, chart.best.y, marker="*", s=190, c="white", edgecolors="black", zorder=4)
        entries.append((star, chart.best.label))
    if chart.deadline:
        axis, hours = chart.deadline
        entries.append(((axes.axvline if axis == "x" else axes.axhline)(hours, **_DEADLINE), "deadline"))
    lowest = min(y for series in chart.series for y in series.y)
    if chart.y_top and lowest < chart.y_top < axes.get_ylim()[1]:
        floor = min(lowest, chart.deadline[1]) if chart.deadline and chart.deadline[0] == "y" else lowest
        axes.set_ylim(max(0, floor - 0.06 * (chart.y_top - floor)), chart.y_top)
    if all(isinstance(x, int) for series in chart.series for x in series.x):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set_ylabel(chart.y_label)
    axes.grid()
    return entries


def _bars(axes: Axes, chart: BarChart) -> list[tuple[Any, str]]:
    entries: list[tuple[Any, str]] = []
    rows, thickness = range(len(chart.categories)), 0.76 / max(len(chart.bars), 1.3)
    for i, (label, values) in enumerate(chart.bars.items()):
        places = [row + (i - (len(chart.bars) - 1) / 2) * thickness for row in rows]
        entries.append((axes.barh(places, [value or 0 for value in values], thickness, color=_COLOURS[i]), label))
        for place, value in zip(places, values, strict=True):
            if value is None:
                axes.text(0, place, f" {chart.missing}", va="center", fontsize=7, color=_DEADLINE["color"])
    if chart.ticks:
        ticks = axes.scatter(chart.ticks[1], rows, marker="|", s=420, c="black", linewidths=2, zorder=3)
        entries.append(
            (axes.scatter([], [], marker="|", s=90, c=ticks.get_edgecolor()[:1], linewidths=2), chart.ticks[0])
        )
    axes.set_yticks(rows, [_short(category) for category in chart.categories], fontsize=9)
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    axes.axvline(0, color="black", linewidth=0.8)
    axes.grid(axis="x")
    return entries


def _histogram(axes: Axes, chart: Histogram) -> list[tuple[Any, str]]:
    widths = [max(high - low, 0.001 * high * (len(chart.counts) == 1)) for low, high in pairwise(chart.edges)]
    bars = axes.bar(chart.edges[:-1], chart.counts, widths, align="edge", color=_COLOURS[4], edgecolor="white")
    entries: list[tuple[Any, str]] = [(bars, "simulated calls")]
    for (label, hours), style in zip(chart.lines.items(), cycle(("-", ":"))):
        entries.append((axes.axvline(hours, color="black", linestyle=style, linewidth=1.2), label))
    if chart.deadline:
        entries.append((axes.axvline(chart.deadline, **_DEADLINE), "deadline"))
    axes.set_ylabel(chart.y_label)
    axes.grid(axis="y")
    return entries
