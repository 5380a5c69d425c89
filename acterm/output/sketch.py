"""A TerminalMap in plain ASCII, for the console: the loop runs down the page, and back up its left edge."""

import textwrap
from collections.abc import Iterator

from acterm.output.document import Card, TerminalMap

_BAR = 10


def lines(chart: TerminalMap, width: int) -> Iterator[tuple[str, bool]]:
    """Each line, and whether it is about something that holds the plan back now."""
    places = (chart.quay, *chart.yards, *chart.beside_the_loop)
    names = max(len(place.name) for place in places)

    def card(place: Card, first: str, rail: str) -> Iterator[tuple[str, bool]]:
        filled = round(_BAR * place.share)
        bar = f"[{'#' * filled}{'.' * (_BAR - filled)}]"
        tag = f"<< {place.tag.upper() if place.limits_now else place.tag}" if place.tag else ""
        room = width - len(rail)
        # A narrow window has no room for the bar, nor for what stands under it.
        beside, under = f"{place.name:{names}}  {bar} {place.share_text}", f"{'':{names}}  {place.detail}  {tag}"
        texts = [beside, under.rstrip()]
        if max(map(len, texts)) > room:
            facts = textwrap.wrap(f"{place.name}: {place.share_text}; {place.detail}", room, subsequent_indent="  ")
            texts = facts + textwrap.wrap(tag, room, initial_indent="  ")
        yield from (((rail if number else first) + text, place.limits_now) for number, text in enumerate(texts))

    if chart.is_loop:
        for number, (place, drive) in enumerate(zip((chart.quay, *chart.yards), chart.drives, strict=True)):
            yield from card(place, "|   " if number else "+-> ", "|   ")
            yield (f"|     v {drive}" if number < len(chart.yards) else f"+-----< {drive}"), False
    else:
        yield from card(chart.yards[0], "    ", "    ")
        for place, drive in ((chart.quay, chart.drives[0]), (chart.yards[1], chart.drives[-1])):
            yield f"     ^v {drive} each way", False
            yield from card(place, "    ", "    ")
    for place in chart.beside_the_loop:
        yield from card(place, "    ", "    ")
