"""Horizontal bars."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from acterm.output.charts.style import COLOURS, DEADLINE, HEIGHT, WIDTH, Legend
from acterm.output.document import BarChart, Column

_LETTERS = 30
_STACKED_WIDTH = 1.8 * WIDTH  # It has the page's width to itself, so that its thin parts can be told apart.


def size(chart: BarChart) -> tuple[float, float]:
    if chart.stacked:
        return _STACKED_WIDTH, 1.7 + 0.42 * len(chart.categories)
    return WIDTH, max(
        HEIGHT, 1.4 + (0.36 if any(len(each) > _LETTERS for each in chart.categories) else 0.26) * len(chart.categories)
    )


def draw(axes: Axes, chart: BarChart) -> Legend:
    rows = range(len(chart.categories))
    entries = _stacked(axes, chart) if chart.stacked else _side_by_side(axes, chart)
    if chart.ticks:
        ticks = axes.scatter(chart.ticks[1], rows, marker="|", s=420, c="black", linewidths=2, zorder=3)
        entries.append(
            (axes.scatter([], [], marker="|", s=90, c=ticks.get_edgecolor()[:1], linewidths=2), chart.ticks[0])
        )
    axes.set_yticks(
        rows,
        [textwrap.fill(category, _LETTERS, max_lines=2, placeholder="…") for category in chart.categories],
        fontsize=9,
    )
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.xaxis.set_major_locator(
        MaxNLocator(5 if max(map(abs, axes.get_xlim())) < 1e4 else 4, steps=[1, 2, 2.5, 5, 10])
    )
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set_xlabel(chart.x_label)
    axes.grid(axis="x")
    return entries


def _side_by_side(axes: Axes, chart: BarChart) -> Legend:
    entries: Legend = []
    thickness = 0.76 / max(len(chart.bars), 1.3)
    for i, (label, values) in enumerate(chart.bars.items()):
        places = [row + (i - (len(chart.bars) - 1) / 2) * thickness for row in range(len(chart.categories))]
        entries.append((axes.barh(places, [value or 0 for value in values], thickness, color=COLOURS[i]), label))
        for place, value in zip(places, values, strict=True):
            if value is None:
                _write_missing(axes, chart, place)
    return entries


def _stacked(axes: Axes, chart: BarChart) -> Legend:
    """Each row's total is written at its end."""
    entries: Legend = []
    rows, totals = range(len(chart.categories)), np.zeros(len(chart.categories))
    for (label, values), colour in zip(chart.bars.items(), COLOURS, strict=False):
        lengths = np.array([value or 0.0 for value in values])
        entries.append(
            (axes.barh(rows, lengths, 0.62, left=totals, color=colour, edgecolor="white", linewidth=0.6), label)
        )
        totals = totals + lengths
    for row, total in enumerate(totals.tolist()):
        if all(values[row] is None for values in chart.bars.values()):
            _write_missing(axes, chart, row)
        else:
            axes.text(total, row, f" {Column('', 2, fitted=True).show(float(f'{total:.3g}'))}", va="center", fontsize=9)
    axes.set_xlim(0, 1.08 * totals.max() or 1)
    return entries


def _write_missing(axes: Axes, chart: BarChart, place: float) -> None:
    axes.text(0, place, f" {chart.missing}", va="center", fontsize=7, color=DEADLINE["color"])
