"""The stored forecasts, with their hindcasts, skill and regressions."""

from collections.abc import Iterator

from salmon_wh.output.content import BLACK, BLUE, SKY, Chart, Item, Section, Series, Table, Text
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


def _charts(rows: Rows) -> Iterator[Chart]:
    for (title,), own in latest_groups(rows, "forecast"):
        years, estimates = ([row[name] for row in own] for name in ("year", "estimate"))
        above, below = ([abs(row[side] - row["estimate"]) for row in own] for side in ("upper", "lower"))
        yield Chart(
            None,
            f"Hindcasts and forecast: {title}",
            "Each year is forecast from earlier years alone. Whiskers are the limits.",
            "Year",
            "Fish",
            [
                Series("Actual", "bars", years, [row["actual"] for row in own], SKY),
                Series(
                    "Forecast", "points", years, estimates, BLACK if len(own) > 1 else BLUE, above, errors_below=below
                ),
            ],
        )


def section(scope: Scope) -> Section:
    if not scope.has("result_season"):
        return Section("Forecasts", by_stock=False)
    asked = scope.rows(
        f"""SELECT result_id, series || ': ' || description AS heading, is_stale
        FROM result_status JOIN result_season USING (result_id)
        WHERE is_latest AND scenario = {literal(scope.scenario)} AND {scope.of_stocks}
        ORDER BY series, year, result_id"""
    )
    items: list[Item] = []
    for result_id, heading, is_stale in asked:
        items.append(Text(f"{heading}. Result {result_id}."))
        if is_stale:
            items.append(
                Text(f"Result {result_id} is STALE: its inputs have changed. salmon-wh rerun renews it.", "warning")
            )
        for note, is_warning in scope.rows(
            f"SELECT note, is_warning FROM result_note WHERE result_id = {result_id} ORDER BY position"
        ):
            items.append(Text(f"Result {result_id}: {note}", "warning") if is_warning else Text(note, "point"))

    def rows(table: str, columns: str, test: str = "true", order: str = "own.rowid") -> Rows:
        return scope.rows(
            f"""SELECT series || ', ' || season.year || ' (result ' || result_id || ')' AS forecast, {columns}
            FROM {table} AS own JOIN result_season AS season USING (result_id)
            WHERE list_contains({asked.column("result_id")}::INTEGER[], result_id) AND {test}
            ORDER BY result_id, {order}"""
        )

    def table(title: str, caption: str, found: Rows, in_report: bool = True) -> Table:
        return Table.of(title, caption, found, _HEADINGS, split_by=["forecast"], in_report=in_report)

    now, numbers = "own.year = season.year", "estimate, lower, upper"
    totals = rows("result_forecast", f"own.year, {numbers}, actual", "is_chosen AND age = 'total'")
    items += [
        table(
            "Forecast",
            "The total's limits are not the sums of the ages'.",
            rows("result_forecast", f"age, method AS model, {numbers}", f"is_chosen AND {now}"),
        ),
        *_charts(totals),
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
