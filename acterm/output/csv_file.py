"""CSV that programs read and that Excel opens by double-click."""

import csv
import io
import re
from collections.abc import Mapping, Sequence

# Excel reads these in the language of the computer: here English, German, French, Spanish, Italian and Dutch.
_MONTH = (
    "jan(uary?|v|vier|uari)?|feb(ruary?|rero|braio|ruari)?|f[eé]vr?(ier)?|mar(ch|s|zo)?|m[äa]rz?|mrz|mrt|maart|"
    "apr(ile?)?|avr(il)?|abr(il)?|ma[yi]o?|mei|mag(gio)?|jun[ei]?o?|juin|giu(gno)?|jul[yi]?o?|juil(let)?|lug(lio)?|"
    "aug(ust(us)?)?|août|ago(sto)?|sep(t(ember|i?embre)?)?|set(tembre)?|o[ck]t(ober|[ou]bre)?|ott(obre)?|"
    "nov(ember|i?embre)?|d[eé][cz](ember|embre)?|dic(i?embre)?|ene(ro)?|gen(naio)?"
)
_LOGICAL = "true|false|wahr|falsch|vrai|faux|verdadero|vero|falso|waar|onwaar"
# Left for `re` to compile when they are first used, as most runs write no CSV.
_FORMULA_OR_CONSTANT = rf"(?is)[=+\-@＝＋－＠].*|#(n/?[adbv]|\S+[!?]|getting_data)|{_LOGICAL}"
_WORD_IN_A_DATE = rf"(?i)(?<![^\W\d])({_MONTH}|[ap]\.?m\.?|(?<=\d )[ap]$)(?![^\W\d])"
_FIGURES = r"(?i)[\d\s.,:/%$€£¥￥₩₹()e+\-年月日时時分秒년월일]+"


def _excel_would_change(text: str) -> bool:
    """It runs formulas, and makes an error, boolean, date, time or number of #N/A, TRUE, 3 May, 6 AM, 1-2 or 007."""
    text = text.strip()
    if re.fullmatch(_FORMULA_OR_CONSTANT, text):
        return True
    if re.fullmatch(r"0\.\d\d?\.\d\d?", text):  # A version: no date has a day 0.
        return False
    return bool(re.search(r"\d", text) and re.fullmatch(_FIGURES, re.sub(_WORD_IN_A_DATE, " ", text)))


def render(records: Sequence[Mapping[str, object]], decimal_comma: bool = False) -> str:
    """One header and a row for each record, with numbers unrounded. Decimal commas come with semicolons."""
    header = list(dict.fromkeys(key for keys in dict.fromkeys(map(tuple, records)) for key in keys))
    texts: dict[str, str] = {}

    def field(value: object) -> object:
        if isinstance(value, float):
            return repr(value).replace(".", ",") if decimal_comma else value
        if isinstance(value, str):
            if value not in texts:
                texts[value] = f"'{value}" if _excel_would_change(value) else value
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
