"""What a reconstruction left out, and what casts doubt on it."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses import check
from salmon_wh.findings import Finding, finding
from salmon_wh.phrases import spans
from salmon_wh.stats.abundance.reconstruction import LEAST_CV, Indices, Reconstruction
from salmon_wh.warehouse import reads
from salmon_wh.warehouse.rows import Rows

_NEAR_ZERO = 5 * LEAST_CV
_FAR = 3.5  # SDs.
_NARROW = 1.15
_MOVED = 0.2

# The finding for each value of run_series.left_out.
_LEFT_OUT = {
    "zero": "zero-indices",
    "harvest unknown": "index-years-without-harvest",
    "harvest depends on the run": "harvest-depends-on-run",
    "no standard error": "indices-without-se",
    "on request": "indices-left-out",
}


def _listed(figures: Iterable[tuple[str, int]]) -> list[str]:
    """Each series, with its years."""
    years: dict[str, list[int]] = {}
    for series, year in figures:
        years.setdefault(series, []).append(year)
    return [f"{series} ({spans(years[series])})" for series in years]


def left_out(offered: list[dict[str, Any]]) -> Iterator[Finding]:
    for reason, code in _LEFT_OUT.items():
        if figures := [(row["series"], row["year"]) for row in offered if row["left_out"] == reason]:
            yield finding(code, figures=_listed(figures), years={year for _, year in figures}, count=len(figures))


@reads.recorded("findings of the audits")
def of_assumptions(con: DuckDBPyConnection, stock: str, scenario: str) -> list[Finding]:
    audited = (each for each in check.findings(con, "index_series", scenario) if each.place.subject == stock)
    return [finding("series-audit", audit=each, count=1, is_serious=each.is_serious) for each in audited]


def _of_bounds(fit: Reconstruction) -> Iterator[Finding]:
    for name, cv in fit.cvs.items():
        is_alone = len({*fit.used.series[fit.used.of_class == name]}) == 1  # Then nothing checks it.
        if cv < (_NEAR_ZERO if is_alone else 2 * LEAST_CV):
            yield finding("class-cv-near-zero", of_class=name, cv=cv)
    if years := fit.years_at_bound:
        yield finding("spawners-at-bound", years=years, is_serious=len(years) > len(fit.years) / 4)
    for name in fit.series_at_bound:
        yield finding("upriver-series-at-bound", series=name, count=1)


def _of_observations(fit: Reconstruction, offered: Indices) -> Iterator[Finding]:
    seen = fit.used
    if lost := sorted({*offered.year.tolist()} - {*fit.years.tolist()}):
        yield finding("unlinked-years", years=lost)
    if (is_far := abs(fit.residual / fit.sd) > _FAR).any():
        far = _listed(zip(seen.series[is_far].tolist(), seen.year[is_far].tolist(), strict=True))
        yield finding("index-outliers", figures=far, count=is_far.sum(), limit=_FAR)
    if len(absolute := seen.year[~seen.has_factor]) == 1:
        yield finding("scale-from-one-estimate", year=absolute[0], count=1)
    df = len(seen.year) - len(fit.years) - len(fit.factors)
    if fit.cvs and (sd_ratio := np.sqrt(len(seen.year) / max(df, 1))) > _NARROW:
        yield finding("cvs-understated", per_year=len(seen.year) / len(fit.years), ratio=sd_ratio, wider=sd_ratio - 1)


def of_fit(fit: Reconstruction, offered: Indices, series: Rows, retrospective: list[float]) -> Iterator[Finding]:
    yield from (*_of_bounds(fit), *_of_observations(fit, offered))
    if lone := [row["series"] for row in series.to_dicts() if row["years"] == 1 and row["factor"]]:
        yield finding("one-year-series", series=lone)
    for name, change in zip(series["series"], series["mean_change"], strict=True):
        if abs(change or 0) > _MOVED:
            yield finding("influential-series", series=name, change=change, size=abs(change), is_higher=change > 0)
    if retrospective and abs(rho := float(np.mean(retrospective))) > _MOVED:
        yield finding("retrospective-bias", rho=rho, size=abs(rho), is_higher=rho > 0)
