"""A forecast of a stock's next run, with the hindcasts that show how far to trust it."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses import composition, forecast_history, goal
from salmon_wh.analyses.forecast_history import TOTAL, History, label
from salmon_wh.analyses.hindcasts import ENSEMBLE, MEMBERS, Forecaster
from salmon_wh.analyses.options import ForecastOptions
from salmon_wh.errors import CannotEstimate, SalmonError, spans
from salmon_wh.stats import forecast_skill
from salmon_wh.stats.estimate import known
from salmon_wh.stats.forecast_models import Term
from salmon_wh.warehouse import names, results
from salmon_wh.warehouse.results import Note
from salmon_wh.warehouse.rows import Rows, Tabular

_SKILL = ["model", "years", "mean_error", "mae", "mpe", "mape", "mase", "rmse", "coverage", "mean_rank"]
_NEEDS = {
    "sibling": "five years of an age and the one below it, and last year's return of that",
    "stepwise": "a predictor that passes the F to enter, with a value for the year and for most of the past",
    "ricker": "five years of returns with their parents, and the parents of this year's",
    "return": "recent returns with their parents or covariate, and this year's",
    "covariates": "returns and covariates for three more years than there are covariates, and this year's covariates",
    "arima": "ten years of returns",
    "smoothing": "ten years of returns",
}


class Row(NamedTuple):
    """A row of the table result_forecast."""

    year: int
    age: str
    model: str
    method: str
    estimate: float
    lower: float
    upper: float
    actual: float | None
    weight: float | None
    is_chosen: bool


class Harvest(NamedTuple):
    goal: float
    estimate: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Forecast(Tabular):
    """A forecast by age. `skill` ranks the models by their hindcasts, and `terms` holds its regressions."""

    series: str
    year: int
    scenario: str
    options: ForecastOptions
    rows: list[Row] = field(repr=False)
    skill: Rows
    terms: Rows
    harvest: Harvest | None
    notes: list[Note]
    history: History = field(repr=False, compare=False)
    result_id: int | None = None

    @property
    def total(self) -> Row:
        return next(each for each in self.rows if each.is_chosen and (each.year, each.age) == (self.year, TOTAL))

    @property
    def hindcasts(self) -> Rows:
        """Every earlier year's forecast, by model and age."""
        return Rows(Row._fields, [each for each in self.rows if each.year < self.year])

    def to_rows(self) -> Rows:
        rows = [(each.age, *each[3:7]) for each in self.rows if each.is_chosen and each.year == self.year]
        return Rows(["age", "model", "estimate", "lower", "upper"], rows)

    def description(self) -> str:
        options = self.options
        parts = [f"{options.of or 'return'} of {self.year} by the model {options.model}"]
        parts += [f"covariates {', '.join(options.covariates)}"] * bool(options.covariates)
        parts += [f"{'with the' if options.bias_correct else 'with no'} lognormal correction"]
        return ", ".join([*parts, f"{100 * options.level:g}% {'pooled ' * options.pooled}limits"])

    def heading(self) -> str:
        return f"{self.series}{f', scenario {self.scenario}' * (self.scenario != 'base')}: {self.description()}."

    def __str__(self) -> str:
        totals = [(each.year, *each[4:8]) for each in self.rows if each.is_chosen and each.age == TOTAL]
        tables = {
            "Regressions": self.terms,
            "Hindcasts": Rows(["year", "estimate", "lower", "upper", "actual"], totals[:-1]),
            "Skill of the hindcasts": self.skill,
        }
        parts = [f"{title}:\n{rows}" for title, rows in tables.items() if rows]
        return "\n\n".join([f"{self.heading()}\n{self.to_rows()}", *parts, "\n".join(map(str, self.notes))]).rstrip()


