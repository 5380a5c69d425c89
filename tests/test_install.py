import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.helpers import ROOT


def python(*arguments, **env):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, encoding="utf-8", env=os.environ | env)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_outside_the_checkout(source):
    offline = ("--no-deps", "--no-build-isolation", "--no-index")
    if source == "wheel":
        python("-m", "pip", "wheel", *offline, str(ROOT))
        (package,) = map(str, Path().glob("*.whl"))
    elif (ROOT / ".git").exists():
        package = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("not a git checkout")
    python("-m", "pip", "install", *offline, "--target", "site", package)
    env = {"PYTHONPATH": str(Path("site").resolve()), "PYTHONIOENCODING": "utf-8"}
    assert python("-c", "import acterm; print(acterm.__file__)", **env).startswith(env["PYTHONPATH"])
    assert "112.5 h" in python("-m", "acterm", "solve", "tianjin", **env)
    assert "3,520" in python("-m", "acterm", "sweep", "tianjin-published", "--agv", "3..16", **env)
    python("-m", "acterm", "init", **env)
    python("-m", "acterm", "solve", "scenario.yaml", "-o", "plan.html", **env)
