"""Capacity as a staircase above demand, each step in the colour of what limits it."""

from itertools import cycle, groupby
from math import nan

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Patch
from rich.cells import cell_len

from acterm.output.charts.style import COLOURS, DEADLINE, WIDTH, Legend, year_axis
from acterm.output.document import StaircaseChart

_PLOT_WIDTH, _LETTER_WIDTH = 2 * WIDTH - 1.0, 0.066  # Inches.
_TINT = 0.3


def size(chart: StaircaseChart) -> tuple[float, float]:
    return 2 * WIDTH, 4.0


def draw(axes: Axes, chart: StaircaseChart) -> Legend:
    colours = dict(zip(dict.fromkeys(step.limit for step in chart.steps if step.capacity), cycle(COLOURS)))
    years = [step.year for step in chart.steps]
    top = 1.12 * max(max(step.capacity or 0, step.demand) for step in chart.steps)
    drawn = {}
    for (capacity, limit), run in groupby(chart.steps, key=lambda step: (step.capacity, step.limit)):
        first, *rest = run
        if capacity:
            left, width, tint = first.year - 0.5, 1 + len(rest), to_rgba(colours[limit], _TINT)
            axes.bar(left, capacity, width, align="edge", color=tint, linewidth=0)
            drawn[limit] = Patch(color=tint, linewidth=0)
    _name_the_limits(axes, chart, top)
    edges = [*(year - 0.5 for year in years), years[-1] + 0.5]
    stairs = axes.stairs([step.capacity or nan for step in chart.steps], edges, baseline=None, color="#1B232B", lw=1.8)
    (demand,) = axes.plot(years, [step.demand for step in chart.steps], "o--", color="black", lw=1.1, markersize=4)
    entries: Legend = [(stairs, "capacity"), (demand, "demand")]
    if missed := [step for step in chart.steps if not step.is_served]:
        points = [step.year for step in missed], [step.demand for step in missed]
        entries.append((axes.scatter(*points, marker="X", s=70, color=DEADLINE["color"], zorder=4), "not served"))
    axes.set(ylabel=chart.y_label, ylim=(0, top))
    year_axis(axes, years[0], years[-1], most_labels=18)
    axes.grid(axis="y")
    return entries + [(patch, f"limit: {limit}") for limit, patch in drawn.items()]


def _name_the_limits(axes: Axes, chart: StaircaseChart, top: float) -> None:
    """At the foot of each run of years, so that the chart can be read without its colours."""
    for limit, run in groupby(chart.steps, key=lambda step: step.limit):
        years = [step.year for step in run]
        room = len(years) / len(chart.steps) * _PLOT_WIDTH
        if room > 2 * _LETTER_WIDTH:
            turn = 0 if cell_len(limit) * _LETTER_WIDTH < room else 90
            axes.text((years[0] + years[-1]) / 2, 0.025 * top, limit, ha="center", va="bottom", size=8.5, rotation=turn)
