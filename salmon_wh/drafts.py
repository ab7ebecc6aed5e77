"""Drafts: what is written under another name until it is whole, so that an interruption leaves no half-made file.

Each run's drafts are in a hidden folder, beside a file that the run keeps locked. The system frees that lock when the
run ends, however it ends. So a later run can tell a killed run's drafts, which it clears, from a live run's.
"""

import os
import shutil
import stat
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

PREFIX = ".salmon-wh-draft-"


def _lock(file: BinaryIO) -> None:
    """Raises BlockingIOError or PermissionError if another run holds it."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _remove(drafts: Path) -> None:
    if sys.platform == "win32":  # It deletes no read-only file.
        for path in drafts.rglob("*"):
            with suppress(OSError):
                path.chmod(stat.S_IREAD | stat.S_IWRITE)
    shutil.rmtree(drafts, ignore_errors=True)


def _release(lock: Path, file: BinaryIO) -> None:
    """The lock's file stays if the drafts cannot be removed, so that a later run tries again."""
    drafts = lock.with_suffix("")
    with file:
        _remove(drafts)
        if sys.platform == "win32":  # It deletes no open file.
            file.close()
        if not os.path.lexists(drafts):
            with suppress(OSError):
                lock.unlink()


def _clear_abandoned(parent: Path) -> None:
    for lock in parent.glob(f"{PREFIX}*.lock"):
        with suppress(OSError), lock.open("rb+") as file:
            _lock(file)
            _release(lock, file)


def _claim(parent: Path) -> tuple[Path, BinaryIO]:
    while True:
        lock = parent / f"{PREFIX}{uuid.uuid4().hex[:12]}.lock"
        file = lock.open("xb")
        try:
            _lock(file)
        except BlockingIOError:  # Another run met it before it was locked, and is clearing it.
            file.close()
            continue
        except OSError:  # This file system has no locks, so no run will clear these drafts.
            pass
        if lock.exists():
            return lock, file
        file.close()


@contextmanager
def folder(parent: Path, *, is_private: bool = False) -> Iterator[Path]:
    """An empty folder inside `parent`, which is removed with all it holds when the block ends. May raise OSError.

    On Windows, a file that is moved out of a private folder stays private.
    """
    parent.mkdir(parents=True, exist_ok=True)
    _clear_abandoned(parent)
    lock, file = _claim(parent)
    try:
        (drafts := lock.with_suffix("")).mkdir(0o700 if is_private else 0o777)
        yield drafts
    finally:
        _release(lock, file)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A file to write, which takes the place of `path` if the block ends well. May raise OSError."""
    with folder(path.parent) as drafts:
        yield (draft := drafts / f"draft{path.suffix}")
        draft.replace(path)
