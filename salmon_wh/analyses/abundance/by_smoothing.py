"""The smoothed run of one trap's season, with its timing."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from salmon_wh import defaults
from salmon_wh.analyses.abundance import strata
from salmon_wh.analyses.abundance.declaration import RecaptureOptions
from salmon_wh.analyses.abundance.strata import Estimated, Experiment, Stratum
from salmon_wh.analyses.composition import composition
from salmon_wh.errors import CannotEstimate, SalmonError
from salmon_wh.findings import Finding, finding
from salmon_wh.stats.abundance import smoothed_run
from salmon_wh.stats.abundance.smoothed_run import SmoothedRun, Trap
from salmon_wh.stats.bayes.convergence import LEAST_ESS, MOST_R_HAT, ess_and_r_hat
from salmon_wh.stats.estimate import Floats, Places, known

METHOD = "smoothed recapture"
_MOST_WEEKS = 400
_CLOSED = 8  # Weeks with no row, which part two seasons.
_NEVER_NONE = 30  # Between weeks with this many fish, a working trap catches some.
_PASSED = (10, 25, 50, 75, 90)  # Percent.
_LARGE_PART, _AT_AN_END = 0.25, 0.1


def _weekly(study: Experiment) -> tuple[Places, Trap]:
    """Every week from the first to the last. One with no row has no marks, and an unknown catch."""
    if not study.weeks:
        raise CannotEstimate.of("strata-not-weeks")
    if study.late:
        raise CannotEstimate.of("late-recaptures", late=study.late)
    rows, columns = study.weeks
    held = np.union1d(rows, columns)
    weeks = np.arange(held[0], held[-1] + 1)
    if len(weeks) > _MOST_WEEKS:
        raise CannotEstimate.of("weeks-not-consecutive", first=weeks[0], last=weeks[-1])
    if held[0] <= 4 and 49 <= held[-1] <= 53 and np.diff(held).max() > _CLOSED:
        raise CannotEstimate.of("weeks-cross-new-year", weeks=held)
    trap = Trap(np.zeros(len(weeks)), np.zeros(len(weeks)), np.full(len(weeks), np.nan))
    trap.marked[rows - weeks[0]], trap.recaptured[rows - weeks[0]] = study.seen.marks, study.seen.recaptured.sum(axis=1)
    trap.unmarked[columns - weeks[0]] = study.seen.unmarked
    return weeks, trap


def _places(option: str, text: str | None, weeks: Places) -> list[int]:
    """Weeks are named by their numbers alone, never by their places."""
    if strays := {*map(int, re.findall(r"\d+", text or ""))} - {*abs(weeks).tolist()}:
        raise SalmonError.of("no-such-week", option=option, weeks=strays, first=weeks[0], last=weeks[-1])
    return [at for group in strata.parse(option, text, list(map(str, weeks))) for at in group]


def _doubts(weeks: Places, trap: Trap, drawn: SmoothedRun, p_value: float) -> Iterator[Finding]:
    medians = np.median(drawn.fish, axis=0)
    shares, is_missed = medians / medians.sum(), np.isnan(trap.unmarked)
    is_unmarked = ~(trap.marked > 0) & ~is_missed
    for code, is_lacking in (("weeks-without-catch", is_missed), ("weeks-without-marks", is_unmarked)):
        if is_lacking.any():
            share = shares[is_lacking].sum()
            is_large = share > _LARGE_PART
            severity = "caution" if is_large else "note"
            yield finding(code, severity=severity, share=share, weeks=weeks[is_lacking], is_large=is_large)
    caught = np.flatnonzero(trap.unmarked > 0)
    if empty := [
        int(week)
        for before, after in pairwise(caught)
        for week in weeks[before:after][trap.unmarked[before:after] == 0]
        if min(trap.unmarked[[before, after]]) >= _NEVER_NONE
    ]:
        yield finding("suspect-zero-catch", weeks=empty, rejected=",".join(map(str, empty)))
    if (at_end := max(shares[0], shares[-1])) > max(_AT_AN_END, 1.5 / len(weeks)):
        yield finding("run-outside-trap-season", share=at_end)
    if (recaptured := np.nansum(trap.recaptured)) < 10:
        yield finding("few-trap-recaptures", recaptured=recaptured)
    if p_value < 0.025:
        yield finding("trap-lack-of-fit", p_value=p_value)


def _summary(draws: Floats, level: float) -> tuple[float, float, float, float]:
    return float(np.median(draws)), *composition.spread(draws, level)


def estimate(study: Experiment, options: RecaptureOptions) -> Estimated:
    """The posterior of each week's fish, by the diagonal model of Bonner and Schwarz (2011).

    The log of a week's unmarked fish is normal about a penalised spline, which may break after the weeks of `jumps`,
    and the logit of the trap's efficiency is normal about a common mean. A rejected week's marks or catch are taken
    as unknown. Estimates are posterior medians, with equal-tailed credible intervals.
    """
    weeks, trap = _weekly(study)
    # Adults are marked before they reach the place of recovery. Smolts are marked out of the trap's own catch.
    marks = np.nan_to_num(trap.marked) if study.stage == "adult" else 0
    trap.recaptured[_places("reject_marks", options.reject_marks, weeks)] = np.nan
    trap.unmarked[_places("reject_catch", options.reject_catch, weeks)] = np.nan
    trap.marked[np.isnan(trap.recaptured)] = np.nan
    jumps = _places("jumps", options.jumps, weeks)
    drawn = smoothed_run.smooth_run(trap, jumps, options.draws, options.seed)
    fish = drawn.fish + marks
    total, fit = fish.sum(axis=1), smoothed_run.marks_fit(trap, drawn, options.seed)
    ess, r_hat = ess_and_r_hat(total)
    notes = list(_doubts(weeks, trap, drawn, fit))
    if r_hat > MOST_R_HAT or ess < LEAST_ESS:
        notes.append(finding("smoothed-run-not-converged", r_hat=r_hat, ess=ess, is_serious=r_hat > 1.05))
    if total.mean() > 1.25 * np.median(total):
        notes.append(finding("skewed-total", mean_over_median=total.mean() / np.median(total)))

    def row(name: object, draws: Floats, *more: float | np.floating) -> Stratum:
        return Stratum(str(name), *_summary(draws, options.level), float(draws.mean()), *map(known, more))

    marked, recaptured = (float(np.nansum(each)) for each in trap[:2])
    rows = list(map(row, weeks, fish.T, trap.marked, trap.recaptured, np.median(drawn.efficiency, axis=0)))
    passed = {f"{share}% passed": weeks[0] + drawn.timing(share / 100) for share in _PASSED}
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
        checks=[("least_ess", ess, None), ("greatest_r_hat", known(r_hat), None), ("recaptures_fit", None, fit)],
        notes=notes,
        timing=[(name, *_summary(draws, options.level)) for name, draws in passed.items()],
    )
