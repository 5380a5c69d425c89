"""The compiled kernel: from numba's cache if that is sound, and compiled anew if it is damaged or cannot be kept."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, cast

import numba
import numpy as np

from acterm.simulation import kernel, layout


def cores() -> int:
    return int(numba.config.NUMBA_NUM_THREADS)


@cache
def replicate() -> Callable[..., None]:
    """`kernel.replicate`, ready to be called from any thread."""
    # What a missing folder, a full disk or a broken pickle raises is open-ended. A fault of ours is raised again below.
    with suppress(Exception):
        return _cached()
    return _loaded(numba.njit(**kernel.OPTIONS)(kernel.replicate))


def _cached() -> Callable[..., None]:
    """Numba would run damaged machine code, so a checksum is kept beside its files."""
    function = numba.njit(cache=True, **kernel.OPTIONS)(kernel.replicate)
    folder = Path(function.stats.cache_path)
    seal = folder / "kernel.crc32"
    if not seal.is_file() or seal.read_bytes() != _checksum(folder):
        function.recompile()  # With nothing compiled yet, this only empties the cache.
    _loaded(function)
    if function.stats.cache_misses:
        seal.write_bytes(_checksum(folder))
    return cast("Callable[..., None]", function)


def _checksum(folder: Path) -> bytes:
    return b"%d" % zlib.crc32(b"".join(path.read_bytes() for path in sorted(folder.glob("kernel.*.nb[ic]"))))


def _loaded(function: Any) -> Callable[..., None]:
    """A call for no plans loads or compiles the code."""
    script = np.zeros(0, layout.PHASE), np.zeros((0, 0), layout.VISIT), np.zeros((0, 0), layout.DRAW)
    results = np.zeros((0, 0), layout.TALLY), np.zeros(0, layout.TRACE)
    function(np.random.default_rng(0), *script, np.zeros((0, 0), np.int64), *results)
    return cast("Callable[..., None]", function)
