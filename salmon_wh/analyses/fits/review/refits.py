"""How much a fit leans on single years, and how it has moved as years were added."""

from dataclasses import replace
from typing import Any

from salmon_wh.analyses.fits.fitted import Brief, Fit, Fitter
from salmon_wh.analyses.fits.review.diagnosis import FEW_BROODS
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding, finding
from salmon_wh.warehouse.rows import Rows

LARGE_CHANGE = 0.2
_TOO_FEW = ("too-few-broods", "too-few-broods-for-covariates", "too-few-broods-in-years")
_RECENT = 5
_MOST_SLOW_PEELS = 10
_COLUMNS = ["kind", "year", "ln_alpha", "beta", "s_msy", "change", "problem"]


def _judged(code: str, change: float, **values: Any) -> Finding:
    return finding(code, severity=None if abs(change) > LARGE_CHANGE else "note", change=change, **values)


def _notes(rows: list[tuple[Any, ...]], years: list[int], too_few: set[tuple[str, int]]) -> list[Finding]:
    notes, dropped = [], [row for row in rows if row[0] == "jackknife"]
    if failed := [row[1] for row in dropped if row[4] is None and row[:2] not in too_few]:
        notes.append(finding("jackknife-without-s-msy", years=failed))
    if moved := [(abs(row[5]), row[5], row[1]) for row in dropped if row[5] is not None]:
        _, change, year = max(moved)
        notes.append(_judged("jackknife-greatest-change", change, year=year))
    last_years = years[-1 - _RECENT : -1]
    if recent := [row[5] for row in rows if row[0] == "retrospective" and row[1] in last_years and row[4]]:
        notes.append(_judged("retrospective-change", sum(recent) / len(recent), fits=len(recent)))
    return notes


def added_to(fit: Fit, fitter: Fitter) -> Fit:
    years, asked = fitter.years, []
    if fit.options.jackknife:
        asked += [("jackknife", year, [year]) for year in years]
    if fit.options.retrospective:
        ends = years[FEW_BROODS - 1 :] if fit.broods else years[2 * FEW_BROODS - 1 :][-1 - _MOST_SLOW_PEELS :]
        asked += [("retrospective", end, [year for year in years if year > end]) for end in ends or years[-1:]]
    # Each is set beside the whole fit made in the same quick way, so that they share their random numbers.
    whole, rows, too_few = fitter.without(()), [], set()
    for kind, year, left_out in asked:
        try:
            refit = fitter.without(left_out) if left_out else whole
        except CannotEstimate as error:
            refit = Brief(problem=(error.findings[0].worded("short") or str(error)).rstrip(".").lower())
            if error.code in _TOO_FEW:
                too_few.add((kind, year))
        change = refit.s_msy / whole.s_msy - 1 if refit.s_msy and whole.s_msy else None
        rows.append((kind, year, *refit[:3], change, refit.problem))
    return replace(fit, refits=Rows(_COLUMNS, rows), notes=fit.notes + _notes(rows, years, too_few))
