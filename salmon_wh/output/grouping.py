"""Ways to lay rows out for the tables and charts of a section."""

from collections.abc import Callable, Iterable, Iterator
from itertools import compress
from typing import Any

from salmon_wh.warehouse import bundled
from salmon_wh.warehouse.rows import Rows

Record = dict[str, Any]

MOST_CHARTS = 24  # Of one kind.
STUDY = ("species", "year")
_MOST_YEARS = 4
_PREFIXES = {
    "effect_": "Effect of ",
    "maturity_": "Mean share maturing at age ",
    "scale_of_": "Index over spawners: ",
    "sigma_of_": "SD of log error: ",
}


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


def distinct(rows: list[Record], name: str) -> list[Any]:
    return list(dict.fromkeys(row[name] for row in rows))


def in_words(rows: Rows, column: str) -> Rows:
    """With headings in place of the names of quantities that one column holds."""
    terms = bundled.glossary()

    def word(name: str) -> str:
        prefixed = (words + name.removeprefix(start) for start, words in _PREFIXES.items() if name.startswith(start))
        return (name in terms and terms[name].heading) or next(prefixed, name.replace("_", " ").capitalize())

    return rows.mapped(column, word)


def titled(*parts: object) -> str:
    return ", ".join(str(part) for part in parts if part is not None)
