"""Each stored spawner-recruit fit: its estimates, its curve, its residuals and the checks made of it."""

from collections.abc import Iterator

from salmon_wh.output import fit_charts
from salmon_wh.output.content import Item, Section, Table
from salmon_wh.output.scope import Scope
from salmon_wh.output.stored_fits import THREE_DIGITS, StoredFit, StoredFits, fit_name, worded

ORDER = 60
_HEADINGS = {
    "sd": ("SD", "general"),
    "p_value": ("p", "general"),
    "fitted_recruits": ("Fitted recruits (fish)", "fish"),
    "residual": ("Residual of ln(R/S)", "ratio"),
    "is_warning": ("Warning", "general"),
    "change": ("Change in S_MSY (%)", "percent"),
    "spread": ("SD of ln S_MSY", "ratio"),
    "share_of_variance": ("Share of variance (%)", "percent"),
    "shift": ("Shift of the median (%)", "percent"),
    "log_score": ("Log score", "ratio"),
    "difference": ("Behind the best", "ratio"),
    "difference_se": ("SE of that", "ratio"),
    "rmse": ("RMSE of ln(R/S)", "ratio"),
}
_PREDICTED = {"broods": ("Broods predicted", "plain")}
_SOURCES = "How much S_MSY varies when one source alone is redrawn. Sampling would pay most on the highest input."
_SCORES = "Each brood is predicted from the earlier ones alone. A higher score is better."


def _runs(scope: Scope) -> Table:
    def of(quantity: str, column: str = "estimate") -> str:
        return f"any_value({column}) FILTER (WHERE quantity = '{quantity}')"

    rows = scope.rows(
        f"""SELECT result_id, stock,
            scenario || CASE WHEN is_stale THEN ' (STALE)' WHEN NOT has_converged THEN ' (NOT CONVERGED)' ELSE '' END
                AS scenario,
            options AS fit, broods AS n, bias_corrected AS corrected,
            nullif(regexp_extract(description, '(spawners with(in| their)|input errors) ([^)]*)', 3),
                '') AS spawner_error,
            {of("alpha")} AS alpha, {of("beta")} AS beta, {of("s_msy")} AS s_msy, {of("s_msy", "median")} AS median,
            {of("s_msy", "lower")} AS lower, {of("s_msy", "upper")} AS upper, {of("s_msy_index")} AS s_msy_index
        FROM result_status AS status JOIN result_fit USING (result_id) JOIN result_estimate USING (result_id)
        JOIN (SELECT result_id, options FROM result) USING (result_id)
        WHERE is_latest AND {scope.of_stocks} GROUP BY result_id, stock, status.scenario, is_stale, has_converged,
            description, options, broods, bias_corrected
        QUALIFY count(*) OVER (PARTITION BY stock) > 1 ORDER BY stock, result_id"""
    ).mapped("fit", fit_name)
    if not scope.is_workbook and set(rows.column("scenario")) == {"base"}:
        rows = rows.without("scenario")
    headings = {name: (f"{name.capitalize()} (fish)", "fish") for name in ("median", "lower", "upper")}
    headings |= {"n": ("Broods", "plain"), "alpha": ("alpha", "ratio"), "beta": ("beta", "general")}
    headings["corrected"] = ("Lognormal correction", "general")
    return Table.of(
        "Fits side by side", "Every fit, in every scenario. The median and limits are of S_MSY's draws.", rows, headings
    )


def _sheets(stored: StoredFits) -> Iterator[Table]:
    for title, caption, rows in (
        ("Fit estimates", "The sheet Goals describes each result.", worded(stored.estimates, "quantity")),
        (
            "Fit diagnostics",
            "Statistics that show how far each result can be trusted.",
            worded(stored.statistics, "statistic"),
        ),
        ("Fit notes", "What the reader of each result should know.", stored.notes),
        ("Fit broods", "Every brood as each fit found it.", stored.broods),
        ("Fit states", "What each Bayesian fit estimates for each year or brood.", stored.states),
        ("Fits made again", "Without one year (jackknife), or with none after it (retrospective).", stored.refits),
        ("Sources of error", _SOURCES, stored.sources),
        ("Model scores", _SCORES, stored.scores),
    ):
        yield Table.of(title, caption, rows, _HEADINGS | _PREDICTED, in_report=False)


def _figures(fit: StoredFit, *, is_new: bool) -> Iterator[Item]:
    stored, is_bayesian = fit.among, fit.method == "bayes"
    if is_new:
        yield fit_charts.curve(fit)
    estimates = worded(fit.own(stored.estimates), "quantity")
    if is_bayesian:
        caption = f"Posterior medians, with {100 * fit.level:g}% limits."
        yield Table.of("Estimates", caption, estimates.without("mean", "median", "sd"), THREE_DIGITS, in_workbook=False)
    else:
        yield Table.of("Estimates", "", estimates, _HEADINGS, in_workbook=False)
    if is_new:
        yield Table.of("Diagnostics", "", worded(fit.own(stored.statistics), "statistic"), _HEADINGS, in_workbook=False)
        yield from fit_charts.residuals(fit)
        yield from fit_charts.states(fit)
    yield Table.of("Sources of error", _SOURCES, fit.own(stored.sources), _HEADINGS, in_workbook=False)
    yield from fit_charts.refits(fit)
    yield Table.of("Models compared", _SCORES, fit.own(stored.scores), _HEADINGS | _PREDICTED, in_workbook=False)


def section(scope: Scope) -> Section:
    stored = scope.stored_fits
    items: list[Item] = [_runs(scope), *_sheets(stored)]
    # Fits of the same broods that differ only in their draws have the same figures, which are shown once.
    first_of = {fit.likeness: fit for fit in sorted(stored.fits, key=lambda fit: (fit.is_leading, -fit.result_id))}
    for fit in stored.fits:
        if fit.stock in scope.drawn_stocks:
            items += [*stored.preamble(fit.result_id), *_figures(fit, is_new=first_of[fit.likeness] is fit)]
    return Section("Spawner-recruit fits", items)
