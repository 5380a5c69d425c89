"""A Document as one HTML page that needs no other file, no script and no network."""

from collections.abc import Iterator
from html import escape
from itertools import groupby
from pathlib import Path

from acterm.output import charts
from acterm.output.document import Chart, Document, Table, Text

_TAGS = {"heading": ("<h2>", "</h2>"), "lead": ('<p class="lead">', "</p>"), "body": ("<p>", "</p>")}


def render(document: Document) -> bytes:
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<title>{escape(document.title)}</title>\n<link rel="icon" href="data:,">\n<style>\n{style}</style>',
        f"</head>\n<body>\n<header><h1>{escape(document.title)}</h1>",
        f'<p class="note">Method: {escape(document.subtitle)}</p></header>',
        "<main>",
        *_blocks(document),
        "<h2>Inputs</h2>",
        _table(document.inputs),
        "<h2>What the model assumes</h2>",
        "<ul>" + "".join(f"<li>{escape(line)}</li>" for line in (*document.assumptions, *document.notes)) + "</ul>",
        "</main>\n</body>\n</html>\n",
    ]
    return "\n".join(lines).encode()


def _blocks(document: Document) -> Iterator[str]:
    for are_charts, run in groupby(enumerate(document.blocks), key=lambda item: isinstance(item[1], Chart)):
        yield '<div class="charts">' if are_charts else ""
        for number, block in run:
            if isinstance(block, Text):
                yield escape(block.text).join(_TAGS[block.style])
            elif not isinstance(block, Table):
                svg = charts.inline_svg(block, number)
                yield f'<figure role="img" aria-label="{escape(block.title)}">{svg}</figure>'
            elif "page" in block.media:
                yield _table(block)
        yield "</div>" if are_charts else ""


def _table(table: Table) -> str:
    kinds = ["text" if column.decimals is None else "number" for column in table.columns]
    head = "".join(
        f'<th class="{kind}" scope="col">{escape(c.title)}</th>' for c, kind in zip(table.columns, kinds, strict=True)
    )
    rows = []
    for row, cells in enumerate(table.rows):
        parts = []
        for index, (column, cell) in enumerate(zip(table.columns, cells, strict=True)):
            classes = " ".join([kinds[index], *(mark.name.lower() for mark in table.marks.get((row, index), ()))])
            parts.append(f'<td class="{classes}">{table.signs(row, index)}{escape(column.show(cell))}</td>')
        rows.append(f"<tr>{''.join(parts)}</tr>")
    note = f'<p class="note">{escape(table.note)}</p>' if table.note else ""
    body = "\n".join(rows)
    return (
        f'<section class="{"wide" if len(table.columns) > 10 else "table"}"><h3>{escape(table.title)}</h3>'
        f'<div class="scroll" tabindex="0"><table><thead><tr>{head}</tr></thead>\n'
        f"<tbody>{body}</tbody></table></div>{note}</section>"
    )
