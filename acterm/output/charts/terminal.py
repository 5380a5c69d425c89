"""The terminal from above: the quay at the top, the yards below, and the road that runs clockwise between them.

Lengths are in tenths of an inch, from the lower left corner.
"""

from math import ceil
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch, Polygon, Rectangle

from acterm.output.charts.style import COLOURS, Legend
from acterm.output.document import Card, TerminalMap

_BLUE, _AGV, _ALERT = COLOURS[0], COLOURS[1], "#B84A00"
_INK, _GREY, _PALE, _ROAD, _WATER, _STEEL = "#1B232B", "#55606B", "#E3E6E9", "#CBD2D9", "#E1EFF8", "#3D5163"
_BOXES = ("#7FA8C9", "#A9BFD1", "#5E8DB3", "#C3D2DE", "#8FB3A8")
_WIDTH, _HEIGHT = 104, 60
_LEFT, _RIGHT, _BOTTOM, _MIDDLE, _TOP, _QUAY_EDGE = 3.0, 101.0, 10.0, 24.0, 38.0, 50.0
_CARD_WIDTH, _CARD_HEIGHT = 26.0, 10.4
_PITCH, _LONGEST_QUEUE = 2.7, 7

Point = tuple[float, float]


def size(chart: TerminalMap) -> tuple[float, float]:
    return _WIDTH / 10, _HEIGHT / 10 + 0.3


def draw(axes: Axes, chart: TerminalMap) -> Legend:
    axes.set(xlim=(0, _WIDTH), ylim=(0, _HEIGHT), aspect="equal")
    axes.set_axis_off()
    _berth(axes, chart.quay_cranes)
    _roads(axes, chart)
    centre, half = _WIDTH / 2, _CARD_WIDTH / 2 + 0.5
    yards = [centre] if len(chart.yards) == 1 else [_RIGHT - half - 5, _LEFT + half + 5]
    # Each place has its card, then the head of its queue and the way that the queue grows.
    queues: list[tuple[Card, Point, Point]] = [(chart.quay, (centre - half, _TOP), (-1, 0))]
    _card(axes, chart.quay, (centre, _TOP))
    for yard, x in zip(chart.yards, yards, strict=True):
        _card(axes, yard, (x, _BOTTOM))
        if x > centre or not chart.is_loop:
            queues.append((yard, (_RIGHT if x > centre else _LEFT, _BOTTOM + 1.5), (0, 1)))
        else:
            queues.append((yard, (x + half, _BOTTOM), (1, 0)))
    inside = chart.beside_the_loop
    for number, place in enumerate(inside):
        x = centre + (number - (len(inside) - 1) / 2) * (_CARD_WIDTH + 2) + (2.5 if len(inside) == 3 else 0)
        _card(axes, place, (x, _MIDDLE))
        if place is chart.chargers:
            _road(axes, [(_LEFT, _MIDDLE), (x, _MIDDLE)], _road_colour(chart), 11)
            queues.append((place, (x - half, _MIDDLE), (-1, 0)))
    _queues(axes, queues, chart)
    return []


def _text(axes: Axes, at: Point, text: str, size: float, colour: str = _GREY, **options: Any) -> None:
    axes.text(*at, text, fontsize=size, color=colour, va="center", zorder=6, **options)


def _box(axes: Axes, corner: Point, width: float, height: float, colour: str, layer: float = 2) -> None:
    axes.add_patch(Rectangle(corner, width, height, facecolor=colour, linewidth=0, zorder=layer))


def _berth(axes: Axes, cranes: int) -> None:
    _box(axes, (0, _QUAY_EDGE), _WIDTH, _HEIGHT - _QUAY_EDGE - 0.5, _WATER, 0)
    _box(axes, (0, _QUAY_EDGE - 0.5), _WIDTH, 0.5, "#98A3AD")
    low, high, middle = _QUAY_EDGE + 0.8, _QUAY_EDGE + 7.8, _QUAY_EDGE + 4.3
    bow = [(76 + 10 * (1 - abs(side) ** 1.8), middle + 3.5 * side) for side in np.linspace(-1, 1, 21)]
    axes.add_patch(Polygon([(21, low), *bow, (21, high), (19.5, high - 1), (19.5, low + 1)], color=_STEEL, zorder=1))
    _box(axes, (22, low + 0.5), 2.6, 6, "white")
    for bay in range(13):
        for row in range(5):
            _box(
                axes,
                (26.2 + 3.9 * bay, low + 0.6 + 1.19 * row),
                3.5,
                1.04,
                _BOXES[(bay * bay + 3 * row + bay * row) % 5],
            )
    pitch = min(7.8, 52 / cranes)
    for x in _WIDTH / 2 + pitch * (np.arange(cranes) - (cranes - 1) / 2):
        legs, boom = min(3.2, 0.7 * pitch), min(0.9, 0.3 * pitch)
        _box(axes, (x - 0.75 * boom, _QUAY_EDGE + 0.4), 1.5 * boom, 8.0, "white", 2.5)
        _box(axes, (x - boom / 2, _QUAY_EDGE - 4.6), boom, 12.8, _BLUE, 3)
        _box(axes, (x - legs / 2, _QUAY_EDGE - 4.6), legs, 3.6, _BLUE, 3)
        _box(axes, (x - legs / 4, _QUAY_EDGE - 3.7), legs / 2, 1.8, _WATER, 3)


