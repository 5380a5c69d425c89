"""Curves, with the best points and the late ones marked."""

from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from acterm.output.charts.style import COLOURS, HEIGHT, WIDTH, Legend, deadline, is_near
from acterm.output.document import LineChart

_MARKERS = "os^DvP<>"
_LABEL_ROOM = 0.65


def size(chart: LineChart) -> tuple[float, float]:
    return WIDTH, HEIGHT


def draw(axes: Axes, chart: LineChart) -> Legend:
    entries: Legend = []
    for series, colour, marker in zip(chart.series, cycle(COLOURS), cycle(_MARKERS)):
        every = max(1, len(series.x) // 16)
        (line,) = axes.plot(
            series.x, series.y, color=colour, marker=marker, markersize=4, markevery=every, linewidth=1.5
        )
        entries.append((line, series.label))
        for name, x, y in zip(series.point_labels, series.x, series.y, strict=False):
            axes.annotate(name, (x, y), xytext=(8, 4), textcoords="offset points", fontsize=8)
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
    xs, ys = ([value for series in chart.series for value in getattr(series, axis)] for axis in "xy")
    top = chart.y_top if chart.y_top and min(ys) < chart.y_top < max(ys) else None
    shown = [min(ys), top or max(ys)]
    if chart.deadline:
        axis, hours = chart.deadline
        low, high = shown if axis == "y" else (min(xs), max(xs))
        entries += deadline(axes, axis, hours, low, high)
        if axis == "y" and is_near(hours, low, high):
            shown.append(hours)
    if top:
        margin = 0.06 * (max(shown) - min(shown))
        axes.set_ylim(max(0, min(shown) - margin), max(top, max(shown[2:], default=0) + margin))
    if any(series.point_labels for series in chart.series):
        left, right = axes.get_xlim()
        axes.set_xlim(left, max(right, max(xs) + _LABEL_ROOM * (max(xs) - left)))
        axes.margins(y=0.1)
    if all(isinstance(x, int) for x in xs):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
    axes.grid()
    return entries
