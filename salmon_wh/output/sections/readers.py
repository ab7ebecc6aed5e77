"""Whether readers measure fish alike."""

from salmon_wh.output.content import Chart, Item, Part, Section, Table
from salmon_wh.output.grouping import STUDY, bars, distinct, latest_groups, titled
from salmon_wh.output.scope import Scope

ORDER = 7

_HEADINGS = {
    "statistic": ("Sum of squares, trace, U or H", "general"),
    "f": ("F", "ratio"),
    "error_df": ("Error df", "plain"),
    "fish": ("Fish", "fish"),
    "sd": ("SD", "general"),
}


def section(scope: Scope) -> Section:
    if not scope.has("scale_circulus", "measured_character"):
        return Section("Readers", by_stock=False)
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
    items: list[Item] = []
    for (species, year, age, character), own in latest_groups(means, *STUDY, "age", "character"):
        for row in own:
            reach = 2 * (row["sd"] or 0) / row["fish"] ** 0.5
            row |= {"lower": row["mean"] - reach, "upper": row["mean"] + reach}
        items.append(
            Chart(
                None,
                f"Mean {character} by reader and stock: {titled(species, year, age and f'age {age}')}",
                "A gap between readers that varies with the stock is an interaction. Whiskers are two standard errors.",
                "",
                character,
                bars(own, "stock", distinct(own, "stock"), "reader", "mean", limits=True),
                y_shown="general",
                side_by_side=True,
                categories=distinct(own, "stock"),
            )
        )
    items += [
        Table.of(
            "Reader means", "Each reader's measurements of each stock.", means, _HEADINGS, split_by=(*STUDY, "age")
        ),
        Table.of("Reader tests", "Each factor is adjusted for the other.", tests, _HEADINGS, split_by=(*STUDY, "age")),
    ]
    return Section("Readers", items, by_stock=False, part=Part.tables)
