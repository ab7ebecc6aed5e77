"""Numbers as people write them: 115,545 and 1.234,5 and 12% and (40)."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from salmon_wh.errors import Choice, Fault
from salmon_wh.ingest.values.cells import unmarked

_PATTERNS = {
    mark: re.compile(
        rf"(?P<sign>[-+]?) ?(?P<whole>\d+|[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+|(?=[{point}]\d))"
        rf"(?:[{point}](?P<part>\d*))?(?P<power>[eE][-+]?\d{{1,3}})? ?(?P<percent>%?)",
        re.ASCII,
    )
    for mark, point, thousands in (("point", ".", ","), ("comma", ",", "."))
}

_MAY_MEAN_NO_DATA = (
    r"(?i)[^\w<>]+|[a-z]|n[/.]?[a-z]\.?|(no|not|un) ?\D*|\D*(out|closed|flood|high water)\D*|tbd|dns|xx+"
)

# Stand-ins for "no data" that no count, length or index takes.
SENTINELS = (-999.0, -9999.0, -99999.0)


def read(text: str, decimal: str, scale: Decimal | None = None) -> float | None:
    """The number, times `scale` unless it carries its own percent sign; None if it is no number."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text) if not set(text) & set("¹²³⁰⁴⁵⁶⁷⁸⁹") else text
        text = text.replace("−", "-").replace("–", "-")
    text = text.removeprefix("'")
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    if not (match := _PATTERNS[decimal].fullmatch(text)):
        return None
    digits = f"{match['sign']}{re.sub(r'[^0-9]', '', match['whole']) or 0}.{match['part'] or 0}{match['power'] or ''}"
    if match["percent"]:
        scale = Decimal("0.01")
    number = float(Decimal(digits) * scale) if scale else float(digits)
    return number + 0.0 if math.isfinite(number) else None


@lru_cache(maxsize=2**16)
def figure(text: str) -> float | None:
    """The number that a cell seems to hold, before it is known how the file writes numbers."""
    number = read(unmarked(text), "point")
    return read(unmarked(text), "comma") if number is None else number


def decimal_mark(counts: Iterable[str], others: Iterable[str], delimiter: str | None) -> str | None:
    """Whether a file's decimal mark is the point or the comma; None if its numbers could be read either way.

    `counts` are the values of its columns of fish, and `others` those of its other numeric columns.
    """
    votes = {"point": 0, "comma": 0}
    doubtful: list[str] = []
    has_plain_thousands = False
    for is_count, texts in ((True, counts), (False, others)):
        for text in texts:
            if text.isdigit():
                has_plain_thousands |= is_count and len(text) > 3
                continue
            readings = {mark: read(text, mark) for mark in votes}
            readable = [mark for mark, number in readings.items() if number is not None]
            if len(readable) == 1:
                votes[readable[0]] += 1
            elif readings["point"] != readings["comma"] and (is_count or "," in text):
                doubtful.append(text)
    if any(votes.values()):
        return "comma" if votes["comma"] > votes["point"] else "point"
    if any("." in text for text in doubtful) and not has_plain_thousands:
        return None  # Fish counted as 12.345 and never as 12345.
    return None if delimiter == ";" and any("," in text for text in doubtful) else "point"


def parse(text: str, decimal: str | None, scale: Decimal | None = None) -> float | Fault:
    if decimal is None and read(text, "point") != read(text, "comma"):
        marks = ("point", "comma") if "," in text else ("comma", "point")
        choices = (Choice(f"The {mark} is the decimal mark.", {"decimal": mark}) for mark in marks)
        return Fault.of("decimal-mark-unclear", *choices)
    number = read(text, decimal or "point", scale)
    if number is not None:
        return number
    if read(text, "comma" if decimal == "point" else "point") is not None:
        return Fault.of("other-decimal-mark", decimal=decimal or "point")
    if re.fullmatch(_MAY_MEAN_NO_DATA, text):
        return Fault.of("not-a-number", Choice(f"'{text}' means no data.", {"missing": [text]}))
    return Fault.of("not-a-number")
