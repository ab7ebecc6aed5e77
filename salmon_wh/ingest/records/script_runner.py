"""Run the SQL statements of an import script.

A statement names what it finds by a `code` of the catalogue, with its values as JSON in `details`. A user's script
may give its own words instead.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import cache
from typing import Any

import duckdb

from salmon_wh.errors import Choice, Fault, SalmonError
from salmon_wh.findings import Finding, finding
from salmon_wh.ingest.cells.sheet import Shape
from salmon_wh.ingest.scripts import Script
from salmon_wh.warehouse.models import refreshing
from salmon_wh.warehouse.quoting import literal, subquery
from salmon_wh.warehouse.rows import query

_OFFERED = {"ignore": "{} is not needed.", "missing": "{} means no data."}  # The values that are offered as options.
_ENDS_IN_OPTION = re.compile(r"--(ignore|missing)=(.+)$")  # How a script that gives its own words offers one.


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
            raise SalmonError.of("script-failed", script=self.script.name, error=why) from None
        except (KeyError, json.JSONDecodeError) as error:
            raise SalmonError.of("script-selects-too-little", script=self.script.name, name=error.args[0]) from None

    def subqueries(self, kind: str) -> list[str]:
        with self.errors():
            return [subquery(sql) for sql in self.script.sql(kind)]

    def looked_up(self) -> list[tuple[Any, ...]]:
        with self.errors():
            return [row for sql in self.subqueries("Look up") for row in query(self.con, f"FROM {sql} ORDER BY ALL")]

    def _records(self, kind: str) -> Iterator[dict[str, Any]]:
        """The rows of its statements of one kind, as text."""
        for sql in self.subqueries(kind):
            rows = query(self.con, f"SELECT COLUMNS(*)::VARCHAR FROM (FROM {sql} ORDER BY ALL)")
            names = [name.lower() for name in rows.columns]
            yield from (dict(zip(names, row, strict=True)) for row in rows)

    def _coded(self, code: str, details: str | None) -> Finding:
        coded = finding(code, **json.loads(details or "{}"))
        if self.script.is_own:
            coded.worded()  # A value that it lacks is then reported as the script's error.
        return coded

    def faults(self, sheet: str | None, headings: dict[str, str]) -> list[Fault]:
        """`headings` holds each column's heading in the file."""
        faults = []
        with self.errors():
            for row in self._records("Refuse"):
                if "problem" in row or "code" not in row:
                    problem, remedy = row["problem"] or "is refused", row["remedy"] or ""
                    offered = dict(_ENDS_IN_OPTION.findall(remedy))
                    found = finding("script-fault", problem=problem, remedy=remedy, **offered)
                else:
                    found = self._coded(row["code"], row.get("details"))
                choices = [
                    Choice(means.format(found.values[option]), {option: [found.values[option]]})
                    for option, means in _OFFERED.items()
                    if option in found.values
                ]
                line, column = row["line"] and int(row["line"]), headings.get(row["name"], row["name"])
                faults.append(Fault.of(found.code, *choices, **found.values).at(sheet, line, column, row["value"]))
        return faults

    def reasons(self, kind: str) -> dict[int, Finding | None]:
        """By line, from its statements that set rows aside, or from those that explain them."""
        coded, worded = cache(self._coded), cache(lambda reason: reason and finding("script-reason", reason=reason))
        with self.errors():
            return {
                int(row["line"]): worded(row["reason"])
                if "reason" in row or "code" not in row
                else coded(row["code"], row.get("details"))
                for row in self._records(kind)
                if row["line"]
            }

    def warnings(self) -> list[Finding]:
        with self.errors():
            return [
                finding("script-warning", warning=row["warning"])
                if "warning" in row or "code" not in row
                else self._coded(row["code"], row.get("details"))
                for row in self._records("Warn")
            ]

    def begin(self, given: dict[str, str], unread: str | None, shape: Shape | None) -> None:
        """Make the view `lookup`, and the variables that describe the file. `given` holds each column's heading."""
        variables = {f"heading_{name}": literal(given.get(name)) for name in self.script.columns}
        variables |= {f"has_{name}": str(name in given) for name in self.script.columns}
        variables |= {"unread_figures": literal(unread), "is_reshaped": str(bool(shape))}
        variables |= {name: literal(fact) for name, fact in (shape.facts if shape else {}).items()}
        for name in filter(self.script.mentions, variables):
            self.con.execute(f"SET VARIABLE {name} = {variables[name]}")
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
        parts += [script.digest] * script.is_own + ScriptRunner(con, script).looked_up()
    return hashlib.sha256(repr(parts).encode()).hexdigest() if parts else ""
