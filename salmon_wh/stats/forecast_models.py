"""Models that forecast one age's return a year ahead. Each gives None where its data do not suffice.

A past has a value for each earlier year; a predictor has one more, for the year to forecast. NaN is unknown.
"""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from salmon_wh.stats import regression
from salmon_wh.stats.estimate import Floats
from salmon_wh.stats.regression import Predicted, fit_line, with_intercept

FEWEST_YEARS = 5
FEWEST_IN_SERIES = 10
FAR = 0.25  # A predictor is far out if it lies beyond its past values by this share of their range.


@dataclass(frozen=True)
class Case:
    past: Floats
    sibling: Mapping[str, Floats] = field(default_factory=dict)  # This and the next hold one predictor, or none.
    parents: Mapping[str, Floats] = field(default_factory=dict)
    covariates: Mapping[str, Floats] = field(default_factory=dict)
    others: Mapping[str, Floats] = field(default_factory=dict)  # Further candidates for stepwise selection.


@dataclass(frozen=True)
class Settings:
    level: float
    window: int
    bias_correct: bool
    f_enter: float
    order: tuple[int, ...]


class Term(NamedTuple):
    predictor: str
    years: int
    coefficient: float
    half_width: float
    r_squared: float | None
    f_to_enter: float | None
    residual_se: float | None


@dataclass(frozen=True)
class Prediction:
    """The estimate and limits are as the model gives them, and may be negative."""

    estimate: float
    lower: float
    upper: float
    far: tuple[str, ...] = ()  # Predictors that are far outside their past values.
    spread: Predicted | None = None  # Where the limits are those of a t distribution of fish.
    offset: float = 0  # What was added before taking logarithms.
    terms: Callable[[], list[Term]] = list


def offset_of(values: Floats, near_zero: float = 0.001) -> float:
    """What is added before taking logarithms: a tenth of the mean, if any value is under that share of it."""
    usual = float(np.nanmean(values))
    return 1.0 if not usual else usual / 10 if np.nanmin(values) < near_zero * usual else 0.0


def _log(values: Floats) -> Floats:
    return np.log(values + offset_of(values))


def _from_logs(predicted: Predicted, offset: float, variance: float, settings: Settings) -> Prediction:
    """Back-transform. The bias correction multiplies the estimate, and both limits, by exp(variance / 2)."""
    logs = np.array([predicted.centre, *predicted.limits(settings.level)]) + settings.bias_correct * variance / 2
    # On the log scale a value under the offset is a zero, and no fault of the model.
    estimate, lower, upper = np.maximum(np.exp(np.minimum(logs, 50)) - offset, 0).tolist()
    return Prediction(estimate, lower, upper, offset=offset)


def from_errors(estimate: float, forecasts: Floats, actuals: Floats, level: float) -> Prediction | None:
    """An empirical prediction interval: t, on the root mean square of ln(actual / forecast) in earlier years."""
    known = ~np.isnan(forecasts + actuals)
    if known.sum() < 2:
        return None
    offset = offset_of(np.concatenate([forecasts[known], actuals[known], [estimate]]), 0.01)
    errors = np.log((actuals[known] + offset) / (forecasts[known] + offset))
    predicted = Predicted(float(np.log(estimate + offset)), float(np.sqrt(np.mean(errors**2))), len(errors))
    lower, upper = np.exp(np.minimum(predicted.limits(level), 50)) - offset
    return Prediction(estimate, max(lower, 0), upper)


def _complete(past: Floats, predictors: Mapping[str, Floats]) -> tuple[Floats, Floats, Floats] | None:
    """The places of the years that have every value, the year to forecast last; their predictors; and their past."""
    if not predictors:
        return None
    values = np.column_stack(list(predictors.values()))
    known = ~np.isnan(values.sum(axis=1) + np.append(past, 0))
    if not known[-1] or known.sum() - 1 < max(FEWEST_YEARS, len(predictors) + 3):
        return None
    return np.flatnonzero(known).astype(float), values[known], past[known[:-1]]


