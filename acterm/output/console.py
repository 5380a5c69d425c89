"""A Document in the terminal. A table wider than the window is split into blocks, and no number is ever cut."""

from collections.abc import Iterator, Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.padding import Padding
from rich.table import Table as RichTable
from rich.text import Text as RichText

from acterm.output.document import Document, Mark, Table, Text

_GAP = 2
_WIDEST_TEXT = 30
_NARROWEST_WINDOW = 40
_TEXT_STYLES = {"heading": "bold underline", "lead": "bold", "body": ""}
_MARK_STYLES = {Mark.CHEAPEST: "bold green", Mark.LATE: "red"}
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
    for block in document.blocks:
        if isinstance(block, Text):
            screen.line(block.style != "body")
            screen.paragraph(block.text, _TEXT_STYLES[block.style])
        elif isinstance(block, Table) and "console" in block.media:
            for number, part in enumerate(_parts(screen, block)):
                screen.line()
                if number == 0:
                    screen.paragraph(block.title, "bold")
                screen.print(part, crop=False)
            if block.note:
                screen.paragraph(block.note, "dim")


def _parts(screen: _Screen, table: Table) -> Iterator[RichTable]:
    """Marks stand before their numbers, so that the digits stay in line."""

    def cell(r: int, c: int) -> RichText:
        style = " ".join(_MARK_STYLES[mark] for mark in table.marks.get((r, c), ()))
        return screen.text(table.signs(r, c) + table.columns[c].show(table.rows[r][c]), style)

    titles = [screen.text(column.title) for column in table.columns]
    rows = [[cell(r, c) for c in range(len(titles))] for r in range(len(table.rows))]
    widths = []
    for c, column in enumerate(table.columns):
        width = max(map(cell_len, [*(row[c].plain for row in rows), *titles[c].plain.split(), " "]))
        widths.append(min(width, _WIDEST_TEXT, screen.width // 2) if column.decimals is None else width)

    rule = box.SIMPLE_HEAD if screen.encoding.startswith("utf") else _RULED_IN_ASCII
    is_text = [column.decimals is None for column in table.columns]
    for block in _blocks(widths, table.labels, screen.width):
        spare = screen.width + _GAP - sum(widths[c] + _GAP for c in block)
        indent = {c: (_GAP - 1) * (c != block[0]) for c in block}  # The box adds the rest of the gap.
        part = RichTable(box=rule, show_edge=False, padding=0)
        for c in block:
            lacking = titles[c].cell_len - widths[c]
            extra = lacking if 0 < lacking <= spare else 0  # Room that is left over puts headings on one line.
            spare -= extra
            heading, width = Padding(titles[c], (0, 0, 0, indent[c])), indent[c] + widths[c] + extra
            part.add_column(heading, justify="left" if is_text[c] else "right", width=width, overflow="fold")
        for row in rows:
            part.add_row(*(Padding(row[c], (0, 0, 0, indent[c])) if is_text[c] else row[c] for c in block))
        part.width = screen.width - spare  # Given its width, a table that cannot fit overflows and cuts nothing.
        yield part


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
