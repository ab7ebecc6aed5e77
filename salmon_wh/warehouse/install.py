"""Put the package's tables, views and macros into a warehouse."""

import json
import tomllib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from duckdb import DuckDBPyConnection

from salmon_wh.version import FORMAT_VERSION, __version__
from salmon_wh.warehouse import added_columns, bundled, catalog, taken_names
from salmon_wh.warehouse.audits import branches
from salmon_wh.warehouse.catalog import SCENARIO_SCHEMA, SqlObject
from salmon_wh.warehouse.models import building, older_clients, refreshing
from salmon_wh.warehouse.models.guards import Guards
from salmon_wh.warehouse.quoting import identifier, literal
from salmon_wh.warehouse.rows import insert, query


def install(con: DuckDBPyConnection, *, fills_models: bool = True) -> list[str]:
    """Create the tables that are missing, and put the package's models and macros in place of the stored ones.

    This is also the migration from earlier formats, whose rows are all kept as they are. A transaction must be open.
    Gives the names of views that were left to the user.
    """
    con.execute(f"CREATE SCHEMA IF NOT EXISTS {SCENARIO_SCHEMA}; CREATE SCHEMA IF NOT EXISTS superseded")
    with ThreadPoolExecutor(1) as meanwhile:
        meanwhile.submit(catalog.derived)  # sqlglot reads the views while DuckDB makes the tables.
        con.execute(";".join(each for table in catalog.tables().values() for each in _table_statements(table)))
    for name, kind in con.execute("SELECT name, kind FROM installed_object").fetchall():
        con.execute(f"DROP {kind} IF EXISTS {name}")
    con.execute("DELETE FROM installed_object; DELETE FROM installed_step; DELETE FROM assumption_kind")
    columns = catalog.tables()["assumption_kind"].comments
    insert(con, "assumption_kind", [[kind[name] for name in columns] for kind in assumption_kinds()])
    macros, taken = list(_create_macros(con)), _taken(con)
    if taken:
        con.execute(f"CREATE SCHEMA IF NOT EXISTS {taken_names.SCHEMA}")
    with building.creating(con) as digests, refreshing.unguarded(con):
        insert(con, "installed_object", [*macros, *_create_views(con, Guards(con, digests), taken)])
    branches.store(con)
    steps = [name for name, each in catalog.models().items() if each.is_by_scenario]
    rows = [(name, place, (), f"FROM {SCENARIO_SCHEMA}.{name} LIMIT 0") for place, name in enumerate(steps)]
    insert(con, "installed_step", rows)
    if fills_models:
        refreshing.rebuild_all(con)
    about = {"format_version": str(FORMAT_VERSION), "package_version": __version__, "sql_digest": bundled.sql_digest()}
    con.execute(f"DELETE FROM warehouse_info WHERE key IN ({', '.join(map(literal, [*about, taken_names.KEY]))})")
    insert(con, "warehouse_info", [*about.items(), *([(taken_names.KEY, ", ".join(taken))] if taken else [])])
    return taken


def _table_statements(table: SqlObject) -> Iterator[str]:
    yield table.text.replace("CREATE TABLE", "CREATE TABLE IF NOT EXISTS", 1)
    if table.is_loaded:
        yield f"CREATE TABLE IF NOT EXISTS superseded.{table.name} AS FROM main.{table.name} LIMIT 0"
    for column in added_columns.declarations(table.name):
        for schema in ("main", *["superseded"] * table.is_loaded):
            yield f"ALTER TABLE {schema}.{table.name} ADD COLUMN IF NOT EXISTS {column}"
    yield _comments(table, table.name, list(table.comments))


def _create_macros(con: DuckDBPyConnection) -> Iterator[tuple[str, str]]:
    for each in catalog.derived().values():
        if each.kind != "VIEW":
            con.execute(older_clients.qualified(each))
            con.execute(f"COMMENT ON {each.kind} main.{each.name} IS {literal(each.description)}")
            yield f"main.{each.name}", each.kind


def _taken(con: DuckDBPyConnection) -> list[str]:
    """The models whose plain names the user has. No model reads a public name, so those can be left to the user."""
    sql = """SELECT lower(table_name) FROM information_schema.tables
        WHERE table_catalog = current_database() AND table_schema = 'main'"""
    return sorted(name for (name,) in query(con, sql) if name in catalog.models())


def _create_views(con: DuckDBPyConnection, guards: Guards, taken: list[str]) -> Iterator[tuple[str, str]]:
    for each in catalog.models().values():
        plain = f"{taken_names.SCHEMA if each.name in taken else 'main'}.{each.name}"
        full, columns = f"{SCENARIO_SCHEMA}.{each.name}", list(each.comments)
        views = {plain: (guards.guarded(each.name), columns)}
        if each.is_by_scenario:
            base = f"SELECT * EXCLUDE (scenario) FROM {full} WHERE scenario = 'base'"
            views = {full: views[plain], plain: (base, [column for column in columns if column != "scenario"])}
        for name, (rows, shown) in views.items():
            con.execute(f"CREATE VIEW {name} AS {rows}; {_comments(each, name, shown)}")
            yield name, "VIEW"


def _comments(each: SqlObject, name: str, columns: list[str]) -> str:
    key = [column for column in each.key if column in columns]
    description = each.description + (f" Key: {', '.join(key)}." if key else "")
    statements = [f"COMMENT ON {each.kind} {name} IS {literal(description)}"]
    for column in columns:
        statements.append(f"COMMENT ON COLUMN {name}.{identifier(column)} IS {literal(each.comment_on(column))}")
    return ";".join(statements)


def assumption_kinds() -> Iterator[dict[str, Any]]:
    """The rows of assumption_kind, from schema/assumptions/."""
    defaults: dict[str, Any] = {
        "value_type": "choice",
        "choices": [],
        "takes_stock": "optional",
        "takes_fishery": "never",
        "takes_item": "never",
        "item_type": None,
        "takes_many": False,
    }
    position = 0
    for path in sorted(
        (bundled.folder("schema") / "assumptions").glob("*.toml"), key=lambda path: int(path.stem.split("_")[0])
    ):
        for name, entry in tomllib.loads(path.read_text("utf-8")).items():
            position += 1
            row = defaults | entry | {"name": name, "topic": path.stem.split("_", 1)[1], "position": position}
            yield row | {"sentence": json.dumps(row["sentence"])}
