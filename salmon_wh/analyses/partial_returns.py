"""The warning for a stock whose reported returns leave out some of its catch."""

from duckdb import DuckDBPyConnection

from salmon_wh.warehouse.results import Note
from salmon_wh.warehouse.rows import query


def partial_returns(con: DuckDBPyConnection, stock: str | None, consequence: str) -> list[Note]:
    sql = "SELECT DISTINCT covers FROM reported_return WHERE stock = ? AND covers IS NOT NULL ORDER BY covers"
    return [
        Note(f"The reported returns are the {covers} alone, and not whole runs. {consequence}", True)
        for (covers,) in query(con, sql, [stock])
    ]
