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
    plain = re.sub(r'[<>:"|?*\x00-\x1f]', "_", re.split(r"[/\\]", name)[-1]).strip(" .")[-120:] or "file"
    return f"_{plain}" if _RESERVED.match(plain) else plain


def _folder(warehouse: Path) -> Path:
    return warehouse.with_name(f"{warehouse.stem} files")


def keep(warehouse: Path, path: Path, name: str) -> Path:
    suffix = Path(plain_name(name)).suffix.lower()
    suffix = suffix if re.fullmatch(r"\.\w{1,8}", suffix, re.ASCII) else ""
    try:
        copy = _folder(warehouse) / (digest(path)[:_DIGITS] + suffix)
        copy.parent.mkdir(exist_ok=True)
        if not copy.exists() or digest(copy) != digest(path):
            shutil.copyfile(path, copy)
    except OSError as error:
        raise SalmonError.of("source-not-copied", name=name, folder=_folder(warehouse), problem=str(error)) from None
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
