"""Numba's cache, with a stand-in for the kernel that compiles in a moment."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.helpers import ROOT

KERNEL = """
OPTIONS = {}

def replicate(rng, phases, visits, table, units, tallies, trace):
    return 42
"""
PROGRAM = """
import kernel
from acterm.simulation import compiling, layout
import numpy as np

compiling.kernel = kernel
function = compiling.replicate()
script = np.zeros(0, layout.PHASE), np.zeros((0, 0), layout.VISIT), np.zeros((0, 0), layout.DRAW)
rest = np.zeros((0, 0), np.int64), np.zeros((0, 0), layout.TALLY), np.zeros(0, layout.TRACE)
print(function(np.random.default_rng(0), *script, *rest), "cached" if function.stats.cache_hits else "compiled")
"""


def run(**env):
    if not Path("kernel.py").exists():
        Path("kernel.py").write_text(KERNEL)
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
