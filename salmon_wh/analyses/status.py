"""Every stock's status, by the Wild Salmon Policy or against its goal. The arithmetic is in sql/status/."""

from duckdb import DuckDBPyConnection

from salmon_wh.errors import SalmonError
from salmon_wh.warehouse.rows import Rows, holds, query

VIEWS = {"wsp": "rapid_status", "goals": "goal_review"}
CAUTIONS = {"wsp": "rapid-status-is-a-screen", "goals": "goal-review-is-a-screen"}


def rows(con: DuckDBPyConnection, rules: str, scenario: str, stocks: list[str], year: int | None) -> Rows:
    """In one year, a stock whose series has ended is still listed. With no `stocks`, all are."""
    if rules not in VIEWS:
        raise SalmonError.of("not-a-choice", option="rules", value=rules, choices=list(VIEWS))
    if not holds(con, VIEWS[rules]):
        raise SalmonError.of("copy-without-statuses")
    sql = f"""WITH own AS (
            SELECT stock, year, status, confidence, rule, reason FROM by_scenario.{VIEWS[rules]}
            WHERE scenario = $1 AND (len($2::VARCHAR[]) = 0 OR list_contains($2::VARCHAR[], stock)))
        FROM own WHERE coalesce(year = $3, true)
        UNION ALL SELECT stock, $3, 'data deficient', NULL, 'no data', 'Its last year with a status is ' ||
            max(year) || '.'
        FROM own GROUP BY stock HAVING max(year) < $3 AND (bool_or(year % 2 = $3 % 2) OR count(*) = 1)
        ORDER BY stock, year"""
    if not (statuses := query(con, sql, [scenario, stocks, year])):
        raise SalmonError.of("no-statuses", year=year, is_by_goals=rules == "goals")
    return statuses
