"""Each stored spawner-recruit fit: its estimates, its curve, its residuals and the checks made of it."""

import json
from collections.abc import Iterator
from dataclasses import replace

from salmon_wh.output import fit_charts
from salmon_wh.output.content import Item, Part, Section, Table, Text, in_fish, in_percent, placed, shown_as
from salmon_wh.output.grouping import groups, in_words
from salmon_wh.output.prose import fish, paragraph
from salmon_wh.output.scope import Scope
from salmon_wh.output.stored_fits import StoredFit, StoredFits, fit_name
from salmon_wh.tracing.nodes import Cell
from salmon_wh.warehouse.rows import Rows

SECTION = Section("Spawner-recruit fit", order=60)
_HEADINGS = {
    **in_percent("share_of_variance", change="Change in S_MSY", shift="Shift of the median"),
    **shown_as("general", sd="SD", p_value="p", is_warning="Warning"),
    **shown_as("fish", fitted_recruits="Fitted recruits (fish)"),
    **shown_as("ratio", residual="Residual of ln(R/S)", spread="SD of ln S_MSY", log_score="Log score"),
    **shown_as("ratio", difference="Behind the best", difference_se="SE of that", rmse="RMSE of ln(R/S)"),
}
_POSTERIOR = shown_as("three", estimate="Median", lower="Lower", upper="Upper")
_PREDICTED = {"broods": ("Broods predicted", "plain")}
_SOURCES = "How much S_MSY varies when one source alone is redrawn. Sampling would pay most on the highest input."
_SCORES = "Each brood is predicted from the earlier ones alone. A higher score is better."


def _spawner_error(stored_options: str) -> str | None:
    options = json.loads(stored_options)
    if error := options.get("spawner_error"):
        return "CVs" if error == "cv" else f"{error:.0%}"
    return "propagated" if options.get("propagate") else None


def _notes(stored: StoredFits) -> Rows:
    rows = [
        (result_id, result["stock"], note.is_warning, note.text, note.severity, note.topic, note.figure)
        for result_id, result in stored.results.items()
        for note in stored.scope.notes[result_id]
    ]
    return Rows(["result_id", "stock", "is_warning", "note", "severity", "topic", "figure"], rows)


def _runs(scope: Scope) -> Iterator[Item]:
    def of(quantity: str, column: str = "estimate") -> str:
        return f"any_value({column}) FILTER (WHERE quantity = '{quantity}')"

    rows = scope.rows(
        f"""SELECT result_id, stock,
            scenario || CASE WHEN is_stale THEN ' (STALE)' WHEN NOT has_converged THEN ' (NOT CONVERGED)' ELSE '' END
                AS scenario,
            options AS fit, first_year || '-' || last_year AS years, broods AS n, bias_corrected AS corrected,
            options AS spawner_error,
            {of("alpha")} AS alpha, {of("beta")} AS beta, {of("s_msy")} AS s_msy, {of("s_msy", "median")} AS median,
            {of("s_msy", "lower")} AS lower, {of("s_msy", "upper")} AS upper, {of("s_msy_index")} AS s_msy_index
        FROM {scope.latest_results} AS latest JOIN result_fit USING (result_id) JOIN result_estimate USING (result_id)
        WHERE {scope.of_stocks} GROUP BY result_id, stock, latest.scenario, is_stale, has_converged,
            options, broods, bias_corrected, first_year, last_year
        QUALIFY count(*) OVER (PARTITION BY stock) > 1 ORDER BY stock, result_id"""
    )
    rows = rows.mapped("fit", fit_name).mapped("spawner_error", _spawner_error)
    if not scope.is_workbook and set(rows.column("scenario")) == {"base"}:
        rows = rows.without("scenario")
    headings = in_fish("median", "lower", "upper") | {"n": ("Broods", "plain"), "alpha": ("alpha", "ratio")}
    headings |= shown_as("general", beta="beta", corrected="Lognormal correction")
    for (stock,), own in groups([row for row in rows.to_dicts() if row["s_msy"]], "stock"):
        least, most = (fish(pick(row["s_msy"] for row in own)).text for pick in (min, max))
        told = f"Among the {len(own)} fits that were made, S_MSY runs from {least} to {most}."
        yield paragraph(told, style="lead", stock=stock)
    caption = (
        "See how far S_MSY moves with the years, the model and the scenario. The median and limits are of its draws."
    )
    yield Table.of("Fits side by side", caption, rows if scope.is_workbook else rows.without("alpha", "beta"), headings)


