"""Darroch's estimate of one experiment: pool its strata, refuse what is not identified, and test the fit."""

from collections.abc import Iterator

import numpy as np

from salmon_wh.analyses.abundance import log_limits, strata
from salmon_wh.analyses.abundance.strata import SUGGESTED, Estimated, Experiment, Stratum
from salmon_wh.analyses.options import RecaptureOptions
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding
from salmon_wh.phrases import shorten, spans
from salmon_wh.stats.abundance import darroch
from salmon_wh.stats.abundance.darroch import Captures, Darroch, Pooling
from salmon_wh.stats.estimate import known
from salmon_wh.warehouse.results import PASSING, Note, finding

METHOD = "darroch"
_FEW_RECAPTURES = 7


def _require_counts(study: Experiment) -> None:
    seen = study.seen
    for what, names, is_unknown in (
        ("marks of release", study.releases, np.isnan(seen.marks)),
        ("unmarked fish of recovery", study.recoveries, np.isnan(seen.unmarked)),
    ):
        if is_unknown.any():
            raise CannotEstimate(
                f"The {what} stratum {', '.join(np.array(names)[is_unknown])} are unknown. Load them, as 0 if there "
                "were none. For a trap with missing weeks, use --model smooth."
            )
    if not seen.recaptured.any():
        raise CannotEstimate(f"No mark was recaptured. {strata.OF_TAGS}")


def _flags(study: Experiment, pooling: tuple[Pooling, Pooling]) -> str:
    rows, columns = map(strata.worded, pooling, (study.releases, study.recoveries))
    return f"--pool-releases {rows} --pool-recoveries {columns}"


def _asked(study: Experiment, options: RecaptureOptions, suggested: tuple[Pooling, Pooling]) -> tuple[Pooling, Pooling]:
    """Without empty strata. The suggestion, if asked for on one side, also serves the other unless that is given."""
    texts = (options.pool_releases, options.pool_recoveries)
    rows, columns = (
        [group for group in own if fish[group].any()]
        for flag, text, names, fish, usual in zip(
            ("--pool-releases", "--pool-recoveries"),
            (each or SUGGESTED * (SUGGESTED in texts) for each in texts),
            (study.releases, study.recoveries),
            (study.seen.marks, study.seen.caught),
            suggested,
            strict=True,
        )
        for own in [usual if text == SUGGESTED else strata.completed(strata.parse(flag, text, names), len(names))]
    )
    return rows, columns


def _doubts(fit: Darroch, seen: Captures, names: list[str], advice: str) -> Iterator[Finding]:
    if whole := [name for name, odds in zip(names, fit.odds, strict=True) if not odds]:
        text = (
            f"Every fish of release stratum {', '.join(whole)} is fitted as marked, which is seldom true. The total "
            f"and its standard error are in doubt."
        )
        yield finding("strata", text, len(whole), advice, is_serious=True)
    if fit.condition > darroch.ILL_CONDITIONED:
        text = (
            f"The recaptures barely tell the release strata apart (condition number {fit.condition:,.0f}), so the "
            f"estimate may be unstable."
        )
        yield finding("strata", text, fit.condition, advice)
    if thin := [
        name for name, count in zip(names, seen.recaptured.sum(axis=1), strict=True) if count < _FEW_RECAPTURES
    ]:
        text = (
            f"Release stratum {', '.join(thin)} has fewer than {_FEW_RECAPTURES} recaptures, which biases the "
            f"estimate upward."
        )
        yield finding("few tags", text, len(thin), advice)
    if fit.fit.p_value is None:
        yield Note("With as many strata of release as of recovery, the fit cannot be tested.")
    elif fit.fit.p_value < 0.05:
        text = (
            f"The model does not fit (chi-square {fit.fit.chi_square:.1f} on {fit.fit.df} df), so its standard error "
            f"is too small, and it may be biased."
        )
        yield finding("strata", text, fit.fit.p_value, "Pool fewer strata of release, or look for tag loss.")


def _of_weeks(study: Experiment) -> Iterator[Finding]:
    """Where marks stay in their own week, no other week speaks for one that has no row."""
    if not study.weeks or study.late:
        return
    held = np.union1d(*study.weeks)
    if absent := np.setdiff1d(np.arange(held[0], held[-1]), held).tolist():
        text = f"Week {shorten(spans(absent), 100)} has no row, so its fish are not in the total."
        yield finding("data", text, len(absent), "If any passed then, use --model smooth.", is_serious=True)
    if study.is_of_a_trap:
        marks = study.seen.marks.sum()
        text = f"The total includes the {marks:,.0f} marks. If they came out of the trap's own catch, they count twice."
        yield finding("data", text, marks, "For a single trap, use --model smooth.")


def _stratum(name: str, fish: float, se: float | None, marks: float, recaptured: float, level: float) -> Stratum:
    limits = log_limits(fish, se, level) if se else (None, None)
    return Stratum(
        name, float(fish), se, limits[0], limits[1], None, float(marks), float(recaptured), float(marks / fish)
    )


def estimate(study: Experiment, options: RecaptureOptions) -> Estimated:
    _require_counts(study)
    whole, suggested = study.seen, darroch.suggest_pooling(study.seen)
    rows, columns = pooling = _asked(study, options, suggested)
    seen, names = whole.pooled(*pooling), [strata.label(group, study.releases) for group in rows]
    is_suggested = pooling == suggested
    advice = "Pool more strata." if is_suggested else f"Try the suggested pooling: {_flags(study, suggested)}"
    try:
        if problems := darroch.faults(seen, names, [strata.label(group, study.recoveries) for group in columns]):
            raise CannotEstimate(" ".join(problems))
        fit = darroch.fit_darroch(seen)
    except CannotEstimate as error:
        raise CannotEstimate(
            f"{error} So the total is not identified. {advice * bool(seen.unmarked.any())}".strip()
        ) from None

    recaptured = seen.recaptured.sum(axis=1)
    tests = {
        "fit_chi_square": fit.fit,
        "equal_recapture": darroch.equal_shares(whole.recaptured.sum(axis=1), whole.marks),
        "equal_marked_share": darroch.equal_shares(whole.recaptured.sum(axis=0), whole.caught),
    }
    notes = [*_doubts(fit, seen, names, advice), *_of_weeks(study)]
    if all((tests[name].p_value or 1) < 0.05 for name in ("equal_recapture", "equal_marked_share")):
        notes.append(Note("Both marking and recapture were uneven, so the pooled estimate may be biased."))
    notes += [Note(f"The suggested pooling is {_flags(study, suggested)}", topic=PASSING)] * (not is_suggested)
    figures = zip(names, fit.strata, map(known, fit.strata_se), seen.marks, recaptured, strict=True)
    total = ("total", fit.total, fit.se, seen.marks.sum(), recaptured.sum())
    recoveries = ", ".join(strata.label(group, study.recoveries) for group in columns)
    return Estimated(
        description=f"Darroch's estimator, with releases {', '.join(names)} and recoveries {recoveries}",
        strata=[_stratum(*each, options.level) for each in (*figures, total)],
        limits=log_limits(fit.total, fit.se),
        pooled=(float(whole.marks.sum()), float(whole.caught.sum()), float(recaptured.sum())),
        checks=[
            *((name, test.chi_square, test.p_value) for name, test in tests.items()),
            ("condition_number", known(np.float64(fit.condition)), None),
            ("aic", darroch.aic(whole, rows, columns, fit), None),
        ],
        notes=notes,
        timing=[],
    )
