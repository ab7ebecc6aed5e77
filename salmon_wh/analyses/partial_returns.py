"""Findings for a stock whose recruits leave out fish."""

from duckdb import DuckDBPyConnection

from salmon_wh.findings import Finding, finding
from salmon_wh.warehouse import reads, renaming


@reads.recorded("what the returns cover")
def partial_returns(con: DuckDBPyConnection, stock: str | None, code: str) -> list[Finding]:
    if not reads.has_rows(con, "reported_return"):
        return []
    sql = renaming.reading(con, "SELECT DISTINCT stock, covers FROM reported_return WHERE covers IS NOT NULL")
    return [finding(code, covers=covers) for (covers,) in reads.of_stock(con, sql, stock)]


@reads.recorded("reported returns")
def empty_years(con: DuckDBPyConnection, stock: str, broods: list[int]) -> list[Finding]:
    """Years in which a reported table has no fish at any age. They were more likely unmonitored than empty."""
    sql = """SELECT stock, year, list(DISTINCT year - total_age) FILTER (WHERE is_usual)
        FROM (SELECT *, sum(fish) OVER (PARTITION BY stock, year, load_id) AS total,
                sum(fish) OVER (PARTITION BY stock, age) > 0.01 * sum(fish) OVER (PARTITION BY stock) AS is_usual
            FROM reported_return_cell)
        GROUP BY stock, year HAVING arg_max(total, load_id) = 0"""
    rows = reads.of_stock(con, sql, stock) if reads.has_rows(con, "reported_return") else []
    return [
        finding("zero-return-year", year=year, broods=lowered)
        for year, parents in rows
        if (lowered := {*(parents or ())} & {*broods})
    ]


@reads.recorded("hatchery shares")
def hatchery_fish(con: DuckDBPyConnection, stock: str, scenario: str, broods: list[int] | None) -> list[Finding]:
    """A note for a stock whose recruits leave out hatchery fish."""
    sql = "SELECT DISTINCT stock FROM by_scenario.natural_share WHERE scenario = $scenario"
    if not reads.has_rows(con, "natural_share") or not reads.of_stock(con, sql, stock, scenario):
        return []
    sql = """SELECT stock, year, hatchery_share FROM by_scenario.spawner_origin
        WHERE scenario = $scenario AND hatchery_share IS NOT NULL"""
    shares = [share for year, share in reads.of_stock(con, sql, stock, scenario) if broods is None or year in broods]
    return [finding("natural-origin-recruits", share=sum(shares) / len(shares) if shares else None)]
