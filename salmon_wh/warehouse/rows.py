"""The rows that a query or an analysis gives back."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from decimal import Decimal
from html import escape
from itertools import compress, pairwise
from typing import TYPE_CHECKING, Any, overload

from duckdb import CatalogException, DuckDBPyConnection, Error, Statement

from salmon_wh.warehouse.quoting import literal

if TYPE_CHECKING:
    import pandas as pd

Parameters = Sequence[Any] | dict[str, Any] | None
Columns = Mapping[str, Any]  # NumPy arrays of one length; a single value stands for a whole column.

SHOWN = 60  # The rows that a notebook or a prompt shows.
_INTEGERS = ("TINYINT", "SMALLINT", "INTEGER", "BIGINT")


def as_shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:,.6g}"
    return "" if value is None else "".join(each if each.isprintable() else " " for each in str(value))


@dataclass(frozen=True)
class Rows:
    """A table held in memory. An unknown value is None. `rows[0]` is a row, and `rows["year"]` a column."""

    columns: Sequence[str]
    rows: Sequence[tuple[Any, ...]]
    types: Sequence[str] = ()

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    @overload
    def __getitem__(self, which: int) -> tuple[Any, ...]: ...

    @overload
    def __getitem__(self, which: slice) -> "Rows": ...

    @overload
    def __getitem__(self, which: str) -> list[Any]: ...

    def __getitem__(self, which: int | slice | str) -> Any:
        """A row by its number, some rows by a slice, or a column by its name."""
        if isinstance(which, slice):
            return Rows(self.columns, self.rows[which], self.types)
        return self.column(which) if isinstance(which, str) else self.rows[which]

    def _numeric(self) -> list[bool]:
        return [any(type(row[at]) in (int, float, Decimal) for row in self.rows) for at in range(len(self.columns))]

    def __str__(self) -> str:
        """Every row, in aligned columns. Numbers are shown to six figures."""
        lines = [[str(name) for name in self.columns], *([as_shown(value) for value in row] for row in self.rows)]
        for place, is_number in enumerate(self._numeric()):
            width = max(len(line[place]) for line in lines)
            for line in lines:
                line[place] = line[place].rjust(width) if is_number else line[place].ljust(width)
        lines.insert(1, ["-" * min(len(name), 40) for name in lines[0][-1:]])
        lines[1][:0] = ["-" * len(name) for name in lines[0][:-1]]
        return "\n".join("  ".join(line).rstrip() for line in lines)

    def _rest(self) -> str:
        return f"The first {SHOWN} of {len(self):,} rows. print() gives them all." if len(self) > SHOWN else ""

    def __repr__(self) -> str:
        return f"{self[:SHOWN]}\n{self._rest()}".rstrip()

    def _repr_html_(self) -> str:
        sides = ["right" if is_number else "left" for is_number in self._numeric()]

        def line(tag: str, values: Sequence[Any]) -> str:
            cells = zip(sides, map(escape, map(as_shown, values)), strict=True)
            return "".join(f'<{tag} style="text-align: {side}">{text}</{tag}>' for side, text in cells)

        body = "".join(f"<tr>{line('td', row)}</tr>" for row in self.rows[:SHOWN])
        return f"<table><thead><tr>{line('th', self.columns)}</tr></thead><tbody>{body}</tbody></table>{self._rest()}"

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

    def _with_columns(self, is_kept: Callable[[str, Iterator[Any]], bool]) -> "Rows":
        kept = [is_kept(name, (row[place] for row in self.rows)) for place, name in enumerate(self.columns)]
        return Rows([*compress(self.columns, kept)], [tuple(compress(row, kept)) for row in self.rows])

    def varying(self, *kept: str) -> "Rows":
        """Without the columns that are the same in every row, other than those named."""
        return self._with_columns(lambda name, values: name in kept or any(a != b for a, b in pairwise(values)))

    def without(self, *names: str) -> "Rows":
        """Without these columns."""
        return self._with_columns(lambda name, _: name not in names)

    def filled(self) -> "Rows":
        """Without the columns that are empty in every row."""
        return self._with_columns(lambda _, values: not self.rows or any(each is not None for each in values))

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

    def to_dicts(self) -> list[dict[str, Any]]:
        """The same as a dictionary for each row."""
        return self.to_rows().to_dicts()

    def __repr__(self) -> str:
        return repr(self.to_rows().without("warnings"))

    def _repr_html_(self) -> str:
        return self.to_rows()._repr_html_()


# While an analysis runs, this is told of each query, with its parameters and rows.
observer: ContextVar[Callable[[str, Parameters, Rows], None] | None] = ContextVar("observer", default=None)


def query(con: DuckDBPyConnection, sql: str | Statement, parameters: Parameters = None) -> Rows:
    cursor = con.execute(sql, parameters)
    described = cursor.description if cursor else None
    if not described:
        return Rows([], [])
    rows = Rows([each[0] for each in described], cursor.fetchall(), [str(each[1]) for each in described])
    if (observe := observer.get()) and isinstance(sql, str):
        observe(sql, parameters, rows)
    return rows


def scalar(con: DuckDBPyConnection, sql: str, parameters: Parameters = None) -> Any:
    """The first value of the first row, or None."""
    rows = query(con, sql, parameters).rows
    return rows[0][0] if rows else None


def holds(con: DuckDBPyConnection, name: str) -> bool:
    """Whether one of the package's tables or views exists. A published copy has only those of its own release."""
    try:
        con.execute(f"SELECT 1 FROM pragma_table_info('main.{name}') LIMIT 0")
    except CatalogException:
        return False
    return True


def insert(con: DuckDBPyConnection, table: str, rows: Sequence[Sequence[Any]]) -> None:
    """Append rows that hold every column of the table, in its order."""
    if rows:
        shape = {name: kind for name, kind, *_ in con.execute(f"DESCRIBE {table}").fetchall()}
        records = json.dumps([dict(zip(shape, row, strict=True)) for row in rows], allow_nan=False)
        parsed = f"from_json({literal(records)}, {literal(json.dumps([shape]))})"
        con.execute(f"INSERT INTO {table} SELECT unnest(record) FROM unnest({parsed}) AS records (record)")


@contextmanager
def as_table(con: DuckDBPyConnection, name: str, *parts: Columns) -> Iterator[None]:
    """Let queries read arrays as a table, one part after another. NaN and infinity are unknown."""
    import numpy as np

    lengths = [max(map(np.size, part.values())) for part in parts]
    arrays, selected = {"part": np.repeat(np.arange(1, len(parts) + 1, dtype=np.int32), lengths)}, []
    for column, first in parts[0].items():
        if np.ndim(first):
            arrays[column] = np.concatenate([part[column] for part in parts])
            selected.append(f"CASE WHEN isfinite({column}) THEN {column} END AS {column}")
        else:
            values = (literal(each) if isinstance(each := part[column], str) else str(each) for part in parts)
            selected.append(f"[{', '.join(values)}][part] AS {column}")
    con.register(f"{name}_arrays", arrays)
    con.execute(f"CREATE TEMP VIEW {name} AS SELECT {', '.join(selected)} FROM {name}_arrays")
    try:
        yield
    finally:
        with suppress(Error):  # After a failed write the connection may be past use.
            con.execute(f"DROP VIEW {name}")
            con.unregister(f"{name}_arrays")
