"""Abundance from catch: catchability, each year's catch rate, and the escapement that no counter saw."""

from collections.abc import Iterator

from salmon_wh.output.content import BLACK, BLUE, ORANGE, RED, SKY, Chart, Item, Section, Series, Table
from salmon_wh.output.grouping import groups
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse.rows import Rows

ORDER = 22
_HEADINGS = {
    "n": ("Days", "plain"),
    "fish": ("Escapement (fish)", "fish"),
    "share_interpolated": ("On closed days (%)", "percent"),
    "slope_sd": ("SD of slope", "general"),
    "catch_rate_sd": ("SD of rate", "general"),
    "residual_se": ("Residual SE (fish)", "fish"),
    "f": ("F", "ratio"),
    "t": ("t", "ratio"),
    "r_squared": ("R squared", "ratio"),
    "observed_rate": ("Observed rate (%)", "percent"),
    "exploitation_rate": ("Implied rate (%)", "percent"),
}


def _last_season(rows: Rows) -> Iterator[Chart]:
    for (stock, year), own in groups(rows, "stock", "year"):
        days = [row["day"] for row in own]
        series = [
            Series(name, "bars", days, [row[column] for row in own], colour)
            for name, column, colour in (
                ("Catch", "catch", ORANGE),
                ("Counted", "counted", BLUE),
                ("Estimated escapement", "estimated", SKY),
            )
        ]
        yield Chart(
            stock,
            f"Daily abundance, {year}",
            "By the day in the fishery. The pale bars are fish that no counter saw.",
            "Date",
            "Fish",
            series,
            x_shown="day",
        )


def _catchability(points: Rows, trends: Rows) -> Iterator[Chart]:
    import numpy as np

    curves = {row["stock"]: row for row in trends.to_dicts() if row["is_used"]}
    for (stock,), own in groups(points, "stock"):
        efforts = [row["effort"] for row in own]
        series = [Series("Days", "points", efforts, [row["catchability"] for row in own], BLUE)]
        if curve := curves.get(stock):
            along = np.linspace(min(each for each in efforts if each > curve["effort_over"]), max(efforts), 30)
            series.append(
                Series(
                    "Power curve of open days",
                    "line",
                    along.tolist(),
                    (curve["scale"] / along ** curve["decline"]).tolist(),
                    RED,
                )
            )
        caption = "Catchability is the share of the day's fish that one unit of effort takes."
        yield Chart(stock, "Catchability against effort", caption, "Effort", "Catchability", series, y_shown="general")


def _by_effort(rows: Rows) -> Iterator[Chart]:
    for (stock,), own in groups(sorted(rows.to_dicts(), key=lambda row: row["effort"]), "stock"):
        efforts = [row["effort"] for row in own]
        series = [
            Series("Observed", "points", efforts, [row["observed_rate"] for row in own], BLACK),
            Series("Fitted", "line", efforts, [row["exploitation_rate"] for row in own], RED),
        ]
        caption = "The curve gives the rate in years with no other estimate."
        yield Chart(
            stock, "Exploitation rate against effort", caption, "Effort", "Exploitation rate", series, y_shown="percent"
        )


def section(scope: Scope) -> Section:
    if not scope.assumes("abundance_from_fishery", "exploitation_from_effort"):
        return Section("Abundance from catch")

    def rows(view: str, columns: str, test: str = "") -> Rows:
        return scope.rows(f"SELECT stock, {columns} FROM {scope.view(view)} {test} ORDER BY ALL")

    beyond = rows(
        "escapement_beyond_counts",
        "year, first_date, last_date, open_days, closed_days, catch, fish, se, share_interpolated",
    )
    rates = rows("catch_rate", "year, n, slope, slope_sd, catch_rate, catch_rate_sd, residual_se")
    trends = rows("catchability_trend", "effort_over, is_used, n, slope, r_squared, t, p_value, scale, decline")
    yearly = rows("escapement_from_effort", "year, catch, effort, observed_rate, exploitation_rate, fish, se")
    latest = rows(
        "daily_abundance",
        """year, date - make_date(year, 1, 1) + 1 - leap_day(date) AS day, catch,
        escapement * (method = 'counted')::INTEGER AS counted, escapement - counted AS estimated""",
        "QUALIFY year = max(year) OVER (PARTITION BY stock)",
    )
    items: list[Item] = [
        *_last_season(latest),
        Table.of(
            "Escapement beyond the counts",
            "Days after the counter was out, or with none. Nothing is added after the last open day.",
            beyond,
            _HEADINGS,
        ),
        *(
            Chart(
                stock,
                "Catch and escapement beyond the counts",
                "See how many fish escaped uncounted, beside the catch. Whiskers are one standard error.",
                "Year",
                "Fish",
                [
                    Series("Catch", "bars", years, values("catch"), ORANGE),
                    Series("Escapement", "bars", years, values("fish"), SKY, values("se")),
                ],
                side_by_side=True,
            )
            for stock, years, values in scope.yearly(beyond)
        ),
        *(
            Chart(
                stock,
                "Catch rate",
                "The share of an open day's fish that is caught, with one SD.",
                "Year",
                "Catch rate",
                [Series("Catch rate", "points", years, values("catch_rate"), BLUE, values("catch_rate_sd"))],
                y_shown="percent",
            )
            for stock, years, values in scope.yearly(rates)
        ),
        Table.of(
            "Catch rate",
            "Abundance on catch, through the origin, on the open days that have a count.",
            rates,
            _HEADINGS,
        ),
        Table.of(
            "Equal slopes",
            "A small p means that each year needs its own slope.",
            rows("catch_rate_test", "common_slope, f, df, error_df, p_value"),
            _HEADINGS,
        ),
        *_catchability(rows("observed_abundance", "effort, catchability", "WHERE catchability > 0"), trends),
        Table.of(
            "Catchability",
            "The straight line on effort, and the power curve scale / effort^decline.",
            trends,
            _HEADINGS,
        ),
        Table.of(
            "Lag",
            "Correlation of the catch with the count some days later.",
            rows("abundance_lag", "lag, days, correlation, is_best"),
            _HEADINGS,
        ),
        *_by_effort(yearly),
        Table.of("Yearly effort", "The escapement that each year's catch and effort imply.", yearly, _HEADINGS),
        Table.of(
            "Daily abundance",
            "Catch and escapement by the day in the fishery.",
            rows("daily_abundance", "date, effort, catch, escapement, abundance, method"),
            in_report=False,
        ),
    ]
    return Section("Abundance from catch", items)