def _sheets(stored: StoredFits) -> Iterator[Table]:
    statistics = in_words(stored.statistics, "statistic")
    for title, caption, rows in (
        ("Fit estimates", "The sheet Goals describes each result.", in_words(stored.estimates, "quantity")),
        ("Fit diagnostics", "Statistics that show how far each result can be trusted.", statistics),
        ("Fit notes", "What the reader of each result should know.", _notes(stored)),
        ("Fit broods", "Every brood as each fit found it.", stored.broods),
        ("Fit states", "What each Bayesian fit estimates for each year or brood.", stored.states),
        ("Fits made again", "Without one year (jackknife), or with none after it (retrospective).", stored.refits),
        ("Sources of error", _SOURCES, stored.sources),
        ("Model scores", _SCORES, stored.scores),
    ):
        yield Table.of(title, caption, rows, _HEADINGS | _PREDICTED, in_report=False)


def _estimates(fit: StoredFit) -> Table:
    named = fit.own(fit.among.estimates)
    rows = in_words(named, "quantity")
    if fit.method == "bayes":
        caption = f"Posterior medians, with {100 * fit.level:g}% limits. The wider the limits, the less the data say."
        table = Table.of("Estimates", caption, rows.without("mean", "median", "sd"), _POSTERIOR, in_workbook=False)
    else:
        caption = f"The curve's parameters and reference points, with {100 * fit.level:g}% limits where there are any."
        table = Table.of("Estimates", caption, rows.without("mean", "bias"), _HEADINGS, in_workbook=False)
    key = {"result_id": fit.result_id, "stock": fit.stock}
    cells = [
        {"estimate": Cell.at("result_estimate", "estimate", **key, quantity=each)} for each in named.column("quantity")
    ]
    return replace(table, cells=cells if fit.is_main else ())


def _tried(fit: StoredFit, *, is_drawn: bool) -> list[Item]:
    return [
        Table.of("Sources of error", _SOURCES, fit.own(fit.among.sources), _HEADINGS, in_workbook=False),
        *(fit_charts.refits(fit) if is_drawn else ()),
        Table.of("Models compared", _SCORES, fit.own(fit.among.scores), _HEADINGS | _PREDICTED, in_workbook=False),
    ]


def of_main(fit: StoredFit) -> list[Item]:
    """Its estimates, and the checks that were asked for."""
    tables = [_estimates(fit), *_tried(fit, is_drawn=True)]
    return [each.only([fit.stock]) if isinstance(each, Table) else each for each in tables]


def _figures(fit: StoredFit, *, is_new: bool, is_drawn: bool) -> Iterator[Item]:
    stored = fit.among
    yield from stored.preamble(fit.result_id)
    yield from [fit_charts.curve(fit)] if is_new and (is_drawn or fit.is_main) else ()
    yield _estimates(fit)
    yield from stored.review(fit.result_id)
    if is_new and is_drawn:
        residuals, *serial = fit_charts.residuals(fit)
        caption = "A small p is evidence against what the model assumes, or for the effect that is tested."
        statistics = Table.of("Diagnostics", caption, in_words(fit.own(stored.statistics), "statistic"), _HEADINGS)
        yield from (residuals, *fit_charts.states(fit))
        heading = [Text(f"Result {fit.result_id}: diagnostics", "heading", fit.stock)] * fit.is_main
        yield from placed(Part.fits, [*heading, replace(statistics, in_workbook=False), *serial])
    tried = _tried(fit, is_drawn=is_drawn)
    yield from placed(Part.sensitivity, tried) if fit.is_main else tried


def items(scope: Scope) -> Iterator[Item]:
    stored, drawn = scope.stored_fits, set(scope.drawn_stocks)
    yield from placed(Part.sensitivity, _runs(scope))
    if scope.is_workbook:
        yield from _sheets(stored)
    # Fits of the same broods that differ only in their draws have the same figures, which are shown once.
    ranked = sorted(stored.fits, key=lambda fit: (fit.is_leading, -fit.result_id))
    first_of = {fit.likeness: fit for fit in ranked}
    for fit in stored.fits:
        if fit.stock in drawn or not scope.is_workbook:
            own = _figures(fit, is_new=fit.is_main or first_of[fit.likeness] is fit, is_drawn=fit.stock in drawn)
            yield from own if fit.is_main else placed(Part.fits, own)
