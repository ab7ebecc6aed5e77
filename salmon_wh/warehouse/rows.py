"""The rows that a query or an analysis gives back."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from duckdb import DuckDBPyConnection, Error, Statement

from salmon_wh.warehouse.quoting import literal

if TYPE_CHECKING:
    import pandas as pd

Parameters = Sequence[Any] | dict[str, Any] | None
Columns = Mapping[str, Any]  # NumPy arrays of one length; a single value stands for a whole column.

_INTEGERS = ("TINYINT", "SMALLINT", "INTEGER", "BIGINT")


def as_shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:,.6g}"
    return "" if value is None else "".join(each if each.isprintable() else " " for each in str(value))


@dataclass(frozen=True)
class Rows:
    """A table held in memory. An unknown value is None."""

    columns: Sequence[str]
    rows: Sequence[tuple[Any, ...]]
    types: Sequence[str] = ()

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        """The rows in aligned columns. Numbers are shown to six figures; nothing is cut."""
        lines = [[str(name) for name in self.columns], *([as_shown(value) for value in row] for row in self.rows)]
        for place in range(len(self.columns)):
            width = max(len(line[place]) for line in lines)
            is_number = any(type(row[place]) in (int, float, Decimal) for row in self.rows)
            for line in lines:
                line[place] = line[place].rjust(width) if is_number else line[place].ljust(width)
        lines.insert(1, ["-" * min(len(name), 40) for name in lines[0][-1:]])
        lines[1][:0] = ["-" * len(name) for name in lines[0][:-1]]
        return "\n".join("  ".join(line).rstrip() for line in lines)

    def fetchall(self) -> list[tuple[Any, ...]]:
        """Every row, as a tuple."""
        return list(self.rows)

    def fetchone(self) -> tuple[Any, ...] | None:
        """The first row, or None."""
        return self.rows[0] if self.rows else None

    def column(self, name: str) -> list[Any]:
        """One column's values."""
        place = self.columns.index(name)
        return [row[place] for row in self.rows]

    def _with_columns(self, is_kept: Callable[[str, set[Any]], bool]) -> "Rows":
        places = [place for place, name in enumerate(self.columns) if is_kept(name, {row[place] for row in self.rows})]
        return Rows(
            [self.columns[place] for place in places], [tuple(row[place] for place in places) for row in self.rows]
        )

    def varying(self, *kept: str) -> "Rows":
        """Without the columns that are the same in every row, other than those named."""
        return self._with_columns(lambda name, values: name in kept or len(values) > 1)

    def without(self, *names: str) -> "Rows":
        """Without these columns."""
        return self._with_columns(lambda name, _: name not in names)

    def filled(self) -> "Rows":
        """Without the columns that are empty in every row."""
        return self._with_columns(lambda _, values: values != {None})

    def mapped(self, name: str, change: Callable[[Any], Any]) -> "Rows":
        """With a function applied to each value of one column."""
        place = self.columns.index(name)
        return Rows(self.columns, [(*row[:place], change(row[place]), *row[place + 1 :]) for row in self.rows])

    def to_dicts(self) -> list[dict[str, Any]]:
        """Every row, as a dictionary."""
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def to_frame(self) -> "pd.DataFrame":
        """A pandas data frame, with unknown numbers as NaN."""
        import pandas as pd

        frame = pd.DataFrame(list(self.rows), columns=list(self.columns))
        for place, kind in enumerate(self.types):
            values = frame.iloc[:, place]
            is_number = kind in ("DOUBLE", "FLOAT", *_INTEGERS) or (kind.startswith("DECIMAL") and kind[-1] == ")")
            if is_number and values.dtype == object:
                frame.isetitem(place, values.astype(float).to_numpy())
        return frame

    df = to_frame


class Tabular(ABC):
    """A result that can be shown as a table."""

    @abstractmethod
    def to_rows(self) -> Rows:
        """The rows that the command prints."""

    def to_printed_rows(self) -> Rows:
        """The same for CSV and JSON, where nothing else can carry a result's warnings."""
        return self.to_rows()

    def to_frame(self) -> "pd.DataFrame":
        """The same as a pandas data frame."""
        return self.to_rows().to_frame()


def query(con: DuckDBPyConnection, sql: str | Statement, parameters: Parameters = None) -> Rows:
    cursor = con.execute(sql, parameters)
    described = cursor.description if cursor else None
    if not described:
        return Rows([], [])
    return Rows([each[0] for each in described], cursor.fetchall(), [str(each[1]) for each in described])


def scalar(con: DuckDBPyConnection, sql: str, parameters: Parameters = None) -> Any:
    """The first value of the first row, or None."""
    rows = con.execute(sql, parameters).fetchall()
    return rows[0][0] if rows else None


_found: WeakKeyDictionary[DuckDBPyConnection, set[str]] = WeakKeyDictionary()  # The catalogue is slow to list.


def holds(con: DuckDBPyConnection, name: str) -> bool:
    """Whether one of the package's tables or views exists. A published copy has only those of its own release."""
    sql = """FROM information_schema.tables
        WHERE (table_catalog, table_schema, table_name) = (current_database(), 'main', ?)"""
    if name not in _found.setdefault(con, set()) and query(con, sql, [name]):
        _found[con].add(name)
    return name in _found[con]


def insert(con: DuckDBPyConnection, table: str, rows: Sequence[Sequence[Any]]) -> None:
    """Append rows that hold every column of the table, in its order."""
    if rows:
        shape = {name: kind for name, kind, *_ in con.execute(f"DESCRIBE {table}").fetchall()}
        records = json.dumps([dict(zip(shape, row, strict=True)) for row in rows], allow_nan=False)
        parsed = f"from_json({literal(records)}, {literal(json.dumps([shape]))})"
        con.execute(f"INSERT INTO {table} SELECT unnest(record) FROM unnest({parsed}) AS records (record)")


@contextmanager
def as_table(con: DuckDBPyConnection, name: str, columns: Columns) -> Iterator[None]:
    """Let queries read arrays as a table. NaN and infinity are unknown."""
    import numpy as np

    arrays = {column: np.ascontiguousarray(each) for column, each in columns.items() if np.ndim(each)}
    selected = [
        f"{literal(each) if isinstance(each, str) else each} AS {column}"
        if column not in arrays
        else f"CASE WHEN isfinite({column}) THEN {column} END AS {column}"
        for column, each in columns.items()
    ]
    con.register(f"{name}_arrays", arrays)
    con.execute(f"CREATE TEMP VIEW {name} AS SELECT {', '.join(selected)} FROM {name}_arrays")
    try:
        yield
    finally:
        with suppress(Error):  # After a failed write the connection may be past use.
            con.execute(f"DROP VIEW {name}")
            con.unregister(f"{name}_arrays")
