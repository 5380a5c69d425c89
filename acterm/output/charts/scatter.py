"""Dots, with lines through them."""

from matplotlib.axes import Axes

from acterm.output.charts.style import COLOURS, HEIGHT, WIDTH, Legend
from acterm.output.document import ScatterChart

_MOST_DOTS = 1500  # More are one blot, and make a page slow.


def size(chart: ScatterChart) -> tuple[float, float]:
    return WIDTH, HEIGHT


def draw(axes: Axes, chart: ScatterChart) -> Legend:
    entries: Legend = []
    for series, colour in zip(chart.points, COLOURS, strict=False):
        every = len(series.x) // _MOST_DOTS + 1
        dots = axes.scatter(series.x[::every], series.y[::every], s=12, color=colour, alpha=0.55, linewidths=0)
        entries.append((dots, f"{series.label} (1 in {every})" if every > 1 else series.label))
    for series, dashes in zip(chart.lines, ("-", "--", ":"), strict=False):
        entries.append((axes.plot(series.x, series.y, color="black", linestyle=dashes, linewidth=1.3)[0], series.label))
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label, xlim=(0, None), ylim=(0, None))
    axes.grid()
    return entries
