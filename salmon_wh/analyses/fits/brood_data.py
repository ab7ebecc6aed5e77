"""A stock's brood table as a fit takes it: the broods that are used, and why the others are not."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.fits.options import RICKER_ERRORS, FitOptions, Selection
from salmon_wh.analyses.fits.review import pink_lines
from salmon_wh.analyses.fits.review.diagnosis import Diagnosis
from salmon_wh.analyses.fits.series import Series
from salmon_wh.analyses.result import no_rows
from salmon_wh.errors import SalmonError
from salmon_wh.findings import Finding, finding
from salmon_wh.stats.bayes.direct import Broods
from salmon_wh.stats.estimate import Floats
from salmon_wh.stats.ricker import FEWEST_BROODS
from salmon_wh.warehouse import reads
from salmon_wh.warehouse.rows import Rows

NOT_ASKED_FOR = "outside the years asked for"


class Brood(NamedTuple):
    brood_year: int
    spawners: float | None
    recruits: float | None
    left_out: str | None
    spawners_se: float | None


def table(con: DuckDBPyConnection, stock: str, scenario: str) -> list[Brood]:
    """Every brood. What a result takes from them is recorded apart."""
    sql = f"SELECT stock, {', '.join(Brood._fields)} FROM by_scenario.spawner_recruit WHERE scenario = $scenario"
    with reads.unrecorded():
        return list(map(Brood._make, reads.of_stock(con, sql, stock, scenario)))


def _selected(broods: list[Brood], asked: Selection) -> list[Brood]:
    def reason(year: int) -> str | None:
        return NOT_ASKED_FOR if not asked.asks_for(year) else "excluded on request" if year in asked.exclude else None

    return [brood._replace(left_out=reason(brood.brood_year) or brood.left_out) for brood in broods]


def _notes(broods: list[Brood], asked: Selection) -> list[Finding]:
    by_reason: dict[str, list[int]] = {}
    for brood in broods:
        if brood.left_out not in (None, NOT_ASKED_FOR):
            by_reason.setdefault(str(brood.left_out), []).append(brood.brood_year)
    held = {brood.brood_year for brood in broods}
    lines = {year % 2 for year in held}
    absent = {*(asked.years or range(min(held), max(held))), *asked.exclude} - held if held else set()
    if absent := {year for year in absent if asked.is_of_line(year) and year % 2 in lines}:
        by_reason["no data"] = sorted(absent)
    notes = [finding("broods-left-out", reason=reason, years=years) for reason, years in by_reason.items()]
    if held and (strays := [year for year in asked.exclude if not min(held) <= year <= max(held)]):
        notes.append(finding("no-brood-to-exclude", years=strays, first=min(held), last=max(held)))
    if "no recruits" in by_reason:
        notes.append(finding("brood-without-recruits", years=by_reason["no recruits"]))
    return notes


@reads.recorded("broods")
def _fitted(
    con: DuckDBPyConnection, stock: str, scenario: str, years: list[int] | None, exclude: list[int], line: str | None
) -> tuple[list[tuple[int, float | None, float | None]], list[Finding]]:
    """The spawners and recruits that are fitted, and the notes on the other broods."""
    asked = Selection.model_construct(years=years, exclude=exclude, line=line)
    broods = _selected(table(con, stock, scenario), asked)
    return [brood[:3] for brood in broods if brood.left_out is None], _notes(broods, asked)


@reads.recorded("spawners_cv")
def spawner_cvs(con: DuckDBPyConnection, stock: str, scenario: str, years: list[int]) -> Floats:
    """Of the fitted broods of these years; NaN where there is none."""
    broods = [brood for brood in table(con, stock, scenario) if brood.brood_year in years]
    errors, spawners = np.array([(each.spawners_se, each.spawners) for each in broods], dtype=float).reshape(-1, 2).T
    cvs: Floats = errors / spawners
    return cvs


@dataclass(frozen=True)
class BroodData:
    stock: str
    scenario: str
    options: FitOptions
    every: list[Brood]
    used: Broods
    series: Rows
    cvs: Floats  # Of the spawners that are used, if the fit takes them; else NaN.
    redrawn: tuple[Floats, Floats] | None = None  # Spawners and recruits from redrawn inputs, one row a draw.

    @property
    def years(self) -> list[int]:
        return [int(year) for year in self.used.years]

    @property
    def spawners(self) -> dict[int, float]:
        of_line = (brood for brood in self.every if self.options.is_of_line(brood.brood_year))
        return {brood.brood_year: brood.spawners for brood in of_line if brood.spawners is not None}

    def rows(self, fitted: Floats, residuals: Floats) -> Rows:
        by_year = dict(zip(self.years, zip(fitted.tolist(), residuals.tolist(), strict=True), strict=True))
        rows = [(*brood, *by_year.get(brood.brood_year, (None, None))) for brood in self.every]
        return Rows([*Brood._fields, "fitted_recruits", "residual"], rows)

    def diagnosis(self) -> Diagnosis:
        """That of a fit of these broods. It starts with the notes on those that are left out."""
        return Diagnosis(self.used.has_lines, notes=_notes(self.every, self.options))

    def explain(self) -> list[Finding]:
        """What may lie behind a refusal."""
        is_incomplete = not self.every or any(brood.left_out == "incomplete" for brood in self.every)
        lacks_data = is_incomplete and len(self.years) < FEWEST_BROODS
        return _notes(self.every, self.options) + ([finding("recruits-need-catch-and-ages")] if lacks_data else [])


def _covariate(series: Series, named: str, years: list[int]) -> Floats:
    name, _, lag = named.rpartition(":") if ":" in named else (named, "", "0")
    if not lag.strip().removeprefix("-").isdecimal():
        raise SalmonError.of("bad-covariate-lag", covariate=named)
    return series.take(series.find(name.strip()), [year + int(lag) for year in years])


def read(con: DuckDBPyConnection, options: FitOptions) -> BroodData:
    stock, scenario = options.stock, options.scenario
    takes_cvs = options.spawner_error == "cv" or options.model == RICKER_ERRORS
    broods = {
        brood.brood_year: brood if takes_cvs else brood._replace(spawners_se=None)
        for brood in _selected(table(con, stock, scenario), options)
    }
    years, series = [year for year, brood in broods.items() if brood.left_out is None], Series(con, stock, scenario)
    covariates = np.empty((len(years), len(options.covariates)))
    for place, named in enumerate(options.covariates):
        covariates[:, place] = _covariate(series, named, years)
        for year in np.array(years)[np.isnan(covariates[:, place])].tolist():
            broods[year] = broods[year]._replace(left_out=f"no covariate {named}")
    is_whole = np.isfinite(covariates).all(axis=1)
    lacking = np.array(years, dtype=int)[~is_whole].tolist()
    fitted, _ = _fitted(con, stock, scenario, options.years, options.exclude + lacking, options.line)
    brood_years, spawners, recruits = np.array(fitted).reshape(-1, 3).T
    kept = Broods(brood_years.astype(int), spawners, recruits, covariates[is_whole], pink_lines.is_pink(con, stock))
    cvs = spawner_cvs(con, stock, scenario, kept.years.tolist()) if takes_cvs else np.full(len(kept.years), np.nan)
    if options.model == RICKER_ERRORS and np.isnan(cvs).any():  # The result lists the CVs that it looked for.
        series.take("spawners_cv", kept.years[np.isnan(cvs)].tolist())
    return BroodData(stock, scenario, options, list(broods.values()), kept, series.used or no_rows(), cvs)
