"""In a table with a column for each series of fish, the columns that only restate the others."""

import re
from itertools import pairwise

from salmon_wh.ingest.values import numbers
from salmon_wh.ingest.values.cells import summary_kind

Figures = list[float | None]

_LIMIT = re.compile(r"(?i)\d\d ?%|(^|[\W_\d])(low(er)?|lo|lwr|up(pe)?r|hi(gh)?|[lu]|[lu]?c[il]|limit|bound)($|[\W_\d])")
_FEWEST_ROWS = 3


def _is_sum(own: Figures, others: list[Figures]) -> bool:
    rows = [(whole, parts) for whole, *parts in zip(own, *others, strict=True) if whole and any(parts)]
    fits = [abs(whole - sum(filter(None, parts))) <= len(parts) / 2 * (whole > 100) for whole, parts in rows]
    return len(rows) >= _FEWEST_ROWS and sum(fits) > len(rows) / 2


def _brackets(sides: list[Figures], other: Figures) -> bool:
    rows = [row for row in zip(*sides, other, strict=True) if all(row)]
    return bool(rows) and all(sorted(filter(None, row))[1] == row[2] for row in rows)


def _is_about(limit: str, heading: str) -> bool:
    """Lower 95% and Sonar upper may be limits of Sonar. Upper Alder is not."""
    words = {word for word in re.findall(r"[^\W\d_]{2,}", limit.lower()) if not _LIMIT.search(word)}
    return all(word in heading.lower() for word in words)


def among(columns: dict[int, tuple[str, list[str]]]) -> list[int]:
    """Limits, totals and means, given each column's heading and cells. Lower and Upper may also be two rivers."""
    figures = {place: list(map(numbers.figure, cells)) for place, (_, cells) in columns.items()}
    sides = [place for place, (heading, _) in columns.items() if _LIMIT.search(heading)]
    found = [
        place
        for pair in pairwise(sides)
        for other in columns.keys() - {*sides}
        if _brackets([figures[at] for at in pair], figures[other])
        and all(_is_about(columns[at][0], columns[other][0]) for at in pair)
        for place in pair
    ]
    rest = [place for place in columns if place not in found]
    for place in rest if len(rest) > 2 else ():
        is_named = summary_kind(columns[place][0]) and " " not in columns[place][0].lower().removeprefix("grand ")
        others = [figures[at] for at in rest if at != place and not summary_kind(columns[at][0].split()[0])]
        found += [place] * bool(is_named or (len(others) > 1 and _is_sum(figures[place], others)))
    return sorted({*found}) if len({*found}) < len(columns) else []
