"""Users' text inside SQL, for the statements that take no parameters."""

import glob
import re
from pathlib import Path

import duckdb


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: str | None) -> str:
    return "NULL" if text is None else "'" + text.replace("'", "''") + "'"


def one_file(path: Path) -> str:
    """A path for DuckDB's readers, which would take * and [ in it for a pattern."""
    return literal(glob.escape(str(path.absolute())))


def subquery(sql: str) -> str:
    """One SELECT in brackets, where it can only read."""
    if [statement.type for statement in duckdb.extract_statements(sql)] != [duckdb.StatementType.SELECT]:
        raise duckdb.InvalidInputException("The SQL must be one SELECT statement.")
    return "(\n" + re.sub(r";(\s*--[^\n]*)*\s*$", "", sql) + "\n)"
