"""CSV that programs read and that Excel opens by double-click."""

import csv
import io
import re
from collections.abc import Mapping, Sequence

_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
# Excel runs what starts like a formula, and makes a date, number or boolean of text such as 1-2, 007, 3 May or TRUE.
_NOT_LEFT_AS_TEXT = re.compile(
    rf"[=+\-@＝＋－＠].*|(?=.*\d)([\d\s.,:/%$€£()e+-]+|[\d\s./-]*{_MONTH}[\d\s.,/-]*)|true|false", re.IGNORECASE
)


def render(records: Sequence[Mapping[str, object]], decimal_comma: bool = False) -> str:
    """One header and a row for each record, with numbers unrounded. Decimal commas come with semicolons."""
    header = list(dict.fromkeys(key for keys in dict.fromkeys(map(tuple, records)) for key in keys))
    texts: dict[str, str] = {}

    def field(value: object) -> object:
        if isinstance(value, float):
            return repr(value).replace(".", ",") if decimal_comma else value
        if isinstance(value, str):
            if value not in texts:
                texts[value] = f"'{value}" if _NOT_LEFT_AS_TEXT.fullmatch(value) else value
            return texts[value]
        return str(value).lower() if isinstance(value, bool) else value

    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=";" if decimal_comma else ",", lineterminator="\n")
    writer.writerow(header)
    writer.writerows([field(record.get(key)) for key in header] for record in records)
    return buffer.getvalue()


def for_excel(text: str) -> bytes:
    """Without a byte-order mark, Excel reads a CSV in the local code page."""
    return text.replace("\n", "\r\n").encode("utf-8-sig")
