"""What a result looks like, apart from any medium: sentences, tables and charts. All text is plain text."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum
from functools import cached_property
from math import floor, isclose, log10
from typing import Literal, NamedTuple

Cell = str | int | float | datetime | None
Medium = Literal["console", "page", "workbook"]
EVERY_MEDIUM: tuple[Medium, ...] = ("console", "page", "workbook")


def fixed(value: float, decimals: int = 0, signed: bool = False) -> str:
    """The one way that a number is written: its digits grouped by commas, and no sign on what rounds to 0."""
    value = round(value, decimals) + 0.0
    return f"{value:{'+' if signed and value else ''},.{decimals}f}"


def written_date(moment: datetime, with_time: bool = False) -> str:
    """The one way that a date is written. The month's name cannot be misread, as 03/04 can."""
    day = f"{moment.day} {moment:%b %Y}"
    return f"{day} {moment:%H:%M}" if with_time else day


class Text(NamedTuple):
    """A `label` says what the paragraph answers. A heading on a `new_page` starts one in print."""

    text: str
    style: Literal["heading", "lead", "caution", "body"] = "body"
    label: str = ""
    new_page: bool = False

    @property
    def whole(self) -> str:
        gap = "\n" if "\n" in self.text else " "
        return f"{self.label}:{gap}{self.text}" if self.label else self.text


class Tiles(NamedTuple):
    """Headline figures, each with a few words. They repeat the text, so only a page shows them."""

    figures: Sequence[tuple[str, str]]


class Column(NamedTuple):
    """A column of text if `decimals` is None. A `percent` column holds shares. Text may stand among numbers.

    A `fitted` column holds figures of different sizes, each with its own decimals.
    """

    title: str
    decimals: int | None = None
    percent: bool = False
    signed: bool = False
    fitted: bool = False

    def decimals_of(self, cell: float) -> int:
        """If fitted: four digits, or fewer where those say all."""
        if not self.fitted:
            return self.decimals or 0
        most = min(6, max(0, 3 - floor(log10(abs(cell) or 1))))
        return next((fewer for fewer in range(most) if isclose(round(cell, fewer), cell)), most)

    def show(self, cell: Cell) -> str:
        if isinstance(cell, datetime):
            return written_date(cell, with_time=True)
        if cell is None or isinstance(cell, str) or self.decimals is None:
            return "-" if cell is None else str(cell)
        if self.percent:
            return f"{fixed(100 * cell, self.decimals, self.signed)}%"
        return fixed(cell, self.decimals_of(cell), self.signed)


class Mark(Enum):
    """Each is written after its number, with a space between."""

    LATE = "late"
    CHEAPEST = "*"
    BEYOND_THE_LOG = "?"


class Table(NamedTuple):
    """`name` is short and unique, for a sheet. The first `labels` columns name a row. `marks` is by (row, column).

    So are `formulas`, which a workbook holds in place of their cells' values, and the `formats` that it gives
    cells in place of their column's.
    """

    name: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    labels: int = 1
    marks: Mapping[tuple[int, int], Sequence[Mark]] = {}
    media: Sequence[Medium] = EVERY_MEDIUM
    formulas: Mapping[tuple[int, int], str] = {}
    formats: Mapping[tuple[int, int], Column] = {}

    def signs(self, row: int, column: int) -> str:
        """What follows the cell's number."""
        marks = self.marks.get((row, column), ())
        return "".join(f" {mark.value}" for mark in Mark if mark in marks) if marks else ""

    def longest_signs(self, column: int) -> str:
        """The room to leave after every number of the column, so that the digits stay in line."""
        return max((self.signs(row, column) for row in range(len(self.rows))), key=len, default="")


class Series(NamedTuple):
    label: str
    x: Sequence[float]
    y: Sequence[float]
    point_labels: Sequence[str] = ()