def _rows(forecaster: Forecaster, model: str, year: int, is_chosen: bool) -> Iterator[Row]:
    if not (total := forecaster.total(model, year)):
        return
    is_member = not is_chosen and forecaster.history.options.model == ENSEMBLE
    for group, each in (forecaster.ages(model, year) | {TOTAL: total}).items():
        is_weighed = is_member and group in forecaster.groups(year) and not forecaster.groups(year)[group]
        actual = forecaster.actual(year) if group == TOTAL else forecaster.history.actual(group, year)
        weight = forecaster.weights(group, year).get(model) if is_weighed else None
        if is_chosen or group == TOTAL or weight:
            estimate, lower, upper = map(float, each.numbers)
            yield Row(year, label(group), model, each.method, estimate, lower, upper, known(actual), weight, is_chosen)


def _skill(forecaster: Forecaster, rows: list[Row]) -> Rows:
    """A model that lacks over a third of the years is left out."""
    totals: dict[str, dict[int, Row]] = {}
    for each in rows:
        if each.age == TOTAL and each.actual is not None:
            totals.setdefault(each.model, {})[each.year] = each
    asked = totals.get(forecaster.history.options.model, {})
    totals = {model: own for model, own in totals.items() if len(own.keys() & asked.keys()) >= len(asked) * 2 / 3}
    if not (years := [year for year in asked if all(year in own for own in totals.values())]):
        return Rows(_SKILL, [])
    numbers = np.array([[own[year][4:8] for year in years] for own in totals.values()], dtype=float)
    estimates, lowers, uppers, actuals = np.moveaxis(numbers, 2, 0)
    naive = np.array([forecaster.actual(year - 1) for year in years]) - actuals[0]
    found = forecast_skill.measures(estimates, actuals[0], naive)
    held = ((lowers <= actuals) & (actuals <= uppers)).mean(axis=1)
    table = np.column_stack([found, held, forecast_skill.mean_ranks(found)])
    ranked = [(model, len(years), *map(known, own)) for model, own in zip(totals, table, strict=True)]
    return Rows(_SKILL, sorted(ranked, key=lambda row: row[-1] or 0))


def _cautions(forecaster: Forecaster, model: str, year: int) -> Iterator[Note]:
    history, ages, is_minor = forecaster.history, forecaster.ages(model, year), forecaster.groups(year)
    for group, each in ages.items():
        members = forecaster.weights(group, year) if each.method == ENSEMBLE else [each.method]
        if negative := [name for name in members if (own := forecaster.own(name, group, year)) and own.estimate < 0]:
            problem = f"Age {label(group)}: the forecast by {', '.join(negative)} is negative, and is taken as zero."
            yield Note(problem, not is_minor[group])
        if each.found.far:
            problem = f"Age {label(group)}: {', '.join(each.found.far)} lies far outside its past values"
            yield Note(f"{problem}, so the forecast is an extrapolation.", not is_minor[group])
    if unknown := [label(group) for group in ages if not is_minor[group] and np.isnan(history.actual(group, year - 1))]:
        yield Note(f"The return of {year - 1} is unknown (age {', '.join(unknown)}), so older years stand in.", True)
    if lacking := [label(group) for group in is_minor if group not in ages]:
        yield Note(f"Minor ages with too few years to forecast, and left out: {', '.join(lacking)}.")
    if cut := [label(group) for group, each in ages.items() if each.found.lower < 0 and not is_minor[group]]:
        yield Note(f"Negative lower limits are cut at zero: age {', '.join(cut)}.")
    if history.options.covariates and not any(
        forecaster.own(name, group, year)
        for group in ages
        for name in ("covariates", "sibling-covariates", "return-rate")
        if len(case := forecaster.case(group, year).covariates)
        and np.isfinite([each[-1] for each in case.values()]).all()
    ):
        yield Note(f"The covariates are not all used: one lacks a value for {year}, or enough earlier years.", True)
    if history.options.pooled:
        yield Note("The pooled limits take the ages' errors as independent.")
    elif len(ages) > 1 and forecaster.correlations(model, year) is None:
        yield Note("With too few hindcasts to correlate the ages' errors, the total's limits are the sums of theirs.")
    if filled := [row[2] - 1 for row in history.rows if row[4] and row[0] in history.responses.values()]:
        yield Note(f"The returns of {spans(filled)} rest on filled values, which may draw on later years.")


