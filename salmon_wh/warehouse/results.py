"""Store the result of an analysis with all that is needed to repeat it."""

import hashlib
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from salmon_wh.findings import UNCODED, Finding, catalogue, remedies, stored
from salmon_wh.version import __version__
from salmon_wh.warehouse.models import refreshing
from salmon_wh.warehouse.rows import Columns, Rows, Tabular, as_table, holds, insert, query, scalar
from salmon_wh.warehouse.transactions import transaction

PASSING = "passing"  # The topic of a note about this run of a command alone, which is not stored.


class Note(Finding):
    """A finding whose words are not yet in the catalogue."""

    def __init__(
        self,
        text: str,
        is_warning: bool = False,
        is_serious: bool = False,
        topic: str | None = None,
        figure: float | None = None,
        next_step: str | None = None,
    ) -> None:
        values = {"text": text.removesuffix(f" {next_step}"), "topic": topic, "figure": figure, "next_step": next_step}
        super().__init__(UNCODED, "serious" if is_serious else "caution" if is_warning else "note", values)


def finding(topic: str, text: str, figure: Any, next_step: str, *, is_serious: Any = False) -> Finding:
    """A warning, with the figure that it judges and what to do about it."""
    figure = float(figure) if figure is not None and math.isfinite(figure) else None
    return Note(f"{text} {next_step}", True, bool(is_serious), topic, figure, next_step)


class Noted(Tabular):
    """A result with notes. Its warnings go wherever its rows do."""

    notes: list[Finding]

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
    notes: Sequence[Finding],
    tables: Mapping[str, Sequence[Sequence[Any]]],
    arrays: Sequence[tuple[str, Columns]] = (),
) -> int:
    """`tables` holds the rows of the result's own tables, each without its first column, result_id.

    `arrays` holds more of them by column name, which is quicker for many rows.
    """
    rounded = [[f"{value:.10g}" if isinstance(value, float) else value for value in row] for row in inputs]
    fingerprint = hashlib.sha256(json.dumps(rounded).encode()).hexdigest()
    kept = list(enumerate((each for each in notes if each.topic != PASSING), start=1))
    with remedies.speaking(remedies.command_line):
        numbered = [
            (position, note.is_warning, note.text, note.severity, note.topic, note.figure, note.next_step, note.code)
            for position, note in kept
        ]
    values = [(position, note.values_as_json()) for position, note in kept]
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
        everything: dict[str, Sequence[Sequence[Any]]] = {
            "result": [row],
            "result_note": numbered,
            "result_note_value": values,
            **tables,
        }
        for table, rows in everything.items():
            insert(con, table, [(result_id, *each) for each in rows])
        for table, columns in arrays:
            with as_table(con, "_stored", columns):
                con.execute(f"INSERT INTO {table} BY NAME SELECT {result_id} AS result_id, * FROM _stored")
        if con not in _in_bulk:
            refreshing.refresh(con, [*everything, *(table for table, _ in arrays)])
    return result_id


def notes_of(con: DuckDBPyConnection, result_ids: Sequence[int]) -> dict[int, list[Finding]]:
    """The findings of stored results. One with no code, or with a code that has gone, keeps its stored words."""
    values = "LEFT JOIN result_note_value USING (result_id, position)" if holds(con, "result_note_value") else ""
    sql = f"FROM result_note {values} WHERE list_contains({[*result_ids]}::INTEGER[], result_id) ORDER BY position"
    notes: dict[int, list[Finding]] = {result_id: [] for result_id in result_ids}
    for row in query(con, sql).to_dicts():
        severity = row.get("severity") or ("caution" if row["is_warning"] else "note")
        if row.get("note_values") and catalogue.has(row["code"]):
            note = stored(row["code"], severity, row["note_values"])
        else:
            words = {name: row.get(name) for name in ("topic", "figure", "next_step")}
            note = Finding(UNCODED, severity, words | {"text": row["note"].removesuffix(f" {words['next_step']}")})
        notes[row["result_id"]].append(note)
    return notes
