"""The columns that later formats added to released tables, and the SQL of programs that were written without them."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

import duckdb

from salmon_wh.warehouse.quoting import identifier
from salmon_wh.warehouse.rows import Parameters, query

# By format, and then by table. Each goes after the table's other columns.
ADDED: dict[int, dict[str, tuple[str, ...]]] = {
    3: {
        "age_sample": ("origin VARCHAR", "maturity VARCHAR", "length_type VARCHAR"),
        "catch": ("origin VARCHAR", "maturity VARCHAR"),
        "cwt_recovery": ("is_electronic BOOLEAN",),
        "daily_count": ("origin VARCHAR",),
        "reported_estimate": ("origin VARCHAR", "maturity VARCHAR", "hatchery_share DOUBLE"),
    },
    4: {"result_note": ("severity VARCHAR", "topic VARCHAR", "figure DOUBLE", "next_step VARCHAR")},
    7: {"result_note": ("code VARCHAR",)},
}

_COMMENT = r"--[^\n]*|/\*.*?\*/"
_QUOTED = r"""\bE'(?:\\.|''|[^'])*'|'(?:''|[^'])*'|"(?:""|[^"])*"|\$(?P<tag>\w*)\$.*?\$(?P=tag)\$"""
_TOKEN = re.compile(rf"(?P<comment>{_COMMENT})|{_QUOTED}|\w+|\S", re.DOTALL | re.IGNORECASE)
_TARGET = re.compile(
    r'\b(?:INTO|^ *COPY) +(?P<name>(?:(?:\w+|"[^"]*") *\. *)*"?(?P<table>\w+)"?)(?: +AS +\S+)?(?: +BY +POSITION)?',
    re.IGNORECASE,
)
_NOT_BY_POSITION = re.compile(r" *(BY +NAME|DEFAULT|TO\b|\( *(?!(SELECT|FROM|WITH|VALUES)\b)[\w\"])", re.IGNORECASE)


def declarations(table: str) -> list[str]:
    return [column for tables in ADDED.values() for column in tables.get(table, ())]


def earlier_columns(table: str, columns: Iterable[str]) -> Iterator[list[str]]:
    """Of a table's columns today, those that it had in each earlier format with fewer, the latest first."""
    for tables in reversed(ADDED.values()):
        if added := {declared.split()[0] for declared in tables.get(table, ())}:
            yield (columns := [name for name in columns if name not in added])


def _outline(sql: str) -> str:
    """The same length of text, with spaces for comments and line ends, and with nothing inside its strings."""

    def blanked(token: re.Match[str]) -> str:
        if token["comment"]:
            return " " * len(token[0])
        is_quoted = len(token[0]) > 1 and token[0][-1] in "'\"$" and not re.fullmatch(r'"\w+"', token[0])
        return '"' + "_" * (len(token[0]) - 2) + '"' if is_quoted else token[0]

    return re.sub(r"\s", " ", _TOKEN.sub(blanked, sql))


def _unbracketed(outline: str) -> str:
    """The same again, with spaces for all that is inside brackets. It stops at a bracket that closes nothing."""
    depth, kept = 0, []
    for character in outline:
        depth -= character in ")]}"
        if depth < 0:
            break
        kept.append(" " if depth else character)
        depth += character in "([{"
    return "".join(kept)


def _width(con: duckdb.DuckDBPyConnection, sql: str, outline: str, start: int, parameters: Parameters) -> int:
    """The values in each row of an INSERT, whose rows begin at `start`. Trying it would spoil an open transaction."""
    if values := re.match(r" *VALUES *\(", outline[start:], re.IGNORECASE):
        return _unbracketed(outline[start + values.end() :]).rstrip().rstrip(",").count(",") + 1
    top = _unbracketed(outline).upper()
    opening = re.split(r"\bINSERT\b", top)[0]  # Any WITH.
    rows = re.split(r"\bON +CONFLICT\b|\bRETURNING\b|;", top[start:])[0]
    return len(query(con, f"{sql[: len(opening)]} FROM ({sql[start:][: len(rows)]}\n) LIMIT 0", parameters).columns)


def with_columns_named(
    con: duckdb.DuckDBPyConnection, statement: duckdb.Statement, parameters: Parameters
) -> duckdb.Statement | str:
    """An INSERT or a COPY that gives by position the rows of an earlier format, with that format's columns named.

    Any other statement is given back as it is.
    """
    sql, names = statement.query, "|".join(table for tables in ADDED.values() for table in tables)
    if statement.type.name not in ("INSERT", "COPY") or not re.search(names, sql, re.IGNORECASE):
        return statement
    target = _TARGET.search(outline := _outline(sql))
    if (
        not target
        or not declarations(table := target["table"].lower())
        or _NOT_BY_POSITION.match(outline, target.end())
    ):
        return statement
    held = query(con, f"DESCRIBE {sql[target.start('name') : target.end('name')]}").column("column_name")
    by_width = {
        len(columns): f"{sql[: target.end()]} ({', '.join(map(identifier, columns))}) {sql[target.end() :]}"
        for columns in earlier_columns(table, held)
    }
    if statement.type.name == "INSERT":
        return by_width.get(_width(con, sql, outline, target.end(), parameters), statement)
    with con.cursor() as other:
        for copying in (sql, *by_width.values()):
            with suppress(duckdb.Error):
                other.execute(f"EXPLAIN {copying}", parameters)
                return copying
    return statement
