"""Ways to lay rows out for the tables and charts of a section."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress, cycle
from typing import Any

from salmon_wh.output.content import BLACK, PALETTE, Chart, Column, Kind, Part, Series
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


def where(rows: Rows, test: Callable[[Record], object]) -> Rows:
    return Rows(rows.columns, list(compress(rows, map(test, rows.to_dicts()))))


def picked(rows: Iterable[Record], *columns: str) -> Rows:
    return Rows(list(columns), [tuple(map(row.get, columns)) for row in rows])


def column(rows: Iterable[Record], name: str) -> list[Any]:
    return [row[name] for row in rows]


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
    last = max(rows.column("year"))
    return where(rows, lambda row: row["year"] == last)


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
    return rows.mapped(name, lambda each: Column.named(each, {}).heading)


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


def bar_chart(
    title: str, caption: str, y_label: str, rows: list[Record], across: str, each: str, value: str, **more: Any
) -> Chart:
    """For each value of the column `across`, the `bars` side by side. They have whiskers if the rows have limits."""
    categories = more.pop("categories", None) or distinct(rows, across)
    series = bars(rows, across, categories, each, value, limits="lower" in rows[0])
    return replace(Chart(None, title, caption, "", y_label, series, side_by_side=True, categories=categories), **more)


@dataclass(frozen=True)
class Yearly:
    """One stock's rows, for every year from its first to its last. A year that it lacks has an empty row."""

    stock: str
    years: list[int]
    rows: list[Record]

    def values(self, name: str) -> list[Any]:
        return [row.get(name) for row in self.rows]

    def series(self, name: str, kind: Kind, y: str, colour: str, errors: str | None = None) -> Series:
        return Series(name, kind, self.years, self.values(y), colour, self.values(errors) if errors else ())

    def chart(self, title: str, caption: str, y_label: str, *series: Series, **more: Any) -> Chart:
        return replace(Chart(self.stock, title, caption, "Year", y_label, list(series)), **more)
