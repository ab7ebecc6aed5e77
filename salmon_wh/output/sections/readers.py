"""Whether readers measure fish alike."""

from collections.abc import Iterator

from salmon_wh.output.charts import bar_chart
from salmon_wh.output.content import Item, Part, Section, Table, shown_as
from salmon_wh.output.grouping import STUDY, latest_groups, titled
from salmon_wh.output.scope import Scope

SECTION = Section("Readers", order=7, by_stock=False, part=Part.tables)

_HEADINGS = {
    **shown_as("general", statistic="Sum of squares, trace, U or H", sd="SD"),
    **shown_as("ratio", f="F"),
    **shown_as("plain", error_df="Error df"),
    **shown_as("fish", fish="Fish"),
}


def items(scope: Scope) -> Iterator[Item]:
    if not scope.has("scale_circulus", "measured_character"):
        return
    stored = scope.whole_view("composition_in_force")
    means = scope.rows(
        f"""SELECT species, year, age, character, stock, reader, fish, mean, sd
        FROM {stored} JOIN result_reader_mean USING (result_id) ORDER BY year, species, age, character, stock, reader"""
    )
    tests = scope.rows(
        f"""SELECT species, year, age, coalesce(character, 'all') AS character, test, term, statistic, f, df, error_df,
            p_value
        FROM {stored} JOIN result_reader_test USING (result_id) ORDER BY year, species, position"""
    )
    caption = "A gap between readers that varies with the stock is an interaction. Whiskers are two standard errors."
    for (species, year, age, character), own in latest_groups(means, *STUDY, "age", "character"):
        for row in own:
            reach = 2 * (row["sd"] or 0) / row["fish"] ** 0.5
            row |= {"lower": row["mean"] - reach, "upper": row["mean"] + reach}
        title = f"Mean {character} by reader and stock: {titled(species, year, age and f'age {age}')}"
        yield bar_chart(title, caption, character, own, "stock", "reader", "mean", y_shown="general")
    by_age = (*STUDY, "age")
    yield Table.of("Reader means", "Each reader's measurements of each stock.", means, _HEADINGS, split_by=by_age)
    yield Table.of("Reader tests", "Each factor is adjusted for the other.", tests, _HEADINGS, split_by=by_age)
