"""Users' text inside SQL, for the statements that take no parameters."""

import glob
import re
from collections.abc import Mapping
from pathlib import Path

import duckdb


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: str | None) -> str:
    return "NULL" if text is None else "'" + text.replace("'", "''") + "'"


def reading(inputs: Mapping[str, str], sql: str) -> str:
    """A query, unedited, in which each of these names stands for another query."""
    named = ", ".join(f"{name} AS NOT MATERIALIZED ({rows})" for name, rows in inputs.items())
    return f"{'WITH ' * bool(named)}{named}\nSELECT * FROM (\n{sql}\n)"


def one_file(path: Path) -> str:
    """A path for DuckDB's readers, which would take * and [ in it for a pattern."""
    return literal(glob.escape(str(path.absolute())))


def subquery(sql: str) -> str:
    """One SELECT in brackets, where it can only read."""
    if [statement.type for statement in duckdb.extract_statements(sql)] != [duckdb.StatementType.SELECT]:
        raise duckdb.InvalidInputException("The SQL must be one SELECT statement.")
    return "(\n" + re.sub(r";(\s*--[^\n]*)*\s*$", "", sql) + "\n)"
