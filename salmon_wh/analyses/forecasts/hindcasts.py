"""Each model's forecast of any year from the years before it. A hindcast is that same forecast, of an earlier year."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from salmon_wh.analyses.forecasts.forecast_history import TOTAL, History
from salmon_wh.stats import forecast_models, forecast_skill
from salmon_wh.stats.estimate import Floats
from salmon_wh.stats.forecast_models import MODELS, Prediction, Settings

ENSEMBLE = "ensemble"
MEMBERS = (
    *("mean", "sibling", "sibling-origin", "sibling-log", "sibling-varying", "sibling-covariates"),
    *("return-rate", "ricker", "arima", "smoothing", "covariates"),
)
YEARS_OF_WEIGHTS, YEARS_OF_ERRORS = 10, 15
_FEWEST_ERRORS = 5


class Served(NamedTuple):
    """A prediction with the model that made it, which may stand in for the one that was asked for."""

    method: str
    prediction: Prediction

    @property
    def numbers(self) -> tuple[float, float, float]:
        """The estimate and limits, none under zero."""
        return max(self.prediction.estimate, 0), max(self.prediction.lower, 0), max(self.prediction.upper, 0)


class Forecaster:
    """Forecasts by model, age and year. Each is worked out once, since later years weigh the earlier ones."""

    def __init__(self, history: History) -> None:
        options = history.options
        self.history, self.level, self.is_pooled = history, options.level, options.pooled
        self.settings = Settings(options.level, options.window, options.bias_correct, options.f_enter, options.order)
        self.groups, self.case = cache(history.groups), cache(history.case)
        self.predict, self._combined = cache(self._predict), cache(self._combine)
        self.at_age, self.total = cache(self._at_age), cache(self._total)

    def _predict(self, model: str, group: str, year: int) -> Prediction | None:
        return MODELS[model](self.case(group, year), self.settings)

    def _estimate(self, model: str, group: str, year: int) -> float:
        return max(prediction.estimate, 0) if (prediction := self.predict(model, group, year)) else np.nan

    def _combine(self, group: str, year: int) -> tuple[float, dict[str, float]]:
        """The ensemble: a geometric mean of its members, weighted by their errors in recent hindcasts."""
        if not (models := [model for model in MEMBERS if self.predict(model, group, year)]):
            return np.nan, {}
        years = self.history.before(year, YEARS_OF_WEIGHTS)
        estimate, weights = forecast_skill.combine(
            np.array([[self._estimate(model, group, each) for each in (*years, year)] for model in models]),
            np.array([self.history.actual(group, each) for each in years]),
        )
        return estimate, dict(zip(models, weights.tolist(), strict=True))

    def weights(self, group: str, year: int) -> dict[str, float]:
        return self._combined(group, year)[1]

    def _mean(self, group: str, year: int) -> float:
        return self._combined(group, year)[0]

    def _from_errors(
        self, year: int, forecast: Callable[[int], float], actual: Callable[[int], float]
    ) -> Prediction | None:
        """A year's forecast, with limits from the errors of the same forecast in earlier years, if there are enough."""
        years = self.history.before(year, YEARS_OF_ERRORS)
        earlier, actuals = (np.array([each(earlier_year) for earlier_year in years]) for each in (forecast, actual))
        if np.isfinite(earlier + actuals).sum() < _FEWEST_ERRORS:
            return None
        return forecast_models.from_errors(forecast(year), earlier, actuals, self.level)

    def _ensemble(self, group: str, year: int) -> Prediction | None:
        """Its limits come from its own hindcasts or, while those are few, are its members' outermost."""
        if not (weights := self.weights(group, year)):
            return None
        members = [prediction for model in weights if (prediction := self.predict(model, group, year))]
        lower, upper = max(min(each.lower for each in members), 0), max(each.upper for each in members)
        prediction = self._from_errors(year, partial(self._mean, group), partial(self.history.actual, group))
        prediction = prediction or Prediction(self._mean(group, year), lower, upper)
        return replace(prediction, far=tuple(sorted({name for each in members for name in each.far})))

    def _at_age(self, model: str, group: str, year: int) -> Served | None:
        """A minor age takes its geometric mean, except in a sibling model.

        An age that the model cannot serve takes a mean.
        """
        choices = [model, "geometric-mean"] if model == "stepwise" else [model, "mean", "geometric-mean"]
        if self.groups(year)[group] and not model.startswith("sibling") and model != "mean":
            choices = choices[-1:]
        for method in choices:
            if prediction := self._ensemble(group, year) if method == ENSEMBLE else self.predict(method, group, year):
                return Served(method, prediction)
        return None

    def ages(self, model: str, year: int) -> dict[str, Served]:
        """Empty if an age that matters has no forecast, or if the model serves none."""
        by_age = {group: self.at_age(model, group, year) for group in self.groups(year)}
        major = [each for group, each in by_age.items() if not self.groups(year)[group]]
        if not all(major) or not any(each and each.method == model for each in major):
            return {}
        return {group: each for group, each in by_age.items() if each}

    def actual(self, year: int) -> float:
        """The whole return. An age that is unknown counts as none if it is a minor one, or has never been seen."""
        returns = {group: self.history.actual(group, year) for group in self.history.responses}
        major = [returns[group] for group, is_minor in self.groups(year).items() if not is_minor]
        return float(np.nansum(list(returns.values()))) if major and np.isfinite(major).all() else np.nan

    def _sum(self, model: str, year: int) -> float:
        return sum(each.numbers[0] for each in by_age.values()) if (by_age := self.ages(model, year)) else np.nan

    def correlations(self, model: str, year: int) -> Floats | None:
        """Between the errors of the ages in earlier hindcasts."""
        earlier = {each: self.ages(model, each) for each in self.history.before(year, YEARS_OF_ERRORS)}
        errors = [
            [
                by_age[group].numbers[0] - self.history.actual(group, each) if group in by_age else np.nan
                for each, by_age in earlier.items()
            ]
            for group in self.ages(model, year)
        ]
        return forecast_skill.correlations(np.array(errors))

    def _total(self, model: str, year: int) -> Served | None:
        """The sum of the ages, with its prediction interval.

        Pooled, their variances are added (Parker and Rogers 1984). An ensemble's interval is from its own hindcasts.
        Otherwise the ages' intervals are combined by the correlations of their errors (Zou and Donner 2008).
        """
        if not (ages := self.ages(model, year)) or TOTAL in ages:
            return ages.get(TOTAL)
        estimate = self._sum(model, year)
        if self.is_pooled and all(spreads := [each.prediction.spread for each in ages.values()]):
            limits = forecast_skill.pooled(estimate, list(filter(None, spreads))).limits(self.level)
            return Served(model, Prediction(estimate, *limits))
        if model == ENSEMBLE and (prediction := self._from_errors(year, partial(self._sum, model), self.actual)):
            return Served(model, prediction)
        parts = np.array([each.numbers for each in ages.values()])
        return Served(model, Prediction(estimate, *forecast_skill.limits_of_sum(parts, self.correlations(model, year))))
