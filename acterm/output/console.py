"""A Document in the terminal. A table wider than the window is split into blocks, and no number is ever cut."""

from collections.abc import Iterator, Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.padding import Padding
from rich.table import Table as RichTable
from rich.text import Text as RichText

from acterm.output import sketch
from acterm.output.document import Document, Mark, Table, TerminalMap, Text

_GAP = 2
_WIDEST_TEXT = 34
_NARROWEST_WINDOW = 40
_TEXT_STYLES = {"heading": "bold underline", "lead": "bold", "caution": "yellow", "body": ""}
_MARK_STYLES = {Mark.CHEAPEST: "bold green", Mark.LATE: "red", Mark.BEYOND_THE_LOG: "italic"}
_RULED_IN_ASCII = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)


class _Screen(Console):
    def text(self, text: str, style: str = "") -> RichText:
        """Never markup. What the encoding lacks is spelt out here, so that it is measured at the width it takes."""
        spelt = text if text.isascii() else text.encode(self.encoding, "backslashreplace").decode(self.encoding)
        return RichText.assemble((spelt, style))

    def paragraph(self, text: str, style: str) -> None:
        for line in self.text(text, style).wrap(self, self.width):
            line.rstrip()
            self.print(line)


def show(document: Document) -> None:
    screen = _Screen()
    screen.width = max(screen.width, _NARROWEST_WINDOW)
    screen.paragraph(f"{document.title} ({document.subtitle})", "dim")
    for block in document.on_screen:
        if isinstance(block, Text):
            screen.line(block.style in ("heading", "lead") or bool(block.label))
            screen.paragraph(block.whole, _TEXT_STYLES[block.style])
        elif isinstance(block, Table) and "console" in block.media:
            for number, part in enumerate(_parts(screen, block)):
                screen.line()
                if number == 0:
                    screen.paragraph(block.title, "bold")
                screen.print(part, crop=False)
            if block.note:
                screen.paragraph(block.note, "dim")
        elif isinstance(block, TerminalMap):
            screen.line()
            screen.paragraph(block.title, "bold")
            for line, limits in sketch.lines(block, screen.width):
                screen.print(screen.text(line, "bold" if limits else ""))
            screen.paragraph(block.note, "dim")


def _parts(screen: _Screen, table: Table) -> Iterator[RichTable]:
    is_text = [column.decimals is None for column in table.columns]
    after = [len(table.longest_signs(c)) for c in range(len(is_text))]

    def cell(r: int, c: int) -> RichText:
        style = " ".join(_MARK_STYLES[mark] for mark in table.marks.get((r, c), ()))
        return screen.text(table.columns[c].show(table.rows[r][c]) + table.signs(r, c), style)

    titles = [screen.text(column.title) for column in table.columns]
    rows = [[cell(r, c) for c in range(len(titles))] for r in range(len(table.rows))]
    widths, half = [], (screen.width - _GAP) // 2
    for c, title in enumerate(titles):
        if is_text[c]:
            width = min(max((row[c].cell_len for row in rows), default=1), _WIDEST_TEXT, half)
        else:
            width = max((row[c].cell_len - len(table.signs(r, c)) for r, row in enumerate(rows)), default=1)
        widths.append(max(width, min(_on_two_lines(title.plain), half)) + after[c])

    rule = box.SIMPLE_HEAD if screen.encoding.startswith("utf") else _RULED_IN_ASCII
    for block in _blocks(widths, table.labels, screen.width):
        spare = screen.width + _GAP - sum(widths[c] + _GAP for c in block)
        indent = {c: 0 if c == block[0] else _GAP - 1 for c in block}  # The box adds the rest of the gap.
        room = {c: indent[c] + widths[c] for c in block}
        for lacking, c in sorted((titles[c].cell_len + after[c] - widths[c], c) for c in block):
            if 0 < lacking <= spare:  # Room that is left over puts headings on one line.
                room[c], spare = room[c] + lacking, spare - lacking
        # Given its width, a table that cannot fit overflows and cuts nothing.
        part = RichTable(box=rule, show_edge=False, padding=0, width=screen.width - spare)
        for c in block:
            heading = Padding(titles[c], (0, after[c], 0, indent[c]))
            part.add_column(heading, justify="left" if is_text[c] else "right", width=room[c], overflow="fold")
        for r, row in enumerate(rows):
            pads = {c: (0, after[c] - len(table.signs(r, c)), 0, indent[c] if is_text[c] else 0) for c in block}
            part.add_row(*(Padding(row[c], pads[c]) if any(pads[c]) else row[c] for c in block))
        yield part


def _on_two_lines(heading: str) -> int:
    """The least width at which a heading takes no more than two lines."""
    words = heading.split() or [" "]
    return min(max(cell_len(" ".join(words[:cut])), cell_len(" ".join(words[cut:]))) for cut in range(len(words)))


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