def _road_colour(chart: TerminalMap) -> str:
    return "#EBB794" if chart.road and chart.road.limits_now else _ROAD


def _road(axes: Axes, points: list[Point], colour: str, width: float = 17) -> None:
    axes.plot(*zip(*points, strict=True), color=colour, linewidth=width, solid_joinstyle="round", zorder=1)


def _roads(axes: Axes, chart: TerminalMap) -> None:
    ends = (_WIDTH / 2, _WIDTH / 2) if chart.is_loop else (_LEFT + 9, _RIGHT - 9)
    corners = [(_LEFT, _BOTTOM), (_LEFT, _TOP), (_RIGHT, _TOP), (_RIGHT, _BOTTOM)]
    _road(axes, [(ends[0], _BOTTOM), *corners, (ends[1], _BOTTOM)], _road_colour(chart))
    each_way = "" if chart.is_loop else " each way"
    labels = [(83.0, _TOP, chart.drives[0], 1), (11.5, _TOP, chart.drives[-1], 1)]
    if len(chart.yards) == 2 and chart.is_loop:
        labels.append((61.5, _BOTTOM, chart.drives[1], -1))
    for x, y, drive, heading in labels:
        _text(axes, (x, y + 2.7), f"{drive}{each_way}", 9.5, ha="center")
        arrow = {"arrowstyle": "-|>" if chart.is_loop else "<|-|>", "color": _STEEL, "linewidth": 1.3}
        axes.annotate("", (x + 3.5 * heading, y), (x - 3.5 * heading, y), arrowprops=arrow)


def _card(axes: Axes, place: Card, centre: Point) -> None:
    left, bottom = centre[0] - _CARD_WIDTH / 2, centre[1] - _CARD_HEIGHT / 2
    edge = {"edgecolor": _ALERT if place.tag else "#98A3AD", "linewidth": 2.2 if place.limits_now else 0.9}
    frame = FancyBboxPatch((left, bottom), _CARD_WIDTH, _CARD_HEIGHT, "round,pad=0,rounding_size=0.9", zorder=4)
    frame.set(facecolor="#FFF6EF" if place.limits_now else "white", **edge)
    axes.add_patch(frame)
    x, room = left + 1.5, _CARD_WIDTH - 3
    _text(axes, (x, bottom + 8.1), place.name, 11.5, _INK, fontweight="bold")
    _box(axes, (x, bottom + 5.3), room, 1.1, _PALE, 5)
    _box(axes, (x, bottom + 5.3), room * place.share, 1.1, _ALERT if place.limits_now else _BLUE, 5)
    _text(axes, (x, bottom + 3.7), place.share_text, 10, _INK)
    _text(axes, (x, bottom + 1.7), place.detail, 9.5)
    if place.tag:
        paper, ink = (_ALERT, "white") if place.limits_now else ("white", _ALERT)
        pill = {"boxstyle": "round,pad=0.3,rounding_size=0.7", "facecolor": paper, "edgecolor": _ALERT}
        at = (left + _CARD_WIDTH - 1.5, bottom + _CARD_HEIGHT + 0.3)
        _text(axes, at, place.tag[0].upper() + place.tag[1:], 8.5, ink, ha="right", fontweight="bold", bbox=pill)


def _queues(axes: Axes, queues: list[tuple[Card, Point, Point]], chart: TerminalMap) -> None:
    """Each is as long as its mean. Where one would not fit before the next corner, a symbol stands for several AGVs."""
    needed = max(
        place.queue / min(_LONGEST_QUEUE, (x - _LEFT) // _PITCH if dx < 0 else 99) for place, (x, _), (dx, _) in queues
    )
    each = next(step * 10**power for power in range(9) for step in (1, 2, 5) if step * 10**power >= needed)
    for place, (x, y), (dx, dy) in queues:
        for number in range(ceil(round(place.queue / each, 1))):
            length = (_PITCH - 0.5) * min(place.queue / each - number, 1)
            along = 0.4 + _PITCH * number + length / 2
            width, height = (length, 1.3) if dx else (1.3, length)
            _vehicle(axes, (x + dx * along - width / 2, y + dy * along - height / 2), width, height)
    _vehicle(axes, (_LEFT - 1, 0.85), _PITCH - 0.5, 1.3)
    _text(
        axes,
        (_LEFT + 2.2, 1.5),
        f"{'One' if each == 1 else each} {chart.vehicle[each > 1]} in a queue. {chart.note}",
        9,
    )


def _vehicle(axes: Axes, corner: Point, width: float, height: float) -> None:
    axes.add_patch(Rectangle(corner, width, height, facecolor=_AGV, edgecolor="#7A5400", linewidth=0.6, zorder=3))
