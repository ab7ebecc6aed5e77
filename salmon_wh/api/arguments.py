"""The kinds of argument that the Python API takes."""

import os
from collections.abc import Mapping, Sequence

PathLike = str | os.PathLike[str]
Names = str | Sequence[str]


def several(given: Names) -> list[str]:
    return [given] if isinstance(given, str) else list(map(str, given))


def texts(pairs: Mapping[str, object] | None) -> dict[str, str]:
    return {str(name): str(value) for name, value in (pairs or {}).items()}
