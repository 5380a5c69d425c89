"""Orders as bars, each from the year that it is placed to the year that it enters service."""

from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from acterm.output.charts.style import COLOURS, DEADLINE, WIDTH, Legend, short, year_axis
from acterm.output.document import Span, Timeline

_LANE, _TALLEST = 0.27, 8.0  # Inches.
_LEAST_YEARS = 0.5  # What comes in the year that it is ordered still gets a bar, with room for its count.
_FILLS = ("#A9D3EE", "#E3E6E9")


def size(chart: Timeline) -> tuple[float, float]:
    lanes = sum(len(_lanes(spans)) + 0.5 for spans in _by_row(chart).values())
    return 2 * WIDTH, min(1.3 + _LANE * lanes, _TALLEST)


def draw(axes: Axes, chart: Timeline) -> Legend:
    fills, middles, place = dict(zip(chart.kinds, cycle(_FILLS))), {}, 0.0
    placed: list[tuple[float, Span]] = []
    for row, spans in _by_row(chart).items():
        lanes = _lanes(spans)
        placed += [(place + number, span) for number, lane in enumerate(lanes) for span in lane]
        middles[row] = place + (len(lanes) - 1) / 2
        place += len(lanes) + 0.5
        axes.axhline(place - 0.75, color="#CBD2D9", linewidth=0.6)
    heights, starts = [height for height, _ in placed], [_start(span) for _, span in placed]
    widths = [span.end - start for (_, span), start in zip(placed, starts, strict=True)]
    colours = [fills[span.kind] for _, span in placed]
    axes.barh(heights, widths, 0.76, starts, color=colours, edgecolor=COLOURS[6], linewidth=0.6)
    for (height, span), start in zip(placed, starts, strict=True):
        axes.text((start + span.end) / 2, height, span.label, ha="center", va="center", size=8)
    (in_service,) = axes.plot([span.end for _, span in placed], heights, "D", color=COLOURS[0], markersize=4.5)
    first = min(chart.years[0], *(span.start for span in chart.spans))
    entries: Legend = [
        (Patch(facecolor=fill, edgecolor=COLOURS[6], linewidth=0.6), f"on order, for {kind}")
        for kind, fill in fills.items()
        if any(span.kind == kind for span in chart.spans)
    ]
    entries.append((in_service, "enters service"))
    if first < chart.years[0]:
        entries.append((axes.axvline(chart.years[0], zorder=0.9, **DEADLINE), "the plan's first year"))
    axes.set_yticks(list(middles.values()), [short(row, 24) for row in middles], fontsize=9)
    axes.tick_params(axis="y", length=0)
    axes.set_ylim(place - 0.75, -0.75)
    year_axis(axes, first, chart.years[-1], most_labels=18)
    axes.grid(axis="x")
    return entries


def _start(span: Span) -> float:
    return min(span.start, span.end - _LEAST_YEARS)


def _by_row(chart: Timeline) -> dict[str, list[Span]]:
    rows: dict[str, list[Span]] = {}
    for span in chart.spans:
        rows.setdefault(span.row, []).append(span)
    return rows


def _lanes(spans: list[Span]) -> list[list[Span]]:
    """As few as keep the bars of one row from covering each other."""
    lanes: list[list[Span]] = []
    for span in sorted(spans, key=_start):
        free = next((lane for lane in lanes if lane[-1].end <= _start(span)), None)
        if free is None:
            lanes.append([span])
        else:
            free.append(span)
    return lanes
