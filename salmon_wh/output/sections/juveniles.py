"""The growth and diet of juveniles."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle

from salmon_wh.output.charts import PALETTE, Chart, Series, bar_chart
from salmon_wh.output.content import Item, Section, Table, in_percent, shown_as
from salmon_wh.output.grouping import groups, latest_groups
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse.rows import Rows

SECTION = Section("Juveniles", order=76)
_HEADINGS = {
    **in_percent(share_of_all="Of all", share_of_feeding="Of feeding"),
    **shown_as("ratio", mm_per_day="Growth (mm a day)", se="SE", circuli_per_mm="Circuli per mm"),
    **shown_as("ratio", mm_per_circulus="mm per circulus", prey_per_stomach="Prey per stomach"),
    **shown_as("general", size_class="Length (mm)"),
    **shown_as("fish", examined="Examined", feeding="Feeding", stomachs="Stomachs"),
}


def _lines(means: Rows, growth: Rows, x: str, y: str, slope: str) -> Iterator[tuple[str, int, list[Series]]]:
    """For each summer, each age's means and its line, which passes through their centre."""
    slopes = {(row["stock"], row["year"], row["age_group"]): row[slope] for row in growth.to_dicts()}
    for (stock, year), own in latest_groups(means, "stock", "year"):
        series, measured = [], [row for row in own if row[y] is not None]
        for colour, ((age,), rows) in zip(cycle(PALETTE), groups(measured, "age_group")):
            across, up = [row[x] for row in rows], [row[y] for row in rows]
            series.append(Series(f"Age {age}", "points", across, up, colour))
            if (rise := slopes[stock, year, age]) is not None:
                ends = [min(across), max(across)]
                intercept = (sum(up) - rise * sum(across)) / len(up)
                series.append(Series("", "line", ends, [intercept + rise * end for end in ends], colour))
        if series:
            yield stock, year, series


def items(scope: Scope) -> Iterator[Item]:
    if not scope.has("juvenile_sample", "stomach_sample"):
        return
    means = scope.rows(
        f"SELECT * REPLACE (day - leap_day(date) AS day) FROM juvenile_mean WHERE {scope.of_stocks} ORDER BY ALL"
    )
    growth = scope.rows(f"FROM juvenile_growth WHERE {scope.of_stocks} ORDER BY ALL")
    diet = scope.rows(
        f"FROM {scope.view('diet_occurrence')} ORDER BY stock, "
        "try_cast(split_part(size_class, '-', 1) AS INTEGER), prey"
    )
    caption = "Means of the sampled days, with least-squares lines."
    for stock, year, series in _lines(means, growth, "day", "length_mm", "mm_per_day"):
        yield Chart(stock, f"Juvenile growth, {year}", caption, "Date", "Length (mm)", series, x_shown="day")
    for stock, year, series in _lines(means, growth, "length_mm", "circuli", "circuli_per_mm"):
        yield Chart(stock, f"Circuli against length, {year}", caption, "Length (mm)", "Circuli", series)
    yield Table.of("Juvenile growth", "Fish that leave as they grow make it seem slower.", growth, _HEADINGS)
    caption = "The share of all stomachs that held each."
    for (stock,), rows in latest_groups(diet, "stock"):
        chart = bar_chart("Prey by size class", caption, "Stomachs", rows, "size_class", "prey", "share_of_all")
        yield replace(chart, stock=stock, x_label="Length (mm)", y_shown="percent")
    yield Table.of("Diet", "A stomach may hold several kinds of prey.", diet, _HEADINGS)
