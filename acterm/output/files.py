"""Writing files so that a failure loses nothing: checked before the work, written beside the target, then renamed."""

import errno
import os
import shutil
import stat
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import BinaryIO

from acterm.errors import InputError

_IN_USE = "Close it if Excel or another program has it open, or choose a name or folder that you may write to."
_MENDS = {
    errno.ENOSPC: "Free some space, or write to another disk.",
    errno.EDQUOT: "Free some space, or write to another disk.",
    errno.ENOENT: "Create its folder first, or choose another.",
    errno.EACCES: _IN_USE,
    errno.EPERM: _IN_USE,
}


def _refusal(path: Path, fault: OSError) -> InputError:
    mend = _MENDS.get(fault.errno or 0, "Choose another name or folder.")
    return InputError(f"{path}: cannot be written ({fault.strerror or fault}). {mend}")


def _beside(target: Path) -> Path:
    return target.with_name(f".acterm-{os.urandom(6).hex()}.tmp")


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def at_home(name: str | os.PathLike[str]) -> Path:
    """The path, with ~/ expanded, which not every shell does."""
    return Path(name).expanduser() if Path(name).parts[:1] == ("~",) else Path(name)


def check(path: Path, inputs: Mapping[Path, str] | None = None) -> None:
    """Raise InputError unless the file could be written now, and is none of the inputs."""
    target = _real(path)
    try:
        if target.exists():
            if not target.is_file():
                raise InputError(f"{path}: is a folder or a device. Give a file name.")
            for source, what in (inputs or {}).items():
                if source.exists() and target.samefile(source):
                    raise InputError(f"{path}: is {what} itself, which is never overwritten. Choose another name.")
            if not target.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
                raise InputError(f"{path}: is read-only. Make it writable, or choose another name.")
            target.open("ab").close()  # Windows refuses this while Excel has the file open.
        probe = _beside(target)
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as fault:
        raise _refusal(path, fault) from None


def write_all(contents: Mapping[Path, bytes], inputs: Mapping[Path, str] | None = None) -> None:
    """No file is replaced until all have been written in full, and none of the `inputs` ever is.

    A rename would part a file from its hard links, or from an owner that the draft cannot be given. Such a file is
    written in place, and put back as it was if anything fails.
    """
    drafts: dict[Path, Path] = {}
    in_place: list[Path] = []
    path = Path()
    try:
        for path, content in contents.items():
            check(path, inputs)
            drafts[path] = _beside(_real(path))
            with drafts[path].open("xb") as file:
                _fill(file, content)
            if path.exists() and not _take_identity(drafts[path], path):
                in_place.append(path)
                drafts.pop(path).unlink()
        with ExitStack() as undo:
            for path in in_place:
                undo.callback(_overwrite, path, path.read_bytes())
                _overwrite(path, contents[path])
            for path, draft in drafts.items():
                draft.replace(_real(path))
            undo.pop_all()
    except OSError as fault:
        raise _refusal(path, fault) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink(missing_ok=True)


def _fill(file: BinaryIO, content: bytes) -> None:
    file.write(content)
    file.truncate()
    os.fsync(file.fileno())


def _overwrite(path: Path, content: bytes) -> None:
    with path.open("r+b") as file:  # Not emptied first, so the old content keeps its room on a full disk.
        _fill(file, content)


def _take_identity(draft: Path, old: Path) -> bool:
    """Give the draft the old file's owner, permissions and attributes. False if it cannot stand in for that file."""
    status = old.stat()
    if status.st_nlink > 1 or not hasattr(os, "chown"):
        return False
    try:
        os.chown(draft, status.st_uid, status.st_gid)
        shutil.copystat(old, draft)
        os.utime(draft)
    except OSError:
        return False
    return True


def refuse_if_there(path: Path, option: str) -> None:
    """For a file that people edit. `option` is the way to replace it all the same."""
    if os.path.lexists(path):
        raise InputError(
            f"{path}: exists already, and may hold your own changes. Choose another name, or add {option}."
        )


def write_new(path: Path, content: bytes) -> None:
    if os.path.lexists(path):
        raise InputError(f"{path}: exists already, and is never overwritten. Choose another name.")
    write_all({path: content})
