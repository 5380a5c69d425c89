"""The spread of simulated finishing times."""

from itertools import cycle, pairwise

from matplotlib.axes import Axes

from acterm.output.charts.style import COLOURS, DEADLINE, HEIGHT, WIDTH, Legend
from acterm.output.document import Histogram


def size(chart: Histogram) -> tuple[float, float]:
    return WIDTH, HEIGHT


def draw(axes: Axes, chart: Histogram) -> Legend:
    widths = [max(high - low, 0.001 * high * (len(chart.counts) == 1)) for low, high in pairwise(chart.edges)]
    bars = axes.bar(chart.edges[:-1], chart.counts, widths, align="edge", color=COLOURS[4], edgecolor="white")
    entries: Legend = [(bars, "simulated calls")]
    for (label, hours), style in zip(chart.lines.items(), cycle(("-", ":"))):
        entries.append((axes.axvline(hours, color="black", linestyle=style, linewidth=1.2), label))
    if chart.deadline:
        entries.append((axes.axvline(chart.deadline, **DEADLINE), "deadline"))
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
    axes.grid(axis="y")
    return entries
