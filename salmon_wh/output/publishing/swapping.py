"""Put a finished file or folder in the place of an older one, so that a reader meets one or the other whole."""

import os
import shutil
import stat
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from salmon_wh.errors import SalmonError

# Seconds between tries. On Windows a virus scanner, or a reader's brief query, blocks a rename for a moment.
PAUSES = (0.1, 0.4, 1.5, 3.0)


def _beside(target: Path, role: str) -> Path:
    return target.with_name(f".{target.name}.{role}-{uuid.uuid4().hex[:8]}")


def _remove(path: Path) -> None:
    with suppress(OSError):
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.chmod(stat.S_IREAD | stat.S_IWRITE)  # Windows deletes no read-only file.
            path.unlink()


def _flush(draft: Path) -> None:
    """Else a power cut just after the rename could leave the new name on an empty file."""
    for path in draft.iterdir() if draft.is_dir() else [draft]:
        with path.open("rb+") as file:
            os.fsync(file.fileno())


def _swap(draft: Path, target: Path) -> None:
    if not target.exists():
        draft.rename(target)
        return
    if target.is_file():
        with suppress(PermissionError):
            draft.replace(target)
            return
    # No system replaces a folder in one step, nor Windows a read-only file. It does let them be renamed.
    old = target.rename(_beside(target, "old"))
    try:
        draft.rename(target)
    except BaseException:
        try:
            old.rename(target)
        except OSError as error:
            raise SalmonError(f"{target} cannot be replaced ({error}). The earlier copy is whole, in {old}.") from None
        raise
    _remove(old)


@contextmanager
def swapped_in(target: Path) -> Iterator[Path]:
    """Where to write a file or a folder that then takes the target's place. A file is made read-only."""
    draft = _beside(target, "draft")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        _flush(draft)
        if target.exists():
            shutil.copymode(target, draft)
        if draft.is_file():
            draft.chmod(draft.stat().st_mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))
        for pause in PAUSES:
            with suppress(PermissionError):
                _swap(draft, target)
                return
            time.sleep(pause)
        _swap(draft, target)
    except OSError as error:
        remedy = (
            "If someone has it open (in R, DBeaver or a notebook), ask them to close it, or publish under another name."
            if isinstance(error, PermissionError) and target.exists()
            else "Check that you can write to that folder, and that its disk has room."
        )
        raise SalmonError(f"Nothing was published: {target} cannot be written ({error}). {remedy}") from None
    finally:
        _remove(draft)
