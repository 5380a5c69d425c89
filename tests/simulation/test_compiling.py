"""Numba's cache, with a stand-in for the kernel that compiles in a moment."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.helpers import ROOT

KERNEL = """
def replicate(terminal, key, first, calls, units, tallies, stays, trace):
    return 42
"""
PROGRAM = """
import events
from acterm.simulation import compiling, layout
import numpy as np

compiling.events = events
function = compiling.replicate()
inputs = np.zeros(1, layout.TERMINAL), 0, 0, np.zeros((0, 0), layout.CALL), np.zeros((0, 0), np.int64)
outputs = np.zeros((0, 0), layout.TALLY), np.zeros((0, 0, 0), layout.STAY), np.zeros(0, layout.TRACE)
print(function(*inputs, *outputs), "cached" if function.stats.cache_hits else "compiled")
"""


def run(**env):
    if not Path("events.py").exists():
        Path("events.py").write_text(KERNEL)
    environment = os.environ | {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": ""} | env
    done = subprocess.run([sys.executable, "-c", PROGRAM], env=environment, capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


@pytest.mark.parametrize(
    ("ending", "damage"),
    [("nbi", lambda raw: raw[:20]), ("nbc", lambda raw: raw[:300] + bytes(600) + raw[900:])],
    ids=["a cut index", "zeros in the machine code"],
)
def test_a_damaged_cache_is_replaced(ending, damage):
    assert run() == "42 compiled"
    (path,) = Path("__pycache__").glob(f"*.{ending}")
    path.write_bytes(damage(path.read_bytes()))
    assert [run(), run()] == ["42 compiled", "42 cached"]


def test_no_folder_can_hold_a_cache():
    """A file in a folder's place stops even an administrator."""
    Path("__pycache__").touch()
    blocked = str(Path("__pycache__").resolve())
    assert run(HOME=blocked, XDG_CACHE_HOME=blocked, LOCALAPPDATA=blocked) == "42 compiled"


def test_a_kernel_that_may_not_be_compiled_is_refused_with_its_cause(process):
    running = process("simulate", "tianjin", env={"NUMBA_DISABLE_JIT": "1"})
    _, err = running.communicate(timeout=120)
    assert (running.returncode, b"NUMBA_DISABLE_JIT: is set" in err, b"Traceback" in err) == (2, True, False)
