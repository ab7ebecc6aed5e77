"""Which figures each stock has in each year."""

from duckdb import DuckDBPyConnection

from salmon_wh.warehouse.rows import Rows, query

SERIES = ("Spawners", "Catches", "Returns by age", "Brood recruits")


def known(con: DuckDBPyConnection, scenario: str, stocks: list[str]) -> Rows:
    """A row for each stock, series and year that is wholly known. With no `stocks`, of all."""
    sql = """SELECT stock, ($3)[place] AS series, year, coalesce(bool_or(is_filled), false) AS is_filled FROM (
            SELECT scenario, stock, 1 AS place, year, spawners AS fish, is_filled FROM by_scenario.escapement
            UNION ALL SELECT scenario, stock, 2, year, fish, is_filled FROM by_scenario.catch_by_stock
            UNION ALL SELECT scenario, stock, 3, year, fish, is_filled FROM by_scenario.return_by_age
            UNION ALL SELECT scenario, stock, 4, brood_year, recruits, len(filled_ages) > 0 FROM by_scenario.brood_table
        ) WHERE scenario = $1 AND (len($2::VARCHAR[]) = 0 OR list_contains($2::VARCHAR[], stock))
        GROUP BY stock, place, year HAVING count(fish) = count(*) ORDER BY stock, place, year"""
    return query(con, sql, [scenario, stocks, list(SERIES)])
