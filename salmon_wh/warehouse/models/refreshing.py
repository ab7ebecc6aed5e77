"""Rebuild the stored models that rest on a changed table. All that this needs is in the file, in refresh_step."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from typing import Any, NamedTuple

import duckdb

from salmon_wh.errors import CannotRebuild
from salmon_wh.warehouse import presence
from salmon_wh.warehouse.models import NO_CHANGES, SCHEMA, STOCKS
from salmon_wh.warehouse.quoting import identifier, literal
from salmon_wh.warehouse.rows import query, scalar
from salmon_wh.warehouse.transactions import is_open, transaction

Stocks = set[str | None]  # Those whose rows have changed. None is for rows of no one stock, which may reach any.

_MOST_APART = 50  # With more stocks than this, rebuilding all is as quick.
_FEW_TABLES = 10
# The size is never under the rows that are committed; it may leave out those of a transaction that is open.
_NEVER_FILLED = """SELECT table_name FROM duckdb_tables()
    WHERE database_name = current_database() AND schema_name = 'main' AND estimated_size = 0"""


class Step(NamedTuple):
    name: str
    kind: str
    inputs: list[str]
    is_separate: bool
    columns: list[str]
    digest: str
    text: str
    query: str

    @property
    def is_by_scenario(self) -> bool:
        return self.kind != "source" and self.name != "scenario" and "scenario" in self.columns

    def digests(self, relation: str, sign: str = "") -> str:
        stock = "stock" if "stock" in self.columns else "NULL::VARCHAR"
        return f"SELECT '{self.name}', {stock}, {sign}({self.digest}) FROM {relation} GROUP BY 2"

    def among(self, stocks: Stocks) -> str:
        is_all = None in stocks or len(stocks) > _MOST_APART
        return "true" if is_all else f"stock IN ({', '.join(map(literal, stocks))})"


def steps_of(con: duckdb.DuckDBPyConnection) -> list[Step]:
    try:
        found = query(
            con, f"SELECT {', '.join(map(identifier, Step._fields))} FROM {SCHEMA}.refresh_step ORDER BY position"
        )
    except duckdb.CatalogException:  # A published copy has none.
        return []
    return [Step(*row) for row in found]


def _differing(con: duckdb.DuckDBPyConnection, digests: list[str]) -> dict[str, Stocks]:
    sql = f"""SELECT name, list(stock) FROM (
        SELECT name, stock FROM ({" UNION ALL ".join(digests)}) AS sides (name, stock, digest)
        GROUP BY ALL HAVING sum(digest) <> 0) GROUP BY name"""
    return {name: set(stocks) for name, stocks in query(con, sql)}


@contextmanager
def _blaming(name: str) -> Iterator[None]:
    try:
        yield
    except (duckdb.ProgrammingError, duckdb.DataError) as error:
        raise CannotRebuild(
            f"{name} cannot be worked out from the tables as they would then be: {str(error).splitlines()[0]}\n"
            "If a table was changed with SQL, put it back as it was. If not, please report this."
        ) from None


def _changed_tables(con: duckdb.DuckDBPyConnection, sources: list[Step]) -> dict[str, Stocks]:
    names = [each.name for each in sources]
    if len(sources) > _FEW_TABLES and not is_open(con):  # Most tables have never had a row, and are slow to plan.
        never_filled = query(con, _NEVER_FILLED).column("table_name")
        sources = [each for each in sources if each.name not in never_filled]
    stored = f"SELECT source, stock, -digest FROM {SCHEMA}.fingerprint WHERE list_contains({names}, source)"
    with _blaming("The views"):
        return _differing(con, [stored, *(each.digests(f"main.{each.name}") for each in sources)]) if names else {}


def is_due(con: duckdb.DuckDBPyConnection) -> bool:
    return bool(_changed_tables(con, [each for each in steps_of(con) if each.kind == "source"]))


def state_of_data(con: duckdb.DuckDBPyConnection) -> tuple[Any, ...] | None:
    """What changes with any data, or any result that feeds the views, but not with a fit. A published copy has none."""
    sql = f"""SELECT source, sum(digest) FROM {SCHEMA}.fingerprint
        WHERE source NOT LIKE 'result%' OR source IN ('result_composition', 'result_abundance')
        GROUP BY source ORDER BY source"""
    try:
        return tuple(query(con, sql))
    except duckdb.CatalogException:
        return None


def _rebuild(con: duckdb.DuckDBPyConnection, step: Step, stocks: Stocks) -> Stocks:
    """Work out these stocks' rows, store those that differ, and say whose they are."""
    table, asked = f"{SCHEMA}.{step.name}", step.among(stocks)
    con.execute(
        f"""SET VARIABLE {STOCKS} = {"NULL" if asked == "true" else f"[{', '.join(map(literal, stocks))}]"}::VARCHAR[];
        CREATE OR REPLACE TEMP TABLE _rebuilt AS FROM ({step.query}) WHERE {asked}"""
    )
    if con.fetchall() == [(0,)] and not query(con, f"FROM {table} LIMIT 1").rows:
        return set()
    sides = [step.digests("temp._rebuilt"), step.digests(f"{table} WHERE {asked}", "-")]
    if changed := _differing(con, sides).get(step.name, set()):
        own = step.among(changed)
        con.execute(f"DELETE FROM {table} WHERE {own}; INSERT INTO {table} FROM temp._rebuilt WHERE {own}")
    return changed


