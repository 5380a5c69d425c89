"""The berth chart: time across, a row a berth, and under them the quay cranes at work.

A long period is wrapped like text, into strips of whole weeks that start on a Monday, so that weekly services line up.
"""

import textwrap
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import pairwise
from math import ceil, floor
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from rich.cells import cell_len, set_cell_size

from acterm.output.charts.style import COLOURS, WIDTH, Legend
from acterm.output.document import BerthChart, written_date

_DAY, _WEEK = 24, 168
_LONGEST_UNWRAPPED = 11 * _DAY
_MOST_WEEKLY_STRIPS, _MOST_STRIPS = 6, 14
_PLOT_WIDTH, _TALLEST = 2 * WIDTH - 1.0, 11.5  # Inches, as are all heights here.
_NAME_POINTS, _LETTER_WIDTH, _LOWEST_WITH_NAMES = 7, 0.061, 0.24
_WAITING = "#8A5A00"
_LOOKS: dict[str, dict[str, Any]] = {
    "at the berth": {"facecolor": "#A9D3EE", "edgecolor": COLOURS[0]},
    "a late call": {"facecolor": "#F6C3A0", "edgecolor": "#A63C00"},
    "waiting for a crane": {"facecolor": "white", "edgecolor": _WAITING, "hatch": "...."},
    "past its departure": {"facecolor": "#A63C00", "edgecolor": "#A63C00"},
}


class _Layout(NamedTuple):
    """`strips` of `hours` each, starting at `first`. In each, a `row` for each berth, a `band` of cranes, a `gap`."""

    first: float
    hours: float
    strips: int
    berths: int
    row: float
    band: float
    gap: float

    @classmethod
    def of(cls, chart: BerthChart) -> "_Layout":
        begin, end = chart.hours
        first, hours, strips = begin, max(end - begin, 1.0), 1
        if hours > _LONGEST_UNWRAPPED:
            first = _last_round(chart, begin, _WEEK)
            weeks = ceil((end - first) / _WEEK)
            hours = _WEEK * (1 if weeks <= _MOST_WEEKLY_STRIPS else max(2, ceil(weeks / _MOST_STRIPS)))
            strips = ceil((end - first) / hours)
        row, band, gap = (0.6, 1.0, 0.3) if strips == 1 else (0.36, 0.4, 0.25) if hours == _WEEK else (0.16, 0.22, 0.16)
        return cls(
            first, hours, strips, chart.berths, min(row, (_TALLEST / strips - band - gap) / chart.berths), band, gap
        )

    @property
    def pitch(self) -> float:
        return self.berths * self.row + self.band + self.gap

    def base(self, strip: int) -> float:
        """Where a strip's band of cranes stands. Heights run downwards."""
        return (strip + 1) * self.pitch - self.gap / 2

    def top(self, strip: int, berth: int) -> float:
        return strip * self.pitch + (berth - 1) * self.row

    def pieces(self, start: float, end: float) -> Iterator[tuple[int, float, float]]:
        """A period as the strips that it runs through, with its ends in each."""
        start, end = start - self.first, end - self.first
        for strip in range(max(0, floor(start / self.hours)), min(self.strips, floor(end / self.hours) + 1)):
            yield strip, max(start - strip * self.hours, 0), min(end - strip * self.hours, self.hours)


def size(chart: BerthChart) -> tuple[float, float]:
    layout = _Layout.of(chart)
    return 2 * WIDTH, layout.strips * layout.pitch + 1.3


def draw(axes: Axes, chart: BerthChart) -> Legend:
    layout = _Layout.of(chart)
    entries = [*_stays(axes, chart, layout), *_cranes(axes, chart, layout)]
    if layout.row >= _LOWEST_WITH_NAMES:
        _names(axes, chart, layout)
    axes.set(xlim=(0, layout.hours), ylim=(layout.strips * layout.pitch - layout.gap / 2, -0.05))
    _time_axis(axes, chart, layout)
    _berth_axis(axes, chart, layout)
    axes.grid(axis="x")
    axes.spines["left"].set_visible(False)
    return entries


def _stays(axes: Axes, chart: BerthChart, layout: _Layout) -> Legend:
    """Waiting for a berth is a line above the row, because the berth then has another vessel."""
    boxes: dict[str, list[list[tuple[float, float]]]] = {kind: [] for kind in _LOOKS}
    waits = []

    def add(kind: str, berth: int, start: float, end: float, upper: float = 0.22) -> None:
        for strip, left, right in layout.pieces(start, end):
            top, bottom = (layout.top(strip, berth) + share * layout.row for share in (upper, 0.94))
            boxes[kind].append([(left, top), (right, top), (right, bottom), (left, bottom)])

    lower = 0.78 if layout.row >= _LOWEST_WITH_NAMES else 0.22  # Names stand above what is marked inside a bar.
    for stay in chart.stays:
        add("at the berth" if stay.late_from is None else "a late call", stay.berth, stay.berthed, stay.left)
        if stay.late_from is not None:
            add("past its departure", stay.berth, max(stay.late_from, stay.berthed), stay.left, lower)
        if stay.started - stay.ready > 1e-6:
            add("waiting for a crane", stay.berth, stay.ready, stay.started, lower)
        for strip, left, right in layout.pieces(stay.arrival, stay.berthed) if stay.berthed > stay.arrival else ():
            height = layout.top(strip, stay.berth) + 0.1 * layout.row
            waits.append([(left, height), (right, height), (right, height + 0.12 * layout.row)])
    thickness = min(0.7, 2.5 * layout.row)
    entries: Legend = []
    for kind, look in _LOOKS.items():
        if boxes[kind]:
            axes.add_artist(PathPatch(_joined(boxes[kind], closed=True), linewidth=thickness, **look))
            entries.append((Patch(linewidth=0.7, **look), kind))
    if waits:
        axes.add_artist(PathPatch(_joined(waits, closed=False), fill=False, color=_WAITING, linewidth=2 * thickness))
        entries.append((Line2D([], [], color=_WAITING, linewidth=1.4), "waiting for a berth"))
    return entries


