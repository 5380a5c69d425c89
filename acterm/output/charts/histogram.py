"""The spread of simulated finishing times."""

from itertools import cycle, pairwise

from matplotlib.axes import Axes

from acterm.output.charts.style import COLOURS, HEIGHT, WIDTH, Legend, deadline
from acterm.output.document import Histogram


def size(chart: Histogram) -> tuple[float, float]:
    return WIDTH, HEIGHT


def draw(axes: Axes, chart: Histogram) -> Legend:
    widths = [high - low for low, high in pairwise(chart.edges)]
    if len(widths) == 1:  # Calls that all end together still get a bar that can be seen.
        widths = [max(widths[0], 0.001 * chart.edges[1])]
    bars = axes.bar(chart.edges[:-1], chart.counts, widths, align="edge", color=COLOURS[4], edgecolor="white")
    entries: Legend = [(bars, "simulated calls")]
    for (label, hours), style in zip(chart.lines.items(), cycle(("-", ":"))):
        entries.append((axes.axvline(hours, color="black", linestyle=style, linewidth=1.2), label))
    if chart.deadline:
        entries += deadline(axes, "x", chart.deadline, chart.edges[0], chart.edges[0] + sum(widths))
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
    axes.grid(axis="y")
    return entries
