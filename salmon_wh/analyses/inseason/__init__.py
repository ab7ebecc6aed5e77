"""Abundance from catch (Parker and Rogers 1984): the tables of the views that extend a stock's counts."""

from duckdb import DuckDBPyConnection

from salmon_wh.analyses import check
from salmon_wh.analyses.tables import Tables
from salmon_wh.commands import Step
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding, finding
from salmon_wh.warehouse import names
from salmon_wh.warehouse.rows import Rows, query

_TABLES = {
    "Escapement from the catch": (
        "escapement_beyond_counts",
        "year, first_date, last_date, lag, open_days, closed_days, catch, fish AS escapement, se, share_interpolated",
    ),
    "Abundance on catch": ("catch_rate", "year, n, slope, slope_sd, catch_rate, catch_rate_sd, residual_se"),
    "Test of equal slopes": ("catch_rate_test", "common_slope, f, df, error_df, p_value"),
    "Catchability on effort": ("catchability_trend", "effort_over, n, slope, r_squared, t, p_value, scale, decline"),
    "Lags": ("abundance_lag", "lag, days, correlation, is_best"),
    "Escapement from yearly effort": (
        "escapement_from_effort",
        "year, catch, effort, observed_rate, exploitation_rate, fish AS escapement, se",
    ),
}


def compute(con: DuckDBPyConnection, stock: str | None, year: int | None, scenario: str) -> Tables:
    stock, scenario = stock and names.find(con, "stock", stock), names.find(con, "scenario", scenario)

    def rows(view: str, columns: str) -> Rows:
        of_year = f"AND year = {int(year)}" if year and columns.startswith("year") else ""
        source = f"FROM by_scenario.{view} WHERE scenario = ? AND stock = coalesce(?, stock) {of_year}"
        return query(con, f"SELECT stock, {columns} {source} ORDER BY ALL", [scenario, stock])

    tables = {title: rows(*each) for title, each in _TABLES.items()}
    doubts: dict[tuple[str | None, str], list[Finding]] = {}
    for each in check.findings(con, "abundance") if scenario == "base" else ():
        if stock in (None, each.place.subject) and each.place.year and year in (None, each.place.year):
            doubts.setdefault((each.place.subject, each.code + each.values_as_json()), []).append(each)
    notes = [
        finding("abundance-audit", stock=name, years=[each.place.year for each in alike], audit=alike[0])
        for (name, _), alike in doubts.items()
    ]
    if not any(tables.values()) and not notes:
        raise CannotEstimate.of("no-abundance-from-catch", step=Step("inseason", "STOCK", {"fishery": "NAME"}))
    used = rows("escapement", "year, method").to_dicts()
    for (name,) in sorted({row[:1] for row in tables["Escapement from the catch"]}):
        estimates = [row for row in tables["Escapement from the catch"].to_dicts() if row["stock"] == name]
        if unknown := [row["year"] for row in estimates if row["escapement"] is None]:
            notes.append(finding("no-estimate-from-catch", stock=name, years=unknown))
        added = {row["year"] for row in used if row["stock"] == name and "catch" in row["method"]}
        if unused := {row["year"] for row in estimates} - added - set(unknown):
            notes.append(finding("estimate-from-catch-unused", stock=name, years=unused))
    notes.append(finding("fish-after-last-opening"))
    title = "Abundance from catch." if scenario == "base" else f"Abundance from catch, scenario {scenario}."
    return Tables(title, dict(sorted(tables.items(), key=lambda each: not each[1])), notes)
