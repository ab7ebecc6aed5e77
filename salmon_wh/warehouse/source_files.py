"""Copies of source files, kept in a folder beside the warehouse under their digests, so that none is ever replaced."""

import hashlib
import re
import shutil
from pathlib import Path

from salmon_wh.errors import SalmonError

_DIGITS = 20
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def plain_name(name: str) -> str:
    """A name that is one file or folder on any system, whatever was given."""
    own = re.sub(r'[<>:"|?*\x00-\x1f]', "_", re.split(r"[/\\]", name)[-1]).strip(" .")[-120:] or "file"
    return f"_{own}" if _RESERVED.match(own) else own


def _folder(warehouse: Path) -> Path:
    return warehouse.with_name(f"{warehouse.stem} files")


def keep(warehouse: Path, path: Path, name: str) -> Path:
    suffix = Path(plain_name(name)).suffix.lower()
    try:
        copy = _folder(warehouse) / (
            digest(path)[:_DIGITS] + suffix * bool(re.fullmatch(r"\.\w{1,8}", suffix, re.ASCII))
        )
        copy.parent.mkdir(exist_ok=True)
        if not copy.exists() or digest(copy) != digest(path):
            shutil.copyfile(path, copy)
    except OSError as error:
        raise SalmonError(f"{name} cannot be copied to {_folder(warehouse)} ({error}).") from None
    return copy


def find(warehouse: Path, source: str, sha256: str) -> Path | None:
    """The very bytes that a load read: among the copies, or still where they were."""
    places = (
        *_folder(warehouse).glob(f"{sha256[:_DIGITS]}*"),
        warehouse.parent / source,
        warehouse.parent.parent / source,
    )
    for path in places:
        try:
            if path.is_file() and digest(path) == sha256:
                return path
        except (OSError, ValueError):  # A data frame's name may be no path at all.
            continue
    return None
