"""Keep a copy of an empty warehouse, since installing the views takes seconds and copying them does not.

The copy is only a short cut: if it is missing, damaged or cannot be written, the warehouse is made afresh.
"""

import hashlib
import shutil
from contextlib import suppress
from pathlib import Path

import duckdb

from salmon_wh.warehouse import bundled, kept


def _prefix() -> str:
    """Of the copy's name. It changes with anything that shapes a new file."""
    code = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    version = Path(__file__).parent.with_name("version.py").read_bytes()
    return (
        "empty_"
        + hashlib.sha256(code + version + (bundled.sql_digest() + duckdb.__version__).encode()).hexdigest()[:16]
    )


def _checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:16]


def copy_to(path: Path) -> bool:
    """True if `path` is now an empty warehouse."""
    with suppress(OSError):
        for copy in kept.folder().glob(f"{_prefix()}_*.duckdb"):
            shutil.copyfile(copy, path)
            if copy.stem.endswith(_checksum(path)):
                return True
    path.unlink(missing_ok=True)
    return False


def keep(path: Path) -> None:
    """Keep this empty warehouse, in place of any other."""
    with suppress(OSError):
        kept.folder().mkdir(parents=True, exist_ok=True)
        for other in kept.folder().glob("empty_*.duckdb"):
            other.unlink()
        shutil.copyfile(path, kept.folder() / f"{_prefix()}_{_checksum(path)}.duckdb")
