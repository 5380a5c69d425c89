"""A Document in the terminal. A table wider than the window is split into blocks, and no number is ever cut.

Rich measures, wraps and styles the text. Rows are laid out here: the widths are needed to split a table anyway, and
rich.table would take longer than the study.
"""

from collections.abc import Iterator, Sequence

from rich.cells import cell_len
from rich.console import Console
from rich.segment import Segment, Segments
from rich.style import Style
from rich.text import Text as RichText

from acterm.output.document import Document, Mark, Table, Text

_GAP = 2
_WIDEST_TEXT = 30
_NARROWEST_WINDOW = 40
_BOLD, _DIM = Style(bold=True), Style(dim=True)
_TEXT_STYLES = {"heading": Style(bold=True, underline=True), "lead": _BOLD, "body": None}
_MARK_STYLES = {Mark.CHEAPEST: Style(bold=True, color="green"), Mark.LATE: Style(color="red")}


class _Screen(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError

    def spelt(self, text: str) -> str:
        """What the console's encoding lacks is spelt out here, so that it is measured at the width that it takes."""
        return text if text.isascii() else text.encode(self.encoding, "backslashreplace").decode(self.encoding)

    def wrapped(self, text: str, width: int) -> list[str]:
        if cell_len(text) <= width:
            return [text]
        return [line.plain.rstrip() for line in RichText(text).wrap(self, width, overflow="fold")]

    def paragraph(self, text: str, style: Style | None = None) -> Iterator[Segment]:
        for line in self.wrapped(self.spelt(text), self.width):
            yield from (Segment(line, style), Segment.line())


def show(document: Document) -> None:
    screen = _Screen()
    screen.width = max(screen.width, _NARROWEST_WINDOW)
    output = [*screen.paragraph(f"{document.title} ({document.subtitle})", _DIM)]
    for block in document.blocks:
        if isinstance(block, Text):
            output += [Segment.line()] * (block.style != "body")
            output += screen.paragraph(block.text, _TEXT_STYLES[block.style])
        elif isinstance(block, Table) and "console" in block.media:
            output += [Segment.line(), *screen.paragraph(block.title, _BOLD), *_table(screen, block)]
            output += screen.paragraph(block.note, _DIM) if block.note else ()
    screen.print(Segments(output), crop=False)


def _table(screen: _Screen, table: Table) -> Iterator[Segment]:
    """Marks stand before their numbers, so that the digits stay in line."""
    titles = [screen.spelt(column.title) for column in table.columns]
    rows = [
        [table.signs(r, c) + screen.spelt(table.columns[c].show(cell)) for c, cell in enumerate(cells)]
        for r, cells in enumerate(table.rows)
    ]
    widths = []
    for c, column in enumerate(table.columns):
        width = max(map(cell_len, [*(row[c] for row in rows), *titles[c].split(), " "]))
        widths.append(min(width, _WIDEST_TEXT, screen.width // 2) if column.decimals is None else width)

    def lines(texts: Sequence[str], block: Sequence[int], row: int | None) -> Iterator[Segment]:
        """One row; or, if `row` is None, the headings, which stand on the rule."""
        cells = [screen.wrapped(texts[c], widths[c]) for c in block]
        height = max(map(len, cells))
        for line in range(height):
            for c, parts in zip(block, cells, strict=True):
                index = line - (height - len(parts) if row is None else 0)
                text = parts[index] if 0 <= index < len(parts) else ""
                room, is_text = " " * (widths[c] - cell_len(text)), table.columns[c].decimals is None
                marks = [_BOLD] if row is None else [_MARK_STYLES[mark] for mark in table.marks.get((row, c), ())]
                yield Segment(text if is_text else room + text, Style.chain(*marks) if marks else None)
                yield Segment.line() if c == block[-1] else Segment(room * is_text + " " * _GAP)

    for number, block in enumerate(_blocks(widths, table.labels, screen.width)):
        spare = screen.width + _GAP - sum(widths[c] + _GAP for c in block)
        for c in block[table.labels :]:  # Room that is left over puts headings on one line.
            if 0 < (lacking := cell_len(titles[c]) - widths[c]) <= spare:
                widths[c], spare = widths[c] + lacking, spare - lacking
        rule = "─" if screen.encoding.startswith("utf") else "-"
        yield from [Segment.line()] * (number > 0)
        yield from lines(titles, block, None)
        yield from (Segment(rule * (screen.width - spare)), Segment.line())
        for row, texts in enumerate(rows):
            yield from lines(texts, block, row)


def _blocks(widths: Sequence[int], labels: int, window: int) -> list[list[int]]:
    """Column indices for each block, the label columns first in every one, in as few and as even blocks as fit."""
    room = window - sum(width + _GAP for width in widths[:labels]) + _GAP

    def pack(most: int) -> list[list[int]]:
        blocks: list[list[int]] = [[]]
        for index in range(labels, len(widths)):
            if blocks[-1] and (len(blocks[-1]) == most or sum(widths[i] + _GAP for i in (*blocks[-1], index)) > room):
                blocks.append([])
            blocks[-1].append(index)
        return blocks

    greedy = pack(len(widths))
    even = pack(-(-(len(widths) - labels) // len(greedy)))
    return [[*range(labels), *block] for block in min(even, greedy, key=len)]
