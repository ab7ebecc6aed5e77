"""The stored forecasts, with their hindcasts, skill and regressions."""

from collections.abc import Iterator

from salmon_wh.findings import finding
from salmon_wh.output import prose
from salmon_wh.output.content import BLACK, BLUE, SKY, Chart, Item, Part, Section, Series, Table, Text
from salmon_wh.output.grouping import latest_groups
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse.quoting import literal
from salmon_wh.warehouse.rows import Rows

ORDER = 1
_FISH = ("estimate", "lower", "upper", "actual", "mean_error", "harvest")
_HEADINGS = {
    **{name: (f"{name.replace('_', ' ').capitalize()} (fish)", "fish") for name in _FISH},
    **{name: (name.upper(), shown) for name, shown in (("mae", "fish"), ("rmse", "fish"), ("mase", "ratio"))},
    **{name: (f"{name.upper()} (%)", "percent") for name in ("mpe", "mape")},
    "coverage": ("Within limits (%)", "percent"),
    "weight": ("Weight (%)", "percent"),
    "mean_rank": ("Mean rank", "ratio"),
    "half_width": ("95% half-width", "general"),
    "r_squared": ("R squared", "general"),
    "f_to_enter": ("F to enter", "ratio"),
    "residual_se": ("Residual SE", "general"),
}


def charts(rows: Rows) -> Iterator[Chart]:
    for (title,), own in latest_groups(rows, "forecast"):
        years, estimates = ([row[name] for row in own] for name in ("year", "estimate"))
        yield Chart(
            None,
            f"Hindcasts and forecast: {title}",
            "The nearer each point is to the top of its bar, the better that year was forecast from earlier years "
            "alone. The last point is the forecast, and whiskers are the limits.",
            "Year",
            "Fish",
            [
                Series("Actual", "bars", years, [row["actual"] for row in own], SKY),
                Series("Forecast", "points", years, estimates, BLACK if len(own) > 1 else BLUE).with_limits(own),
            ],
        )


def _rows(scope: Scope, numbers: list[int], table: str, columns: str, test: str, order: str = "own.rowid") -> Rows:
    return scope.rows(
        f"""SELECT series || ', ' || season.year || ' (result ' || result_id || ')' AS forecast, {columns}
        FROM {table} AS own JOIN result_season AS season USING (result_id)
        WHERE list_contains({numbers}::INTEGER[], result_id) AND {test} ORDER BY result_id, {order}"""
    )


def totals(scope: Scope, numbers: list[int]) -> Rows:
    """Each forecast of the total, after its hindcasts."""
    columns = "own.year, estimate, lower, upper, actual"
    return _rows(scope, numbers, "result_forecast", columns, "is_chosen AND age = 'total'", "own.year")


def section(scope: Scope) -> Section:
    if not scope.has("result_season"):
        return Section("Forecasts", by_stock=False)
    asked = scope.rows(
        f"""SELECT result_id, series || ': ' || description AS heading, is_stale
        FROM {scope.latest_results} JOIN result_season USING (result_id)
        WHERE scenario = {literal(scope.scenario)} AND {scope.of_stocks}
        ORDER BY series, year, result_id"""
    )
    items: list[Item] = []
    for result_id, heading, is_stale in asked:
        items.append(Text(f"{heading} (result {result_id})."))
        if is_stale:
            items.append(prose.warning(finding("report-of-stale-result", result=result_id)))
        items += prose.noted(scope.notes[result_id], about=f"Result {result_id}: ")

    def rows(table: str, columns: str, test: str = "true", order: str = "own.rowid") -> Rows:
        return _rows(scope, asked.column("result_id"), table, columns, test, order)

    def table(title: str, caption: str, found: Rows, in_report: bool = True) -> Table:
        part = None if title == "Forecast" else Part.tables
        return Table.of(title, caption, found, _HEADINGS, split_by=["forecast"], in_report=in_report, part=part)

    now, numbers = "own.year = season.year", "estimate, lower, upper"
    items += [
        table(
            "Forecast",
            "See which ages carry the run. The total's limits are not the sums of the ages'.",
            rows("result_forecast", f"age, method AS model, {numbers}", f"is_chosen AND {now}"),
        ),
        *charts(totals(scope, asked.column("result_id"))),
        table(
            "Forecast skill",
            "Errors of the hindcasts of the total. A positive error is a forecast that was too high.",
            rows("result_skill", "own.* EXCLUDE (result_id)"),
        ),
        table(
            "Forecast regressions",
            "R squared, F and the residual SE are those at each step.",
            rows("result_term", "own.* EXCLUDE (result_id)"),
        ),
        table(
            "Ensemble weights",
            "Each model's forecast and weight.",
            rows(
                "result_forecast", "age, model, estimate, weight", f"weight IS NOT NULL AND {now}", "age, weight DESC"
            ),
            False,
        ),
        table(
            "Hindcasts",
            "Each model's forecast of each year.",
            rows("result_forecast", f"own.year, age, model, {numbers}, actual"),
            False,
        ),
    ]
    return Section("Forecasts", items, by_stock=False)
