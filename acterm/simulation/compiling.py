"""Compiled code: from numba's cache if that is sound, and anew if it is stale, damaged or cannot be kept."""

import inspect
import threading
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any, cast

import numba
from numba.extending import register_jitable

_OPTIONS = {"nogil": True, "error_model": "numpy"}
_ONE_AT_A_TIME = threading.Lock()  # Or one thread would empty the cache that another has just filled.


def is_switched_off() -> bool:
    return bool(numba.config.DISABLE_JIT)


def allow_calls_to(*modules: ModuleType) -> None:
    """Let compiled code call the plain functions of modules that do not import numba themselves."""
    for module in modules:
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                register_jitable(forceinline=True, error_model="numpy")(function)


def compiled(function: Callable[..., Any], no_work: Sequence[Any], sources: Sequence[Path]) -> Callable[..., Any]:
    """The function, ready to be called from any thread.

    `no_work` are arguments of the right types, with which it does nothing. `sources` hold all that is compiled into it.
    """
    # What a missing folder, a full disk or a broken pickle raises is open-ended. A fault of ours is raised again below.
    with _ONE_AT_A_TIME, suppress(Exception):
        return _cached(function, no_work, sources)
    fresh = numba.njit(**_OPTIONS)(function)
    fresh(*no_work)
    return cast("Callable[..., Any]", fresh)


def _cached(function: Callable[..., Any], no_work: Sequence[Any], sources: Sequence[Path]) -> Callable[..., Any]:
    """Numba would run damaged machine code, and watches only one source file. So a checksum is kept beside it."""
    cached = numba.njit(cache=True, **_OPTIONS)(function)
    folder, name = Path(cached.stats.cache_path), Path(inspect.getfile(function)).stem
    seal = folder / f"{name}.crc32"

    def checksum() -> bytes:
        paths = sorted([*folder.glob(f"{name}.*.nb[ic]"), *sources])
        return b"%d" % zlib.crc32(b"".join(path.read_bytes() for path in paths))

    if not seal.is_file() or seal.read_bytes() != checksum():
        cached.recompile()  # With nothing compiled yet, this only empties the cache.
    cached(*no_work)
    if cached.stats.cache_misses:
        seal.write_bytes(checksum())
    return cast("Callable[..., Any]", cached)
