"""Models ranked by how well they predict each brood from the earlier ones alone (leave-future-out)."""

from dataclasses import replace
from typing import Any

import numpy as np

from salmon_wh.analyses.fits import posteriors
from salmon_wh.analyses.fits.brood_data import BroodData
from salmon_wh.analyses.fits.fitted import Fit
from salmon_wh.analyses.fits.review.diagnosis import FEW_BROODS
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import finding
from salmon_wh.stats import curves
from salmon_wh.stats.bayes import direct
from salmon_wh.stats.bayes.priors import Priors
from salmon_wh.stats.estimate import Floats
from salmon_wh.warehouse.rows import Rows

FEWEST_PREDICTED = 5
_COLUMNS = ["model", "broods", "log_score", "difference", "difference_se", "rmse", "s_msy", "problem"]


def _score(model: str, broods: direct.Broods, data: BroodData, first: int) -> tuple[Floats, Floats, float | None]:
    """Each prediction's log density and error; and S_MSY from all the broods."""
    options = data.options
    # Beta means one thing in a Ricker curve and another in a Beverton-Holt, so its prior stays with its curve.
    is_other_curve = (model == curves.BEVERTON_HOLT) != (options.model == curves.BEVERTON_HOLT)
    given = posteriors.written_priors(options, broods.spawners)
    priors = Priors(model, {name: given[name] for name in given if not is_other_curve or name not in ("beta", "s_max")})
    predictions = []
    for count in range(first, len(broods.years)):
        earlier = broods.take(slice(count))
        drawn = direct.draw(model, earlier, priors, posteriors.QUICK_DRAWS, options.seed, needs_s_msy=False)
        predictions.append(drawn.next_brood(broods.take(slice(count + 1))))
    try:
        whole = direct.draw(model, broods, priors, options.draws, options.seed)
        s_msy = posteriors.brief(whole.quantities(bias_correct=options.bias_correct)).s_msy
    except CannotEstimate:
        s_msy = None
    densities, errors = np.array(predictions).T
    return densities, errors, s_msy


def added_to(fit: Fit, data: BroodData) -> Fit:
    broods, count = data.used, len(data.years)
    first = max(FEW_BROODS + len(data.options.covariates), count // 3)
    if count - first < FEWEST_PREDICTED:
        note = finding("too-few-broods-to-compare", broods=count, fewest=first + FEWEST_PREDICTED)
        return replace(fit, notes=[*fit.notes, note])
    variants = {"": replace(broods, covariates=broods.covariates[:, :0])}
    variants |= {f" with {', '.join(data.options.covariates)}": broods} if data.options.covariates else {}
    scored = {}
    failed: list[tuple[Any, ...]] = []
    for suffix, variant in variants.items():
        for model in direct.MODELS:
            try:
                scored[model + suffix] = _score(model, variant, data, first)
            except CannotEstimate as error:
                failed.append((model + suffix, 0, *[None] * 5, str(error)))
    ranked = sorted(scored, key=lambda name: -scored[name][0].sum())
    rows: list[tuple[Any, ...]] = []
    for name in ranked:
        densities, errors, s_msy = scored[name]
        behind = densities - scored[ranked[0]][0]
        se, rmse = behind.std(ddof=1) * np.sqrt(len(behind)), np.sqrt(np.mean(errors**2))
        rows.append((name, len(errors), *map(float, (densities.sum(), behind.sum(), se, rmse)), s_msy, None))
    notes = []
    if rows:
        close = [row[0] for row in rows[1:] if -row[3] < 2 * row[4]]
        start, end = data.years[first], data.years[-1]
        notes.append(finding("best-predicting-model", first=start, last=end, model=ranked[0], rivals=close))
    return replace(fit, model_scores=Rows(_COLUMNS, rows + failed), notes=fit.notes + notes)
