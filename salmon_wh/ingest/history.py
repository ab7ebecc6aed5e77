"""How a load stands to the earlier ones: the same, a correction of one, or more of the same fish."""

from collections.abc import Iterator
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from salmon_wh.errors import Choice, Fault
from salmon_wh.findings import Finding, finding
from salmon_wh.warehouse import catalog, files, loads
from salmon_wh.warehouse.models import SCHEMA
from salmon_wh.warehouse.rows import query, scalar


class Earlier(NamedTuple):
    load_id: int
    source: str
    format: str
    options: str
    sha256: str
    recipe: str
    rows_read: int
    rows_loaded: int
    rows_set_aside: int


def in_force(con: DuckDBPyConnection) -> list[Earlier]:
    names = ", ".join(Earlier._fields)
    return [Earlier(*row) for row in query(con, f"SELECT {names} FROM data_load WHERE status = 'active' ORDER BY 1")]


def _sharing_keys(con: DuckDBPyConnection, table: str, load_id: int) -> list[int]:
    """The other loads that this one overrides in a table where the later load wins."""
    key = catalog.tables()[table].wins_within
    if not key or not scalar(con, f"SELECT EXISTS (FROM main.{table} WHERE load_id <> {load_id})"):
        return []
    same = " AND ".join(f"new.{name} IS NOT DISTINCT FROM old.{name}" for name in key)
    sql = f"""SELECT DISTINCT old.load_id FROM main.{table} AS old
        SEMI JOIN (FROM main.{table} WHERE load_id = {load_id}) AS new ON {same} WHERE old.load_id <> {load_id}"""
    return query(con, sql).column("load_id")


def outdated(con: DuckDBPyConnection) -> list[int]:
    """The loads that an earlier release may have misread."""
    return [] if files.is_published(con) else query(con, f"FROM {SCHEMA}.outdated_load").column("load_id")


def has_same_catches(con: DuckDBPyConnection, one: int, other: int) -> bool:
    """True if two loads of one file take the same catches from the same lines, under whatever names."""
    sql = f"""SELECT count(*) = 2 AND count(DISTINCT figures) = 1 FROM (
        SELECT sum(hash(sheet, line, fish)) AS figures FROM main.catch
        WHERE load_id IN ({one}, {other}) GROUP BY load_id HAVING max(fish) > 0)"""
    return bool(scalar(con, sql))


def covering_the_same(con: DuckDBPyConnection, tables: list[str], load_id: int) -> set[int]:
    overlapping = {other for table in tables for other, _, _ in loads.overlaps(con, table, load_id)}
    return overlapping | {other for table in tables for other in _sharing_keys(con, table, load_id)}


def _source(con: DuckDBPyConnection, load_id: int) -> str:
    return str(scalar(con, "SELECT source FROM data_load WHERE load_id = ?", [load_id]))


def double_counts(con: DuckDBPyConnection, tables: list[str], load_id: int, sheets: int) -> Iterator[Fault]:
    """Fish that another load also covers, or another of this load's sheets."""
    for table in tables:
        for other, sheet, line in loads.overlaps(con, table, load_id):
            source = _source(con, other)
            corrects = Choice(f"This file corrects load {other} ({source}).", {"replaces": other})
            adds = Choice(f"It holds other fish than load {other}, and is added to it.", {"append": True})
            yield Fault.of("overlaps-a-load", corrects, adds, load_id=other, source=source).at(sheet, line)
    for table in tables if sheets > 1 else ():
        for other_sheet, sheet, line in loads.overlapping_sheets(con, table, load_id):
            yield Fault.of("overlaps-a-sheet", other_sheet=other_sheet).at(sheet, line)


def overrides(con: DuckDBPyConnection, tables: list[str], load_id: int) -> list[Finding]:
    others = sorted({other for table in tables for other in _sharing_keys(con, table, load_id)})
    sql = f"""SELECT count(*) FROM (FROM reported_estimate WHERE load_id = {load_id} AND fish IS NULL) AS new
        SEMI JOIN (FROM reported_estimate WHERE load_id <> {load_id} AND fish IS NOT NULL)
            USING (stock, year, quantity)"""
    blanks = scalar(con, sql) if others and "reported_estimate" in tables else 0
    return [finding("overrides-a-load", load_id=each, source=_source(con, each), blanks=blanks) for each in others]


def winter_runs(con: DuckDBPyConnection, tables: list[str], load_id: int) -> list[Finding]:
    """A warning if the load's fish come on both sides of New Year, and nothing says when their year starts."""
    days = " UNION ALL ".join(
        f"""SELECT stock, date FROM main.{table} WHERE load_id = {load_id} AND fish > 0 AND year = year(date)
            AND dayofyear(date) NOT BETWEEN 31 AND 335"""
        for table in ("daily_count", "period_count", "survey")
        if table in tables
    )
    sql = f"""SELECT DISTINCT stock FROM ({days}) WHERE NOT EXISTS (FROM assumption WHERE name = 'run_year_starts')
        GROUP BY stock, year(date + 31) HAVING count(DISTINCT year(date)) = 2 ORDER BY stock"""
    stocks = query(con, sql).column("stock") if days else []
    return [finding("load-spans-new-year", stocks=stocks)] if stocks else []
