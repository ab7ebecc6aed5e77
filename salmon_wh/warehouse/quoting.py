"""Users' text inside SQL, for the statements that take no parameters."""

import glob
from pathlib import Path


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: str | None) -> str:
    return "NULL" if text is None else "'" + text.replace("'", "''") + "'"


def one_file(path: Path) -> str:
    """A path for DuckDB's readers, which would take * and [ in it for a pattern."""
    return literal(glob.escape(str(path.absolute())))
