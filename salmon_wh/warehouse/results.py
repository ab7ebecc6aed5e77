"""Store the result of an analysis with all that is needed to repeat it."""

import hashlib
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from salmon_wh.version import __version__
from salmon_wh.warehouse.models import refreshing
from salmon_wh.warehouse.rows import Columns, Rows, Tabular, as_table, insert, query, scalar
from salmon_wh.warehouse.transactions import transaction

PASSING = "passing"  # The topic of a note about this run of a command alone, which is not stored.


@dataclass(frozen=True)
class Note:
    text: str
    is_warning: bool = False
    is_serious: bool = False  # True if the result should not be used until it is settled.
    topic: str | None = None
    figure: float | None = None
    next_step: str | None = None  # The end of the text.

    @property
    def statement(self) -> str:
        """The text without its next step."""
        return self.text.removesuffix(f" {self.next_step}")

    @property
    def severity(self) -> str:
        return "serious" if self.is_serious else "caution" if self.is_warning else "note"

    def __str__(self) -> str:
        return "Warning: " * self.is_warning + self.text + " [serious]" * self.is_serious


def finding(topic: str, text: str, figure: Any, next_step: str, *, is_serious: Any = False) -> Note:
    """A warning, with the figure that it judges and what to do about it."""
    figure = float(figure) if figure is not None and math.isfinite(figure) else None
    return Note(f"{text} {next_step}", True, bool(is_serious), topic, figure, next_step)


class Noted(Tabular):
    """A result with notes. Its warnings go wherever its rows do."""

    notes: list[Note]

    @property
    def warnings(self) -> str | None:
        """All in one text, as the view result_status has them; None if there are none."""
        each = ("[serious] " * note.is_serious + note.text for note in self.notes if note.is_warning)
        return " | ".join(each) or None

    @property
    def review(self) -> Rows:
        """A row for each warning."""
        rows = [
            (note.severity, note.topic, note.figure, note.statement, note.next_step)
            for note in self.notes
            if note.is_warning
        ]
        return Rows(["severity", "topic", "figure", "finding", "next_step"], rows)

    def to_printed_rows(self) -> Rows:
        return rows if "warnings" in (rows := self.to_rows()).columns else self._warned(rows)

    def _warned(self, rows: Rows) -> Rows:
        types = [*rows.types, "VARCHAR"] if rows.types else ()
        return Rows([*rows.columns, "warnings"], [(*row, self.warnings) for row in rows], types)


_in_bulk: set[DuckDBPyConnection] = set()


@contextmanager
def in_bulk(con: DuckDBPyConnection, *more: str) -> Iterator[None]:
    """Refresh once, after many results are stored. `more` names their other tables that stored models read."""
    _in_bulk.add(con)
    try:
        yield
    finally:
        _in_bulk.discard(con)
        with suppress(duckdb.Error):  # The connection may be past use; the file's next user then refreshes it.
            refreshing.refresh(con, ["result", *more])


def inputs_of(
    con: DuckDBPyConnection, analysis: str, scenario: str, stock: str | None, subject: str
) -> Sequence[tuple[Any, ...]]:
    """The rows of result_input for an analysis that is about to be stored."""
    sql = """SELECT subject, item, value FROM by_scenario.analysis_input
        WHERE analysis = ? AND scenario = ? AND stock IS NOT DISTINCT FROM ? AND subject = ? ORDER BY item"""
    return query(con, sql, [analysis, scenario, stock, subject]).rows


def store(
    con: DuckDBPyConnection,
    *,
    analysis: str,
    stock: str | None,
    scenario: str,
    description: str,
    options: Mapping[str, Any],
    seed: int | None,
    inputs: Sequence[Sequence[object]],
    notes: Sequence[Note],
    tables: Mapping[str, Sequence[Sequence[Any]]],
    arrays: Sequence[tuple[str, Columns]] = (),
) -> int:
    """`tables` holds the rows of the result's own tables, each without its first column, result_id.

    `arrays` holds more of them by column name, which is quicker for many rows.
    """
    rounded = [[f"{value:.10g}" if isinstance(value, float) else value for value in row] for row in inputs]
    fingerprint = hashlib.sha256(json.dumps(rounded).encode()).hexdigest()
    numbered = [
        (position, note.is_warning, note.text, note.severity, note.topic, note.figure, note.next_step)
        for position, note in enumerate((each for each in notes if each.topic != PASSING), start=1)
    ]
    with transaction(con):
        result_id = int(scalar(con, "SELECT coalesce(max(result_id), 0) + 1 FROM result"))
        now = scalar(con, "SELECT make_timestamp(epoch_us(now()))::VARCHAR")
        row = (
            analysis,
            stock,
            scenario,
            description,
            json.dumps(options, sort_keys=True),
            seed,
            fingerprint,
            __version__,
            now,
        )
        everything: dict[str, Sequence[Sequence[Any]]] = {"result": [row], "result_note": numbered, **tables}
        for table, rows in everything.items():
            insert(con, table, [(result_id, *each) for each in rows])
        for table, columns in arrays:
            with as_table(con, "_stored", columns):
                con.execute(f"INSERT INTO {table} BY NAME SELECT {result_id} AS result_id, * FROM _stored")
        if con not in _in_bulk:
            refreshing.refresh(con, [*everything, *(table for table, _ in arrays)])
    return result_id
