"""Create the models in their private schema, and list in the file the steps that rebuild the stored ones."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from duckdb import DuckDBPyConnection

from salmon_wh.warehouse import bundled, catalog, kept, renaming
from salmon_wh.warehouse.catalog import SCENARIO_SCHEMA, SqlObject
from salmon_wh.warehouse.models import CHECKED, NO_CHANGES, SCHEMA, STOCKS, older_clients
from salmon_wh.warehouse.quoting import identifier, reading
from salmon_wh.warehouse.rows import insert, query

Columns = dict[str, str]  # Their names and types.
Shapes = dict[str, Columns]

_WANTED = f"getvariable('{STOCKS}') IS NULL OR stock IS NULL OR list_contains(getvariable('{STOCKS}'), stock)"


def columns_of(con: DuckDBPyConnection, relation: str) -> Columns:
    return {name: kind for name, kind, *_ in query(con, f"DESCRIBE {relation}")}


def declared(columns: Columns) -> str:
    return ", ".join(f"{identifier(name)} {kind}" for name, kind in columns.items())


def schema_of(name: str) -> str:
    """A table that holds names is read through a view, which gives them as they have been renamed."""
    return "main" if name in catalog.tables() and name not in renaming.columns() else SCHEMA


def _rows_of(name: str, reader: SqlObject) -> str:
    """What an input's plain name stands for: every scenario if the reader is keyed by scenario, and otherwise base."""
    read = catalog.relation(name)
    if read.is_by_scenario and not reader.is_by_scenario:
        return f"SELECT * EXCLUDE (scenario) FROM {SCHEMA}.{name} WHERE scenario = 'base'"
    if reader.is_separate and is_stored(reader.name) and "stock" in read.comments:
        return f"FROM {schema_of(name)}.{name} WHERE {_WANTED}"
    return f"FROM {schema_of(name)}.{name}"


def _query(model: SqlObject) -> str:
    text = older_clients.qualified(model).replace(f"{SCENARIO_SCHEMA}.", f"{SCHEMA}.")
    text = text if is_stored(model.name) else older_clients.with_ordered_windows(text)
    return reading({name: _rows_of(name, model) for name in model.inputs}, text)


def is_stored(name: str) -> bool:
    return name in catalog.trunk() and catalog.relation(name).kind == "VIEW" and not catalog.relation(name).is_exempt


@cache
def sources_of(name: str) -> frozenset[str]:
    """The tables whose rows reach a model through a stored one."""
    named = frozenset({renaming.TABLE} if catalog.beneath(name) & renaming.columns().keys() else ())
    if is_stored(name):
        return named | (catalog.beneath(name) & catalog.tables().keys())
    return named.union(*map(sources_of, catalog.relation(name).inputs))


def _needs() -> dict[str, list[list[str]]]:
    from salmon_wh.warehouse.models import needs

    return {name: needs.of(catalog.parsed(model.text)) for name, model in catalog.models().items()}


def _columns_read(table: str) -> list[str]:
    if table == renaming.TABLE:
        return ["kind", "old_name", "new_name"]
    steps = list(map(catalog.relation, catalog.trunk()))
    names = {table, *(each.name for each in steps if each.restates == table)}
    readers = [each for each in steps if names & {*each.inputs}]
    is_whole = any(names & each.reads_whole for each in readers if not each.restates)
    columns = catalog.tables()[table].comments
    return [name for name in columns if is_whole or any(name in each.words for each in readers)]


def _digest(columns: Columns) -> str:
    """An aggregate that changes if any row does.

    A row is hashed twice, so that two rows that trade a value do not leave the sum as it was. Lists are hashed as
    text, since an empty one would hash as NULL does.
    """
    values = (
        f"{identifier(name)}::VARCHAR" if kind[-1] in ")]" else identifier(name) for name, kind in columns.items()
    )
    return f"count(*) + coalesce(sum(hash(hash({', '.join(values)}))), 0)"


def _list_steps(con: DuckDBPyConnection, shapes: Shapes) -> None:
    """Fill refresh_step, and give each source table a view of its digest, for the guards."""
    steps = []
    for position, each in enumerate(map(catalog.relation, catalog.trunk())):
        kind, digest, filling = "view", None, None
        if each.kind == "TABLE":
            types = columns_of(con, f"main.{each.name}")
            kind, digest = "source", _digest({name: types[name] for name in _columns_read(each.name)})
            con.execute(
                f"""CREATE VIEW {SCHEMA}.digest_of_{each.name} AS
                SELECT '{each.name}' AS source, {digest} AS digest FROM main.{each.name}"""
            )
        elif is_stored(each.name):
            kind, digest = "table", _digest(shapes[each.name])
            filling = f"{_query(each)} ORDER BY {', '.join(each.key) or 'ALL'}"
        described = (each.name, kind, each.inputs, each.is_separate, list(each.comments))
        steps.append((position, *described, digest, each.text, filling))
    insert(con, f"{SCHEMA}.refresh_step", steps)
    insert(con, f"{SCHEMA}.model_need", list(kept.get("needs", dict[str, list[list[str]]], _needs).items()))


def _or_as_checked(con: DuckDBPyConnection, model: SqlObject) -> str:
    """A query of the model; or, while salmon-wh has the guards off, of the rows that it stored on checking results."""
    live, checked = f"{SCHEMA}.live_{model.name}", f"main.{CHECKED[model.name]}"
    con.execute(f"CREATE VIEW {live} AS {_query(model)}")
    return f"FROM query_table(CASE WHEN getvariable('{NO_CHANGES}') IS NULL THEN '{live}' ELSE '{checked}' END)"


@contextmanager
def creating(con: DuckDBPyConnection) -> Iterator[Shapes]:
    """Make the private schema afresh, with no rows in the stored models, and give each model's columns.

    DuckDB plans a view, and all those beneath it, as it is made. So every model is an empty table until the block
    ends, and the views then take their tables' places from the top down.
    """
    con.execute(f"DROP SCHEMA IF EXISTS {SCHEMA} CASCADE; CREATE SCHEMA {SCHEMA}")
    con.execute((bundled.folder("schema") / "bookkeeping" / "stored_models.sql").read_text("utf-8"))
    insert(con, f"{SCHEMA}.named_table", [(name, renaming.rows(name)) for name in renaming.columns()])
    con.execute(";".join(query(con, f"FROM {SCHEMA}.naming_statement").column("statement")))
    shapes = {}
    for name, model in catalog.models().items():
        shapes[name] = columns_of(con, _query(model))
        con.execute(f"CREATE TABLE {SCHEMA}.{name} ({declared(shapes[name])})")
    _list_steps(con, shapes)
    yield shapes
    for name, model in reversed(catalog.models().items()):
        if not is_stored(name):
            rows = _or_as_checked(con, model) if name in CHECKED else _query(model)
            con.execute(f"DROP TABLE {SCHEMA}.{name}; CREATE VIEW {SCHEMA}.{name} AS {rows}")
