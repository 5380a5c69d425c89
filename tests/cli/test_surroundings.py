"""Streams that are closed, and a matplotlib that is set up for something else."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.helpers import ROOT

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
NOTEBOOK = "module://matplotlib_inline.backend_inline"
RC = "lines.linewidth: 9\naxes.facecolor: red\nsavefig.bbox: tight\ntext.usetex: True\nno.such.key: 1\n"
STATUSES = {
    "--help": 0,
    "--version": 0,
    "schema": 0,
    "init": 0,
    "sweep --format csv": 0,
    "solve --deadline 1h": 3,
    "solve --no-such-option": 2,
}


@pytest.mark.parametrize("command", STATUSES)
@pytest.mark.parametrize("how", ["closed", "no reader"])
def test_the_status_is_the_same_when_nobody_listens(process, command, how):
    reader, writer = os.pipe()
    os.close(reader)
    closing = (lambda: os.closerange(1, 3)) if how == "closed" else None
    with process(*command.split(), stdout=writer, stderr=writer, preexec_fn=closing) as running:
        os.close(writer)
        assert running.wait(60) == STATUSES[command]


@pytest.mark.parametrize("descriptor", [1, 2])
def test_one_closed_stream_leaves_the_other_and_the_files_as_they_are(process, cli, descriptor):
    command = ("solve", "--format", "csv", "-o", "a.json")
    streams = process(*command, preexec_fn=lambda: os.close(descriptor)).communicate(timeout=60)
    written, usual = Path("a.json").read_text(), cli(*command)
    assert streams[2 - descriptor].decode() == (usual.err if descriptor == 1 else usual.out)
    assert written == Path("a.json").read_text()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("command", ["--help", "--version", "schema"])
def test_a_full_disk_is_reported(process, command):
    with Path("/dev/full").open("w") as full, process(command, stdout=full) as running:
        assert (running.stderr.read().count(b"\n"), running.wait()) == (1, 2)


def test_charts_are_the_same_whatever_matplotlib_is_set_up_for(process, cli):
    cli("solve", "tianjin", "-o", "usual.svg")
    Path("matplotlibrc").write_text(RC)
    env = {"MPLBACKEND": NOTEBOOK, "MPLCONFIGDIR": str(Path("usual.svg", "not a folder").absolute())}
    _, err = process("solve", "tianjin", "-o", "here.svg", env=env).communicate(timeout=120)
    assert (err, Path("here.svg").read_bytes()) == (b"Wrote here.svg\n", Path("usual.svg").read_bytes())


def test_from_python_the_users_matplotlib_is_left_as_it_was():
    Path("matplotlibrc").write_text(RC)
    code = """if True:
        import os, sys, acterm
        result = acterm.solve("tianjin")
        result.save("a.png")
        import matplotlib
        assert matplotlib.rcParams["lines.linewidth"] == 9
        assert matplotlib.get_backend() == os.environ["MPLBACKEND"] == "pdf"
        before = dict(matplotlib.rcParams)
        assert "#ff0000" not in result._repr_html_()
        assert dict(matplotlib.rcParams) == before and "matplotlib.pyplot" not in sys.modules
    """
    env = os.environ | {"PYTHONPATH": str(ROOT), "MPLBACKEND": "pdf"}
    done = subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
