"""Run the SQL statements of an import script."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import Any

import duckdb

from salmon_wh.errors import SalmonError
from salmon_wh.ingest.cells.sheet import Shape
from salmon_wh.ingest.scripts import Script
from salmon_wh.warehouse.models import refreshing
from salmon_wh.warehouse.quoting import literal, subquery


@dataclass(frozen=True)
class ScriptRunner:
    con: duckdb.DuckDBPyConnection
    script: Script

    @contextmanager
    def errors(self) -> Iterator[None]:
        """Report an error in the script's SQL as the script's own."""
        try:
            yield
        except (duckdb.ProgrammingError, duckdb.DataError, duckdb.IntegrityError) as error:
            why = str(error).split("LINE ")[0].strip()
            raise SalmonError(f"The import script {self.script.name} failed: {why}") from None

    def subqueries(self, kind: str) -> list[str]:
        with self.errors():
            return [subquery(sql) for sql in self.script.sql(kind)]

    def rows(self, kind: str, columns: str) -> list[tuple[Any, ...]]:
        with self.errors():
            found = (
                self.con.execute(f"SELECT {columns} FROM {sql} ORDER BY ALL").fetchall()
                for sql in self.subqueries(kind)
            )
            return [row for rows in found for row in rows]

    def begin(self, given: dict[str, str], unread: str | None, shape: Shape | None) -> None:
        """Make the view `lookup`, and the variables that describe the file. `given` holds each column's heading."""
        variables = {f"heading_{name}": literal(given.get(name)) for name in self.script.columns}
        variables |= {f"has_{name}": str(name in given) for name in self.script.columns}
        variables |= {"unread_figures": literal(unread), "is_reshaped": str(bool(shape))}
        variables |= {name: literal(fact) for name, fact in (shape.facts if shape else {}).items()}
        self.con.execute(";".join(f"SET VARIABLE {name} = {value}" for name, value in variables.items()))
        with self.errors():
            for sql in self.subqueries("Look up"):
                self.con.execute(f"CREATE OR REPLACE TEMP VIEW lookup AS FROM {sql}")

    def insert(self, load_id: int, sheet: str | None) -> None:
        totals = [("printed_total", sql) for sql in self.script.sql("Printed total")]
        # A user's script may read the views, as they stood before its first insert.
        with self.errors(), refreshing.unguarded(self.con) if self.script.is_own else nullcontext():
            for table, sql in [*self.script.inserts, *totals]:
                self.con.execute(
                    f"""INSERT INTO main.{table} BY NAME
                    SELECT *, {load_id} AS load_id, {literal(sheet)} AS sheet FROM {subquery(sql)}"""
                )


def recipe(con: duckdb.DuckDBPyConnection, scripts: Iterable[Script]) -> str:
    """A digest of what shapes a file's rows besides its bytes and options; empty if nothing does."""
    parts: list[object] = []
    for script in scripts:
        parts += [script.digest] * script.is_own + ScriptRunner(con, script).rows("Look up", "*")
    return hashlib.sha256(repr(parts).encode()).hexdigest() if parts else ""
