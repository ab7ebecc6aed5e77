"""The text of each finding, by its code. The files are in findings/; docs/findings.md describes them."""

import tomllib
from functools import cache
from pathlib import Path
from typing import NamedTuple

from salmon_wh.warehouse import bundled


class Entry(NamedTuple):
    text: str  # What was found, for the analyst.
    advice: str = ""  # What to do about it.
    short: str = ""  # What it comes to, for a first page.
    severity: str = "note"  # Unless the check gives another.
    topic: str | None = None  # A first page gives one warning of each.
    figure: str | None = None  # The name of the value that the check judged.


def files() -> list[Path]:
    return sorted(bundled.folder("findings").glob("*.toml"))


@cache
def entries(path: Path) -> dict[str, Entry]:
    return {code: Entry(**own) for code, own in tomllib.loads(path.read_text("utf-8")).items()}


@cache
def _file_of_each_code() -> dict[str, Path]:
    """From the headings alone, so that a command parses only the files that it uses."""
    lines = ((line, path) for path in files() for line in path.read_text("utf-8").splitlines())
    return {line[1:-1]: path for line, path in lines if line[:1] == "[" and line[-1] == "]"}


def has(code: str) -> bool:
    return code in _file_of_each_code()


def entry(code: str) -> Entry:
    return entries(_file_of_each_code()[code])[code]
