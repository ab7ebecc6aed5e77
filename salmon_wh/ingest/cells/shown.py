"""A spreadsheet's value as the text that its cell shows, but never rounded."""

import datetime as dt
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

_NOT_DIGITS = re.compile(r'"[^"]*"|\[[^\]]*\]|[_*].')


def text(value: Any, number_format: str = "") -> str:
    if value is None:
        return ""
    if isinstance(value, dt.datetime):
        return value.date().isoformat() if value.time() == dt.time() else value.isoformat(" ")
    if not isinstance(value, float | int) or isinstance(value, bool):
        return str(value)
    pattern = _NOT_DIGITS.sub("", number_format).split(";")[0].strip()
    if re.search(r"(?<!\\)%", pattern):
        return f"{Decimal(repr(value)).scaleb(2):f}%"  # So that a heading with (%) does not scale it twice.
    if not float(value).is_integer():
        return str(value)
    if pattern == "0.0":
        return f"{int(value)}.0"  # It may be the European age 1.0.
    return str(int(value)).zfill(pattern.count("0") if re.fullmatch(r"0[0\\ /-]*", pattern) else 0)


def of_runs(runs: Iterable[tuple[str, bool]]) -> str:
    """Text whose parts may be raised. A raised part is a footnote's mark, unless it is a power of ten."""
    whole = ""
    for part, is_raised in runs:
        is_power = re.search(r"[^\d\s.,].*\b10$|[(x×]10$", whole) and part.strip().isdigit()
        whole += part if not is_raised else f"^{part}" if is_power else ""
    return whole


def fill_merged(rows: dict[int, list[str]], first: int, last: int, place: int) -> None:
    """A label that is merged down several lines belongs to each. A figure does not: it would count several times."""
    label = "".join(rows.get(first, [])[place : place + 1])
    if re.search(r"[^\W\d]|^(19|20)\d\d(-\d\d-\d\d)?$", label):
        for cells in (rows[line] for line in rows.keys() & range(first + 1, last + 1)):
            cells += [""] * (place + 1 - len(cells))
            cells[place] = label
