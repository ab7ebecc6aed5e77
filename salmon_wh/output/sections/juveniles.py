"""The growth and diet of juveniles."""

from collections.abc import Iterator
from itertools import cycle

from salmon_wh.output.content import PALETTE, Chart, Item, Section, Series, Table
from salmon_wh.output.grouping import bars, distinct, groups, latest_groups
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse.rows import Rows

ORDER = 76
_HEADINGS = {
    "mm_per_day": ("Growth (mm a day)", "ratio"),
    "se": ("SE", "ratio"),
    "circuli_per_mm": ("Circuli per mm", "ratio"),
    "mm_per_circulus": ("mm per circulus", "ratio"),
    "size_class": ("Length (mm)", "general"),
    **{name: (name.capitalize(), "fish") for name in ("examined", "feeding", "stomachs")},
    "share_of_all": ("Of all (%)", "percent"),
    "share_of_feeding": ("Of feeding (%)", "percent"),
    "prey_per_stomach": ("Prey per stomach", "ratio"),
}


def _lines(means: Rows, growth: Rows, x: str, y: str, slope: str) -> Iterator[tuple[str, int, list[Series]]]:
    """For each summer, each age's means and its line, which passes through their centre."""
    slopes = {(row["stock"], row["year"], row["age_group"]): row[slope] for row in growth.to_dicts()}
    for (stock, year), own in latest_groups(means, "stock", "year"):
        series = []
        for colour, ((age,), rows) in zip(
            cycle(PALETTE), groups([row for row in own if row[y] is not None], "age_group")
        ):
            across, up = [row[x] for row in rows], [row[y] for row in rows]
            series.append(Series(f"Age {age}", "points", across, up, colour))
            if (rise := slopes[stock, year, age]) is not None:
                ends = [min(across), max(across)]
                series.append(
                    Series(
                        "",
                        "line",
                        ends,
                        [(sum(up) - rise * sum(across)) / len(up) + rise * end for end in ends],
                        colour,
                    )
                )
        if series:
            yield stock, year, series


def section(scope: Scope) -> Section:
    if not scope.has("juvenile_sample", "stomach_sample"):
        return Section("Juveniles")
    means = scope.rows(
        f"SELECT * REPLACE (day - leap_day(date) AS day) FROM juvenile_mean WHERE {scope.of_stocks} ORDER BY ALL"
    )
    growth = scope.rows(f"FROM juvenile_growth WHERE {scope.of_stocks} ORDER BY ALL")
    diet = scope.rows(
        f"FROM {scope.view('diet_occurrence')} ORDER BY stock, "
        "try_cast(split_part(size_class, '-', 1) AS INTEGER), prey"
    )
    caption = "Means of the sampled days, with least-squares lines."
    items: list[Item] = [
        *(
            Chart(stock, f"Juvenile growth, {year}", caption, "Date", "Length (mm)", series, x_shown="day")
            for stock, year, series in _lines(means, growth, "day", "length_mm", "mm_per_day")
        ),
        *(
            Chart(stock, f"Circuli against length, {year}", caption, "Length (mm)", "Circuli", series)
            for stock, year, series in _lines(means, growth, "length_mm", "circuli", "circuli_per_mm")
        ),
        Table.of("Juvenile growth", "Fish that leave as they grow make it seem slower.", growth, _HEADINGS),
        *(
            Chart(
                stock,
                "Prey by size class",
                "The share of all stomachs that held each.",
                "Length (mm)",
                "Stomachs",
                bars(own, "size_class", distinct(own, "size_class"), "prey", "share_of_all"),
                y_shown="percent",
                side_by_side=True,
                categories=distinct(own, "size_class"),
            )
            for (stock,), own in latest_groups(diet, "stock")
        ),
        Table.of("Diet", "A stomach may hold several kinds of prey.", diet, _HEADINGS),
    ]
    return Section("Juveniles", items)