def _harvest(con: DuckDBPyConnection, history: History, total: Row) -> tuple[Harvest | None, list[Note]]:
    spawners, source = history.options.goal, "as given"
    if history.stock is None or history.options.of in ("catch", "escapement"):
        return None, []
    if spawners is None:
        if not (recorded := goal.on_record(con, history.stock, total.year)):
            return None, []
        kind, lower, upper = recorded
        spawners, source = (lower + (upper or lower)) / 2, f"the {'middle' if upper else 'lower bound'} of the {kind}"
    found = Harvest(spawners, *(max(each - spawners, 0) for each in total[4:7]))
    notes = [
        Note(
            f"Expected harvest: {found.estimate:,.0f} ({found.lower:,.0f} to {found.upper:,.0f}), after "
            f"{spawners:,.0f} spawners, {source}."
        )
    ]
    if total.estimate < spawners:
        notes.append(Note("The forecast is under the goal.", True))
    return found, notes


def compute(con: DuckDBPyConnection, name: str, year: int, scenario: str, options: ForecastOptions) -> Forecast:
    if not 1850 <= year < 2150:
        raise SalmonError(f"--year cannot be {year}. Write it in full.")
    scenario = names.find(con, "scenario", scenario)
    history = forecast_history.read(con, name, year, scenario, options)
    forecaster, model = Forecaster(history), options.model
    if not forecaster.groups(year):
        raise CannotEstimate(
            f"{history.series} has no known {options.of or 'run'} before {year}. Load its returns, or its spawners and "
            "catch (`salmon-wh check` says what is lacking); or forecast one of those with --of."
        )
    if not forecaster.total(model, year):
        needs = _NEEDS.get(model.split("-")[0], "two years of returns at every main age")
        raise CannotEstimate(f"{history.series} cannot be forecast for {year} by the model {model}. It needs {needs}.")
    others = [each for each in (MEMBERS if model == ENSEMBLE else ["mean"]) if each != model]
    years = range(max(year - options.hindcasts, history.first + 1), year + 1)
    rows = [row for own in years for each in (model, *others) for row in _rows(forecaster, each, own, each == model)]
    terms = [
        (label(group), step + (found[0].predictor != "intercept"), *term)
        for group, each in forecaster.ages(model, year).items()
        if not forecaster.groups(year)[group] and (found := each.found.terms())
        for step, term in enumerate(found)
    ]
    forecast = Forecast(
        history.series,
        year,
        scenario,
        options,
        rows,
        _skill(forecaster, rows),
        Rows(["age", "step", *Term._fields], terms),
        None,
        [],
        history,
    )
    harvest, notes = _harvest(con, history, forecast.total)
    notes += _cautions(forecaster, model, year)
    if options.hindcasts and (not forecast.skill or forecast.skill.rows[0][1] < min(options.hindcasts, 5)):
        notes.append(Note("Under five years could be hindcast, so little is known of this forecast's skill.", True))
    notes += composition.staleness(con, history.stock, scenario) if history.stock else []
    return replace(forecast, harvest=harvest, notes=notes)


def store(con: DuckDBPyConnection, found: Forecast) -> Forecast:
    history = found.history
    inputs: list[tuple[Any, ...]] = [row[:4] for row in history.rows if row[0] in history.used]
    result_id = results.store(
        con,
        analysis="forecast",
        stock=history.stock,
        scenario=found.scenario,
        description=found.description(),
        options={"series": found.series, "year": found.year, **asdict(found.options)},
        seed=None,
        inputs=inputs,
        notes=found.notes,
        tables={
            "result_season": [(found.year, found.series, found.options.level, *(found.harvest or [None] * 4))],
            "result_forecast": found.rows,
            "result_skill": found.skill.rows,
            "result_term": found.terms.rows,
            "result_predictor": inputs,
        },
    )
    return replace(found, result_id=result_id)
