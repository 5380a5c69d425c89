"""Which encoding a user's text file has."""

import codecs
import io
import locale
import re
from itertools import islice

# What Excel and Notepad write on Windows, by region. Of two that fit alike, the earlier is likelier.
CODE_PAGES = ("cp1252", "cp949", "gbk", "cp932", "cp950", "cp1251", "cp1250", "cp1254", "cp1258", "cp874")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_EVERYDAY_SHARE = 0.9  # The rest may be punctuation and rare names.
_LINES_SAMPLED = 500
_STRAY_SHARE = 0.25  # Of letters beyond ASCII. Text in a code page has hardly any that pass for UTF-8.


def wide_encoding(raw: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or its zeros."""
    start = raw[:400]
    marked = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if marked is None and start.count(0) > len(start) / 5:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return marked


def code_page(raw: bytes) -> str | None:
    """None for clean UTF-8; else a guess, which is `utf-8` if only a stray byte is wrong."""
    if raw.isascii():
        return None
    sample = b"".join(islice((line[:4000] for line in io.BytesIO(raw) if not line.isascii()), _LINES_SAMPLED))
    letters = re.findall(r"[^\x00-\x7f]", sample.decode(errors="replace"))
    if letters.count("\ufffd") <= _STRAY_SHARE * len(letters):
        return "utf-8" if "\ufffd" in letters else None
    local = locale.getencoding().lower()
    if re.fullmatch(r"cp\d{3,4}", local) and local != "cp1252":
        return local
    return _likeliest(sample)


def _likeliest(sample: bytes) -> str:
    """Accents among Latin letters are too few for statistics, and are taken as Western European."""
    from charset_normalizer import from_bytes

    runs = re.findall(rb"[\x80-\xff]+", sample)
    is_latin = sum(len(run) for run in runs if len(run) >= 3) < sum(map(len, runs)) / 3
    pages = [page for page in CODE_PAGES if not is_latin or page in ("cp1252", "cp932", "cp950")]
    if is_latin and len(re.findall(rb"[\x80-\xff][\x40-\xff][\x80-\xff]", sample)) < len(runs) / 3:
        return "cp1252"
    # These code pages share their bytes, and a name is too short for statistics. Everyday text keeps to a small set.
    for page, core, everyday in (("cp949", "euc-kr", "\uac00-\ud7a3"), ("gbk", "gb2312", "\u4e00-\u9fff")):
        letters = re.findall(r"[^\x00-\x7f]", text := sample.decode(core, errors="replace"))
        if len(re.findall(f"[{everyday}]", text)) >= _EVERYDAY_SHARE * len(letters) and not _is_cyrillic(sample):
            return page
    words = b" ".join(re.findall(rb"[A-Za-z]*(?:[\x80-\xff][\x40-\xff]?)+[A-Za-z]*", sample))
    best = from_bytes(words, cp_isolation=[page for page in pages if page != "cp949"]).best()
    return best.encoding if best else "cp1252"


def _is_cyrillic(sample: bytes) -> bool:
    """Its letters all lie in the top quarter of the bytes, which two-byte text leaves in every few characters."""
    return not re.search(rb"[\x80-\xa7\xa9-\xb7\xb9-\xbf]", sample) and bool(re.search(rb"[\xe0-\xff]{4}", sample))
