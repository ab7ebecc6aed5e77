"""What a reconstruction left out, and what casts doubt on it."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses import check
from salmon_wh.findings import Finding
from salmon_wh.phrases import shorten, spans
from salmon_wh.stats.abundance.reconstruction import LEAST_CV, Indices, Reconstruction
from salmon_wh.warehouse.results import Note, finding
from salmon_wh.warehouse.rows import Rows

_NEAR_ZERO = 5 * LEAST_CV
_FAR = 3.5  # SDs.
_NARROW = 1.15
_MOVED = 0.2

# For each reason for leaving a figure out: what to say of it, and what to do.
_REASONS = {
    "zero": (
        "Zeros have no logarithm and are left out, so poor years may be overstated",
        "If they were not counted, leave them blank.",
    ),
    "harvest unknown": (
        "Years whose harvest is unknown, or less than the fish taken above the counter, are left out",
        "Load their catches; if there were none, set missing_catch to zero.",
    ),
    "harvest depends on the run": (
        "Years whose catch is shared by run size are left out, since the run would then rest on itself",
        "Give the stock a stock_share, or estimated shares.",
    ),
    "no standard error": ("Estimates with no standard error are left out", "Load one, or set escapement_cv."),
}


def _listed(figures: Iterable[tuple[str, int]]) -> str:
    years: dict[str, list[int]] = {}
    for series, year in figures:
        years.setdefault(series, []).append(year)
    return shorten("; ".join(f"{series} in {spans(own)}" for series, own in years.items()), 600)


def left_out(offered: list[dict[str, Any]]) -> Iterator[Finding]:
    for reason, (text, advice) in _REASONS.items():
        if own := [(row["series"], row["year"]) for row in offered if row["left_out"] == reason]:
            which = spans(year for _, year in own) if "harvest" in reason else _listed(own)
            yield finding("data", f"{text}: {which}.", len(own), advice)
    if own := [(row["series"], row["year"]) for row in offered if row["left_out"] == "on request"]:
        yield Note(f"Left out on request: {_listed(own)}.")


def of_assumptions(con: DuckDBPyConnection, stock: str, scenario: str) -> Iterator[Finding]:
    for row in check.run(con, "index_series", scenario).to_dicts():
        if row["subject"] == stock:
            yield finding("data", row["finding"], 1, f"See {row['sources']}.", is_serious=row["severity"] == "error")


def _of_bounds(fit: Reconstruction) -> Iterator[Finding]:
    for name, cv in fit.cvs.items():
        is_alone = len({*fit.used.series[fit.used.of_class == name]}) == 1  # Then nothing checks it.
        if cv < (_NEAR_ZERO if is_alone else 2 * LEAST_CV):
            text = (
                f"The CV of the class {name} is near zero ({cv:.3f}): the runs follow it exactly, and their standard "
                "errors are likely to be far too small."
            )
            advice = "Put its series in a class with others, or set class_cv."
            yield finding("limits", text, cv, advice, is_serious=True)
    if years := fit.years_at_bound:
        text = f"In {spans(years)} the spawners are at their lower bound, the sum of that year's counts."
        advice = "Check the units of the run's estimates, and that no fish are in two series of counts."
        yield finding("data", text, len(years), advice, is_serious=len(years) > len(fit.years) / 4)
    for name in fit.series_at_bound:
        text = f"The upriver series {name} is at its bound: it is fitted as all of the spawners."
        yield finding("data", text, 1, "Check its kind, and the harvests.")


def _of_observations(fit: Reconstruction, offered: Indices) -> Iterator[Finding]:
    seen = fit.used
    if lost := sorted({*offered.year.tolist()} - {*fit.years.tolist()}):
        text = f"No series links {spans(lost)} to a year with an estimate of the run, so those runs are unknown."
        yield finding("data", text, len(lost), "Add a series that overlaps both.")
    if (is_far := abs(fit.residual / fit.sd) > _FAR).any():
        far = _listed(zip(seen.series[is_far].tolist(), seen.year[is_far].tolist(), strict=True))
        text = f"These figures lie over {_FAR:g} SDs from the fit: {far}."
        yield finding(
            "data", text, is_far.sum(), "Check them against their sources; set leave_out_series if they are unsound."
        )
    if len(absolute := seen.year[~seen.has_factor]) == 1:
        text = f"The scale of every year rests on one estimate, that of {absolute[0]}, and nothing checks it."
        yield finding("few years", text, 1, "Add an estimate of another year's run.")
    spare = len(seen.year) - len(fit.years) - len(fit.factors)
    if fit.cvs and (too_sure := np.sqrt(len(seen.year) / max(spare, 1))) > _NARROW:
        text = (
            f"With {len(seen.year) / len(fit.years):.1f} figures a year, maximum likelihood understates the CVs. The "
            f"limits should be some {too_sure - 1:.0%} wider, or more."
        )
        yield finding("limits", text, too_sure, "Add series, or set class_cv from other knowledge.")


def of_fit(fit: Reconstruction, offered: Indices, series: Rows, retrospective: list[float]) -> Iterator[Finding]:
    yield from (*_of_bounds(fit), *_of_observations(fit, offered))
    rows = series.to_dicts()
    if lone := [row["series"] for row in rows if row["years"] == 1 and row["factor"]]:
        text = (
            f"A series with one year is fitted exactly, and only makes its class's CV look smaller: {', '.join(lone)}."
        )
        yield finding("few years", text, len(lone), "Add its other years, or set leave_out_series.")
    for row in rows:
        if abs(change := row["mean_change"] or 0) > _MOVED:
            text = (
                f"Without the series {row['series']}, the runs would be {abs(change):.0%} "
                f"{'higher' if change > 0 else 'lower'} on average."
            )
            yield finding("series", text, change, "Be sure of that series.")
    if retrospective and abs(rho := float(np.mean(retrospective))) > _MOVED:
        text = (
            f"Each recent year's run was first put {abs(rho):.0%} {'higher' if rho > 0 else 'lower'}, on average, "
            f"than it is now."
        )
        yield finding("trend", text, rho, "Look for a series whose method has changed; set series_method if one has.")
