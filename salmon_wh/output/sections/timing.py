"""Run timing: each season's curve, the average curve, and what covariates explain."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

from salmon_wh import defaults
from salmon_wh.output.content import BLACK, BLUE, GREY, PALETTE, RED, Chart, Item, Part, Section, Series, Table
from salmon_wh.output.grouping import Record, groups, latest_groups
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse.rows import Rows

ORDER = 8
_KEY = ("stock", "fishery", "species")
_MOST_CURVES = 12
_HEADINGS = {
    **{f"day_{share}": (f"{share}% by", "plain") for share in (5, 25, 50, 75, 95)},
    **{name: (name.capitalize(), "ratio") for name in ("lower", "upper", "correlation")},
    "share": ("Share (%)", "percent"),
    "mean_day": ("Mean day", "ratio"),
    "sd_days": ("SD (days)", "ratio"),
    "se": ("SE (days)", "ratio"),
    "is_cut_short": ("Seems cut short", "general"),
    "n": ("Years", "plain"),
    "logistic_r_squared": ("Logistic R squared", "ratio"),
}


def _title(key: tuple[Any, ...]) -> str:
    from salmon_wh.analyses.inseason import timing

    return str(timing.Series("", *key))


def _named(rows: Rows) -> Rows:
    """With one column, series, in place of the three that it starts with."""
    return Rows(["series", *rows.columns[3:]], [(_title(row[:3]), *row[3:]) for row in rows])


def _curves(title: str, days: list[Record], average: list[Record]) -> Iterator[Chart]:
    seasons = list(groups(days, "year"))[-_MOST_CURVES:]
    styles: Any = cycle((kind, colour) for kind in ("line", "dashes") for colour in PALETTE[:6])
    curves = [
        Series(str(year), kind, [row["day"] for row in own], [row["share_to_date"] for row in own], colour)
        for ((year,), own), (kind, colour) in zip(seasons, styles, strict=False)
    ]
    caption = "The share that had come by each day, in the latest seasons. A curve to the left is an early run."
    yield Chart(
        None, f"Timing by season: {title}", caption, "Day of the year", "Share to date", curves, y_shown="percent"
    )
    shares = [row["share"] for row in average]
    band = [
        Series(name, "line" if colour == BLACK else "dashes", [row[column] for row in average], shares, colour)
        for name, column, colour in (
            ("Mean day", "mean_day", BLACK),
            (f"{defaults.TIMING_LEVEL:.0%} limits of the mean", "lower", BLUE),
            ("", "upper", BLUE),
            ("Earliest and latest", "earliest", GREY),
            ("", "latest", GREY),
        )
    ]
    caption = "The day by which each share had come. The outer lines show how early or late a season has been."
    yield Chart(None, f"Average timing: {title}", caption, "Day of the year", "Share to date", band, y_shown="percent")


def _relations(related: Rows, pairs: Rows) -> Iterator[Chart]:
    import numpy as np

    points = dict(groups(pairs, *_KEY, "measure", "covariate"))
    for key, own in latest_groups(related, *_KEY):
        best = min(own, key=lambda row: row["p_value"] or 0)
        rows = points[(*key, best["measure"], best["covariate"])]
        x = [row["covariate_value"] for row in rows]
        along, is_share = np.linspace(min(x), max(x), 30), best["logistic_slope"] is not None
        fitted = best["intercept"] + best["slope"] * along
        if is_share:
            fitted = 1 / (1 + np.exp(-best["logistic_intercept"] - best["logistic_slope"] * along))
        yield Chart(
            None,
            f"{best['measure'].capitalize()} against {best['covariate']}: {key[0] if is_share else _title(key)}",
            f"Correlation {best['correlation']:.2f}."
            + f" The closest of the {len(own)} that were tried." * (len(own) > 1),
            best["covariate"],
            best["measure"].capitalize(),
            [
                Series(
                    "Years",
                    "points",
                    x,
                    [row["value"] for row in rows],
                    BLUE,
                    labels=[str(row["year"]) for row in rows],
                ),
                Series("Logistic curve" if is_share else "Straight line", "line", along.tolist(), fitted.tolist(), RED),
            ],
            x_shown="general",
            y_shown="percent" if is_share else "general",
            y_least=0 if is_share else min(min(row["value"] for row in rows), fitted.min()) // 5 * 5,
        )


def section(scope: Scope) -> Section:
    is_dated = scope.has("daily_count", "period_count", "reported_curve") or scope.rows(
        "FROM catch WHERE date NOTNULL LIMIT 1"
    )
    if not is_dated and not scope.has("covariate"):
        return Section("Run timing", by_stock=False)
    from salmon_wh.analyses.inseason.timing import with_band

    def rows(view: str, columns: str, test: str = "") -> Rows:
        return scope.rows(f"SELECT {', '.join(_KEY)}, {columns} FROM {scope.view(view)} {test} ORDER BY ALL")

    average = rows("average_timing", "share, years, mean_day, se, earliest, latest", "WHERE years > 1")
    average = with_band(average.to_dicts(), defaults.TIMING_LEVEL) if average else average
    days = dict(groups(rows("timing_day", "year, day, share_to_date", "WHERE share_to_date IS NOT NULL"), *_KEY))
    items: list[Item] = [
        chart for key, own in latest_groups(average, *_KEY) for chart in _curves(_title(key), days[key], own)
    ]
    related = rows("covariate_relation", "* EXCLUDE (stock, fishery, species)")
    shown = ["stock", "fishery", "measure", "covariate", "n", "correlation", "p_value", "slope", "logistic_r_squared"]
    seasons = rows(
        "season_timing", "* EXCLUDE (stock, fishery, species) REPLACE (nullif(is_cut_short, false) AS is_cut_short)"
    )
    daily = (
        rows("timing_day", "date, fish, moving_average, fish_to_date, share_to_date")
        if scope.is_workbook
        else Rows(_KEY, [])
    )
    items += [
        Table.of(
            "Run timing",
            "In days of the year: the first by which each share had come.",
            _named(seasons),
            _HEADINGS,
            split_by=["series"],
            part=Part.tables,
        ),
        Table.of(
            "Average timing",
            f"With {defaults.TIMING_LEVEL:.0%} limits of the mean day.",
            _named(average),
            _HEADINGS,
            in_report=False,
        ),
        Table.of(
            "Daily timing",
            "The moving average is of three days.",
            _named(daily),
            {"share_to_date": ("Share to date (%)", "percent"), "moving_average": ("Moving average (fish)", "fish")},
            in_report=False,
        ),
        *_relations(related, rows("covariate_pair", "measure, covariate, year, value, covariate_value")),
        Table.of(
            "Covariates",
            "P-values make no allowance for the number tried.",
            Rows(shown, [tuple(map(row.get, shown)) for row in related.to_dicts()]),
            _HEADINGS,
        ),
    ]
    return Section("Run timing", items, by_stock=False)
