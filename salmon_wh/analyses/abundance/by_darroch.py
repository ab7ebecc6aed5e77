"""Darroch's estimate of one experiment: pool its strata, refuse what is not identified, and test the fit."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from salmon_wh.analyses.abundance import strata
from salmon_wh.analyses.abundance.abundance import log_limits
from salmon_wh.analyses.abundance.declaration import RecaptureOptions
from salmon_wh.analyses.abundance.strata import SUGGESTED, Estimated, Experiment, Stratum
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding, finding
from salmon_wh.stats.abundance import darroch
from salmon_wh.stats.abundance.darroch import Captures, Darroch, Pooling
from salmon_wh.stats.estimate import Floats, known

METHOD = "darroch"
_FEW_RECAPTURES = 7


def _require_counts(study: Experiment) -> None:
    seen = study.seen
    if np.isnan(seen.marks).any():
        raise CannotEstimate.of("marks-unknown", strata=np.array(study.releases)[np.isnan(seen.marks)])
    if np.isnan(seen.unmarked).any():
        raise CannotEstimate.of("unmarked-unknown", strata=np.array(study.recoveries)[np.isnan(seen.unmarked)])
    if not seen.recaptured.any():
        raise CannotEstimate.of("no-mark-recaptured")


def _asked(study: Experiment, options: RecaptureOptions, suggested: tuple[Pooling, Pooling]) -> tuple[Pooling, Pooling]:
    """Without empty strata. The suggestion, if asked for on one side, also serves the other unless that is given."""
    default = SUGGESTED if SUGGESTED in (options.pool_releases, options.pool_recoveries) else None

    def side(option: str, names: list[str], fish: Floats, suggestion: Pooling) -> Pooling:
        text = getattr(options, option) or default
        pooling = suggestion if text == SUGGESTED else strata.completed(strata.parse(option, text, names), len(names))
        return [group for group in pooling if fish[group].any()]

    return (
        side("pool_releases", study.releases, study.seen.marks, suggested[0]),
        side("pool_recoveries", study.recoveries, study.seen.caught, suggested[1]),
    )


def _doubts(fit: Darroch, seen: Captures, names: list[str], pooling: Finding) -> Iterator[Finding]:
    """`pooling` says how else the strata might be pooled."""
    if all_marked := [name for name, odds in zip(names, fit.odds, strict=True) if not odds]:
        yield finding("stratum-all-marked", strata=all_marked, pooling=pooling)
    if fit.condition > darroch.ILL_CONDITIONED:
        yield finding("strata-ill-conditioned", condition=fit.condition, pooling=pooling)
    recaptured = seen.recaptured.sum(axis=1)
    if thin := [name for name, count in zip(names, recaptured, strict=True) if count < _FEW_RECAPTURES]:
        yield finding("few-recaptures-in-stratum", strata=thin, fewest=_FEW_RECAPTURES, pooling=pooling)
    if fit.fit.p_value is None:
        yield finding("strata-fit-untestable")
    elif fit.fit.p_value < 0.05:
        yield finding("strata-lack-of-fit", chi_square=fit.fit.chi_square, df=fit.fit.df, p_value=fit.fit.p_value)


def _of_weeks(study: Experiment) -> Iterator[Finding]:
    """Where marks stay in their own week, no other week speaks for one that has no row."""
    if not study.weeks or study.late:
        return
    held = np.union1d(*study.weeks)
    if absent := np.setdiff1d(np.arange(held[0], held[-1]), held).tolist():
        yield finding("weeks-without-rows", weeks=absent)
    if study.is_of_a_trap:
        yield finding("trap-marks-counted-twice", marks=study.seen.marks.sum())


def _stratum(name: str, fish: float, se: float | None, marks: float, recaptured: float, level: float) -> Stratum:
    lower, upper = log_limits(fish, se, level) if se else (None, None)
    return Stratum(name, float(fish), se, lower, upper, None, float(marks), float(recaptured), float(marks / fish))


def estimate(study: Experiment, options: RecaptureOptions) -> Estimated:
    """The stratified Petersen estimate by maximum likelihood (Darroch 1961), with lognormal confidence intervals.

    Each stratum of release has its own probability of being marked. The checks are chi-square tests of the fit, and,
    on the strata before pooling, of equal recapture rates and equal marked fractions. If either of those two holds,
    the pooled estimate is consistent.
    """
    _require_counts(study)
    whole, suggested = study.seen, darroch.suggest_pooling(study.seen)
    rows, columns = pooling = _asked(study, options, suggested)
    seen, names = whole.pooled(*pooling), [strata.label(group, study.releases) for group in rows]
    recovery_names = [strata.label(group, study.recoveries) for group in columns]
    is_suggested = pooling == suggested
    releases, recoveries = map(strata.worded, suggested, (study.releases, study.recoveries))
    suggestion: dict[str, Any] = {"releases": releases, "recoveries": recoveries}
    advice = finding("pool-more-strata") if is_suggested else finding("try-suggested-pooling", **suggestion)
    try:
        if faults := darroch.unidentified(seen, names, recovery_names):
            raise CannotEstimate(*faults)
        fit = darroch.fit_darroch(seen)
    except CannotEstimate as error:
        conclusion = finding("total-not-identified", pooling=advice if seen.unmarked.any() else None)
        raise CannotEstimate(*error.findings, conclusion) from None

    recaptured = seen.recaptured.sum(axis=1)
    tests = {
        "fit_chi_square": fit.fit,
        "equal_recapture": darroch.equal_shares(whole.recaptured.sum(axis=1), whole.marks),
        "equal_marked_share": darroch.equal_shares(whole.recaptured.sum(axis=0), whole.caught),
    }
    notes = [*_doubts(fit, seen, names, advice), *_of_weeks(study)]
    if all((tests[name].p_value or 1) < 0.05 for name in ("equal_recapture", "equal_marked_share")):
        notes.append(finding("pooled-estimate-biased"))
    if not is_suggested:
        notes.append(finding("suggested-pooling", **suggestion))
    figures = zip(names, fit.strata, map(known, fit.strata_se), seen.marks, recaptured, strict=True)
    total = ("total", fit.total, fit.se, seen.marks.sum(), recaptured.sum())
    return Estimated(
        description=f"Darroch's estimator, with releases {', '.join(names)} and recoveries {', '.join(recovery_names)}",
        strata=[_stratum(*each, options.level) for each in (*figures, total)],
        limits=log_limits(fit.total, fit.se),
        pooled=(float(whole.marks.sum()), float(whole.caught.sum()), float(recaptured.sum())),
        checks=[
            *((name, test.chi_square, test.p_value) for name, test in tests.items()),
            ("condition_number", known(fit.condition), None),
            ("aic", darroch.aic(whole, rows, columns, fit), None),
        ],
        notes=notes,
        timing=[],
    )
