import gc
import json
import os
import subprocess
import sys
from typing import NamedTuple

import pytest

from acterm.cli.app import app
from tests.helpers import ROOT


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def words(self):
        """Standard output with its line breaks undone."""
        return " ".join(self.out.split())


def pytest_collection_finish():
    """As the command does: the collector need not go through all that was imported, time and again."""
    gc.freeze()
    gc.set_threshold(100_000)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    for name in ("FORCE_COLOR", "NO_COLOR", "TTY_COMPATIBLE"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            app(list(map(str, arguments)), prog_name="acterm")
        return Run(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def process():
    """Start acterm as a program of its own. `before` is Python to run first."""

    def start(*arguments, env=None, before="", **options):
        code = f"{before}\nfrom acterm.__main__ import main\nmain()"
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
        environment = os.environ | {"PYTHONPATH": str(ROOT)} | (env or {})
        return subprocess.Popen([sys.executable, "-c", code, *arguments], env=environment, **options)

    return start
