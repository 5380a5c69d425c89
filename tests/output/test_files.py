import errno
import itertools
import os
from pathlib import Path

import pytest

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


def failing(code):
    def fail(*arguments, **options):
        raise OSError(code, os.strerror(code))

    return fail


@pytest.mark.parametrize(
    ("target", "code", "mend"),
    [
        ("os.fsync", errno.ENOSPC, "Free some space"),
        ("pathlib.Path.replace", errno.EACCES, "Excel"),
        ("pathlib.Path.touch", errno.EACCES, "may write to"),
    ],
    ids=["full disk", "open in Excel", "unwritable folder"],
)
def test_a_failed_write_leaves_the_old_files_whole(cli, monkeypatch, target, code, mend):
    for name in ("a.csv", "b.json"):
        Path(name).write_text("old")
    monkeypatch.setattr(target, failing(code))
    run = cli("solve", "tianjin", "-o", "a.csv", "-o", "b.json")
    assert run.status == 2
    assert run.err.startswith("a.csv: cannot be written") and mend in run.err
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"a.csv": "old", "b.json": "old"}


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("missing/a.csv", "Create its folder"),
        ("folder.csv", "is a folder"),
        ("a.pdf", ".csv .json"),
        ("locked.csv", "read-only"),
        ("./s.json", "is the scenario itself"),
    ],
)
def test_outputs_are_checked_before_the_work(cli, monkeypatch, name, cause):
    Path("folder.csv").mkdir()
    Path("locked.csv").touch(0o444)
    Path("s.json").write_text("{}")
    monkeypatch.setattr("acterm.studies.solve.solve", lambda *arguments, **options: pytest.fail("the work began"))
    run = cli("solve", "s.json", "-o", name)
    assert (run.status, cause in run.err, Path("s.json").read_text()) == (2, True, "{}")


def test_no_plan_leaves_the_old_file(cli):
    Path("a.csv").write_text("old")
    run = cli("solve", "tianjin", "--deadline", "1h", "-o", "a.csv")
    assert (run.status, Path("a.csv").read_text(), "was not written" in run.err) == (3, "old", True)


@posix
def test_a_link_is_written_through_and_permissions_are_kept(cli):
    Path("real.csv").touch(0o640)
    Path("link.csv").symlink_to("real.csv")
    cli("solve", "tianjin", "-o", "link.csv")
    assert Path("link.csv").is_symlink()
    assert (Path("real.csv").stat().st_mode & 0o777, Path("real.csv").stat().st_size > 0) == (0o640, True)


def test_init_writes_a_scenario_that_solves_and_never_overwrites(cli):
    assert (cli("init").status, cli("solve", "scenario.yaml").status) == (0, 0)
    Path("scenario.yaml").write_text("mine")
    assert (cli("init").status, Path("scenario.yaml").read_text()) == (2, "mine")


@posix
def test_hard_links_stay_joined(cli):
    Path("a.csv").write_text("old" * 9000)
    os.link("a.csv", "twin.csv")
    cli("solve", "tianjin", "-o", "a.csv", "-o", "fresh.csv")
    assert Path("twin.csv").read_bytes() == Path("fresh.csv").read_bytes()
    assert (Path("twin.csv").samefile("a.csv"), len(list(Path().iterdir()))) == (True, 3)


@pytest.mark.skipif(os.name != "posix" or os.geteuid() != 0, reason="only root can give a file away")
@pytest.mark.parametrize("may_give_away", [True, False])
def test_the_owner_is_kept(cli, monkeypatch, may_give_away):
    Path("a.csv").write_text("old")
    os.chown("a.csv", 1234, 4321)
    os.utime("a.csv", (0, 0))
    if not may_give_away:
        monkeypatch.setattr("os.chown", failing(errno.EPERM))
    cli("solve", "tianjin", "-o", "a.csv")
    status = Path("a.csv").stat()
    assert (status.st_uid, status.st_gid, status.st_size > 3, status.st_mtime > 0) == (1234, 4321, True, True)


@posix
@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "full"), KeyboardInterrupt()], ids=["full disk", "Ctrl-C"])
@pytest.mark.parametrize("failing_write", range(4))
def test_linked_files_are_put_back_whichever_write_fails(cli, monkeypatch, fault, failing_write):
    for name in ("a.csv", "b.json"):
        Path(name).write_text("old")
        os.link(name, f"twin-{name}")
    writes = itertools.count()

    def fsync(descriptor):
        if next(writes) == failing_write:
            raise fault

    monkeypatch.setattr("os.fsync", fsync)
    assert cli("solve", "tianjin", "-o", "a.csv", "-o", "b.json").status in (2, 130)
    assert [path.read_text() for path in Path().iterdir()] == ["old"] * 4
