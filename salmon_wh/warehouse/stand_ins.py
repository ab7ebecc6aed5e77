"""Spare a connection the planning of steps whose rows it already knows. The answers are the same without this.

A brood table rests on every method of escapement, and planning them all takes longer than running the few
that have data. So a connection may name, in a variable, a query that stands in for a step: no rows, for a
step that is declared empty without certain tables or assumptions; or a temporary copy, for work that reads
many views. Other clients have no such variable, and plan every step.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress

import duckdb

from salmon_wh.warehouse import catalog
from salmon_wh.warehouse.quoting import identifier, literal
from salmon_wh.warehouse.rows import query, scalar

_VARIABLE = "salmon_wh_stand_ins"


def switch(step: str, own_sql: str) -> str:
    return f"coalesce(getvariable('{_VARIABLE}')['{step}'], {literal(own_sql)})"


def no_rows(con: duckdb.DuckDBPyConnection, step: str) -> str:
    """A query with the columns of a step and none of its rows."""
    columns = con.execute(f"DESCRIBE {catalog.SCENARIO_SCHEMA}.{step}").fetchall()
    return f"SELECT {', '.join(f'NULL::{kind} AS {identifier(name)}' for name, kind, *_ in columns)} WHERE false"


def use(con: duckdb.DuckDBPyConnection, queries: Mapping[str, str]) -> None:
    pairs = ", ".join(f"{literal(step)}: {literal(sql)}" for step, sql in queries.items())
    con.execute(f"SET VARIABLE {_VARIABLE} = MAP {{{pairs}}}" if pairs else f"RESET VARIABLE {_VARIABLE}")


def present() -> str:
    """A query for the names of the assumptions in use, and of the tables that hold data."""
    tables = [*catalog.loaded_tables(), "result_composition", "result_season", "result_series", "result_fit"]
    filled = (f"SELECT '{table}' WHERE EXISTS (FROM main.{table})" for table in tables)
    return " UNION ALL ".join(["SELECT DISTINCT name FROM main.assumption", *filled])


@contextmanager
def for_idle_steps(con: duckdb.DuckDBPyConnection) -> Iterator[dict[str, str]]:
    """The data must not change inside this block."""
    idle = query(
        con,
        f"""WITH present (name) AS ({present()})
        SELECT step, no_rows FROM main.installed_step
        WHERE len(empty_without) > 0 AND NOT list_has_any(empty_without, (SELECT list_append(list(name), '')
        FROM present))""",
    )
    use(con, queries := dict(idle.rows))
    try:
        yield queries
    finally:
        with suppress(duckdb.Error):  # After a failed write the connection may be past use.
            use(con, {})


def in_use(con: duckdb.DuckDBPyConnection) -> dict[str, str]:
    return dict(scalar(con, f"SELECT getvariable('{_VARIABLE}')") or {})


def own_sql(con: duckdb.DuckDBPyConnection) -> dict[str, str]:
    """Each step's SQL as the file stores it, in the order of the work. It names a step beneath it as NAME_step."""
    steps, before = query(con, "SELECT step FROM main.installed_step ORDER BY position").column("step"), in_use(con)
    use(con, {})
    try:
        texts = scalar(con, f"SELECT [{', '.join(f'{catalog.SCENARIO_SCHEMA}.{step}_sql()' for step in steps)}]")
    finally:
        use(con, before)
    return dict(zip(steps, texts, strict=True))


@contextmanager
def for_steps(con: duckdb.DuckDBPyConnection, steps: Iterable[str]) -> Iterator[dict[str, str]]:
    """Work out once each of these steps that has no stand-in yet. The data must not change inside this block."""
    before = in_use(con)
    queries = dict(before)
    try:
        for step in steps:
            if step not in queries:
                con.execute(f"CREATE TEMP TABLE _copy_{step} AS FROM {catalog.SCENARIO_SCHEMA}.{step}")
                queries[step] = f"FROM temp._copy_{step}"
                use(con, queries)
        yield queries
    finally:
        with suppress(duckdb.Error):
            use(con, before)
            for step in queries.keys() - before.keys():
                con.execute(f"DROP TABLE temp._copy_{step}")


@contextmanager
def for_all_steps(con: duckdb.DuckDBPyConnection) -> Iterator[None]:
    """The same for every step that others rest on."""
    steps = query(con, "SELECT step FROM main.installed_step ORDER BY position").column("step")
    with for_idle_steps(con), for_steps(con, steps):
        yield
