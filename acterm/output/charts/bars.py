"""Horizontal bars."""

import textwrap

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from acterm.output.charts.style import COLOURS, DEADLINE, HEIGHT, WIDTH, Legend
from acterm.output.document import BarChart

_LETTERS = 30


def size(chart: BarChart) -> tuple[float, float]:
    return WIDTH, max(
        HEIGHT, 1.4 + (0.36 if any(len(each) > _LETTERS for each in chart.categories) else 0.26) * len(chart.categories)
    )


def draw(axes: Axes, chart: BarChart) -> Legend:
    entries: Legend = []
    rows, thickness = range(len(chart.categories)), 0.76 / max(len(chart.bars), 1.3)
    for i, (label, values) in enumerate(chart.bars.items()):
        places = [row + (i - (len(chart.bars) - 1) / 2) * thickness for row in rows]
        entries.append((axes.barh(places, [value or 0 for value in values], thickness, color=COLOURS[i]), label))
        for place, value in zip(places, values, strict=True):
            if value is None:
                axes.text(0, place, f" {chart.missing}", va="center", fontsize=7, color=DEADLINE["color"])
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
