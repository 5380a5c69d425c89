"""A Document in the terminal. A table wider than the window is split into blocks, and no number is ever cut."""

from collections.abc import Iterator, Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text as RichText

from acterm.output.document import Document, Mark, Table, Text

_GAP = 2
_WIDEST_TEXT = 30
_NARROWEST_WINDOW = 40
_STYLES = {"heading": "bold underline", "lead": "bold", "body": "", Mark.CHEAPEST: "bold green", Mark.LATE: "red"}


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError


def show(document: Document) -> None:
    console = _Console(markup=False, emoji=False, highlight=False)
    console.width = max(console.width, _NARROWEST_WINDOW)
    with console:
        console.print(_text(console, f"{document.title} ({document.subtitle})", "dim"))
        for block in document.blocks:
            if isinstance(block, Text):
                if block.style != "body":
                    console.line()
                console.print(_text(console, block.text, _STYLES[block.style]))
            elif isinstance(block, Table) and "console" in block.media:
                console.line()
                console.print(_text(console, block.title, "bold"))
                for index, part in enumerate(_parts(console, block)):
                    console.line(min(index, 1))
                    console.print(part, crop=False)
                if block.note:
                    console.print(_text(console, block.note, "dim"))


def _text(console: Console, text: str, style: str = "") -> RichText:
    """What the console's encoding lacks is spelt out here, so that it is measured at the width that it takes."""
    return RichText(text.encode(console.encoding, "backslashreplace").decode(console.encoding), style)


def _parts(console: Console, table: Table) -> Iterator[RichTable]:
    titles = [_text(console, column.title) for column in table.columns]
    cells = [_column(console, table, index) for index in range(len(table.columns))]
    widths = []
    for column, title, texts in zip(table.columns, titles, cells, strict=True):
        content = max((text.cell_len for text in texts), default=1)
        word = max(map(cell_len, title.plain.split()), default=1)
        widest = min(_WIDEST_TEXT, console.width // 2)
        widths.append(min(max(content, word), widest) if column.decimals is None else max(content, word))
    for indices in _blocks(widths, table.labels, console.width):
        spare = console.width - sum(widths[i] + _GAP for i in indices) + _GAP
        part = RichTable(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, _GAP - 1, 0, 0), pad_edge=False)
        for i in indices:
            # Room that is left over puts headings on one line.
            extra = titles[i].cell_len - widths[i] if 0 < titles[i].cell_len - widths[i] <= spare else 0
            spare -= extra
            is_text = table.columns[i].decimals is None
            part.add_column(titles[i], width=widths[i] + extra, overflow="fold", justify="left" if is_text else "right")
        for row in zip(*(cells[i] for i in indices), strict=True):
            part.add_row(*row)
        yield part


def _column(console: Console, table: Table, index: int) -> list[RichText]:
    """Marks stand before their numbers, so that the digits stay in line."""
    texts = []
    for row, cells in enumerate(table.rows):
        style = " ".join(_STYLES[mark] for mark in table.marks.get((row, index), ()))
        texts.append(_text(console, table.signs(row, index) + table.columns[index].show(cells[index]), style))
    return texts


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
