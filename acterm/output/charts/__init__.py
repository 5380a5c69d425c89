"""A Document's charts, drawn with matplotlib.

Each kind of chart has a file with `size(chart)`, in inches, and `draw(axes, chart)`, which returns the entries of the
legend. The title and the legend are added here.
"""

import io
import json
import re
import textwrap
import zlib
from collections.abc import Mapping, Sequence

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure, FigureBase
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import ScalarFormatter

from acterm.output.charts import bars, berths, histogram, lines, scatter, staircase, style, terminal, timeline, years
from acterm.output.document import (
    BarChart,
    BerthChart,
    Chart,
    Document,
    Histogram,
    LineChart,
    ScatterChart,
    StaircaseChart,
    TerminalMap,
    Timeline,
    YearChart,
)
from acterm.version import __version__

_CANVASES = {"svg": (FigureCanvasSVG, 72), "png": (FigureCanvasAgg, 150)}  # Each with its dots an inch.
_KINDS = {
    LineChart: lines,
    ScatterChart: scatter,
    YearChart: years,
    StaircaseChart: staircase,
    Timeline: timeline,
    BarChart: bars,
    Histogram: histogram,
    TerminalMap: terminal,
    BerthChart: berths,
}


def render(document: Document, kind: str, notes: list[str]) -> bytes:
    """All of the document's charts in one `png` or `svg` picture, whose metadata holds its `source`."""
    rows = _rows(document.charts())
    heights = [max(_size(chart)[1] for chart in row) for row in rows]
    width = max((sum(_size(chart)[0] for chart in row) for row in rows), default=style.WIDTH)
    maker = f"acterm {__version__}"
    metadata = {"Title": document.title, "Description": json.dumps(document.source)}
    with style.applied() as caught:
        figure = _figure((width + 0.6, (sum(heights) or 1.0) + 0.6), kind)
        title = textwrap.fill(document.title, int(9.7 * width))
        figure.suptitle(f"{title}\n{textwrap.fill(document.subtitle, int(10.4 * width))}", fontsize=11)
        if rows:
            grid = figure.add_gridspec(len(rows), max(map(len, rows)), height_ratios=heights)
            for r, row in enumerate(rows):
                for c, chart in enumerate(row):
                    _draw(figure.add_subfigure(grid[r, :] if is_wide(chart) else grid[r, c]), chart)
        else:
            figure.text(0.5, 0.2, "There is nothing to draw: no plan meets the deadline.", ha="center")
        own = {"Creator": maker, "Date": None} if kind == "svg" else {"Software": maker}
        picture = _saved(figure, kind, {**metadata, **own})
    if kind == "png" and any("missing from" in str(warning.message) for warning in caught):
        notes.append("No installed font has every character of the names, so the PNG shows boxes. An SVG keeps them.")
    return picture


def inline_svg(chart: Chart, number: int) -> str:
    """An <svg> element that leaves the rest of a page alone: it has ids of its own, and no style sheet."""
    with style.applied(f"chart {number} {zlib.crc32(ascii(chart).encode())}"):
        figure = _figure(_size(chart), "svg")
        _draw(figure, chart)
        svg = _saved(figure, "svg").decode()
    box = re.findall(r'viewBox="[^"]*"', svg)[0]
    body = re.sub(r'(?<=<g) id="[^"]*"|<style.*?</style>', "", svg.partition("</metadata>")[2])
    return f'<svg {box} stroke-linejoin="round">{body}'


def _figure(inches: tuple[float, float], kind: str) -> Figure:
    canvas, dpi = _CANVASES[kind]
    return canvas(Figure(figsize=inches, dpi=dpi)).figure


def _saved(figure: Figure, kind: str, metadata: Mapping[str, str | None] | None = None) -> bytes:
    """Laid out here, since a figure that has a layout engine of its own is drawn twice: once to be measured."""
    ConstrainedLayoutEngine().execute(figure)
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, metadata=metadata)
    return buffer.getvalue()


def is_wide(chart: Chart) -> bool:
    return _size(chart)[0] > style.WIDTH


def _size(chart: Chart) -> tuple[float, float]:
    width, height = _KINDS[type(chart)].size(chart)
    return width, height


def _rows(charts: Sequence[Chart]) -> list[list[Chart]]:
    rows: list[list[Chart]] = []
    for chart in charts:
        if not rows or len(rows[-1]) == 2 or is_wide(chart) or is_wide(rows[-1][0]):
            rows.append([])
        rows[-1].append(chart)
    return rows


def _draw(panel: FigureBase, chart: Chart) -> None:
    axes = panel.add_subplot()
    entries = _KINDS[type(chart)].draw(axes, chart)
    for axis in (axes.xaxis, axes.yaxis):
        if isinstance(axis.get_major_formatter(), ScalarFormatter):
            axis.set_major_formatter(style.Grouped())
    letters = 90 if is_wide(chart) else 30 if isinstance(chart, BarChart) else 46
    axes.set_title(textwrap.fill(chart.title, letters), loc="left", fontsize=11, fontweight="bold")
    if len(entries) > 1:
        labels = [style.short(label) for _, label in entries]
        panel.legend(
            [artist for artist, _ in entries],
            # Matplotlib hides a label that starts with an underscore.
            [f" {label}" if label.startswith("_") else label for label in labels],
            loc="outside lower center",
            ncols=(3 if max(map(len, labels)) <= 18 else 2) * (2 if is_wide(chart) else 1),
            frameon=False,
            fontsize=8.5,
            columnspacing=1.0,
            handlelength=1.6,
        )
