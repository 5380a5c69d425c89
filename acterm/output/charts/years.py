"""Figures by year: stacked bars, and a line over them."""

import numpy as np
from matplotlib.axes import Axes

from acterm.output.charts.style import COLOURS, HEIGHT, WIDTH, Legend, year_axis
from acterm.output.document import YearChart


def size(chart: YearChart) -> tuple[float, float]:
    return WIDTH, HEIGHT


def draw(axes: Axes, chart: YearChart) -> Legend:
    entries: Legend = []
    stacked = np.zeros(len(chart.years))
    for (label, values), colour in zip(chart.bars.items(), COLOURS, strict=False):
        entries.append((axes.bar(chart.years, values, 0.7, bottom=stacked, color=colour), label))
        stacked = stacked + values
    if chart.line:
        (line,) = axes.plot(chart.years, chart.line[1], color="black", linestyle="--", linewidth=1.3, marker=".")
        entries.append((line, chart.line[0]))
        axes.axhline(0, color="black", linewidth=0.8)
    else:  # A bar of nothing on top of the tallest would pin the axis to it.
        axes.set_ylim(0, 1.05 * stacked.max() or 1)
    axes.set(xlabel="Year", ylabel=chart.y_label)
    year_axis(axes, chart.years[0], chart.years[-1], most_labels=6)
    axes.grid(axis="y")
    return entries
