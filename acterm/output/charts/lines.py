"""Curves, with the best points and the late ones marked."""

from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from acterm.output.charts.style import COLOURS, DEADLINE, HEIGHT, WIDTH, Legend
from acterm.output.document import LineChart

_MARKERS = "os^DvP<>"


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
        entries.append(((axes.axvline if axis == "x" else axes.axhline)(hours, **DEADLINE), "deadline"))
    lowest = min(y for series in chart.series for y in series.y)
    if chart.y_top and lowest < chart.y_top < axes.get_ylim()[1]:
        floor = min(lowest, chart.deadline[1]) if chart.deadline and chart.deadline[0] == "y" else lowest
        axes.set_ylim(max(0, floor - 0.06 * (chart.y_top - floor)), chart.y_top)
    if all(isinstance(x, int) for series in chart.series for x in series.x):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
    axes.grid()
    return entries
