"""How much a fit leans on single years, and how it has moved as years were added."""

from dataclasses import replace
from typing import Any

from salmon_wh.analyses.fits.fitted import Brief, Fit, Fitter
from salmon_wh.analyses.fits.review.diagnosis import FEW_BROODS
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding
from salmon_wh.phrases import spans
from salmon_wh.warehouse.results import Note, finding
from salmon_wh.warehouse.rows import Rows

LARGE_CHANGE = 0.2
_RECENT = 5
_MOST_SLOW_PEELS = 10
_COLUMNS = ["kind", "year", "ln_alpha", "beta", "s_msy", "change", "problem"]


def _judged(topic: str, text: str, change: float, next_step: str) -> Finding:
    return finding(topic, text, change, next_step) if abs(change) > LARGE_CHANGE else Note(text)


def _notes(rows: list[tuple[Any, ...]], years: list[int]) -> list[Finding]:
    notes = []
    if dropped := [row for row in rows if row[0] == "jackknife"]:
        if failed := [row[1] for row in dropped if row[4] is None and row[6] != "too few broods"]:
            text = f"There is no S_MSY without any one of: {spans(failed)}."
            notes.append(finding("influence", text, len(failed), "Check them against their sources.", is_serious=True))
        if moved := [(abs(row[5]), row[5], row[1]) for row in dropped if row[5] is not None]:
            _, change, year = max(moved)
            text = f"Of single years, {year} matters most: without it S_MSY moves by {change:+.0%}."
            notes.append(_judged("influence", text, change, "Check it against its source."))
    if recent := [
        row[5] for row in rows if row[0] == "retrospective" and row[1] in years[-1 - _RECENT : -1] and row[4]
    ]:
        mean = sum(recent) / len(recent)
        text = f"The {len(recent)} fits that end just before this one differ from its S_MSY by {mean:+.0%} on average."
        notes.append(_judged("retrospective", text, mean, "Expect it to move again, and review the goal soon."))
    return notes


def added_to(fit: Fit, fitter: Fitter) -> Fit:
    years, asked = fitter.years, []
    if fit.options.jackknife:
        asked += [("jackknife", year, [year]) for year in years]
    if fit.options.retrospective:
        ends = years[FEW_BROODS - 1 :] if fit.broods else years[2 * FEW_BROODS - 1 :][-1 - _MOST_SLOW_PEELS :]
        asked += [("retrospective", end, [year for year in years if year > end]) for end in ends or years[-1:]]
    # Each is set beside the whole fit made in the same quick way, so that they share their random numbers.
    whole, rows = fitter.without(()), []
    for kind, year, left_out in asked:
        try:
            found = fitter.without(left_out) if left_out else whole
        except CannotEstimate as error:
            found = Brief(problem=str(error).split(":")[0].rstrip(".").lower())
        change = found.s_msy / whole.s_msy - 1 if found.s_msy and whole.s_msy else None
        rows.append((kind, year, *found[:3], change, found.problem))
    return replace(fit, refits=Rows(_COLUMNS, rows), notes=fit.notes + _notes(rows, years))
