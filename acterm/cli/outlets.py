"""Standard output and error that outlast their readers, so that no code which prints has to care."""

import errno
import io
import os
import sys
from typing import Any, TextIO

from acterm.errors import InputError

_NO_READER = [errno.EPIPE, errno.EBADF, errno.ECONNRESET]
if os.name == "nt":  # Windows reports a closed pipe as an invalid argument.
    _NO_READER.append(errno.EINVAL)


class _Outlet(io.FileIO):
    """A reader that stops early, as `| head` does, is no error. A full disk is one, unless only notes are lost."""

    holds_results = False
    _failed = False

    def write(self, data: Any) -> int:
        try:
            return len(data) if self._failed else super().write(data)
        except OSError as fault:
            self._failed = True
            if self.holds_results and fault.errno not in _NO_READER:
                raise InputError(f"standard output: cannot be written ({fault.strerror}). Send it elsewhere.") from None
            return len(data)


def install() -> None:
    sys.stdout, sys.stderr = _sturdy(sys.stdout, holds_results=True), _sturdy(sys.stderr, holds_results=False)


def _sturdy(stream: TextIO | None, holds_results: bool) -> TextIO:
    if stream is None:  # It was closed before the program began.
        return io.TextIOWrapper(io.FileIO(os.devnull, "w"), "utf-8", "backslashreplace")
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    if stream.isatty() or stream not in (sys.__stdout__, sys.__stderr__):
        stream.reconfigure(errors="backslashreplace")
        return stream
    outlet = _Outlet(stream.fileno(), "w", closefd=False)
    outlet.holds_results = holds_results
    buffer = io.BufferedWriter(outlet)
    return io.TextIOWrapper(buffer, stream.encoding, "backslashreplace", line_buffering=not holds_results)
