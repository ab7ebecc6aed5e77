"""The discriminant models: their characters, their classification matrices, and the standards' means."""

from collections.abc import Iterator

from salmon_wh.output.content import Chart, Column, Item, Part, Section, Table, placed
from salmon_wh.output.grouping import STUDY, bars, distinct, groups, latest_groups, titled
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse.rows import Rows

ORDER = 6

_CHARACTERS_DRAWN = 2
_HEADINGS = {
    "accuracy": ("Accuracy (%)", "percent"),
    "times_chance": ("Times chance", "ratio"),
    "pillai_trace": ("Pillai's trace", "general"),
    "f": ("F", "ratio"),
    "wilks_lambda": ("Wilks's lambda", "general"),
    "number": ("No.", "plain"),
    "fish": ("Fish", "fish"),
    "se": ("SE", "general"),
    "sample_size": ("Fish", "fish"),
    **{
        name: (f"{heading} (%)", "percent")
        for name, heading in (("share_se", "SE"), ("lower", "Lower"), ("upper", "Upper"))
    },
    "is_used": ("Used", "general"),
}


def _matrices(cells: Rows) -> Iterator[Table]:
    for (species, year, model_id, age, role), own in latest_groups(cells, *STUDY, "model_id", "age", "role"):
        stocks = distinct(own, "stock")
        columns = [Column("true", "True stock", "general"), Column("n", "Fish", "fish")]
        columns += [Column(f"as {place}", f"As {stock}", "percent") for place, stock in enumerate(stocks)]
        rows = [
            (stock, row[0]["sample_size"], *(cell["proportion"] for cell in row))
            for (stock,), row in groups(own, "stock")
        ]
        title = f"Classification by model {model_id}: {titled(species, year, age and f'age {age}', role)}"
        caption = "The diagonal is the share classified rightly." + " By leave-one-out." * (
            not role.startswith("given")
        )
        yield Table(title, caption, columns, rows, in_workbook=False)


def _mean_charts(means: Rows) -> Iterator[Chart]:
    first = Rows(means.columns, [row for row in means if row[-1] <= _CHARACTERS_DRAWN])
    for (species, year, age, character), own in latest_groups(first, *STUDY, "age", "character"):
        cells = [
            row | {"lower": row["mean"] - 2 * (row["se"] or 0), "upper": row["mean"] + 2 * (row["se"] or 0)}
            for row in own
        ]
        yield Chart(
            None,
            f"Mean {character} of each standard: {titled(species, year, age and f'age {age}')}",
            "Stocks that differ by more than their whiskers can be told apart by this character. Whiskers "
            "are two standard errors.",
            "",
            character,
            bars(cells, "stock", distinct(own, "stock"), "character", "mean", limits=True),
            y_shown="general",
            categories=distinct(own, "stock"),
        )


def section(scope: Scope) -> Section:
    if not scope.has("scale_circulus", "measured_character", "classified_count"):
        return Section("Scale patterns", by_stock=False)
    stored = scope.whole_view("composition_in_force")
    model = f"{stored} JOIN result_scale_model USING (result_id)"
    order = "ORDER BY year, species, model_id"
    models = scope.rows(
        f"""SELECT species, year, model_id, age, role, array_to_string(stocks, ', ') AS stocks, accuracy,
            accuracy * len(stocks) AS times_chance, nullif(len(characters), 0) AS characters, pillai_trace, f
        FROM {model} {order}"""
    )
    cells = scope.rows(
        f"""SELECT species, year, model_id, age, role, stock, classified_as, proportion, sample_size
        FROM {model} JOIN result_scale_classification USING (result_id, model_id) {order}, stock, classified_as"""
    )
    steps = scope.rows(
        f"""SELECT species, year, model_id, step, action, character, number, step.f, wilks_lambda
        FROM {stored} JOIN result_scale_step AS step USING (result_id) LEFT JOIN character_kind
        USING (character) {order}, step"""
    )
    means = scope.rows(
        f"""SELECT own.*, (SELECT min(list_position(characters, own.character)) FROM (FROM {model}) AS model
            WHERE role = 'all stocks' AND model.age IS NOT DISTINCT
            FROM own.age AND coalesce(model.year = own.year, true)
                AND model.species IS NOT DISTINCT FROM own.species) AS entered
        FROM {scope.whole_view("character_summary")} AS own
        ORDER BY year, species, age, entered, number, character, stock"""
    )
    used = Rows(means.columns, [row for row in means if row[-1]])
    estimates = scope.rows(
        f"""SELECT species, year, fishery, age, period, stock, sample_size, method, proportion, se AS share_se, lower,
            upper, is_used
        FROM {stored} JOIN result_share USING (result_id) WHERE analysis = 'compose scales'
        ORDER BY year, species, fishery, age, period_order(period), period, stock, method"""
    )
    coefficients = scope.rows(
        f"""SELECT species, year, model_id, stock, coalesce(character, 'constant') AS character, coefficient
        FROM {stored} JOIN result_scale_coefficient USING (result_id) {order}, stock, character"""
    )
    shown = means if scope.is_workbook else used
    items: list[Item] = [
        Table.of(
            "Models",
            "Accuracy is the mean of the stocks' shares classified rightly.",
            models,
            _HEADINGS,
            split_by=STUDY,
        ),
        *_matrices(cells),
        Table.of("Classification", "The matrix of each model.", cells, _HEADINGS, in_report=False),
        Table.of(
            "Selection steps",
            "Each step takes the greatest partial F, or drops the least.",
            steps,
            _HEADINGS,
            split_by=STUDY,
        ),
        Table.of(
            "Discriminant functions",
            "A fish goes to the stock whose function is greatest.",
            coefficients,
            in_report=False,
        ),
        *_mean_charts(used),
        Table.of(
            "Character means",
            "Each standard's mean, and the F test of the differences between them.",
            Rows(shown.columns[:-1], [row[:-1] for row in shown]),
            _HEADINGS,
            split_by=(*STUDY, "age"),
        ),
        Table.of(
            "Scale estimates",
            "Every estimate of each sample.",
            estimates,
            _HEADINGS,
            split_by=(*STUDY, "fishery", "age"),
        ),
    ]
    items[1:] = [each if isinstance(each, Chart) else placed(Part.tables, [each])[0] for each in items[1:]]
    return Section("Scale patterns", items, by_stock=False)
