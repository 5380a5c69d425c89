"""Which rows of a list are cancelled calls. A status is known by its header, or else by its values."""

import re
import unicodedata

import numpy as np

from acterm.arrays import Mask
from acterm.errors import shown
from acterm.records.call_columns import STATUS_HEADERS
from acterm.tables.grid import text_of
from acterm.tables.header_words import bare_key, key
from acterm.tables.table import InputTable

# OMIT and BLNK are the codes of the Digital Container Shipping Association. A blank sailing is one that is not made.
_CANCELLED = (
    r"(?:port )?(?:call )?(?:cancel\w*|omit\w*|omission|skip(?:ped|ping)?)(?: call| port)?|cxld?|canx"
    r"|blnk|(?:blank(?:ed)?|void(?:ed)?)(?:[ _-]?(?:sailing|voyage))?|deleted|.{0,4}취소됨?|결항|.?取消"
)
_SAYS_ONLY_THAT = re.compile(rf"(?i)\W*(?:{_CANCELLED})\W*$")
_STARTS_WITH_THAT = re.compile(rf"(?i)\W*(?:{_CANCELLED})(?![a-z])")
_SAYS_THAT_OR_YES = re.compile(rf"(?i)\W*(?:{_CANCELLED}|y|yes|true|x|1|예|是)\W*$")


def find(table: InputTable, among: Mask) -> Mask:
    """The rows, `among` these, that any column marks as cancelled. Each column that marks some adds a note.

    If the user names the column of the status, no other is looked at.
    """
    columns = {table.headers["status"]: table.cells["status"]} if "status" in table.headers else {}
    if "status" not in table.options.columns:
        columns |= table.others
    cancelled = np.zeros(len(table), dtype=bool)
    for header, (values, codes) in columns.items():
        pattern = _pattern(header, is_status=header == table.headers.get("status"))
        texts = [unicodedata.normalize("NFKC", text_of(value)) for value in values]
        marked = np.array([bool(pattern.match(text)) for text in texts], dtype=bool)[codes] & among
        if marked.any():
            first = int(marked.argmax())
            table.notes.append(
                f"{table.place(first)}: {shown(header)} is {shown(texts[codes[first]])}. Such calls are "
                f'left out: {marked.sum():,}. To count them, add --column "status=none".'
            )
        cancelled |= marked
    return cancelled


def _pattern(header: str, is_status: bool) -> re.Pattern[str]:
    """What a cancelled call's cell holds under this header.

    A status or a remark may go on to give a reason. Under other headers, a name such as "Blank & Sons" must not count.
    """
    if _SAYS_ONLY_THAT.match(header):
        return _SAYS_THAT_OR_YES
    return _STARTS_WITH_THAT if is_status or bare_key(header) in map(key, STATUS_HEADERS) else _SAYS_ONLY_THAT
