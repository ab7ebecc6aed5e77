"""The rows that a query or an analysis gives back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from duckdb import DuckDBPyConnection

if TYPE_CHECKING:
    import pandas as pd

Parameters = Sequence[Any] | dict[str, Any] | None

_INTEGERS = ("TINYINT", "SMALLINT", "INTEGER", "BIGINT")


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
        return repr(self.to_frame())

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


def query(con: DuckDBPyConnection, sql: str, parameters: Parameters = None) -> Rows:
    cursor = con.execute(sql, parameters)
    described = cursor.description if cursor else None
    if not described:
        return Rows([], [])
    return Rows([each[0] for each in described], cursor.fetchall(), [str(each[1]) for each in described])


def scalar(con: DuckDBPyConnection, sql: str, parameters: Parameters = None) -> Any:
    """The first value of the first row, or None."""
    rows = con.execute(sql, parameters).fetchall()
    return rows[0][0] if rows else None
