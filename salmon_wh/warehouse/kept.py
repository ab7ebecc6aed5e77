"""What is worked out from the package's own files is kept in the user's cache folder, as making it takes seconds.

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

from salmon_wh.version import FORMAT_VERSION, __version__
from salmon_wh.warehouse import bundled

Kept = TypeVar("Kept")


def folder() -> Path:
    if chosen := os.environ.get("SALMON_WH_CACHE"):
        return Path(chosen)
    import platformdirs

    return platformdirs.user_cache_path("salmon-wh", appauthor=False)


@cache
def _name() -> str:
    """It changes with the SQL, and with the code that reads it and installs it."""
    from importlib.metadata import version

    package = Path(__file__).parents[1]
    code = b"".join(
        path.read_bytes() for part in ("warehouse", "tracing") for path in sorted(package.glob(f"{part}/*.py"))
    )
    versions = f"{bundled.sql_digest()} {__version__} {FORMAT_VERSION} {version('sqlglot')} {version('duckdb')}"
    return "parsed_" + hashlib.sha256(code + versions.encode()).hexdigest()[:16]


def data(name: str, make: Callable[[], bytes]) -> bytes:
    """The bytes that are kept under this name, after their checksum; or else those that `make` gives."""
    path = folder() / _name() / name
    with suppress(OSError):
        checksum, _, content = path.read_bytes().partition(b"\n")
        if checksum == hashlib.sha256(content).hexdigest().encode():
            return content
    content = make()
    with suppress(OSError):
        if not path.parent.exists():
            for other in folder().glob("parsed_*"):
                shutil.rmtree(other, ignore_errors=True)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(hashlib.sha256(content).hexdigest().encode() + b"\n" + content)
    return content


@cache
def _adapter(kind: Any) -> Any:
    from pydantic import TypeAdapter

    return TypeAdapter(kind)


def get(name: str, kind: type[Kept], make: Callable[[], Kept]) -> Kept:
    """The same for an object, which is kept as JSON."""
    adapter = _adapter(cast(Any, kind))
    return cast(Kept, adapter.validate_json(data(f"{name}.json", lambda: adapter.dump_json(make()))))
