"""Store the result of an analysis with all that is needed to repeat it."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from duckdb import DuckDBPyConnection

from salmon_wh.version import __version__
from salmon_wh.warehouse.models import refreshing
from salmon_wh.warehouse.rows import Columns, as_table, insert, scalar
from salmon_wh.warehouse.transactions import transaction


@dataclass(frozen=True)
class Note:
    text: str
    is_warning: bool = False

    def __str__(self) -> str:
        return "Warning: " * self.is_warning + self.text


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
    numbered = [(position, note.is_warning, note.text) for position, note in enumerate(notes, start=1)]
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
        refreshing.refresh(con, [*everything, *(table for table, _ in arrays)])
    return result_id