def _far(names: Sequence[str], values: Floats) -> tuple[str, ...]:
    least, most = values[:-1].min(axis=0), values[:-1].max(axis=0)
    beyond = np.maximum(least - values[-1], values[-1] - most) > FAR * (most - least)
    return tuple(name for name, is_far in zip(names, beyond, strict=True) if is_far)


def _terms(names: Sequence[str], design: Floats, response: Floats) -> list[Term]:
    """Each coefficient with its 95% half-width; and the R^2, F to enter and residual SE as its predictor entered."""
    lines = [line for count in range(len(names)) if (line := fit_line(design[:, : count + 1], response))]
    whole, terms = lines[-1], []
    total = lines[0].squares if names[0] == "intercept" else float(response @ response)
    for place, (name, line) in enumerate(zip(names, lines, strict=True)):
        se = float(np.sqrt(whole.variance * whole.unscaled[place, place]))
        f = regression.partial_f(lines[place - 1].squares if place else total, line.squares, line.df)
        step = (1 - line.squares / total if total else None, f if f < np.inf else None, line.variance**0.5)
        coefficient, half_width = float(whole.coefficients[place]), Predicted(0, se, whole.df).limits(0.95)[1]
        entry = (None, None, None) if name == "intercept" else step
        terms.append(Term(name, len(response), coefficient, half_width, *entry))
    return terms


def _regress(
    past: Floats, predictors: Mapping[str, Floats], settings: Settings, *, logs: int | None = None, origin: bool = False
) -> Prediction | None:
    """Multiple regression, through the `origin` or not. With `logs`, it logs the past and that many predictors."""
    if not (complete := _complete(past, predictors)):
        return None
    _, given, past = complete
    values = np.column_stack([_log(each) if place < (logs or 0) else each for place, each in enumerate(given.T)])
    design, response = values if origin else with_intercept(values), past if logs is None else _log(past)
    if not (line := fit_line(design[:-1], response)):
        return None
    predicted = line.predict(design[-1])
    names = [f"ln {name}" if place < (logs or 0) else name for place, name in enumerate(predictors)]
    names = names if origin else ["intercept", *names]
    return replace(
        Prediction(predicted.centre, *predicted.limits(settings.level), spread=predicted)
        if logs is None
        else _from_logs(predicted, offset_of(past), line.variance, settings),
        far=_far(list(predictors), given),
        terms=lambda: _terms(names, design[:-1], response),
    )


def _recent_means(values: Floats, window: int) -> Floats:
    """For each year, the mean of the known values in the `window` years before it, if half are known."""
    spans = np.lib.stride_tricks.sliding_window_view(np.concatenate([np.full(window, np.nan), values]), window)
    counts = (~np.isnan(spans)).sum(axis=1)
    return np.nansum(spans, axis=1) / np.where(counts >= window / 2, counts, np.nan)


def mean(case: Case, settings: Settings) -> Prediction | None:
    means = _recent_means(case.past, settings.window)
    return None if np.isnan(means[-1]) else from_errors(means[-1], means[:-1], case.past, settings.level)


def geometric_mean(case: Case, settings: Settings) -> Prediction | None:
    past = case.past[~np.isnan(case.past)]
    if not (line := fit_line(np.ones((len(past), 1)), _log(past))):
        return None
    prediction = _from_logs(line.predict(np.ones(1)), offset_of(past), line.variance, settings)
    return replace(prediction, spread=Predicted(prediction.estimate, float(past.std(ddof=1)), line.df))


def return_rate(case: Case, settings: Settings) -> Prediction | None:
    """The recent mean return for each unit of the first covariate, or else for each parent."""
    for name, base in list((case.covariates or case.parents).items())[:1]:
        base = np.where(base > 0, base, np.nan)
        forecasts = _recent_means(case.past / base[:-1], settings.window) * base
        if np.isnan(forecasts[-1]):
            return None
        if prediction := from_errors(forecasts[-1], forecasts[:-1], case.past, settings.level):
            return replace(prediction, far=_far([name], base[~np.isnan(base), None]))
    return None


