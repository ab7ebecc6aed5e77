"""A bootstrap or posterior whose draws also carry the errors of the raw data, and what each source of error adds."""

from dataclasses import replace

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.fits.brood_data import BroodData
from salmon_wh.analyses.fits.direct_draws import DirectDraws
from salmon_wh.analyses.fits.fitted import Fit, no_rows
from salmon_wh.analyses.fits.least_squares import LeastSquares
from salmon_wh.analyses.propagation import pipeline, redraw
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding
from salmon_wh.stats import bootstrap
from salmon_wh.stats.estimate import Estimate, Floats, known, require_draws
from salmon_wh.warehouse.results import Note, finding
from salmon_wh.warehouse.rows import Rows, query

MOST_DRAWS = 100_000
TABLES = 200  # The brood tables that a posterior is drawn from again.
RECRUITMENT = "recruitment"
_OFTEN_LOST = 0.1
_LOWERED = 0.95  # A propagated upper limit under this share of the plain one gets a warning.

# A change to these makes the result stale, though it moves no brood.
_VARIANCES = """
    WITH present AS (
        FROM by_scenario.assessment_series WHERE scenario = ? AND coalesce(list_contains(?::VARCHAR[], stock), true)
    )
    SELECT stock, series, year, value
    FROM (SELECT DISTINCT stock FROM present)
    CROSS JOIN (SELECT unnest(['spawners_cv', 'catch_cv', 'run_cv', 'recruits_cv', 'sample_size']) AS series)
    CROSS JOIN (SELECT unnest(?::INTEGER[]) AS year)
    LEFT JOIN present USING (stock, series, year)
    ORDER BY ALL"""


def _sources(s_msy: float, drawn: dict[str, Floats]) -> Rows:
    """Draws with no S_MSY are left out."""
    logs = {source: np.log(each[np.isfinite(each)] / s_msy) for source, each in drawn.items()}
    variances = {source: each.var(ddof=1) if len(each) > 1 else np.nan for source, each in logs.items()}
    total = np.nansum(list(variances.values())) or np.nan
    rows = [
        (
            source,
            known(np.sqrt(variance)),
            known(variance / total),
            known(np.expm1(np.median(logs[source]))) if len(logs[source]) else None,
        )
        for source, variance in variances.items()
    ]
    return Rows(["source", "spread", "share_of_variance", "shift"], sorted(rows, key=lambda row: -(row[1] or 0)))


def _limits(s_msy: Estimate) -> str:
    return " to ".join("no limit" if each is None else f"{each:,.0f}" for each in (s_msy.lower, s_msy.upper))


def compared(plain: Fit, whole: Fit, errors: str) -> str:
    return f"S_MSY's limits are {_limits(whole['s_msy'])} with {errors}, and {_limits(plain['s_msy'])} without."


def _notes(found: redraw.Redrawn, plain: Fit, whole: Fit) -> list[Finding]:
    is_bayesian = whole.options.method == "bayes"
    notes = [Note(compared(plain, whole, "the inputs' errors"))]
    if (whole["s_msy"].upper or np.inf) < _LOWERED * (plain["s_msy"].upper or np.inf):
        text = (
            "The inputs' errors lower the upper limit, as errors in spawners steepen the curve. That does not make "
            "S_MSY better known."
        )
        advice = "Quote the higher limit, or use --model state-space, which estimates the true spawners."
        notes.append(finding("limits", text, whole["s_msy"].upper, advice))
    if not found.by_source:
        text = f"No input has a variance, so this is the plain {'posterior' if is_bayesian else 'bootstrap'}."
        advice = "Load standard errors, or set escapement_cv and catch_cv."
        notes.append(Note(f"{text} {advice}") if found.given_as_exact else finding("limits", text, 0, advice))
    elif is_bayesian:
        notes.append(Note("The sources of error are ranked by least squares, on the plain Ricker curve."))
    for what, subjects in (
        ("Held fixed, having no variance", found.without_variance),
        ("Given as exact", found.given_as_exact),
    ):
        notes += [Note(f"{what}: {'; '.join(subjects)}.")] if subjects else []
    spawners, recruits = found.together
    if lost := np.mean(~((spawners > 0) & (recruits > 0))):
        text = (
            f"In the draws, {lost:.1%} of broods became unknown and were left out, as when a run is drawn "
            "under the catch above its counter."
        )
        advice = "Check the standard errors of those runs."
        notes.append(finding("limits", text, lost, advice) if lost > _OFTEN_LOST else Note(text))
    return notes


def _ranked(data: BroodData, found: redraw.Redrawn) -> Rows:
    try:
        curve = LeastSquares(data).curve()
    except CannotEstimate:  # A prior, or another model, gave the curve.
        return no_rows()
    plain = bootstrap.bootstrap_ricker(curve, data.options.draws, data.options.seed, rescale=data.options.rescale)
    alone = {source: bootstrap.refit(curve, *broods).draws["s_msy"] for source, broods in found.by_source.items()}
    return _sources(curve.values()["s_msy"] or np.nan, {RECRUITMENT: plain.draws["s_msy"]} | alone)


def fit(con: DuckDBPyConnection, data: BroodData) -> Fit:
    options, is_bayesian = data.options, data.options.method == "bayes"
    require_draws(options.draws, options.seed, MOST_DRAWS)
    fitter = DirectDraws if is_bayesian else LeastSquares
    plain, line = fitter(data).fit(), pipeline.of(con, data.stock, data.scenario)
    found = redraw.redraw(line, data.used, TABLES if is_bayesian else options.draws, options.seed)
    variances = query(con, _VARIANCES, [data.scenario, found.stocks, list(found.years)])
    whole = fitter(data, found).fit()
    return replace(
        whole,
        estimates=whole.estimates | {"s_msy_plain": plain["s_msy"]},
        notes=whole.notes + _notes(found, plain, whole),
        sources=_ranked(data, found),
        series=Rows(variances.columns, [*variances, *data.series]),
    )
