"""What the words of a header say: its subject, its unit, and which part of a total it holds."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_DATE_WORD = re.compile(r"(?:date|day|일자|날짜|일|日期)$|^date(?:of)?")
_TIME_WORD = re.compile(r"(?:time|hour|시간|시각|时间|時間|时刻)$|^time(?:of)?")
_REMARK = re.compile(r"[(\[][^)\]]*[)\]]?")


class AmountWords(NamedTuple):
    """The words that may stand in the header of an amount beside its subject, as regular expressions.

    `other_units` are by name, and the earlier is the better stand-in for the amount's own. Each of `splits` has the
    words of one way to cut the amount into parts that do not overlap. `whole` words add nothing, like "total".
    """

    other_units: tuple[tuple[str, str], ...]
    splits: tuple[str, ...]
    whole: str


class AmountHeader(NamedTuple):
    """`subject` is the key that is left without the `AmountWords`, and without the `remark` in brackets."""

    subject: str
    unit: str | None
    split_by: frozenset[str]
    remark: str


def key(header: str) -> str:
    """A header without its case, width, spaces and punctuation."""
    plain = _plain(header)
    return "".join(filter(str.isalnum, plain)) or plain.strip()


def bare_key(header: str) -> str:
    """Without a remark in brackets, as in `Start (local)`."""
    return key(_REMARK.sub("", _plain(header)))


@lru_cache(maxsize=4096)
def amount_header(header: str, words: AmountWords) -> AmountHeader:
    text, found = _plain(header).replace("_", " ").replace(".", ""), set()
    for pattern in (*dict(words.other_units).values(), *words.splits, words.whole):
        text, count = re.subn(pattern, " ", text)
        if count:
            found.add(pattern)
    units = [name for name, pattern in words.other_units if pattern in found]
    remark = "".join(filter(str.isalnum, "".join(_REMARK.findall(text))))
    return AmountHeader(bare_key(text), units[-1] if units else None, frozenset(found & set(words.splits)), remark)


def date_of(header: str) -> str | None:
    """`start` for `Start date`; None if the header does not speak of a date."""
    return _without(_DATE_WORD, header)


def time_of(header: str) -> str | None:
    """`start` for `Start time`, and empty for `Time`; None if the header does not speak of a time."""
    return _without(_TIME_WORD, header)


def _without(word: re.Pattern[str], header: str) -> str | None:
    rest, count = word.subn("", bare_key(header), 1)
    return rest if count else None


def _plain(header: str) -> str:
    return unicodedata.normalize("NFKC", header).casefold()
