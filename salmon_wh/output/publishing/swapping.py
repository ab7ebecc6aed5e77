"""Put a finished file or folder in the place of an older one, so that a reader meets one or the other whole."""

import os
import shutil
import stat
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from salmon_wh import drafts
from salmon_wh.errors import SalmonError

# Seconds between tries. On Windows a virus scanner, or a reader's brief query, blocks a rename for a moment.
PAUSES = (0.1, 0.4, 1.5, 3.0)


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
    # Until the new copy is in place the old one is the only one, and so must not be among the drafts.
    old = target.rename(target.with_name(f".{target.name}.old-{uuid.uuid4().hex[:8]}"))
    try:
        draft.rename(target)
    except BaseException:
        try:
            old.rename(target)
        except OSError as error:
            raise SalmonError.of("target-not-restored", path=target, problem=str(error), earlier=old) from None
        raise
    with suppress(OSError):
        old.rename(draft.with_name("old"))


@contextmanager
def swapped_in(target: Path) -> Iterator[Path]:
    """Where to write a file or a folder that then takes the target's place. A file is made read-only."""
    try:
        with drafts.folder(target.parent) as folder:
            yield (draft := folder / "draft")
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
        code = "target-in-use" if isinstance(error, PermissionError) and target.exists() else "target-not-written"
        raise SalmonError.of(code, path=target, problem=str(error)) from None
