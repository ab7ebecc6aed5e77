"""Why a forecast cannot be made, and what its reader should know."""

from collections.abc import Iterator

import numpy as np

from salmon_wh.analyses.forecasts.forecast_history import label
from salmon_wh.analyses.forecasts.hindcasts import ENSEMBLE, Forecaster
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding
from salmon_wh.phrases import spans
from salmon_wh.warehouse.results import Note
from salmon_wh.warehouse.rows import Rows

_NEEDS = {
    ENSEMBLE: "five years of returns, and two at every main age. With fewer, try --model geometric-mean",
    "sibling": "five years of an age with the one below it",
    "stepwise": "a predictor that passes the F to enter",
    "ricker": "five years of returns with their parents",
    "return": "recent returns with their parents or covariate",
    "covariates": "returns and covariates for five years, and for three more than there are covariates",
    "arima": "ten years of returns",
    "smoothing": "ten years of returns",
    "mean": "recent returns at every main age",
}


def _lacking(forecaster: Forecaster, year: int, *kinds: str) -> str:
    """The main ages' predictors of these kinds that have no value for the year."""
    cases = [forecaster.case(group, year) for group, is_minor in forecaster.groups(year).items() if not is_minor]
    names = {name for case in cases for kind in kinds for name, own in getattr(case, kind).items() if np.isnan(own[-1])}
    return ", ".join(sorted(names))


def require_a_forecast(forecaster: Forecaster, year: int) -> None:
    history, options = forecaster.history, forecaster.history.options
    if not forecaster.groups(year):
        line = f" in {'odd' if year % 2 else 'even'} years" * (history.step == 2)
        remedy = (
            "That figure comes from the view annual_run; to forecast returns by age, leave out --of."
            if options.of
            else "Load its returns, or its spawners and catch (`salmon-wh check` says what is lacking); or use --of."
        )
        raise CannotEstimate(f"{history.series} has no known {options.of or 'run'}{line} before {year}. {remedy}")
    if not forecaster.total(options.model, year):
        needs = _NEEDS.get(options.model.split("-")[0], "two years of returns at every main age")
        lacking = _lacking(forecaster, year, "sibling", "parents", "covariates")
        raise CannotEstimate(
            f"{history.series} cannot be forecast for {year} by the model {options.model}. It needs {needs}."
            + f" These predictors have no value for {year}: {lacking} (a return is that of {year - 1})." * bool(lacking)
        )


def _of_ages(forecaster: Forecaster, year: int) -> Iterator[Finding]:
    is_minor = forecaster.groups(year)
    for group, each in forecaster.ages(forecaster.history.options.model, year).items():
        age, is_main = f"Age {label(group)}", not is_minor[group]
        members = forecaster.weights(group, year) if each.method == ENSEMBLE else [each.method]
        if negative := [name for name in members if (own := forecaster.own(name, group, year)) and own.estimate < 0]:
            yield Note(f"{age}: the forecast by {', '.join(negative)} is negative, and is taken as zero.", is_main)
        if each.found.far:
            problem = f"{', '.join(each.found.far)} lies far outside its past values"
            yield Note(f"{age}: {problem}, so the forecast is an extrapolation.", is_main)
        if is_main and each.found.lower < 0:
            yield Note(f"{age}: a negative lower limit is cut at zero.")
        if is_main and each.found.offset:
            yield Note(f"{age}: as some values are near zero, {each.found.offset:,.6g} is added before the logarithm.")


def cautions(forecaster: Forecaster, year: int) -> Iterator[Finding]:
    history, model, is_minor = forecaster.history, forecaster.history.options.model, forecaster.groups(year)
    ages, last = forecaster.ages(model, year), year - history.step
    main = [group for group in ages if not is_minor[group]]
    yield from _of_ages(forecaster, year)
    if history.step == 2:
        yield Note(
            f"Only {'odd' if year % 2 else 'even'} years are used. To use both lines, add the covariate odd_year."
        )
    if unknown := [label(group) for group in main if np.isnan(history.actual(group, last))]:
        yield Note(f"The return of {last} is unknown (age {', '.join(unknown)}), so older years stand in.", True)
    if left := [label(group) for group in is_minor if group not in ages]:
        yield Note(f"Minor ages with too few years to forecast, and left out: {', '.join(left)}.")
    if lacking := _lacking(forecaster, year, "covariates"):
        yield Note(f"These covariates have no value for {year}, and are not used: {lacking}.", True)
    elif (
        history.options.covariates
        and model == ENSEMBLE
        and not any(forecaster.own("covariates", each, year) for each in main)
    ):
        yield Note("The covariates have too few years to be used.", True)
    if history.options.pooled:
        yield Note("The pooled limits take the ages' errors as independent.")
    elif len(ages) > 1 and forecaster.correlations(model, year) is None:
        yield Note("With too few hindcasts to correlate the ages' errors, the total's limits are the sums of theirs.")
    if filled := [row[2] - 1 for row in history.rows if row[4] and row[0] in history.responses.values()]:
        yield Note(f"The returns of {spans(filled)} rest on filled values, which may draw on later years.")


def beside_the_best(skill: Rows) -> Iterator[Finding]:
    """An ensemble's hindcast error, with that of the model that would have served best alone."""
    errors = {
        model: mape for model, mape in zip(skill.column("model"), skill.column("mape"), strict=True) if mape is not None
    }
    if (own := errors.pop(ENSEMBLE, None)) is None or not errors:
        return
    best, years = min(errors, key=errors.__getitem__), skill.column("years")[0]
    yield Note(
        f"In {years} hindcast{'s' * (years != 1)} the ensemble erred by {own:.0%} on average (MAPE), and its best "
        f"single model, {best}, by {errors[best]:.0%}. That model is picked after the fact, which flatters it."
    )