def _joined(shapes: list[list[tuple[float, float]]], closed: bool) -> Path:
    """A year's calls as one path are drawn many times faster than one by one, and make a smaller file."""
    return Path.make_compound_path(*(Path([*each, each[0]] if closed else each, closed=closed) for each in shapes))


def _names(axes: Axes, chart: BerthChart, layout: _Layout) -> None:
    most_lines = 2 if layout.row >= 2 * _LOWEST_WITH_NAMES else 1
    for stay in chart.stays:
        pieces = sorted(layout.pieces(stay.berthed, stay.left), key=lambda piece: piece[1] - piece[2])
        for strip, left, right in pieces[:1]:
            letter = 1.1 * _LETTER_WIDTH if stay.label.isupper() else _LETTER_WIDTH
            room = int(((right - left) / layout.hours * _PLOT_WIDTH - 0.03) / letter)
            if room >= min(3, cell_len(stay.label)) and room > 0:
                lines = textwrap.wrap(stay.label, room, break_long_words=False) or [""]
                lines[most_lines - 1 :] = [" ".join(lines[most_lines - 1 :])]
                fitted = (line if cell_len(line) <= room else set_cell_size(line, room - 1) + "…" for line in lines)
                place = (left + right) / 2, layout.top(strip, stay.berth) + 0.51 * layout.row
                axes.text(*place, "\n".join(fitted).strip(), ha="center", va="center", fontsize=_NAME_POINTS)


def _cranes(axes: Axes, chart: BerthChart, layout: _Layout) -> Legend:
    outlines = {strip: [(0.0, layout.base(strip))] for strip in range(layout.strips)}
    for (start, end), count in zip(pairwise(chart.cranes.x), chart.cranes.y, strict=False):
        for strip, left, right in layout.pieces(start, end):
            base, height = layout.base(strip), layout.base(strip) - layout.band * count / chart.owned
            outlines[strip] += [(left, outlines[strip][-1][1]), (left, height), (right, height)]
            if end == chart.cranes.x[-1] or right == layout.hours:
                outlines[strip].append((right, base))
    colour = "#9FD3C0"
    axes.add_collection(PolyCollection(list(outlines.values()), facecolor=colour, linewidth=0), autolim=False)
    bases = [layout.base(strip) for strip in range(layout.strips)]
    axes.hlines(bases, 0, layout.hours, color=COLOURS[6], linewidth=0.6)
    owned = axes.hlines([base - layout.band for base in bases], 0, layout.hours, COLOURS[2], "dotted", linewidth=0.9)
    return [(Patch(facecolor=colour), chart.cranes.label), (owned, f"all {chart.owned} at work")]


def _moment(chart: BerthChart, hours: float) -> datetime:
    return chart.start + timedelta(seconds=round(hours * 3600))


def _last_round(chart: BerthChart, hours: float, step: int) -> float:
    """The last moment at or before `hours` that is a whole number of steps from a Monday's midnight."""
    since_monday = (chart.start - datetime(2001, 1, 1)).total_seconds() / 3600
    return floor((since_monday + hours) / step + 1e-9) * step - since_monday


def _time_axis(axes: Axes, chart: BerthChart, layout: _Layout) -> None:
    steps = (1, 2, 3, 6, _DAY, _WEEK * ceil(layout.hours / _WEEK / 10))
    step = next(each for each in steps if layout.hours <= 12 * each)
    start = _last_round(chart, layout.first, step) - layout.first
    ticks = [at for count in range(16) if -1e-6 <= (at := start + count * step) <= layout.hours - 0.3 * step]
    moments = [_moment(chart, layout.first + at) for at in ticks]
    if step > _DAY:
        labels = [
            f"week {round(at / _WEEK) + 1} of the row" if not at else f"week {round(at / _WEEK) + 1}" for at in ticks
        ]
    elif layout.strips > 1:
        labels = [f"{moment:%a}" for moment in moments]
    else:
        days = [f"{moment:%a} {moment.day} {moment:%b}" for moment in moments]
        dated = zip(moments, days, ["", *days], strict=False)
        times = [f"{at:%H:%M}" if day == last else f"{at:%H:%M}\n{day}" for at, day, last in dated]
        labels = days if step == _DAY else times
    axes.set_xticks(ticks, labels, fontsize=8.5, ha="left" if step >= _DAY else "center")


def _berth_axis(axes: Axes, chart: BerthChart, layout: _Layout) -> None:
    labels = {}
    if layout.strips == 1:
        for berth in range(1, chart.berths + 1, ceil(0.15 / layout.row)):
            labels[layout.top(0, berth) + 0.58 * layout.row] = f"Berth {berth}"
        base = layout.base(0)
        labels |= {base: "0", base - layout.band / 2: "Cranes", base - layout.band: str(chart.owned)}
    else:
        for strip in range(layout.strips):
            day = _moment(chart, layout.first + strip * layout.hours)
            labels[layout.top(strip, 1) + layout.berths * layout.row / 2] = written_date(day)
            labels[layout.base(strip) - layout.band / 2] = "cranes"
    axes.set_yticks(list(labels), list(labels.values()), fontsize=8.5)
    axes.tick_params(axis="y", length=0)
