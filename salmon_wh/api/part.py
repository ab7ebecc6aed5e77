"""What the parts of the Python API share."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from salmon_wh.warehouse.session import Session

PathLike = str | os.PathLike[str]
Names = str | Sequence[str]


def several(given: Names) -> list[str]:
    return [given] if isinstance(given, str) else list(map(str, given))


def texts(pairs: Mapping[str, object] | None) -> dict[str, str]:
    return {str(name): str(value) for name, value in (pairs or {}).items()}


class Part:
    """Some of the methods of Warehouse."""

    path: Path
    _session: Session