def _as_renamed(con: duckdb.DuckDBPyConnection, steps: list[Step], sources: Mapping[str, Stocks]) -> dict[str, Stocks]:
    """The changes to the tables as the models see them."""
    if "renaming" in sources:
        con.execute(";".join(query(con, f"FROM {SCHEMA}.naming_statement").column("statement")))
        return {step.name: {None} for step in steps if step.kind == "source"}
    others = query(con, "SELECT new_name FROM renaming WHERE kind = 'stock'").column("new_name")
    return {name: stocks | {*others} for name, stocks in sources.items()}


def _follow(con: duckdb.DuckDBPyConnection, steps: list[Step], sources: Mapping[str, Stocks]) -> list[str]:
    changed, present = _as_renamed(con, steps, sources), presence.of(con)
    for step in steps:
        stocks: Stocks = {stock for name in step.inputs for stock in changed.get(name, ())}
        if step.name in sources:
            own = step.among(sources[step.name])
            con.execute(f"DELETE FROM {SCHEMA}.fingerprint WHERE source = '{step.name}' AND {own}")
            con.execute(f"INSERT INTO {SCHEMA}.fingerprint {step.digests(f'main.{step.name} WHERE {own}')}")
        elif step.kind == "table" and stocks and not present.is_fed(step.name):  # Most methods have no data.
            if present.may_have_rows(step.name) and scalar(con, f"DELETE FROM {SCHEMA}.{step.name}"):
                changed[step.name] = {None}
            present.record(step.name, has_rows=False)
        elif stocks:
            stocks = stocks if step.is_separate else {None}
            with _blaming(step.name):
                changed[step.name] = _rebuild(con, step, stocks) if step.kind == "table" else stocks
            if step.kind == "table" and changed[step.name]:
                present.record(step.name, has_rows=True)
    con.execute(f"DROP TABLE IF EXISTS temp._rebuilt; RESET VARIABLE {STOCKS}")
    return [step.name for step in steps if step.kind == "table" and changed.get(step.name)]


def refresh(con: duckdb.DuckDBPyConnection, tables: Collection[str] | None = None) -> list[str]:
    """The models whose rows changed. Name `tables` only if no other can have changed since the last refresh."""
    steps = steps_of(con)
    sources = [each for each in steps if each.kind == "source" and (tables is None or each.name in tables)]
    if not (changed := _changed_tables(con, sources)):
        return []
    with nullcontext() if is_open(con) else transaction(con):
        return _follow(con, steps, changed)


def rebuild_all(con: duckdb.DuckDBPyConnection) -> None:
    """Run the script that the file holds for other clients, inside a transaction that is open."""
    with _blaming("The views"):
        con.execute(";".join(query(con, f"FROM {SCHEMA}.rebuild_statement").column("statement")))


@contextmanager
def unguarded(con: duckdb.DuckDBPyConnection) -> Iterator[None]:
    """Spare each query the guards' hashing. The models must be up to date, and stay so."""
    con.execute(f"SET VARIABLE {NO_CHANGES} = '{SCHEMA}.no_changes'")
    try:
        yield
    finally:
        with suppress(duckdb.Error):  # After a failed write the connection may be past use.
            con.execute(f"RESET VARIABLE {NO_CHANGES}")
