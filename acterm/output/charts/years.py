"""Figures by year: stacked bars or staircases, and a line beside them."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from acterm.output.charts.style import COLOURS, HEIGHT, WIDTH, Grouped, Legend
from acterm.output.document import YearChart


def size(chart: YearChart) -> tuple[float, float]:
    return WIDTH, HEIGHT


def draw(axes: Axes, chart: YearChart) -> Legend:
    entries: Legend = []
    years, stacked = np.array(chart.years), np.zeros(len(chart.years))
    for (label, values), colour in zip(chart.bars.items(), COLOURS, strict=False):
        entries.append((axes.bar(years, values, 0.7, bottom=stacked, color=colour), label))
        stacked = stacked + values
    edges = np.append(years, years[-1] + 1) - 0.5
    for (label, values), colour in zip(chart.steps.items(), COLOURS, strict=False):
        entries.append((axes.stairs(values, edges, baseline=None, color=colour, linewidth=2), label))
    if chart.line:
        own = axes.twinx() if chart.line_axis else axes
        (line,) = own.plot(years, chart.line[1], color="black", linestyle="--", linewidth=1.3, marker=".")
        entries.append((line, chart.line[0]))
        if chart.line_axis:
            own.set(ylabel=chart.line_axis, ylim=(0, 1.08 * max(chart.line[1])))
            own.yaxis.set_major_formatter(Grouped())
            own.spines["right"].set_visible(True)
    top = max((value for values in chart.steps.values() for value in values), default=None)
    axes.set(xlabel="Year", ylabel=chart.y_label, xlim=(edges[0], edges[-1]), ylim=(0, top and 1.08 * top))
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))
    if chart.steps:
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axes.grid(axis="y")
    return entries
