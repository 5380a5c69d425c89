"""The compiled kernel: from numba's cache if that is sound, and anew if it is stale, damaged or cannot be kept."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, cast

import numba
import numpy as np

from acterm.errors import InputError
from acterm.simulation import kernel, layout
from acterm.simulation.kernel import events


def cores() -> int:
    return int(numba.config.NUMBA_NUM_THREADS)


@cache
def replicate() -> Callable[..., int]:
    """`events.replicate`, ready to be called from any thread."""
    if numba.config.DISABLE_JIT:
        raise InputError(
            "NUMBA_DISABLE_JIT: is set, and a simulation that is not compiled would take hours. "
            "Unset it, or use --method buzen."
        )
    # What a missing folder, a full disk or a broken pickle raises is open-ended. A fault of ours is raised again below.
    with suppress(Exception):
        return _cached()
    return _loaded(numba.njit(**kernel.OPTIONS)(events.replicate))


def _cached() -> Callable[..., int]:
    """Numba would run damaged machine code, and watches only one source file. So a checksum is kept beside it."""
    function = numba.njit(cache=True, **kernel.OPTIONS)(events.replicate)
    folder = Path(function.stats.cache_path)
    seal = folder / "events.crc32"
    if not seal.is_file() or seal.read_bytes() != _checksum(folder):
        function.recompile()  # With nothing compiled yet, this only empties the cache.
    _loaded(function)
    if function.stats.cache_misses:
        seal.write_bytes(_checksum(folder))
    return cast("Callable[..., int]", function)


def _checksum(folder: Path) -> bytes:
    sources = [*Path(kernel.__file__).parent.glob("*.py"), Path(layout.__file__)]
    return b"%d" % zlib.crc32(
        b"".join(path.read_bytes() for path in sorted([*folder.glob("events.*.nb[ic]"), *sources]))
    )


def _loaded(function: Any) -> Callable[..., int]:
    """A call for no plans loads or compiles the code."""
    inputs = np.zeros(1, layout.TERMINAL), 0, 0, np.zeros((0, 0), layout.CALL), np.zeros((0, 0), np.int64)
    function(*inputs, np.zeros((0, 0), layout.TALLY), np.zeros((0, 0, 0), layout.STAY), np.zeros(0, layout.TRACE))
    return cast("Callable[..., int]", function)
