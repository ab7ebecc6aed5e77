"""Create the models in their private schema, and list in the file the steps that rebuild the stored ones."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from duckdb import DuckDBPyConnection

from salmon_wh.warehouse import bundled, catalog, kept, renaming
from salmon_wh.warehouse.catalog import SCENARIO_SCHEMA, SqlObject
from salmon_wh.warehouse.models import SCHEMA, STOCKS, older_clients
from salmon_wh.warehouse.quoting import identifier, reading
from salmon_wh.warehouse.rows import insert, query

_WANTED = f"getvariable('{STOCKS}') IS NULL OR stock IS NULL OR list_contains(getvariable('{STOCKS}'), stock)"


def columns_of(con: DuckDBPyConnection, relation: str) -> dict[str, str]:
    return {name: kind for name, kind, *_ in query(con, f"DESCRIBE {relation}")}


def schema_of(name: str) -> str:
    """A table that holds names is read through a view, which gives them as they have been renamed."""
    return "main" if name in catalog.tables() and name not in renaming.columns() else SCHEMA


def _rows_of(name: str, reader: SqlObject) -> str:
    """What an input's plain name stands for: every scenario if the reader is keyed by scenario, and otherwise base."""
    own = catalog.relation(name)
    if own.is_by_scenario and not reader.is_by_scenario:
        return f"SELECT * EXCLUDE (scenario) FROM {SCHEMA}.{name} WHERE scenario = 'base'"
    is_narrowed = reader.is_separate and is_stored(reader.name) and "stock" in own.comments
    return f"FROM {schema_of(name)}.{name}" + f" WHERE {_WANTED}" * is_narrowed


def _query(model: SqlObject) -> str:
    text = older_clients.qualified(model).replace(f"{SCENARIO_SCHEMA}.", f"{SCHEMA}.")
    text = text if is_stored(model.name) else older_clients.with_ordered_windows(text)
    return reading({name: _rows_of(name, model) for name in model.inputs}, text)


def is_stored(name: str) -> bool:
    return name in catalog.trunk() and catalog.relation(name).kind == "VIEW" and not catalog.relation(name).is_exempt


@cache
def sources_of(name: str) -> frozenset[str]:
    """The tables whose rows reach a model through a stored one."""
    own = catalog.relation(name)
    named = frozenset({renaming.TABLE} if catalog.beneath(name) & renaming.columns().keys() else ())
    if is_stored(name):
        return named | (catalog.beneath(name) & catalog.tables().keys())
    return named.union(*map(sources_of, own.inputs))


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


def digests(con: DuckDBPyConnection) -> dict[str, str]:
    """For each table or stored model of the trunk, an aggregate that changes if any of its rows does.

    A row is hashed twice, so that two rows that trade a value do not leave the sum as it was. Lists are hashed as
    text, since an empty one would hash as NULL does.
    """
    found = {}
    for name in catalog.trunk():
        if is_stored(name) or name in catalog.tables():
            types = columns_of(con, f"{SCHEMA if is_stored(name) else 'main'}.{name}")
            columns = types if is_stored(name) else _columns_read(name)
            values = (identifier(each) + "::VARCHAR" * (types[each][-1] in ")]") for each in columns)
            found[name] = f"count(*) + coalesce(sum(hash(hash({', '.join(values)}))), 0)"
    return found


@contextmanager
def creating(con: DuckDBPyConnection) -> Iterator[dict[str, str]]:
    """Make the private schema afresh, with no rows in the stored models, and give their `digests`.

    DuckDB plans a view, and all those beneath it, as it is made. So every model is an empty table until the block
    ends, and the views then take their tables' places from the top down.
    """
    con.execute(f"DROP SCHEMA IF EXISTS {SCHEMA} CASCADE; CREATE SCHEMA {SCHEMA}")
    con.execute((bundled.folder("schema") / "bookkeeping" / "stored_models.sql").read_text("utf-8"))
    insert(con, f"{SCHEMA}.named_table", [(name, renaming.rows(name)) for name in renaming.columns()])
    con.execute(";".join(query(con, f"FROM {SCHEMA}.naming_statement").column("statement")))
    for each in catalog.models().values():
        shape = ", ".join(f"{identifier(name)} {kind}" for name, kind in columns_of(con, _query(each)).items())
        con.execute(f"CREATE TABLE {SCHEMA}.{each.name} ({shape})")
    digest, steps = digests(con), []
    for position, each in enumerate(map(catalog.relation, catalog.trunk())):
        kind = "source" if each.kind == "TABLE" else "table" if is_stored(each.name) else "view"
        filling = f"{_query(each)} ORDER BY {', '.join(each.key) or 'ALL'}" if kind == "table" else None
        described = (each.name, kind, each.inputs, each.is_separate, list(each.comments))
        steps.append((position, *described, digest.get(each.name), each.text, filling))
    insert(con, f"{SCHEMA}.refresh_step", steps)
    insert(con, f"{SCHEMA}.model_need", list(kept.get("needs", dict[str, list[list[str]]], _needs).items()))
    yield digest
    for each in reversed(catalog.models().values()):
        if not is_stored(each.name):
            con.execute(f"DROP TABLE {SCHEMA}.{each.name}; CREATE VIEW {SCHEMA}.{each.name} AS {_query(each)}")
