"""A Document as HTML that needs no other file, no script and no network: a page, or a notebook's output."""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import groupby
from pathlib import Path

from acterm import extras
from acterm.output.document import Block, Chart, Document, Mark, Table, Text, Tiles
from acterm.output.surroundings import import_matplotlib
from acterm.progress import Progress, silent
from acterm.version import __version__

_IN_A_CELL = (Mark.CHEAPEST, Mark.BEYOND_THE_LOG, Mark.LATE)  # Beside the number, then under it.
_SHORT_TEXT = 12
_WIDE_COLUMNS = 10  # So many need smaller type to fit a printed page.
_ROWS_KEPT_TOGETHER = 25  # A longer table may run over a page's end, so as not to leave half of it empty.
_ONLY_FOR_A_PAGE = "@page { margin: 16mm 14mm; }\n@media print { html { font-size: 10pt; } }\n"


def render(document: Document, progress: Progress = silent) -> bytes:
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta name="generator" content="acterm {__version__}">',
        f'<title>{escape(document.title)}</title>\n<link rel="icon" href="data:,">',
        f"<style>\n{_style()}{_ONLY_FOR_A_PAGE}</style>",
        f'</head>\n<body class="acterm">\n<header><h1>{escape(document.title)}</h1>',
        f'<p class="note">Method: {escape(document.subtitle)}. Made with acterm {__version__}.</p></header>',
        "<main>",
        *_blocks(document.blocks, progress),
        "<h2>Inputs</h2>",
        _table(document.inputs),
        "<h2>What the model assumes</h2>",
        "<ul>" + "".join(f"<li>{escape(line)}</li>" for line in (*document.assumptions, *document.notes)) + "</ul>",
        "</main>\n</body>\n</html>\n",
    ]
    return "\n".join(lines).encode()


def fragment(document: Document) -> str:
    """For a notebook. The two `ignore` classes keep it from reading what stands between dollar signs as a formula."""
    blocks, notes = document.on_screen, list(document.notes)
    if any(isinstance(block, Chart) for block in blocks) and not extras.is_installed("charts"):
        blocks = [block for block in blocks if not isinstance(block, Chart)]
        notes.append(f"The charts are left out: they need matplotlib. {extras.how_to_install('charts')}")
    lines = [
        f'<div class="acterm tex2jax_ignore mathjax_ignore">\n<style>\n{_style()}</style>',
        f'<p class="note">{escape(document.title)} ({escape(document.subtitle)})</p>',
        *_blocks(blocks, silent),
        *(f'<p class="note">Note: {escape(note)}</p>' for note in notes),
        "</div>",
    ]
    return "\n".join(lines)


def _style() -> str:
    return Path(__file__).with_name("page.css").read_text(encoding="utf-8")


def _blocks(blocks: Sequence[Block], progress: Progress) -> Iterator[str]:
    for are_charts, run in groupby(enumerate(blocks), key=lambda item: isinstance(item[1], Chart)):
        yield '<div class="charts">' if are_charts else ""
        for number, block in run:
            if isinstance(block, Text):
                yield _text(block)
            elif isinstance(block, Tiles):
                tiles = (f"<p><b>{escape(figure)}</b> {escape(words)}</p>" for figure, words in block.figures)
                yield f'<div class="tiles">{"".join(tiles)}</div>'
            elif isinstance(block, Chart):
                progress("Drawing", number / len(blocks))
                yield _figure(block, number)
            elif isinstance(block, Table) and "page" in block.media:
                yield _table(block)
        yield "</div>" if are_charts else ""


def _text(text: Text) -> str:
    if text.style == "heading":
        kind = ' class="new-page"' if text.new_page else ""
        return f"<h2{kind}>{escape(text.text)}</h2>"
    if text.label:
        return f'<p class="point"><strong>{escape(text.label)}</strong> <span>{escape(text.text)}</span></p>'
    return f'<p class="{text.style}">{escape(text.text)}</p>'


def _figure(chart: Chart, number: int) -> str:
    import_matplotlib()
    from acterm.output import charts

    kind = ' class="whole-row" tabindex="0"' if charts.is_wide(chart) else ""
    return f'<figure{kind} role="img" aria-label="{escape(chart.title)}">{charts.inline_svg(chart, number)}</figure>'


def _kind(table: Table, index: int) -> str:
    """Years and other short texts are never wrapped, and take no more room than they need."""
    column = table.columns[index]
    if column.decimals is not None:
        return "number"
    return "short" if all(len(column.show(row[index])) <= _SHORT_TEXT for row in table.rows) else "text"


def _table(table: Table) -> str:
    kinds = [_kind(table, index) for index in range(len(table.columns))]
    head = "".join(
        f'<th class="{kind}" scope="col">{escape(c.title)}</th>' for c, kind in zip(table.columns, kinds, strict=True)
    )
    rows = []
    for row, cells in enumerate(table.rows):
        parts = []
        for index, (column, cell) in enumerate(zip(table.columns, cells, strict=True)):
            marks = table.marks.get((row, index), ())
            classes = " ".join([kinds[index], *(mark.name.lower() for mark in marks)])
            signs = "".join(f'<span class="sign {m.name.lower()}"> {m.value}</span>' for m in _IN_A_CELL if m in marks)
            parts.append(f'<td class="{classes}">{escape(column.show(cell))}{signs}</td>')
        rows.append(f"<tr>{''.join(parts)}</tr>")
    note = f'<p class="note">{escape(table.note)}</p>' if table.note else ""
    body, layout = "\n".join(rows), "wide" if len(table.columns) >= _WIDE_COLUMNS else "table"
    if len(rows) > _ROWS_KEPT_TOGETHER:
        layout += " long"
    return (
        f'<section class="{layout}"><h3>{escape(table.title)}</h3>'
        f'<div class="scroll" tabindex="0"><table><thead><tr>{head}</tr></thead>\n'
        f"<tbody>{body}</tbody></table></div>{note}</section>"
    )
