"""A stock's brood table as a fit takes it: the broods that are used, and why the others are not."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.fits.fitted import no_rows
from salmon_wh.analyses.fits.options import RICKER_ERRORS, FitOptions
from salmon_wh.analyses.fits.series import Series
from salmon_wh.errors import SalmonError
from salmon_wh.findings import Finding
from salmon_wh.phrases import spans
from salmon_wh.stats.bayes.direct import Broods
from salmon_wh.stats.estimate import Floats
from salmon_wh.stats.ricker import FEWEST_BROODS
from salmon_wh.warehouse import names
from salmon_wh.warehouse.results import Note, finding
from salmon_wh.warehouse.rows import Rows, query

NOT_ASKED_FOR = "outside the years asked for"


class Brood(NamedTuple):
    brood_year: int
    spawners: float | None
    recruits: float | None
    left_out: str | None
    spawners_se: float | None


@dataclass(frozen=True)
class BroodData:
    stock: str
    scenario: str
    options: FitOptions
    every: list[Brood]
    used: Broods
    series: Rows
    cvs: Floats  # Of the spawners that are used; NaN where there is none.

    @property
    def years(self) -> list[int]:
        return [int(year) for year in self.used.years]

    @property
    def spawners(self) -> dict[int, float]:
        own = (brood for brood in self.every if self.options.is_of_line(brood.brood_year))
        return {brood.brood_year: brood.spawners for brood in own if brood.spawners is not None}

    def rows(self, fitted: Floats, residuals: Floats) -> Rows:
        own = dict(zip(self.years, zip(fitted.tolist(), residuals.tolist(), strict=True), strict=True))
        rows = [(*brood, *own.get(brood.brood_year, (None, None))) for brood in self.every]
        return Rows([*Brood._fields, "fitted_recruits", "residual"], rows)

    def notes(self) -> list[Finding]:
        by_reason: dict[str, list[int]] = {}
        for brood in self.every:
            if brood.left_out not in (None, NOT_ASKED_FOR):
                by_reason.setdefault(str(brood.left_out), []).append(brood.brood_year)
        held = {brood.brood_year for brood in self.every}
        is_one_line = len({year % 2 for year in held}) == 1
        absent = {*(self.options.years or range(min(held), max(held))), *self.options.exclude} - held if held else set()
        absent = set(filter(self.options.is_of_line, absent))
        if absent := {year for year in absent if not is_one_line or year % 2 == min(held) % 2}:
            by_reason["no data"] = sorted(absent)
        notes = [Note(f"Broods left out ({reason}): {spans(years)}.") for reason, years in by_reason.items()]
        if held and (strays := [year for year in self.options.exclude if not min(held) <= year <= max(held)]):
            text = f"There is no brood of {spans(strays)} to leave out: the broods are of {min(held)}-{max(held)}."
            notes.append(finding("data", text, len(strays), "Check the years given to --exclude."))
        if "no recruits" in by_reason:
            text = "A brood with no recruits has no logarithm; leaving it out overstates productivity."
            notes.append(finding("data", text, len(by_reason["no recruits"]), "If it was not counted, leave it blank."))
        return notes

    def explain(self) -> list[str]:
        """What may lie behind a refusal."""
        lacks_data = len(self.years) < FEWEST_BROODS and (
            not self.every or any(brood.left_out == "incomplete" for brood in self.every)
        )
        advice = "Recruits need catches and ages; `salmon-wh check` shows the gaps in those that are loaded."
        return [*map(str, self.notes()), *[advice] * lacks_data]


def _covariate(series: Series, named: str, years: list[int]) -> Floats:
    name, _, lag = named.rpartition(":") if ":" in named else (named, "", "0")
    if not lag.strip().removeprefix("-").isdecimal():
        raise SalmonError(
            f"--covariates cannot have '{named}'. Write sst, or sst:2 for two years after the brood year."
        )
    return series.take(series.find(name.strip()), [year + int(lag) for year in years])


def read(con: DuckDBPyConnection, stock: str, scenario: str, options: FitOptions) -> BroodData:
    sql = f"""SELECT {", ".join(Brood._fields)} FROM by_scenario.spawner_recruit
        WHERE stock = ? AND scenario = ? ORDER BY brood_year"""
    broods, errors = {}, {}
    for brood in map(Brood._make, query(con, sql, [stock, scenario])):
        errors[brood.brood_year] = brood.spawners_se
        if options.spawner_error != "cv" and options.model != RICKER_ERRORS:
            brood = brood._replace(spawners_se=None)
        if not options.asks_for(brood.brood_year):
            brood = brood._replace(left_out=NOT_ASKED_FOR)
        elif brood.brood_year in options.exclude:
            brood = brood._replace(left_out="excluded on request")
        broods[brood.brood_year] = brood
    years = [year for year, brood in broods.items() if brood.left_out is None]
    covariates, used = np.empty((len(years), len(options.covariates))), no_rows()
    if options.covariates:
        series = Series(con, stock, scenario)
        for place, named in enumerate(options.covariates):
            covariates[:, place] = _covariate(series, named, years)
            for year in np.array(years)[np.isnan(covariates[:, place])].tolist():
                broods[year] = broods[year]._replace(left_out=f"no covariate {named}")
        used = series.used
    spawners, recruits = np.array([(broods[year].spawners, broods[year].recruits) for year in years]).reshape(-1, 2).T
    is_pink = names.species(con, stock) == "pink"
    whole = Broods(np.array(years, dtype=int), spawners, recruits, covariates, is_pink)
    kept = whole.take(np.flatnonzero(np.isfinite(covariates).all(axis=1)))
    cvs = np.array([errors[year] for year in kept.years.tolist()], dtype=float) / kept.spawners
    if options.model == RICKER_ERRORS and np.isnan(cvs).any():  # One that is loaded later makes the result stale.
        (series := Series(con, stock, scenario)).take("spawners_cv", kept.years[np.isnan(cvs)].tolist())
        used = series.used
    return BroodData(stock, scenario, options, list(broods.values()), kept, used, cvs)
