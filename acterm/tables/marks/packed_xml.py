"""Searching the XML inside an .xlsx or .ods file as it streams past.

A library that builds every cell would take many times as long as reading the table does.
"""

import re
from collections.abc import Iterator
from html import unescape
from zipfile import ZipFile

_CHUNK_BYTES = 1 << 22


def part(archive: ZipFile, name: str) -> bytes:
    """The whole of one file in the archive; empty if there is none of that name."""
    return archive.read(name) if name in archive.namelist() else b""


def chunks(archive: ZipFile, name: str) -> Iterator[bytes]:
    """One file of the archive in pieces, each cut after a row so that no cell lies in two."""
    if name not in archive.namelist():
        return
    rest = b""
    with archive.open(name) as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            whole, end, rest = (rest + chunk).rpartition(b"row>")
            if not end:
                whole, rest = rest, b""
            yield whole + end
    yield rest


def attribute(tag: bytes, name: bytes) -> str:
    found = re.search(rb'[ :]%s="([^"]*)"' % name, tag)
    return text(found[1]) if found else ""


def text(xml: bytes) -> str:
    return unescape(xml.decode(errors="replace"))
