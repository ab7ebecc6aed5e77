"""Ways to lay rows out for the tables and charts of mixed catches."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any

from salmon_wh.output.content import BLACK, PALETTE, Column, Part, Series
from salmon_wh.warehouse.rows import Rows

Record = dict[str, Any]

MOST_CHARTS = 24  # Of one kind.
STUDY = ("species", "year")
_MOST_YEARS = 4
_MOST_STOCKS, _SLIGHT = 14, 0.01


def groups(rows: Rows | list[Record], *keys: str) -> Iterator[tuple[tuple[Any, ...], list[Record]]]:
    found: dict[tuple[Any, ...], list[Record]] = {}
    for row in rows.to_dicts() if isinstance(rows, Rows) else rows:
        found.setdefault(tuple(row[key] for key in keys), []).append(row)
    yield from found.items()


def latest_groups(rows: Rows, *keys: str) -> list[tuple[tuple[Any, ...], list[Record]]]:
    """As many groups as are charted, from the end of rows that are in order of year."""
    return list(groups(rows, *keys))[-MOST_CHARTS:]


def is_long(rows: Rows) -> bool:
    """True if they have too many years to show one by one."""
    return bool(rows.rows) and len({*rows.column("year")}) > _MOST_YEARS


def recent(rows: Rows) -> Rows:
    """Of a long series, the last year."""
    if not is_long(rows):
        return rows
    last = max(years := rows.column("year"))
    return Rows(rows.columns, [row for row, year in zip(rows, years, strict=True) if year == last])


def by_study(rows: Rows, *more: str) -> dict[str, Any]:
    """A table's keywords: a part for each year; or, for a long series, one table in the appendix."""
    return {"split_by": ("species", *more), "part": Part.tables} if is_long(rows) else {"split_by": (*STUDY, *more)}


def chief(rows: list[Record], stock: str, most: int = _MOST_STOCKS) -> tuple[list[Record], str]:
    """Of too many stocks to chart, the rows of those with the greatest shares; and a sentence that says so."""
    names = distinct(ranked := sorted(rows, key=lambda row: -(row["proportion"] or 0)), stock)
    if len(names) <= most:
        return rows, ""
    kept = distinct([row for row in ranked if (row["proportion"] or 0) >= _SLIGHT] or ranked, stock)[:most]
    return [row for row in rows if row[stock] in kept], f" The other {len(names) - len(kept)} stocks are in the table."


def distinct(rows: list[Record], name: str) -> list[Any]:
    return list(dict.fromkeys(row[name] for row in rows))


def titled(*parts: object) -> str:
    return ", ".join(str(part) for part in parts if part is not None)


def in_words(rows: Rows, name: str) -> Rows:
    """With the glossary's headings in place of the names that one column holds."""
    place = rows.columns.index(name)
    return Rows(rows.columns, [(*row[:place], Column.named(row[place], {}).heading, *row[place + 1 :]) for row in rows])


def bars(
    rows: list[Record], across: str, categories: Sequence[Any], each: str, value: str, limits: bool = False
) -> list[Series]:
    """A series for each value of the column `each`, with the columns lower and upper as error bars if `limits`."""
    series = []
    for colour, ((name,), own) in zip(cycle((*PALETTE, BLACK)), groups(rows, each)):
        by_category = {row[across]: row for row in own}
        cells = [by_category.get(category, {}) for category in categories]
        bar = Series(str(name), "bars", range(len(cells)), [cell.get(value) for cell in cells], colour)
        series.append(bar.with_limits(cells) if limits else bar)
    return series