class LineChart(NamedTuple):
    """`best` points get a star, `late` ones a cross, and `deadline` a line across the axis that it names."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    best: Series | None = None
    late: Series | None = None
    deadline: tuple[Literal["x", "y"], float] | None = None
    y_top: float | None = None


class ScatterChart(NamedTuple):
    """A dot for each of the `points`, under `lines`. Both axes start at 0."""

    title: str
    x_label: str
    y_label: str
    points: Sequence[Series]
    lines: Sequence[Series]


class YearChart(NamedTuple):
    """By year: `bars` stacked from 0, and a `line` with its name."""

    title: str
    y_label: str
    years: Sequence[int]
    bars: Mapping[str, Sequence[float]]
    line: tuple[str, Sequence[float]] | None = None


class Step(NamedTuple):
    """One year of a staircase. `limit` names what sets its capacity, or says why there is none."""

    year: int
    capacity: float | None
    limit: str
    demand: float
    is_served: bool


class StaircaseChart(NamedTuple):
    title: str
    y_label: str
    steps: Sequence[Step]


class Span(NamedTuple):
    """An order in a Timeline: placed in the year `start`, and in service from the year `end`."""

    row: str
    label: str
    start: int
    end: int
    kind: str


class Timeline(NamedTuple):
    """`years` are those that are planned. Each of the `kinds` of span has its colour."""

    title: str
    years: Sequence[int]
    kinds: Sequence[str]
    spans: Sequence[Span]


class BarChart(NamedTuple):
    """Horizontal bars from 0, a category a row. A None is written as `missing`. `ticks` marks a limit on each row.

    A row's bars stand side by side, unless they are `stacked` end to end.
    """

    title: str
    x_label: str
    categories: Sequence[str]
    bars: Mapping[str, Sequence[float | None]]
    ticks: tuple[str, Sequence[float]] | None = None
    missing: str = ""
    stacked: bool = False


class Histogram(NamedTuple):
    title: str
    x_label: str
    y_label: str
    edges: Sequence[float]
    counts: Sequence[int]
    lines: Mapping[str, float]
    deadline: float | None


class Card(NamedTuple):
    """A group of equipment in a TerminalMap. `share` fills its bar, and `queue` is a mean number of AGVs.

    `tag` says in what way it limits the plan, and `limits_now` that it does so already.
    """

    name: str
    share: float
    share_text: str
    detail: str
    queue: float = 0.0
    tag: str = ""
    limits_now: bool = False


class TerminalMap(NamedTuple):
    """The quay, then one or two yards, each with the drive that leads to it; `drives` ends with the one to the quay.

    With two yards and no drive between them (an empty text), AGVs shuttle to one yard at a time. `road` is given if
    it congests. `vehicle` is the name of one, and of several.
    """

    title: str
    quay_cranes: int
    quay: Card
    yards: Sequence[Card]
    drives: Sequence[str]
    fleet: Card
    chargers: Card | None
    road: Card | None
    note: str
    vehicle: tuple[str, str]

    @property
    def is_loop(self) -> bool:
        return all(self.drives)

    @property
    def beside_the_loop(self) -> list[Card]:
        return [place for place in (self.chargers, self.fleet, self.road) if place]


class BerthStay(NamedTuple):
    """`ready` is when the vessel could take cranes. `late_from` is its promised departure, if it left after that."""

    label: str
    berth: int
    arrival: float
    berthed: float
    ready: float
    started: float
    left: float
    late_from: float | None


class BerthChart(NamedTuple):
    """Times are hours from `start`, and those between `hours` are drawn. `cranes` steps at each of its points."""

    title: str
    start: datetime
    hours: tuple[float, float]
    berths: int
    stays: Sequence[BerthStay]
    cranes: Series
    owned: int


Chart = (
    ScatterChart | YearChart | StaircaseChart | Timeline | LineChart | BarChart | Histogram | TerminalMap | BerthChart
)
Block = Text | Tiles | Table | Chart


@dataclass(frozen=True, kw_only=True)
class Document:
    """All that any medium shows of a result. The large parts are made only for a medium that asks for them.

    `make_data` gives the JSON object and `make_rows` the rows of CSV. `inputs` and `assumptions` go with every file
    that is handed on, and `source` into a picture's metadata. `own_files` are by ending, for kinds of file that only
    this result has. A screen shows `in_brief` in place of the blocks, if there is one.
    """

    title: str
    subtitle: str
    make_blocks: Callable[[], Iterable[Block]]
    inputs: Table
    cautions: Sequence[str] = ()
    notes: Sequence[str] = ()
    assumptions: Sequence[str] = ()
    make_data: Callable[[], Mapping[str, object]] = dict
    make_rows: Callable[[], Sequence[Mapping[str, object]]] = list
    source: Mapping[str, object] = field(default_factory=dict)
    own_files: Mapping[str, Callable[[], bytes]] = field(default_factory=dict)
    in_brief: Sequence[Block] = ()

    @cached_property
    def blocks(self) -> list[Block]:
        return self._with_cautions(list(self.make_blocks()))

    @property
    def on_screen(self) -> Sequence[Block]:
        return self._with_cautions(self.in_brief) if self.in_brief else self.blocks

    def _with_cautions(self, blocks: Sequence[Block]) -> list[Block]:
        """They follow the first answer."""
        place = next((i + 1 for i, block in enumerate(blocks) if isinstance(block, Text) and block.style == "lead"), 0)
        return [*blocks[:place], *(Text(each, "caution") for each in self.cautions), *blocks[place:]]

    def tables(self, medium: Medium) -> list[Table]:
        return [block for block in self.blocks if isinstance(block, Table) and medium in block.media]

    def charts(self) -> list[Chart]:
        return [block for block in self.blocks if isinstance(block, Chart)]
