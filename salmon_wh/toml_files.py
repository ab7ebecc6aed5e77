"""Read a user's TOML file: a study or a preset."""

import tomllib
from pathlib import Path
from typing import Any

from salmon_wh.errors import SalmonError
from salmon_wh.ingest.cells.decoding import read_text


def read(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise SalmonError.of("not-toml", path=str(path), problem=str(error)) from None
