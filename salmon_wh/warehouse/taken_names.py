"""A user's own table or view whose name a later release takes.

If the release needs the name for a table, the user's is renamed. If it is a view's, the user keeps the name, and the
release's view goes in a schema of its own, which salmon-wh's own queries search first.
"""

import itertools
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple
from weakref import WeakKeyDictionary

import duckdb

from salmon_wh.findings import Finding, finding
from salmon_wh.warehouse import added_columns, catalog
from salmon_wh.warehouse.quoting import identifier, literal
from salmon_wh.warehouse.rows import query

SCHEMA = "salmon_wh_views"
KEY = "taken_names"  # In warehouse_info, it lists the views in that schema, if there are any.
FOR_USER, FOR_RELEASE = f"main,{SCHEMA}", f"{SCHEMA},main"

_HERE = "database_name = current_database() AND NOT internal"

_search_paths: WeakKeyDictionary[duckdb.DuckDBPyConnection, str] = WeakKeyDictionary()


class Clash(NamedTuple):
    kind: str  # table or view
    name: str
    new_name: str
    followed: list[str]  # The user's views that read it, and can be made to read the new name.
    others: list[str]  # The user's macros and other views that may read it.


def watch(con: duckdb.DuckDBPyConnection, schemas: str = FOR_USER) -> None:
    """For a file in which the user has the name of a view. `searching` leaves other connections alone."""
    with suppress(duckdb.Error):  # A transaction that has failed takes only its ROLLBACK.
        con.execute(f"SET search_path = '{schemas}'")
    _search_paths[con] = schemas


@contextmanager
def searching(con: duckdb.DuckDBPyConnection, schemas: str) -> Iterator[None]:
    """Look for plain names in this order, FOR_USER or FOR_RELEASE, until the block ends."""
    if before := _search_paths.get(con):
        watch(con, schemas)
    try:
        yield
    finally:
        if before:
            watch(con, before)


def _users_views(con: duckdb.DuckDBPyConnection) -> dict[str, str]:
    sql = f"""SELECT schema_name || '.' || view_name AS name, sql FROM duckdb_views()
        WHERE {_HERE} AND schema_name <> 'wh_model' AND name NOT IN (SELECT name FROM installed_object)"""
    return dict(query(con, sql).rows)


def _reading(sql: str, name: str, new_name: str) -> str:
    """A view's SQL, with a table's new name wherever it reads that table."""
    from sqlglot import exp

    view = catalog.parsed(sql).expression
    if name in (part.alias.lower() for part in view.find_all(exp.CTE)):
        raise ValueError(f"{name} may be the view's own part of that name")
    tables = [each for each in view.find_all(exp.Table) if each.name.lower() == name and each.db in ("", "main")]
    for table in sorted(tables, key=lambda table: -table.this.meta["start"]):
        named = new_name if table.alias else f"{new_name} AS {name}"
        sql = sql[: table.this.meta["start"]] + named + sql[table.this.meta["end"] + 1 :]
    return sql


def _readers(con: duckdb.DuckDBPyConnection, name: str) -> tuple[list[str], list[str]]:
    from sqlglot.errors import SqlglotError

    followed, others = [], []
    for view, sql in _users_views(con).items():
        try:
            if re.search(rf"\b{name}\b", sql, re.IGNORECASE) and _reading(sql, name, "other") != sql:
                con.execute(f"DESCRIBE {sql.partition(' AS ')[2]}")
                followed.append(view)
        except (duckdb.Error, SqlglotError, ValueError, AttributeError):
            others.append(view)
    macros = f"""SELECT schema_name || '.' || function_name AS name FROM duckdb_functions()
        WHERE {_HERE} AND regexp_matches(macro_definition, '\\b{name}\\b', 'i')
            AND name NOT IN (SELECT name FROM installed_object)"""
    return followed, others + query(con, macros).column("name")


def clashes(con: duckdb.DuckDBPyConnection) -> list[Clash]:
    """The user's tables and views that have the name of one of this release's tables. No transaction may be open.

    A table is salmon-wh's own if it has its twin in the schema superseded, or all the columns that it first had.
    """
    held = query(
        con,
        f"""SELECT schema_name, lower(table_name), table_oid IN (SELECT table_oid FROM duckdb_tables()),
            list(column_name)
        FROM duckdb_columns() WHERE {_HERE} AND schema_name IN ('main', 'superseded') GROUP BY ALL ORDER BY ALL""",
    )
    names, clashing = {(schema, name) for schema, name, _, _ in held}, []
    for schema, name, is_table, columns in held:
        if schema != "main" or name not in catalog.tables() or ("superseded", name) in names:
            continue
        added = {declared.split()[0] for declared in added_columns.declarations(name)}
        if not is_table or catalog.tables()[name].comments.keys() - added - {*columns}:
            choices = (f"{name}_yours{number if number > 1 else ''}" for number in itertools.count(1))
            new_name = next(choice for choice in choices if ("main", choice) not in names)
            clashing.append(Clash("table" if is_table else "view", name, new_name, *_readers(con, name)))
    return clashing


def _follow(con: duckdb.DuckDBPyConnection, view: str, clash: Clash) -> None:
    """Replacing a view erases its comments, so they are put back."""
    sql = f"""FROM (
            SELECT 'VIEW', [schema_name, view_name] AS name, comment FROM duckdb_views() WHERE {_HERE}
            UNION ALL
            SELECT 'COLUMN', [schema_name, table_name, column_name], comment FROM duckdb_columns() WHERE {_HERE})
        WHERE name[1] || '.' || name[2] = ? AND comment IS NOT NULL"""
    comments = query(con, sql, [view])
    con.execute(_reading(_users_views(con)[view], clash.name, clash.new_name).replace("CREATE", "CREATE OR REPLACE", 1))
    for kind, name, comment in comments:
        con.execute(f"COMMENT ON {kind} {'.'.join(map(identifier, name))} IS {literal(comment)}")


def move_aside(con: duckdb.DuckDBPyConnection, clashing: list[Clash]) -> list[Finding]:
    """Rename each, with its indexes, and make the user's views read the new name."""
    for clash in clashing:
        sql = """SELECT index_name, sql FROM duckdb_indexes()
            WHERE database_name = current_database() AND schema_name = 'main' AND lower(table_name) = ?"""
        indexes = query(con, sql, [clash.name])
        for index, _ in indexes:
            con.execute(f"DROP INDEX main.{identifier(index)}")
        con.execute(f"ALTER {clash.kind} main.{clash.name} RENAME TO {clash.new_name}")
        for _, creating in indexes:
            con.execute(re.sub(r" ON [^(]+?(?= USING |\()", f" ON main.{clash.new_name}", creating, count=1))
        con.execute(f"CREATE VIEW main.{clash.name} AS FROM main.{clash.new_name}")  # For views not yet rewritten.
    renamed = {f"main.{clash.name}": f"main.{clash.new_name}" for clash in clashing}
    for clash in clashing:
        for view in clash.followed:
            _follow(con, renamed.get(view.lower(), view), clash)
    for clash in clashing:
        con.execute(f"DROP VIEW main.{clash.name}")
    return [finding("users-table-renamed", **clash._asdict()) for clash in clashing]
