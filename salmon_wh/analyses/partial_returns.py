"""Warnings for a stock whose reported returns leave out fish."""

from duckdb import DuckDBPyConnection

from salmon_wh.findings import Finding
from salmon_wh.phrases import spans
from salmon_wh.warehouse import renaming
from salmon_wh.warehouse.results import Note, finding
from salmon_wh.warehouse.rows import holds, query


def partial_returns(con: DuckDBPyConnection, stock: str | None, consequence: str) -> list[Finding]:
    sql = "SELECT DISTINCT covers FROM reported_return WHERE stock = ? AND covers IS NOT NULL ORDER BY covers"
    return [
        finding(
            "data",
            f"The reported returns are the {covers} alone, and not whole runs. {consequence}",
            None,
            "Load whole runs, or the rest of the catch.",
            is_serious=True,
        )
        for (covers,) in query(con, renaming.reading(con, sql), [stock])
    ]


def empty_years(con: DuckDBPyConnection, stock: str, broods: list[int]) -> list[Finding]:
    """Years in which a reported table has no fish at any age. They were more likely unmonitored than empty."""
    if not query(con, "FROM reported_return LIMIT 1"):
        return []
    sql = """SELECT year, list(DISTINCT year - total_age) FILTER (WHERE list_contains($2, year - total_age)
        AND is_usual)
        FROM (SELECT *, sum(fish) OVER (PARTITION BY year, load_id) AS total,
                sum(fish) OVER (PARTITION BY age) > 0.01 * sum(fish) OVER () AS is_usual
            FROM reported_return_cell WHERE stock = $1)
        GROUP BY year HAVING arg_max(total, load_id) = 0 ORDER BY year"""
    return [
        finding(
            "data",
            f"The reported return of {year} is zero at every age, which lowers the broods of {spans(own)}.",
            len(own),
            "If it was not monitored, leave those cells blank.",
        )
        for year, own in query(con, sql, [stock, broods])
        if own
    ]


def hatchery_fish(con: DuckDBPyConnection, stock: str, scenario: str, broods: list[int] | None) -> list[Finding]:
    """A note for a stock whose recruits leave out hatchery fish. A copy that an earlier release published has none."""
    if not holds(con, "natural_share") or not query(con, "FROM by_scenario.natural_share LIMIT 1"):
        return []
    sql = """SELECT avg(hatchery_share) FILTER (WHERE coalesce(list_contains($3::INTEGER[], year), true))
        FROM by_scenario.spawner_origin WHERE stock = $1 AND scenario = $2
        HAVING EXISTS (FROM by_scenario.natural_share WHERE stock = $1 AND scenario = $2)"""
    return [
        Note(
            "Reconstructed recruits are of natural origin. Spawners are of both origins"
            + (f", and {share:.0%} of them are hatchery fish on average." if share else ".")
        )
        for (share,) in query(con, sql, [stock, scenario, broods])
    ]
