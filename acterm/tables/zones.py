"""How far ahead of UTC a time is, by the name of its zone."""

from datetime import datetime
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

# Hours. Where letters name several zones, they are the ones that go with the others here: CST with CDT, BST with GMT.
_SHORT_NAMES = {
    "z utc gmt wet": 0,
    "cet mez bst west wat": 1,
    "cest mesz eet sast": 2,
    "eest msk eat trt": 3,
    "gst": 4,
    "pkt": 5,
    "ist": 5.5,
    "ict wib": 7,
    "sgt hkt myt pht awst wita": 8,
    "kst jst": 9,
    "acst": 9.5,
    "aest": 10,
    "acdt": 10.5,
    "aedt": 11,
    "nzst": 12,
    "nzdt": 13,
    "brt art adt clst": -3,
    "edt ast clt": -4,
    "est cdt cot pet": -5,
    "cst mdt": -6,
    "mst pdt": -7,
    "pst": -8,
    "hst": -10,
}
SHORT = {name: round(hours * 3600) for names, hours in _SHORT_NAMES.items() for name in names.split()}


def offset_in(region: str, listed: datetime) -> int | None:
    """Seconds, for a name such as europe/berlin. None if there is no such zone."""
    name = _regions().get(region)
    ahead = ZoneInfo(name).utcoffset(listed) if name else None
    return None if ahead is None else int(ahead.total_seconds())


def spell(offset: int) -> str:
    hours, minutes = divmod(abs(offset) // 60, 60)
    return f"UTC{'-' if offset < 0 else '+'}{hours}" + f":{minutes:02}" * bool(minutes)


@cache
def _regions() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}
