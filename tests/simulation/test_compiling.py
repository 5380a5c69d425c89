"""Numba's cache, with a stand-in for the kernel that compiles in a moment."""

import os
import subprocess
import sys
from pathlib import Path

from tests.helpers import ROOT

KERNEL = """
from rules import answer

def replicate():
    return answer()
"""
RULES = "def answer():\n    return 42\n"
PROGRAM = """
from pathlib import Path
import events, rules
from acterm.simulation import compiling

compiling.allow_calls_to(rules)
function = compiling.compiled(events.replicate, (), [Path(rules.__file__)])
print(function(), "cached" if function.stats.cache_hits else "compiled")
"""


def run(**env):
    if not Path("events.py").exists():
        Path("events.py").write_text(KERNEL)
        Path("rules.py").write_text(RULES)
    environment = os.environ | {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": ""} | env
    done = subprocess.run([sys.executable, "-c", PROGRAM], env=environment, capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


def test_a_damaged_or_stale_cache_is_replaced():
    assert run() == "42 compiled"
    (index,), (code,) = (Path("__pycache__").glob(f"*.{ending}") for ending in ("nbi", "nbc"))
    index.write_bytes(index.read_bytes()[:20])
    assert run() == "42 compiled"
    code.write_bytes(code.read_bytes()[:300] + bytes(600) + code.read_bytes()[900:])
    assert run() == "42 compiled"
    Path("rules.py").write_text(RULES.replace("42", "430"))
    assert [run(), run()] == ["430 compiled", "430 cached"]


def test_no_folder_can_hold_a_cache():
    """A file in a folder's place stops even an administrator."""
    Path("__pycache__").touch()
    blocked = str(Path("__pycache__").resolve())
    assert run(HOME=blocked, XDG_CACHE_HOME=blocked, LOCALAPPDATA=blocked) == "42 compiled"


def test_a_kernel_that_may_not_be_compiled_is_refused_with_its_cause(process):
    running = process("simulate", "tianjin", env={"NUMBA_DISABLE_JIT": "1"})
    _, err = running.communicate(timeout=120)
    assert (running.returncode, b"NUMBA_DISABLE_JIT: is set" in err, b"Traceback" in err) == (2, True, False)
