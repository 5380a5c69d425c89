"""python -m benchmarks.planted_faults [COUNT]: how many faults, planted at lines drawn at random, the tests catch.

Each fault is one changed operator, in a temporary copy of the project. The tests of its own folder run first, and the
first failure ends the trial. That test must then pass without the fault. The simulator is left alone, since each fault
in it would cost a compilation.
"""

import argparse
import ast
import os
import random
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue
from typing import NamedTuple

from benchmarks.timing import ROOT, warm_up

FOLDERS = ("terminal", "berths", "planning", "investment", "studies", "calibration", "queueing")
# After a fault's own folder come those most likely to notice a wrong figure.
_LIKELY_TESTS = ("releases", "studies", "test_consistency.py", "investment", "berths", "planning", "terminal")
_COMPARISONS = {
    ast.Lt: ast.GtE,
    ast.LtE: ast.Gt,
    ast.Gt: ast.LtE,
    ast.GtE: ast.Lt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
}
_OPERATORS = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult}
_FUNCTIONS = {"min": "max", "max": "min", "minimum": "maximum", "maximum": "minimum"}
_NOT_NUMBERS = (ast.JoinedStr, ast.List, ast.ListComp, ast.Tuple)


class Fault(NamedTuple):
    path: Path
    node: ast.AST
    wrong: str

    def planted_in(self, source):
        """Columns count bytes."""
        lines, node = source.splitlines(keepends=True), self.node
        before = b"".join(lines[: node.lineno - 1]) + lines[node.lineno - 1][: node.col_offset]
        after = lines[node.end_lineno - 1][node.end_col_offset :] + b"".join(lines[node.end_lineno :])
        wrong = f"({self.wrong})" if isinstance(node, ast.expr) else self.wrong
        return before + wrong.encode() + after

    def __str__(self):
        return f"{self.path}:{self.node.lineno}: `{ast.unparse(self.node)}` as `{self.wrong}`"


def _made_wrong(node):
    """The node with its one operator changed, if it is of a kind that can be."""
    match node:
        case ast.Compare(left, [first, *others], comparators) if type(first) in _COMPARISONS:
            return ast.Compare(left, [_COMPARISONS[type(first)](), *others], comparators)
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS and _may_be_numbers(left, right):
            return ast.BinOp(left, _OPERATORS[type(op)](), right)
        case ast.AugAssign(target, op, value) if type(op) in _OPERATORS and _may_be_numbers(value):
            return ast.AugAssign(target, _OPERATORS[type(op)](), value)
        case ast.Call(ast.Name(name), args, keywords) if name in _FUNCTIONS:
            return ast.Call(ast.Name(_FUNCTIONS[name]), args, keywords)
        case ast.Call(ast.Attribute(owner, name), args, keywords) if name in _FUNCTIONS:
            return ast.Call(ast.Attribute(owner, _FUNCTIONS[name]), args, keywords)
    return None


def _may_be_numbers(*nodes):
    """Taking one text or list from another would only crash."""
    return not any(isinstance(node, _NOT_NUMBERS) or isinstance(getattr(node, "value", 0), str) for node in nodes)


def _outside_texts(node):
    yield node
    if not isinstance(node, ast.JoinedStr):
        for child in ast.iter_child_nodes(node):
            yield from _outside_texts(child)


def drawn(count, seed, within):
    """Every line that can have a fault is as likely as any other."""
    by_line = {}
    every = sorted((ROOT / "acterm").rglob("*.py"))
    for path in (path for path in every if any(path.is_relative_to(ROOT / "acterm" / each) for each in within)):
        for node in _outside_texts(ast.parse(path.read_bytes())):
            if wrong := _made_wrong(node):
                fault = Fault(path.relative_to(ROOT), node, ast.unparse(wrong))
                by_line.setdefault((path, node.lineno), []).append(fault)
    rng, lines = random.Random(seed), list(by_line.values())
    rng.shuffle(lines)
    return [rng.choice(faults) for faults in lines[:count]]


def _first_failure(copy, arguments, seconds):
    """The test that failed, or None if all passed."""
    command = [sys.executable, "-m", "pytest", "-x", "-q", "-rfE", "--tb=no", "-p", "no:cacheprovider", *arguments]
    environment = os.environ | {"PYTHONPATH": str(copy), "COLUMNS": "1000", "OPENBLAS_NUM_THREADS": "1"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8", "errors": "replace"}
    with subprocess.Popen(command, cwd=copy, env=environment, start_new_session=True, **pipes) as tests:
        try:
            output, _ = tests.communicate(timeout=seconds)
        except subprocess.TimeoutExpired:
            os.killpg(tests.pid, signal.SIGKILL)  # With the commands that its tests have started.
            raise
    if tests.returncode == 0:
        return None
    named = re.search(r"^(?:FAILED|ERROR) (tests/[^\s\[]+)", output, re.MULTILINE)
    return named[1] if named else arguments[0]


def _tests_in_order(fault):
    every = sorted({path.relative_to(ROOT / "tests").parts[0] for path in (ROOT / "tests").rglob("test_*.py")})
    names = dict.fromkeys([fault.path.parts[1], *_LIKELY_TESTS, *every])
    return [f"tests/{name}" for name in names if name in every]


def trial(fault, copy, seconds):
    """The verdict, and what it rests on."""
    own, *others = _tests_in_order(fault)
    path, deadline = copy / fault.path, time.monotonic() + seconds
    original = path.read_bytes()
    path.write_bytes(fault.planted_in(original))
    try:
        failed = _first_failure(copy, [own], seconds) or _first_failure(copy, others, deadline - time.monotonic())
    except subprocess.TimeoutExpired:
        return "out of time", f"no failure in {seconds} s"
    finally:
        path.write_bytes(original)
    if not failed:
        return "survived", "every test passed"
    if _first_failure(copy, [failed], None):
        return "unclear", f"{failed} fails without the fault too"
    return "caught", failed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=20)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seconds", type=int, default=600, help="the most for one fault")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="faults that are tried at once")
    parser.add_argument("--only", type=int, nargs="+", metavar="N", help="of the faults drawn, try only these")
    parser.add_argument("--within", nargs="+", default=FOLDERS, help="folders or files, such as planning/search")
    parser.add_argument("--list", action="store_true", help="show the faults, and run nothing")
    options = parser.parse_args()
    faults = dict(enumerate(drawn(options.count, options.seed, options.within), 1))
    faults = {number: fault for number, fault in faults.items() if number in (options.only or faults)}
    if options.list:
        print("\n".join(f"{number}. {fault}" for number, fault in faults.items()))
        return

    warm_up()  # A copy keeps its files' times, so numba's cache holds there too.
    with tempfile.TemporaryDirectory() as folder:
        copies = SimpleQueue()
        for job in range(options.jobs):
            copies.put(shutil.copytree(ROOT, Path(folder, str(job)), ignore=shutil.ignore_patterns(".*")))

        def tried(number):
            copy, start = copies.get(), time.monotonic()
            try:
                verdict, reason = trial(faults[number], copy, options.seconds)
            finally:
                copies.put(copy)
            print(f"{number}. {verdict} ({reason}; {time.monotonic() - start:.0f} s) {faults[number]}", flush=True)
            return verdict

        with ThreadPoolExecutor(options.jobs) as pool:
            verdicts = Counter(pool.map(tried, faults))
    print(f"Of {len(faults)} faults: " + ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common()))


if __name__ == "__main__":
    main()
