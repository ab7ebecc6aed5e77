"""Try a study's loads in an empty warehouse, to be sure that they give the rows of the warehouse that is being saved.

Rows may have been changed with SQL, by any client, since they were loaded. Nothing records that, so it is tested.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from salmon_wh.findings import Finding, finding
from salmon_wh.ingest.load import Load
from salmon_wh.ingest.options import ReadOptions
from salmon_wh.warehouse import differences, loads, renaming
from salmon_wh.warehouse.quoting import identifier
from salmon_wh.warehouse.rows import holds, query, scalar
from salmon_wh.warehouse.transactions import transaction

Entry = Mapping[str, Any]  # One [[load]] of a study file.


def held_columns(con: DuckDBPyConnection, table: str) -> list[str]:
    """Those of its values that this file has. A published copy has only its own release's."""
    held = query(con, f"DESCRIBE main.{table}").column("column_name")
    return [name for name in differences.values_of(table) if name in held]


def tables_by_load(con: DuckDBPyConnection) -> dict[int, list[str]]:
    """The tables that hold each load's data."""
    held = [name for name in loads.data_tables() if holds(con, name)]
    union = " UNION ALL ".join(f"SELECT DISTINCT load_id, '{name}' AS name FROM main.{name}" for name in held)
    return dict(query(con, f"SELECT load_id, list(name ORDER BY name) FROM ({union}) GROUP BY 1").rows)


@dataclass
class Rehearsal:
    original: DuckDBPyConnection
    trial: DuckDBPyConnection
    folder: Path  # The study's.
    tables: dict[int, list[str]]  # As tables_by_load gives them for the original.
    repeated_by: dict[int, list[int]] = field(default_factory=dict)  # Each load of the original, by those of the trial.

    def repeat(self, load_id: int, entries: Sequence[Entry]) -> list[Finding]:
        """Load these in its place, and give the rows that differ. If any do, or one is refused, all are taken back."""
        first_id = loads.next_id(self.trial)
        try:
            for entry in entries:
                options = ReadOptions(**{name: each for name, each in entry.items() if name not in ("file", "append")})
                file, append = entry["file"], "append" in entry
                Load(self.trial, options, self.folder, lambda _: None, name=file, append=append).run(self.folder / file)
            self.repeated_by[load_id] = list(range(first_id, loads.next_id(self.trial)))
            differing = self._differing(load_id)
        except Exception:
            self._take_back(first_id)
            raise
        if differing:
            self._take_back(first_id)
        return differing

    def _take_back(self, first_id: int) -> None:
        for load_id in reversed(range(first_id, loads.next_id(self.trial))):
            with transaction(self.trial):
                loads.undo(self.trial, load_id)

    def stored(self, load_id: int) -> list[Finding]:
        """The lines of all this load's rows in the original."""
        sql = "SELECT list(DISTINCT line ORDER BY line) FROM main.{} WHERE load_id = ?"
        lines = {table: scalar(self.original, sql.format(table), [load_id]) for table in self.tables.get(load_id, ())}
        return [finding("differing-rows", table=table, load_id=load_id, lines=lines[table]) for table in lines]

    def displaced(self) -> list[Finding]:
        """The rows that were repeated, but that a later load of the trial has since replaced."""
        gone = query(self.trial, "SELECT load_id FROM data_load WHERE status = 'replaced'").column("load_id")
        replaced = [load_id for load_id, repeats in self.repeated_by.items() if {*repeats} & {*gone}]
        return [row for load_id in replaced for row in self.stored(load_id)]

    def _differing(self, load_id: int) -> list[Finding]:
        """For each table, the lines of this load's rows that are on only one side."""
        repeats = self.repeated_by[load_id]
        tables = {table for each in repeats for table in loads.tables_of(self.trial, each)}
        tables.update(self.tables.get(load_id, ()))
        return [
            finding("differing-rows", table=table, load_id=load_id, lines=lines)
            for table in sorted(tables - {*loads.BOOKKEEPING})
            if (lines := self._lines_that_differ(table, [load_id], repeats))
        ]

    def _lines_that_differ(self, table: str, originals: list[int], repeats: list[int]) -> set[int]:
        # Each warehouse spells a name as it first met it. Lists are hashed as text, since an empty one hashes as NULL.
        names = {"scenario", "new_name", *renaming.columns().get(table, ())}
        values = (
            f"name_key({identifier(name)})" if name in names else f"{identifier(name)}::VARCHAR"
            for name in held_columns(self.original, table)
        )
        row = f"hash(hash({', '.join(values)}))"
        sides = [
            (con, f"FROM main.{table} WHERE list_contains({load_ids}::INTEGER[], load_id)")
            for con, load_ids in ((self.original, originals), (self.trial, repeats))
        ]
        if len({query(con, f"SELECT sum({row}) {rows}").rows[0] for con, rows in sides}) == 1:
            return set()
        ours, theirs = (query(con, f"SELECT {row} AS row, line {rows}") for con, rows in sides)
        surplus = Counter(ours.column("row"))
        surplus.subtract(theirs.column("row"))
        return {line for row, line in ours if surplus[row] > 0} | {line for row, line in theirs if surplus[row] < 0}
