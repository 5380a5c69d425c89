import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

from tests.helpers import CLEAN

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes, terminals or limits")
NO_EXTRAS = "import sys; sys.modules.update(numba=None, matplotlib=None, xlsxwriter=None)"


def finish(running):
    out, err = running.communicate(timeout=120)
    return running.returncode, out, err.decode()


def test_solve_starts_without_the_table_reader(process):
    run = process("solve", "tianjin", before="import sys; sys.modules['acterm.tables.reader'] = None")
    assert finish(run)[::2] == (0, "")


@pytest.mark.parametrize("command", ["solve", "sweep", "bottleneck", "sensitivity", "report"])
def test_planning_needs_no_extra(process, command):
    assert (
        finish(process(command, "vessel-call", "--qc", "6", "--agv", "44..46", "-o", "a.csv", before=NO_EXTRAS))[0] == 0
    )


@pytest.mark.parametrize(
    ("arguments", "extra"),
    [
        ("solve -o a.png", "charts"),
        ("report -o a.html", "charts"),
        ("sweep -o a.xlsx", "excel"),
        ("simulate", "simulation"),
    ],
)
def test_a_missing_extra_gives_the_command_to_install_it(process, arguments, extra):
    status, _, err = finish(process(*arguments.split(), before=NO_EXTRAS))
    assert (status, f'pip install ".[{extra}]"' in err) == (2, True)


def test_a_cp1252_console(process):
    arguments, env = ("sensitivity", "tianjin", "--set", "name=洋山 Süd"), {"PYTHONIOENCODING": "cp1252"}
    status, out, _ = finish(process(*arguments, env=env))
    assert (status, out.decode("cp1252").split(" (")[0]) == (0, "\\u6d0b\\u5c71 Süd")
    _, out, _ = finish(process(*arguments, "--format", "json", env=env | {"FORCE_COLOR": "1", "COLUMNS": "40"}))
    assert json.loads(out)["scenario"]["name"] == "洋山 Süd"


@pytest.mark.parametrize("no_color", ["", "1"])
def test_no_color(process, no_color):
    _, out, _ = finish(
        process("sweep", env={"FORCE_COLOR": "1", "TERM": "xterm"} | ({"NO_COLOR": "1"} if no_color else {}))
    )
    assert (b"\x1b[31m" in out) != bool(no_color)


@posix
@pytest.mark.parametrize("kind", ["table", "csv", "json"])
def test_a_reader_that_stops_early(process, kind):
    with process("sweep", "conventional", "--agv", "1..90", "--format", kind) as running:
        running.stdout.readline()
        running.stdout.close()
        assert (running.stderr.read(), running.wait()) == (b"", 0)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_standard_output_on_a_full_disk(process):
    with Path("/dev/full").open("w") as full:
        status, _, err = finish(process("solve", "tianjin", stdout=full))
    assert (status, err.startswith("standard output: cannot be written")) == (2, True)


@posix
def test_a_progress_bar_shows_and_ctrl_c_stops_cleanly(process):
    Path("a.csv").write_text("old")
    screen, terminal = os.openpty()
    arguments = ("simulate", "tianjin", "--replications", "200000", "-o", "a.csv")
    interruptible = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    with process(*arguments, stderr=terminal, env={"TERM": "xterm"}, before=interruptible) as running:
        os.close(terminal)
        seen = b""
        while b"Simulating" not in seen:
            seen += os.read(screen, 4096)
        running.send_signal(signal.SIGINT)
        while b"Stopped." not in seen:
            seen += os.read(screen, 4096)
        assert running.wait(60) == 130
    os.close(screen)
    assert (b"Traceback" in seen, Path("a.csv").read_text()) == (False, "old")


@posix
def test_work_that_reports_nothing_shows_a_bar_and_ctrl_c_waits_for_no_thread(process):
    stuck = """if True:
        import signal, threading, time
        from acterm.studies import solve
        signal.signal(signal.SIGINT, signal.default_int_handler)
        def never_ending(*arguments, **settings):
            threading.Thread(target=time.sleep, args=[90]).start()
            print("started", flush=True)
            for _ in range(900):  # One long sleep would miss a signal that another thread takes.
                time.sleep(0.1)
        solve.solve = never_ending"""
    screen, terminal = os.openpty()
    with process("solve", "tianjin", stderr=terminal, env={"TERM": "xterm"}, before=stuck) as running:
        os.close(terminal)
        seen = b""
        while b"Working" not in seen:
            seen += os.read(screen, 4096)
        assert running.stdout.readline().strip() == b"started"
        running.send_signal(signal.SIGINT)
        assert running.wait(60) == 130
    os.close(screen)


BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(30))
HOSTILE = {
    "size": (CLEAN + "#" * 2**20, "solve", "1 MB"),
    "nesting": ("a: " + "[" * 400_000, "solve", "nested"),
    "aliases": (BOMB, "solve", "aliases expanded"),
    "self-reference": ("a: &a [*a]", "solve", "Define it first"),
    "many keys": ("".join(f"k{i}: 1\n" for i in range(9000)), "solve", "more."),
    "long line": ("a: {" + "“ ：, " * 90_000, "solve", "b.yaml:1"),
    "long number": (CLEAN.replace("4.5", "1 " * 400_000), "solve", "too long"),
    "range": (CLEAN.replace("16", "1..999999999999"), "solve", "limit of 1,500"),
    "workload": (CLEAN.replace("4000", "1e9"), "simulate", "for a simulation"),
    "replications": (CLEAN.replace("4000", "4e6"), "simulate --replications 200000", "past the limit"),
}


@posix
@pytest.mark.parametrize("name", HOSTILE)
def test_refusals_past_the_limits_fit_a_cap_on_memory_and_time(process, name):
    content, command, cause = HOSTILE[name]
    Path("b.yaml").write_text(content, "utf-8")
    cap = "import resource as r; r.setrlimit(r.RLIMIT_DATA, (2**29, 2**29)); r.setrlimit(r.RLIMIT_CPU, (20, 20))"
    status, _, err = finish(process(*command.split(), "b.yaml", before=cap))
    assert (status, cause in err, "Traceback" in err) == (2, True, False), err[-300:]


def test_shell_completion(process):
    env = {"_ACTERM_COMPLETE": "complete_bash", "COMP_WORDS": "acterm solve tianjin-", "COMP_CWORD": "2"}
    _, out, _ = finish(process(env=env, stdin=subprocess.DEVNULL))
    assert out.split() == [b"tianjin-published", b"tianjin-steady"]