def ricker(case: Case, settings: Settings) -> Prediction | None:
    """A Ricker curve for one age: ln(return / parents) = a - b parents."""
    for name, parents in case.parents.items():
        parents = np.where(parents > 0, parents, np.nan)
        if per_parent := _regress(case.past / parents[:-1], {name: parents}, settings, logs=0):
            estimate, lower, upper = parents[-1] * np.array([per_parent.estimate, per_parent.lower, per_parent.upper])
            return replace(per_parent, estimate=estimate, lower=lower, upper=upper)
    return None


def sibling_varying(case: Case, settings: Settings) -> Prediction | None:
    """Sibling regression with a random walk as its intercept: ln(return) = a(year) + b ln(younger siblings)."""
    if not (complete := _complete(case.past, case.sibling)) or len(complete[2]) < FEWEST_IN_SERIES:
        return None
    times, values, past = complete
    if not (predicted := regression.predict_drifting(times, with_intercept(_log(values[:, 0])), _log(past))):
        return None
    prediction = _from_logs(predicted, offset_of(past), predicted.sd**2, settings)
    return replace(prediction, far=_far(list(case.sibling), values))


def stepwise(case: Case, settings: Settings) -> Prediction | None:
    """Forward stepwise regression. A candidate needs a value for the year to forecast, and for 80% of the past."""
    known = ~np.isnan(case.past)
    offered = {
        name: values
        for name, values in {**case.sibling, **case.parents, **case.others, **case.covariates}.items()
        if not np.isnan(values[-1]) and (~np.isnan(values[:-1][known])).sum() >= 0.8 * known.sum()
    }
    values = np.column_stack([case.past, *(each[:-1] for each in offered.values())])
    values = values[~np.isnan(values.sum(axis=1))]
    names = [list(offered)[place] for place in regression.select_forward(values[:, 1:], values[:, 0], settings.f_enter)]
    # The final model is fitted to the years on which it was chosen, so that its steps are those that were taken.
    is_used = ~np.isnan(sum((each[:-1] for each in offered.values()), case.past))
    return _regress(np.where(is_used, case.past, np.nan), {name: offered[name] for name in names}, settings)


def arima(case: Case, settings: Settings) -> Prediction | None:
    """ARIMA(p, d, q) of the logarithms, by statsmodels's Kalman filter, which allows missing years."""
    from statsmodels.tsa.arima.model import ARIMA

    known = np.flatnonzero(~np.isnan(case.past))
    if len(known) < FEWEST_IN_SERIES or np.ptp(case.past[known]) == 0:
        return None
    logs = _log(case.past[known[0] :])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            ahead = ARIMA(logs, order=settings.order, concentrate_scale=True).fit(cov_type="none").get_forecast(1)
        except (ValueError, np.linalg.LinAlgError):
            return None
    predicted = Predicted(float(ahead.predicted_mean[0]), float(ahead.se_mean[0]), len(known) - 2)
    if not np.isfinite(predicted).all():
        return None
    return _from_logs(predicted, offset_of(case.past), predicted.sd**2, settings)


Model = Callable[[Case, Settings], Prediction | None]

MODELS: dict[str, Model] = {
    "mean": mean,
    "geometric-mean": geometric_mean,
    "sibling": lambda case, settings: _regress(case.past, case.sibling, settings),
    "sibling-origin": lambda case, settings: _regress(case.past, case.sibling, settings, origin=True),
    "sibling-log": lambda case, settings: _regress(case.past, case.sibling, settings, logs=1),
    "sibling-varying": sibling_varying,
    "sibling-covariates": lambda case, settings: (
        _regress(case.past, {**case.sibling, **case.covariates}, settings) if case.sibling and case.covariates else None
    ),
    "stepwise": stepwise,
    "return-rate": return_rate,
    "ricker": ricker,
    "arima": arima,
    "smoothing": lambda case, settings: arima(case, replace(settings, order=(0, 1, 1))),  # Simple exponential.
    "covariates": lambda case, settings: _regress(case.past, case.covariates, settings, logs=0),
}
