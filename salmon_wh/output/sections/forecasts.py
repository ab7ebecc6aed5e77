"""The stored forecasts, with their hindcasts, skill and regressions."""

from collections.abc import Iterator

from salmon_wh.output.charts import BLACK, BLUE, SKY, Chart, Series
from salmon_wh.output.content import Item, Part, Section, Table, Text, in_fish, in_percent, shown_as
from salmon_wh.output.grouping import latest_groups
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse.quoting import literal
from salmon_wh.warehouse.rows import Rows

SECTION = Section("Forecasts", order=1, by_stock=False)
_HEADINGS = {
    **in_fish("estimate", "lower", "upper", "actual", "mean_error", "harvest"),
    **in_percent("weight", mpe="MPE", mape="MAPE", coverage="Within limits"),
    **shown_as("fish", mae="MAE", rmse="RMSE"),
    **shown_as("ratio", mase="MASE", mean_rank="Mean rank", f_to_enter="F to enter"),
    **shown_as("general", half_width="95% half-width", r_squared="R squared", residual_se="Residual SE"),
}


def charts(rows: Rows) -> Iterator[Chart]:
    caption = (
        "The nearer each point is to the top of its bar, the better that year was forecast from earlier years "
        "alone. The last point is the forecast, and whiskers are the limits."
    )
    for (title,), years in latest_groups(rows, "forecast"):
        actual = Series.of("Actual", "bars", years, "year", "actual", SKY)
        forecast = Series.of("Forecast", "points", years, "year", "estimate", BLACK if len(years) > 1 else BLUE)
        series = [actual, forecast.with_limits(years)]
        yield Chart(None, f"Hindcasts and forecast: {title}", caption, "Year", "Fish", series)


def _rows(scope: Scope, numbers: list[int], table: str, columns: str, test: str, order: str) -> Rows:
    return scope.rows(
        f"""SELECT series || ', ' || season.year || ' (result ' || result_id || ')' AS forecast, {columns}
        FROM {table} AS own JOIN result_season AS season USING (result_id)
        WHERE list_contains({numbers}::INTEGER[], result_id) AND {test} ORDER BY result_id, {order}"""
    )


def totals(scope: Scope, numbers: list[int]) -> Rows:
    """Each forecast of the total, after its hindcasts."""
    columns = "own.year, estimate, lower, upper, actual"
    return _rows(scope, numbers, "result_forecast", columns, "is_chosen AND age = 'total'", "own.year")


def items(scope: Scope) -> Iterator[Item]:
    if not scope.has("result_season"):
        return
    asked = scope.rows(
        f"""SELECT result_id, series || ': ' || description AS heading
        FROM {scope.latest_results} JOIN result_season USING (result_id)
        WHERE scenario = {literal(scope.scenario)} AND {scope.of_stocks}
        ORDER BY series, year, result_id"""
    )
    for result_id, heading in asked:
        yield Text(f"{heading} (result {result_id}).")
        yield from scope.remarks(result_id, about=f"Result {result_id}: ")

    def rows(table: str, columns: str, test: str = "true", order: str = "own.rowid") -> Rows:
        return _rows(scope, asked.column("result_id"), table, columns, test, order)

    def table(title: str, caption: str, rows: Rows, part: Part | None = Part.tables, in_report: bool = True) -> Table:
        return Table.of(title, caption, rows, _HEADINGS, split_by=["forecast"], in_report=in_report, part=part)

    now, every_column = "own.year = season.year", "own.* EXCLUDE (result_id)"
    by_age = rows("result_forecast", "age, method AS model, estimate, lower, upper", f"is_chosen AND {now}")
    caption = "See which ages carry the run. The total's limits are not the sums of the ages'."
    yield table("Forecast", caption, by_age, part=None)
    yield from charts(totals(scope, asked.column("result_id")))
    caption = "Errors of the hindcasts of the total. A positive error is a forecast that was too high."
    yield table("Forecast skill", caption, rows("result_skill", every_column))
    caption = "R squared, F and the residual SE are those at each step."
    yield table("Forecast regressions", caption, rows("result_term", every_column))
    weights = rows("result_forecast", "age, model, estimate, weight", f"weight NOTNULL AND {now}", "age, weight DESC")
    yield table("Ensemble weights", "Each model's forecast and weight.", weights, in_report=False)
    hindcasts = rows("result_forecast", "own.year, age, model, estimate, lower, upper, actual")
    yield table("Hindcasts", "Each model's forecast of each year.", hindcasts, in_report=False)
