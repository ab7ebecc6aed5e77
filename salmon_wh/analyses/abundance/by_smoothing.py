"""The smoothed run of one trap's season, with its timing."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from salmon_wh import defaults
from salmon_wh.analyses import composition
from salmon_wh.analyses.abundance import strata
from salmon_wh.analyses.abundance.strata import Estimated, Experiment, Stratum
from salmon_wh.analyses.options import RecaptureOptions
from salmon_wh.errors import CannotEstimate, SalmonError
from salmon_wh.findings import Finding
from salmon_wh.phrases import spans
from salmon_wh.stats.abundance import smoothed_run
from salmon_wh.stats.abundance.smoothed_run import SmoothedRun, Trap
from salmon_wh.stats.bayes.convergence import LEAST_ESS, MOST_R_HAT, ess_and_r_hat
from salmon_wh.stats.estimate import Floats, Places, known
from salmon_wh.warehouse.results import Note, finding

METHOD = "smoothed recapture"
_MOST_WEEKS = 400
_CLOSED = 8  # Weeks with no row, which part two seasons.
_NEVER_NONE = 30  # Between weeks with this many fish, a working trap catches some.
_PASSED = (10, 25, 50, 75, 90)  # Percent.
_LARGE_PART, _AT_AN_END = 0.25, 0.1


def _weekly(study: Experiment) -> tuple[Places, Trap]:
    """Every week from the first to the last. One with no row has no marks, and an unknown catch."""
    if not study.weeks:
        raise CannotEstimate("The smooth model needs strata that are numbered weeks.")
    if study.late:
        raise CannotEstimate(
            f"The smooth model takes marks to be recaptured in their week of release, but {study.late:,.0f} were not. "
            "Use --model darroch."
        )
    rows, columns = study.weeks
    held = np.union1d(rows, columns)
    weeks = np.arange(held[0], held[-1] + 1)
    if len(weeks) > _MOST_WEEKS:
        raise CannotEstimate(f"Its weeks run from {weeks[0]} to {weeks[-1]}. Number them one after another.")
    if held[0] <= 4 and 49 <= held[-1] <= 53 and np.diff(held).max() > _CLOSED:
        raise CannotEstimate(f"Its weeks, {spans(held.tolist())}, seem to cross New Year. Number them on: 52, 53, 54.")
    trap = Trap(np.zeros(len(weeks)), np.zeros(len(weeks)), np.full(len(weeks), np.nan))
    trap.marked[rows - weeks[0]], trap.recaptured[rows - weeks[0]] = study.seen.marks, study.seen.recaptured.sum(axis=1)
    trap.unmarked[columns - weeks[0]] = study.seen.unmarked
    return weeks, trap


def _places(flag: str, text: str | None, weeks: Places) -> list[int]:
    """Weeks are named by their numbers alone, never by their places."""
    if strays := {*map(int, re.findall(r"\d+", text or ""))} - {*abs(weeks).tolist()}:
        raise SalmonError(f"{flag} names week {spans(strays)}, but the weeks are {weeks[0]}-{weeks[-1]}.")
    return [at for group in strata.parse(flag, text, list(map(str, weeks))) for at in group]


def _doubts(weeks: Places, trap: Trap, drawn: SmoothedRun, fit: float) -> Iterator[Finding]:
    medians = np.median(drawn.fish, axis=0)
    shares, is_missed = medians / medians.sum(), np.isnan(trap.unmarked)
    for text, own in (("catch", is_missed), ("marks", ~(trap.marked > 0) & ~is_missed)):
        if own.any():
            which = f"week{'s' * int(own.sum() > 1)} {spans(weeks[own].tolist())}"
            told = f"Of the run, {shares[own].sum():.0%} is in {which}, with no {text} to go on."
            is_large = shares[own].sum() > _LARGE_PART
            yield (
                finding("data", told, shares[own].sum(), "That part rests on the other weeks.")
                if is_large
                else Note(told)
            )
    caught = np.flatnonzero(trap.unmarked > 0)
    if empty := [
        int(week)
        for before, after in pairwise(caught)
        for week in weeks[before:after][trap.unmarked[before:after] == 0]
        if min(trap.unmarked[[before, after]]) >= _NEVER_NONE
    ]:
        text = f"Week {spans(empty)} is taken to have had next to no fish, though many were caught on either side."
        advice = f"If the trap was out, the total is too low: use --reject-catch {','.join(map(str, empty))}"
        yield finding("data", text, len(empty), advice, is_serious=True)
    if (at_end := max(shares[0], shares[-1])) > max(_AT_AN_END, 1.5 / len(weeks)):
        text = f"The first or last week holds {at_end:.0%} of the run, so fish may have passed outside the season."
        yield finding("data", text, at_end, "Take the total as that of the weeks trapped.")
    if (count := np.nansum(trap.recaptured)) < 10:
        text = f"Only {count:.0f} marks were recaptured, so the total rests largely on the priors."
        yield finding("few tags", text, count, "Quote its limits, not its estimate.")
    if fit < 0.025:
        yield finding(
            "strata", f"The recaptures do not fit the model (p = {fit:.2g}).", fit, "Look for a week to leave out."
        )


def _summary(draws: Floats, level: float) -> tuple[float, float, float, float]:
    return float(np.median(draws)), *composition.spread(draws, level)


def estimate(study: Experiment, options: RecaptureOptions) -> Estimated:
    weeks, trap = _weekly(study)
    # Adults are marked before they reach the place of recovery. Smolts are marked out of the trap's own catch.
    marks = np.nan_to_num(trap.marked) * (study.stage == "adult")
    trap.recaptured[_places("--reject-marks", options.reject_marks, weeks)] = np.nan
    trap.unmarked[_places("--reject-catch", options.reject_catch, weeks)] = np.nan
    trap.marked[np.isnan(trap.recaptured)] = np.nan
    jumps = _places("--jumps", options.jumps, weeks)
    drawn = smoothed_run.smooth_run(trap, jumps, options.draws, options.seed)
    fish = drawn.fish + marks
    total, fit = fish.sum(axis=1), smoothed_run.marks_fit(trap, drawn, options.seed)
    ess, r_hat = ess_and_r_hat(total)
    notes = list(_doubts(weeks, trap, drawn, fit))
    if r_hat > MOST_R_HAT or ess < LEAST_ESS:
        text = f"The chains have not settled (R-hat {r_hat:.3f}, {ess:,.0f} effective draws)."
        notes.append(finding("convergence", text, r_hat, "Ask for more with --draws.", is_serious=r_hat > 1.05))
    if total.mean() > 1.25 * np.median(total):
        text = "The total has a long upper tail, so its mean and standard error say little."
        notes.append(finding("limits", text, total.mean() / np.median(total), "Quote the median and the limits."))

    def row(name: object, draws: Floats, *more: float | np.floating) -> Stratum:
        return Stratum._make(
            (str(name), *_summary(draws, options.level), float(draws.mean()), *map(known, map(np.float64, more)))
        )

    marked, recaptured = (float(np.nansum(each)) for each in trap[:2])
    rows = list(map(row, weeks, fish.T, trap.marked, trap.recaptured, np.median(drawn.efficiency, axis=0)))
    choices = (
        ("jumps after week", options.jumps),
        ("no marks of week", options.reject_marks),
        ("no catch of week", options.reject_catch),
    )
    return Estimated(
        description=f"a smoothed run of weeks {weeks[0]}-{weeks[-1]}"
        + "".join(f", {what} {which}" for what, which in choices if which)
        + f"; posterior medians from {options.draws:,} draws (seed {options.seed})",
        strata=[*rows, row("total", total, marked, recaptured, np.nan)],
        limits=composition.spread(total, defaults.LEVEL)[1:],
        pooled=(marked, float(np.nansum(trap.unmarked)) + recaptured, recaptured),
        checks=[
            ("least_ess", ess, None),
            ("greatest_r_hat", known(np.float64(r_hat)), None),
            ("recaptures_fit", None, fit),
        ],
        notes=notes,
        timing=[
            (f"{share}% passed", *_summary(weeks[0] + drawn.timing(share / 100), options.level)) for share in _PASSED
        ],
    )
