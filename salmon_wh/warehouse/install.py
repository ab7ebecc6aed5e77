"""Put the package's tables, views and macros into a warehouse."""

import json
import tomllib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from duckdb import DuckDBPyConnection, Error

from salmon_wh.version import FORMAT_VERSION, __version__
from salmon_wh.warehouse import bundled, catalog, stand_ins
from salmon_wh.warehouse.catalog import SCENARIO_SCHEMA, SqlObject
from salmon_wh.warehouse.folding import stored_sql, text_macro
from salmon_wh.warehouse.quoting import identifier, literal
from salmon_wh.warehouse.rows import insert
from salmon_wh.warehouse.transactions import transaction


def install(con: DuckDBPyConnection) -> None:
    """Create the tables that are missing, and put the package's views and macros in place of the stored ones."""
    with transaction(con):
        con.execute(f"CREATE SCHEMA IF NOT EXISTS {SCENARIO_SCHEMA}; CREATE SCHEMA IF NOT EXISTS superseded")
        with ThreadPoolExecutor(1) as meanwhile:
            meanwhile.submit(catalog.derived)  # sqlglot reads the views while DuckDB makes the tables.
            con.execute(";".join(each for table in catalog.tables().values() for each in _table_statements(table)))
        for name, kind in con.execute("SELECT name, kind FROM installed_object").fetchall():
            con.execute(f"DROP {kind} IF EXISTS {name}")
        con.execute("DELETE FROM installed_object; DELETE FROM installed_step; DELETE FROM assumption_kind")
        columns = catalog.tables()["assumption_kind"].comments
        insert(con, "assumption_kind", [[kind[name] for name in columns] for kind in assumption_kinds()])
        _create_all_derived(con)
        info = {"format_version": str(FORMAT_VERSION), "package_version": __version__}
        info["sql_digest"] = bundled.sql_digest()
        con.execute(f"DELETE FROM warehouse_info WHERE key IN ({', '.join(map(literal, info))})")
        insert(con, "warehouse_info", list(info.items()))


def _table_statements(table: SqlObject) -> Iterator[str]:
    yield table.text.replace("CREATE TABLE", "CREATE TABLE IF NOT EXISTS", 1)
    if table.is_loaded:
        yield f"CREATE TABLE IF NOT EXISTS superseded.{table.name} AS FROM main.{table.name} LIMIT 0"
    yield _comments(table, table.name, list(table.comments))


def _create_all_derived(con: DuckDBPyConnection) -> None:
    """While a view is created, the steps beneath it have stand-ins, so that only its own text is checked."""
    views = catalog.derived().values()
    steps = {
        name for each in views for name in each.reads if each.is_by_scenario or f"{SCENARIO_SCHEMA}.{name}" in each.text
    }
    installed: list[tuple[str, str]] = []
    empty: dict[str, str] = {}
    try:
        for each in views:
            installed += _create_derived(con, each)
            if each.is_by_scenario and each.name in steps:
                macro, statement = text_macro(each.name)
                con.execute(statement)
                installed.append((macro, "MACRO"))
                empty[each.name] = stand_ins.no_rows(con, each.name)
                stand_ins.use(con, empty)
    finally:
        with suppress(Error):
            stand_ins.use(con, {})
    insert(con, "installed_object", installed)
    rows = [
        (name, place, catalog.derived()[name].empty_without, sql) for place, (name, sql) in enumerate(empty.items())
    ]
    insert(con, "installed_step", rows)


def _create_derived(con: DuckDBPyConnection, each: SqlObject) -> Iterator[tuple[str, str]]:
    plain = f"main.{each.name}"
    if each.kind != "VIEW":
        con.execute(each.text)
        con.execute(f"COMMENT ON {each.kind} {plain} IS {literal(each.description)}")
    elif each.is_by_scenario:
        full = f"{SCENARIO_SCHEMA}.{each.name}"
        con.execute(f"CREATE VIEW {full} AS\n{stored_sql(each.name)}")
        con.execute(f"CREATE VIEW {plain} AS SELECT * EXCLUDE (scenario) FROM {full} WHERE scenario = 'base'")
        con.execute(_comments(each, full, list(each.comments)))
        con.execute(_comments(each, plain, [column for column in each.comments if column != "scenario"]))
        yield full, each.kind
    else:
        con.execute(f"CREATE VIEW {plain} AS\n{stored_sql(each.name)}")
        con.execute(_comments(each, plain, list(each.comments)))
    yield plain, each.kind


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
