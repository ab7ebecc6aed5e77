"""The goals that have been adopted."""

from duckdb import DuckDBPyConnection

from salmon_wh.warehouse import reads, renaming


@reads.recorded("goal on record")
def on_record(con: DuckDBPyConnection, stock: str, year: int) -> tuple[str, float, float | None] | None:
    """The kind and bounds of the loaded goal that covers a year: of several, the one that starts last."""
    sql = """SELECT kind, lower, upper FROM goal
        WHERE stock = $1 AND coalesce(first_year <= $2, true) AND coalesce(last_year >= $2, true)
        ORDER BY first_year DESC NULLS LAST, load_id DESC, line DESC LIMIT 1"""
    return con.execute(renaming.reading(con, sql), [stock, year]).fetchone()
