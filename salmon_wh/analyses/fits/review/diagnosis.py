"""How far a spawner-recruit fit can be trusted: its statistics, and the same in words."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from salmon_wh.findings import Finding
from salmon_wh.phrases import plural
from salmon_wh.stats import residuals
from salmon_wh.stats.bootstrap import Bootstrap
from salmon_wh.stats.estimate import Floats
from salmon_wh.stats.ricker import RickerFit, least_squares
from salmon_wh.warehouse.results import Note, finding
from salmon_wh.warehouse.rows import Rows

SIGNIFICANT = 0.05
STRONG = 0.01  # For a trend, whose test errs often where residuals are correlated.
FEW_BROODS = 10
_WELL_PAST = 2
LOW_CONTRAST, GOOD_CONTRAST = 4, 8  # Chinook Technical Committee 1999, as quoted by Clark 2001.
OUTSIDE_HELP = "It needs more years, or a prior on s_max from habitat. Set it beside --rule percentile."


@dataclass
class Diagnosis:
    has_lines: bool = False  # True for pink salmon.
    statistics: list[tuple[str, float | None, float | None]] = field(default_factory=list)  # Name, value, p-value.
    notes: list[Finding] = field(default_factory=list)
    autocorrelation: list[tuple[int, float | None, float | None, float]] = field(default_factory=list)

    @property
    def statistics_rows(self) -> Rows:
        return Rows(["statistic", "value", "p_value"], self.statistics)

    @property
    def autocorrelation_rows(self) -> Rows:
        return Rows(["lag", "acf", "pacf", "bound"], self.autocorrelation)

    def for_lags(self, years: list[int]) -> list[int]:
        return residuals.line_after_line(years) if self.has_lines else years

    def warn(self, topic: str, text: str, figure: Any, next_step: str, *, is_serious: Any = False) -> None:
        self.notes.append(finding(topic, text, figure, next_step, is_serious=is_serious))


def of_least_squares(
    years: list[int], fit: RickerFit, drawn: Bootstrap | None, level: float, has_lines: bool = False
) -> Diagnosis:
    found = Diagnosis(has_lines)
    judge_data(found, fit.spawners, fit.recruits, fit.values()["s_msy"])
    found.statistics.append(("adjusted_r_squared", fit.adjusted_r_squared, fit.p_value))
    if fit.p_value > SIGNIFICANT:
        text = f"Density dependence is not significant ({p_text(fit.p_value)}), so S_MSY is poorly determined."
        found.warn("density dependence", text, fit.p_value, OUTSIDE_HELP, is_serious=True)
    if fit.sigma > 1e-7:  # The residuals of a perfect fit are rounding error.
        measure_autocorrelation(found, years, fit.residuals)
        judge_residuals(found, years, fit.spawners, fit.residuals)
    if drawn:
        _judge_draws(found, drawn, level)
    return found


def p_text(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.2g}"


def judge_data(found: Diagnosis, spawners: Floats, recruits: Floats, s_msy: float | None) -> None:
    ratio = float(spawners.max() / spawners.min())
    found.statistics += [("broods", len(spawners), None), ("contrast", ratio, None)]
    if len(spawners) < FEW_BROODS:
        text = f"Only {len(spawners)} broods were fitted; a curve from fewer than {FEW_BROODS} is unreliable."
        found.warn("few years", text, len(spawners), OUTSIDE_HELP, is_serious=True)
    contrast = f"Contrast in spawners (most over fewest) is {ratio:.1f}"
    if ratio < LOW_CONTRAST:
        text = f"{contrast}: under {LOW_CONTRAST}, the data are too narrow to estimate S_MSY."
        found.warn("contrast", text, ratio, "Add earlier years if there are any, or a prior on s_max.", is_serious=True)
    elif ratio <= GOOD_CONTRAST:
        found.notes.append(
            Note(
                f"{contrast}: from {LOW_CONTRAST} to {GOOD_CONTRAST}, enough to estimate S_MSY "
                "unless measurement error is large."
            )
        )
    else:
        found.notes.append(Note(f"{contrast}: over {GOOD_CONTRAST}, wide enough to estimate S_MSY."))
    is_high = spawners > np.median(spawners)
    most, advice = spawners.max(), "Take the goal as provisional, until such escapements have been seen."
    if not spawners.min() <= (s_msy or 0) <= most:
        text = (
            f"S_MSY lies outside the spawners that were fitted ({spawners.min():,.0f} to {most:,.0f}), so it is an "
            "extrapolation."
        )
        nearest = most if (s_msy or 0) > most else spawners.min()
        found.warn("extrapolation", text, (s_msy or 0) / nearest, advice, is_serious=True)
    # A stock that has been seen well past S_MSY has shown it, though it never failed to replace itself.
    if ratio >= LOW_CONTRAST and (recruits >= spawners)[is_high].all() and most < _WELL_PAST * (s_msy or most):
        text = "Every large escapement replaced itself, so the data may not reach far enough to show S_MSY."
        found.warn("extrapolation", text, (recruits / spawners)[is_high].min(), advice)


def measure_autocorrelation(found: Diagnosis, years: list[int], errors: Floats) -> None:
    serial = residuals.autocorrelation(found.for_lags(years), errors)
    found.autocorrelation = [(*each, serial.bound) for each in zip(serial.lags, serial.acf, serial.pacf, strict=True)]
    found.statistics.append(("first_autocorrelation", serial.acf[0], None))


def judge_residuals(found: Diagnosis, years: list[int], spawners: Floats, errors: Floats) -> None:
    """Tests of the residuals of ln(R/S) on spawners by least squares."""
    statistic, p_value = residuals.durbin_watson(found.for_lags(years), spawners, errors)
    found.statistics.append(("durbin_watson", statistic, p_value))
    if p_value is not None and p_value < SIGNIFICANT:
        text = (
            f"The residuals are serially correlated (Durbin-Watson {statistic:.2f}, {p_text(p_value)}), "
            "so the limits are too narrow."
        )
        found.warn("autocorrelation", text, statistic, "--model ricker-ar1 allows for that.")
    if shift := residuals.productivity_shift(years, spawners, errors):
        found.statistics += [
            ("shift_f", shift.f, shift.p_value),
            ("shift_year", shift.year, None),
            ("shift_ratio", shift.ratio, None),
        ]
        if shift.p_value < SIGNIFICANT:
            advice = f"Consider fitting --years {shift.year}-{max(years)} alone, or --model ricker-varying."
            found.warn("trend", _of_shift(shift), shift.ratio, advice)
    judge_trend(found, years, spawners, errors)


def _of_shift(shift: residuals.Shift) -> str:
    return (
        f"Productivity shifts at brood {shift.year}, to {shift.ratio:.2f} times what it was ({p_text(shift.p_value)})."
    )


def note_shift(found: Diagnosis, years: list[int], spawners: Floats, log_ratios: Floats) -> None:
    """For AR(1) errors, which the test of a shift does not allow for: so it is told, but is no warning."""
    intercept, beta, _ = least_squares(spawners, log_ratios)
    shift = residuals.productivity_shift(years, spawners, log_ratios - intercept + beta * spawners)
    if shift and shift.p_value < STRONG:
        told = "That test takes the years as independent. This model takes the change for a spell that will pass; "
        found.notes.append(Note(f"{_of_shift(shift)} {told}--model ricker-varying takes it to last."))


def judge_trend(found: Diagnosis, years: list[int], spawners: Floats, errors: Floats) -> None:
    """For a model whose productivity is steady."""
    if len(years) < FEW_BROODS or np.ptp(errors) < 1e-7:
        return
    slope, p_value = residuals.trend(np.array(years), errors, spawners)
    found.statistics.append(("yearly_trend", slope, p_value))
    if p_value < STRONG:
        ratio = np.exp(slope * (years[-1] - years[0]))
        text = (
            f"Productivity has a trend: it {'falls' if slope < 0 else 'rises'} by {abs(np.expm1(slope)):.1%} a year, "
            f"to {ratio:.2f} times what it was ({p_text(p_value)}). The curve is that of the average year, not today's."
        )
        found.warn("trend", text, slope, "--model ricker-varying follows it.", is_serious=not 1 / 3 < ratio < 3)


def _judge_draws(found: Diagnosis, drawn: Bootstrap, level: float) -> None:
    total = len(drawn.draws["beta"])
    for name, count, reason, side in (
        ("draws_without_density_dependence", drawn.without_density_dependence, "no density dependence", "upper"),
        ("draws_with_alpha_under_1", drawn.without_yield, "alpha under 1", "lower"),
    ):
        found.statistics.append((name, count, None))
        what = f"{plural(count, 'draw')} of {total:,} had {reason}, and so no S_MSY"
        if count >= total * (1 - level) / 2:
            text = f"{what}. They fill the tail, so S_MSY has no {side} limit."
            found.warn("limits", text, count / total, "--method bayes gives both limits.", is_serious=True)
        elif count and side == "upper":
            found.notes.append(
                Note(f"{what}. The mean and SD leave them out, and are unstable: use the median and the limits.")
            )
        elif count:
            found.notes.append(Note(f"{what}; it counts as zero."))
