"""What the words of a header say: its subject, its unit, and which part of a total it holds."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_EDGE = r"(?<![a-z0-9])(?:{})(?![a-z0-9])|{}"
_QUALIFIERS = {
    "teu": r"(?<![a-z])teus?(?![a-z])|标准?箱|標準?箱",
    "weight": _EDGE.format(
        r"(?:metric )?tonn?e?s?|tonnage|weight|kgs?|lbs?|(?<=[(\[])m?t(?=[)\]])", "톤|중량|吨|噸|重量"
    ),
    "size": r"(?<![0-9])(?:20|40|45|48|53) ?(?:['’′\"]|f(?:ee|oo)?t|f(?![a-z])|피트|英?尺|呎)?"
    r" ?(?:hc|hq|gp|dv|dc)?(?![0-9])",
    "state": _EDGE.format("fulls?|laden|empty|empties|mty", "重箱|空箱|풀|공컨|적컨"),
    "whole": _EDGE.format(
        "total|sum|all|box(?:es)?|moves?|containers?|cntrs?|units?|qty|quantity|count|vans?|pcs|no of|number of",
        "합계|수량|물량|箱量|箱数|箱數|数量|自然箱|合计|合計|箱(?=[)\\]])",
    ),
}
_DATE_WORD = re.compile(r"(?:date|day|일자|날짜|일|日期)$|^date(?:of)?")
_TIME_WORD = re.compile(r"(?:time|hour|시간|시각|时间|時間|时刻)$|^time(?:of)?")
_REMARK = re.compile(r"[(\[][^)\]]*[)\]]?")


class BoxWords(NamedTuple):
    """`subject` is the key that is left without `qualifiers` and without the `remark` in brackets."""

    subject: str
    qualifiers: frozenset[str]
    remark: str

    @property
    def unit(self) -> str | None:
        return next((each for each in ("weight", "teu") if each in self.qualifiers), None)

    @property
    def split_by(self) -> frozenset[str]:
        return self.qualifiers & {"size", "state"}


def key(header: str) -> str:
    """A header without its case, width, spaces and punctuation."""
    plain = _plain(header)
    return "".join(filter(str.isalnum, plain)) or plain.strip()


def bare_key(header: str) -> str:
    """Without a remark in brackets, as in `ETA (local)`."""
    return key(_REMARK.sub("", _plain(header)))


@lru_cache(maxsize=4096)
def box_words(header: str) -> BoxWords:
    text, found = _plain(header).replace("_", " ").replace(".", ""), set()
    for name, pattern in _QUALIFIERS.items():
        text, count = re.subn(pattern, " ", text)
        found |= {name} if count else set()
    return BoxWords(bare_key(text), frozenset(found), "".join(filter(str.isalnum, "".join(_REMARK.findall(text)))))


def date_of(header: str) -> str | None:
    """`arrival` for `Arrival date`; None if the header does not speak of a date."""
    return _without(_DATE_WORD, header)


def time_of(header: str) -> str | None:
    """`arrival` for `Arrival time`, and empty for `Time`; None if the header does not speak of a time."""
    return _without(_TIME_WORD, header)


def _without(word: re.Pattern[str], header: str) -> str | None:
    rest, count = word.subn("", bare_key(header), 1)
    return rest if count else None


def _plain(header: str) -> str:
    return unicodedata.normalize("NFKC", header).casefold()
