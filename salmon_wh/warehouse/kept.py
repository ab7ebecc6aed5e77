"""What is worked out from the package's own files is kept in the user's cache folder, as parsing SQL takes seconds.

It is only a short cut: what is missing, damaged or cannot be written is made afresh.
"""

import hashlib
import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from salmon_wh.warehouse import bundled

Kept = TypeVar("Kept")


def folder() -> Path:
    if chosen := os.environ.get("SALMON_WH_CACHE"):
        return Path(chosen)
    import platformdirs

    return platformdirs.user_cache_path("salmon-wh", appauthor=False)


@cache
def _name() -> str:
    """It changes with the SQL, and with the code that reads it."""
    from importlib.metadata import version

    package = Path(__file__).parents[1]
    code = b"".join(
        path.read_bytes() for part in ("warehouse", "tracing") for path in sorted(package.glob(f"{part}/*.py"))
    )
    return "parsed_" + hashlib.sha256(code + (bundled.sql_digest() + version("sqlglot")).encode()).hexdigest()[:16]


@cache
def _adapter(kind: Any) -> Any:
    from pydantic import TypeAdapter

    return TypeAdapter(kind)


def get(name: str, kind: type[Kept], make: Callable[[], Kept]) -> Kept:
    path = folder() / _name() / f"{name}.json"
    found: Kept
    adapter = _adapter(cast(Any, kind))
    with suppress(OSError, ValueError):
        checksum, text = path.read_bytes().split(b"\n", 1)
        if checksum.decode() == hashlib.sha256(text).hexdigest():
            found = adapter.validate_json(text)
            return found
    found = make()
    text = adapter.dump_json(found)
    with suppress(OSError):
        if not path.parent.exists():
            for other in folder().glob("parsed_*"):
                shutil.rmtree(other, ignore_errors=True)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(hashlib.sha256(text).hexdigest().encode() + b"\n" + text)
    return found
